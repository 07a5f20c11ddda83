"""The plots of a column, and warnings where a result strains its assumptions."""

from collections.abc import Iterator

import numpy as np

from geofem._arrays import Floats
from geofem._charts import Chart, Series
from geofem._results import DAY, Recorder
from geofem.case.schema import Case
from geofem.fem.column.snapshot import Snapshot
from geofem.ground.compression import outside_curve

LARGE_STRAIN = 0.2
_MOST_CURVES = 7


def review(snapshot: Snapshot, case: Case, recorder: Recorder) -> None:
    stack, state, system = snapshot.stack, snapshot.state, snapshot.system
    stress, strain = stack.rest + state.effective, state.strain
    # Soil that has no effective stress at rest is weightless on purpose, as in a laboratory test.
    lifted = (stress < -0.1) & (stack.rest > 0)
    for zone, cells in zip(stack.zones, stack.cells, strict=True):
        name, thickness = f'"{zone.soil.name}"', stack.thickness[cells]
        if lifted[cells].any():
            recorder.warn(f"The effective stress in {name} falls below zero: the soil would lift or boil.")
        if abs(strain[cells] @ thickness) > LARGE_STRAIN * thickness.sum():
            recorder.warn(
                f"The strain of {name} passes {LARGE_STRAIN:.0%}. The column assumes small strains: it does "
                "not shorten the drainage path, nor lighten a fill that sinks below the water table."
            )
        if zone.law is None:
            continue
        if (strain[cells] * (1 + zone.law.void_ratio) > zone.law.void_ratio).any():
            recorder.warn(
                f"The void ratio in {name} falls below zero where its stress at rest is small. Give it the "
                "preconsolidation pressure of its crust."
            )
        if outside_curve(zone.soil, np.append(stress[cells], zone.law.at_rest)).any():
            recorder.warn(f"Stresses in {name} lie beyond its compression_curve, whose ends were extended.")
    if (system.outlets.drains > 0)[system.end.held & (system.end.pressure != system.end.top_pressure)].any():
        recorder.warn(
            "The drains cross a layer whose head differs from that at the surface. They are taken to keep "
            "the head of the surface all the way down, which is doubtful there."
        )


class ColumnCharts:
    """Gathers curves as the column is solved."""

    def __init__(self, case: Case) -> None:
        self._probes = case.probe[:_MOST_CURVES]
        self._wet = case.water is not None
        self._times: list[float] = []
        self._probed: list[Floats] = []
        self._surface: list[float] = []
        self._profiles: list[tuple[str, Floats, Floats, Floats]] = []
        self._outputs = 0
        count = sum(len(stage.times) for stage in case.stage)
        self._drawn = set(np.linspace(0, count - 1, _MOST_CURVES).round().tolist())

    def add(self, snapshot: Snapshot, output: bool) -> None:
        if snapshot.time > 0:
            profile = snapshot.at([probe.depth for probe in self._probes])
            self._times.append(snapshot.time / DAY)
            self._probed.append(np.array([profile.present, profile.settlement, profile.excess_pore_pressure]))
            self._surface.append(snapshot.settlement[0])
        if output and self._outputs in self._drawn:
            label = f"{snapshot.stage.name}, day {snapshot.time / DAY:.5g}"
            self._profiles.append(
                (label, snapshot.stack.edges, snapshot.settlement, snapshot.face_pressure())
            )
        self._outputs += output

    def charts(self) -> Iterator[Chart]:
        quantities = [
            ("settlement", "Settlement", "m"),
            ("excess-pore-pressure", "Excess pore pressure", "kPa"),
        ]
        for index, (name, title, unit) in enumerate(quantities[: 1 + self._wet]):
            label = f"{title} ({unit})"
            if len(self._times) > 1 and (curves := self._against_time(index)):
                heading = f"{title} against time"
                yield Chart(
                    f"{name}-time", heading, "Time (days)", label, curves, log_x=True, y_down=not index
                )
            curves = [Series(profile[0], profile[2 + index], profile[1]) for profile in self._profiles]
            yield Chart(f"{name}-depth", f"{title} against depth", label, "Depth (m)", curves, y_down=True)

    def _against_time(self, index: int) -> list[Series]:
        times = np.array(self._times)
        if not self._probes:
            return [] if index else [Series("Surface", times, self._surface)]
        return [
            Series(probe.name, times[present > 0], values[index][present > 0])
            for probe, (present, *values) in zip(self._probes, np.transpose(self._probed), strict=True)
            if present.any()
        ]
