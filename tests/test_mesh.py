"""The built-in mesh, and the soil in its cells stage by stage."""

import numpy as np
import pytest
import shapely
from hypothesis import assume, given
from hypothesis import strategies as st
from mesh_measures import areas
from scipy.spatial import KDTree

from geofem import Case, CaseError
from geofem.mesh.build import build_mesh
from geofem.mesh.curved import defects
from geofem.mesh.staging import cell_soils

SOIL = {"unit_weight": 16, "E": 5000, "k0": 0.6, "permeability": "1e-9 m/s"}
WALL = {"name": "wall", "x": 12, "toe": 9.3, "EI": 1e4, "EA": 1e6}


def site(*stages, **keys):
    defaults = {
        "domain": {"x": [0, 40]},
        "layer": [SOIL | {"name": "crust", "thickness": 3}, SOIL | {"name": "clay", "thickness": 17}],
        "material": [SOIL | {"name": "sand"}],
        "water": {"table": 0},
        "stage": [{"name": f"Stage {n}", "duration": "1 day", **s} for n, s in enumerate(stages or [{}], 1)],
    }
    return Case(format=1, analysis="plane-strain", **defaults | keys)


def lines(mesh):
    """The x and the depths of the cells' corners."""
    corners = mesh.points[mesh.cells[:, :4]]
    return np.unique(corners[..., 0]), np.unique(-corners[..., 1])


def soil_areas(case):
    mesh = build_mesh(case)
    return [areas(mesh)[soil >= 0].sum() for soil in cell_soils(case, mesh)]


def braced(sign=1, batter=0, **keys):
    def span(*x):
        return sorted(sign * value for value in x)

    return site(
        {
            "activate": ["wall", "street", "wells"],
            "excavate": {"x": span(0, 7), "depth": 4.4, "batter": batter},
        },
        {
            "activate": "strut",
            "water_level": 3.9,
            "change": {"layer": "clay", "material": "sand", "x": span(1, 5)},
        },
        {"fill": {"x": span(27, 31), "top": -1.6, "material": "sand", "batter": batter}},
        domain={"x": span(0, 40)},
        water={"profile": [[1.3, 0], [20, 150]]},
        wall=[WALL | {"x": 12 * sign, "top": 0.4}],
        strut=[{"name": "strut", "wall": "wall", "depth": 1.1, "fixed_x": 0, "EA": 1e5}],
        load=[{"name": "street", "x": span(14.5, 19), "pressure": 10}],
        pumping=[{"name": "wells", "depths": [11, 12.5], "x": span(0, 8.8), "drawdown": 2}],
        **keys,
    )


def test_every_feature_lies_on_a_grid_line():
    x, depths = lines(build_mesh(braced()))
    assert {0, 1, 5, 7, 8.8, 12, 14.5, 19, 27, 31, 40} <= set(x)
    assert {-1.6, 0, 0.4, 1.1, 1.3, 3, 3.9, 4.4, 9.3, 11, 12.5, 20} <= set(depths)


def test_cells_are_small_at_a_wall_and_grow_smoothly():
    x, depths = lines(build_mesh(braced()))
    for sizes in (np.diff(x), np.diff(depths)):
        assert np.exp(np.abs(np.diff(np.log(sizes)))).max() < 3.5
    assert np.diff(x)[np.searchsorted(x, 12)] < np.diff(x).max() / 5


def test_a_uniform_mesh_has_the_size_asked_for():
    mesh = build_mesh(site(mesh={"size": 0.25, "graded": False}))
    x, depths = lines(mesh)
    assert np.diff(x) == pytest.approx([0.25] * 160)
    assert np.diff(depths) == pytest.approx([0.25] * 80)
    assert len(mesh.points) == 321 * 161


def test_refining_by_two_halves_every_cell():
    for plain, fine in zip(*(lines(build_mesh(braced(mesh={"refine": n}))) for n in (1, 2)), strict=True):
        assert fine[::2] == pytest.approx(plain)


@pytest.mark.parametrize("batter", [0, 1, 1.5])
def test_a_mirrored_case_has_the_mirrored_mesh(batter):
    right, left = (build_mesh(braced(sign, batter)) for sign in (1, -1))
    assert len(left.points) == len(right.points)
    assert KDTree(right.points).query(left.points * [-1, 1])[0].max() < 1e-9


