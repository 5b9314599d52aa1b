"""The moment-curvature law of EN 1993-4-3 Annex A, in the readings that docs/theory.md lists.

The kernels work in ratios: x = a/r, m = M_m/M_p and c = C/C_e. The elastic range then ends at c = m (A-41).
"""

from collections.abc import Iterable, Sequence
from copy import copy
from math import asin, inf, pi, sin, sqrt
from typing import NamedTuple

import numpy as np

from pipebed.record.arrays import Array, Indices
from pipebed.sections.earth_ovalisation import FLAT, amplified, compliance
from pipebed.sections.laws.base import (
    BY_INDIRECT,
    BY_TORQUE,
    DIRECT,
    INDIRECT,
    PRESSURE,
    SHEAR,
    TORQUE,
    Condition,
    Law,
    LawOptions,
    Response,
)
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Coefficients
from pipebed.solvers.kernel import kernel

_PAST_PEAK, _FLATTENED, _RING_FAILED = map(
    int, (Condition.PAST_PEAK, Condition.FLATTENED, Condition.RING_FAILED)
)
_EXHAUSTED, _BURST, _IMPLODED = map(int, (Condition.EXHAUSTED, Condition.BURST, Condition.IMPLODED))
_ROOT3 = sqrt(3)
_HALVINGS = 11
_ON_LIMIT = 1 + 1e-9
# Fraction of EI in the tangent of a section at its capacity. Newton may pass one, but never rests there.
_AT_CAPACITY = 1e-4
_MUCH_FORCE = 0.3


class Ovalisation(NamedTuple):
    total: Array  # where there is no solution, the last that there was
    earth: Array  # what the earth load alone would cause: the a of (5.14)
    hoop_strain: Array
    overload: Array  # 0; or with no solution, the actions over the greatest that have one


class _Actions(NamedTuple):
    """What acts on a section besides bending. Names ending in `_qi` are derivatives by Q_i."""

    axial: float  # (|N|/N_p)^1.7
    shear: float  # |V|/V_p + |M_t|/M_tp
    hoop: float  # n_y/n_p of earth load and pressure
    hoop_qi: float
    hoop_bending: float  # n_yk/n_p over m c
    earth: float  # m_yq/m_p of the round pipe
    earth_qi: float
    bending: float  # m_yk/m_p over m c
    rerounding: float  # −m_yp/m_p over x
    oval: float  # (A-43) + (A-44) of the round pipe, over r
    oval_qi: float
    oval_elastic: float  # over r c²
    oval_plastic: float  # over −r ψ (c − m)


_Rates = tuple[float, float, float, float]  # by c, axial, shear and Q_i


