"""Sideways movement down each inclinometer, and the figures behind that from driven piles."""

import numpy as np

from geofem._arrays import Floats
from geofem._charts import Chart, Series
from geofem._errors import CaseError, Fault
from geofem._results import Recorder
from geofem.analyses.loaded_area.verticals import Verticals, record_extremes
from geofem.analytic import pile_driving
from geofem.case.area_keys import Inclinometer
from geofem.case.model import Probe
from geofem.design.areas.sideways import PileGroup

_MOST_CURVES, _MOST_CHARTS = 8, 12
_RANGES = {
    "far-field": "{:g} to {:g} m from the group's centroid, down to 40 m".format(
        *pile_driving.FAR_FIELD_DISTANCES
    ),
    "volume": "{:g} to {:g} m from the piled zone".format(*pile_driving.VOLUME_DISTANCES),
}


def record(verticals: Verticals, recorder: Recorder) -> None:
    for group in verticals.groups:
        _driving(verticals, recorder, group)
    instants = verticals.timeline.instants
    for number, tube in enumerate(verticals.case.inclinometer, 1):
        depths = _depths(verticals, tube)
        response = verticals.response(tube.x, tube.y, depths, instants)
        total, piles = response.sideways[:, 0], response.by_piles[:, 0]
        unknown = verticals.unknown_sideways(depths)
        if tube.fixed_foot:
            total, piles, unknown = total - total[:, -1:], piles - piles[:, -1:], unknown | unknown[-1]
        read = response._replace(
            by_loads=(total * ~unknown[:, None])[:, None], by_piles=0 * response.by_piles
        )
        record_extremes(verticals, recorder, read, instants, [f'inclinometer "{tube.name}"'])
        for row, instant in enumerate(instants):
            recorder.rows(
                "inclinometers",
                **verticals.when(instant),
                inclinometer=tube.name,
                depth_m=depths,
                ux_m=np.ma.array(total[row, :, 0], mask=unknown),
                uy_m=np.ma.array(total[row, :, 1], mask=unknown),
                ux_by_piles_m=piles[row, :, 0],
                uy_by_piles_m=piles[row, :, 1],
            )
        if number <= _MOST_CHARTS and total[:, ~unknown].any():
            recorder.chart(_chart(verticals, tube, number, depths[~unknown], total[:, ~unknown]))


def _depths(verticals: Verticals, tube: Inclinometer) -> Floats:
    """About every half metre, and each level at which the profile may jump."""
    jumps = [*verticals.site.ground.levels, *(d for group in verticals.groups for d in group.driving.depths)]
    even = np.linspace(0.0, tube.depth, int(np.clip(np.ceil(2 * tube.depth), 10, 200)) + 1)
    return np.unique(np.round([*even, *(depth for depth in jumps if depth < tube.depth)], 9))


def _chart(verticals: Verticals, tube: Inclinometer, number: int, depths: Floats, movement: Floats) -> Chart:
    """The component along the direction of the greatest movement."""
    greatest = movement.reshape(-1, 2)[np.linalg.norm(movement, axis=-1).argmax()]
    along = 1000 * movement @ greatest / np.linalg.norm(greatest)
    instants = verticals.timeline.instants
    shown = np.unique(np.linspace(len(instants) - 1, 0, _MOST_CURVES).round().astype(int))
    series = [Series(verticals.label(instants[row]), along[row], depths) for row in shown]
    bearing = round(np.degrees(np.arctan2(greatest[1], greatest[0]))) % 360
    x_label = f"Movement toward {bearing}° anticlockwise from +x (mm)"
    return Chart(
        f"inclinometer-{number}", f"Inclinometer {tube.name}", x_label, "Depth (m)", series, y_down=True
    )


def _driving(verticals: Verticals, recorder: Recorder, group: PileGroup) -> None:
    """For each probe and inclinometer: the movement in plane strain, and both of Auvinet's corrections."""
    driving, case = group.driving, verticals.case
    places: list[Probe | Inclinometer] = [*case.probe, *case.inclinometer]
    if not places:
        return
    names = np.array([place.name for place in places])
    reach = group.reach(*np.array([(place.x, place.y) for place in places], dtype=float).T)
    if (inside := reach.to_pile < group.radius).any():
        problem = f'"{names[inside][0]}" is inside one of these piles'
        raise CaseError(Fault(f'driving["{driving.name}"]', problem, "Move it, or the pile."))
    depth = np.array(
        [[probe.depth] for probe in case.probe] + [[np.mean(driving.depths)]] * len(case.inclinometer)
    )
    far_field, far_field_out = group.factor(reach, depth, "far-field")
    volume, volume_out = group.factor(reach, depth, "volume")
    recorder.rows(
        "driving",
        driving=driving.name,
        point=names,
        depth_m=depth[:, 0],
        distance_to_centroid_m=reach.to_centroid,
        distance_to_zone_m=reach.to_zone,
        plane_strain_movement_m=np.linalg.norm(reach.movement, axis=1),
        far_field_factor=far_field[:, 0],
        far_field_in_range=np.where(far_field_out[:, 0], "no", "yes"),
        volume_factor=volume[:, 0],
        volume_in_range=np.where(volume_out[:, 0], "no", "yes"),
        pile_volume_m3=group.volume,
        heaved_volume_m3=np.ma.array(
            group.volume * (1 - pile_driving.horizontal_share(reach.to_zone)), mask=volume_out
        ),
    )
    outside = group.factor(reach, np.array([[place.depth] for place in places]), driving.correction)[1][:, 0]
    if outside.any():
        recorder.warn(
            f'The {driving.correction} correction of "{driving.name}" was fitted for '
            f"{_RANGES[driving.correction]}. "
            f"Outside that range, in whole or in part: {', '.join(names[outside])}. Nearer points are not "
            "corrected; beyond, the fit is followed down to zero."
        )
