"""Steady flow to a group of wells (Dupuit, Thiem, Forchheimer), with Sichardt's radius of influence.

Units: m, s. Heads count from the top of the confined soil, which is also the base of any unconfined layer.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault
from geofem.case.actions import Pumping
from geofem.case.schema import Case
from geofem.ground.profile import Ground
from geofem.ground.properties import permeability

_CM_PER_M = 100.0


class Aquifer(NamedTuple):
    """`head` is at rest, `transmissivity` that of the confined layers, and `k` the one in Sichardt's rule."""

    head: float
    transmissivity: float
    k: float
    unconfined_k: float = 0.0

    def potential(self, head: float) -> float:
        """The discharge potential, in which wells add up whether or not the flow is confined."""
        return self.transmissivity * head + self.unconfined_k * head**2 / 2

    def head_at(self, potential: Floats) -> Floats:
        """A negative head only says that the wells run dry."""
        root = np.sqrt(self.transmissivity**2 + 2 * self.unconfined_k * np.abs(potential))
        return 2 * potential / np.maximum(self.transmissivity + root, 1e-300)


def sichardt_radius(drawdown: ArrayLike, k: float, constant: float = 300.0) -> Floats:
    return constant * np.asarray(drawdown) * np.sqrt(k * _CM_PER_M)


@dataclass(frozen=True)
class WellGroup:
    """Wells at `positions` (n, 2), each with this `flow` and bore `radius`, and its own `reach` R0."""

    aquifer: Aquifer
    positions: Floats
    flow: float
    radius: float
    reach: Floats

    def logarithms(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The sum of ln(R0 / r). A well adds nothing beyond its reach, and no more inside its bore."""
        dx, dy = np.expand_dims(x, -1) - self.positions[:, 0], np.expand_dims(y, -1) - self.positions[:, 1]
        return np.log(np.maximum(self.reach / np.maximum(np.hypot(dx, dy), self.radius), 1.0)).sum(axis=-1)

    def head(self, x: ArrayLike, y: ArrayLike) -> Floats:
        at_rest = self.aquifer.potential(self.aquifer.head)
        return self.aquifer.head_at(at_rest - self.flow * self.logarithms(x, y) / (2 * np.pi))

    def drawdown(self, x: ArrayLike, y: ArrayLike) -> Floats:
        return np.maximum(self.aquifer.head - self.head(x, y), 0.0)

    @property
    def well_heads(self) -> Floats:
        return self.head(*self.positions.T)

    def settled(self, constant: float = 300.0) -> "WellGroup":
        """The group once each reach agrees with the drawdown in its own well."""
        group = self
        for _ in range(5000):
            # Below e bore radii Sichardt's rule has only the false solution of no drawdown at all.
            reach = sichardt_radius(self.aquifer.head - group.well_heads, self.aquifer.k, constant)
            group, before = replace(group, reach=np.maximum(reach, np.e * self.radius)), group.reach
            if np.allclose(group.reach, before, rtol=1e-10, atol=0):
                break
        return group


def pumped_depths(ground: Ground, pumping: Pumping) -> tuple[float, float]:
    if pumping.depths is not None:
        return pumping.depths
    index = ground.index(pumping.layer or "")
    return float(ground.tops[index]), float(ground.bottoms[index])


def well_group(ground: Ground, pumping: Pumping) -> WellGroup:
    """The settled group of a `[[pumping]]` with `wells`. A layer that holds the water table is unconfined."""
    wells = pumping.wells
    assert wells is not None
    top, bottom = pumped_depths(ground, pumping)
    top = max(top, ground.water_table)
    wet = np.minimum(ground.bottoms, bottom) - np.maximum(ground.tops, top)
    index = np.flatnonzero(wet > 1e-9)
    unconfined = top == ground.water_table and index.size > 0
    datum = top + wet[index[0]] if unconfined else top
    head = float(ground.pore_pressure(datum)) / ground.water_weight
    if not index.size or head <= 0:
        fix = "Pump soil that lies below the water table."
        raise CaseError(Fault(f'pumping["{pumping.name}"].wells', "there is no water to pump", fix))
    k = np.array([permeability(ground.layers[i], ground.water_weight) for i in index])
    carried = k * wet[index]
    aquifer = Aquifer(
        head,
        transmissivity=float(carried[1:].sum() if unconfined else carried.sum()),
        k=float(np.average(k, weights=carried)),
        unconfined_k=float(k[0]) if unconfined else 0.0,
    )
    reach = np.full(len(wells.positions), sichardt_radius(head, aquifer.k, wells.sichardt))
    group = WellGroup(aquifer, np.array(wells.positions), wells.flow, wells.radius, reach)
    return group.settled(wells.sichardt)


def require_wet(group: WellGroup, pumping: Pumping) -> WellGroup:
    if (lowest := group.well_heads.min()) < 0:
        problem = f"the wells run dry: they would draw down {group.aquifer.head - lowest:.3g} m"
        fix = f"Only {group.aquifer.head:.3g} m is there: lower the flow, or spread the wells."
        raise CaseError(Fault(f'pumping["{pumping.name}"].wells.flow', problem, fix))
    return group


def section_profile(group: WellGroup, y: float) -> tuple[Floats, Floats]:
    """x and drawdown along a section, closely spaced near the wells and out to where it is zero."""
    offsets = np.geomspace(group.radius, group.reach.max(), 60)
    x = np.unique(np.round(group.positions[:, :1] + np.concatenate([-offsets, [0.0], offsets]), 9))
    return x, group.drawdown(x, y)


def drawdown_profiles(case: Case) -> dict[str, list[tuple[float, float]]]:
    """For each `[[pumping]]` with `wells`, the [x, drawdown] pairs that stand for its `drawdown_profile`."""
    profiles = {}
    for pumping in case.pumping:
        if pumping.wells is None:
            continue
        if any(layer.thickness is None for layer in case.layer):
            fix = "Give each layer's thickness at the wells, or use drawdown_profile."
            raise CaseError(Fault(f'pumping["{pumping.name}"].wells', "they need level layers", fix))
        group = require_wet(well_group(Ground(case), pumping), pumping)
        x, drawdown = section_profile(group, pumping.wells.section_y)
        profiles[pumping.name] = list(zip(x.tolist(), drawdown.tolist(), strict=True))
    return profiles