class AnnexALaw:
    coupled = True
    yields = True
    ovalises = True
    has_peak = True
    most_force = _MUCH_FORCE
    has_shape = False
    assumption = (
        "The section follows EN 1993-4-3 Annex A, in the readings that the manual's theory page lists."
    )

    def __init__(self, pipes: Sequence[Pipe], pipe_of: Indices, ring: Coefficients) -> None:
        rows = [
            (pipe.mean_radius, pipe.wall, steel.young_modulus, steel.yield_strength, pipe.plate_stiffness)
            for pipe in pipes
            for steel in [pipe.material]
        ]
        self._pipes, self._pipe_of, self._ring = np.array(rows), pipe_of, ring
        direct = 0.25 * (1 - 0.25 * (sin(ring.load_angle / 2) + sin(ring.bedding_angle / 2)))
        indirect = 0.25 * (0.5 - 0.25 * sin(ring.support_angle / 2))
        self._k = np.array([direct, indirect, ring.k_yd, ring.k_yi, ring.k_md, ring.k_mi])

    def cautions(self, yielded_force: float, shear: float) -> Iterable[str]:
        if yielded_force > _MUCH_FORCE:
            yield (
                f"A yielded section carries {yielded_force:.2f} N_p. Annex A keeps the axial strain elastic "
                f"(A-56), and above {_MUCH_FORCE} N_p understates the strain, so fibres were checked too. "
                'Use law = "fibre" to see their results.'
            )

    def initial_state(self, sections: int) -> Array:
        """Plastic curvature (two components), its sum over the history, the moment, and a/r."""
        return np.zeros((len(self._pipe_of), sections, 5))

    def respond(self, deformation: Array, loads: Array, state: Array) -> Response:
        return Response(*_respond(self._pipes, self._k, self._pipe_of, deformation, loads, state))

    def of(self, elements: Indices | slice) -> "AnnexALaw":
        """For some of the elements."""
        law = copy(self)
        law._pipe_of = self._pipe_of[elements]
        return law

    def follow(
        self, deformation: Array, loads: Array, history: Array, least: Array | float
    ) -> tuple[Ovalisation, Array, Array]:
        """Take one section in each element through the steps on the first axis of the arguments.

        Returns its ovalisation, or `least` if that is more; its two moments, or NaN where it has no strength;
        and its history.
        """
        steps = []
        for bent, load in zip(deformation, loads, strict=True):
            response = self.respond(np.ascontiguousarray(bent[:, None]), np.ascontiguousarray(load), history)
            steps.append((response.force[:, 0, 1:], history, response.state[:, 0, 4], response.condition))
            history = response.state
        moment, before, x, condition = map(np.array, zip(*steps, strict=True))
        moment[condition > _PAST_PEAK] = np.nan
        carried, unsolved = np.ones(x.shape), _unsolved(condition)
        if unsolved.any():
            law = self.of(np.nonzero(unsolved)[1])
            carried[unsolved], x[unsolved] = law._last_solution(
                deformation[unsolved], loads[unsolved], before[unsolved]
            )
        radius, earth = self._pipes[self._pipe_of, 0], self.earth_ovalisation(loads)
        x = np.where(unsolved, x, np.maximum(x, least / radius))
        hoop_strain = self._hoop_strain(x, loads * carried[..., None])
        found = Ovalisation(x * radius, earth, hoop_strain, unsolved / carried)
        return found, np.moveaxis(moment, -1, 0), history

    def _last_solution(self, deformation: Array, loads: Array, history: Array) -> tuple[Array, Array]:
        """The greatest fraction of all its actions for which a section has a solution, and a/r there."""
        low, x = np.zeros(len(loads)), np.zeros(len(loads))
        for halving in range(1, _HALVINGS):
            part = (low + 0.5**halving)[:, None, None]
            response = self.respond(part * deformation[:, None], part[:, 0] * loads, part * history)
            solved = ~_unsolved(response.condition)
            low[solved], x[solved] = part[solved, 0, 0], response.state[solved, 0, 4]
        return np.maximum(low, 0.5**_HALVINGS), x

    def _by_earth(self, loads: Array) -> tuple[Array, Array]:
        """a/r of the round pipe under Q_d and under Q_i: (A-43), (A-44), (A-46)."""
        r, plate_stiffness = self._pipes[self._pipe_of, 0], self._pipes[self._pipe_of, 4]
        unit = compliance(r, plate_stiffness, loads[..., PRESSURE])
        return unit * self._ring.k_yd * loads[..., DIRECT], unit * self._ring.k_yi * loads[..., INDIRECT]

    def earth_ovalisation(self, loads: Array) -> Array:
        earth = np.add(*self._by_earth(loads))
        return amplified(earth) * self._pipes[self._pipe_of, 0]

    def _hoop_strain(self, x: Array, loads: Array) -> Array:
        r, t, modulus, strength, _ = self._pipes[self._pipe_of].T
        ring, (direct, indirect) = self._ring, self._by_earth(loads)
        earth = direct + indirect
        # each term with its own fraction of a. Bending ovalises as cos 2θ, for which k_m/k_y is 1.5.
        grown = np.minimum(1 + 3 * x, x / np.maximum(earth, 1e-300))
        shares = direct * ring.k_md / ring.k_yd + indirect * ring.k_mi / ring.k_yi
        flexure = t / r * (grown * shares + 1.5 * (x - grown * earth))
        flexure *= np.maximum(flexure * modulus / strength, 1)
        return flexure + np.abs(loads[..., PRESSURE]) * r / (modulus * t)


def _unsolved(condition: Indices) -> np.ndarray:
    """A section with no strength left to bend still has its ovalisation: all its curvature is plastic."""
    return (condition > _PAST_PEAK) & (condition != _EXHAUSTED)


def build(pipes: Sequence[Pipe], pipe_of: Indices, options: LawOptions) -> Law:
    return AnnexALaw(pipes, pipe_of, options.ring)


