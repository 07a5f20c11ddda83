"""The pit as the hand methods see it: a rectangle in plan, at the end of each stage of the case."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from geofem._arrays import Bools, Floats
from geofem._errors import CaseError, Fault
from geofem.case.schema import Case
from geofem.case.stages import Stage
from geofem.case.structures import Wall
from geofem.ground.profile import Ground

# Stands for the sides of a case that has no [domain].
_FAR = 1e6


@dataclass(frozen=True)
class State:
    """Each array has one value for each strip between the pit's `edges`.

    `settled_ballast` leaves out what this stage lays on ground that it also digs, since the floor is bare
    in between. `water` is the pressure of water standing in the pit.
    """

    stage: Stage
    active: frozenset[str]
    floor: Floats
    pressure: Floats
    ballast: Floats
    settled_ballast: Floats
    water: Floats
    digs: bool


class Pit:
    """The deepest excavation of the case, out to the nearest wall on each side."""

    def __init__(self, case: Case) -> None:
        self.case, self.ground = case, Ground(case)
        self._sides = case.domain.x if case.domain else (-_FAR, _FAR)
        ranges = [cut.x for stage in case.stage for cut in stage.excavate] + [load.x for load in case.load]
        marks = [x for pair in ranges for x in pair or ()] + [wall.x or 0.0 for wall in case.wall]
        self.edges = np.unique(np.clip([*self._sides, *marks], *self._sides))
        self._middles = (self.edges[:-1] + self.edges[1:]) / 2
        self.states = [state for state in self._walk() if state.floor.any()]
        final = self.states[-1].floor if self.states else np.zeros(len(self._middles))
        self.depth = float(final.max())
        self.span, self.walls = self._extent(final)
        self.inside = self._covers(self.span)
        self.states = [state for state in self.states if state.floor[self.inside].any()]
        axes = {*self._sides, *(strut.fixed_x for strut in case.strut if strut.fixed_depth is None)}
        open_ends = [x for x in self.span if x in axes and x not in [wall.x for wall in self.walls]]
        self._bounded = len(open_ends) < 2 and max(map(abs, self.span)) < _FAR
        self.mirrored = self._bounded and len(open_ends) == 1
        self.centre = open_ends[0] if self.mirrored else sum(self.span) / 2 if self._bounded else 0.0
        self.length = case.checks.length or np.inf

    @property
    def width(self) -> float:
        if self.case.checks.width:
            return self.case.checks.width
        if not self._bounded:
            raise CaseError(Fault("checks.width", "missing"))
        return (self.span[1] - self.span[0]) * (2 if self.mirrored else 1)

    @property
    def dug(self) -> State:
        """The state at the end of the last stage that digs."""
        return [state for state in self.states if state.digs][-1]

    def depth_at(self, state: State) -> float:
        """The deepest floor. Berms and slopes are not counted on."""
        return float(state.floor[self.inside].max())

    def surcharge(self, state: State, wall: Wall) -> float:
        """The greatest pressure anywhere behind the wall, with its load factor."""
        behind = self._middles > self.span[1] if wall.x == self.span[1] else self._middles < self.span[0]
        return self.case.checks.factors.surcharge * float(state.pressure[behind].max(initial=0.0))

    def strips(self) -> Iterator[tuple[int, float, float]]:
        """Each strip's index and its two x from the centre of the whole pit. A mirrored one comes twice."""
        reach = max(abs(x - self.centre) for x in self.span)
        for index in np.flatnonzero(self.inside):
            left, right = (self.edges[index : index + 2] - self.centre) * self.width / (2 * reach)
            yield int(index), left, right
            if self.mirrored:
                yield int(index), -right, -left

    def ignored(self) -> Iterator[str]:
        """What the case holds and the hand methods do not see."""
        case, stages = self.case, self.case.stage
        things = {
            "fills": any(stage.fill for stage in stages),
            "changes of material": any(stage.change for stage in stages),
            "line loads on walls": bool(case.force),
            "prescribed displacements": bool(case.displacement),
            "loads on the model's sides": any(load.side for load in case.load),
            "slopes and berms": any(cut.batter for stage in stages for cut in stage.excavate),
            "walls that do not bound the deepest pit": bool(self.states) and len(self.walls) < len(case.wall),
            "digging outside the deepest pit": bool(
                self.states and self.states[-1].floor[~self.inside].any()
            ),
            "piles": bool(getattr(case, "pile", ())),
        }
        return (name for name, present in things.items() if present)

    def _covers(self, x: tuple[float, float] | None) -> Bools:
        left, right = x or self._sides
        return (self._middles > left) & (self._middles < right)

    def _extent(self, floor: Floats) -> tuple[tuple[float, float], list[Wall]]:
        """Out to a wall that has higher ground behind it; without one, to the end of the deepest floor."""
        deepest = np.flatnonzero(floor == floor.max())
        run = np.split(deepest, np.flatnonzero(np.diff(deepest) > 1) + 1)[0]
        ends = [float(self.edges[run[0]]), float(self.edges[run[-1] + 1])]
        walls = []
        for end, sign in enumerate((-1, 1)):
            beyond = [wall for wall in self.case.wall if sign * ((wall.x or 0.0) - ends[end]) >= 0]
            if beyond:
                walls.append(min(beyond, key=lambda wall: sign * (wall.x or 0.0)))
                ends[end] = walls[-1].x or 0.0
        return (ends[0], ends[1]), walls

    def _walk(self) -> Iterator[State]:
        loads = {load.name: load for load in self.case.load if load.side is None}
        floor, level = np.zeros(len(self._middles)), np.inf
        active: frozenset[str] = frozenset()
        acts_at: dict[str, Floats | float] = {}
        for stage in self.case.stage:
            before = floor
            for cut in stage.excavate:
                floor = np.where(self._covers(cut.x), np.maximum(floor, cut.depth or 0.0), floor)
            active = active - set(stage.deactivate) | set(stage.activate)
            level = level if stage.water_level is None else stage.water_level
            pressure, ballast, settled = np.zeros((3, len(floor)))
            for name, load in loads.items():
                if name in stage.activate:
                    acts_at[name] = floor if load.depth is None else load.depth
                if name in active:
                    laid = load.pressure * self._covers(load.x)
                    on_floor = laid * np.isclose(acts_at[name], floor)
                    pressure, ballast = pressure + laid, ballast + on_floor
                    settled = settled + on_floor * (floor == before)
            water = self.ground.water_weight * np.maximum(floor - level, 0.0)
            if stage.response != "safety":
                yield State(
                    stage, active, floor, pressure, ballast, settled, water, bool((floor > before).any())
                )
