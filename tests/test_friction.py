"""The contact law of interfaces."""

import numpy as np
import pytest

from geofem.materials.friction import ADHESION_RANGE, CoulombFriction

CONTACT = CoulombFriction(1e5, 1e4, 10.0, 0.5)


def path(law, *jumps):
    traction, gap = np.array([[-100.0, 0.0]]), np.zeros(1)
    for jump in jumps:
        traction, gap, _ = law.update(traction, gap, np.array([jump], dtype=float))
    return [*traction[0], gap[0]]


def test_it_sticks_then_slips_then_unloads_elastically():
    assert path(CONTACT, (0, 1e-3)) == pytest.approx([-100, 10, 0])
    assert path(CONTACT, (0, -1)) == pytest.approx([-100, -60, 0])
    assert path(CONTACT, (0, 1), (0, -1e-3)) == pytest.approx([-100, 50, 0])
    assert path(CONTACT.weakened(2), (0, 1)) == pytest.approx([-100, 30, 0])


def test_a_gap_must_close_before_there_is_pressure():
    assert path(CONTACT, (0.011, 1)) == pytest.approx([0, 0, 0.01])
    assert path(CONTACT, (0.011, 1), (-0.005, 0)) == pytest.approx([0, 0, 0.005])
    assert path(CONTACT, (0.011, 1), (-0.011, 0)) == pytest.approx([-100, 0, 0])


def test_adhesion_fades_without_a_jump():
    shear = [path(CONTACT, (1e-3 + share * ADHESION_RANGE, 1))[1] for share in (-1e-9, 1e-9, 0.5, 1, 2)]
    assert shear == pytest.approx([10, 10, 5, 0, 0], abs=1e-6)


def test_random_paths_stay_within_the_strength_and_match_their_tangents():
    random, n = np.random.default_rng(4), 2000
    law = CoulombFriction(
        random.uniform(1e4, 1e5, n), 2e4, random.choice([0, 10.0], n), random.choice([0, 0.5], n)
    )
    traction, gap = np.tile([-20.0, 0], (n, 1)), np.zeros(n)
    for _ in range(5):
        jump = 1e-3 * random.normal(size=(n, 2))
        ahead, behind = (
            [law.update(traction, gap, jump + nudge)[0] for nudge in h * np.eye(2)] for h in (1e-10, -1e-10)
        )
        traction, gap, tangent = law.update(traction, gap, jump)
        assert np.allclose(tangent, np.stack(np.subtract(ahead, behind), axis=-1) / 2e-10, atol=0.01)
        assert (traction[:, 0] <= 0).all() and (gap >= 0).all() and not (gap * traction[:, 0]).any()
        assert (np.abs(traction[:, 1]) <= law.adhesion - law.friction_coefficient * traction[:, 0]).all()
