"""From the stages' embankments and the layers of [ground] to settlement, with each layer written down."""

from dataclasses import replace

import numpy as np

from pipebed.case.compression import NEEDS, Method
from pipebed.case.ground import Ground
from pipebed.kinds.beam import cause_tables as given
from pipebed.kinds.beam.layout import Layout
from pipebed.kinds.beam.route_places import RoutePlaces
from pipebed.record.tables import Table
from pipebed.record.values import Measure
from pipebed.record.worksheet import Worksheet
from pipebed.soil.causes.base import Places
from pipebed.soil.causes.embankment import SLICES, Embankment, Lift, added_stress
from pipebed.soil.movement import Caused
from pipebed.soil.pieced_ground import PiecedGround
from pipebed.soil.piecewise import steps
from pipebed.units.text import capitalised

_METHODS: dict[Method, tuple[str, str]] = {
    "cc_cr": ("Cc/Cr", "RR log(σ_a/σ₀) + CR log(σ_b/σ_p)"),
    "nen_bjerrum": ("NEN-Bjerrum", "RR log(σ₁/σ₀) + C_α log(1 + Σ (Δt/t₀)(σ₁/σ_p)^((CR − RR)/C_α))"),
    "koppejan": (
        "Koppejan",
        "(1/C_p + T/C_s) ln(σ_a/σ₀) + (1/C_p' + T/C_s') ln(σ_b/σ_p), T = log(1 + t/t₀)",
    ),
}
_ALL_ALONG, _IN_ONE_STAGE = ("method", "spreading", "background_creep"), ("time",)
_GREAT_STRAIN = 0.5


