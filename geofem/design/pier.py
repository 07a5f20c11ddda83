"""A rigid pier that turns in elastic, tensionless soil.

After "Restricción lateral del suelo en fundaciones rígidas" (Revista del IDIEM); numbers in brackets are its
equations. Units: any consistent set. Depths count from the design surface. The moment, the shear and the
rotation are positive toward the front face. Side friction is left out, on the safe side.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from geofem._arrays import Floats

NU = 0.3
ROCKING_FACTOR = 7.0
DESIGN_CENTRE = 0.87
ACTIVE_ROTATION = 0.0025  # The rotation at which the retreating side has reached the active state.
PRESSURE_DROP = 0.15  # K0 - KA.
_PLANE = 1 / (1 - NU**2)
_A0, _A1, _A2 = math.pi / 2 - 1, 1 - math.pi / 4, math.pi / 4 - 2 / 3


class NoSolution(Exception):
    """The method has no answer for this pier. The message says why."""


@dataclass(frozen=True)
class Block:
    """A pier, its soil and its loads. `width` is in compression; `vertical` includes the pier's weight.

    The side modulus is `modulus + gradient * depth`; `base_modulus` is a function of the compressed width.
    `soil_weight` is the soil's unit weight where its help is counted, else 0.
    """

    depth: float
    width: float
    length: float
    base_length: float
    modulus: float
    gradient: float
    base_modulus: Callable[[float], float]
    vertical: float
    moment: float
    shear: float
    soil_weight: float = 0.0

    def narrowed(self, contact: float) -> "Block":
        """The fictitious pier that is left when the base lifts off all but `contact`."""
        return replace(self, width=contact, moment=self.moment - self.vertical * (self.width - contact) / 2)

    def back_modulus(self, centre: float) -> float:
        """The modulus midway between the centre of rotation and the base [12d]."""
        return self.modulus + self.gradient * (centre + self.depth) / 2


class Reactions(NamedTuple):
    """Soil reactions per unit rotation, with the lever arms of the side forces about the centre."""

    front: float
    front_arm: float
    back: float
    back_arm: float
    base_shear: float
    base_moment: float


@dataclass(frozen=True)
class Response:
    """`centre` is the depth of the centre of rotation, and `block` the part that bears on the base."""

    block: Block
    rotation: float
    centre: float
    base_moment: float
    base_shear: float
    front: float = 0.0
    back: float = 0.0

    @property
    def mean_pressure(self) -> float:
        return self.block.vertical / (self.block.width * self.block.base_length)

    @property
    def bending_pressure(self) -> float:
        return 6 * self.base_moment / (self.block.base_length * self.block.width**2)

    @property
    def greatest_pressure(self) -> float:
        return self.mean_pressure + self.bending_pressure

    def front_pressure(self, depth: Floats) -> Floats:
        """Above the centre [9]."""
        share, modulus = depth / self.centre, self.block.modulus + self.block.gradient * depth
        return modulus * self.rotation * _PLANE * np.sqrt((1 - share) / (1 + share))

    def back_pressure(self, depth: Floats) -> Floats:
        """Below the centre [12]. It is infinite at the toe."""
        share = (depth - self.centre) / (self.block.depth - self.centre)
        return self.block.back_modulus(self.centre) * self.rotation * _PLANE * share / np.sqrt(1 - share**2)


Method = Callable[[Block], Response]


def reactions(block: Block, centre: float, rocking_factor: float = ROCKING_FACTOR) -> Reactions:
    """[4], [6], [10], [11], [13] and [14], for a centre of rotation at this depth."""
    below, growth = block.depth - centre, block.gradient * centre
    front = _A0 * block.modulus + _A1 * growth
    under = block.base_modulus(block.width) * block.base_length
    return Reactions(
        front=block.length * centre * front * _PLANE,
        front_arm=centre * (1 - (_A1 * block.modulus + _A2 * growth) / front) if front else 0.0,
        back=block.back_modulus(centre) * block.base_length * below * _PLANE,
        back_arm=math.pi / 4 * below,
        base_shear=math.pi * under * below / (4 * (1 + NU)),
        base_moment=under * block.width**2 * _PLANE / rocking_factor,
    )


def stiffness(block: Block, centre: float) -> tuple[float, float]:
    """Net force, and moment about the centre, per unit rotation."""
    unit = reactions(block, centre)
    sides = unit.front * unit.front_arm + unit.back * unit.back_arm
    base = unit.base_shear * (block.depth - centre) + unit.base_moment
    return unit.front - unit.back - unit.base_shear, sides + base


def weight_reactions(block: Block, centre: float) -> tuple[float, float]:
    """Net force, and moment about the centre [15], per unit drop in the coefficient of earth pressure."""
    below = block.depth - centre
    force = (block.length * centre**2 - block.base_length * (block.depth**2 - centre**2)) / 2
    moment = block.length * centre**3 / 6 + block.base_length * (centre * below**2 / 2 + below**3 / 3)
    return block.soil_weight * force, block.soil_weight * moment


def full_system(block: Block) -> Response:
    """The rotation and the centre that balance both the forces [3] and the moments [2]."""
    if not (block.moment or block.shear):
        return _response(block, 0.0, DESIGN_CENTRE * block.depth)
    response = _balance(block, PRESSURE_DROP / ACTIVE_ROTATION, 0.0)
    if block.soil_weight and response.rotation > ACTIVE_ROTATION:
        return _balance(block, 0.0, PRESSURE_DROP)
    return response


def _balance(block: Block, drop_per_rotation: float, drop: float) -> Response:
    def state(centre: float) -> tuple[float, float]:
        (force, moment), (push, turn) = stiffness(block, centre), weight_reactions(block, centre)
        rotation = (block.moment + block.shear * centre - drop * turn) / (moment + drop_per_rotation * turn)
        return rotation, rotation * (force + drop_per_rotation * push) + drop * push - block.shear

    # The deepest root: a fictitious pier's moment may be negative, which adds one that turns backward.
    centre = largest_root(lambda at: state(at)[1], block.depth * np.linspace(1.0, 0.02, 25))
    if centre is None:
        raise NoSolution("the centre of rotation lies below the base, as in a squat pier on a stiff base")
    return _response(block, state(centre)[0], centre)


def equivalent_modulus(block: Block) -> float:
    """The uniform side modulus of the design equation [20b]."""
    widening = block.base_length / block.length
    share = (0.068 + 0.014 * widening) / (0.295 + 0.015 * widening)
    return block.modulus + block.gradient * block.depth * share


def base_ratio(block: Block) -> float:
    """beta: the stiffness of the base over that of the sides."""
    return block.base_length / block.length * block.base_modulus(block.width) / equivalent_modulus(block)


def rotation_factor(block: Block) -> float:
    """I_theta of the design equation, with its published coefficients."""
    beta = base_ratio(block)
    return (0.31 + 0.01 * beta) * (block.depth / block.width) ** 2 + 0.157 * beta


def design_equation(block: Block) -> Response:
    """The rotation about a centre fixed at 0.87 of the depth [20]. It balances moments but not forces."""
    centre = DESIGN_CENTRE * block.depth
    turning = block.moment + block.shear * centre
    elastic = block.length * equivalent_modulus(block) * block.width**2 * rotation_factor(block)
    weight = 7.5 * block.soil_weight * block.depth**3 * block.length
    rotation = max(turning / (elastic + weight), (turning - ACTIVE_ROTATION * weight) / elastic)
    return _response(block, rotation, centre)


def base_alone(block: Block) -> Response:
    """No side restraint: the base takes the whole moment and shear."""
    moment = block.moment + block.shear * block.depth
    rotation = moment / reactions(block, block.depth).base_moment
    return Response(block, rotation, block.depth, moment, block.shear)


def _response(block: Block, rotation: float, centre: float) -> Response:
    unit = reactions(block, centre)
    forces = (unit.base_moment, unit.base_shear, unit.front, unit.back)
    return Response(block, rotation, centre, *(rotation * force for force in forces))


def overturning_safety(block: Block) -> float:
    """About the edge of the base, without side restraint."""
    return block.vertical * block.width / 2 / (block.moment + block.shear * block.depth)


def with_lift_off(block: Block, method: Method) -> Response:
    """The response on as much of the base as stays in compression."""
    if block.vertical <= 0:
        raise NoSolution("the net vertical load is upward, so the pier pulls out")

    def slack(contact: float) -> float:
        return _kern_slack(method(block.narrowed(contact)))

    if slack(block.width) >= -1e-9:
        return method(block)
    contact = largest_root(lambda width: -slack(width), block.width * np.geomspace(1.0, 1e-4, 30))
    if contact is None:
        raise NoSolution("the resultant falls outside the base, so the pier overturns")
    return method(block.narrowed(contact))


def size_square(square: Callable[[float], Block], method: Method, allowable: float | None = None) -> float:
    """The side above which the base has no tension or, with `allowable`, bears no more than that."""

    def slack(side: float) -> float:
        block = square(side)
        if block.vertical <= 0:
            return -1.0
        if allowable is None:
            return _kern_slack(method(block))
        try:
            return allowable / with_lift_off(block, method).greatest_pressure - 1
        except NoSolution:
            return -1.0

    sides = np.geomspace(100.0, 0.05, 120)
    if slack(sides[0]) < 0:
        raise NoSolution("no pier up to 100 m wide meets the criterion")
    side = largest_root(slack, sides)
    if side is None:
        raise NoSolution("a pier of any width meets the criterion, so it cannot set the size")
    return side


def _kern_slack(response: Response) -> float:
    return 1 - response.bending_pressure / response.mean_pressure


def largest_root(function: Callable[[float], float], falling: Floats) -> float | None:
    """Where a function that is positive at the first of the `falling` values first stops being so."""
    above = None
    for value in falling:
        if function(value) <= 0:
            return None if above is None else float(brentq(function, value, above, xtol=1e-13))
        above = value
    return None