@kernel(error_model="numpy")
def _solve(load: _Actions, c: float, x: float, m: float) -> tuple[int, float, float, _Rates, _Rates]:
    """The smallest x, with its m, that satisfies (A-1) and (A-42) at curvature c; or, for c < 0, at the end
    of the elastic range. `x` must not lie above that root. Returns the condition, x, m, and their rates.

    The residual of (A-42) is convex on each side of the kink where m_y = 0. Newton's method from below
    therefore cannot pass the smallest root if it halts at the kink; once it has a bracket it keeps to it.
    """
    none = (0.0, 0.0, 0.0, 0.0)
    low, high, at_yield = x, inf, c < 0
    for _ in range(80):
        curvature = m if at_yield else c
        work, work_m = m * curvature, 2 * m if at_yield else c
        n_y = load.hoop + load.hoop_bending * work
        round_m_y = load.earth + load.bending * work
        m_y, m_y_x = round_m_y * (1 + x) - load.rerounding * x, round_m_y - load.rerounding
        if 3 * n_y**2 >= 4:
            return _BURST, FLAT, 0.0, none, none
        c2 = sqrt(4 - 3 * n_y**2)
        # The round pipe may fail and the rerounded one pass it, so the search goes on.
        hinged = c2**2 - 2 * _ROOT3 * abs(m_y) <= 1e-12
        c1 = 0.0 if hinged else sqrt(c2**2 - 2 * _ROOT3 * abs(m_y))
        per_c1, per_c2 = 0.0 if hinged else 1 / c1, 1 / c2
        g = c1 / 6 + c2 / 3
        g_n, g_m = -n_y * (0.5 * per_c1 + per_c2), (-per_c1 if m_y > 0 else per_c1) / (2 * _ROOT3)

        # to give m = h (G − axial/G^0.7), where G = √(g² − shear²).
        big_g = sqrt(max(g**2 - load.shear**2, 1e-12))
        per_big_g, power, h = 1 / big_g, big_g**-0.7, 1 - 2 * x / 3
        left = big_g - load.axial * power
        by_big_g = h * (1 + 0.7 * load.axial * power * per_big_g)
        exhausted = left <= 1e-3
        if exhausted:
            left, by_big_g = 1e-3, 0.0
        m_g = by_big_g * g * per_big_g

        # with flow = −ψ of.
        per_g = 1 / g
        flow = (0.5 * c2 * per_g) ** 2 - 1
        beyond, within = max(curvature - m, 0.0), min(curvature, m)
        oval = load.oval + load.oval_elastic * within**2 + load.oval_plastic * flow * beyond
        growth = 1 + 3 * x
        by_flow = growth * load.oval_plastic * beyond * 2 * (flow + 1)
        x_n, x_m = by_flow * (-3 * n_y * per_c2**2 - g_n * per_g), -by_flow * g_m * per_g
        elastic_rate = 2 * growth * load.oval_elastic * within
        plastic_rate = growth * load.oval_plastic * flow
        m_work = m_g * (g_n * load.hoop_bending + g_m * load.bending * (1 + x))
        x_work = x_n * load.hoop_bending + x_m * load.bending * (1 + x)

        # Take m along: it follows x as m + m_step + m_slope · (change of x).
        per_m = 1 / (1 - m_work * work_m)
        m_step, m_slope = (h * left - m) * per_m, (m_g * g_m * m_y_x - 2 / 3 * left) * per_m
        x_by_m = x_work * work_m
        if at_yield or beyond > 0:
            x_by_m += elastic_rate - (0.0 if at_yield else plastic_rate)
        excess = growth * oval - x + x_by_m * m_step
        slope = 3 * oval + x_m * m_y_x - 1 + x_by_m * m_slope
        step = -excess / slope if slope < 0 else inf

        if abs(step) < 1e-7 * x + 1e-14 and abs(m_step) < 1e-7:
            if hinged:
                return _RING_FAILED, FLAT, 0.0, none, none
            if exhausted:
                return _EXHAUSTED, x + step, 0.0, none, none
            m_c, m_axial = m_work * m * per_m, -h * power * per_m
            m_shear = -by_big_g * load.shear * per_big_g * per_m
            m_qi = m_g * (g_n * load.hoop_qi + g_m * load.earth_qi * (1 + x)) * per_m
            own_c = x_work * m + (plastic_rate if beyond > 0 else elastic_rate)
            own_qi = x_n * load.hoop_qi + x_m * load.earth_qi * (1 + x) + growth * load.oval_qi
            per = -1 / slope
            x_rates = (
                (own_c + x_by_m * m_c) * per,
                x_by_m * m_axial * per,
                x_by_m * m_shear * per,
                (own_qi + x_by_m * m_qi) * per,
            )
            m_rates = (
                m_c + m_slope * x_rates[0],
                m_axial + m_slope * x_rates[1],
                m_shear + m_slope * x_rates[2],
                m_qi + m_slope * x_rates[3],
            )
            return 0, x + step, m + m_step + m_slope * step, x_rates, m_rates

        # Until m has settled, the sign of the excess cannot be trusted with the bracket.
        if abs(m_step) >= 1e-7 and (abs(m_step) > 0.05 or abs(x_by_m * m_step) > 0.5 * abs(excess)):
            m = max(m + m_step, 1e-4)
            continue
        if excess > 0:
            low = x
        else:
            high = x
        if high < inf:
            if not low < x + step < high:
                step = 0.5 * (low + high) - x
        else:
            m_y_slope = m_y_x + load.bending * (1 + x) * work_m * m_slope
            if m_y > 0 and m_y_slope < 0:
                step = min(step, 1e-12 - m_y / m_y_slope)
            if x + step >= FLAT:
                break
        x, m = x + step, max(m + m_step + m_slope * step, 1e-4)
    return _FLATTENED, FLAT, 0.0, none, none


