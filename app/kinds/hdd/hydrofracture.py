"""Hydrofracture as US practice judges it: unfactored soil, and one factor of safety on the pressure."""

import numpy as np

from pipebed.kinds.hdd import charts, fluid, tables
from pipebed.kinds.hdd.profile import BoreProfile
from pipebed.record.arrays import Array
from pipebed.record.checks import utilisation, verify
from pipebed.record.tables import Series
from pipebed.record.worksheet import Worksheet
from pipebed.results import Results
from pipebed.soil.drilling_fluid import Window
from pipebed.soil.hydrofracture import breaking_pressure

_SAFETY = 1.5


def _breaking(profile: BoreProfile, window: Window) -> Array:
    burials = (place.burial for place in profile.places)
    return np.array([breaking_pressure(one.vertical, one.axis, window.hole_radius) for one in burials])


def sharp_curves(profile: BoreProfile) -> list[Array]:
    used = (utilisation(one.needed, _breaking(profile, one)) for one in fluid.windows(profile))
    return [fluid.where_checked(profile, one) for one in used]


def assess(profile: BoreProfile, windows: list[Window], sheet: Worksheet) -> Results:
    at, part, given = (
        profile.chainage,
        fluid.checked_stretch(profile),
        profile.case.judged.hydrofracture_factor,
    )
    safety, checks, found, plots = given or _SAFETY, [], [], []
    sheet.heading(
        "Hydrofracture", "The Delft method, as the US Army Corps of Engineers has it", "from memory"
    )
    sheet.choice("hydrofracture_factor", safety, given is not None)
    for window in windows:
        most, needed, name = _breaking(profile, window), window.needed, f"hydrofracture_{window.key}"
        check = verify(
            f"hdd.hydrofracture.{window.key}",
            f"Hydrofracture, {window.title}",
            clause=sheet.clause,
            formula="γ_m Δz + G_p L ≤ p_max/FS; p_max by cavity expansion in soil, and by splitting in rock",
            demand=needed[part],
            limit=most[part] / safety,
            measure="fluid_pressure",
            terms=[
                ("p_max", most[part], "fluid_pressure"),
                ("FS", safety, "number"),
                ("γ_m", profile.case.fluid.unit_weight, "mud_weight"),
                ("G_p", window.gradient, "pressure_gradient"),
                ("h", profile.cover[part], "length"),
                ("u", profile.pore_pressure[part], "fluid_pressure"),
            ],
            chainage=at[part],
            basis="from memory",
            note=f"Starting at the {window.start}. The plastic zone may reach 2/3 of the depth in drained "
            "soil, and half of it in clay.",
        )
        checks.append(check)
        least = safety / check.utilisation if check.utilisation else None
        sheet.show(
            f"{window.key}_safety", least, symbol="FS", formula="the least p_max over the pressure needed"
        )
        if window is windows[0]:
            fluid.show_breakout(profile, window, most / safety, sheet)
        found.append(
            tables.at_verticals(
                profile,
                name,
                f"Hydrofracture, {window.title}",
                ("cover", "length", profile.cover),
                ("needed", "fluid_pressure", needed),
                ("breaks_at", "fluid_pressure", most),
                (
                    "safety",
                    "number",
                    [float(a / b) if b > 0 else None for a, b in zip(most, needed, strict=True)],
                ),
                ("greatest_by_nen3650", "fluid_pressure", window.greatest),
                note="NEN 3650's pressure has partial factors on the soil in it, in place of the one factor.",
            )
        )
        room = np.maximum(most / safety, needed)
        plots.append(
            charts.along(
                name,
                f"Hydrofracture, {window.title} from the {window.start}",
                "Pressure",
                "fluid_pressure",
                Series("window, where it is checked", at[part], room[part], "band", needed[part]),
                Series("needed, for the fluid to return", at, needed),
                Series(f"allowed, with a safety of {safety:g}", at, most / safety, "limit"),
                Series("at which the ground breaks", at, most, "dashed"),
                Series("greatest by NEN 3650", at, window.greatest, "dashed"),
            )
        )
    return Results(checks=tuple(checks), tables=tuple(found), charts=tuple(plots))
