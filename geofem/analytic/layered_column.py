"""Exact consolidation of a layered column with Kelvin and Z units, under any piecewise-linear load.

In the Laplace domain each stratum obeys Terzaghi's equation with a compressibility that depends on s, and
strata join by continuity of pressure and flow. Units: m, kPa, s. Compression and settlement are positive.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geofem._arrays import Floats, Ints
from geofem.analytic._arguments import non_negative, positive
from geofem.analytic._laplace import Transform, step_response
from geofem.analytic.kelvin import z_transfer

_INSTANT = 1e-30


@dataclass(frozen=True)
class Stratum:
    """A uniform layer. An infinite `permeability` drains freely.

    `kelvin` holds (mv, tau) pairs and `z` is (mt, tau). `storage` is porosity over the bulk modulus of water.
    `drain_rate` is the outflow to drains per unit volume and excess pressure, 8 kh / (gamma_w mu D^2).
    """

    thickness: float
    mv: float
    permeability: float = math.inf
    kelvin: Sequence[tuple[float, float]] = ()
    z: tuple[float, float] | None = None
    storage: float = 0.0
    drain_rate: float = 0.0

    def __post_init__(self) -> None:
        positive("thickness, mv and permeability", [self.thickness, self.mv, min(self.permeability, 1.0)])
        non_negative("storage and drain_rate", [self.storage, self.drain_rate])
        for compliance, tau in [*self.kelvin, *([self.z] if self.z else [])]:
            non_negative("A creep unit's compressibility", compliance)
            positive("tau", tau)


@dataclass(frozen=True)
class Change:
    """A change that comes on linearly from `start` to `end`, and stays. It is sudden if the two are equal.

    `load` is total stress. `top_pressure` is pore pressure on a drained top, and `pressures` is pore pressure
    in free-draining strata, by their index.
    """

    start: float
    end: float
    load: float = 0.0
    top_pressure: float = 0.0
    pressures: Mapping[int, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        non_negative("The time from start to end", self.end - self.start)
        non_negative("The size of a change", np.abs([self.load, self.top_pressure, *self.pressures.values()]))


def load_history(times: Sequence[float], loads: Sequence[float]) -> list[Change]:
    """A load that is zero before the first time and linear between times. Repeat a time to jump."""
    points = [(times[0], 0.0), *zip(times, loads, strict=True)]
    return [Change(start, end, after - before) for (start, before), (end, after) in pairwise(points)]


class Response(NamedTuple):
    """Arrays of shape (times, depths), in m and kPa."""

    settlement: Floats
    excess_pore_pressure: Floats


@dataclass(frozen=True)
class LayeredColumn:
    """Strata from the top down, on a fixed base.

    If not `coupled`, Z units stay out of the flow and feel at once the effective stress that a change will
    finally bring, as in Zeevaert's formula.
    """

    strata: Sequence[Stratum]
    top_drained: bool = True
    bottom_drained: bool = False
    water_weight: float = 9.81
    coupled: bool = True

    def response(self, changes: Sequence[Change], times: ArrayLike, depths: ArrayLike = 0.0) -> Response:
        """Settlement and excess pore pressure. At the time of a sudden change: just after it."""
        times = np.atleast_1d(np.asarray(times, dtype=float))
        non_negative("The size of times", np.abs(times))
        positive("water_weight", self.water_weight)
        cut = _Cut(self, np.atleast_1d(non_negative("depths", depths)))
        total = np.zeros((2, len(cut.wanted), len(times)))
        for change in changes:
            if change.load or change.top_pressure or any(change.pressures.values()):
                _add_ramp(total, cut.transfer(change), times - change.start, change.end - change.start)
        return Response(total[0].T, total[1].T)


def _add_ramp(total: Floats, transfer: Transform, elapsed: Floats, length: float) -> None:
    since = elapsed - length
    # Long after a ramp, the difference of two endless ramps would lose digits: invert it as one transform.
    late = since >= 20 * length
    if late.any():
        spread = max(length, _INSTANT**2)
        since_late = np.maximum(since[late], _INSTANT)
        total[..., late] += step_response(
            lambda s: transfer(s) * np.expm1(s * spread) / (s * spread), since_late
        )
    for sign, time in ((1, elapsed), (-1, since)):
        if (chosen := ~late & (time > 0)).any():
            total[..., chosen] += sign * step_response(lambda s: transfer(s) / s, time[chosen]) / length


class _Cut:
    """The column cut into pieces at every interface and every wanted depth."""

    def __init__(self, column: LayeredColumn, depths: Floats) -> None:
        if not column.strata:
            raise ValueError("The column needs at least one stratum.")
        interfaces = np.cumsum([0.0, *(stratum.thickness for stratum in column.strata)])
        if depths.max() > interfaces[-1] * (1 + 1e-9):
            raise ValueError(f"depths must lie within the column, which is {interfaces[-1]:g} m thick.")
        apart = np.abs(depths[:, None] - interfaces).min(axis=1) > 1e-9 * interfaces[-1]
        levels = np.union1d(interfaces, depths[apart])
        self.column = column
        self.wanted: Ints = np.abs(depths[:, None] - levels).argmin(axis=1)
        self.owner: Ints = np.searchsorted(interfaces, (levels[:-1] + levels[1:]) / 2) - 1
        self.length = np.diff(levels)[:, None, None]
        permeability = self._each([stratum.permeability for stratum in column.strata])
        self.free = np.isinf(permeability)
        self.conductivity = np.where(self.free, 1.0, permeability) / column.water_weight
        self.storage = self._each([stratum.storage for stratum in column.strata])
        self.drain_rate = self._each([stratum.drain_rate for stratum in column.strata])

    def _each(self, values: Sequence[float]) -> Floats:
        return np.array(values, dtype=float)[self.owner, None, None]

    def transfer(self, change: Change) -> Transform:
        """Settlement and pressure at the wanted depths, as a function of s."""
        strata = self.column.strata
        if any(not 0 <= at < len(strata) or strata[at].permeability < math.inf for at in change.pressures):
            raise ValueError("pressures must be given by the index of a free-draining stratum.")
        inside = self._each([change.pressures.get(index, 0.0) for index in range(len(strata))])
        held = {0: change.top_pressure} if self.column.top_drained else {}
        if self.column.bottom_drained:
            held[len(self.owner)] = 0.0
        for piece in np.flatnonzero(self.free).tolist():
            held[piece] = held[piece + 1] = inside[piece].item()
        final = self._flow(np.full_like(inside, _INSTANT), 0 * inside, held)[1] if held else inside

        def transfer(s: NDArray[Any]) -> NDArray[Any]:
            skeleton, z = self._compliances(s)
            flowing = skeleton + z if self.column.coupled else skeleton
            capacity = s * (flowing + self.storage)
            nodal, mean = self._flow(capacity, s * flowing * change.load, held)
            strain = flowing * (change.load - np.where(self.free, inside, mean))
            if not self.column.coupled:
                strain = strain + z * (change.load - np.where(self.free, inside, final))
            settlement = np.cumsum((strain * self.length)[::-1], axis=0)[::-1]
            return np.stack([np.concatenate([settlement, 0 * settlement[:1]]), nodal])[:, self.wanted]

        return transfer

    def _compliances(self, s: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        strata = self.column.strata
        skeleton = [sum((mv / (1 + s * tau) for mv, tau in one.kelvin), one.mv + 0 * s) for one in strata]
        z = [one.z[0] * z_transfer(s * one.z[1]) if one.z else 0 * s for one in strata]
        return np.array(skeleton)[self.owner], np.array(z)[self.owner]

    def _flow(
        self, capacity: NDArray[Any], source: NDArray[Any], held: Mapping[int, float]
    ) -> tuple[NDArray[Any], NDArray[Any]]:
        """Pressure at the cuts and its mean in each piece, for k u'' = (capacity + drain_rate) u - source."""
        far = source / (capacity + self.drain_rate)
        root = np.sqrt((capacity + self.drain_rate) / self.conductivity)
        span = root * self.length
        half = np.tanh(span / 2)
        shunt = self.conductivity * root * half
        link = self.conductivity * root * -2 * np.exp(-span) / np.expm1(-2 * span)
        nodal = _ladder(link, shunt, far, held)
        return nodal, far + (nodal[:-1] + nodal[1:] - 2 * far) * half / span


def _ladder(
    link: NDArray[Any], shunt: NDArray[Any], far: NDArray[Any], held: Mapping[int, float]
) -> NDArray[Any]:
    """Nodal values of a chain whose piece i joins its nodes by link[i], and each to far[i] by shunt[i]."""
    zero = np.zeros_like(link[0])
    link, shunt, far = (np.concatenate([array, zero[None]]) for array in (link, shunt, far))
    admittance, inflow, eliminated = zero, zero, []
    for node in range(len(link)):
        own, fed = admittance + shunt[node], inflow + shunt[node] * far[node]
        if node in held:
            slope, offset, passed = zero, zero + held[node], link[node]
        else:
            slope, offset = link[node] / (own + link[node]), fed / (own + link[node])
            passed = own * slope
        eliminated.append((slope, offset))
        admittance, inflow = passed + shunt[node], link[node] * offset + shunt[node] * far[node]
    values = [zero]
    for slope, offset in reversed(eliminated):
        values.append(offset + slope * values[-1])
    return np.array(values[:0:-1])
