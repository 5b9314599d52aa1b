"""One kind of tube, straight or of one bend, as a section law."""

from copy import copy
from functools import lru_cache
from math import ceil, pi, sqrt
from typing import NamedTuple

import numpy as np

from pipebed.record.arrays import Array, Indices
from pipebed.sections.laws import base
from pipebed.sections.laws.base import (
    BY_TORQUE,
    BY_TOWARDS,
    DIRECT,
    PRESSURE,
    TORQUE,
    TOWARDS,
    Condition,
    Response,
)
from pipebed.sections.laws.ovalising import closed_form
from pipebed.sections.laws.ovalising import ring as rings
from pipebed.sections.laws.ovalising.closed_form import Modes
from pipebed.sections.laws.ovalising.ring import FACE_ALONG, FACE_HOOP, INPUTS, REACTION, ROOM, Ring, Work
from pipebed.sections.laws.ovalising.shape import ELASTIC, FAILED, FLOWS, LACKING, SHAPE_ROWS, settle
from pipebed.sections.laws.ovalising.steel import fast
from pipebed.sections.laws.ovalising.tangents import Hold
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Coefficients

# A section's state: whether the full ring was solved, and has ever flowed. Only if so is the rest written:
# its inputs, its shape after the rates of that, and the history of its points.
_GIVEN, _SHAPE = 1, 1 + INPUTS
_PAST_PEAK, _FLATTENED, _RING_FAILED = map(
    int, (Condition.PAST_PEAK, Condition.FLATTENED, Condition.RING_FAILED)
)
_EXHAUSTED, _BURST, _IMPLODED = map(int, (Condition.EXHAUSTED, Condition.BURST, Condition.IMPLODED))
_LEAST_ROOM = 0.1


class _Constants(NamedTuple):
    burst_pressure: float
    plastic_torque: float
    direct_at_hinge: float
    indirect_at_hinge: float
    hold: Hold


@lru_cache(maxsize=1024)
def _tables(pipe: Pipe, bend: float, hold: Hold) -> tuple[Ring, Modes]:
    # The waves of a bend's ovalisation shorten as h^⅓.
    thinness = pipe.mean_radius**2 * bend / pipe.wall
    ring = rings.ring_of(pipe, bend, hold, min(max(2 * ceil(2.2 * thinness ** (1 / 3)), 6), 14))
    return ring, closed_form.modes_of(ring)


class TubeSection:
    """`inward` has a row for each element: the lateral and upward part of the way to the bend's centre."""

    def __init__(self, pipe: Pipe, angles: Coefficients, bend: float, hold: Hold, inward: Array) -> None:
        self.ring, self.modes = _tables(pipe, bend, hold)
        self.outward = np.ascontiguousarray(-inward)
        load, bedding, support = (
            rings.arc_series(angle, self.ring)
            for angle in (angles.load_angle, angles.bedding_angle, angles.support_angle)
        )
        self.series = np.array([load + bedding * (-1) ** np.arange(len(load)), support])
        r, squash = pipe.mean_radius, pipe.material.yield_strength * pipe.wall
        hinge = squash * pipe.wall / (4 * r)
        self._constants = _Constants(
            squash / (sqrt(0.75) * r),
            2 * pi * r * r * squash / sqrt(3),
            hinge / angles.k_md,
            hinge / angles.k_mi,
            hold,
        )
        self._work = rings.work_for(self.ring)
        # The last state that was given, and what came of it. It only gives the search for a shape its start.
        self._last: tuple[Array, Array] | None = None

    @classmethod
    def straight(cls, pipe: Pipe, angles: Coefficients, count: int) -> "TubeSection":
        return cls(pipe, angles, 0.0, Hold(), np.tile([1.0, 0.0], (count, 1)))

    def elastic_wall(self, rows: Indices, forces: Array, loads: Array) -> Array:
        """Of a wall that never yields, in closed form. The arguments have an axis of steps before `rows`."""
        elastic, steel = copy(self), self.ring.steel.copy()
        steel[1, 1] = np.inf
        elastic.ring = self.ring._replace(steel=steel)
        elastic.modes = self.modes._replace(greatest_ovalisation=np.inf)
        elastic.outward = np.tile(self.outward[rows], (len(forces), 1))
        loads, state = loads.reshape(-1, base.LOADS), np.zeros((len(elastic.outward), 1, 1))
        rest = elastic.respond(np.zeros((len(loads), 1, 3)), loads, state)
        lacking = forces.reshape(-1, 1, 3) - rest.force
        deformation = np.linalg.solve(rest.tangent[..., :3], lacking[..., None])[..., 0]
        wall = elastic.respond(np.ascontiguousarray(deformation), loads, state).wall
        assert wall is not None
        return wall.reshape(*forces.shape[:2], base.WALL)

    def initial_state(self, sections: int) -> Array:
        history = rings.history_size(self.ring)
        return np.zeros((len(self.outward), sections, _SHAPE + SHAPE_ROWS * len(self.modes.shapes) + history))

    def respond(self, deformation: Array, loads: Array, state: Array) -> Response:
        shape, fresh = deformation.shape[:2], np.empty_like(state)
        force, tangent, wall = (
            np.empty((*shape, 3)),
            np.zeros((*shape, 3, base.LOADS)),
            np.empty((*shape, base.WALL)),
        )
        condition = np.zeros(shape[0], np.int64)
        tried = self._last[1] if self._last and self._last[0] is state else state
        kind = self.ring, self.modes, self._work, self.series, self._constants, self.outward
        _respond(*kind, deformation, loads, state, tried, fresh, (force, tangent, wall, condition))
        self._last = (state, fresh) if np.isfinite(force[0, 0, 0]) else self._last
        return Response(force, tangent, fresh, condition, wall)


