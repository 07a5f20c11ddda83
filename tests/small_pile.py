"""A 10 m pile in uniform clay, for any of the three analyses."""

import math

import geofem

CLAY = {"name": "clay", "thickness": 16, "unit_weight": 16, "E": 5000, "nu": 0.4, "k0": 0.68}
CLAY |= {"cv": "0.01 cm^2/s", "remoulded_friction_angle": 26}
PILE = {"name": "pile", "diameter": 0.4, "toe": 10, "E": 2e7, "friction_coefficient": 0.4877}
BAY, SECTION = 12.0, math.pi * 0.2**2
# Zeevaert's friction of a single pile: 2 pi 1.05 r K_phi times the integral of the effective stress.
SHAFT_CAPACITY = 2 * math.pi * 0.21 * 0.3305 * (16 - 9.81) * 10**2 / 2
DRIVE = {"name": "drive", "response": "drained", "activate": ["pile"]}
FILL = {"load": [{"name": "fill", "pressure": 40}], "stage": [DRIVE | {"activate": ["pile", "fill"]}]}


def pile_case(analysis, *, group=False, pile=None, clay=None, **keys):
    pile = PILE | (pile or {})
    if analysis == "axisymmetric":
        keys = {"domain": {"x": [0, math.sqrt(BAY / math.pi) if group else 40]}} | keys
    elif group:
        pile["spacing"] = [math.sqrt(BAY)] * 2
    site = {"water": {"table": 0}, "layer": [CLAY | (clay or {})], "pile": [pile], "stage": [DRIVE]}
    return geofem.Case(format=1, analysis=analysis, **site | keys)


def run(analysis, **keys):
    return geofem.run(pile_case(analysis, **keys))
