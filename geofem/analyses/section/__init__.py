"""A 2-D section through its stages, in plane strain or axisymmetry."""

from collections.abc import Iterator
from functools import partial

from geofem._charts import Chart, Series
from geofem._results import DAY, Recorder
from geofem.analyses.section.record import MOVEMENTS, SectionRecord
from geofem.case.schema import Case
from geofem.case.stages import Stage
from geofem.fem.section.initial import initial_state
from geofem.fem.section.layout import lay_out
from geofem.fem.section.model import Model
from geofem.fem.section.safety import HIGHEST_FACTOR, Safety, reduce_strength
from geofem.fem.section.stages import StageRun
from geofem.mesh.build import build_mesh


def analyse(case: Case, recorder: Recorder) -> None:
    case = _with_well_profiles(case)
    model = Model(case, build_mesh(case))
    at_rest, *layouts = lay_out(model)
    record = SectionRecord(model, recorder)
    for warning in (*model.mesh.warnings, *_soil_warnings(case)):
        recorder.warn(warning)
    state, soils = initial_state(at_rest)
    record.rest_stress = soils.rest_stress
    elapsed = calm = 0.0

    def progress(number: int, share: float) -> None:
        recorder.progress(case.stage[number].name, (number + share) / len(case.stage))

    for number, (stage, layout) in enumerate(zip(case.stage, layouts, strict=True)):
        progress(number, 0.0)
        for warning in layout.warnings:
            recorder.warn(warning)
        if stage.response == "safety" and not case.solver.plastic:
            recorder.warn(f'Stage "{stage.name}" is skipped: an elastic run has no factor of safety.')
        elif stage.response == "safety":
            safety = reduce_strength(state, case.solver.refine, partial(progress, number))
            _record_safety(safety, stage, elapsed, recorder)
            record.frame(safety.failure, stage.name, elapsed / DAY)
        else:
            duration = stage.duration or 0.0
            if stage.reset_displacements:
                recorder.forget(*MOVEMENTS)
            states = StageRun(stage, layout, soils, calm, partial(progress, number)).states(state)
            for state in states:
                record.add(state, stage.name, (elapsed + state.share * duration) / DAY)
            elapsed, calm = elapsed + duration, duration
        recorder.end_stage()


def _soil_warnings(case: Case) -> Iterator[str]:
    for soil in case.soils:
        if soil.Cc and soil.Cr and soil.Cr > soil.Cc / 3:
            yield f'"{soil.name}" has Cr above Cc / 3: it may swell and reload more stiffly than Cr says.'


def _with_well_profiles(case: Case) -> Case:
    """The case with the drawdown of each group of wells written out along the section."""
    if not any(pumping.wells for pumping in case.pumping):
        return case
    from geofem.design.wells import drawdown_profiles

    profiles = drawdown_profiles(case)
    pumping = [
        item.model_copy(update={"drawdown_profile": profiles[item.name]}) if item.wells else item
        for item in case.pumping
    ]
    return case.model_copy(update={"pumping": tuple(pumping)})


def _record_safety(safety: Safety, stage: Stage, elapsed: float, recorder: Recorder) -> None:
    recorder.rows("safety", stage=stage.name, time_day=elapsed / DAY, factor_of_safety=safety.factor)
    if safety.factor <= recorder.results()["safety"]["factor_of_safety"].min():
        recorder.headline(
            "factor_of_safety", "Factor of safety", safety.factor, where=f'stage "{stage.name}"'
        )
    if safety.factor >= HIGHEST_FACTOR:
        recorder.warn(
            f'Stage "{stage.name}" found no failure: the factor of safety is above {HIGHEST_FACTOR:g}.'
        )
    number = len(recorder.results()["safety"])
    curve = Series(stage.name, safety.movements, safety.factors)
    title = f"Strength reduction: {stage.name}"
    note = "A curve that levels off shows that a mechanism has formed."
    recorder.chart(
        Chart(f"safety-{number}", title, "Largest added movement (m)", "Factor", [curve], note=note)
    )
