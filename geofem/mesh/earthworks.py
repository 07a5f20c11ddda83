"""The shapes of digs and fills, as their two sides against depth."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from geofem._arrays import Bools, Floats
from geofem.case.schema import Case
from geofem.case.stages import Excavation, Fill
from geofem.case.structures import Wall

Side = list[tuple[float, float]]


@dataclass(frozen=True)
class Shape:
    """All that lies above the `level` of a dig, or below that of a fill, between two sides.

    A side is (x, depth) points from the level outward, and is vertical beyond its last point.
    """

    dig: bool
    level: float
    left: Side
    right: Side

    def holds(self, x: Floats, depth: Floats, margin: float = 0.0) -> Bools:
        """Whether each point is inside by more than `margin`."""
        away = -1.0 if self.dig else 1.0
        left, right = (
            np.interp(away * depth, away * np.array(side)[:, 1], np.array(side)[:, 0])
            for side in (self.left, self.right)
        )
        return (away * (depth - self.level) > margin) & (x > left + margin) & (x < right - margin)

    @property
    def slopes(self) -> list[Side]:
        """The inclined parts of both sides, each from its upper end to its lower."""
        parts = [pair for side in (self.left, self.right) for pair in pairwise(side)]
        return [sorted((a, b), key=lambda point: point[1]) for a, b in parts if a[0] != b[0]]


@dataclass(frozen=True)
class Earthwork:
    """One dig or fill of the stage numbered `stage`. It has no shape if it names a region."""

    stage: int
    key: str
    keys: Excavation | Fill
    shape: Shape | None


def earthworks(case: Case, width: tuple[float, float], ground: tuple[float, float]) -> Iterator[Earthwork]:
    """Every dig and fill, in order. `ground` is the least and greatest depth of the surface at the start."""
    highest, lowest = ground
    active: set[str] = set()
    for number, stage in enumerate(case.stage):
        active = active - set(stage.deactivate) | set(stage.activate)
        walls = [wall for wall in case.wall if wall.name in active]
        for kind in ("excavate", "fill"):
            works = getattr(stage, kind)
            for index, keys in enumerate(works):
                key = f'stage["{stage.name}"].{kind}' + (f"[{index + 1}]" if len(works) > 1 else "")
                dig = kind == "excavate"
                level = keys.depth if dig else keys.top
                shape = None
                if level is not None:
                    reach = min(highest, level) if dig else max(lowest, level)
                    left, right = (
                        _side((x, level), outward * keys.batter, reach, limit, walls)
                        for x, outward, limit in zip(keys.x or width, (-1, 1), width, strict=True)
                    )
                    shape = Shape(dig, level, left, right)
                    highest, lowest = (highest, max(lowest, level)) if dig else (min(highest, level), lowest)
                yield Earthwork(number, key, keys, shape)


def _side(
    start: tuple[float, float], batter: float, reach: float, limit: float, walls: Sequence[Wall]
) -> Side:
    """A side that leans toward the sign of `batter` until the depth `reach`, a wall or the model's side."""
    side = [start]
    outward, downward = np.sign(batter), np.sign(reach - start[1])
    if not (outward and downward) or outward * (limit - start[0]) <= 0:
        return side
    stops = [(wall.x, wall.top, wall.toe) for wall in walls if wall.x is not None and wall.toe is not None]
    for at, top, toe in sorted([*stops, (limit, -np.inf, np.inf)], key=lambda stop: outward * stop[0]):
        x, depth = side[-1]
        meets = depth + downward * (at - x) / batter
        if outward * (at - x) < 0 or not top <= meets <= toe:
            continue
        if downward * (meets - reach) >= 0:
            break
        if at != x:
            side.append((at, float(meets)))
        if downward > 0 or top <= reach:
            return side
        if top < meets:  # A dig's slope goes on from the top of a buried wall.
            side.append((at, top))
    x, depth = side[-1]
    return [*side, (x + batter * abs(reach - depth), reach)]
