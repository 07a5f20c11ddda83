"""A `[pier]` in its ground: the moduli, loads and strengths that the method needs. Units: m, kN."""

import math

import numpy as np

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault
from geofem.case.pier_keys import Pier
from geofem.design.pier import Block, Method, Response, base_alone, design_equation, size_square
from geofem.ground.profile import Ground
from geofem.ground.properties import missing, undrained_strength, youngs_modulus


class PierSite:
    """Loads are mirrored so that they are positive; `sign` turns results back."""

    def __init__(self, pier: Pier, ground: Ground) -> None:
        self.pier, self.ground = pier, ground
        self.depth = pier.toe - pier.top
        self.sign = -1.0 if pier.moment < 0 or pier.horizontal < 0 else 1.0
        self.beside = range(int(ground.layer_at(pier.top)), int(ground.layer_at(pier.toe, above=True)) + 1)
        self.under = int(ground.layer_at(pier.toe))
        self.modulus, self.gradient = self._side_modulus() if pier.side_restraint else (0.0, 0.0)
        self.method: Method = design_equation if pier.side_restraint else base_alone
        self._soil_weight = self._counted_soil_weight()

    def block(self, width: float | None = None) -> Block:
        """The pier as it is given or sized, or a square one of this width."""
        pier = self.pier
        if width is None:
            allowable = pier.allowable_pressure if pier.size == "allowable-pressure" else None
            width = pier.width or size_square(self.block, self.method, allowable)
        length = pier.length or width
        base_length = pier.base_length or length
        weight = pier.unit_weight * self.depth - float(self.ground.pore_pressure(pier.toe))
        return Block(
            depth=self.depth,
            width=width,
            length=length,
            base_length=base_length,
            modulus=self.modulus,
            gradient=self.gradient,
            base_modulus=self.base_modulus,
            vertical=pier.vertical + weight * width * length,
            moment=abs(pier.moment),
            shear=abs(pier.horizontal),
            soil_weight=self._soil_weight,
        )

    def layer_modulus(self, index: int, depth: float) -> float:
        layer = self.ground.layers[index]
        return layer.E_undrained or float(youngs_modulus(layer, depth - self.ground.tops[index]))

    def base_modulus(self, contact: float) -> float:
        return self.pier.base_modulus or self.layer_modulus(self.under, self.pier.toe + contact)

    def passive_pressure(self, below_surface: Floats) -> Floats:
        """Rankine's, without the soil above the design surface. Undrained where the layer has cu."""
        ground, depth = self.ground, self.pier.top + below_surface
        index = np.clip(ground.layer_at(depth), self.beside[0], self.beside[-1])
        pressure = np.zeros_like(depth)
        for number in self.beside:
            layer = ground.layers[number]
            if layer.undrained_strength is not None:
                overburden = ground.total_stress(depth) - ground.total_stress(self.pier.top)
                here = overburden + 2 * undrained_strength(layer, depth - ground.tops[number])
            elif layer.governing_strength:
                factor = math.tan(math.radians(45 + (layer.friction_angle or 0.0) / 2)) ** 2
                overburden = ground.effective_stress(depth) - ground.effective_stress(self.pier.top)
                here = overburden * factor + 2 * (layer.cohesion or 0.0) * math.sqrt(factor)
            else:
                raise missing(layer, "friction_angle", "Give it or undrained_strength, for the side check.")
            pressure = np.where(index == number, here, pressure)
        return pressure

    def sliding_resistance(self, response: Response) -> float:
        layer, block, angle = self.ground.layers[self.under], response.block, self.pier.base_friction_angle
        if angle is None and layer.undrained_strength is not None:
            adhesion = float(undrained_strength(layer, self.pier.toe - self.ground.tops[self.under]))
            return adhesion * block.width * block.base_length
        if angle is None and not layer.friction_angle:
            raise missing(layer, "friction_angle", "Give it or undrained_strength, for the sliding check.")
        return block.vertical * math.tan(math.radians(angle or 2 / 3 * (layer.friction_angle or 0.0)))

    def _side_modulus(self) -> tuple[float, float]:
        pier, ground = self.pier, self.ground
        if pier.side_modulus is not None:
            return pier.side_modulus, pier.side_modulus_gradient
        at_top = self.layer_modulus(self.beside[0], pier.top)
        gradient = self.layer_modulus(self.beside[0], pier.top + 1) - at_top
        for index in self.beside[1:]:
            for depth in (ground.tops[index], min(ground.bottoms[index], pier.toe)):
                on_line = at_top + gradient * (depth - pier.top)
                if not math.isclose(self.layer_modulus(index, depth), on_line, rel_tol=0.01):
                    problem = "the method needs a modulus that is linear in depth, and the layers' is not"
                    fix = "Give side_modulus (and side_modulus_gradient), or set top below a soft top layer."
                    raise CaseError(Fault("pier.side_modulus", problem, fix))
        return at_top, gradient

    def _counted_soil_weight(self) -> float:
        pier, layers = self.pier, [self.ground.layers[index] for index in self.beside]
        if not pier.soil_weight:
            return 0.0
        if any(layer.cohesion or layer.undrained_strength for layer in layers):
            problem = "cohesive soil may stand unsupported, so its weight gives no help"
            raise CaseError(Fault("pier.soil_weight", problem, "Remove it."))
        return float(np.diff(self.ground.effective_stress([pier.top, pier.toe]))[0]) / self.depth
