"""The coupled column under each point, loaded by the half-space's stresses."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.linalg import qr, solve_triangular

from geofem._arrays import Floats, Ints
from geofem.case.schema import Case
from geofem.design.areas.site import Site
from geofem.design.areas.sublayers import Sublayers, consolidates
from geofem.design.areas.timeline import Instant
from geofem.fem.column.snapshot import Snapshot
from geofem.fem.column.solver import Extras, snapshots

_RIGID = 1e-12  # mv in 1/kPa of a layer that is given none.
# Maps solve enough columns to give every other point's stresses and final strains to this share.
_TOLERANCE, _MOST_COLUMNS = 3e-4, 40


class Columns:
    """The whole profile is solved, so soil above a founding level still carries the flow of water."""

    def __init__(self, site: Site, slices: Sublayers) -> None:
        self.site, self.slices = site, slices
        keys = site.case.to_dict()
        self._case = Case(
            **{
                key: keys[key]
                for key in ("format", "creep", "water", "boundary", "mesh", "solver")
                if key in keys
            },
            analysis="column",
            layer=[
                given if consolidates(soil) else given | {"mv": _RIGID}
                for soil, given in zip(site.case.layer, keys["layer"], strict=True)
            ],
            stage=[
                stage.model_dump(
                    include={"name", "duration", "response", "reset_creep", "steps"}, exclude_none=True
                )
                for stage in site.timeline.stages
            ],
        )

    def solve(self, x: Floats, y: Floats, depth: Floats, instants: Sequence[Instant]) -> Floats:
        """(3, instants, points, depths): primary and secondary settlement, and excess pore pressure."""
        floors, found = self.site.floors(x, y), np.zeros((3, len(instants), *depth.shape))
        pumped = self.site.drawdown(x[:, None], y[:, None], depth)
        for point in range(len(x)):
            for row, snapshot in enumerate(self._snapshots(x[point], y[point], instants)):
                level = np.maximum(depth[point], floors[instants[row].stage, point])
                found[:2, row, point] = [
                    np.interp(level, snapshot.stack.edges, part) for part in _parts(snapshot)
                ]
                fall = self.site.timeline.shares(instants[row]) @ pumped[:, point]
                found[2, row, point] = snapshot.at(depth[point]).excess_pore_pressure - fall
        return found

    def interpolate(self, x: Floats, y: Floats, depth: Floats, instants: Sequence[Instant]) -> Floats:
        """As `solve`, without the pressure, from a few of the points. For linear soil it is superposition."""
        chosen, weights = self._skeleton(x, y)
        floors, found = self.site.floors(x, y), np.zeros((3, len(instants), *depth.shape))
        solved = [self._snapshots(x[point], y[point], instants) for point in chosen]
        for row, column in enumerate(zip(*solved, strict=True)):
            level = np.maximum(depth, floors[instants[row].stage][:, None])
            for snapshot, weight in zip(column, weights, strict=True):
                for total, part in zip(found, _parts(snapshot), strict=False):
                    total[row] += weight[:, None] * np.interp(level, snapshot.stack.edges, part)
        return found

    def _skeleton(self, x: Floats, y: Floats) -> tuple[Ints, Floats]:
        """Points, and weights (chosen, all) that combine their loads into those of all points."""
        place = x[:, None], y[:, None], self.slices.middle
        steps = self.site.stress(*place) + self.site.drawdown(*place)
        stress = steps.cumsum(axis=0)[steps.any(axis=(1, 2))]
        features = [
            values * np.sqrt(self.slices.thickness) for values in (stress, self.slices.final_strain(stress))
        ]
        rows = [values / np.abs(values).max() for values in features if values.any()]
        if not rows:
            return np.zeros(0, dtype=int), np.zeros((0, len(x)))
        triangle, order = qr(np.hstack(list(np.concatenate(rows))).T, mode="r", pivoting=True)
        pivots = np.abs(np.diag(triangle))
        rank = min(int((pivots > _TOLERANCE * pivots[0]).sum()), _MOST_COLUMNS)
        return order[:rank], solve_triangular(triangle[:rank, :rank], triangle[:rank])[:, np.argsort(order)]

    def _snapshots(self, x: float, y: float, instants: Sequence[Instant]) -> list[Snapshot]:
        site, timeline = self.site, self.site.timeline
        wanted = sorted({*instants, *timeline.ends})

        @cache
        def stresses(cells: tuple[float, ...]) -> Floats:
            # A steady fall of pore pressure consolidates the soil as an equal load would.
            place = np.array([x]), np.array([y]), np.array(cells)
            return (site.stress(*place) + site.drawdown(*place)).cumsum(axis=0)

        extras = Extras(
            stress=lambda stage, depths: stresses(tuple(depths))[stage],
            times=lambda stage: [at.elapsed for at in wanted if timeline.name(at) == stage.name],
            levels=[d for load in site.loads for d in (load.area.depth, *dict(load.area.drawdown or ()))],
        )
        found = dict(zip(wanted, snapshots(self._case, extras), strict=True))
        return [found[instant] for instant in instants]


def _parts(snapshot: Snapshot) -> tuple[Floats, Floats]:
    """Primary and secondary settlement of the faces of the cells."""
    squeezed = snapshot.state.primary * snapshot.stack.thickness
    primary = np.append(np.cumsum(squeezed[::-1])[::-1], 0.0)
    return primary, snapshot.settlement - primary