@fast
def _respond(
    ring: Ring,
    modes: Modes,
    work: Work,
    series: Array,
    constants: _Constants,
    outward: Array,
    deformation: Array,
    loads: Array,
    state: Array,
    tried: Array,
    fresh: Array,
    response: tuple[Array, Array, Array, Indices],
) -> None:
    force, tangent, wall, condition = response
    r, places, count = ring.radius, work.places, len(modes.rerounding)
    history = _SHAPE + SHAPE_ROWS * count
    earth, on_modes = np.empty((6, places.shape[1])), np.empty((3, count))
    given, amplitudes, outer = np.empty(INPUTS), np.empty((INPUTS + 1, count)), np.empty((3, INPUTS + 1))
    part_rates, virgin = np.zeros(INPUTS), np.zeros(max(state.shape[2] - history, 0))
    factor, shape = np.zeros(work.matrix.shape), np.zeros((SHAPE_ROWS, count))

    for e in range(len(loads)):
        # The ring's axes: (u, v) is its first in the element's. A curvature shortens the side it points to.
        u, v, pressure = outward[e, 0], outward[e, 1], loads[e, PRESSURE]
        beyond, room_rate = _load(ring, modes, series, constants, u, v, loads[e], given, earth)
        condition[e] = beyond
        closed_form.earth_loads(modes.movements, earth, on_modes)
        for g in range(deformation.shape[1]):
            old, new = state[e, g], fresh[e, g]
            lateral, upward = deformation[e, g, 1], deformation[e, g, 2]
            given[0] = deformation[e, g, 0] + modes.swelling * pressure
            given[1], given[2] = -u * lateral - v * upward, v * lateral - u * upward
            closed_form.respond(modes, r, given, pressure, on_modes, amplitudes, outer)
            part, new[0] = 1.0, 0.0
            if old[0] < FLOWS or beyond:
                part = closed_form.handover(ring, modes, given, amplitudes[INPUTS], places) * (not beyond)
                if part < 1:
                    _read_wall(ring, places, complex(u, -v), given[0], 1.0, wall[e, g])
                if 0 < part < 1:
                    closed_form.handover_rates(ring, modes, given, amplitudes, places, part, part_rates)
            if part > 0:
                _guess(modes, r, given, amplitudes[INPUTS], old, tried[e, g], shape[INPUTS])
                before = old[history:] if old[0] == FLOWS else virgin
                outcome = settle(ring, work, given, pressure, earth, before, new[history:], shape, factor)
                rings.face_strains(ring, places)
                _read_wall(ring, places, complex(u, -v), given[0], part, wall[e, g])
                if outcome == FAILED or not wall[e, g, base.OVALISATION] < r / 2:
                    condition[e] = _cause(ring, modes, constants, loads[e]) * np.isfinite(given).all()
                    force[:] = np.nan  # Newton's method must step back, and needs no other section
                    return
                _keep(max(old[0], outcome), given, shape, new)
                _blend(work.outer, part, part_rates, outer)
                if not _is_definite(work.outer):
                    condition[e] = _PAST_PEAK
            _to_element(outer, u, v, room_rate, force[e, g], tangent[e, g])


@fast
def _load(
    ring: Ring,
    modes: Modes,
    series: Array,
    constants: _Constants,
    u: float,
    v: float,
    loads: Array,
    given: Array,
    earth: Array,
) -> tuple[int, float]:
    """Fill in the loads. Returns whether they alone are too much, and the rate of `ROOM` by the torque."""
    pressure, lateral, upward = loads[PRESSURE], loads[TOWARDS], loads[TOWARDS + 1]
    given[REACTION], given[REACTION + 1] = u * lateral + v * upward, u * upward - v * lateral
    earth[:] = 0.0
    rings.add_arc_load(ring.circle, series[0], v * loads[DIRECT], u * loads[DIRECT], earth)
    rings.add_arc_load(ring.circle, series[1], given[REACTION], given[REACTION + 1], earth)
    stiffening, hold = pressure * modes.rerounding[-1], constants.hold
    if hold.wall:
        # The tangents bring their own earth load, so that it ovalises a bend as it does them.
        rerounded = max(stiffening, 0.0) * (1 + hold.wall) / (1 + hold.pressure)
        earth *= 1 + (hold.wall + hold.pressure * rerounded) / (1 + rerounded)

    hoop = abs(pressure) / constants.burst_pressure
    torsion = loads[TORQUE] / constants.plastic_torque
    given[ROOM] = room = sqrt(max(1 - torsion**2, _LEAST_ROOM**2))
    if stiffening <= -1 or hoop >= 1:
        return _BURST if pressure > 0 else _IMPLODED, 0.0
    return _EXHAUSTED * (room <= max(hoop, _LEAST_ROOM)), -torsion / (constants.plastic_torque * room)


