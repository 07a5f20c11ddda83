"""The polygon's closed forms, held to quadrature of the point load, to additivity and to rigid motion."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geofem.analytic.polygon import Polygon

KERNELS = ["boussinesq", "westergaard", "frohlich-2", "frohlich-4"]
L_SHAPE = [[0, 0], [20, 0], [20, 10], [10, 10], [10, 25], [0, 25]]

plan = st.floats(-8, 8)
depths = st.floats(0.5, 10)
ratios = st.floats(0, 0.5)


@st.composite
def stars(draw):
    """Anticlockwise outlines, mostly concave, whose every vertex is seen from the origin."""
    spokes = draw(st.lists(st.tuples(st.floats(0, 0.8), st.floats(1, 5)), min_size=4, max_size=10))
    shifts, radii = np.transpose(spokes)
    angles = 2 * np.pi * (np.arange(len(spokes)) + shifts) / len(spokes)
    return radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


def triangles(star):
    return [np.array([[0, 0], a, b]) for a, b in zip(star, np.roll(star, -1, axis=0), strict=True)]


def everything(polygon, x, y, z, nu):
    """Four stresses, the horizontal stress, the settlement, ux and uy."""
    stresses = [polygon.vertical_stress(x, y, z, kernel, 0.9 * nu) for kernel in KERNELS]
    others = polygon.horizontal_stress_sum(x, y, z, nu), polygon.settlement(x, y, z, nu)
    return np.array([*stresses, *others, *polygon.horizontal_displacement(x, y, z, nu)])


def point_load(dx, dy, z, nu):
    """As `everything`, from the textbook formulas for a unit force."""
    R = np.sqrt(dx**2 + dy**2 + z**2)
    frohlich = {factor: factor * z**factor / R ** (factor + 2) for factor in (2, 3, 4)}
    K = np.sqrt((1 - 1.8 * nu) / (2 - 1.8 * nu))
    westergaard = K * z / (dx**2 + dy**2 + (K * z) ** 2) ** 1.5
    horizontal = 2 * (1 + nu) * z / R**3 - frohlich[3]
    down = (1 + nu) / R * (2 * (1 - nu) + (z / R) ** 2)
    outward = (1 + nu) / R * (z / R**2 - (1 - 2 * nu) / (R + z))
    terms = [frohlich[3], westergaard, frohlich[2], frohlich[4], horizontal, down, outward * dx, outward * dy]
    return np.array(terms) / (2 * np.pi)


@given(stars(), plan, plan, depths, ratios)
def test_the_sums_over_sides_equal_quadrature_over_the_area(star, x, y, z, nu):
    nodes, weights = np.polynomial.legendre.leggauss(120)
    out, across = np.meshgrid((nodes + 1) / 2, (nodes + 1) / 2)
    total = 0
    for _, a, b in triangles(star):
        px, py = out * (a[:, None, None] + across * (b - a)[:, None, None])
        area = np.linalg.det([a, b]) * out * np.outer(weights, weights) / 4
        total += (point_load(x - px, y - py, z, nu) * area).sum(axis=(1, 2))
    assert everything(Polygon(star), x, y, z, nu) == pytest.approx(total, abs=1e-6)


@given(stars(), plan, plan, st.just(0.0) | depths, ratios)
def test_parts_add_up_to_the_whole(star, x, y, z, nu):
    x, y = round(x, 3), round(y, 3)  # Either on a shared side or clear of it.
    parts = sum(everything(Polygon(part), x, y, z, nu) for part in triangles(star))
    assert everything(Polygon(star), x, y, z, nu) == pytest.approx(parts, abs=1e-9)


@given(stars(), plan, plan, depths, ratios)
def test_a_hole_is_subtracted(star, x, y, z, nu):
    outer, inner = (everything(Polygon(ring), x, y, z, nu) for ring in (star, star / 2))
    assert everything(Polygon(star, [star / 2]), x, y, z, nu) == pytest.approx(outer - inner, abs=1e-10)


@given(stars(), plan, plan, depths, ratios, st.floats(0, 7), st.booleans(), st.floats(-3e6, 3e6))
def test_rigid_motion_and_mirroring_only_turn_the_displacement(star, x, y, z, nu, angle, mirror, shift):
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]) * [1, 1 - 2 * mirror]
    before = everything(Polygon(star), x, y, z, nu)
    after = everything(Polygon(star @ turn.T + shift), *(turn @ [x, y] + shift), z, nu)
    assert after == pytest.approx([*before[:6], *turn @ before[6:]], abs=1e-7)


@given(stars(), plan, plan, depths, ratios, st.floats(1e-3, 1e3))
def test_scaling_keeps_stresses_and_scales_displacements(star, x, y, z, nu, scale):
    before = everything(Polygon(star), x, y, z, nu)
    after = everything(Polygon(scale * star), scale * x, scale * y, scale * z, nu)
    assert after / ([1] * 5 + [scale] * 3) == pytest.approx(before, abs=1e-9)
    assert ((before[:4] > 0) & (before[:4] < 1)).all()


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("z", [0.0, -0.0, 1e-9])
def test_at_the_surface_the_stress_is_the_share_of_the_full_angle(kernel, z):
    places = {(5, 5): 1, (15, 15): 0, (5, 0): 0.5, (0, 0): 0.25, (10, 10): 0.75, (30, 0): 0, (5, 10): 1}
    found = Polygon(L_SHAPE).vertical_stress(*np.transpose(list(places)), z, kernel)
    assert found == pytest.approx(list(places.values()), abs=1e-8)


@pytest.mark.parametrize("place", [(5, 0), (0, 0), (10, 10), (30, 0)])
def test_displacements_are_continuous_at_edges_and_vertices(place):
    exact = everything(Polygon(L_SHAPE), *place, 0.0, 0.3)[5:]
    assert exact == pytest.approx(everything(Polygon(L_SHAPE), *np.add(place, 1e-8), 1e-8, 0.3)[5:], abs=1e-5)


def test_the_corner_of_a_square_settles_as_schleicher_found():
    assert Polygon.rectangle(1, 1).settlement(0.5, 0.5, 0, 0.0) == pytest.approx(2 / np.pi * np.arcsinh(1))


def test_blocks_of_points_and_shared_verticals_change_nothing():
    x, z = np.linspace(-5, 30, 301)[:, None], np.linspace(0, 30, 40)
    polygon = Polygon(L_SHAPE)
    together = polygon.vertical_stress(x, 7.0, z)
    apart = polygon.vertical_stress(*(values.ravel() for values in np.broadcast_arrays(x, 7.0, z)))
    assert together.ravel() == pytest.approx(apart, abs=1e-14)
    assert together[-1, -1] == pytest.approx(polygon.vertical_stress(30, 7, 30))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Polygon([[0, 0], [1, 1], [1, 0], [0, 1]]), "not a simple polygon"),
        (lambda: Polygon([[0, 0], [1, 1], [0, 0]]), "three different"),
        (lambda: Polygon(L_SHAPE).vertical_stress(0, 0, -1), "no soil above"),
        (lambda: Polygon(L_SHAPE).vertical_stress(np.nan, 0, 1), "finite"),
        (lambda: Polygon(L_SHAPE).vertical_stress(0, 0, 1, "newmark"), "kernel"),
        (lambda: Polygon(L_SHAPE).settlement(0, 0, 1, 0.6), "Poisson"),
    ],
)
def test_arguments_outside_the_theory_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