@kernel(error_model="numpy", inline="always")
def _actions(
    pipes: Array, i: int, k: Array, loads: Array, e: int, strain: float
) -> tuple[_Actions, float, float, float]:
    """On element e, of pipe i. With them come 1/f_rr, 1/M_tp, and (A-50) of the round pipe over m_p."""
    r, t, modulus, strength, plate_stiffness = pipes[i, 0], pipes[i, 1], pipes[i, 2], pipes[i, 3], pipes[i, 4]
    k_plastic_d, k_plastic_i, k_yd, k_yi, k_md, k_mi = k[0], k[1], k[2], k[3], k[4], k[5]
    p, direct, indirect = loads[e, PRESSURE], loads[e, DIRECT], loads[e, INDIRECT]
    plastic_moment, yield_curvature = 4 * r**2 * t * strength, strength / (modulus * r)
    per_n_p, per_m_p = 1 / (t * strength), 4 / (t**2 * strength)
    per_torque = _ROOT3 / (2 * pi * r**2) * per_n_p
    stiffened = 1 + p * r**3 / (3 * plate_stiffness)
    rerounding = 1 / max(stiffened, 1e-9)
    oval = 0.5 * r**2 / plate_stiffness * rerounding
    load = _Actions(
        axial=abs(strain / (strength / modulus)) ** 1.7,
        shear=abs(loads[e, SHEAR]) * _ROOT3 / (4 * r) * per_n_p + abs(loads[e, TORQUE]) * per_torque,
        hoop=(0.25 * direct + 0.125 * indirect + p * r) * per_n_p,
        hoop_qi=0.125 * per_n_p,
        hoop_bending=0.2 * plastic_moment * yield_curvature / r * per_n_p,
        earth=(k_plastic_d * direct + k_plastic_i * indirect) * r * per_m_p,
        earth_qi=k_plastic_i * r * per_m_p,
        bending=0.071 * plastic_moment * yield_curvature * per_m_p,
        rerounding=p * r**2 * per_m_p,
        oval=(k_yd * direct + k_yi * indirect) * oval,
        oval_qi=k_yi * oval,
        oval_elastic=(yield_curvature * r**2 / t) ** 2 * rerounding,
        oval_plastic=2 * r**2 / t * yield_curvature,
    )
    return load, stiffened, per_torque, (k_md * direct + k_mi * indirect) * r * rerounding * per_m_p


