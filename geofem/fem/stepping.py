"""Time integration, shared by every mesh solver. A solver supplies one thing: a backward Euler step.

`march` combines such steps into the L-stable, second-order SDIRK2 scheme (Alexander, 1977).
`contour` serves linear stages without stepping: one backward Euler step of complex length h from the start
of a stage, with the loads of time h, is the Laplace-Carson transform of the solution at s = 1 / h, so a
weighted sum of a few such steps is the solution at any time.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Generic, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from geofem._arrays import Floats

State = TypeVar("State")

_GAMMA = 1 - math.sqrt(0.5)
_SMALLEST_CUT = 2.0**-9


class NotConverged(Exception):
    """A step found no equilibrium. It will be tried again, shorter."""


class Stalled(Exception, Generic[State]):
    """No step, however short, goes beyond `time`. `state` is the last one in equilibrium."""

    def __init__(self, time: float, state: State, cause: str) -> None:
        super().__init__(cause)
        self.time, self.state = time, state


class Evolving(Protocol[State]):
    """One stage of a solver. States are never changed in place."""

    def step(self, state: State, time: float, h: float) -> State:
        """The state under the loads of `time` (from the stage's start), after flow and creep for `h`."""

    def extrapolate(self, start: State, reached: State, factor: float) -> State:
        """`reached`, with stored water and delayed stresses at start + factor (reached - start)."""


def step_times(duration: float, first: float, per_decade: float, least: float) -> Floats:
    """Ends of steps that start at about `first` and grow, in sizes of duration / 2^n so that matrices repeat.

    There are about `per_decade` steps to a tenfold time, and none is longer than duration / `least`.
    """
    per_size = max(1, round(per_decade * math.log10(2)))
    longest = 2.0 ** -math.ceil(math.log2(max(least, 1)))
    size = min(longest, 2.0 ** math.floor(math.log2(max(first / duration, 1e-15))))
    ends = [0.0]
    while ends[-1] < 1:
        if ends[-1] >= 2 * per_size * size and size < longest:
            size *= 2
        ends.append(ends[-1] + size)
    return duration * np.array(ends[1:])


def march(
    system: Evolving[State],
    state: State,
    ends: Sequence[float] | Floats,
    outputs: Sequence[float],
    *,
    second_order: bool = True,
    on_step: Callable[[float], None] | None = None,
) -> Iterator[State]:
    """Step through `ends`, and yield the state at each of the rising times `outputs`.

    An output between two steps is reached by a side step that is then dropped, so no result depends on which
    outputs are asked for. Steps that fail are halved; `Stalled` is raised when that does not help.
    """
    pending, time = list(outputs), 0.0
    stepper = _Stepper(system, second_order)
    for end in ends:
        while pending and pending[0] < end * (1 - 1e-12):
            yield _Stepper(system, second_order, stepper.size).advance(state, time, pending.pop(0))
        state, time = stepper.advance(state, time, end), end
        if on_step:
            on_step(time)
        while pending and pending[0] <= end * (1 + 1e-12):
            pending.pop(0)
            yield state


class _Stepper(Generic[State]):
    """Covers an interval, and remembers how short the steps had to be."""

    def __init__(self, system: Evolving[State], second_order: bool, size: float = math.inf) -> None:
        self.system, self.second_order, self.size = system, second_order, size

    def advance(self, state: State, time: float, end: float) -> State:
        smallest, successes = (end - time) * _SMALLEST_CUT, 0
        while time < end:
            reach = end if time + 1.01 * self.size >= end else time + self.size
            try:
                state, time = self._step(state, time, reach), reach
            except NotConverged as failure:
                if reach - time <= smallest:
                    raise Stalled(time, state, str(failure)) from None
                self.size, successes = (reach - time) / 2, 0
            else:
                successes += 1
                if successes > 1 or time == end:
                    self.size *= 2
        return state

    def _step(self, state: State, time: float, end: float) -> State:
        if not self.second_order:
            return self.system.step(state, end, end - time)
        h = _GAMMA * (end - time)
        inner = self.system.step(state, time + h, h)
        return self.system.step(self.system.extrapolate(state, inner, (1 - _GAMMA) / _GAMMA), end, h)


def contour(time: float, points: int = 8) -> tuple[NDArray[Any], NDArray[Any]]:
    """Complex step lengths h_j and weights w_j with x(time) = Re sum w_j step(h_j), for a linear stage.

    Talbot's contour with the parameters of Trefethen, Weideman and Schmelzer (2006); the error is about
    15^-points.
    """
    angle = np.pi * (np.arange(points) + 0.5) / points
    cotangent = 1 / np.tan(0.6407 * angle)
    node = 2 * points * (0.5017 * angle * cotangent - 0.6122 + 0.2645j * angle)
    slope = 2 * points * (0.5017 * (cotangent - 0.6407 * angle * (1 + cotangent**2)) + 0.2645j)
    weights = np.exp(node) * slope / (1j * points * node)
    return time / node, weights / weights.sum().real
