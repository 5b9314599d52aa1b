"""The load that vehicles put on a pipe, line by line."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.record.values import Origin, Value
from pipebed.record.worksheet import Worksheet
from pipebed.soil.traffic import WheelSet

# Under less cover than this a wheel is no longer a point.
_SHALLOW = 0.5


class TrafficLoad(NamedTuple):
    """Both loads have the shape of the covers. The values are those of the most loaded place."""

    line_load: Array
    pressure: Array
    values: tuple[Value, ...]
    warnings: tuple[str, ...]


class Vehicle(NamedTuple):
    name: str
    wheels: WheelSet
    footprint: tuple[float, float]  # under the heaviest wheel
    position: tuple[float, float] | None = None  # the point over the crown; None for the worst

    def pressure(self, depth: Array) -> tuple[Array, Array, Array]:
        """The static pressure at each depth, and the point of the vehicle that is then above."""
        if self.position is None:
            along, across = self.wheels.worst_position(depth)
        else:
            along, across = (np.full(depth.shape, at) for at in self.position)
        # A point load has no bound at the surface, but a wheel has.
        contact = self.wheels.heaviest / (self.footprint[0] * self.footprint[1])
        return np.minimum(self.wheels.shares(depth, along, across).sum(axis=-1), contact), along, across


class Traffic(NamedTuple):
    """Vehicles that pass one at a time. The worst governs."""

    vehicles: tuple[Vehicle, ...]
    impact_factor: float
    extra_cover: float = 0.0  # that a pavement is worth
    pressure: float | None = None  # overrides that of the vehicles

    def load(self, cover: ArrayLike, diameter: ArrayLike, name: str) -> TrafficLoad:
        """The worst load on a pipe under each cover. The names of the values start with `name`."""
        covers, diameters = np.broadcast_arrays(np.asarray(cover, float), np.asarray(diameter, float))
        depth = np.maximum(covers, 0.0) + self.extra_cover
        static, along, across = np.stack([vehicle.pressure(depth) for vehicle in self.vehicles], axis=1)
        given = self.pressure is not None
        pressure = self.impact_factor * static.max(axis=0)
        if self.pressure is not None:
            pressure = np.full(depth.shape, float(self.pressure))
        line_load = pressure * diameters
        place = np.unravel_index(line_load.argmax(), depth.shape)
        worst = int(static[:, *place].argmax())
        vehicle, group, sheet = self.vehicles[worst], name.replace("_", " ").capitalize(), Worksheet()

        sheet.heading(group)
        if not given:
            self._show_vehicle(vehicle, depth[place], along[worst][place], across[worst][place], name, sheet)
        sheet.heading(group, "Boussinesq")
        formula = f"{self.impact_factor:g} · Σ 3 P H³/(2π (H² + ρ²)^2.5)"
        origin: Origin = "override" if given else "derived"
        sheet.show(f"{name}_pressure", pressure[place], "soil_pressure", "q_v", formula, origin=origin)
        sheet.heading(group, "NEN 3650-1 C.5.1")
        sheet.show(f"{name}_line_load", line_load[place], "line_load", "Q_v", "q_v D")
        if not given and depth.min() < _SHALLOW:
            sheet.warn(
                f"{group}: the cover is under {_SHALLOW:g} m, where a wheel is no longer a point load. The "
                "pressure is overstated, up to the contact pressure of the wheel."
            )
        if not given and any(one.position for one in self.vehicles):
            self._compare_worst_position(depth[place], pressure[place], name, group, sheet)
        return TrafficLoad(line_load, pressure, tuple(sheet.values), tuple(sheet.warnings))

    def _show_vehicle(
        self, vehicle: Vehicle, depth: float, along: float, across: float, name: str, sheet: Worksheet
    ) -> None:
        moved = "as given" if vehicle.position else "worst position"
        sheet.show(f"{name}_vehicle", vehicle.name)
        sheet.show(f"{name}_wheel_load", vehicle.wheels.heaviest, "force", "P", "heaviest wheel, static")
        sheet.show(f"{name}_depth", depth, "length", "H", "cover + Σ β_r h" if self.extra_cover else "cover")
        sheet.show(f"{name}_position_along", along, "length", "", f"behind the first axle; {moved}")
        sheet.show(f"{name}_position_across", across, "length", "", f"from the first wheel; {moved}")

    def _compare_worst_position(
        self, depth: float, pressure: float, name: str, group: str, sheet: Worksheet
    ) -> None:
        free = (one._replace(position=None) for one in self.vehicles)
        peak = self.impact_factor * max(float(one.pressure(np.asarray(depth))[0]) for one in free)
        sheet.heading(group)
        sheet.show(f"{name}_pressure_worst_position", peak, "soil_pressure", "", "not used")
        if peak > 1.01 * pressure:
            more = f"{100 * (peak / pressure - 1):.0f} %" if peak < 10 * pressure else "far"
            sheet.warn(
                f"{group}: the vehicle is held at a given position. Its worst position gives {more} more "
                "pressure; leave `position` out to use that."
            )
