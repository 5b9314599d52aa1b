"""The load combinations of a drilled pipe in the manner of NEN 3650, for one section or many at once.

Those for steel reproduce the D-Geo Pipeline calculation. Those for polyethylene are from memory.
"""

from dataclasses import dataclass, replace
from functools import partial
from math import pi
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, Term, verify, worst_along
from pipebed.record.values import Basis
from pipebed.sections.codes import nen3650
from pipebed.sections.codes.nen3650_beam import check_elastic_buckling
from pipebed.sections.pipe import GRAVITY, Pipe
from pipebed.sections.ring import Coefficients, Loads, Points, Ring, von_mises

# The clause for the pull and for the drilling fluid.
UNCONFIRMED_CLAUSE = "NEN 3650-1 Annex E, cited from memory"
_TEST_WATER = 1000 * GRAVITY
_MEMBRANE = 1.1  # by which the membrane stress may exceed the limit of the hoop stress
_STEEL, _PLASTIC = "NEN 3650-2 D.3.1", "NEN 3650-3"
_BURIED = ("3", "4")  # the combinations whose loads last
_AT_THE_BOTTOM = "The worst of bottom, top and side. σ_qr and σ_qn are at the bottom, on the coated diameter."


@dataclass(frozen=True)
class LoadFactors:
    moment: float  # f_k
    pull: float
    soil_load: float
    pressure: float
    combined_pressure: float
    test_pressure: float
    temperature: float


class Actions(NamedTuple):
    """Soil loads are pressures on the pipe's width. Only the reaction is a design value already."""

    curvature: ArrayLike
    reaction: ArrayLike = 0.0
    pull: ArrayLike = 0.0
    top_load: ArrayLike = 0.0
    side_load: ArrayLike = 0.0
    chainage: Array | None = None
    sagging: bool = True  # as in `nen3650.combined_stress`


class Depths(NamedTuple):
    """At each station: how far the axis lies below its highest point, and the pressures round it."""

    chainage: Array
    drop: Array
    groundwater: Array
    fluid: Array  # the drilling fluid at rest

    def at(self, chainage: Array | None, values: Array) -> Array:
        """Without a chainage, the greatest."""
        return np.asarray(values.max() if chainage is None else np.interp(chainage, self.chainage, values))

    def head(self, unit_weight: float, factor: float, chainage: Array | None = None) -> Array:
        """What a full pipe adds to its design pressure. Groundwater relieves this, and no more than this."""
        return self.at(chainage, np.maximum(factor * unit_weight * self.drop - self.groundwater, 0.0))


