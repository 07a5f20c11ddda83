"""A small pit in two layers, and the pieces from which tests of the 2-D solver build their cases."""

import numpy as np

import geofem

CRUST = {"name": "crust", "thickness": 2, "unit_weight": 18, "k0": 0.7, "E": 12e3, "free_draining": True}
CLAY = {"name": "clay", "thickness": 10, "unit_weight": 15, "k0": 0.6, "E": 6e3, "permeability": "2e-9 m/s"}
CREEP = {"z": {"beta": 0.4, "tau": "10 day"}, "kelvin": [{"mv": 5e-5, "tau": "3 day"}]}
WALL = {"name": "wall", "x": 5, "toe": 8, "EI": 1e5, "EA": 5e6}
STRUT = {"name": "strut", "wall": "wall", "depth": 1, "fixed_x": 0, "EA": 5e5, "spacing": 3, "preload": 90}
PROBES = [
    {"name": "floor", "x": 0, "depth": 4},
    {"name": "below", "x": 1, "depth": 7},
    {"name": "street", "x": 9, "depth": 0},
]


def site(stages, **keys):
    """Half a pit, 20 m wide and 12 m deep, on 1 m squares. Stages without a name get their number."""
    defaults = {
        "format": 1,
        "analysis": "plane-strain",
        "domain": {"x": [0, 20]},
        "water": {"table": 2, "unit_weight": 10},
        "mesh": {"size": 1, "graded": False},
        "layer": [CRUST, CLAY],
        "probe": PROBES,
        "stage": [{"name": str(number), **stage} for number, stage in enumerate(stages)],
    }
    return geofem.Case(**{key: value for key, value in (defaults | keys).items() if value is not None})


def drained(**keys):
    return {"response": "drained", **keys}


def undrained(**keys):
    return {"response": "undrained", **keys}


def dig(depth, **keys):
    return {"x": [0, 5], "depth": depth, **keys}


def strutted(last=None, **keys):
    """The pit dug to 4 m in creeping clay, behind a wall with one strut, and left for 100 days."""
    stages = [
        undrained(activate="wall", excavate=dig(2)),
        {"activate": "strut", "duration": "1 day"},
        {"excavate": dig(4), "duration": "10 day"},
        {"duration": "100 day", **(last or {})},
    ]
    return site(stages, **{"layer": [CRUST, CLAY | CREEP], "wall": [WALL], "strut": [STRUT]} | keys)


def final(results, probe, column="settlement_m"):
    return results["probes"].where(probe=probe)[column][-1]


def base_reaction(results):
    return np.asarray(results["reactions"].where(support="bottom")["vertical_kN"])


def assert_same(first, second, tolerance, stage=None, day=None):
    """Probes, walls and struts agree within a share of each column's largest value."""
    wanted = {key: value for key, value in (("stage", stage), ("time_day", day)) if value is not None}
    for name in ("probes", "walls", "struts"):
        if not len(first[name]):
            continue
        ours, theirs = first[name].where(**wanted), second[name].where(**wanted)
        for column in ours.columns:
            if ours[column].dtype.kind == "f":
                scale = max(np.abs(first[name][column]).max(), 1e-9)
                assert np.abs(ours[column] - theirs[column]).max() <= tolerance * scale, (name, column)
