"""Properties that every soil law must have, on seeded random stress paths."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import nnls

from geofem.materials.elastic import Elastic, unit_stiffness
from geofem.materials.law import ReturnFailed
from geofem.materials.mohr_coulomb import MohrCoulomb
from geofem.materials.soft_soil import SoftSoil

N = 240
VERTICAL = np.geomspace(0.1, 500, N)
SPREAD = np.resize([0.5, 1.0, 1.5, 2.0, 3.0], N)
AT_REST = -np.outer(VERTICAL, [0.8, 1, 0.8, 0])


def soft_soil(nu, cohesion, friction, dilation, tension):
    preconsolidation = VERTICAL * np.maximum(SPREAD, 1)
    return SoftSoil(
        SPREAD,
        0.08 * SPREAD,
        3.0,
        nu,
        cohesion,
        friction,
        dilation,
        tension,
        preconsolidation,
        np.full(N, 0.8),
    )


LAWS = {
    "tresca": MohrCoulomb(3000 * SPREAD, 0.49, 20 * SPREAD, 0, 0, math.inf),
    "tresca with cut-off": MohrCoulomb(3000.0, 0.3, 20 * SPREAD, 0, 0, 2.0),
    "sand": MohrCoulomb(3000.0, 0.3, 0.0, 35, 0, 0.0),
    "cut-off": MohrCoulomb(3000.0, 0.2, 10 * SPREAD, 30, 10, SPREAD),
    "apex": MohrCoulomb(3000.0, 0.45, 10.0, 20, 5, math.inf),
    "associated": MohrCoulomb(3000.0, 0.0, 10.0, 60, 60, 3.0),
    "soft": soft_soil(0.3, 0.0, 25, 0, 0.0),
    "soft with cut-off": soft_soil(0.15, 5 * SPREAD, 40, 0, 0.0),
    "soft, dilating": soft_soil(0.45, 10.0, 20, 10, math.inf),
}
every_law = pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)


def steps(law):
    """Arguments of `update` along a random path, with steps from tiny to absurd, and their responses."""
    random = np.random.default_rng(4)
    stress, internal = AT_REST, law.initial_internal(AT_REST)
    for size in 1e-4, 1e-2, 1e-3, 0.05, 1e-5, 0.3:
        arguments = stress, internal, size * random.normal(size=(N, 4)), random.choice([0, 2e-4], N)
        for array in arguments:
            array.setflags(write=False)
        response = law.update(*arguments)
        yield arguments, response
        stress, internal = response.stress, response.internal


def tensors(rows, shear=1.0):
    xx, yy, zz, xy = rows.T
    return np.array([[xx, shear * xy, 0 * xx], [shear * xy, yy, 0 * xx], [0 * xx, 0 * xx, zz]]).transpose(
        2, 0, 1
    )


def turned(rows, angle, shear=1.0):
    c, s = math.cos(angle), math.sin(angle)
    rotation = np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])
    result = rotation @ tensors(rows, shear) @ rotation.T
    return result[:, [0, 1, 2, 0], [0, 1, 2, 1]] / [1, 1, 1, shear]


def tangent_errors(law, stress, internal, strain, compliance):
    response = law.update(stress, internal, strain, compliance)
    columns = [
        law.update(stress, internal, strain + nudge, compliance).stress
        - law.update(stress, internal, strain - nudge, compliance).stress
        for nudge in 1e-8 * np.eye(4)
    ]
    scale = np.maximum(law.modulus(stress), law.modulus(response.stress)) * unit_stiffness(law.nu)[0, 0]
    return np.abs(np.stack(columns, axis=-1) / 2e-8 - response.tangent).max(axis=(1, 2)) / scale


def planes(law):
    """Normals, flow directions and limits of all six shear planes and three cut-offs."""
    sin, sin_psi = (math.sin(math.radians(angle)) for angle in (law.friction_angle, law.dilation_angle))
    axes, pairs = np.eye(3), list(itertools.permutations(range(3), 2))
    normals, flows = (
        np.vstack([[(1 + s) * axes[i] - (1 - s) * axes[j] for i, j in pairs], axes]) for s in (sin, sin_psi)
    )
    cohesion = np.broadcast_to(law.cohesion, N) * math.sqrt(1 - sin**2)
    cut_off = np.minimum(law.tensile_strength, cohesion / sin if sin else np.full(N, np.inf))
    return normals, flows, np.column_stack([2 * cohesion] * 6 + [cut_off] * 3)


@every_law
def test_the_stress_is_admissible_and_the_flow_follows_koiters_rule(law):
    normals, flows, limits = planes(law)
    for (_, internal, strain, _), response in steps(law):
        principal = np.linalg.eigvalsh(tensors(response.stress))
        slack = (limits - principal @ normals.T) / (1 + np.abs(principal).max(axis=1, keepdims=True))
        assert slack.min() > -1e-9
        plastic = tensors(response.plastic_strain, 0.5) - cap_flow(law, internal, response)
        # Adding the plastic strain picks out its axes where principal stresses are equal.
        stress = tensors(response.stress)
        axes = np.linalg.eigh(stress + plastic / np.abs(strain).max())[1]
        plastic, stress = (axes.transpose(0, 2, 1) @ tensor @ axes for tensor in (plastic, stress))
        assert np.abs(plastic * (1 - np.eye(3))).max() < 1e-7
        assert np.abs(stress * (1 - np.eye(3))).max() < 1e-5
        for flow, active in zip(np.einsum("nii->ni", plastic), slack < 1e-7, strict=True):
            assert nnls(flows.T * active, flow)[1] < 1e-7


def cap_flow(law, internal, response):
    """The plastic strain, normal to the cap, that accounts for the cap's growth."""
    if not isinstance(law, SoftSoil):
        return 0.0
    before, size = internal[:, 0], response.internal[:, 0]
    pressure, attraction = (
        -response.stress[:, :3].mean(axis=1),
        law.cohesion / math.tan(math.radians(law.friction_angle)),
    )
    deviator = tensors(response.stress) + pressure[:, None, None] * np.eye(3)
    cap = 1.5 * (deviator**2).sum(axis=(1, 2)) / law.M**2 + (pressure + attraction) * (pressure - size)
    cap /= (1 + size + attraction) ** 2
    assert (size >= before).all()
    assert cap.max() < 1e-9
    assert np.abs(cap[size > before * (1 + 1e-9)]).max(initial=0) < 1e-9
    levels = [np.where(each > 1, np.log(np.maximum(each, 1)), each - 1) for each in (before, size)]
    compaction = (law.lambda_star - law.kappa_star) * (levels[1] - levels[0])
    multiplier = compaction / np.where(compaction > 0, 2 * pressure + attraction - size, 1)
    return (3 * multiplier / law.M**2)[:, None, None] * deviator - compaction[:, None, None] * np.eye(3) / 3


