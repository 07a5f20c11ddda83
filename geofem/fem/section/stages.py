"""Runs the construction sequence, and yields the state at every output time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from geofem._arrays import Floats
from geofem._errors import AnalysisError
from geofem.case.stages import Stage
from geofem.fem.section.collapse import SINGULAR, likely_cause
from geofem.fem.section.equations import Equations
from geofem.fem.section.layout import Layout
from geofem.fem.section.newton import Newton
from geofem.fem.section.reduced import LinearStage, NeedsSteps
from geofem.fem.section.soils import Soils
from geofem.fem.section.state import State, enter_stage, kept_cells
from geofem.fem.sparse_solver import Singular
from geofem.fem.stepping import Stalled, march, step_times

_LOAD_STEPS = 4
_STEPS_PER_DECADE = 6


@dataclass(frozen=True)
class StageRun:
    """One stage. `calm` is the time (s) since the last sudden change, or since the last ramp began."""

    stage: Stage
    layout: Layout
    soils: Soils
    calm: float
    on_progress: Callable[[float], None]

    def states(self, before: State) -> Iterator[State]:
        """The state at each output time. On collapse, the last in equilibrium and then `AnalysisError`."""
        stage, state = self.stage, enter_stage(before, self.layout, self.stage, self.soils)
        try:
            if stage.duration:
                kept = kept_cells(before.layout, self.layout, stage)[:, None]
                earlier = np.where(kept, before.water.draining[before.water.unknowns], np.nan)
                yield from self._in_time(Equations(state, stage, "flowing", earlier), stage.duration)
            else:
                yield self._sudden(
                    Equations(state, stage, "drained" if stage.response == "drained" else "undrained")
                )
        except Singular:
            raise AnalysisError(stage.name, SINGULAR) from None
        except Stalled as stall:
            last: State = stall.state
            yield last if last.share else replace(before, share=0.0)
            carried = np.floor(1000 * last.share) / 10
            reason = f"no equilibrium beyond {carried:g} % of the stage, which points to collapse."
            raise AnalysisError(stage.name, f"{reason} {likely_cause(last)}") from None

    @property
    def _refine(self) -> float:
        return self.layout.model.case.solver.refine

    def _sudden(self, equations: Equations) -> State:
        newton = Newton(equations)
        steps = self.stage.steps or (max(1, round(_LOAD_STEPS * self._refine)) if newton.yields else 1)
        ends = np.linspace(0, 1, steps + 1)[1:]
        return next(march(newton, equations.start, ends, [1.0], second_order=False, on_step=self.on_progress))

    def _in_time(self, equations: Equations, duration: float) -> Iterator[State]:
        newton, outputs, scheme = (
            Newton(equations, duration),
            self.stage.times,
            equations.model.case.solver.time,
        )
        if outputs[0] == 0:
            # Nothing has drained yet: the stage starts where the last one ended.
            yield equations.start
            outputs = outputs[1:]
        if scheme == "automatic" and not (newton.yields or self.stage.steps):
            try:
                linear = LinearStage(equations, duration, outputs[0])
            except NeedsSteps:
                pass
            else:
                for time in outputs:
                    self.on_progress(time / duration)
                    yield linear.at(time)
                return

        def through(ends: Floats, times: list[float]) -> Iterator[State]:
            def report(time: float) -> None:
                self.on_progress(float(np.searchsorted(ends, time)) / len(ends))

            second_order = scheme != "backward-euler"
            return march(newton, equations.start, ends, times, second_order=second_order, on_step=report)

        if self.stage.steps:
            yield from through(np.linspace(0, duration, self.stage.steps + 1)[1:], outputs)
            return
        per_decade, least = _STEPS_PER_DECADE * self._refine, _LOAD_STEPS * self._refine
        first = min(duration / least, max(self.calm / least, duration * 1e-4 / self._refine))
        # Outputs within the first few steps get a march of their own, so that they alter no later result.
        early = [time for time in outputs[:-1] if self.calm + time < 4 * first]
        if early:
            yield from through(step_times(early[-1], early[0] / 16, per_decade, least), early)
        yield from through(step_times(duration, first, per_decade, least), outputs[len(early) :])
