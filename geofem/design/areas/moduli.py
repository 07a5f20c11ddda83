"""Which modulus an elastic movement takes: E_undrained in first loading, else E_unloading."""

from typing import NamedTuple

import numpy as np

from geofem._arrays import Floats, Ints
from geofem.ground.profile import Ground
from geofem.ground.properties import missing


class Memory(NamedTuple):
    """A stress increase now, and the most and the least that it has been. All start at 0."""

    now: Floats
    most: Floats
    least: Floats

    @classmethod
    def at_rest(cls, shape: tuple[int, ...]) -> "Memory":
        return cls(*np.zeros((3, *shape)))

    def after(self, step: Floats) -> "Memory":
        now = self.now + step
        return Memory(now, np.maximum(self.most, now), np.minimum(self.least, now))


def share_of(part: Floats, step: Floats, otherwise: float) -> Floats:
    return np.divide(part, step, out=np.full(step.shape, otherwise), where=step != 0).clip(0.0, 1.0)


def undrained_compliances(ground: Ground, layer: Ints, before: Memory, step: Floats) -> tuple[Floats, Floats]:
    """1 / E over a step of vertical stress, and 1 / E for unloading. Both are 0 where no modulus is given."""
    loading = np.array([1 / (soil.E_undrained or np.inf) for soil in ground.layers])[layer]
    unloading = np.array([1 / (soil.E_unloading or soil.E_undrained or np.inf) for soil in ground.layers])[
        layer
    ]
    beyond = np.maximum(before.now + step - before.most, 0.0)
    lacking = (beyond > 1e-6) & (loading == 0) & (unloading > 0)
    if lacking.any():
        soil = ground.layers[np.broadcast_to(layer, lacking.shape)[lacking][0]]
        raise missing(soil, "E_undrained", "E_unloading does not hold above the stress at rest: give both.")
    first = share_of(beyond, step, 1.0) * (loading > 0)
    return first * loading + (1 - first) * unloading, unloading
