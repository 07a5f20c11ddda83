"""A site unlike Mexico City, against statics worked here without any of geofem's formulas."""

from math import pi, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq
from second_site import LAST, Checked, keys

Q = 1.4 * 10
CU = 40
# The rectangular stress block, from equilibrium of steel and concrete.
TENSION = 8e-4 / 0.2 * 420e3
MR = 0.9 * TENSION * (0.72 - TENSION / (0.85 * 30e3) / 2)


def weight(z):
    return 18 * z if z < 3 else 54 + 17 * (z - 3)


def water(z):
    return 9.81 * max(z - 3, 0)


def active(z):
    return (18 * z + Q) / 3 if z < 3 else max(weight(z) + Q - 2 * CU, 0)


def passive(z, floor):
    return 3 * (weight(z) - weight(floor)) if z < 3 else weight(z) - weight(floor) + 2 * CU


def area(function, top, bottom):
    kinks = [z for z in (1.25, 2, 2.25, 3, 3 + 12 / 17) if top < z < bottom]
    return quad(function, top, bottom, points=kinks or None, epsabs=1e-10, limit=200)[0]


def peck(depth, coefficient):
    return lambda z: coefficient * (weight(depth) + Q) * min(z / (0.25 * depth), 1)


@pytest.fixture(scope="module")
def site():
    return Checked(keys())


def test_three_struts_by_the_three_moment_equation(site):
    load = peck(9, 1 - 0.4 * 4 * CU / weight(9))
    top, bottom = area(lambda z: load(z) * (1.5 - z), 0, 1.5), area(lambda z: load(z) * (z - 7.5), 7.5, 9)
    upper = area(lambda z: load(z) * (z - 1.5) * (9 - (z - 1.5) ** 2) / 3, 1.5, 4.5)
    lower = area(lambda z: load(z) * (7.5 - z) * (9 - (7.5 - z) ** 2) / 3, 4.5, 7.5)
    middle = (upper + lower - 3 * top - 3 * bottom) / 12
    first = (area(lambda z: load(z) * (4.5 - z), 0, 4.5) - middle) / 3
    third = (area(lambda z: load(z) * (z - 4.5), 4.5, 9) - middle) / 3
    reactions = {"top": first, "middle": area(load, 0, 9) - first - third, "bottom": third}
    for name, reaction in reactions.items():
        assert site.row("Strut buckling", subject=name, stage=LAST)["demand"] == approx(1.1 * 4 * reaction)
    flexure = site.row("Flexure", stage=LAST)
    assert (flexure["demand"], flexure["capacity"]) == approx((1.1 * max(top, middle, bottom), MR))
    assert site.step("Shear", "V", stage=LAST) == approx(area(load, 0, 4.5) - first)


def test_two_struts_with_a_stiff_clay_envelope(site):
    stage, load = "Dig to 8 m", peck(8, 0.3)
    assert site.step("Terzaghi-Peck", "KA", stage=stage) == approx(1 - 4 * CU / weight(8))
    assert site.step("Wall forces", "M", stage=stage) == approx(load(8) * 3.5**2 / 2)
    lower = area(lambda z: load(z) * (z - 1.5), 0, 8) / 3
    assert site.step("Wall forces", "R at 4.5 m", stage=stage) == approx(lower)


def test_two_struts_above_the_thrust_lean_on_the_floor():
    case = keys()
    case["stage"][-1]["activate"] = []
    load = peck(9, 1 - 0.4 * 4 * CU / weight(9))
    top = area(lambda z: load(z) * (1.5 - z), 0, 1.5)
    upper = area(lambda z: load(z) * (z - 1.5) * (9 - (z - 1.5) ** 2) / 3, 1.5, 4.5)
    middle = (upper + load(9) * 4.5**3 / 4 - 3 * top) / (2 * 7.5)
    found = Checked(case)
    assert found.step("Wall forces", "M", stage=LAST) == approx(middle)
    assert found.step("Wall forces", "R floor", stage=LAST) == approx(load(9) * 2.25 - middle / 4.5)


