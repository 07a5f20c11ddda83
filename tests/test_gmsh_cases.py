"""Analyses on Gmsh meshes: the shipped cases, and agreement with the built-in mesh."""

from pathlib import Path

import numpy as np
import pytest

import geofem
from geofem._resources import bundled


def shipped(name, **keys):
    return geofem.load_case(bundled("cases") / f"{name}.toml").replace(**keys)


def base_reactions(results):
    return np.asarray(results["reactions"].where(support="bottom")["vertical_kN"])


def test_the_embankment_rests_on_its_base_and_leans_toward_the_thicker_clay():
    results = geofem.run(shipped("embankment-on-sloping-layers"))
    ground, fill, traffic = 80 * (2 * 17 + 8 * 15 + 8 * 20), 20 * 3 * (24 + 12) / 2, 10 * 12
    assert abs(base_reactions(results)[-1]) == pytest.approx(ground + fill + traffic)
    left, centre, right, _ = results["probes"]["settlement_m"][-4:]
    assert left < right < centre
    # 70 kPa on 2 m of crust and 8 m of clay, confined; the embankment is only twice as wide as they are deep.
    assert centre == pytest.approx(70 * (2 / 10770 + 8 / 3704), rel=0.15)


def test_the_irregular_pit_takes_the_weight_of_its_digs_off_the_base():
    results = geofem.run(shipped("irregular-pit"))
    dug = 18 * 2 * (24 + 21) / 2 + 16 * (2 * (17 + 12) / 2 + (7 + 4.5) / 2)
    assert abs(base_reactions(results)[-1]) == pytest.approx(75 * (2 * 18 + 18 * 16) - dug)
    assert results["probes"].where(probe="floor")["settlement_m"][-1] < 0
    assert results["walls"].where(stage="Upper dig")["ux_m"][0] < 0  # Toward the pit.


@pytest.mark.parametrize("file", ["triangles-22-binary-second", "mixed-41-second", "quads-22-second"])
def test_curved_cells_agree_with_the_built_in_mesh_under_a_wall_load(file):
    keys = {
        "format": 1,
        "analysis": "plane-strain",
        "force": [{"name": "push", "wall": "wall", "horizontal": -20}],
        "stage": [{"name": "Push", "activate": ["wall", "push"], "response": "drained"}],
        "probe": [{"name": "head", "x": 4, "depth": 0}],
    }
    soil = {"name": "arcilla café", "unit_weight": 16, "E": 5000, "k0": 0.6}
    wall = {"name": "wall", "EI": 1e4, "EA": 1e6}
    mesh = {"file": Path(__file__).parent / "gmsh" / f"{file}.msh", "refine": 4}
    drawn = geofem.Case(**keys, mesh=mesh, layer=[soil], wall=[wall])
    built = geofem.Case(
        **keys, domain={"x": [-6, 6]}, layer=[soil | {"thickness": 6}], wall=[wall | {"x": 4, "toe": 4}]
    )
    first, second = (geofem.run(case)["probes"]["ux_m"][-1] for case in (drawn, built))
    assert first == pytest.approx(second, rel=0.01)
