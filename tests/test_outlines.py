"""Outlines as a case file gives them, and the faults of loaded-area cases."""

import numpy as np
import pytest
from test_loaded_area import CLAY, PILE, SQUARE, case, run

import geofem
from geofem import CaseError

BOX = [[0, 0], [4, 0], [4, 2], [0, 2]]


@pytest.mark.parametrize(
    ("outline", "area"),
    [
        ({"vertices": BOX}, 8),
        ({"vertices": [*BOX[::-1], BOX[-1]]}, 8),
        ({"rectangle": {"size": ["400 cm", 2], "rotation": 30}}, 8),
        ({"rectangle": {"size": [4, 2], "corner_radius": 1}}, 4 + np.pi),
        ({"circle": {"radius": 2}}, 4 * np.pi),
        ({"ring": {"radii": [1, 2]}}, 3 * np.pi),
        ({"ring": {"radii": [0, 2], "angles": [-45, 45]}}, np.pi),
        ({"vertices": BOX, "arcs": [{"side": 2, "through": [5, 1]}]}, 8 + np.pi / 2),
        ({"vertices": BOX, "arcs": [{"side": 1, "through": [2, -2]}]}, 8 + 2 * np.pi),
        ({"vertices": BOX, "arcs": [{"side": 4, "through": [0.6, 1.8]}]}, 8 - np.pi / 2),
        ({"vertices": BOX, "holes": [{"circle": {"radius": 0.5, "centre": [1, 1]}}]}, 8 - np.pi / 4),
        ({"union": [{"vertices": BOX}, {"rectangle": {"size": [2, 2]}}]}, 11),
        ({"union": [{"vertices": BOX}, {"rectangle": {"size": [2, 2], "centre": [9, 9]}}]}, 12),
    ],
)
def test_each_kind_of_outline_carries_its_whole_force(outline, area):
    results = run([{"name": "a", "pressure": 1} | outline], points=[(0, 0, 2000)], layer=[], water=None)
    assert results["areas"]["plan_area_m2"][0] == pytest.approx(area, rel=1e-5)
    point_load = 3 * area / (2 * np.pi * 2000**2)
    assert results["probes"]["vertical_stress_increase_kPa"][0] == pytest.approx(point_load, rel=1e-4)


def test_a_rectangle_turns_anticlockwise():
    area = {"name": "a", "pressure": 1, "rectangle": {"size": [10, 1], "rotation": 45, "centre": [1, 0]}}
    found = run([area], points=[(4, 3, 0), (4, -3, 0)])["probes"]["vertical_stress_increase_kPa"]
    assert found == pytest.approx([1, 0], abs=1e-12)


def test_on_the_founding_plane_a_curved_rim_takes_half_and_a_corner_its_angle():
    sector = {"name": "a", "pressure": 1, "depth": 2, "ring": {"radii": [0, 5], "angles": [0, 90]}}
    points = [(3, 4, 2), (0, 0, 2), (2, 0, 2), (2, 2, 2), (2, 2, 1.9), (3, 4.01, 2)]
    found = run([sector], points=points)["probes"]["vertical_stress_increase_kPa"]
    assert found == pytest.approx([0.5, 0.25, 0.5, 1, 0, 0], abs=1e-9)


def test_outlines_and_piles_are_read_from_files_beside_the_case(tmp_path):
    angles = np.linspace(0, 2 * np.pi, 721)
    ellipse = np.column_stack([3 * np.cos(angles), 2 * np.sin(angles)])
    np.savetxt(tmp_path / "ellipse.csv", ellipse, delimiter=",", header="x,y", comments="")
    (tmp_path / "piles.csv").write_text("x (cm),y (cm)\n-300,0\n0,-300\n")
    (tmp_path / "case.toml").write_text(
        'format = 1\nanalysis = "loaded-area"\nprobe = [{ name = "p", x = 0, y = 0, depth = 1 }]\n'
        'area = [{ name = "a", pressure = 1, file = "ellipse.csv" }]\n'
        'driving = [{ name = "d", file = "piles.csv", diameter = 0.4, depths = [0, 9] }]\n'
    )
    results = geofem.run(geofem.load_case(tmp_path / "case.toml"))
    assert results["areas"]["plan_area_m2"][0] == pytest.approx(6 * np.pi, rel=1e-4)
    pushed = np.hypot(3, 0.2) - 3
    assert results["driving"]["plane_strain_movement_m"][0] == pytest.approx(np.sqrt(2) * pushed)


@pytest.mark.parametrize(
    ("outline", "words"),
    [
        ({"vertices": [[0, 0], [4, 2], [4, 0], [0, 2]]}, "crosses or touches itself at x = 2, y = 1"),
        ({"vertices": [[1, 1], [2, 2], [5, 5]]}, "no area: it lies along one line from x = 1, y = 1"),
        ({"vertices": BOX, "arcs": [{"side": 1, "through": [2, 3]}]}, "crosses"),
        ({"vertices": BOX, "arcs": [{"side": 1, "through": [2, 0]}]}, "in line with the ends"),
        ({"vertices": BOX, "arcs": [{"side": 5, "through": [2, -1]}]}, "no side 5"),
        ({"vertices": BOX, "holes": [{"circle": {"radius": 1}}]}, "reaches outside"),
        ({"vertices": BOX, "holes": [{"vertices": BOX}]}, "leave no area"),
        ({"vertices": BOX, "circle": {"radius": 1}}, "circle"),
        ({"ring": {"radii": [1, 2], "angles": [330, 30]}}, "not a sector"),
        ({"vertices": BOX, "depth": 10}, "no soil below"),
        ({"vertices": BOX, "strips": 4}, "not a plain rectangle"),
    ],
)
def test_a_faulty_outline_is_refused_by_name_and_place(outline, words):
    with pytest.raises(CaseError) as refusal:
        case([{"name": "Annex", "pressure": 1} | outline])
    assert 'area["Annex"]' in str(refusal.value)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"load": [{"name": "fill", "pressure": 1}]}, "Give it as an"),
        ({"probe": [{"name": "p", "x": 0, "depth": 0}]}, r'probe\["p"\].y'),
        ({"stage": [{"name": "Wait", "duration": "1 day"}]}, "no stage activates"),
        ({"driving": [PILE | {"positions": [[0, 0.1]]}]}, "inside one of these piles"),
        (
            {"layer": [CLAY | {"mv_unloading": 1e-4}], "half_space": {"consolidation": "column"}},
            "coupled form",
        ),
        ({"layer": [CLAY | {"E_unloading": 5000}]}, "E_undrained"),
    ],
)
def test_what_the_methods_cannot_do_is_refused(keys, words):
    with pytest.raises(CaseError, match=words):
        run([SQUARE], **keys)