@kernel(error_model="numpy")
def _respond(
    pipes: Array, k: Array, pipe_of: Indices, deformation: Array, loads: Array, state: Array
) -> tuple[Array, Array, Array, Indices]:
    count, sections = deformation.shape[:2]
    force, tangent = np.empty((count, sections, 3)), np.zeros((count, sections, 3, 5))
    fresh, condition = state.copy(), np.zeros(count, np.int64)
    none = (0.0, 0.0, 0.0, 0.0)
    for e in range(count):
        i = pipe_of[e]
        r, t, modulus, strength = pipes[i, 0], pipes[i, 1], pipes[i, 2], pipes[i, 3]
        strain = deformation[e, 0, 0]  # one for the whole element
        plastic_moment, yield_curvature = 4 * r**2 * t * strength, strength / (modulus * r)
        load, stiffened, per_torque, ring_moment = _actions(pipes, i, k, loads, e, strain)
        axial_rate = 1.7 * load.axial / strain if strain != 0 else 0.0
        torque_rate = per_torque * np.sign(loads[e, TORQUE])

        # The end of the elastic range gives a′, and so the stiffness of both sections.
        fault, x_yield, m_yield, yield_rates = _IMPLODED if stiffened <= 0 else _FLATTENED, FLAT, 0.0, none
        least = load.oval / (1 - 3 * load.oval)
        if stiffened > 0 and load.oval < FLAT / 2:
            guess = max(sqrt(max(1 - 0.75 * load.hoop**2, 0.0)) - load.axial - 0.03, 0.05)
            fault, x_yield, m_yield, yield_rates, _ = _solve(load, -1.0, least, guess)
        if fault:
            condition[e], x_yield, m_yield = fault, 0.0, inf
        round_stiffness = modulus * pi * r**3 * t
        reduction = 1 - 1.5 * x_yield
        stiffness = round_stiffness * reduction

        for g in range(sections):
            lateral, vertical = deformation[e, g, 1] - state[e, g, 0], deformation[e, g, 2] - state[e, g, 1]
            trial = sqrt(lateral**2 + vertical**2)
            c = (state[e, g, 2] + trial) / yield_curvature
            moment, slope, secant = stiffness * trial, stiffness, stiffness
            own = none  # the moment's rates through m
            if c <= m_yield:
                round_oval = load.oval + load.oval_elastic * c**2
                x = FLAT if fault else round_oval / (1 - 3 * round_oval)
                if fault == _EXHAUSTED:
                    failure, x, _, _, _ = _solve(load, c, least, 1e-3)
                    if failure and (failure != _EXHAUSTED or condition[e] == _EXHAUSTED):
                        condition[e] = failure
            else:
                at_capacity, x, m, _, m_rates = _solve(load, c, least, m_yield)
                if at_capacity:
                    curve, by_m, rise = max(state[e, g, 3], stiffness * m_yield * yield_curvature), 0.0, 0.0
                    condition[e] = at_capacity
                else:
                    sine = min(m / c, 1.0)
                    theta, cosine = asin(sine), sqrt(1 - sine**2)
                    scale = plastic_moment * reduction
                    curve = scale * m * 0.5 * (theta / sine + cosine)
                    by_m = scale * cosine
                    rise = (0.5 * scale * (theta - sine * cosine) + by_m * m_rates[0]) / yield_curvature
                if curve * _ON_LIMIT < moment:
                    if rise <= 0:
                        condition[e] = max(condition[e], _PAST_PEAK)
                    moment, secant, slope = (
                        curve,
                        curve / trial,
                        rise if rise > 0 else _AT_CAPACITY * stiffness,
                    )
                    own = (0.0, by_m * m_rates[1], by_m * m_rates[2], by_m * m_rates[3])
                    flowed = 1 - secant / stiffness
                    fresh[e, g, 0] += flowed * lateral
                    fresh[e, g, 1] += flowed * vertical
                    fresh[e, g, 2] += flowed * trial
            if x < FLAT and ring_moment * (1 + x) >= 1:  # A.2.4(6)
                condition[e], x = _RING_FAILED, FLAT
            fresh[e, g, 3], fresh[e, g, 4] = moment, x

            axial_stiffness = modulus * 2 * pi * r * t
            force[e, g, 0], force[e, g, 1], force[e, g, 2] = (
                axial_stiffness * strain,
                secant * lateral,
                secant * vertical,
            )
            tangent[e, g, 0, 0] = axial_stiffness
            normal = (lateral / trial, vertical / trial) if trial > 0 else (0.0, 0.0)
            softening = -1.5 * moment / reduction
            for a in range(2):
                for b in range(2):
                    tangent[e, g, 1 + a, 1 + b] = (slope - secant) * normal[a] * normal[b] + secant * (a == b)
                tangent[e, g, 1 + a, 0] = normal[a] * (own[1] + softening * yield_rates[1]) * axial_rate
                tangent[e, g, 1 + a, BY_TORQUE] = (
                    normal[a] * (own[2] + softening * yield_rates[2]) * torque_rate
                )
                tangent[e, g, 1 + a, BY_INDIRECT] = normal[a] * (own[3] + softening * yield_rates[3])
    return force, tangent, fresh, condition
