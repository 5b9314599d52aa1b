"""What a beam run has to say of its sections: bends, the ring's load, and why one can take no more."""

from collections.abc import Iterator

import numpy as np

from pipebed.fem.assessment import Assessed
from pipebed.fem.axial_yield import bulges_at
from pipebed.fem.line_run import LineRun
from pipebed.fem.model import Model
from pipebed.fem.stops import Stop
from pipebed.fem.structure import Structure
from pipebed.sections import spreading
from pipebed.sections.laws.base import Law
from pipebed.units.measures import UnitSystem, show

_OF_TUBE = {
    "section_spent": "The section has reached its bending capacity: under its curvature, pressure, earth "
    "load and an effective axial force of {force}, it ovalises so fast that its moment has peaked. A real "
    "pipe buckles here. A thicker wall{or_radius} takes it further.",
    "ring_failed": "The ring fails: earth load and soil reaction flatten it.",
}
_LOWERED = 0.99  # of Q_i: spreading that leaves more is not worth a word
# An ovalisation, over the diameter, that is a tenth of the usual limit of LS6.
_NOTABLE = 0.0025


def why_stopped(structure: Structure, stop: Stop, force: str) -> str | None:
    """For a tube. None for other sections, and for reasons that are not a section's."""
    if not structure.tubes[stop.element] or stop.reason not in _OF_TUBE:
        return None
    bent = np.isfinite(structure.bend_radius[stop.element])
    return _OF_TUBE[stop.reason].format(force=force, or_radius=" or a longer radius of the bend" * int(bent))


def assumptions(model: Model, law: Law) -> Iterator[str]:
    if len(model.axis.made_bends):
        yield (
            "Factory and field bends are stress-free and start round. "
            + (
                "Each is a ring of von Mises points that ovalises with the bend's own curvature. "
                if law.yields
                else "They have the flexibility factor of ASME B31, and von Kármán's ovalisation. "
            )
            + "The pipe on either side holds a short bend round. Stresses have the factors of ASME B31 "
            "(the hoop factor from memory)."
        )


def field_bends(places: list[str]) -> Iterator[str]:
    if places:
        yield (
            f"The route has {len(places)} field bend(s), the first at {places[0]}. The limit of compressive "
            "strain is that of straight pipe, and overstates a cold bend: in full-scale tests cold bending "
            "halved the critical strain, and a bend without pressure buckled up to a fifth below the moment "
            "that the limit allows. Keep the utilisation for local buckling there under 0.5, and the bend "
            "elastic where it has no pressure."
        )


def warnings(run: LineRun[Assessed], units: UnitSystem) -> Iterator[str]:
    stations, model = run.stations, run.structure.model
    if all(pipe.material.polyethylene for pipe in model.pipes):  # its checks take nothing from Annex A
        return
    if (peak := stations.peaks.get("spread")) and peak["ring_load"] < _LOWERED * peak["indirect_load"]:
        pipe = model.pipes[int(model.pipe_index(np.array(peak["chainage"])))]
        length = 1 / float(spreading.decay(pipe, peak["pressure"], 2))
        yield (
            f"Near {show(peak['chainage'], 'length', units, 5)} the soil's reaction peaks at "
            f"{show(peak['indirect_load'], 'line_load', units)}, more than a slice of the ring carries "
            f"elastically. The pipe spreads it along its length (1/λ = {show(length, 'length', units)}), so "
            f"the ovalisation is that of {show(peak['ring_load'], 'line_load', units)}. That goes beyond "
            "Annex A, whose own result analysis.spread_ring_load = false gives."
        )
    if run.stop:
        return
    if (chainage := bulges_at(run)) is not None:
        yield (
            f"Near {show(chainage, 'length', units, 5)} the wall yields in compression and bulges, which "
            "Annex A's hoop strain (A-57) ignores, so fibres were checked too. "
            'Use law = "fibre" to see their results.'
        )
    if peak := stations.peaks.get("bend"):
        yield (
            f"Near {show(peak['chainage'], 'length', units, 5)} a bend yields. Its ovalisation and hoop "
            "strain then hold an allowance of up to 42 % for its middle, taken from a solid model. Its limit "
            "of local buckling is that of straight pipe: keep that utilisation under 0.7, or check the bend "
            "with a shell model."
        )
    if peak := stations.peaks.get("overload"):
        yield (
            f"Near {show(peak['chainage'], 'length', units, 5)} Annex A has no solution: its ring flattens "
            f"at {100 / peak['ring_overload']:.3g} % of the actions there, and the ovalisation shown is the "
            'last that it has. law = "tube" follows the ovalisation with hardening.'
        )
    elif (peak := stations.peaks.get("yielded")) and peak["size"] > _NOTABLE * peak["outside_diameter"]:
        yield (
            f"Near {show(peak['chainage'], 'length', units, 5)} the axial force yields the whole section. "
            f"Annex A does not cover that, so the ovalisation of "
            f"{show(peak['ovalisation'], 'small_length', units)} is an estimate from the steel's flow rule. "
            'law = "tube" follows it.'
        )
