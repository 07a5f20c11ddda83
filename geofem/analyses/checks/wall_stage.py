"""One wall at the end of one stage: its supports, its design pressure and its forces."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geofem.analyses.checks.pit import Pit, State
from geofem.case.structures import Anchor, Slab, Strut, Wall
from geofem.design import earth_pressure, members
from geofem.design.diagram import Diagram
from geofem.design.scope import OutOfScope
from geofem.design.strata import Strata
from geofem.design.wall_beam import WallForces, cantilever, strutted_beam


class Envelope(NamedTuple):
    """Terzaghi and Peck's, down to the floor, with what it was made from."""

    diagram: Diagram
    clay: earth_pressure.PeckClay | None
    sand: tuple[float, Diagram] | None


@dataclass(frozen=True)
class WallStage:
    pit: Pit
    wall: Wall
    state: State

    @property
    def where(self) -> tuple[str, str]:
        """The stage and the subject of its checks."""
        return self.state.stage.name, self.wall.name

    @property
    def depth(self) -> float:
        return self.pit.depth_at(self.state)

    @property
    def toe(self) -> float:
        return self.wall.toe or 0.0

    @property
    def surcharge(self) -> float:
        return self.pit.surcharge(self.state, self.wall)

    @cached_property
    def props(self) -> list[tuple[float, Strut | Anchor | Slab]]:
        """The depth on this wall of each active strut, anchor and slab that is not below the floor."""
        case, name = self.pit.case, self.wall.name
        found: list[tuple[float, Strut | Anchor | Slab]] = []
        found += [(strut.depth, strut) for strut in case.strut if strut.wall == name]
        found += [(anchor.depth, anchor) for anchor in case.anchor if anchor.wall == name]
        found += [
            (s.depth if s.fixed_depth is None else s.fixed_depth, s) for s in case.strut if s.to_wall == name
        ]
        found += [(slab.depth, slab) for slab in case.slab if self.wall.x in slab.x]
        return [(z, prop) for z, prop in found if prop.name in self.state.active and z <= self.depth + 1e-9]

    @property
    def supports(self) -> list[float]:
        return sorted({depth for depth, _ in self.props})

    @property
    def tributary_length(self) -> float:
        """The length of wall whose load one metre of it carries."""
        lengths = [prop.spacing for _, prop in self.props if not isinstance(prop, Slab)]
        lengths += [m.tributary_length for _, s in self.props if isinstance(s, Strut) for m in s.members]
        return 1.0 if self.pit.case.checks.wales else max([1.0, *lengths])

    @property
    def bending_strength(self) -> float | None:
        if self.wall.concrete is None:
            return self.wall.plastic_moment
        return members.flexure(self.wall.concrete, self.pit.case.checks.factors.flexure).strength

    @cached_property
    def retained(self) -> Strata:
        return Strata(self.pit.ground, 0.0, self.depth)

    @cached_property
    def behind(self) -> Strata:
        self._require_embedment()
        return Strata(self.pit.ground, 0.0, self.toe)

    @cached_property
    def embedded(self) -> Strata:
        self._require_embedment()
        return Strata(self.pit.ground, self.depth, self.toe)

    @cached_property
    def active(self) -> Diagram:
        return earth_pressure.rankine_active(self.behind, self.surcharge)

    @cached_property
    def passive(self) -> Diagram:
        return earth_pressure.rankine_passive(self.embedded, -self.embedded.total.upper[0])

    @cached_property
    def zeevaert(self) -> earth_pressure.Redistributed:
        return earth_pressure.zeevaert(self.behind, self.surcharge, self.depth)

    @cached_property
    def tamez(self) -> earth_pressure.Redistributed:
        return earth_pressure.tamez(self.behind, self.surcharge)

    @cached_property
    def peck(self) -> Envelope:
        """Where there is both sand and clay above the floor, the envelope with the greater thrust."""
        soil, checks = self.retained, self.pit.case.checks
        clay, sand, diagrams = None, None, []
        if soil.clay.any():
            stress, least = float(soil.total.lower[-1]), checks.least_peck_coefficient
            if stress <= 0:
                raise OutOfScope("the soil has no weight")
            clay = earth_pressure.peck_clay(stress, self.surcharge, soil.clay_strength, checks.peck_m, least)
            diagrams.append(earth_pressure.trapezoid(clay.pressure, 0.25 * self.depth, self.depth))
        if not soil.clay.all():
            sand = earth_pressure.peck_sand(soil, self.surcharge)
            diagrams.append(sand[1])
        return Envelope(max(diagrams, key=lambda diagram: diagram.thrust), clay, sand)

    @cached_property
    def load(self) -> Diagram:
        """The design pressure. No apparent pressure holds for a cantilever: it takes active less passive."""
        if not self.supports:
            return self.active - self.passive
        method = self.pit.case.checks.pressure
        if method == "terzaghi-peck":
            diagram = self.peck.diagram
        elif method == "rankine":
            diagram = self.active
        else:
            diagram = (self.tamez if method == "tamez" else self.zeevaert).diagram
        return diagram.between(min(0.0, self.supports[0]), self.depth)

    @cached_property
    def forces(self) -> WallForces:
        return strutted_beam(self.load, self.supports) if self.supports else cantilever(self.load, self.depth)

    def reaction(self, depth: float) -> float:
        """Per metre of wall. Props that share a level are each given the whole of it."""
        return float(self.forces.reactions[self.supports.index(depth)])

    @property
    def span(self) -> float:
        """The longest distance between supports; with fewer than two, the length of the beam."""
        floor = [] if self.forces.floor_reaction is None else [self.depth]
        held = [*self.supports, *floor]
        return float(np.diff(held if len(held) > 1 else self.forces.depth[[0, -1]]).max())

    def _require_embedment(self) -> None:
        if self.toe <= self.depth + 1e-9:
            raise OutOfScope("the wall does not reach below the floor")
