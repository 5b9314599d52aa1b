"""PRCI's method for steel and ASTM F1962 for polyethylene, along a bore: by formulas, and on the beam."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pipebed.fem.bore_bends import floor_ends, legs, sections
from pipebed.kinds.hdd.beam_checks import Columns
from pipebed.kinds.hdd.fluid import at_rest, ballast_head
from pipebed.kinds.hdd.pipe import Polyethylene
from pipebed.kinds.hdd.profile import BoreProfile
from pipebed.record.arrays import Array
from pipebed.record.checks import Check, verify, worst_along
from pipebed.record.worksheet import Worksheet
from pipebed.sections.codes import f1962, prci
from pipebed.sections.codes.nen3650_pull import Pull
from pipebed.sections.pipe import GRAVITY, Pipe
from pipebed.sections.polyethylene import GRADES
from pipebed.soil.f1962 import earth_pressure

_TEST_WATER = 1000.0  # kg/m³


def earth_pressures(profile: BoreProfile) -> Array:
    """P_E of ASTM F1962, at each station."""
    hole = profile.case.fluid.pullback.hole_diameter
    return np.array([earth_pressure(place.burial, hole) for place in profile.places])


@dataclass(frozen=True, eq=False)
class UsCode(ABC):
    """One code's pull and checks along a bore, which also judges the beam as a `Judge`.

    `weights` is NEN 3650's pull. It serves only for the pipe's weight, its uplift and the given frictions.
    """

    profile: BoreProfile
    weights: Pull
    factored = False
    source: ClassVar[str]  # for the report's assumptions: where the formulas come from
    not_assessed: ClassVar[tuple[str, ...]]
    has_fluid_drag: ClassVar[bool]  # in its formulas; the beam always has

    @cached_property
    def short(self) -> Pipe:
        return self.profile.case.pipe.build()

    @cached_property
    def long(self) -> Pipe:
        return self.profile.case.pipe.lasting()

    @abstractmethod
    def pull(self, ballast: float) -> tuple[Array, Array]:
        """Lengths of pipe in the hole, and the force at the head at each."""

    @cached_property
    def as_given(self) -> tuple[Array, Array]:
        return self.pull(self.profile.case.pullback.ballast)

    def tension(self) -> Array:
        """At each station, as the pulling head passes it."""
        return np.interp(self.profile.from_end(self.weights.enters_at, self.profile.chainage), *self.as_given)

    def describe_defaults(self, sheet: Worksheet) -> None:  # noqa: B027
        """Lists the defaults that only this code brings."""

    @abstractmethod
    def describe(self, sheet: Worksheet) -> None: ...
    @abstractmethod
    def in_pullback(self, force: ArrayLike, curvature: Array, at: Array) -> list[Check]: ...
    @abstractmethod
    def _on_rollers(self, force: float, curvature: float) -> Check: ...
    @abstractmethod
    def _stress(self, pressure: ArrayLike, curvature: Array, axial: ArrayLike, at: Array) -> Check: ...
    @abstractmethod
    def of_the_ring(self) -> list[Check]:
        """The checks in service that do not depend on the bends."""

    def on_rollers(self, radius: float) -> Check:
        check = self._on_rollers(float(self.as_given[1][0]), 1 / radius)
        return replace(check, id="hdd.rollers", title="Tension and bending on the rollers")

    def _along(self, values: Array, at: Array) -> Array:
        return np.interp(at, self.profile.chainage, values)

    @cached_property
    def _net_mud_pressure(self) -> Array:
        return at_rest(self.profile) - ballast_head(self.profile)

    def _net_pressure(self, pressure: float, density: float) -> Array:
        """The inside pressure with the head of contents of that density, less the groundwater's."""
        level = self.profile.level
        return pressure + GRAVITY * density * (level.max() - level) - self.profile.pore_pressure

    def in_service(self, curvature: Array) -> Check:
        """Restrained: under pressure and drained, each with and without the change of temperature."""
        service, pipe, material = self.profile.case.service, self.long, self.long.material
        heat = material.young_modulus * material.thermal_expansion * service.temperature_change
        found = [
            self._stress(net, curvature, self._restrained(net) - thermal, self.profile.chainage)
            for net in (
                self._net_pressure(service.pressure, pipe.contents_density),
                self._net_pressure(0.0, 0.0),
            )
            for thermal in (heat, 0.0)
        ]
        note = "The worst of the line under pressure and drained, with and without its change of temperature."
        return replace(
            worst_along(found), note=f"{note} The axial stress is ν times the hoop stress, less E α ΔT."
        )

    def _hoop(self, pressure: Array) -> Array:
        return prci.hoop_stress(self.long, pressure)

    def _restrained(self, pressure: Array) -> Array:
        return self.long.material.poisson_ratio * self._hoop(pressure)

    def in_the_test(self) -> Check:
        pipe, net = self.short, self._net_pressure(self.profile.case.service.test_pressure, _TEST_WATER)
        return verify(
            "hdd.test",
            "Hoop stress in the pressure test",
            clause="The strength of the wall",
            formula="σ_h ≤ the yield strength of steel, or the short-term strength of PE",
            demand=self._hoop(np.maximum(net, 0.0)),
            limit=pipe.material.yield_strength,
            measure="stress",
            terms=[("p", net, "pressure"), ("t", pipe.minimum_wall, "small_length")],
            chainage=self.profile.chainage,
            note="p is the test pressure and the head of its water, less the groundwater's pressure.",
        )

    def pulled(self, columns: Columns) -> list[Check]:
        return self.in_pullback(columns["effective_axial_force"], columns["curvature"], columns["chainage"])

    def served(self, columns: Columns, in_use: bool, axial: Array, drained: Array) -> list[Check]:
        at, pressure = columns["chainage"], self.profile.case.service.pressure * in_use
        states = (
            (self._net_pressure(pressure, self.long.contents_density), axial),
            (self._net_pressure(0.0, 0.0), drained),
        )
        return [
            worst_along([self._stress(self._along(p, at), columns["curvature"], a, at) for p, a in states])
        ]


