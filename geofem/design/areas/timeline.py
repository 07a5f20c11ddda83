"""The stages of a loaded-area case as a history of changes. Times are in s."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geofem._arrays import Bools, Floats
from geofem.case.schema import Case
from geofem.case.stages import Stage


class Instant(NamedTuple):
    """A time within a stage. `share` of that stage's changes has come on."""

    stage: int
    elapsed: float
    share: float


class Ages(NamedTuple):
    """For each stage so far: how long ago its changes began, and over how long they came on.

    Those that are `drained` have since passed a drained stage. `creep` is the age at which creep is read.
    """

    age: Floats
    ramp: Floats
    drained: Bools
    creep: Floats


class Timeline:
    """Without stages in the case, there is one: everything acts, and consolidation is complete."""

    def __init__(self, case: Case) -> None:
        names = tuple(item.name for item in case.switchable)
        self.stages = case.stage or (Stage(name="Final", response="drained", activate=names),)
        self.durations = np.array([stage.duration or 0.0 for stage in self.stages])
        self.starts = np.cumsum(self.durations) - self.durations
        self.instants = [self.at(k, time) for k, stage in enumerate(self.stages) for time in stage.times]
        self.ends = [self.at(k, duration) for k, duration in enumerate(self.durations)]

    def at(self, stage: int, elapsed: float) -> Instant:
        duration = self.durations[stage]
        return Instant(stage, float(elapsed), float(elapsed / duration) if duration else 1.0)

    def name(self, instant: Instant) -> str:
        return self.stages[instant.stage].name

    def time(self, instant: Instant) -> float:
        return float(self.starts[instant.stage] + instant.elapsed)

    def switches(self, name: str) -> Floats:
        """For each stage: 1 if it activates the item, -1 if it deactivates it, else 0."""
        return np.array(
            [(name in stage.activate) - (name in stage.deactivate) for stage in self.stages], float
        )

    def shares(self, instant: Instant) -> Floats:
        """How much of each stage's changes has come on."""
        return np.clip(instant.stage + instant.share - np.arange(len(self.stages)), 0.0, 1.0)

    def ages(self, instant: Instant) -> Ages:
        """The stage under way counts as a smaller change that has just come on in full."""
        stages = self.stages[: instant.stage + 1]
        ramp = np.append(self.durations[: instant.stage], instant.elapsed)
        age = np.cumsum(ramp[::-1])[::-1]
        drained = _followed_by([stage.response == "drained" for stage in stages])
        creep = age.copy()
        for index in reversed([k for k, stage in enumerate(stages) if stage.reset_creep]):
            creep[:index] = age[:index] - age[index]
        return Ages(age, ramp, drained, creep)

    def datum(self, instant: Instant) -> Instant | None:
        """The instant from which movements are counted, if a stage has reset them."""
        resets = [k for k in range(1, instant.stage + 1) if self.stages[k].reset_displacements]
        return self.ends[resets[-1] - 1] if resets else None


def _followed_by(marks: Sequence[bool]) -> Bools:
    return np.logical_or.accumulate(marks[::-1])[::-1]
