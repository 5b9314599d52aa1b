"""The pipes and the choices of code for the tests of PRCI and ASTM F1962. Numbers are SI."""

from math import pi

import numpy as np
from hdd.crossings import PE

from pipebed.sections.pipe import Material, Pipe

PSI = 6894.757293168
AT = np.zeros(1)  # the chainage of a single station
PRCI, F1962 = {"checks": {"codes": ["prci"]}}, PE | {"checks": {"codes": ["f1962"]}}
E, FY, D, T = 200e9, 400e6, 0.6, 0.01
STEEL, AREA = Pipe(D, T, Material(E, 0.3, FY)), pi * (D - T) * T
PLASTIC = Pipe(0.44, 0.04, Material(400e6, 0.45, 7e6))  # DR 11