class Embankments:
    def __init__(self, layout: Layout, sheet: Worksheet) -> None:
        self.layout, self.sheet = layout, sheet
        self.lifts: list[Lift] = []
        self.tables: list[Table] = []
        self._first: given.Embankment | None = None

    def placed(self, places: RoutePlaces, count: int, number: int, name: str, group: str) -> Caused | None:
        """All the embankments of a stage load the soil together, and so the first stands for them."""
        layout, ground, self._places = self.layout, self.layout.case.ground, places
        tables = {
            f"stage[{count}].ground[{index}]": one
            for index, one in enumerate(layout.case.stage[count - 1].ground, 1)
            if isinstance(one, given.Embankment)
        }
        key, table = next(iter(tables.items()))
        if key != f"stage[{count}].ground[{number}]":
            return None
        if ground is None:
            layout.refuse(
                key, "An embankment settles on layers, and there are none.", "Add [[ground.layer]]."
            )
            return None
        known = len(layout.problems)
        self._check(ground, tables)
        lines = [self._places.line(one, place) for place, one in tables.items()]
        if len(layout.problems) > known:
            return None
        self.lifts.append(Lift(places.state.fills[-len(tables) :], table.time or 0.0))
        if places.state.surcharge and places.state.surcharge.values.any():
            layout.warnings.append(
                f"{key} loads the ring and the springs by itself, on top of the surcharge. Remove the "
                "surcharge if it stands for the same fill."
            )
        layers = tuple(layer.table.compression(table.method) for layer in ground.layers())
        profile, route, there = ground.build(), self._places.route, self._places.place(lines[0][0])
        bounds = profile.boundaries(route.section)
        settles = (bounds[:-1] > bounds[1:]) & np.array([[layer is not None] for layer in layers])
        pipe_depth = max(float((there.surface - there.level)[0]), float(there.diameter[0]))
        depth = max(float((route.surface - bounds[1:])[settles].max()), pipe_depth)
        cause = Embankment(
            *(profile, layers, tuple(self.lifts), (pipe_depth + depth) / 2, pipe_depth),
            *(table.spreading, table.background_creep),
        )
        if not self._places.reaches(cause, key):
            return None
        jumps = [steps(line[0]) for line in (*profile.tops, profile.bottom, profile.water) if line]
        movement = self._places.movement_of(
            cause, [at for at, _ in lines], layout.along(np.concatenate(jumps))
        )
        along = self._places.drawn(*movement.extent)
        deepest = along[np.argmin(movement.at(along, along)[:, 2] + 1e-9 * np.abs(along - lines[0][0]))]
        self._write(cause, table, float(deepest), key, name, group)
        return movement

    def _check(self, ground: Ground, tables: dict[str, given.Embankment]) -> None:
        layout, (key, table) = self.layout, next(iter(tables.items()))
        self._first = self._first or table
        for place, one in tables.items():
            for keys, other, which in ((_ALL_ALONG, self._first, "case"), (_IN_ONE_STAGE, table, "stage")):
                for name in (name for name in keys if getattr(one, name) != getattr(other, name)):
                    cause = f"This differs from that of the {which}'s first embankment, on the same ground."
                    layout.refuse(f"{place}.{name}", cause, "Give both the same.")
        if table.method == "cc_cr" and table.time:
            layout.warnings.append(
                f"{key}.time has no effect: Cc/Cr gives the end of consolidation, without creep. Use "
                '"nen_bjerrum" or "koppejan" for creep.'
            )
        route, needs = self._places.route, f"Give {NEEDS[table.method]}."
        bottoms = ground.build().boundaries(route.section)
        tops = np.minimum(bottoms[:-1], route.level - route.diameter / 2)
        below = (tops - bottoms[1:]).max(axis=1) > 1e-6
        layers = ground.layers()
        settling = [layer.table.compression(table.method) is not None for layer in layers]
        if ground.cpt:
            needs = f"{needs[:-1]}, in a [[ground.override]] for that soil."
        refused = set()
        for index, (layer, place, label, _) in enumerate(layers):
            soil = layer.soil()
            if settling[index] or not below[index] or (place, layer.name) in refused:
                continue
            if layer.says_it_settles:
                layout.refuse(place, f"{capitalised(label)} lacks what {table.method} needs.", needs)
            elif soil.compressible and not soil.granular:
                cause = "lies under the pipe and the embankment, and nothing says how it settles."
                remedy = f"{needs} If it does not settle, give compressible = false."
                layout.refuse(place, f"{capitalised(label)} {cause}", remedy)
                refused.add((place, layer.name))
        if not np.any(below & settling):
            layout.refuse(key, "No layer below the pipe says how it settles.", needs)
        last = [layer for layer, settles in zip(layers, settling, strict=True) if settles and layer.is_last]
        if last and ground.bottom is None:
            cause = f"The last layer, {last[0].label}, settles, and has no bottom."
            layout.refuse("ground.bottom", cause, "Give its level, or add the firm layer below it.")

    def _write(
        self, cause: Embankment, table: given.Embankment, at: float, key: str, name: str, group: str
    ) -> None:
        sheet, there = self.sheet, self._places.place(at)
        source, formula = _METHODS[table.method]
        total, earlier = (float(cause.settlement(there, one)[0]) for one in (cause.lifts, cause.lifts[:-1]))
        sheet.heading(group, source)
        sheet.show(f"{name}_deepest_at", at, "length", formula="where the layers below are shown")
        stress = added_stress(
            cause.lifts[-1].fills, there.plan, there.surface - there.level - there.diameter / 2
        )
        spread = (
            "Flamant's line load, summed over crest and slopes. It acts on ring and springs as a surcharge"
        )
        sheet.show(f"{name}_crown_stress", stress[0], "soil_pressure", "Δσ", spread)
        if table.method != "cc_cr":
            age = sum(lift.duration for lift in cause.lifts)
            sheet.show(f"{name}_time", age, "time", "t", "since the first embankment; t₀ = 1 day")
        sheet.show(f"{name}_total", total, "small_length", "S", f"Σ ε Δz below the pipe; ε = {formula}")
        if len(cause.lifts) > 1:
            sheet.show(f"{name}_earlier", earlier, "small_length", formula="of that, in earlier stages")
        if own := total - float(replace(cause, background_creep=False).settlement(there, cause.lifts)[0]):
            sheet.show(f"{name}_background_creep", own, "small_length", formula="of that, with no load")
        rule = "u_max/S, outwards, shaped as the fall of Δσ"
        sheet.show(
            f"{name}_spreading", table.spreading, "ratio", "", rule, "unverified" if table.spreading else ""
        )
        self.tables.append(self._layers(cause, there, name, f"{group}: layers at {self.layout.show(at)}"))
        if max(float(part.strain.max()) for part in cause.slices(there, cause.lifts)) > _GREAT_STRAIN:
            self.layout.warnings.append(
                f"Under {key} the soil compresses by more than half, where {source} overstates it. Check the "
                "layers' parameters."
            )

    def _layers(self, cause: Embankment, there: Places, name: str, title: str) -> Table:
        rows = []
        parts = {part.layer: part for part in cause.slices(there, cause.lifts)}
        present = np.diff(cause.ground.boundaries(there.section)[:, 0]) < 0
        for index, soil in enumerate(cause.ground.soils):
            if isinstance(cause.ground, PiecedGround) and not present[index]:  # of another cone test
                continue
            if (part := parts.get(index)) is None or not (thickness := float(part.thickness.sum())):
                rows.append((soil.name, *[None] * 5, 0.0))
                continue
            columns = (part.initial, part.preconsolidation, part.added, part.strain)
            means = [float((part.thickness * one).sum()) / thickness for one in columns]
            rows.append((soil.name, thickness, *means, means[-1] * thickness))
        heads: dict[str, Measure] = {"layer": "number", "below the pipe": "length"}
        heads |= dict.fromkeys(("σ₀", "σ_p", "Δσ"), "soil_pressure")
        heads |= {"ε": "ratio", "settlement": "small_length"}
        note = (
            f"Means over {SLICES} slices of each layer, with all embankments so far. σ₁ = σ₀ + Δσ; "
            "σ_a and σ_b are the lesser and the greater of σ₁ and σ_p. An empty row does not settle, or "
            "lies above the pipe."
        )
        return Table.of_rows(f"{name}_layers", title, heads, rows, note)
