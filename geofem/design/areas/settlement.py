"""Settlement under points in plan, layer by layer (Terzaghi; Zeevaert). Arrays are (points, slices).

Strain has three parts, each positive in compression:
- immediate: [dsigma_z - (dsigma_x + dsigma_y) / 2] / E undrained, and Zeevaert's heave rho_e m sigma_r;
- primary: each stage's change of confined strain, times the layer's degree of consolidation;
- secondary: each stage's change of stress, times the creep compliance at its age.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from geofem._arrays import Floats
from geofem.design.areas.delays import Delays
from geofem.design.areas.moduli import Memory, share_of, undrained_compliances
from geofem.design.areas.site import Site
from geofem.design.areas.sublayers import Sublayers, rebounds
from geofem.design.areas.timeline import Instant
from geofem.design.compensation import expansion_compressibility, expansion_factor, relieved_share
from geofem.ground.compression import LEAST_STRESS, Compression

# Shares of a stage at which the greatest strain is sought, so that it does not depend on the output times.
_SAMPLES = np.unique([*np.geomspace(1e-5, 1, 31), *np.linspace(0.05, 1, 20)])


class Parts(NamedTuple):
    immediate: Floats
    primary: Floats
    secondary: Floats


class _Change(NamedTuple):
    """What one stage does in the end. `compression` is on the loading curve, and `creep` is a stress."""

    immediate: Floats
    compression: Floats
    recompression: Floats
    creep: Floats


class LayerSums:
    """`total`, `effective` and `straining` hold each stage's change of stress."""

    def __init__(self, site: Site, slices: Sublayers, x: Floats, y: Floats) -> None:
        self.site, self.slices, self.timeline = site, slices, site.timeline
        self.total = site.stress(x[:, None], y[:, None], slices.middle)
        self.effective = self.total + site.drawdown(x[:, None], y[:, None], slices.middle)
        shape = self.total.shape[1:]
        self.straining = np.zeros(self.total.shape)
        if any(soil.given("E_undrained", "E_unloading") for soil in site.ground.layers):
            shortening = site.superpose(lambda plan: plan.compression(x, y, slices.levels), shape)
            self.straining = shortening / slices.thickness
        self._rebounds = slices.each(rebounds) > 0
        self._rebound = slices.each(lambda soil: expansion_compressibility(soil) if rebounds(soil) else 0.0)
        self._exponent = slices.each(lambda soil: soil.expansion_exponent)
        self._memories = [(Memory.at_rest(shape), Memory.at_rest(shape))]
        changes = []
        for stage in range(len(self.total)):
            changes.append(self._change(stage, 1.0))
            total, effective = self._memories[-1]
            self._memories.append((total.after(self.total[stage]), effective.after(self.effective[stage])))
        self._changes = _Change(*map(np.array, zip(*changes, strict=True)))
        self._peaks: list[Floats] = []

    @cached_property
    def delays(self) -> Delays:
        return Delays(self.slices, timed=bool(self.timeline.durations.any()))

    def immediate(self, instant: Instant) -> Floats:
        return self._changes.immediate[: instant.stage].sum(axis=0) + self._current(instant).immediate

    def strains(self, instant: Instant) -> Parts:
        ages, current = self.timeline.ages(instant), self._current(instant)
        degree = self.delays.degree(ages)
        compression = _weighted(self._changes.compression, current.compression, degree)
        if self._swells:
            compression = self._on_swelling_line(compression, np.maximum(self._peak(instant), compression))
        return Parts(
            self.immediate(instant),
            compression + _weighted(self._changes.recompression, current.recompression, degree),
            _weighted(self._changes.creep, current.creep, self.delays.creep(ages)),
        )

    def effective_increase(self, instant: Instant) -> Floats:
        """The rise of effective stress that has come about so far."""
        degree = self.delays.degree(self.timeline.ages(instant))
        return _weighted(self.effective, instant.share * self.effective[instant.stage], degree)

    def _current(self, instant: Instant) -> _Change:
        if instant.share == 1:
            return _Change(*(values[instant.stage] for values in self._changes))
        return self._change(instant.stage, instant.share)

    def _change(self, stage: int, share: float) -> _Change:
        slices, (total, before) = self.slices, self._memories[stage]
        step = share * self.total[stage]
        compliance, unloading = undrained_compliances(slices.ground, slices.layer, total, step)
        after = before.after(share * self.effective[stage])
        # Below the stress at rest, Zeevaert's factors take the place of both E_unloading and the law.
        relieved = share_of(np.minimum(total.now + step, 0.0) - np.minimum(total.now, 0.0), step, 0.0)
        immediate = share * self.straining[stage] * (compliance - self._rebounds * relieved * unloading)
        start, end = (np.where(self._rebounds, np.maximum(m.now, 0.0), m.now) for m in (before, after))
        compression = slices.final_strain(end) - slices.final_strain(start)
        if not self._rebounds.any():
            return _Change(immediate, compression, np.zeros(step.shape), end - start)
        old, new = (expansion_factor(-m.least, slices.at_rest, self._exponent) for m in (before, after))
        low_start, low_end = before.now - start, after.now - end
        again = np.minimum(np.maximum(low_end, before.least) - low_start, 0.0)
        heave = self._rebound * (new * after.least - old * before.least + old * again)
        reloaded = np.maximum(low_end, low_start)
        recompression = old * (slices.final_strain(reloaded) - slices.final_strain(low_start))
        viscous = old * relieved_share(-before.least, slices.at_rest) * (reloaded - low_start)
        return _Change(immediate + heave, compression, recompression, end - start + viscous)

    @cached_property
    def _swells(self) -> bool:
        """Whether any soil with a stress history is unloaded after it has been loaded."""
        curved = self.slices.each(lambda soil: soil.stress_dependent) > 0
        return any((curved & (m.most > 0) & (m.now < m.most)).any() for _, m in self._memories)

    def _peak(self, instant: Instant) -> Floats:
        """The greatest strain on the loading curve so far."""
        while len(self._peaks) <= instant.stage:
            stage = len(self._peaks) - 1
            self._peaks.append(self._peak(self.timeline.ends[stage]) if self._peaks else 0 * self.total[0])
        peak, duration = self._peaks[instant.stage], self.timeline.durations[instant.stage]
        for elapsed in np.unique(duration * _SAMPLES[instant.share >= _SAMPLES]):
            sample = self.timeline.at(instant.stage, elapsed)
            degree = self.delays.degree(self.timeline.ages(sample))
            reached = _weighted(self._changes.compression, self._current(sample).compression, degree)
            peak = np.maximum(peak, reached)
        return peak

    def _on_swelling_line(self, strain: Floats, peak: Floats) -> Floats:
        """The strain at the stress that `strain` stands for on the loading curve, coming back from `peak`."""
        strain = strain.copy()
        for soil, part in self.slices.soils():
            for index in range(part.start, part.stop) if soil.stress_dependent else ():
                law = Compression.of(soil, self.slices.at_rest[index])
                rest = np.log10(max(float(law.at_rest), LEAST_STRESS))
                logs = np.unique([np.log10(LEAST_STRESS), rest, *np.ravel(law.knees), 12.0])
                now, most = np.interp([strain[:, index], peak[:, index]], law.strain(10**logs), logs)
                strain[:, index] = peak[:, index] - law.recompression_index * (most - now) / (
                    1 + law.void_ratio
                )
        return strain


def _weighted(changes: Floats, current: Floats, factors: Floats) -> Floats:
    """Earlier stages' changes and the `current` one, each times its row of `factors`."""
    return np.einsum("spj,sj->pj", changes[: len(factors) - 1], factors[:-1]) + current * factors[-1]
