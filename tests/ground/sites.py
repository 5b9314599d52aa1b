"""What the soil tests share: a 500 mm pipe with its axis 2 m deep, at level −2 m."""

from common import DATA, data

from pipebed.api.analyse import derive as preview
from pipebed.api.load import case_from_data
from pipebed.case.pipe import PlainPipe
from pipebed.soil.models.base import Site
from pipebed.soil.zone import bed_at

PIPE = PlainPipe(outside_diameter="500 mm", wall_thickness="10 mm", material="X60").build()
SAND = {"unit_weight": "18 kN/m3", "saturated_unit_weight": "20 kN/m3", "friction_angle": "30 deg"}
CLAY = {"unit_weight": "17 kN/m3", "cohesion": "50 kPa"}
NEN_SAND = SAND | {"young_modulus": "25 MPa"}
NEN_CLAY = {"unit_weight": "17 kN/m3", "undrained_strength": "50 kPa", "young_modulus": "4 MPa"}
SPRINGS = {
    "unit_weight": "18 kN/m3",
    "axial": {"resistance": "18 kN/m", "displacement": "4 mm"},
    "lateral": {"resistance": "150 kN/m", "displacement": "45 mm"},
    "uplift": {"resistance": "40 kN/m", "displacement": "20 mm"},
    "bearing": {"resistance": "620 kN/m", "displacement": "60 mm"},
}


def derive(zone, cover=1.75, water=None, ground=None, estimate="mean", coating="concrete", chainage=0.0):
    return bed_at(
        zone.build(),
        Site(PIPE, coating, chainage, -cover - 0.25, cover, water),
        ground and ground.build(),
        estimate,
    )


def values(zone, **site):
    return {value.name: value.value for value in derive(zone, **site).values}


def warnings(zone, **site):
    return " ".join(derive(zone, **site).warnings)


def stored(name):
    """The tables of a case in tests/data/ground."""
    return data(DATA / "ground" / f"{name}.toml")


def checked(tables):
    """What `pipebed check` gives."""
    return preview(case_from_data(tables))