@every_law
def test_the_tangent_matches_finite_differences(law):
    errors = np.concatenate([tangent_errors(law, *arguments) for arguments, _ in steps(law)])
    assert (errors > 1e-4).sum() <= 2  # A difference may straddle the border between two returns.


@every_law
@pytest.mark.parametrize(
    "direction",
    [[1, 1, -2.2, 0], [-1, -1, 2.2, 0], [1, -2.2, 1, 0], [1, 1, 1, 0], [-1, -1, -1, 0], [0, 0, 1, 0]],
)
def test_the_tangent_holds_where_principal_stresses_are_equal(law, direction):
    stress = -np.outer(VERTICAL, [1, 1, 1, 0])
    strain = np.tile(0.0213 * np.array(direction), (N, 1))
    assert tangent_errors(law, stress, law.initial_internal(stress), strain, 0.0).max() < 1e-4


@every_law
def test_turning_the_axes_turns_the_response(law):
    for (stress, internal, strain, compliance), response in steps(law):
        other = law.update(turned(stress, 0.7), internal, turned(strain, 0.7, 0.5), compliance)
        assert np.allclose(other.stress, turned(response.stress, 0.7), rtol=1e-7, atol=1e-6)
        assert np.allclose(other.internal, response.internal, rtol=1e-7)


@every_law
def test_no_strain_leaves_a_returned_stress_alone_and_elastic(law):
    for _, response in steps(law):
        again = law.update(response.stress, response.internal, np.zeros((N, 4)), 1e-4)
        assert np.array_equal(again.stress, response.stress)
        modulus = 1 / (1 / law.modulus(response.stress) + 1e-4)
        assert np.allclose(again.tangent, modulus[:, None, None] * unit_stiffness(law.nu))


@every_law
def test_creep_compliance_acts_in_series(law):
    for (stress, internal, strain, compliance), response in steps(law):
        creep = compliance[:, None] * ((response.stress - stress) @ np.linalg.inv(unit_stiffness(law.nu)))
        alone = law.update(stress, internal, strain - creep, 0.0)
        assert np.allclose(alone.stress, response.stress, rtol=1e-6, atol=1e-6)
        assert np.allclose(alone.plastic_strain, response.plastic_strain, atol=1e-7)