def test_the_envelope_for_sand_is_taken_where_it_is_the_greater():
    case = keys()
    case["water"]["table"] = 0
    sand = (0.65 * (weight(5) - 9.81 * 5) + Q) / 3 * 5 + 9.81 * 25 / 2
    assert sand > area(peck(5, 0.3), 0, 5)
    assert Checked(case).row("Terzaghi-Peck", stage="Dig to 5 m")["demand"] == approx(sand)


def test_one_strut_and_the_floor(site):
    load = peck(5, 0.3)
    reaction = area(lambda z: load(z) * (5 - z), 0, 5) / 3.5
    assert site.step("Wall forces", "R at 1.5 m", stage="Dig to 5 m") == approx(reaction)
    crest = brentq(lambda z: area(load, 0, z) - reaction, 1.5, 5)
    sagging = reaction * (crest - 1.5) - area(lambda z: load(z) * (crest - z), 0, crest)
    assert site.step("Wall forces", "M", stage="Dig to 5 m") == approx(sagging)


def test_the_first_dig_is_a_cantilever(site):
    def net(z):
        return active(z) - (passive(z, 2) if z > 2 else 0)

    def ratio(pivot):
        resisting = area(lambda z: passive(z, 2) * (pivot - z), 2, pivot)
        return resisting / area(lambda z: active(z) * (pivot - z), 0, pivot)

    crest = brentq(lambda z: area(net, 0, z), 2.1, 6)
    assert site.step("Wall forces", "M", stage="Dig to 2 m") == approx(
        area(lambda z: net(z) * (crest - z), 0, crest)
    )
    assert site.row("Kick-out, cantilever")["factor"] == approx(max(map(ratio, np.linspace(6, 14, 81))), 1e-4)


def test_thrusts(site):
    own = 1.14 * 1.1 * (18 * 9 / 6 + area(lambda z: max(weight(z) - water(z) - 2 * CU, 0), 3, 9)) / 9
    expected = {
        "Rankine": area(active, 0, 9),
        "Zeevaert": area(
            lambda z: max(active(z), own * min(z / 2.25, 1) + (Q / 3 if z < 3 else Q) + water(z)), 0, 9
        ),
        "Tamez": 1.28 * area(active, 0, 14) / (0.85 * 14) * (9 - 4.2 / 2),
        "At rest": area(lambda z: (0.5 if z < 3 else 0.7) * (weight(z) - water(z) + Q) + water(z), 0, 9),
    }
    wedge = area(lambda z: (18 if z < 3 else 17) * (14 - z), 0, 14)
    expected["At rest with earthquake"] = expected["At rest"] + 0.15 * wedge * 9 / 14
    assert {name: site.row(name, stage=LAST)["demand"] for name in expected} == approx(expected, 1e-6)


def test_floor_and_toe(site):
    load, wall = weight(9) + Q, 2 * MR / 6.5**2
    adhesion = 0.5 * sqrt((weight(9) - water(9)) / 2 / CU)
    toe = 3.57 * CU + 17 * 5 / 2
    expected = {
        "Basal failure, Tamez": (5.14 * CU * 1.08 * 1.15 + 2 * CU * 4.5 / 12 + wall) / load,
        "Basal failure, Deméneghi-Puebla": (5.14 * CU * 1.096 + CU * ((14 + 5 * adhesion) / 12 + 28 / 30))
        / load,
        "Kick-out, Tamez": (toe + wall) / (1.28 * area(active, 0, 14) / (0.85 * 14)),
    }
    own = area(lambda z: max(weight(z) - water(z) - 2 * CU, 0), 3, 9)
    spread = 1.14 * 1.1 * (27 + own) / 9 + Q
    turning = area(lambda z: max(spread + water(z), active(z)) * (z - 7.5), 7.5, 14)
    expected["Kick-out, Zeevaert"] = toe * 5 / ((turning - MR) / (6.5 - 2.5))
    assert {name: site.row(name, stage=LAST)["factor"] for name in expected} == approx(expected, 1e-6)


