"""A cone penetration test as layers with their properties, and what a checker needs to follow them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import inf
from typing import Any, NamedTuple

import numpy as np

from pipebed.case.cpt import Cpt, CptOverride
from pipebed.record.tables import Chart, Series, Table
from pipebed.record.values import Measure
from pipebed.soil import cpt
from pipebed.soil.bed import WATER_UNIT_WEIGHT
from pipebed.soil.cpt import Behaviour, Readings, SoilClass, Stratum
from pipebed.soil.cpt_parameters import (
    CORRELATIONS,
    CptEstimate,
    Parameter,
    grades,
    is_firm,
    parameters,
    soil_type,
    table_row,
)
from pipebed.units.measures import UnitSystem, show

PROPERTIES: dict[str, tuple[str, Measure]] = {
    "unit_weight": ("γ", "unit_weight"),
    "saturated_unit_weight": ("γ sat", "unit_weight"),
    "friction_angle": ("φ'", "angle"),
    "cohesion": ("c'", "soil_pressure"),
    "undrained_strength": ("cu", "soil_pressure"),
    "young_modulus": ("E", "soil_modulus"),
}
GIVEN = "given"
_GAP, _MOST_NAMED = 0.5, 5


class CptLayer(NamedTuple):
    name: str
    stratum: Stratum  # of the class that it is taken as
    found_as: SoilClass
    given: dict[str, Any]
    overrides: tuple[CptOverride, ...]


@dataclass(frozen=True)
class Interpreted:
    test: Cpt
    name: str
    readings: Readings
    behaviour: Behaviour
    water_depth: float | None  # None if it had to be assumed
    layers: tuple[CptLayer, ...]

    @classmethod
    def of(
        cls,
        test: Cpt,
        name: str,
        water_depth: float | None,
        shared: Sequence[CptOverride] = (),
        water_weight: float = WATER_UNIT_WEIGHT,
    ) -> "Interpreted":
        """The test must have friction."""
        readings, overrides = test.arrays(), (*shared, *(test.override or ()))
        depth, water = readings.depth, cpt.WATER_DEPTH if water_depth is None else water_depth
        found = cpt.behaviour(readings, test.area_ratio or cpt.AREA_RATIO, water, water_weight)
        least = test.least_thickness or cpt.LEAST_THICKNESS
        own = cpt.divided(depth, found, cpt.boundaries(depth, grades(found), least), least)
        cuts = [float(at) for one in overrides for at in (one.start, one.end) if at and at < depth[-1]]
        edges = np.unique(np.round([0.0, *own, *cuts, depth[-1]], 4)).tolist()
        layers = []
        for top, bottom in pairwise(edges):
            stratum, middle = cpt.stratum(depth, found, top, bottom), (top + bottom) / 2
            picked = tuple(
                one
                for one in overrides
                if one.soil in (None, stratum.soil)
                and (one.start or 0.0) < middle < (inf if one.end is None else one.end)
            )
            soil = next((one.take_as for one in reversed(picked) if one.take_as), stratum.soil)
            given = {key: value for one in picked for key, value in one.values().items()}
            words = soil.replace("_", " ")
            layers.append(CptLayer(words, replace(stratum, soil=soil), stratum.soil, given, picked))
        return cls(test, name, readings, found, water_depth, tuple(layers))

    def level(self, depth: float) -> float | None:
        return None if self.test.ground_level is None else round(self.test.ground_level - depth, 6)

    def parameters(self, layer: CptLayer, estimate: CptEstimate) -> dict[str, Parameter]:
        found = parameters(layer.stratum, estimate, self.test.cone_factor)
        found |= {key: Parameter(float(layer.given[key]), None) for key in found if key in layer.given}
        dry, wet = found["unit_weight"], found["saturated_unit_weight"]
        if dry.value > wet.value and dry.correlation:  # a weight that is given takes the other along
            found["unit_weight"] = wet
        elif dry.value > wet.value and wet.correlation:
            found["saturated_unit_weight"] = dry
        return found

    def keys(self, layer: CptLayer, estimate: CptEstimate) -> dict[str, Any]:
        """As those of a [[ground.layer]], in SI."""
        values = {key: one.value for key, one in self.parameters(layer, estimate).items()}
        kind = soil_type(layer.stratum, values["friction_angle"], values["undrained_strength"])
        return {"type": kind, "compressible": not is_firm(layer.stratum)} | layer.given | values

    def unjudged(self, stretches: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
        """Those depths for which no override says what lies there."""
        judged = [one.stratum for one in self.layers if any(o.take_as for o in one.overrides)]
        return [
            (top, bottom)
            for top, bottom in stretches
            if sum(max(min(bottom, one.bottom) - max(top, one.top), 0) for one in judged)
            < 0.9 * (bottom - top)
        ]

    def warnings(self, units: UnitSystem) -> Iterator[str]:
        depth = self.readings.depth
        as_found = [replace(one.stratum, soil=one.found_as) for one in self.layers]
        say = "Say what lies there with an override that has from, to and take_as."
        for stretches, warning in (
            (cpt.gaps(depth.tolist(), _GAP), f"has no readings {{}}. The nearest soil stands in. {say}"),
            (
                cpt.stretches(depth, np.nan_to_num(self.readings.sleeve_friction) <= 0, _GAP),
                f"has no friction {{}}. The ratio above and below it stands in. {say}",
            ),
            (
                cpt.stretches(depth, self.readings.cone_resistance < cpt.NO_SOIL, _GAP),
                "meets almost no resistance {}, as in water or an open hole, and that is taken for soil. "
                "If it is water, give the bed as ground.top.",
            ),
            (
                cpt.hidden_soft_soil(depth, self.behaviour, as_found),
                "has thin soft soil {}, which has joined a firmer layer. Lower least_thickness to keep it.",
            ),
        ):
            unjudged = [
                f"from {show(top, 'length', units, 3)} to {show(bottom, 'length', units, 3)}"
                for top, bottom in self.unjudged(stretches)
            ]
            if unjudged:
                more = " and deeper" * (len(unjudged) > _MOST_NAMED)
                where = f"{', '.join(unjudged[:_MOST_NAMED])} down{more}"
                yield f"Cone test {self.name} {warning.format(where)}"

    def layer_table(self, key: str, units: UnitSystem) -> Table:
        heads: dict[str, Measure] = {"layer": "number", "soil": "number", "top level": "length"}
        heads |= {"from depth": "length", "to depth": "length", "qc": "soil_modulus", "qt": "soil_modulus"}
        heads |= {"qt − σv": "soil_modulus", "Rf": "ratio", "σ'v": "soil_pressure", "Ic": "number"}
        rows = [
            (
                *(str(number), layer.name + f" ({GIVEN})" * (one.soil != layer.found_as)),
                *(self.level(one.top), one.top, one.bottom, one.cone_resistance, one.corrected_resistance),
                *(one.net_resistance, one.friction_ratio, one.effective_stress, one.behaviour_index),
                table_row(one).name,
            )
            for number, layer in enumerate(self.layers, 1)
            for one in [layer.stratum]
        ]
        water = show(cpt.WATER_DEPTH if self.water_depth is None else self.water_depth, "length", units, 3)
        note = (
            "Medians of each layer's readings. Organic soil is told by the bounds of Lengkeek (2024), and "
            "other soil by I_c of Robertson (2009) with the stress factor held to 1.7. The cone's area ratio "
            f"is {self.test.area_ratio or cpt.AREA_RATIO:g}, and the water table is "
            f"{'assumed' if self.water_depth is None else 'at'} {water} down."
        )
        return Table.of_rows(
            f"{key}_layers", f"Cone test {self.name}: layers", heads | {"table row": "number"}, rows, note
        )

    def property_table(self, key: str, estimate: CptEstimate) -> Table:
        heads: dict[str, Measure] = {"layer": "number", "type": "number"}
        for symbol, measure in PROPERTIES.values():
            heads |= {symbol: measure, f"{symbol} by": "number"}
        rows = []
        for number, layer in enumerate(self.layers, 1):
            found, keys = self.parameters(layer, estimate), self.keys(layer, estimate)
            kind = keys["type"].replace("_", " ") + ", firm" * (not keys["compressible"])
            cells = (cell for name in PROPERTIES for cell in (found[name].value, mark(found[name])))
            rows.append((str(number), kind, *cells))
        note = "The marks are those of the table of correlations."
        return Table.of_rows(
            f"{key}_{estimate}", f"Cone test {self.name}: {estimate} estimate", heads, rows, note
        )

    def chart(self, key: str) -> Chart:
        resistance, top = self.readings.cone_resistance, self.test.ground_level or 0.0
        across = np.array([0.0, 1.05 * resistance.max()])
        series = [
            Series(
                one.name,
                across,
                np.full(2, top - one.stratum.top),
                "band",
                np.full(2, top - one.stratum.bottom),
            )
            for one in self.layers
        ]
        series.append(Series("cone resistance", resistance, top - self.readings.depth))
        labels = (f"Cone test {self.name}", "Cone resistance", "soil_modulus", "Level", "length")
        return Chart(key, *labels, tuple(series))  # type: ignore[arg-type]


def mark(parameter: Parameter) -> str:
    return parameter.correlation.mark if parameter.correlation else GIVEN


def correlation_table() -> Table:
    heads: dict[str, Measure] = dict.fromkeys(("mark", "formula", "source"), "number")
    rows = [(one.mark, one.formula, one.source + f" ({one.basis})" * bool(one.basis)) for one in CORRELATIONS]
    note = (
        "The weak estimate of each value is the lesser of the table and the correlation, and the strong "
        "estimate the greater. Sand with a q_c of 5 MPa or more is firm: it does not settle onto a bore."
    )
    return Table.of_rows("cpt_correlations", "Correlations of the cone tests", heads, rows, note)
