"""Rigid piers: tables and constants"""

from dataclasses import replace
from itertools import product

import numpy as np

from geofem._validation import Evidence, validation_case
from geofem.design import pier

from ._steps import printed, worked

PAPER = '"Restricción lateral del suelo en fundaciones rígidas", Revista del IDIEM'
UNIT = pier.Block(1.0, 1.0, 1.0, 1.0, 1.0, 0.0, lambda _: 1.0, 0.0, 0.0, 0.0)


def _stiffness(centre: float, slenderness: float, beta: float, widening: float = 1.0) -> float:
    """I_theta for a centre fixed at this share of the depth."""
    block = replace(UNIT, depth=slenderness, base_length=widening, base_modulus=lambda _: beta / widening)
    return pier.stiffness(block, centre * slenderness)[1]


@validation_case(f"{PAPER}, Table II")
def self_weight() -> Evidence:
    """The coefficient p (t/m3) of the soil's weight, for widenings of 1, 1.25, 1.5 and 2."""
    table = {
        0.80: [0.21, 0.22, 0.23, 0.24],
        0.85: [0.23, 0.23, 0.24, 0.25],
        0.90: [0.25, 0.25, 0.26, 0.26],
        0.95: [0.29, 0.29, 0.29, 0.29],
        1.00: [0.33, 0.33, 0.33, 0.33],
    }
    blocks = [replace(UNIT, base_length=widening, soil_weight=2.0) for widening in (1, 1.25, 1.5, 2)]
    for centre, row in table.items():
        computed = [pier.weight_reactions(block, centre)[1] for block in blocks]
        yield from printed(f"Centre at {centre:g}", row, computed, 0.006)


@validation_case(f"{PAPER}, Table III")
def widened_base() -> Evidence:
    """Rotation without the widening over that with it, for the legible entries."""
    table = {
        1: [None, 1.075, 1.01, 1.054, 1.01, 1.035, 1.005, None],
        2: [1.025, 1.1, 1.02, 1.085, 1.02, 1.065, 1.01, 1.04],
        4: [1.03, 1.11, 1.025, 1.1, 1.02, 1.08, 1.015, None],
    }
    for slenderness, row in table.items():
        for (beta, widening), entry in zip(product((1, 2, 4, 8), (1.25, 2)), row, strict=True):
            if entry is not None:
                ratio = _stiffness(0.8, slenderness, beta, widening) / _stiffness(0.8, slenderness, beta)
                yield from printed(
                    f"D/B {slenderness}, beta {beta}, widening {widening}", entry, ratio, 0.005
                )


@validation_case(f"{PAPER}, Table IV, row 3")
def thin_plate() -> Evidence:
    """The method for a plate of no thickness. The paper takes the centre of rotation from a chart."""
    plate = replace(UNIT, width=0.0)
    turned, pushed = pier.full_system(replace(plate, moment=1.0)), pier.full_system(replace(plate, shear=1.0))
    yield from worked("Rotation under a moment", 3.1709, turned.rotation, 3.4)
    yield from worked("Head movement under a moment", 2.3174, turned.rotation * turned.centre, 2.5)
    yield from worked("Rotation under a shear", 2.7151, pushed.rotation, 2.7)
    yield from worked("Head movement under a shear", 2.4134, pushed.rotation * pushed.centre, 2.3)


@validation_case(f"{PAPER}, equations 5, 8, 10, 11, 14 and 18 to 20")
def constants() -> Evidence:
    """The printed coefficients, recovered from the soil reactions."""
    base, front = pier.reactions(UNIT, 0.0), pier.reactions(UNIT, 1.0)
    growing = pier.reactions(replace(UNIT, modulus=0.0, gradient=1.0), 1.0)
    yield from printed("Rocking, equation 5", 0.157, base.base_moment, 0.0005)
    yield from printed("Rocking, equation 5a", 0.220, pier.reactions(UNIT, 0.0, 5.0).base_moment, 0.0005)
    yield from printed("Base shear, equation 8", 0.604, base.base_shear, 0.0005)
    yield from printed("Arm of the back force, equation 14", 0.785, base.back_arm, 0.0005)
    computed = [front.front, growing.front, growing.front * (1 - growing.front_arm)]
    yield from worked("Front face: a0, a1, a2", [0.62725, 0.23583, 0.13047], computed, [0.626, 0.237, 0.126])
    for centre, row in (
        (0.8, [0.249, 0.035, 0.024]),
        (0.95, [0.351, 0.002, 0.0015]),
        (0.87, [0.295, 0.015, 0.01]),
    ):
        unit = pier.reactions(UNIT, centre)
        terms = [unit.front * unit.front_arm, unit.back * unit.back_arm, unit.base_shear * (1 - centre)]
        yield from printed(f"Front, back and base terms at {centre:g}", row, terms, [0.0025, 0.0005, 0.0005])
    unit = pier.reactions(replace(UNIT, modulus=0.0, gradient=1.0), 0.87)
    terms = [unit.front * unit.front_arm, unit.back * unit.back_arm]
    yield from printed("Equivalent modulus, equation 20b", [0.068, 0.014], terms, [0.0025, 0.0005])


@validation_case(f"{PAPER}, text after equation 19a")
def fixed_centre() -> Evidence:
    """The greatest gap between rotations about 0.80 and 0.95 of the depth, for M/H of 1 to 8 m, D/B of 1 to 4
    and B of 1 to 4 m. The paper understates it for beta = 4."""
    for beta, reference, stated in ((1, 0.0995, None), (2, 0.0925, None), (4, 0.191, 0.15)):
        gaps = []
        for arm, slenderness, width in product((1, 8), np.linspace(1, 4, 13), (1, 4)):
            turn = [(arm + t * slenderness * width) / _stiffness(t, slenderness, beta) for t in (0.8, 0.95)]
            gaps.append(abs(turn[0] / turn[1] - 1))
        for value in printed(f"beta = {beta}", reference, max(gaps), 0.007):
            yield replace(
                value, printed=stated, reason="The reference uses the printed coefficients, 0.7 % out."
            )
