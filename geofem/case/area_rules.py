"""What a loaded-area analysis needs of a case, and what it cannot use."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from geofem._errors import Fault

if TYPE_CHECKING:
    from geofem.case.schema import Case

_PLAN_KEYS = ("area", "driving", "inclinometer", "cross_section")
_FOREIGN = {
    "load": "Give it as an [[area]].",
    "pumping": "Give an area a drawdown.",
    "pile": "Give driven piles as [[driving]].",
    "drains": 'Use analysis = "column".',
    **dict.fromkeys(
        ("force", "displacement", "wall", "slab", "strut", "anchor"), 'Use analysis = "plane-strain".'
    ),
}
_FOREIGN_IN_STAGE = {
    "excavate": "Activate an area with a negative pressure.",
    "fill": "Activate an area with the fill's weight as its pressure.",
    "change": 'Use analysis = "column" or "plane-strain".',
    "water_level": "Put the water's weight in the area's pressure.",
}


def area_faults(case: "Case") -> Iterator[Fault]:
    if case.analysis != "loaded-area":
        for key in _PLAN_KEYS:
            if getattr(case, key):
                yield Fault(key, f"a {case.analysis} analysis has no plan", 'Use analysis = "loaded-area".')
        return
    if not case.area and not case.driving:
        yield Fault("area", "missing", "Add an [[area]] with a name, a pressure and an outline.")
    for key, fix in _FOREIGN.items():
        if getattr(case, key):
            yield Fault(key, "a loaded-area analysis cannot use it", fix)
    if case.mesh.file is not None:
        yield Fault("mesh.file", "a loaded-area analysis has no mesh", "Give each layer a thickness instead.")
    for key in ("inclinometer", "cross_section"):
        for name, count in Counter(item.name for item in getattr(case, key)).items():
            if count > 1:
                yield Fault(key, f'the name "{name}" is used {count} times', "Give each its own name.")
    for soil in case.layer if case.half_space.consolidation == "column" else ():
        for key in soil.given("mv_unloading", "rebound_compliance"):
            problem = "Zeevaert's expansion factor has no coupled form"
            yield Fault(f'layer["{soil.name}"].{key}', problem, 'Remove it, or use consolidation = "layers".')
    yield from _place_faults(case)
    yield from _stage_faults(case)


def _place_faults(case: "Case") -> Iterator[Fault]:
    base = sum(layer.thickness or math.inf for layer in case.layer) or math.inf
    ends = f"The layers end at {base:g} m."
    for probe in case.probe:
        for key in sorted({"x", "y"} - set(probe.given("x", "y"))):
            yield Fault(f'probe["{probe.name}"].{key}', "missing", "Give x, y and depth.")
        if probe.depth < 0:
            yield Fault(f'probe["{probe.name}"].depth', "it is above the ground", "Depths count downward.")
    for area in case.area:
        if area.depth >= base:
            yield Fault(f'area["{area.name}"].depth', "there is no soil below it", ends)


def _stage_faults(case: "Case") -> Iterator[Fault]:
    driven = [driving.name for driving in case.driving]
    for stage in case.stage:
        where = f'stage["{stage.name}"]'
        for key, fix in _FOREIGN_IN_STAGE.items():
            if getattr(stage, key) not in (None, ()):
                yield Fault(f"{where}.{key}", "a loaded-area analysis cannot use it", fix)
        if stage.response == "safety":
            yield Fault(f"{where}.response", "a half-space has no strength", 'Use analysis = "plane-strain".')
        for name in stage.deactivate:
            if name in driven:
                yield Fault(f"{where}.deactivate", f'the driving of "{name}" cannot be undone', "Remove it.")
    if case.stage and (case.area or case.driving) and not any(stage.activate for stage in case.stage):
        fix = "Name the areas in a stage's activate, or remove the stages for all to act at once."
        yield Fault("stage", "no stage activates anything", fix)
