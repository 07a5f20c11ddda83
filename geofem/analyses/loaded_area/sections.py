"""Vertical sections: stress bulbs, and the settlement along each."""

import numpy as np

from geofem._arrays import Floats
from geofem._charts import Chart, ContourChart, Series
from geofem._results import Recorder
from geofem.analyses.loaded_area.plan import extent, lowest_level
from geofem.analyses.loaded_area.verticals import Verticals
from geofem.case.area_keys import CrossSection

_MOST_CURVES = 8


def record(verticals: Verticals, recorder: Recorder) -> None:
    if not verticals.site.loads:
        return
    (left, right), ys = extent(verticals)
    few = len({load.footprint for load in verticals.site.loads}) <= 4
    y = verticals.site.main.footprint.centre[1] if few else round(ys.mean(), 6) + 0.0
    through_main = CrossSection(name=f"y = {y:.6g} m", start=(left, y), end=(right, y))
    for number, section in enumerate(verticals.case.cross_section or (through_main,), 1):
        share = np.linspace(0.0, 1.0, 2 * verticals.case.map.points - 1)
        run = np.subtract(section.end, section.start)
        plan = section.start + np.outer(share, run)
        along_x = run[0] > 0 and run[1] == 0
        distance = plan[:, 0] if along_x else share * np.hypot(*run)
        axis = "x (m)" if along_x else "Distance from ({:g}, {:g}) (m)".format(*section.start)
        _bulbs(verticals.coarse(), recorder, (f"bulbs-{number}", section.name, axis), plan, distance)
        if verticals.slices is not None:
            _profile(verticals, recorder, (f"profile-{number}", section.name, axis), plan, distance)


def _bulbs(
    verticals: Verticals, recorder: Recorder, words: tuple[str, str, str], plan: Floats, distance: Floats
) -> None:
    """At the last of the stages that stress the section most."""
    site, (file, name, axis) = verticals.site, words
    planes = np.unique([load.area.depth for load in site.loads])
    even = np.linspace(0.0, lowest_level(verticals), 3 * verticals.case.map.points // 2)
    depths = np.unique([*even, *planes, *np.maximum(planes - 1e-6, 0.0)])
    stress = site.stress(plan[:, 0], plan[:, 1], depths[:, None]).cumsum(axis=0)
    sizes = np.abs(stress).sum(axis=(1, 2))
    stage = np.flatnonzero(sizes >= sizes.max() * (1 - 1e-9))[-1]
    if not sizes[stage]:
        return
    # Over the pressure of the sign that prevails, so that the bulbs of a dig look like those of a load.
    pressures = [load.pressure for load in site.loads if load.switches[: stage + 1].sum()]
    largest = np.copysign(np.abs(pressures).max(), stress[stage].sum())
    shares = np.round(stress[stage] / largest, 9)
    tenths = [n / 10 for n in range(int(10 * shares.min()), int(np.ceil(10 * shares.max())) + 1) if n]
    recorder.chart(
        ContourChart(
            file,
            f"Stress bulbs on {name}: {verticals.label(verticals.timeline.ends[stage])}",
            axis,
            "Depth (m)",
            f"Vertical stress increase / {largest:.4g} kPa",
            distance,
            depths,
            shares,
            levels=tenths if 2 < len(tenths) < 30 else None,
            y_down=True,
        )
    )


def _profile(
    verticals: Verticals, recorder: Recorder, words: tuple[str, str, str], plan: Floats, distance: Floats
) -> None:
    (file, name, axis), instants = words, verticals.timeline.instants
    settlement = verticals.coarse().response(plan[:, 0], plan[:, 1], [0.0], instants).settlement[..., 0]
    for instant, now in zip(instants, settlement, strict=True):
        recorder.rows(
            "profiles",
            **verticals.when(instant),
            section=name,
            x_m=plan[:, 0],
            y_m=plan[:, 1],
            settlement_m=now,
        )
    shown = np.unique(np.linspace(len(instants) - 1, 0, _MOST_CURVES).round().astype(int))
    series = [Series(verticals.label(instants[row]), distance, 1000 * settlement[row]) for row in shown]
    note = "Inside an area it is the settlement of the founding plane; outside, that of the surface."
    recorder.chart(
        Chart(file, f"Settlement along {name}", axis, "Settlement (mm)", series, y_down=True, note=note)
    )
