"""Warnings: where a loaded-area result leaves something out, or leaves its theory."""

from collections.abc import Iterable

import numpy as np

from geofem._results import Recorder
from geofem.analyses.column_review import LARGE_STRAIN
from geofem.analyses.loaded_area.verticals import Verticals
from geofem.case.soil import Layer
from geofem.design.areas.settlement import LayerSums
from geofem.design.areas.sublayers import Sublayers, consolidates, rebounds
from geofem.ground.compression import outside_curve, preconsolidation

_USE_COLUMN = 'Set consolidation = "column" under [half_space].'


def record(verticals: Verticals, recorder: Recorder) -> None:
    case, site = verticals.case, verticals.site
    if case.creep != "coupled" and not verticals.coupled:
        recorder.warn('The key creep is read only with consolidation = "column" under [half_space].')
    for item in case.switchable:
        if not verticals.timeline.switches(item.name).any():
            recorder.warn(f'No stage activates "{item.name}", so it has no effect.')
    if not site.loads:
        return
    deepest = max(load.area.depth for load in site.loads)
    if above := [probe.name for probe in case.probe if 0 < probe.depth < deepest]:
        recorder.warn(
            f"Soil above a founding level takes no stress from that area. Above one: {_listed(above)}."
        )
    if verticals.slices is None:
        if case.layer:
            recorder.warn("No layer has a stiffness, so there are stresses but no movements under the areas.")
        return
    _missing_parts(verticals, recorder)
    _stress_ranges(verticals, verticals.slices, recorder)


def _listed(names: Iterable[str]) -> str:
    names = list(names)
    return ", ".join(f'"{name}"' for name in names[:8]) + (f" and {len(names) - 8} more" if names[8:] else "")


def _missing_parts(verticals: Verticals, recorder: Recorder) -> None:
    ground, stages = verticals.site.ground, verticals.timeline.stages
    shallowest = min(load.area.depth for load in verticals.site.loads)
    loaded = [(i, soil) for i, soil in enumerate(ground.layers) if ground.bottoms[i] > shallowest]
    confined = [
        (i, soil) for i, soil in loaded if consolidates(soil) and not soil.given("E_undrained", "E_unloading")
    ]
    slow = [(i, soil) for i, soil in loaded if consolidates(soil) and not ground.drains_freely(i)]
    early = any(stage.response != "drained" for stage in stages)
    timed = verticals.timeline.durations.any()
    by_formula = [
        (i, soil)
        for i, soil in slow
        if timed and not verticals.coupled and not (soil.z and soil.z.drainage_path)
    ]
    findings: dict[str, list[Layer]] = {
        "No consolidation is counted in {}, for want of E, mv, Cc or a compression_curve.": [
            soil for _, soil in loaded if not consolidates(soil)
        ],
        "No immediate settlement is counted in {}, for want of E_undrained.": [
            soil for i, soil in confined if early and (i, soil) in slow and not rebounds(soil)
        ],
        "The confined formula leaves out sideways yield, which is large in {} since nu is over 0.35. "
        "Give E_undrained, or use a 2-D analysis.": [
            soil for _, soil in confined if soil.E and soil.nu > 0.35
        ],
        "Neither face of {} drains, yet the layer formula takes the thickness as the drainage path, which is "
        f"too fast. {_USE_COLUMN}": [soil for i, soil in by_formula if not any(ground.drained_faces(i))],
        "The layer formula lets no water pass between clays that touch, so it gives only a rough rate in {}. "
        f"{_USE_COLUMN}": [
            soil
            for i, soil in by_formula
            if any(ground.drained_faces(i)) and {i - 1, i + 1} & dict(slow).keys()
        ],
        f"The layer formula keeps cv constant, and does not read Ck in {{}}. {_USE_COLUMN}": [
            soil for _, soil in slow if soil.Ck and timed and not verticals.coupled
        ],
        "No creep is counted in {}, since no stage has a duration.": [
            soil for _, soil in loaded if (soil.z or soil.kelvin) and not timed
        ],
    }
    for message, soils in findings.items():
        if soils:
            recorder.warn(message.format(_listed(soil.name for soil in soils)))
    depths = [probe.depth for probe in verticals.case.probe]
    if max(depths + [tube.depth for tube in verticals.case.inclinometer], default=0.0) > ground.depth:
        recorder.warn(
            f"Below {ground.depth:g} m, where layers end, nothing settles and the last modulus holds."
        )


def _stress_ranges(verticals: Verticals, slices: Sublayers, recorder: Recorder) -> None:
    """Under the centres of the areas, where the changes are greatest."""
    site = verticals.site
    x, y = np.unique([load.footprint.centre for load in site.loads], axis=0).T
    sums = LayerSums(site, slices, x, y)
    there = slices.middle > site.floors(x, y)[..., None]
    reached = slices.at_rest + there * [sums.effective_increase(end) for end in verticals.timeline.ends]
    shortening = slices.final_strain(reached - slices.at_rest) * slices.thickness
    for soil, part in slices.soils():
        at_rest, stress, name = slices.at_rest[part], reached[..., part], f'"{soil.name}"'
        if (stress < 0).any() and (consolidates(soil) or rebounds(soil)):
            recorder.warn(
                f"The relief exceeds the effective stress in {name}: the water would lift the floor, and the "
                "heave given is not reliable. Give the area the drawdown that keeps it dry."
            )
        if shortening[..., part].sum(axis=-1).max() > LARGE_STRAIN * slices.thickness[part].sum():
            recorder.warn(
                f"The strain of {name} passes {LARGE_STRAIN:.0%}. The formulas assume small strains."
            )
        if outside_curve(soil, stress).any():
            recorder.warn(f"The stress in {name} goes beyond its compression_curve, whose end is extended.")
        has_history = soil.given("preconsolidation", "OCR") and not soil.stress_dependent
        if has_history and (stress > preconsolidation(soil, at_rest) * (1 + 1e-9)).any():
            recorder.warn(
                f"The stress in {name} passes its preconsolidation pressure, where mv grows. Give Cc and Cr."
            )
