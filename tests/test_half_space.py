"""The classical solutions, each against the integral of a simpler one."""

import numpy as np
import pytest
from scipy.integrate import quad_vec

from geofem.analytic import disc, half_space, strip
from geofem.analytic.polygon import Polygon


def integral(function, start, end):
    return quad_vec(lambda s: np.array(function(s)), start, end, epsabs=1e-11)[0]


def circle(radius, start=-np.pi, end=np.pi):
    angles = np.linspace(start, end, 4000, endpoint=end - start < 6)
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


@pytest.mark.parametrize("nu", [0.0, 0.3, 0.5])
def test_the_point_load_is_in_equilibrium(nu):
    r, z, step = 1.3, 0.8, 1e-5
    here = half_space.point_load(r, z, nu)
    by_r, by_z = (
        half_space.PointStresses(
            *np.subtract(half_space.point_load(r + a, z + b, nu), half_space.point_load(r - a, z - b, nu))
            / (2 * step)
        )
        for a, b in ((step, 0), (0, step))
    )
    assert by_r.radial + by_z.shear + (here.radial - here.hoop) / r == pytest.approx(0, abs=1e-8)
    assert by_r.shear + by_z.vertical + here.shear / r == pytest.approx(0, abs=1e-8)
    on_axis = half_space.point_load(0, 1, nu)
    assert [on_axis.radial, on_axis.hoop] == pytest.approx([-(1 - 2 * nu) / (4 * np.pi)] * 2)


def test_line_loads_are_rows_of_point_loads():
    def row(start, end):
        return integral(lambda y: half_space.point_load(np.hypot(2, y), 3).vertical, start, end)

    assert half_space.finite_line_load(2, -1, 4, 3) == pytest.approx(row(-1, 4))
    assert strip.line_load(-2, 3).vertical == pytest.approx(row(-np.inf, np.inf))


@pytest.mark.parametrize("x", [-3.0, 1.0, 2.5, 5.0, 9.0])
def test_strips_are_rows_of_line_loads(x):
    def under(pressure):
        return integral(lambda s: pressure(s) * np.array(strip.line_load(x - s, 1.5)), 1, 5)

    assert strip.uniform_strip(1, 5, x, 1.5) == pytest.approx(under(lambda s: 1))
    assert strip.triangular_strip(1, 5, x, 1.5) == pytest.approx(under(lambda s: (s - 1) / 4))
    assert strip.triangular_strip(5, 1, x, 1.5) == pytest.approx(under(lambda s: (5 - s) / 4))


def test_strips_give_their_own_pressure_at_the_surface():
    x = np.array([0, 1, 2, 5, 6])
    assert strip.uniform_strip(1, 5, x, 0).vertical == pytest.approx([0, 0.5, 1, 0.5, 0], abs=1e-15)
    assert strip.triangular_strip(1, 5, x, 0).vertical == pytest.approx([0, 0, 0.25, 0.5, 0], abs=1e-15)


def test_the_principal_stresses_under_a_strip_follow_the_angle_that_it_subtends():
    angle = np.arctan(3) - np.arctan(1)
    expected = (angle + np.sin(angle)) / np.pi, (angle - np.sin(angle)) / np.pi
    assert strip.uniform_strip(0, 2, 3, 1).principal == pytest.approx(expected)


@pytest.mark.parametrize("z", [0.5, 6.0])
def test_rectangles_are_sums_of_point_loads(z):
    nodes, weights = np.polynomial.legendre.leggauss(60)
    x, y = np.meshgrid(2 * (nodes + 1), 3.5 * (nodes + 1))
    area, r = 7 * np.outer(weights, weights), np.hypot(x, y)
    point = half_space.point_load(r, z, 0.3)
    along = [(point.radial * a**2 + point.hoop * b**2) / r**2 for a, b in ((x, y), (y, x))]
    expected = [(stress * area).sum() for stress in (point.vertical, *along)]
    assert half_space.rectangle_corner(4, 7, z, 0.3) == pytest.approx(expected, abs=1e-8)
    for loaded, pressure in ((True, 1 - x / 4), (False, x / 4)):
        found = half_space.triangular_rectangle_corner(4, 7, z, loaded=loaded)
        assert found == pytest.approx((pressure * point.vertical * area).sum())


def test_corners_and_centres_at_the_surface():
    assert half_space.rectangle_corner(4, 7, 0).vertical == pytest.approx(0.25)
    assert half_space.triangular_rectangle_corner(4, 7, 0, loaded=True) == pytest.approx(0.25)
    assert half_space.circle_axis(3, 0) == 1
    assert disc.disc_vertical_stress(3, [0, 2.999, 3, 3.001], 0) == pytest.approx([1, 1, 0.5, 0], abs=1e-8)


def test_discs_and_sectors_are_the_limits_of_polygons():
    r, z = np.array([0, 1, 3, 3, 7]), np.array([1, 0, 0.2, 4, 2])
    polygon = Polygon(circle(3))
    assert disc.disc_vertical_stress(3, r, z) == pytest.approx(polygon.vertical_stress(r, 0, z), abs=1e-5)
    expected = polygon.horizontal_displacement(r, 0, z, 0.3)[:, 0]
    assert disc.disc_horizontal_displacement(3, r, z, 0.3) == pytest.approx(expected, abs=1e-5)
    z = np.array([0, 1, 5000])
    expected = -Polygon([[0, 0], *circle(3, -0.7, 0.7)]).horizontal_displacement(0, 0, z, 0.3)[:, 0]
    assert disc.sector_horizontal_displacement(3, 0.7, z, 0.3) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    "call",
    [
        lambda: half_space.point_load(0, 0),
        lambda: strip.line_load(0, 0),
        lambda: strip.uniform_strip(2, 1, 0, 1),
        lambda: disc.disc_vertical_stress(0, 1, 1),
        lambda: half_space.newmark_radius(1),
    ],
)
def test_singular_arguments_are_refused(call):
    with pytest.raises(ValueError, match="must be"):
        call()