def test_a_strut_buckles_over_the_whole_width(site):
    section, inertia = pi * (0.5**2 - 0.476**2) / 4, pi * (0.5**4 - 0.476**4) / 64
    squash, euler = 345e3 * section, pi**2 * 2e8 * inertia / 12**2
    assert site.row("Strut buckling")["capacity"] == approx(0.9 * (squash**-1.4 + euler**-1.4) ** (-1 / 1.4))


def test_heave_by_steinbrenner(site):
    m, n = 15 / 6, 21 / 6
    a, b = sqrt(m**2 + 1), sqrt(m**2 + n**2 + 1)
    f1 = (
        m * np.log((1 + a) * sqrt(m**2 + n**2) / (m * (1 + b))) + np.log((m + a) * sqrt(1 + n**2) / (m + b))
    ) / pi
    assert site.row("Heave", stage=LAST)["demand"] == approx(4 * weight(9) * 6 * 0.75 * f1 / 25e3)


def test_no_aquifer_and_no_building(site):
    assert site.row("Uplift")["status"] == "info"
    # The heave of the test above is 50.2 mm, and 50 mm is allowed.
    assert site.results["checks"].where(status="fail")["check"].tolist() == ["Heave"]
    bearing = site.row("Bearing, static")
    assert (bearing["status"], bearing["needs"]) == ("not run", "checks.foundation.maximum_load")


def test_the_whole_section_anywhere_gives_what_its_half_gives(site):
    whole = keys()
    whole["wall"] = [whole["wall"][0] | {"name": name, "x": x} for name, x in (("west", -50), ("wall", -38))]
    for strut in whole["strut"]:
        strut |= {"fixed_x": None, "to_wall": "west"}
    whole["load"] = [{"name": "street", "pressure": 10, "x": [-38, 0]}]
    for stage in whole["stage"]:
        stage["excavate"][0]["x"] = [-50, -38]
    whole["stage"][0]["activate"].append("west")
    both = Checked(whole)
    for check, subject in [("Basal failure, Tamez", "wall"), ("Strut buckling", "middle"), ("Heave", "")]:
        assert both.row(check, subject=subject)["factor"] == approx(
            site.row(check, subject=subject)["factor"]
        )
    assert both.step("Rankine", "q", subject="west") == 0


def test_a_box_on_this_site():
    case = keys()
    case["layer"][1] |= {"E_undrained": 15e3, "mv_loading": 2e-4, "cv": "2 m2/year", "OCR": 1.1}
    live = {"mean": 3600, "instantaneous": 5400, "maximum": 7200}
    case["checks"]["foundation"] = {"dead_load": 57600, "live_load": live, "life": "10 year"}
    box = Checked(case)
    bearing = box.row("Bearing, static")
    assert bearing["demand"] == approx(1.3 * 160 + 1.5 * 20)
    assert bearing["capacity"] == approx(CU * 14.4 / 17.4 * 5.14 * (1 + 9 / 48 + 0.1) * 0.65 + 156)
    assert box.row("Net pressure")["demand"] == approx(14)
    assert box.row("Immediate settlement")["demand"] == approx(
        box.row("Heave")["demand"] * 82 / 156 * 25 / 15
    )

    def frohlich(z):
        a, b = sqrt(36 + z**2), sqrt(225 + z**2)
        return 2 / pi * (6 / a * np.arctan(15 / a) + 15 / b * np.arctan(6 / b))

    degree = 2 * sqrt(2 * 10 / 21**2 / pi)
    assert box.row("Deferred settlement")["demand"] == approx(
        2e-4 * 14 * quad(frohlich, 0, 21)[0] * degree, 1e-3
    )
    assert box.row("Stress in the clay")["status"] == "fail"
