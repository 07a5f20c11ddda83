"""The hand methods of consolidation: each layer on its own, and each change of load on its own, added up."""

from collections.abc import Callable, Sequence

import numpy as np

from geofem._arrays import Floats
from geofem.analyses.comparisons._wide_ground import WideGround, require
from geofem.analytic import hansbo, kelvin, terzaghi, zeevaert
from geofem.analytic.layered_column import Change, Stratum

# Strain per unit load, from a stratum, its cv / H^2, the times since the load began, and the ramp's length.
Strain = Callable[[Stratum, float, Floats, float], Floats]


class LayerSums:
    """Each method gives the compression of every stratum, in m, with a row for each time."""

    def __init__(self, wide: WideGround) -> None:
        column = wide.column()
        require(not wide.heads_change, "a head changes, so the excess pressure does not start uniform")
        require(not any(stratum.storage for stratum in column.strata), "the water is compressible")
        self.strata, self._water_weight = column.strata, column.water_weight
        open_sides = [column.top_drained, *wide.free, column.bottom_drained]
        clay = [False, *~wide.free, False]
        self.paths, self.assumed_paths = [], False
        for piece, (stratum, layer) in enumerate(zip(self.strata, wide.layers, strict=True)):
            faces = int(open_sides[piece]) + int(open_sides[piece + 2])
            path = stratum.thickness / faces if faces else np.inf
            if clay[piece + 1] and (clay[piece] or clay[piece + 2]):
                stated = layer.z.drainage_path if layer.z else None
                require(stated, f'"{layer.name}" touches other soil that consolidates, with no drain between')
                path, self.assumed_paths = stated or path, True
            self.paths.append(path)

    def terzaghi(self, changes: Sequence[Change], times: Floats) -> Floats:
        def strain(stratum: Stratum, rate: float, elapsed: Floats, ramp: float) -> Floats:
            if rate == np.inf:
                return stratum.mv * (np.minimum(elapsed / ramp, 1.0) if ramp else np.ones_like(elapsed))
            if not stratum.drain_rate:
                return stratum.mv * terzaghi.ramp_degree(rate * elapsed, rate * ramp)
            require(not ramp, "it is for a sudden load")
            # drain_rate / mv is 8 ch / (mu D^2), which is 8 Th per unit time if mu is taken as 1.
            return stratum.mv * hansbo.degree(
                stratum.drain_rate / stratum.mv / 8 * elapsed, 1.0, rate * elapsed
            )

        return self._summed(strain, changes, times)

    def zeevaert(self, changes: Sequence[Change], times: Floats) -> Floats:
        def creep(stratum: Stratum, rate: float, elapsed: Floats, ramp: float) -> Floats:
            require(not stratum.kelvin, "the soil has Kelvin units")
            return kelvin.z_unit_ramp(elapsed, ramp, *stratum.z) if stratum.z else 0 * elapsed

        return self.terzaghi(changes, times) + self._summed(creep, changes, times)

    def published_ramp(self, changes: Sequence[Change], times: Floats) -> Floats:
        def strain(stratum: Stratum, rate: float, elapsed: Floats, ramp: float) -> Floats:
            require(not (stratum.kelvin or stratum.drain_rate), "the soil has Kelvin units or drains")
            require(ramp, "a load is sudden")
            mt, tau = stratum.z or (0.0, 1.0)
            beta, cavities = mt / stratum.mv, rate == np.inf
            if cavities:
                rate = beta / (4.6 * tau) or 1.0
            require(not beta or abs(4.6 * rate * tau / beta - 1) < 1e-3, "it needs xi = 4.6 / beta")
            return stratum.mv * zeevaert.published_ramp(rate * elapsed, rate * ramp, beta, cavities=cavities)

        return self._summed(strain, changes, times)

    def _summed(self, strain: Strain, changes: Sequence[Change], times: Floats) -> Floats:
        total = np.zeros((len(times), len(self.strata)))
        for piece, (stratum, path) in enumerate(zip(self.strata, self.paths, strict=True)):
            cv = stratum.permeability / (stratum.mv * self._water_weight)
            rate = cv if cv == np.inf else cv / path**2
            for change in (change for change in changes if change.load):
                unit = strain(stratum, rate, times - change.start, change.end - change.start)
                total[:, piece] += change.load * stratum.thickness * unit
        return total