class Prci(UsCode):
    source = (
        "PRCI's guide was not at hand. Its formulas are from secondary sources and from memory, and were "
        "set beside no published example of a whole crossing. That does not prove conformity."
    )
    not_assessed = (
        "By PRCI's method: earth load and the wall's reaction on the ring, and so its deflection.",
        "The design factor on the hoop stress that ASME B31.4 or B31.8 sets for the place.",
    )
    has_fluid_drag = True

    @cached_property
    def _sections(self) -> tuple[list[prci.Section], list[prci.Section]]:
        return sections(self.profile.path, 0.0, self.weights.enters_at == "exit")

    def pull(self, ballast: float) -> tuple[Array, Array]:
        weights, given = self.weights, self.weights.given
        drag = prci.Drag(
            weight=-weights.net_uplift(ballast),
            wall=given.wall_friction,
            fluid=given.fluid_friction,
            rollers=weights.roller_drag(ballast),
            spare=given.spare_length,
            gap=self.profile.gap,
        )
        return prci.pull(self.short, *self._sections, drag)

    def describe_defaults(self, sheet: Worksheet) -> None:
        pullback, material = self.profile.case.pullback, self.profile.case.pipe.material
        sheet.setting(pullback, "fluid_friction", pullback.model_fields_set, "fluid_pressure")
        sheet.setting(material, "young_modulus", material.model_fields_set, "stress")

    def describe(self, sheet: Worksheet) -> None:
        sheet.heading("Pullback by PRCI", prci.CLAUSE, "from memory")
        formula = "Σ (μ |W| L cos θ, or 2 μ |N| in a bend) + π D L τ + W L sin θ, and any drag of the rollers"
        sheet.show("prci_pull", self.as_given[1].max(), "force", "T", formula)
        sheet.show("allowable_bending_stress", prci.allowable_bending(self.short), "stress", "F_b", "by D/t")
        sheet.show("critical_hoop_stress", prci.critical_hoop(self.short), "stress", "F_hc", "from F_he")

    def in_pullback(self, force: ArrayLike, curvature: Array, at: Array) -> list[Check]:
        outside = self._along(np.maximum(self._net_mud_pressure, 0.0), at)
        return list(prci.installation(self.short, force, curvature, outside, at).values())

    def _on_rollers(self, force: float, curvature: float) -> Check:
        return prci.installation(self.short, force, curvature, 0.0)["tension_bending"]

    def _stress(self, pressure: ArrayLike, curvature: Array, axial: ArrayLike, at: Array) -> Check:
        return prci.service(self.long, pressure, curvature, axial, at)

    def of_the_ring(self) -> list[Check]:
        check = prci.collapse(self.long, self.profile.pore_pressure, self.profile.chainage)
        return [replace(check, id="prci.hoop_in_service", title="Groundwater on the empty pipe")]


