"""One row for each area: its compensation, the depth that it reaches, and the movement of its centre."""

import numpy as np

from geofem._charts import Chart, Series
from geofem._results import Recorder
from geofem.analyses.loaded_area.verticals import Verticals, record_extremes
from geofem.design.areas.bulbs import crossings
from geofem.design.areas.site import AreaLoad
from geofem.design.areas.sublayers import Sublayers
from geofem.design.compensation import lateral_contraction, settlement_profile, strip_influences
from geofem.design.elastic_layers import layers_below
from geofem.ground.profile import Ground

# A net pressure within this share of the relief counts as none.
_BALANCED = 0.005


def record(verticals: Verticals, recorder: Recorder) -> None:
    loads, ground, instants = verticals.site.loads, verticals.site.ground, verticals.timeline.instants
    if not loads:
        return
    x, y = np.transpose([load.footprint.centre for load in loads])
    response = verticals.response(x, y, [[load.area.depth] for load in loads], instants)
    record_extremes(
        verticals, recorder, response, instants, [f'centre of "{load.area.name}"' for load in loads]
    )
    settles = verticals.slices is not None
    for load, settlement in zip(loads, response.settlement[..., 0].T, strict=True):
        relief = float(ground.total_stress(load.area.depth)) if ground.layers else 0.0
        recorder.rows(
            "areas",
            area=load.area.name,
            depth_m=load.area.depth,
            plan_area_m2=load.footprint.region.area,
            overburden_kPa=relief if ground.layers else None,
            net_pressure_kPa=load.pressure,
            compensation=_compensation(load, relief),
            x_m=load.footprint.centre[0],
            y_m=load.footprint.centre[1],
            fade_depth_m=_fade_depth(load, verticals.case.half_space.fade),
            greatest_heave_m=max(-settlement.min(), 0.0) + 0.0 if settles else None,
            final_settlement_m=settlement[-1] if settles else None,
            lateral_contraction_m=_contraction(load, ground),
        )
        if load.area.strips and verticals.slices is not None:
            _influence_matrix(load, verticals.slices, recorder)


def _compensation(load: AreaLoad, relief: float) -> str:
    if load.area.gross_pressure is None or not relief:
        return ""
    if abs(load.pressure) <= _BALANCED * relief:
        return "full"
    return "partial" if load.pressure > 0 else "over"


def _fade_depth(load: AreaLoad, fade: float) -> float | None:
    """Under its centre, from its own pressure alone."""
    plan = load.footprint.coarse
    centre = load.footprint.centre
    found = crossings(lambda depth: plan.stress(*centre, depth) - fade, [plan.depth], plan.width)
    return found[-1] if found else None


def _contraction(load: AreaLoad, ground: Ground) -> float | None:
    """Of the ground within one width below a rectangular pit, as if the pit were endless."""
    if load.pressure >= 0 or not load.area.rectangle or not ground.layers:
        return None
    width, below = min(load.area.rectangle.size), layers_below(ground, load.area.depth)
    soils = [ground.layers[index] for index in below.layer[below.top < width]]
    compliance = [
        soil.rebound_compliance or 1 / (soil.E_unloading or soil.E_undrained or np.inf) for soil in soils
    ]
    if not all(compliance):
        return None
    levels = np.append(0.0, np.minimum(below.bottom[: len(soils)], width))
    return lateral_contraction(-load.pressure, width, levels, compliance)


def _influence_matrix(load: AreaLoad, slices: Sublayers, recorder: Recorder) -> None:
    """Zeevaert's matrix for the area alone, with each slice's secant compliance under the centre."""
    area, plan = load.area, load.footprint
    assert area.rectangle and area.strips
    (width, length), settings = sorted(area.rectangle.size), plan.settings
    stress = load.pressure * plan.stress(*plan.centre, slices.middle)
    used = (stress != 0) & ((strain := slices.final_strain(stress)) != 0)
    if not used.any():
        return
    compliances = (strain * slices.thickness)[used] / stress[used]
    z = slices.middle[used] - area.depth
    influences = strip_influences(length, width, area.strips, z, settings.kernel, settings.westergaard_nu)
    row, away = np.indices(influences.shape).reshape(2, -1)
    recorder.rows(
        "influences",
        area=area.name,
        depth_m=slices.middle[used][row],
        compliance_m_per_kPa=compliances[row],
        strips_away=away,
        influence=influences.ravel(),
    )
    number = np.arange(1, area.strips + 1)
    along = (number - 0.5) * length / area.strips
    profile = settlement_profile(influences, compliances, load.pressure)
    recorder.rows("strips", area=area.name, strip=number, distance_m=along, primary_m=profile)
    name = f"strips-{1 + sum(chart.name.startswith('strips-') for chart in recorder.results().charts)}"
    series = [Series("", along, 1000 * profile, "marked")]
    title = f"Influence-matrix profile of {area.name}"
    recorder.chart(
        Chart(
            name, title, "Distance along the area (m)", "Final primary settlement (mm)", series, y_down=True
        )
    )
