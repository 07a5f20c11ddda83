"""A uniformly loaded polygon on an elastic half-space, exactly, as sums over its sides.

The stresses are those of Damy and Casales (1985), written without a division by the distance to a side, so
that they hold on an edge, at a vertex and at depth zero. The horizontal displacement is Boussinesq's,
which Auvinet (1968) integrated by charts. x and y are in plan, z is the depth below the loaded plane.
Compression and settlement are positive. Every result is for a unit pressure.
"""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Literal

import numpy as np
import shapely
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem.analytic.half_space import depths_below_load, require_poisson

Kernel = Literal["boussinesq", "westergaard", "frohlich-2", "frohlich-4"]

# Point-side pairs worked at once: few enough to stay in the processor's cache.
_BLOCK = 16_000


class Polygon:
    """An outline with any holes, each a list of [x, y] in either direction. Points broadcast together."""

    def __init__(self, vertices: ArrayLike, holes: Iterable[ArrayLike] = ()) -> None:
        rings = [_ring(vertices, 1), *(_ring(hole, -1) for hole in holes)]
        shape = shapely.Polygon(rings[0], rings[1:])
        if not shape.is_valid:
            raise ValueError(f"the outline is not a simple polygon: {shapely.is_valid_reason(shape)}")
        self.area = float(shape.area)
        self.rings = rings
        self.start = np.concatenate(rings).T.copy()
        step = np.concatenate([np.roll(ring, -1, axis=0) - ring for ring in rings]).T
        self.length = np.hypot(*step)
        self.tangent = np.ascontiguousarray(step / self.length)
        # Nearer than this to a side, a point is on it: the coordinates cannot tell.
        self.resolution = 1e-12 * float(np.ptp(rings[0], axis=0).max()) + 1e-15 * np.abs(self.start).max()

    @classmethod
    def rectangle(cls, width: float, length: float) -> "Polygon":
        """Centred on the origin, with `width` along x."""
        return cls(np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [width / 2, length / 2])

    def vertical_stress(
        self, x: ArrayLike, y: ArrayLike, z: ArrayLike, kernel: Kernel = "boussinesq", nu: float = 0.0
    ) -> Floats:
        """The influence factor. Only Westergaard's kernel reads `nu`; Fröhlich's carry their factor."""
        if kernel not in _KERNELS:
            raise ValueError(f"the kernel must be one of {', '.join(_KERNELS)}, not {kernel!r}")
        if kernel == "westergaard":
            z = np.sqrt((1 - 2 * require_poisson(nu)) / (2 - 2 * nu)) * depths_below_load(z)
        return self._sum(lambda view: _KERNELS[kernel](view).sum(axis=-1), x, y, z) / (2 * np.pi)

    def horizontal_stress_sum(self, x: ArrayLike, y: ArrayLike, z: ArrayLike, nu: float) -> Floats:
        """The sum of the two horizontal normal stresses (Boussinesq), from the first stress invariant."""
        weight = 1 + 2 * require_poisson(nu)
        terms = self._sum(lambda view: (weight * view.solid_angle - view.focus).sum(axis=-1), x, y, z)
        return terms / (2 * np.pi)

    def settlement(self, x: ArrayLike, y: ArrayLike, z: ArrayLike, nu: float) -> Floats:
        """Vertical displacement times E. Its fall between two depths is Steinbrenner's layer compression."""
        require_poisson(nu)

        def terms(view: _View) -> Floats:
            spread = 2 * (1 - nu) * view.h * view.inverse_distance
            return (spread - (1 - 2 * nu) * view.z * view.solid_angle).sum(axis=-1)

        return self._sum(terms, x, y, z) * (1 + nu) / (2 * np.pi)

    def horizontal_displacement(self, x: ArrayLike, y: ArrayLike, z: ArrayLike, nu: float) -> Floats:
        """Displacement times E, with ux and uy along the last axis."""
        require_poisson(nu)
        normal = np.column_stack([self.tangent[1], -self.tangent[0]])

        def terms(view: _View) -> Floats:
            potential = 2 * (1 - nu) * view.z * view.inverse_distance
            if nu < 0.5:
                potential += (1 - 2 * nu) * (
                    view.logarithm(view.s2, view.r2) - view.logarithm(view.s1, view.r1)
                )
            return potential @ normal

        return self._sum(terms, x, y, z) * (1 + nu) / (2 * np.pi)

    def side_coordinates(self, x: float, y: float) -> tuple[Floats, Floats, Floats]:
        """For each side, seen from one point: its ends s1 and s2 along it, and its signed distance h."""
        view = _View(self, *np.reshape([x, y, 0.0], (3, 1, 1)))
        return view.s1[0], view.s2[0], view.h[0]

    def side_stresses(self, x: float, y: float, z: float) -> Floats:
        """Each side's signed share of Boussinesq's influence factor, as in Padilla's method."""
        view = _View(self, *np.reshape([x, y, float(depths_below_load(z))], (3, 1, 1)))
        return _KERNELS["boussinesq"](view)[0] / (2 * np.pi)

    def _sum(self, terms: Callable[["_View"], Floats], x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Floats:
        plan, sides = np.broadcast(x, y).shape, len(self.length)
        x, y, z = np.broadcast_arrays(x, y, depths_below_load(z))
        if not (np.isfinite(x).all() and np.isfinite(y).all()):
            raise ValueError("the coordinates must be finite")
        # Points down one vertical line share their place in plan, which is then worked once.
        down = (
            z.shape[-1] if z.ndim and plan[-1:] in ((), (1,)) and 0 < z.shape[-1] * sides <= 2 * _BLOCK else 1
        )
        across, up, depth = (values.reshape(-1, down, 1) for values in (x, y, z))
        size = max(_BLOCK // (down * sides), 1)
        rows = [slice(first, first + size) for first in range(0, len(depth) or 1, size)]
        # Once it has freed one large array, glibc keeps the blocks' memory instead of fetching it for each.
        np.empty(100 * _BLOCK if len(rows) > 1 else 0)
        blocks = [terms(_View(self, across[row, :1], up[row, :1], depth[row])) for row in rows]
        return np.concatenate(blocks).reshape(z.shape + blocks[0].shape[2:])


class _View:
    """The sides (last axis) as a block of points sees them, each in its own axes."""

    def __init__(self, polygon: Polygon, x: Floats, y: Floats, z: Floats) -> None:
        dx, dy = polygon.start[0] - x, polygon.start[1] - y
        self.z, self.length = z, polygon.length
        self.s1 = dx * polygon.tangent[0] + dy * polygon.tangent[1]
        self.s2 = self.s1 + self.length
        self.h = dx * polygon.tangent[1] - dy * polygon.tangent[0]
        self.in_line = np.abs(self.h) <= polygon.resolution
        self.h[self.in_line] = 0.0
        self.h2 = self.h * self.h
        # The floor matters only where h = z = 0, and there every term has a factor of zero.
        self.d2 = self.h2 + np.maximum(self.z * self.z, 1e-60)
        self.r1, self.r2 = np.sqrt(self.d2 + self.s1 * self.s1), np.sqrt(self.d2 + self.s2 * self.s2)

    @cached_property
    def solid_angle(self) -> Floats:
        """Subtended by the triangle of the side and the plan point (Van Oosterom and Strackee, 1983)."""
        cosine = (self.r1 + self.z) * (self.r2 + self.z) + (self.s1 * self.s2 + self.h2)
        np.copyto(cosine, 1.0, where=self.in_line)
        return 2 * np.arctan2(self.h * self.length, cosine)

    @property
    def focus(self) -> Floats:
        """What Boussinesq's kernel adds to the solid angle."""
        return self.z * self.h / self.d2 * (self.s2 / self.r2 - self.s1 / self.r1)

    @property
    def plane_angle(self) -> Floats:
        """The angle that the side subtends, times h / D, where D is the distance to its line."""
        distance = np.sqrt(self.d2)
        return self.h / distance * np.arctan2(distance * self.length, self.d2 + self.s1 * self.s2)

    @property
    def inverse_distance(self) -> Floats:
        """The integral of 1 / R along the side."""
        distance = np.sqrt(self.d2)
        return np.arcsinh(self.s2 / distance) - np.arcsinh(self.s1 / distance)

    def logarithm(self, s: Floats, r: Floats) -> Floats:
        """The integral of ln(R + z) along the side, less the terms that are counted elsewhere or cancel."""
        return s * np.log(r + self.z) + self.h * np.arctan2(s * self.h, self.d2 + self.z * r)


def _frohlich_4(view: _View) -> Floats:
    share = view.z**2 / (2 * view.d2)
    return (1 + share) * view.plane_angle + share * view.h * (view.s2 / view.r2**2 - view.s1 / view.r1**2)


_KERNELS: dict[str, Callable[[_View], Floats]] = {
    "boussinesq": lambda view: view.solid_angle + view.focus,
    "westergaard": lambda view: view.solid_angle,
    "frohlich-2": lambda view: view.plane_angle,
    "frohlich-4": _frohlich_4,
}


def _ring(vertices: ArrayLike, direction: int) -> Floats:
    """Without repeated vertices, anticlockwise for direction 1 and clockwise for -1."""
    ring = np.asarray(vertices, dtype=float)
    if ring.ndim != 2 or ring.shape[1] != 2 or not np.isfinite(ring).all():
        raise ValueError("an outline is a list of finite [x, y] pairs")
    ring = ring[(ring != np.roll(ring, -1, axis=0)).any(axis=1)]
    if len(ring) < 3:
        raise ValueError("an outline needs three different vertices")
    return ring if shapely.LinearRing(ring).is_ccw == (direction > 0) else np.roll(ring[::-1], 1, axis=0)
