"""report.html, which shows a run, and preview.html, which shows a case before it is run."""

from collections.abc import Iterator
from pathlib import PurePath

from geofem._charts import SectionChart
from geofem._errors import AnalysisError, CaseError
from geofem._results import Results, Table
from geofem._version import __version__
from geofem.case.rules import SECTIONS
from geofem.case.schema import Case
from geofem.output.pages import Item, Listing, Note, Page, Section
from geofem.output.stored import moments, real_steps
from geofem.output.text import file_stem, heading
from geofem.report.check_sheet import calculation_sheet
from geofem.report.closed_forms import beside_closed_forms
from geofem.report.diagrams import by_stage, histories, member_diagrams, spread
from geofem.report.fields import contours, isochrones, mechanism, moment
from geofem.report.inputs import ground_profile, input_tables, stage_list, strata
from geofem.report.site import Site

_SIGNS = (
    "Depth and settlement are positive down, and horizontal movement along +x. Stress, pore pressure and "
    "strut force are positive in compression. Excess pore pressure is the pressure less its value at rest."
)
_MOST_STAGE_DRAWINGS = 12
_MOST_OPEN_ROWS = 40
_WALL_COLUMNS = ["ux_m", "moment_kNm_per_m", "shear_kN_per_m", "axial_kN_per_m"]
# These have diagrams or a digest of their own, so their rows are only there to be looked up.
_DRAWN_TABLES = ("walls", "slabs", "struts", "reactions")


def site_of(case: Case) -> Site | None:
    return Site(case) if case.analysis in SECTIONS else None


def preview_page(case: Case, site: Site | None) -> Page:
    drawings = [site.section(), site.mesh_chart()] if site else []
    items: list[Item] = [
        Note("The case has been read and checked. Nothing has been solved."),
        *(Note(warning, "warning") for warning in (site.mesh.warnings if site else ())),
        Section("Ground", [*drawings, *ground_profile(case)]),
        Section("Stages", [*stage_list(case), *_stage_drawings(site, 60)]),
        Section("Inputs", input_tables(case)),
    ]
    return Page(case.title or "Preview", items, _subtitle(case))


def report_page(case: Case, results: Results) -> Page:
    if case.analysis == "checks" and results.complete:
        return calculation_sheet(case, results)
    site = site_of(case)
    failure = f"INCOMPLETE: {results.failure.rstrip('.')}. Only what came before is shown."
    items: list[Item] = [
        *([] if results.complete else [Note(failure, "bad")]),
        Section("Headline results", [*results.headlines.values(), *_error_estimate(results)]),
        Section("Warnings", [Note(warning, "warning") for warning in results.warnings]),
        Section("Ground", [*([site.section()] if site else []), *ground_profile(case)]),
        Section("Stages", [*stage_list(case), *_stage_drawings(site, _MOST_STAGE_DRAWINGS)]),
        Section("Charts", [*_over_time(case, results, site), *results.charts]),
        Section("Closed forms", _closed_forms(case, results)),
        Section("Structures", list(_structures(case, results, site))),
        Section("Fields", list(_fields(case, results, site)) if site else []),
        Section("Tables", [*(_probe_digest(results) if site else []), *_tables(results)]),
        Section("Inputs", input_tables(case)),
    ]
    return Page(case.title or "Report", items, _subtitle(case))


def _subtitle(case: Case) -> str:
    parts = [f"{case.analysis.capitalize()} analysis", PurePath(case.source).name, f"geofem {__version__}"]
    return " · ".join(filter(None, parts))


def _stage_drawings(site: Site | None, most: int) -> list[SectionChart]:
    charts = site.stages() if site else []
    return [charts[index] for index in spread(len(charts), most)] if len(charts) > 1 else []


def _error_estimate(results: Results) -> list[Item]:
    if "error_estimate" not in results.tables:
        return []
    caption = "Discretisation error: twice the change that halving the elements and the steps makes"
    return [Listing(results["error_estimate"], caption)]


def _over_time(case: Case, results: Results, site: Site | None) -> Iterator[Item]:
    if site is None:
        return  # The other kinds of analysis bring their own charts.
    if "probes" in results.tables:
        columns = ["settlement_m", "ux_m", "excess_pore_pressure_kPa"]
        yield from histories(results["probes"], "probe", columns, [stage.name for stage in case.stage])
    x = next((probe.x for probe in case.probe if probe.x is not None), site.window[0])
    yield from isochrones(results.fields, real_steps(results), x, strata(case))


def _closed_forms(case: Case, results: Results) -> list[Item]:
    # For the other kinds the analysis is itself the hand method, and `geofem compare` builds a mesh.
    if not results.complete or case.analysis not in ("column", *SECTIONS):
        return []
    try:
        return beside_closed_forms(case, results)
    except (AnalysisError, CaseError) as error:
        return [Note(f"The closed forms could not be evaluated: {error}", "warning")]


def _structures(case: Case, results: Results, site: Site | None) -> Iterator[Item]:
    tables = {name: table for name, table in results.tables.items() if len(table) and site}
    if "walls" in tables:
        yield from member_diagrams(tables["walls"], "wall", "depth_m", _WALL_COLUMNS)
    if "slabs" in tables:
        yield from member_diagrams(tables["slabs"], "slab", "x_m", ["settlement_m", "moment_kNm_per_m"])
    if "piles" in tables:
        yield from member_diagrams(
            tables["piles"], "pile", "depth_m", ["axial_force_kN", "shaft_friction_kPa"]
        )
    if "struts" in tables:
        yield from histories(tables["struts"], "strut", ["force_kN"], [stage.name for stage in case.stage])
        caption = "Force in one strut or anchor at the end of each stage"
        yield Listing(by_stage(tables["struts"], "strut", "force_kN"), caption)


def _fields(case: Case, results: Results, site: Site) -> Iterator[Section]:
    """Contours after the last earthwork (or else the last load), at the end, and at the last failure."""
    stages, frames = [stage for stage, _ in moments(results.fields)], results.fields
    real = real_steps(results)
    built = [stage.name for stage in case.stage if stage.excavate or stage.fill]
    loaded = [stage.name for stage in case.stage if stage.activate]
    worked = [step for step in real if stages[step] in (built or loaded)]
    for step in sorted({*worked[-1:], *real[-1:]}):
        frame = frames[step]
        yield Section(moment(frame), list(contours(frame, site.x_label, site.window)))
    for step in sorted(set(range(len(stages))) - set(real))[-1:]:
        before = [frames[earlier] for earlier in [k for k in real if k < step][-1:]]
        charts = mechanism(frames[step], before, site.x_label, site.window)
        note = (
            "The strengths are reduced to failure here. This shows how the ground would fail, not a forecast."
        )
        yield Section(f"{stages[step]}: the mechanism of failure", [note, *charts])


def _probe_digest(results: Results) -> Iterator[Item]:
    yield _SIGNS
    if len(probes := results.tables.get("probes", Table({}))):
        caption = "Settlement at the end of each stage; an empty cell is where the soil is not there"
        yield Listing(by_stage(probes, "probe", "settlement_m"), caption)


def _tables(results: Results) -> Iterator[Listing]:
    for name, table in results.tables.items():
        if len(table) and name != "error_estimate":
            caption = f"{heading(name)} ({file_stem(name)}.csv)"
            yield Listing(table, caption, folded=name in _DRAWN_TABLES or len(table) > _MOST_OPEN_ROWS)
