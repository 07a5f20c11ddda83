"""The branches of the hand formulas that the worked examples do not reach."""

from math import log, pi

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import cumulative_trapezoid
from second_site import MEXICO_CITY, keys

import geofem
from geofem.design import interaction, site_response, spectrum, wells
from geofem.design.diagram import Diagram
from geofem.design.wall_beam import strutted_beam
from geofem.ground.profile import Ground


@settings(max_examples=150)
@given(
    st.lists(st.integers(0, 20), min_size=1, max_size=7, unique=True),
    st.lists(st.integers(0, 100), min_size=8, max_size=8).filter(any),
)
def test_any_supports_hold_the_wall_without_pulling_or_being_passed(places, pressures):
    load = Diagram(np.array([0, 1.3, 4, 7.7, 10]), *np.reshape(pressures, (2, 4)).astype(float))
    supports = sorted(place / 2 for place in places)
    beam = strutted_beam(load, supports)
    depths, forces = np.array(supports), beam.reactions
    if beam.floor_reaction is not None:
        depths, forces = np.append(depths, 10), np.append(forces, beam.floor_reaction)
    assert forces.min() >= 0 and forces.sum() == approx(load.thrust)
    z = np.linspace(0, 10, 20001)
    moment = load.integral(z[::50], 2) - np.maximum(z[::50, None] - depths, 0) @ forces
    assert np.abs(moment).max() <= beam.largest_moment * (1 + 1e-9)
    if (holding := forces > 1e-6).sum() < 2:
        return
    assert forces @ depths == approx(load.moment(0))
    sway = np.interp(z, z[::50], moment)
    for _ in range(2):
        sway = cumulative_trapezoid(sway, z, initial=0)
    at = np.interp(depths, z, sway)
    at -= np.polyval(np.polyfit(depths[holding], at[holding], 1), depths)
    slack = 2e-3 * beam.largest_moment
    assert np.abs(at[holding]).max() < slack and at.max() < slack


def test_the_spectrum_has_no_jump_at_any_site_period():
    periods = np.linspace(0, 8, 4001)
    for site_period in (0.5, 1.0, 1.6, 3.0, 3.7, 5.0):
        design = spectrum.DesignSpectrum(spectrum.site_spectrum(site_period), 3, 2, 1.4, 0.08)
        assert np.abs(np.diff(design.at(periods).elastic)).max() < 0.006
    assert spectrum.site_spectrum(1.0) == approx((0.235, 0.96, 0.525, 1.35, 1.0))
    assert spectrum.site_spectrum(3.4) == approx((0.35, 0.88, 1.35, 4.08, 0.35))


def test_a_uniform_layer_in_slices_has_nearly_its_exact_period():
    found = site_response.layered_period([3] * 10, [15] * 10, [15 / 9.81 * 100**2] * 10)
    assert found.period == approx(4 * 30 / 100)
    peaks = site_response.amplification(1.2 / np.array([1, 3]), 1.2, 0.01)
    assert peaks == approx(2 / (pi * 0.01 * np.array([1, 3])), 1e-3)


def test_springs_tend_to_those_of_a_disc_on_a_half_space():
    soil, box = interaction.Deposit(1e9, 100, 1000, 0.25, 0.03), interaction.Box(10, 10, 0)
    r = box.radius
    assert interaction.vertical(soil, box, 1).static == approx(4 * 1000 * r / 0.75)
    assert interaction.vertical(soil, box, 1).c == 0.85
    assert interaction.horizontal(soil, box, 1).static == approx(8 * 1000 * r / 1.75)
    assert interaction.rocking(soil, box, 100).k == 0.5


def test_a_stiff_building_on_soft_clay_has_positive_springs():
    soil, box = interaction.Deposit(40, 50, 350, 0.5, 0.03), interaction.Box(40, 40, 5)
    assert interaction.rocking(soil, box, 2 * pi / 0.1).spring < 0
    found = interaction.replacement_oscillator(soil, box, interaction.Oscillator(8000, 8, 0.1, 0.05))
    assert min(found.rock.spring, found.sway.spring) > 0
    assert found.period**2 == approx(0.1**2 + found.sway_period**2 + found.rocking_period**2)


def test_an_unconfined_layer_over_a_confined_one_obeys_the_formula_for_one_well():
    sand = {"unit_weight": 20, "friction_angle": 33}
    layers = [
        sand | {"name": n, "thickness": h, "permeability": k}
        for n, h, k in (("a", 12, "1e-4 m/s"), ("b", 2, "1e-4 m/s"))
    ]
    well = {"positions": [[0, 0]], "flow": "0.004 m3/s", "radius": 0.15}
    pumping = [{"name": "well", "depths": [0, 14], "wells": well}]
    case = geofem.Case(format=1, analysis="checks", layer=layers, water={"table": 2}, pumping=pumping)
    head = wells.well_group(Ground(case), case.pumping[0]).well_heads[0]
    reach = 300 * (10 - head) * 0.1
    assert (pi * 1e-4 * (100 - head**2) + 2 * pi * (10 - head) * 2e-4) / log(reach / 0.15) == approx(0.004)


def test_wells_give_the_simulation_its_drawdown():
    case = keys(MEXICO_CITY)
    case["pumping"][0]["wells"]["radius"] = 0.1414
    x, drawdown = np.transpose(wells.drawdown_profiles(geofem.Case(**case))["wells"])
    assert np.interp([0, 18, 200], x, drawdown) == approx([5.9 - 2.7649, 5.9 - 2.9560, 0], abs=0.002)
    case["pumping"][0]["wells"]["flow"] = "40 cm3/s"
    with pytest.raises(geofem.CaseError, match=r"wells.flow: the wells run dry"):
        wells.drawdown_profiles(geofem.Case(**case))
