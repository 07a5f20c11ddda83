"""Rules that span a whole case: names, the order of stages, and what each kind of analysis needs."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from geofem._errors import Fault, suggest
from geofem.case.section import Section
from geofem.case.stages import MOST_OUTPUT_TIMES

if TYPE_CHECKING:
    from geofem.case.schema import Case

SECTIONS = ("plane-strain", "axisymmetric")


class UniqueNames(Section):
    def faults(self, case: "Case") -> Iterator[Fault]:
        groups = {
            "layer": [soil.name for soil in case.soils],
            "stage": [stage.name for stage in case.stage],
            "probe": [probe.name for probe in case.probe],
            "name": [item.name for item in case.switchable],
        }
        for key, names in groups.items():
            for name, count in Counter(names).items():
                if count > 1:
                    yield Fault(key, f'the name "{name}" is used {count} times', "Give each its own name.")


class StageOrder(Section):
    def faults(self, case: "Case") -> Iterator[Fault]:
        names = [item.name for item in case.switchable]
        active: set[str] = set()
        for stage in case.stage:
            for key in ("deactivate", "activate"):
                where = f'stage["{stage.name}"].{key}'
                for name in getattr(stage, key):
                    if name not in names:
                        yield Fault(where, f'nothing is named "{name}"', suggest(name, names))
                    elif (name in active) == (key == "activate"):
                        state = "already" if name in active else "not"
                        yield Fault(where, f'"{name}" is {state} active', "Remove it from this list.")
                    else:
                        active ^= {name}
            on_walls: list[Any] = [*case.strut, *case.anchor, *case.force]
            held = [(item, item.wall) for item in on_walls]
            for item, wall in held + [(strut, strut.to_wall or "") for strut in case.strut]:
                if item.name in active and wall in names and wall not in active:
                    problem = f'"{item.name}" is on wall "{wall}", which is not active'
                    yield Fault(f'stage["{stage.name}"]', problem, "Activate the wall first.")
        if sum(len(stage.times) for stage in case.stage) > MOST_OUTPUT_TIMES:
            yield Fault("stage", f"there are over {MOST_OUTPUT_TIMES} output times", "Ask for fewer.")
