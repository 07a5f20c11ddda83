"""`geofem fit`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from geofem._errors import CaseError, Fault, quoted

if TYPE_CHECKING:
    from geofem.lab.findings import Findings


class _Model(StrEnum):
    COUPLED = "coupled"
    ZEEVAERT = "zeevaert"


class _Drainage(StrEnum):
    BOTH = "both"
    ONE = "one"


def _option(meaning: str, panel: str) -> typer.models.OptionInfo:
    return typer.Option(help=meaning, metavar="QUANTITY", rich_help_panel=panel)


def command(
    readings: Annotated[
        Path, typer.Argument(help="A CSV, TSV or xlsx table: time and settlement, or stress and void ratio.")
    ],
    height: Annotated[str | None, _option('Height before the first increment: "20 mm".', "Specimen")] = None,
    stress_increment: Annotated[str | None, _option('The stress added: "50 kPa".', "Specimen")] = None,
    start_stress: Annotated[str | None, _option("Stress before the first increment.", "Specimen")] = None,
    drainage: Annotated[
        _Drainage, typer.Option(help="The faces that drain.", rich_help_panel="Specimen")
    ] = _Drainage.BOTH,
    model: Annotated[_Model, typer.Option(help="The creep model that the case will use.")] = _Model.COUPLED,
    name: Annotated[str, typer.Option(help="Name of the layer.", rich_help_panel="Field layer")] = "Clay",
    thickness: Annotated[str | None, _option("Thickness of the layer.", "Field layer")] = None,
    field_stress: Annotated[
        str | None, _option("Its final effective stress: interpolate to it.", "Field layer")
    ] = None,
    e_per_cycle: Annotated[
        str | None, _option("Void ratio drawn as long as a log cycle. Default: Cc.", "Compression curve")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="Folder for the results. Default: READINGS-fit.")] = None,
    report: Annotated[bool, typer.Option(help="Write report.html and the plots.")] = True,
) -> None:
    """Fit an oedometer test, and print a layer to paste into a case."""
    from geofem.case.files import InputFile
    from geofem.case.sheets import LARGEST_TABLE
    from geofem.lab.blocks import FieldLayer
    from geofem.lab.findings import compression_findings, is_compression_curve, time_findings
    from geofem.lab.readings import Specimen

    specimen = Specimen(
        _quantity("--height", height, "m"),
        _quantity("--stress-increment", stress_increment, "kPa"),
        _quantity("--start-stress", start_stress, "kPa", may_be_zero=True),
        2 if drainage == _Drainage.BOTH else 1,
    )
    layer = FieldLayer(
        name, _quantity("--thickness", thickness, "m"), _quantity("--field-stress", field_stress, "kPa")
    )
    try:
        file = InputFile.read(readings, LARGEST_TABLE)
    except ValueError as error:
        raise CaseError(Fault("", str(error))) from None
    if is_compression_curve(file):
        findings = compression_findings(file, layer, _quantity("--e-per-cycle", e_per_cycle, ""))
    else:
        findings = time_findings(file, specimen, "coupled" if model == _Model.COUPLED else "zeevaert", layer)
    _show(findings)
    _write(findings, out or Path(f"{readings.stem}-fit"), report)


def _quantity(option: str, text: str | None, base: str, *, may_be_zero: bool = False) -> float | None:
    from geofem.case.units import to_base

    if text is None:
        return None
    try:
        value = to_base(text, base)
    except ValueError as error:
        raise CaseError(Fault(option, str(error))) from None
    if value < 0 or not (value or may_be_zero):
        raise CaseError(Fault(option, f"{quoted(text)} is out of range", "It must be positive."))
    return value


def _show(findings: "Findings") -> None:
    from geofem.output.terminal import print_table, say, warn

    for table, caption in findings.shown.items():
        print_table(findings.results[table], caption, digits=3)
    for note in findings.notes:
        say(note)
    for block in findings.blocks:
        say(f"\n{block}")
    say()
    for warning in findings.results.warnings:
        warn(warning)


def _write(findings: "Findings", path: Path, report: bool) -> None:
    from geofem.output.folder import ResultFolder, write_results
    from geofem.output.terminal import say

    results, blocks = findings.results, "\n\n".join(findings.blocks) + "\n"
    folder = ResultFolder(path, "fit")
    folder.write("layer.toml", blocks)
    write_results(results, folder, plots=report)
    if report:
        from geofem.output.pages import Code, Listing, Note, Page, Section

        shown = [Listing(results[name], caption, digits=3) for name, caption in findings.shown.items()]
        others = [
            Listing(results[name], name.capitalize(), folded=True)
            for name in results
            if name not in findings.shown
        ]
        sections = [
            Section("Warnings", [Note(warning, "warning") for warning in results.warnings]),
            Section("Parameters", [*shown, *findings.notes]),
            Section("Plots", results.charts),
            Section("To paste into a case", [Code(blocks)]),
            Section("Readings", others),
        ]
        folder.page("report", Page(results.title, sections))
    say(f"Results are in {path}")