def test_nearly_equal_levels_share_a_line_and_the_structure_keeps_its_own():
    mesh = build_mesh(site({"activate": "wall"}, wall=[WALL | {"toe": "9.843 ft"}]))
    depths = lines(mesh)[1]
    assert np.diff(depths).min() > 0.01
    assert np.abs(depths - 9.843 * 0.3048).min() < 1e-12
    assert not mesh.warnings


def test_structures_a_hair_apart_are_warned_of():
    walls = [WALL, WALL | {"name": "other", "x": 20, "toe": 9.3001}]
    assert "0.0001 m apart at depth = 9.3 m" in build_mesh(site(wall=walls)).warnings[0]


@pytest.mark.parametrize(
    "mesh", [{"size": 1e-9, "graded": False}, {"size": 1e-3}, {"size": 0.1, "refine": 16}]
)
def test_a_mesh_past_the_limit_is_refused(mesh):
    with pytest.raises(CaseError, match=r"mesh: .* the limit is 1,000,000"):
        build_mesh(braced(mesh=mesh))


def test_a_stage_digs_then_fills_then_changes():
    work = {
        "excavate": {"x": [0, 10], "depth": 5},
        "fill": {"x": [0, 4], "top": -1, "material": "sand"},
        "change": {"layer": "clay", "material": "sand", "x": [0, 20]},
    }
    mesh = build_mesh(site(work))
    before, after = (
        [areas(mesh)[soil == n].sum() for n in (-1, 0, 1, 2)] for soil in cell_soils(site(work), mesh)
    )
    assert before == pytest.approx([4, 120, 680, 0])
    assert after == pytest.approx([30, 90, 340, 24 + 340 - 20])


@pytest.mark.parametrize(
    ("wall", "dug"),
    [
        ({}, 10 * 4 + 2 * (4 + 3) / 2),
        ({"top": 1}, 10 * 4 + 2 * (4 + 3) / 2 + 2 * 1 / 2),
        ({"toe": 2}, 10 * 4 + 8 * 4 / 2),
        ({"x": 10}, 10 * 4),
    ],
    ids=["wall ends it", "it goes on from a buried top", "it passes under a toe", "floor reaches the wall"],
)
def test_a_slope_that_meets_a_wall(wall, dug):
    case = site({"activate": "wall", "excavate": {"x": [0, 10], "depth": 4, "batter": 2}}, wall=[WALL | wall])
    assert soil_areas(case) == pytest.approx([800, 800 - dug])


@pytest.mark.parametrize(
    ("stages", "message"),
    [
        ([{"excavate": {"depth": 2}}] * 2, r'stage\["Stage 2"\].excavate: there is no soil left'),
        ([{"excavate": {"depth": 2}, "fill": {"top": 1, "material": "crust"}}], "a stage of its own"),
        ([{"fill": {"top": 2, "material": "sand"}}], "no empty space .* negative above"),
        (
            [{"excavate": {"depth": 4}, "change": {"layer": "crust", "material": "sand"}}],
            'none of layer "crust"',
        ),
    ],
)
def test_work_that_changes_nothing_is_refused(stages, message):
    with pytest.raises(CaseError, match=message):
        build_mesh(site(*stages))


earthwork = st.tuples(
    st.integers(0, 30),
    st.integers(1, 10),
    st.sampled_from([-4, -2.5, -1, 1.5, 3, 4.2, 7]),
    st.sampled_from([0, 0.2, 0.5, 1, 1.5, 2, 3, 8]),
)


@given(st.lists(earthwork, min_size=1, max_size=4))
def test_any_digs_and_fills_leave_sound_cells_and_exactly_their_outline(works):
    ground, stages, expected = shapely.box(0, 0, 40, 20), [], [800]
    for left, width, level, batter in works:
        x, far = [left, left + width], level - 30 * np.sign(level)
        outline = [(x[0], level), (x[1], level), (x[1] + 30 * batter, far), (x[0] - 30 * batter, far)]
        shape = shapely.Polygon(outline) & shapely.box(0, -9, 40, 20)
        ground = ground - shape if level > 0 else ground | shape
        assume(abs(ground.area - expected[-1]) > 0.01)
        expected.append(ground.area)
        keys = {"x": x, "batter": batter}
        stages.append(
            {"excavate": keys | {"depth": level}}
            if level > 0
            else {"fill": keys | {"top": level, "material": "sand"}}
        )
    case = site(*stages, mesh={"size": 1})
    assert not any(len(cells) for cells, *_ in defects(build_mesh(case)))
    assert soil_areas(case) == pytest.approx(expected, abs=0.02)  # Levels within 2 mm share a line.