@fast
def _cause(ring: Ring, modes: Modes, constants: _Constants, loads: Array) -> int:
    """What does most to a ring that has found no shape."""
    tightness, stiffened = ring.radius * ring.bend, 1 + loads[PRESSURE] * modes.rerounding[-1]
    if stiffened < 0.5:
        return _IMPLODED
    if loads[PRESSURE] * (1 - tightness / 2) / (1 - tightness) >= constants.burst_pressure:
        return _BURST  # at the inside of a bend
    indirect = sqrt(loads[TOWARDS] ** 2 + loads[TOWARDS + 1] ** 2)
    hinging = loads[DIRECT] / constants.direct_at_hinge + indirect / constants.indirect_at_hinge
    return _RING_FAILED if hinging > 0.5 * stiffened else _FLATTENED


@fast
def _keep(outcome: float, given: Array, shape: Array, state: Array) -> None:
    state[0] = outcome
    for b in range(INPUTS):
        state[_GIVEN + b] = given[b]
    for b in range(SHAPE_ROWS):
        for m in range(shape.shape[1]):
            state[_SHAPE + b * shape.shape[1] + m] = shape[b, m]


@fast
def _blend(full: Array, part: float, part_rates: Array, outer: Array) -> None:
    """Move the closed form's forces, and their rates, by `part` of the way to the full ring's."""
    for a in range(3):
        gap = full[a, INPUTS] - outer[a, INPUTS]
        for b in range(INPUTS):
            outer[a, b] += part * (full[a, b] - outer[a, b]) + (gap * part_rates[b] if part < 1 else 0.0)
        outer[a, INPUTS] += part * gap


@fast
def _to_element(outer: Array, u: float, v: float, room_rate: float, force: Array, tangent: Array) -> None:
    for b in range(INPUTS + 1):
        outer[1, b], outer[2, b] = v * outer[2, b] - u * outer[1, b], -v * outer[1, b] - u * outer[2, b]
    for a in range(3):
        force[a], tangent[a, 0] = outer[a, INPUTS], outer[a, 0]
        tangent[a, 1], tangent[a, 2] = v * outer[a, 2] - u * outer[a, 1], -v * outer[a, 1] - u * outer[a, 2]
        tangent[a, BY_TORQUE] = outer[a, ROOM] * room_rate
        tangent[a, BY_TOWARDS] = u * outer[a, REACTION] - v * outer[a, REACTION + 1]
        tangent[a, BY_TOWARDS + 1] = v * outer[a, REACTION] + u * outer[a, REACTION + 1]


@fast
def _guess(
    modes: Modes, radius: float, given: Array, amplitudes: Array, old: Array, tried: Array, shape: Array
) -> None:
    """The nearer of two known shapes, carried on at its rates; or else that of the closed form."""
    count, from_old, from_tried = len(shape), 0.0, 0.0
    for b in range(3):
        lever = radius if b else 1.0
        from_old += (lever * (given[b] - (old[_GIVEN + b] if old[0] else 0.0))) ** 2
        from_tried += (lever * (given[b] - (tried[_GIVEN + b] if tried[0] else 0.0))) ** 2
    retry = tried[0] >= ELASTIC and from_tried < from_old
    known = tried if retry else old
    if known[0] < ELASTIC:
        np.dot(amplitudes, modes.shapes, shape)
        return
    for m in range(count):
        total = known[_SHAPE + INPUTS * count + m] + retry * known[_SHAPE + LACKING * count + m]
        for b in range(INPUTS):
            total += known[_SHAPE + b * count + m] * (given[b] - known[_GIVEN + b])
        shape[m] = total


@fast
def _read_wall(ring: Ring, places: Array, level: complex, axial: float, part: float, wall: Array) -> None:
    """Move `wall` by `part` of the way to what `places` shows. `level` is the lateral direction."""
    oval, axis = rings.ovalisation(ring.circle, places)
    found = (
        oval,
        max(rings.greatest(places, FACE_HOOP, 1.0), rings.greatest(places, FACE_HOOP, -1.0)),
        rings.loss(places),
        0.5 * oval * (1 - (axis * level * level).real),
        rings.greatest(places, FACE_ALONG, 1.0) - axial,
        rings.greatest(places, FACE_ALONG, -1.0) + axial,
    )
    for i in range(base.WALL):
        wall[i] = found[i] if part == 1 else wall[i] + part * (found[i] - wall[i])


@fast
def _is_definite(k: Array) -> bool:
    """Whether the moment still rises with every curvature, at a constant axial force."""
    yy, zz = k[1, 1] - k[0, 1] ** 2 / k[0, 0], k[2, 2] - k[0, 2] ** 2 / k[0, 0]
    return bool(k[0, 0] > 0 and yy > 0 and yy * zz > (k[1, 2] - k[0, 1] * k[0, 2] / k[0, 0]) ** 2)