@dataclass(frozen=True)
class Design:
    """A pipe, its service loads and its factors. For steel `short` and `long` are the same pipe."""

    short: Pipe
    long: Pipe
    bending_share: float | None  # α of polyethylene; None for steel
    k: Coefficients
    factors: LoadFactors
    limits: nen3650.Factors
    material_at_test: float
    pressure: float
    test_pressure: float
    temperature_change: float
    depths: Depths

    @property
    def plastic(self) -> bool:
        return self.bending_share is not None

    @property
    def basis(self) -> Basis:
        return "from memory" if self.plastic else ""

    @property
    def contents(self) -> float:
        """Their unit weight."""
        return GRAVITY * self.long.contents_density

    def start_of_pull(self, pull: float, roller_radius: float) -> Check:
        return self._pulled("1A", "start of the pullback", Actions(1 / roller_radius, pull=pull))

    def pullback(self, actions: Actions) -> Check:
        return self._pulled("1B", "pullback", actions._replace(top_load=0.0))

    def _pulled(self, name: str, title: str, actions: Actions) -> Check:
        wall = self.short.minimum_wall
        area = pi * (self.short.outside_diameter - wall) * wall
        stress = self.factors.pull * np.asarray(actions.pull, float) / area
        terms: list[Term] = [("T", actions.pull, "force"), ("f_T", self.factors.pull, "number")]
        terms += [("A_min", area, "area"), ("σ_t", stress, "stress")]
        return self._stresses(name, title, actions, stress, "σ_t", terms, "σ_t = f_T T/A_min")

    def pressure_alone(self) -> list[Check]:
        """Combination 2."""
        ring, strength, limits = Ring.of(self.short), self.short.material.yield_strength, self.limits
        lasting = limits.membrane_limit(self.long.material.yield_strength)

        def check(key: str, title: str, p: float, factor: float, formula: str, limit: float) -> Check:
            head = self.depths.head(_TEST_WATER if key == "test" else self.contents, factor)
            hoop = ring.hoop_stress(factor * p + head)
            terms: list[Term] = [("p", p, "pressure"), ("γ_p", factor, "number"), ("p_h", head, "pressure")]
            terms += [
                ("D", ring.outside_diameter, "small_length"),
                ("t_min", ring.thinnest.area, "small_length"),
            ]
            found = verify(
                f"hdd.2.{key}",
                f"Combination 2, {title}",
                clause=_PLASTIC if self.plastic else _STEEL,
                formula=f"{formula}; σ_py = (γ_p p + p_h) (D − t_min)/(2 t_min)",
                note=f"p_h is γ_p times the head of the {'test water' if key == 'test' else 'contents'} "
                "below the highest point, less the groundwater's pressure, where that is greatest.",
                demand=von_mises(hoop / 2, hoop) if key == "membrane" else hoop,
                limit=limit,
                measure="stress",
                terms=[*terms, ("σ_py", hoop, "stress"), *self._strength(key != "test", key == "test")],
                basis=self.basis,
            )
            return replace(found, combination="2")

        design = partial(check, p=self.pressure, factor=self.factors.pressure)
        at_test, in_use = ("σ_short", "σ_long") if self.plastic else ("R_e/γ_m", "R_eθ/γ_m")
        checks = [design("hoop", "hoop stress", formula=f"σ_py ≤ {in_use}", limit=lasting)]
        if not self.plastic:
            formula = f"√(σ_px² + σ_py² − σ_px σ_py) ≤ {_MEMBRANE:g} R_eθ/γ_m; σ_px = σ_py/2"
            checks.append(design("membrane", "membrane stress", formula=formula, limit=_MEMBRANE * lasting))
        test = self.test_pressure, self.factors.test_pressure
        return [
            *checks,
            check("test", "pressure test", *test, f"σ_py ≤ {at_test}", strength / self.material_at_test),
        ]

    def without_pressure(self, actions: Actions, axial: ArrayLike = 0.0) -> Check:
        return self._stresses(
            "3", "buried without pressure", actions, axial, "σ_a", [("σ_a", axial, "stress")]
        )

    def with_pressure(self, actions: Actions, axial: ArrayLike | None = None) -> Check:
        """Without an `axial` stress, that of closed ends, with and without the temperature's."""
        if axial is not None:
            return self._stresses("4", "in service", actions, axial, "σ_a", [("σ_a", axial, "stress")])
        return self._heated("in service", actions, 0.5, "σ_py/2")

    def restrained(self, actions: Actions) -> Check:
        """The soil leaves only ν σ_py of the closed ends' tension, so a hot line is compressed more."""
        check = self._heated("restrained", actions, self.long.material.poisson_ratio, "ν σ_py")
        return replace(check, id="hdd.restrained")

    def drained(self, actions: Actions, axial: ArrayLike | None = None) -> Check:
        """Blown down and empty, while still at its temperature. Groundwater flattens the ring further.
        `axial` is the stress of the restrained line in that state."""
        if axial is None:
            check = self._heated("drained", actions, self.long.material.poisson_ratio, "ν σ_py", True)
        else:
            check = self._stresses(
                "4", "drained", actions, axial, "σ_a", [("σ_a", axial, "stress")], "", True
            )
        return replace(check, id="hdd.drained")

    def wrinkling_on_rollers(self, roller_radius: float) -> list[Check]:
        checks = self._wrinkling(Actions(1 / roller_radius), 0.0, 0.0, "On the rollers.")
        return [replace(one, id=f"{one.id}_rollers", title=f"{one.title} on the rollers") for one in checks]

    def wrinkling_in_pullback(self, actions: Actions, axial: ArrayLike = 0.0) -> list[Check]:
        """Without an `axial` stress the pull is given no credit, as the tail has next to none."""
        outside = self.depths.at(actions.chainage, self.depths.fluid)
        return self._wrinkling(actions._replace(top_load=0.0), axial, -outside, "In the pullback.")

    def wrinkling_in_service(self, actions: Actions, axial: ArrayLike | None = None) -> list[Check]:
        """Drained, as inside pressure helps. Without an `axial` stress, restrained at its warmest."""
        steel, outside = self.long.material, self._hoop(actions, drained=True)[0]
        if axial is None:
            heat = self.factors.temperature * steel.thermal_expansion * max(self.temperature_change, 0.0)
            hoop = np.multiply(outside, 2 * self.long.inside_area / self.long.area)
            axial = steel.poisson_ratio * hoop - heat * steel.young_modulus
        return self._wrinkling(actions, axial, outside, "Drained, in service.")

    def _wrinkling(self, actions: Actions, axial: ArrayLike, pressure: ArrayLike, when: str) -> list[Check]:
        """There is no check for polyethylene, as the formula is for steel."""
        if self.plastic:
            return []
        pipe, factors = self.long, self.factors
        stiffness = factors.moment * pipe.material.young_modulus * pipe.outside_diameter / 2
        direct = np.multiply(factors.soil_load * pipe.coated_diameter, actions.top_load)
        loads = Loads(direct, np.multiply(pipe.coated_diameter, actions.reaction), 0.0, pressure)
        least = np.subtract(axial, np.multiply(stiffness, actions.curvature))
        check = check_elastic_buckling(pipe, self.k, loads, least, actions.chainage)
        return [replace(check, id="hdd.local_buckling", note=f"{when} {check.note}")]

    def _hoop(self, actions: Actions, drained: bool) -> tuple[ArrayLike, Array]:
        """In service: the pressure that rerounds the ring, and the design hoop stress."""
        ring, depths, factor = Ring.of(self.long), self.depths, self.factors.combined_pressure
        if drained:
            outside = -depths.at(actions.chainage, depths.groundwater)
            return outside, ring.hoop_stress(outside)
        head = depths.head(self.contents, factor, actions.chainage)
        return self.pressure, ring.hoop_stress(factor * self.pressure + head)

    def _heated(self, title: str, actions: Actions, share: float, how: str, drained: bool = False) -> Check:
        """The worse of the line restrained at its temperature, and before that. `share` of the hoop stress
        acts along it."""
        material, factor = self.long.material, self.factors.temperature
        ends, found = share * self._hoop(actions, drained)[1], []
        for change in (self.temperature_change, 0.0):
            thermal = factor * material.thermal_expansion * change * material.young_modulus
            terms: list[Term] = [("σ_px", ends, "stress"), ("ΔT", change, "temperature_change")]
            terms += [("γ_T", factor, "number"), ("σ_T", thermal, "stress")]
            formula = f"σ_px = {how}; σ_T = γ_T α_T ΔT E"
            found.append(
                self._stresses("4", title, actions, ends - thermal, "σ_px − σ_T", terms, formula, drained)
            )
        return worst_along(found)

    def _stresses(
        self,
        name: str,
        title: str,
        actions: Actions,
        axial: ArrayLike,
        symbol: str,
        terms: list[Term],
        how: str = "",
        drained: bool = False,
    ) -> Check:
        """The check of one combination. `symbol`, `terms` and `how` describe its `axial` stress."""
        lasting, factors = name in _BURIED, self.factors
        pipe = self.long if lasting else self.short
        ring, material, width = Ring.of(pipe), pipe.material, pipe.coated_diameter
        curvature, reaction, top, axial = np.broadcast_arrays(
            actions.curvature, actions.reaction, actions.top_load, axial
        )
        pressure, hoop = self._hoop(actions, drained) if name == "4" else (0.0, np.asarray(0.0))
        bending = factors.moment * material.young_modulus * pipe.outside_diameter / 2 * curvature
        loads = Loads(factors.soil_load * top * width, reaction * width, 0.0, pressure)
        moments = ring.moments(self.k, loads)

        terms = [*terms, ("κ", curvature, "curvature"), ("f_k", factors.moment, "number")]
        terms += [("E", material.young_modulus, "stress"), ("σ_b", bending, "stress")]
        terms += [("D", pipe.outside_diameter, "small_length")]
        of_ring, formulas, ring_terms = self._ring_wording(name, ring, loads, reaction, top, hoop)
        terms += ring_terms
        of_pressure = "σ_py " if name == "4" else ""

        if self.bending_share is None:
            found = nen3650.combined_stress(ring, moments, hoop, axial, bending, sagging=actions.sagging)
            demand, along, around = found[:3]
            strength, limits = material.yield_strength, self.limits
            limit = limits.combined_limit(strength) if lasting else strength / limits.material
            allowed = limits.combined_formula if lasting else "R_e/γ_m"
            formula = f"√(σ_x² + σ_y² − σ_x σ_y) ≤ {allowed}; σ_x = {symbol} ± σ_b"
            formula += f"; σ_y = {of_pressure}± {of_ring}" if name != "1A" else "; σ_y = 0"
        else:
            along = np.abs(axial) + self.bending_share * bending
            around = (
                np.abs(hoop) + self.bending_share * np.abs(moments).max(axis=0) / ring.wall.section_modulus
            )
            demand, limit = np.maximum(along, around), material.yield_strength
            formula = f"max(σ_x, σ_y) ≤ σ_{'long' if lasting else 'short'}; σ_x = |{symbol}| + α σ_b"
            formula += f"; σ_y = {of_pressure and 'σ_py + '}α {of_ring}" if name != "1A" else "; σ_y = 0"
            terms.append(("α", self.bending_share, "number"))
        check = verify(
            f"hdd.{name.lower()}",
            f"Combination {name}, {title}",
            clause=_PLASTIC if self.plastic else _STEEL,
            formula="; ".join(filter(None, (formula, how, "σ_b = f_k E D κ/2", *formulas))),
            demand=demand,
            limit=limit,
            measure="stress",
            terms=[("σ_x", along, "stress"), ("σ_y", around, "stress"), *terms, *self._strength(lasting)],
            chainage=actions.chainage,
            basis=self.basis,
            note="" if name == "1A" else _AT_THE_BOTTOM,
        )
        return replace(check, combination=name)

    def _ring_wording(
        self, name: str, ring: Ring, loads: Loads, reaction: Array, top: Array, hoop: Array
    ) -> tuple[str, list[str], list[Term]]:
        """How that combination writes its ring stress: the expression, its formulas and their terms."""
        if name == "1A":  # on the rollers nothing loads the ring
            return "0", [], []
        k, unit = self.k, ring.radius / ring.wall.section_modulus
        formulas = ["σ_qr = K' q_r D r/W_w"]
        terms: list[Term] = [
            ("r", ring.radius, "small_length"),
            ("K'", k.k_mi, "number"),
            ("W_w", ring.wall.section_modulus, "wall_section_modulus"),
            ("q_r", reaction, "soil_pressure"),
            ("σ_qr", np.multiply(k.k_mi, loads.indirect) * unit, "stress"),
        ]
        if name not in _BURIED:
            return "σ_qr", formulas, terms
        formulas.append("σ_qn = K f_Q P_v;r;n D r/W_w")
        terms += [
            ("P_v;r;n", top, "soil_pressure"),
            ("f_Q", self.factors.soil_load, "number"),
            ("K", k.direct.bottom, "number"),
            ("σ_qn", np.multiply(k.direct.bottom, loads.direct) * unit, "stress"),
        ]
        if name == "3":
            return "(σ_qr + σ_qn)", formulas, terms
        terms += [
            ("σ_py", hoop, "stress"),
            ("F_rr", ring.rerounding(loads.pressure, k.k_yd), "number"),
            ("F'_rr", ring.rerounding(loads.pressure, k.k_yi), "number"),
        ]
        return "(F'_rr σ_qr + F_rr σ_qn)", formulas, terms

    def _strength(self, lasting: bool, at_test: bool = False) -> list[Term]:
        strength = (self.long if lasting else self.short).material.yield_strength
        if self.plastic:
            return [("σ_long" if lasting else "σ_short", strength, "stress")]
        hot: list[Term] = [("R_eθ", self.limits.hot(strength), "stress")] if lasting else []
        factor = self.material_at_test if at_test else self.limits.material
        return [("R_e", strength, "stress"), *hot, ("γ_m", factor, "number")]

    def ring_stresses(self, actions: Actions, pressure: float) -> dict[str, Array]:
        """Design values of the ring's bending, as station columns."""
        ring, width = Ring.of(self.long), self.long.coated_diameter
        direct = self.factors.soil_load * width * np.asarray(actions.top_load, float)
        moments = ring.moments(
            self.k, Loads(direct, width * np.asarray(actions.reaction, float), 0.0, pressure)
        )
        names = (f"ring_stress_{place}" for place in Points._fields)
        return dict(zip(names, np.abs(moments) / ring.wall.section_modulus, strict=True))

    def deflections(self, actions: Actions) -> list[Check]:
        """Against the limits of strength and of pigging, without rerounding. A drained line is not pigged."""
        ring, k, width = Ring.of(self.long), self.k, self.long.coated_diameter
        top, reaction, side = np.broadcast_arrays(actions.top_load, actions.reaction, actions.side_load)
        loads = Loads(self.factors.soil_load * top * width, reaction * width, side * width)
        terms: list[Term] = [("P_v;r;n", top, "soil_pressure"), ("f_Q", self.factors.soil_load, "number")]
        terms += [("P_h;n", side, "soil_pressure"), ("q_r", reaction, "soil_pressure")]
        terms += [("k_y", k.k_yd, "number"), ("k_yh", k.k_yh, "number"), ("k'_y", k.k_yi, "number")]
        terms += [("r", ring.radius, "small_length"), ("E", ring.material.young_modulus, "stress")]
        terms += [("I_w", ring.wall.second_moment, "wall_second_moment")]
        outside = self._hoop(actions, drained=True)[0]
        magnified: list[Term] = [
            ("u", np.negative(outside), "pressure"),
            ("f_o", ring.rerounding(outside, 0.0), "number"),
        ]
        return [
            verify(
                f"hdd.{name}",
                name.capitalize().replace("_", ", "),
                clause="NEN 3650-1 D.4",
                formula="f_o " * drained
                + f"|k_y f_Q P_v;r;n + k_yh P_h;n + k'_y q_r| D r³/(E I_w) ≤ {100 * share:g} % of D"
                + "; f_o = 1/(1 − u/p_collapse)" * drained,
                demand=np.abs(ring.deflection(k, loads._replace(pressure=outside) if drained else loads)),
                limit=share * ring.outside_diameter,
                measure="small_length",
                terms=terms + magnified * drained,
                chainage=actions.chainage,
                basis="fitted",
            )
            for name, share, drained in (
                ("deflection", self.limits.deflection, False),
                ("piggability", self.limits.piggability, False),
                ("deflection_drained", self.limits.deflection, True),
            )
        ]
