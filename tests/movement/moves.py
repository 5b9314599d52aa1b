"""Cases whose ground moves from a cause. Numbers are SI."""

from copy import deepcopy

import numpy as np
from common import DATA, data

import pipebed

CASES = DATA / "movement"

TUNNEL = {
    "shape": "tunnel",
    "at": "60 m",
    "diameter": "6 m",
    "depth": "19.25 m",  # 18 m below the axis of the tests' pipe
    "volume_loss": "1 %",
    "trough_width": 0.5,
}
WAVE = {"shape": "wave", "peak_velocity": "0.6 m/s", "speed": "300 m/s", "wavelength": "100 m"}
# For runs that are only compared with each other. It spares the wave a mesh that changes it by 0.2 %.
COARSE = {"mesh_tolerance": "20 %"}
FILL = {
    "shape": "embankment",
    "at": "50 m",
    "pressure": "60 kPa",
    "crest_width": "10 m",
    "slope_width": "6 m",
    "method": "cc_cr",
}
MINE = {
    "shape": "mining",
    "at": "600 m",
    "width": "600 m",
    "depth": "300 m",
    "thickness": "2 m",
    "subsidence_factor": 0.8,
    "influence_angle": f"{np.arctan(2)} rad",
}
PIT = {"shape": "excavation", "at": "60 m", "length": "30 m", "width": "20 m", "depth": "10 m"}
PIT |= {"settlement": "20 mm", "offset": "15 m"}
CLAY = {"compression_ratio": 0.2, "recompression_ratio": 0.02, "creep_ratio": 0.01}
CLAY |= {"koppejan_cp": 60, "koppejan_cs": 300, "koppejan_cp_prime": 15, "koppejan_cs_prime": 100}


def stored(name, **keys):
    """`keys` change its movement."""
    table = deepcopy(data(CASES / f"{name}.toml"))
    for movement in table["stage"][-1].get("ground", ()):
        movement |= keys
    return table


def analysed(table):
    return pipebed.analyse(pipebed.case_from_data(table, CASES))


def moving(*movements, **more):
    return {"ground": list(movements), **more}


def layers(top=-0.75, bottom=-4.75, **clay):
    """Dry, and 7.5 kPa heavier for each metre. The surface is 1.25 m above the tests' pipe."""
    weight = {"unit_weight": "7.5 kN/m3", "young_modulus": "5 MPa"}
    sand = weight | {"friction_angle": "30 deg"}
    clay = weight | {"undrained_strength": "20 kPa", "preconsolidation_stress": "40 kPa"} | CLAY | clay
    return {
        "layer": [
            sand | {"name": "cover", "top": "1.25 m"},
            {key: one for key, one in clay.items() if one is not None} | {"name": "clay", "top": f"{top} m"},
            sand | {"name": "sand", "top": f"{bottom} m"},
        ]
    }


def on_springs(x, ground, order, stiffness, modulus):
    """The derivative of half that order of an endless bar (2) or beam (4) on linear springs, by Fourier."""
    k = 2 * np.pi * np.fft.fftfreq(len(x), x[1] - x[0])
    passed = (1j * k) ** (order // 2) / (1 + stiffness * k**order / modulus)
    return np.fft.ifft(np.fft.fft(ground) * passed).real
