"""A laboratory for one element of soil: each stress component is either strained or held at a stress."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem._validation import Value
from geofem.materials.elastic import unit_stiffness
from geofem.materials.law import Law, Response

EXACT = "The integration is exact on this path, so only the iterations' tolerance remains."


def exact(quantity: str, reference: float, computed: float) -> Value:
    return Value(quantity, float(reference), float(computed), 1e-6 * abs(float(reference)), EXACT)


@dataclass(frozen=True)
class Path:
    """Effective stress and strain, (steps + 1, 4), with compression positive. y is the sample's axis."""

    stress: Floats
    strain: Floats

    @property
    def mean(self) -> Floats:
        return self.stress[:, :3].mean(axis=1)

    @property
    def deviator(self) -> Floats:
        return self.stress[:, 1] - self.stress[:, 0]

    @property
    def volume(self) -> Floats:
        return self.strain[:, :3].sum(axis=1)


def follow(law: Law, start: ArrayLike, targets: Floats, by_stress: tuple[int, ...] = ()) -> Path:
    """Each row of `targets` gives the stress of the components `by_stress`, and the strain of the others."""
    held = list(by_stress)
    stresses, strains = [-np.array(start, dtype=float)], [np.zeros(4)]
    internal = law.initial_internal(stresses[0][None])
    for target in -targets:
        increment = target - strains[-1]
        increment[held] = 0
        response = _balanced(law, stresses[-1][None], internal, increment, held, target[held])
        internal = response.internal
        stresses.append(response.stress[0])
        strains.append(strains[-1] + increment)
    return Path(-np.array(stresses), -np.array(strains))


def _balanced(
    law: Law, stress: Floats, internal: Floats, increment: Floats, held: list[int], target: Floats
) -> Response:
    """Change the `held` components of `increment` in place until their stress is `target`."""
    elastic = law.modulus(stress)[0] * unit_stiffness(law.nu)
    for _ in range(50):
        response = law.update(stress, internal, increment[None], 0.0)
        miss = target - response.stress[0, held]
        if np.abs(miss).max(initial=0) < 1e-9:
            return response
        # On an edge the two lateral strains are indeterminate: a trace of elasticity keeps them equal.
        increment[held] += np.linalg.solve((response.tangent[0] + 1e-6 * elastic)[np.ix_(held, held)], miss)
    raise ArithmeticError("the element did not reach its target stress")


def drained_triaxial(law: Law, cell: float, axial_strain: float, steps: int = 40) -> Path:
    targets = np.linspace([cell, 0, cell, 0], [cell, axial_strain, cell, 0], steps + 1)[1:]
    return follow(law, [cell, cell, cell, 0], targets, by_stress=(0, 2))


def undrained_triaxial(law: Law, cell: float, axial_strain: float, steps: int = 40) -> Path:
    targets = np.outer(np.linspace(0, axial_strain, steps + 1)[1:], [-0.5, 1, -0.5, 0])
    return follow(law, [cell, cell, cell, 0], targets)


def simple_shear(law: Law, vertical: float, k0: float, shear_strain: float, steps: int = 60) -> Path:
    """Drained, at constant vertical stress."""
    targets = np.linspace([0, vertical, 0, 0], [0, vertical, 0, shear_strain], steps + 1)[1:]
    return follow(law, [k0 * vertical, vertical, k0 * vertical, 0], targets, by_stress=(1,))


def oedometer(law: Law, k0: float, vertical: Floats) -> Path:
    """From rest at `vertical[0]` through the other vertical stresses."""
    return follow(
        law, vertical[0] * np.array([k0, 1, k0, 0]), np.outer(vertical[1:], [0, 1, 0, 0]), by_stress=(1,)
    )