class F1962(UsCode):
    source = (
        "The text of ASTM F1962 was not at hand. Its formulas are from secondary sources and from memory. "
        "That does not prove conformity."
    )
    not_assessed = (
        "The loss of PE's strength above 73 °F, and the lower design stress for gas, beyond the values "
        "given.",
        "By ASTM F1962: the wall's reaction on the ring.",
    )
    has_fluid_drag = False

    @cached_property
    def _material(self) -> Polyethylene:
        material = self.profile.case.pipe.material
        assert isinstance(material, Polyethylene)
        return material

    @property
    def _safe_pull_stress(self) -> float:
        return self._material.safe_pull_stress or GRADES[self._material.grade].safe_pull_stress

    @property
    def _hydrokinetic_pressure(self) -> float:
        given = self.profile.case.pullback.hydrokinetic_pressure
        return f1962.HYDROKINETIC if given is None else given

    @property
    def _hydrokinetic_force(self) -> float:
        hole = self.profile.case.fluid.pullback.hole_diameter
        return f1962.hydrokinetic_force(self._hydrokinetic_pressure, hole, self.short.coated_diameter)

    @property
    def _collapse_factor(self) -> float:
        return self.profile.case.judged.collapse_factor or f1962.COLLAPSE_SAFETY

    @cached_property
    def _points(self) -> Array:
        """The points A to D, by length in the hole: the mouth, the two ends of the floor, and the far end."""
        profile, end = self.profile, self.weights.enters_at
        lowest = float(profile.from_end(end, profile.chainage[profile.level.argmin()]))
        return np.array(
            [0.0, *floor_ends(profile.path, profile.gap, end == "exit", lowest), profile.path.length]
        )

    @cached_property
    def _legs(self) -> list[f1962.Leg]:
        return legs(self.profile.path, self.profile.from_end(self.weights.enters_at, self._points))

    def pull(self, ballast: float) -> tuple[Array, Array]:
        weights, given, profile = self.weights, self.weights.given, self.profile
        drag = f1962.Drag(
            weight=self.short.empty_weight + given.filled_on_rollers * weights.filling(ballast),
            uplift=weights.net_uplift(ballast),
            surface=given.roller_friction,
            hole=given.wall_friction,
            spare=given.spare_length,
        )
        angle = abs(float(profile.path.profile.angle(profile.from_end(weights.enters_at, np.array(0.0)))))
        return self._points, np.array(f1962.pull(angle, self._legs, drag))

    def tension(self) -> Array:
        """The method knows only four forces, so each leg has the greater of those at its ends."""
        inside, force = self.profile.from_end(self.weights.enters_at, self.profile.chainage), self.as_given[1]
        within = (inside >= self._points[:-1, None] - 1e-5) & (inside <= self._points[1:, None] + 1e-5)
        return np.max(within * np.maximum(force[1:], force[:-1])[:, None], axis=0)

    def describe(self, sheet: Worksheet) -> None:
        case, material = self.profile.case, self._material
        sheet.heading("Pullback by ASTM F1962", f1962.CLAUSE)
        of_grade = "of PE4710" if material.grade != "PE80" else "of PE2708"
        for name, value, note in (
            ("short_term_modulus", self.short.material.young_modulus, f"{of_grade} for 12 hours, at 73 °F"),
            ("long_term_modulus", self.long.material.young_modulus, f"{of_grade} for 50 years, at 73 °F"),
            (
                "safe_pull_stress",
                self._safe_pull_stress,
                "from that of PE4710 for 12 hours, by the grade's strength",
            ),
            ("long_term_strength", self.long.material.yield_strength, "for water"),
        ):
            own = name in material.model_fields_set
            sheet.choice(name, value, own, "stress", "" if own else note)
        given = case.pullback.hydrokinetic_pressure is not None
        sheet.choice("hydrokinetic_pressure", self._hydrokinetic_pressure, given, "fluid_pressure")
        sheet.choice("collapse_factor", self._collapse_factor, case.judged.collapse_factor is not None)
        for number, leg in enumerate(self._legs, 2):
            sheet.show(f"f1962_length_{number}", leg.length, "length", f"L_{number}", "in plan")
        formulas = {
            "A": "e^(v_a α) v_a w_a (L_1 + L_2 + L_3 + L_4)",
            "B": "e^(v_b α) (T_A + v_b |w_b| L_2 + w_b H − v_a w_a L_2 e^(v_a α))",
            "C": "T_B + v_b |w_b| L_3 − e^(v_b α) v_a w_a L_3 e^(v_a α)",
            "D": "e^(v_b β) (T_C + v_b |w_b| L_4 − w_b H − e^(v_b α) v_a w_a L_4 e^(v_a α))",
        }
        for (point, formula), force in zip(formulas.items(), self.as_given[1], strict=True):
            sheet.show(f"f1962_pull_{point.lower()}", force, "force", f"T_{point}", formula)
        sheet.show("f1962_pull", self.as_given[1].max(), "force", "T", "the greatest of those, without ΔT")
        sheet.show("hydrokinetic_force", self._hydrokinetic_force, "force", "ΔT", "q (π/8) (D_hole² − D²)")
        if sum(leg.turn for leg in self._legs) > 1.02 * np.ptp(self.profile.path.profile.direction):
            sheet.warn(
                "ASTM F1962 knows two bends, both vertical. This bore turns further, and each leg's whole "
                "turn is put in its factor e^(v_b α). Compare the pull with the beam's."
            )

    def in_pullback(self, force: ArrayLike, curvature: Array, at: Array) -> list[Check]:
        stress = f1962.pull_stress(
            self.short, np.add(force, self._hydrokinetic_force), curvature, self._safe_pull_stress, at
        )
        outside = np.maximum(self._along(self._net_mud_pressure, at) + self._hydrokinetic_pressure, 0.0)
        deflected = f1962.deflection(self.short, 0.0, self.profile.case.fluid.unit_weight)
        return [
            stress,
            f1962.collapse(self.short, outside, deflected, stress.utilisation, self._collapse_factor, at),
        ]

    def _on_rollers(self, force: float, curvature: float) -> Check:
        return f1962.pull_stress(self.short, force, curvature, self._safe_pull_stress, None)

    def _hoop(self, pressure: Array) -> Array:
        return f1962.mean_hoop_stress(self.long, pressure)

    def _stress(self, pressure: ArrayLike, curvature: Array, axial: ArrayLike, at: Array) -> Check:
        return f1962.service(self.long, pressure, curvature, axial, at)

    def of_the_ring(self) -> list[Check]:
        profile, case = self.profile, self.profile.case
        earth = earth_pressures(profile)
        deflected, at = f1962.deflection(self.long, earth, case.fluid.unit_weight), profile.chainage
        return [
            f1962.ring_deflection(self.long, earth, deflected, case.service.pressure > 0, at),
            f1962.collapse(
                self.long, earth + profile.pore_pressure, deflected, None, self._collapse_factor, at
            ),
        ]