@every_law
def test_a_strain_that_is_not_a_number_is_refused(law):
    with pytest.raises(ReturnFailed):
        law.update(AT_REST, law.initial_internal(AT_REST), np.full((N, 4), np.nan), 0.0)


@pytest.mark.parametrize(
    "law",
    [
        Elastic(1e3, 0.3),
        MohrCoulomb(1e3, 0.3, 1.0, 30, 0, 0.0),
        SoftSoil(1.0, 0.1, 2.0, 0.3, 0.0, 30, 0, 0.0, 0.0, 0.5),
    ],
)
@pytest.mark.parametrize("points", [0, 1])
def test_a_law_takes_load_from_no_stress_and_accepts_no_points(law, points):
    stress = np.zeros((points, 4))
    response = law.update(stress, law.initial_internal(stress), stress - [0, 1e-3, 0, 0], 0.0)
    assert response.tangent.shape == (points, 4, 4)
    assert (response.stress[:, 1] < 0).all()


def test_elasticity_is_hookes_law():
    response = Elastic(1000.0, 0.25).update(
        np.ones((1, 4)), np.empty((1, 0)), np.array([[1, -0.25, -0.25, 1.0]]), 1e-3
    )
    assert response.stress[0] == pytest.approx([501, 1, 1, 201])


def test_overstress_is_the_overlap_of_mohrs_circle_or_the_tension():
    law = MohrCoulomb(1e3, 0.3, 0.0, 30, 0, 0.0)
    stress = np.array([[-100, -300, -200, 0], [-100, -100, -100, 60], [-100, -100, -100, 0], [4, 4, 4, 0.0]])
    assert law.overstress(stress) == pytest.approx([0, 10, -50, 4])


def test_weakening_divides_the_strength_and_limits_dilation():
    weak = MohrCoulomb(1e3, 0.3, 12.0, 45, 40, 6.0).weakened(math.sqrt(3), AT_REST)
    expected = 12 / math.sqrt(3), 30, 30, 6 / math.sqrt(3)
    assert (weak.cohesion, weak.friction_angle, weak.dilation_angle, weak.tensile_strength) == pytest.approx(
        expected
    )


def test_weakened_soft_soil_is_mohr_coulomb_with_its_present_stiffness():
    law = LAWS["soft with cut-off"]
    weak = law.weakened(2.0, AT_REST)
    assert weak.modulus(2 * AT_REST) == pytest.approx(law.modulus(AT_REST))
    assert weak.cohesion == pytest.approx(law.cohesion / 2)
    assert weak.initial_internal(AT_REST).shape == (N, 0)


@pytest.mark.parametrize(
    ("k0", "ocr", "nu", "cohesion"),
    [(0.6, 1.2, 0.3, 0), (0.8, 2, 0.15, 10), (1.2, 5, 0.35, 5), (0.7, 8, 0.1, 0)],
)
def test_soft_soil_starts_to_harden_at_the_preconsolidation_pressure(k0, ocr, nu, cohesion):
    law = SoftSoil(1.0, 0.1, 2.0, nu, cohesion, 25, 0, 0.0, 50.0 * ocr, k0)
    stress = np.tile(-50 * np.array([k0, 1, k0, 0]), (4000, 1))
    size = law.initial_internal(stress)
    response = law.update(stress, size, np.outer(np.linspace(0, -0.08, 4000), [0, 1, 0, 0]), 0.0)
    first = np.flatnonzero(response.internal > size * (1 + 1e-9))[0]
    assert -response.stress[first, 1] == pytest.approx(50 * ocr, rel=1e-3)


def test_soft_soil_refuses_no_friction_and_absurd_compression():
    law = LAWS["soft"]
    with pytest.raises(ValueError, match="friction_angle"):
        replace(law, friction_angle=0)
    with pytest.raises(ReturnFailed):
        law.update(AT_REST, law.initial_internal(AT_REST), np.full((N, 4), -1e3), 0.0)


@pytest.mark.parametrize("ocr", [2, 4, 10, 30])
def test_reloading_a_crust_stays_near_the_recompression_line(ocr):
    sin = math.sin(math.radians(25))
    k0 = (1 - sin) * ocr**sin
    law = SoftSoil(1.0, 0.1, 2.0, 0.3, 0.0, 25, 0, 0.0, 5.0 * ocr, k0)
    stress = np.tile(-5 * np.array([k0, 1, k0, 0]), (2, 1))
    strain = np.outer([1.0, 1.25], [0, -0.1 / 3 * math.log10(ocr), 0, 0])
    reached = -law.update(stress, law.initial_internal(stress), strain, 0.0).stress[:, 1]
    assert reached[0] < 5 * ocr < reached[1]
