"""The tables of the probes: movements through time, differences between them, and the sum by sublayers."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from geofem._arrays import Floats, Ints
from geofem._charts import Chart, Series
from geofem._results import DAY, Recorder
from geofem.analyses.loaded_area.columns import Columns
from geofem.analyses.loaded_area.verticals import Response, Verticals, record_extremes
from geofem.design.areas.bulbs import crossings
from geofem.design.areas.settlement import LayerSums, Parts
from geofem.design.areas.timeline import Instant

# With more probes than this at one depth, each is paired only with its nearest few.
_ALL_PAIRS, _NEIGHBOURS = 30, 6
_MOST_CURVES = 10


def record(verticals: Verticals, recorder: Recorder) -> None:
    probes, instants, ground = verticals.case.probe, verticals.timeline.instants, verticals.site.ground
    if not probes:
        return
    names = np.array([probe.name for probe in probes])
    points = np.array([(probe.x, probe.y, probe.depth) for probe in probes], dtype=float)
    x, y, depth = points.T
    response = verticals.response(x, y, depth[:, None], instants, water=True)
    no_settlement, no_sideways = verticals.slices is None, verticals.unknown_sideways(depth)
    no_pressure = no_settlement and ground.water is not None
    for row, instant in enumerate(instants):
        now = Response(*(values[row, :, 0] for values in response))
        recorder.rows(
            "probes",
            **verticals.when(instant),
            probe=names,
            settlement_m=np.ma.array(now.settlement, mask=no_settlement),
            ux_m=np.ma.array(now.sideways[:, 0], mask=no_sideways),
            pore_pressure_kPa=np.ma.array(
                ground.pore_pressure(depth) + now.excess_pore_pressure, mask=no_pressure
            ),
            excess_pore_pressure_kPa=np.ma.array(now.excess_pore_pressure, mask=no_pressure),
            vertical_stress_increase_kPa=now.stress,
            uy_m=np.ma.array(now.sideways[:, 1], mask=no_sideways),
            immediate_m=np.ma.array(now.immediate, mask=no_settlement),
            primary_m=np.ma.array(now.primary, mask=no_settlement),
            secondary_m=np.ma.array(now.secondary, mask=no_settlement),
            vertical_stress_kPa=ground.total_stress(depth) + now.stress if ground.layers else None,
        )
    record_extremes(verticals, recorder, response, instants, [f'probe "{name}"' for name in names])
    if verticals.site.loads:
        row, line, _ = map(int, np.unravel_index(np.abs(response.stress).argmax(), response.stress.shape))
        where = f'probe "{names[line]}", {verticals.label(instants[row])}'
        recorder.headline(
            "max_stress_change_kPa",
            "Largest stress change at a probe",
            response.stress[row, line, 0],
            "kPa",
            where,
        )
        _stress_profiles(verticals, recorder, names, points)
    if verticals.slices is not None:
        _differences(verticals, recorder, names, points, response.settlement[..., 0])
        _sublayers(verticals, recorder, names, points)
        _history(verticals, recorder, names, points, response)


def _pairs(plan: Floats) -> Ints:
    if len(plan) <= _ALL_PAIRS:
        return np.column_stack(np.triu_indices(len(plan), 1))
    nearest = KDTree(plan).query(plan, _NEIGHBOURS + 1)[1]
    pairs = np.column_stack([np.arange(len(plan)).repeat(_NEIGHBOURS + 1), nearest.ravel()])
    return np.unique(np.sort(pairs, axis=1), axis=0)


def _differences(
    verticals: Verticals, recorder: Recorder, names: np.ndarray, points: Floats, settlement: Floats
) -> None:
    """Between probes of one depth. Angular distortion is the difference over the distance, tilt included."""
    instants = verticals.timeline.instants
    for depth in np.unique(points[:, 2]):
        level = np.flatnonzero(points[:, 2] == depth)
        extremes = level[[settlement[:, level].argmin(axis=1), settlement[:, level].argmax(axis=1)]].T
        first, second = np.unique(np.vstack([level[_pairs(points[level, :2])], np.sort(extremes)]), axis=0).T
        distance = np.linalg.norm(points[first] - points[second], axis=1)
        first, second, distance = first[distance > 0], second[distance > 0], distance[distance > 0]
        for instant, now in zip(instants, settlement, strict=True) if len(first) else ():
            difference = np.abs(now[first] - now[second])
            if instant.share == 1:
                recorder.rows(
                    "differential",
                    **verticals.when(instant),
                    probe=names[first],
                    other_probe=names[second],
                    distance_m=distance,
                    differential_settlement_m=difference,
                    angular_distortion=difference / distance,
                )
            for name, label, values, unit in (
                ("max_differential_settlement_m", "Largest differential settlement", difference, "m"),
                ("max_angular_distortion", "Largest angular distortion", difference / distance, ""),
            ):
                worst = values.argmax()
                where = f'"{names[first[worst]]}" to "{names[second[worst]]}", {verticals.label(instant)}'
                recorder.largest(name, label, values[worst], unit, where)


def _stage_ends(
    verticals: Verticals, sums: LayerSums, points: Floats
) -> Iterator[tuple[Instant, Parts, Floats]]:
    """Each slice's strains and its gain of effective stress, by the case's method."""
    ends, slices = verticals.timeline.ends, sums.slices
    if not verticals.coupled:
        yield from ((end, sums.strains(end), sums.effective_increase(end)) for end in ends)
        return
    tops = np.clip(points[:, 2:], slices.top, slices.bottom)
    depths = np.hstack(np.broadcast_arrays(tops, slices.bottom, slices.middle))
    solved = Columns(verticals.site, slices).solve(points[:, 0], points[:, 1], depths, ends)
    top, bottom, middle = np.split(solved, 3, axis=-1)
    primary, secondary = (top - bottom)[:2] / np.maximum(slices.bottom - tops, 1e-12)
    gained = sums.total.cumsum(axis=0) - middle[2]
    for stage, end in enumerate(ends):
        yield end, Parts(sums.immediate(end), primary[stage], secondary[stage]), gained[stage]


def _sublayers(verticals: Verticals, recorder: Recorder, names: np.ndarray, points: Floats) -> None:
    """The compression under each probe at the end of each stage, counted from the state at rest."""
    slices, (x, y, depth) = verticals.slices, points.T
    assert slices is not None
    sums, floors = LayerSums(verticals.site, slices, x, y), verticals.site.floors(x, y)
    layers = np.array([layer.name for layer in verticals.case.layer])[slices.layer]
    total, effective, straining = (
        steps.cumsum(axis=0) for steps in (sums.total, sums.effective, sums.straining)
    )
    undrained = slices.each(lambda soil: bool(soil.given("E_undrained", "E_unloading"))) > 0
    for stage, (instant, strains, gained) in enumerate(_stage_ends(verticals, sums, points)):
        top = np.maximum(slices.top, np.maximum(depth, floors[stage])[:, None])
        probe, part = below = np.nonzero(top < slices.bottom)
        thickness = slices.bottom[part] - top[below]
        immediate, primary, secondary = (strain[below] * thickness for strain in strains)
        recorder.rows(
            "sublayers",
            **verticals.when(instant),
            probe=names[probe],
            layer=layers[part],
            depth_m=slices.middle[part],
            thickness_m=thickness,
            initial_effective_stress_kPa=slices.at_rest[part],
            vertical_stress_increase_kPa=total[stage][below],
            final_effective_stress_kPa=slices.at_rest[part] + effective[stage][below],
            effective_stress_kPa=slices.at_rest[part] + gained[below],
            straining_stress_kPa=np.ma.array(straining[stage][below], mask=~undrained[part]),
            immediate_m=immediate,
            primary_m=primary,
            secondary_m=secondary,
            compression_m=immediate + primary + secondary,
        )


def _stress_profiles(verticals: Verticals, recorder: Recorder, names: np.ndarray, points: Floats) -> None:
    """Under the areas that act at the end: the stress against depth, and where it fades."""
    site, fade = verticals.site, verticals.case.half_space.fade
    acting = [load for load in site.loads if load.switches.sum()]
    if not any(load.pressure for load in acting):
        return
    planes = sorted({load.area.depth for load in acting})
    faded = fade * max(abs(load.pressure) for load in acting)
    width = site.main.footprint.width
    depths = np.linspace(0.0, min(site.ground.depth or np.inf, planes[-1] + 3 * width), 121)
    depths = np.unique([*depths, *planes, *np.maximum(np.subtract(planes, 1e-6), 0.0)])
    series: list[Series] = []
    for name, (x, y, _) in zip(names, points, strict=True):

        def stress(depth: Floats, x: float = x, y: float = y) -> Floats:
            return np.sum(
                [load.pressure * load.footprint.coarse.stress(x, y, depth) for load in acting], axis=0
            )

        found = crossings(lambda depth: np.abs(stress(depth)) - faded, planes, width)
        recorder.rows("fading", probe=name, stress_kPa=faded, fade_depth_m=found[-1] if found else None)
        if len(series) < _MOST_CURVES:
            series.append(Series(name, stress(depths), depths))
    title = "Stress increase under the probes, at the end"
    recorder.chart(
        Chart("stress-profiles", title, "Vertical stress increase (kPa)", "Depth (m)", series, y_down=True)
    )


def _history(
    verticals: Verticals, recorder: Recorder, names: np.ndarray, points: Floats, response: Response
) -> None:
    timeline = verticals.timeline
    shown = np.sort(np.argsort(-np.abs(response.settlement[..., 0]).max(axis=0))[:_MOST_CURVES])
    if not timeline.durations.any():
        bars = [
            Series(label, names[shown], 1000 * part[-1, shown, 0], "bars")
            for label, part in (("Immediate", response.immediate), ("Primary", response.primary))
            if part[-1].any()
        ]
        if bars:
            recorder.chart(Chart("settlement", "Settlement at the end", "Probe", "Settlement (mm)", bars))
        return
    # Enough instants for a smooth curve, whatever the output times.
    count = max(120 // len(timeline.stages), 2)
    instants = [
        timeline.at(stage, elapsed)
        for stage, duration in enumerate(timeline.durations)
        for elapsed in np.unique(
            duration * np.linspace(0, 1, count) ** (1 if timeline.stages[stage].activate else 4)
        )
    ]
    x, y, depth = points[shown].T
    settlement = verticals.response(x, y, depth[:, None], instants).settlement[..., 0]
    days = np.array([timeline.time(instant) for instant in instants]) / DAY
    # A logarithmic axis where short stages would otherwise be lost; it cannot show time zero.
    log = days[-1] > 30 * timeline.durations[timeline.durations > 0].min() / DAY and len(timeline.stages) < 12
    keep = days > 0 if log else days >= 0
    series = [
        Series(names[i], days[keep], 1000 * curve[keep]) for i, curve in zip(shown, settlement.T, strict=True)
    ]
    chart = Chart(
        "settlement",
        "Settlement through time",
        "Time (day)",
        "Settlement (mm)",
        series,
        bool(log),
        y_down=True,
    )
    recorder.chart(chart)
