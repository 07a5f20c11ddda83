"""`analysis = "loaded-area"`: half-space methods for areas of any shape, and for driven piles."""

from geofem._results import Recorder
from geofem.analyses.loaded_area import cautions, foundations, inclinometers, maps, probes, sections
from geofem.analyses.loaded_area.verticals import Verticals
from geofem.case.schema import Case
from geofem.design.areas.site import Site

_STEPS = (
    ("Probes", probes.record),
    ("Areas", foundations.record),
    ("Inclinometers", inclinometers.record),
    ("Sections", sections.record),
    ("Maps", maps.record),
)


def analyse(case: Case, recorder: Recorder) -> None:
    verticals = Verticals(Site(case))
    cautions.record(verticals, recorder)
    for done, (label, record) in enumerate(_STEPS):
        recorder.progress(label, done / len(_STEPS))
        record(verticals, recorder)
    recorder.end_stage()
