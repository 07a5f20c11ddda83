"""`geofem preview`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    case: Annotated[Path, typer.Argument(help="The case file.")],
    out: Annotated[Path | None, typer.Option(help="Folder for the drawings. Default: CASE-results.")] = None,
) -> None:
    """Check a case and draw its section, mesh and stages."""
    from geofem.case.reading import load_case
    from geofem.output.folder import ResultFolder
    from geofem.output.terminal import say, warn
    from geofem.report.case_pages import preview_page, site_of

    loaded = load_case(case)
    site = site_of(loaded)
    folder = ResultFolder(out or Path(f"{case.stem}-results"), "preview")
    page = folder.page("preview", preview_page(loaded, site))
    say(f"{case}: no faults found. Layers: {len(loaded.layer)}. Stages: {len(loaded.stage)}.")
    if site:
        mesh = site.mesh_chart()
        folder.chart(site.section(), "preview")
        folder.chart(mesh, "preview")
        say(mesh.title)
        for warning in site.mesh.warnings:
            warn(warning)
    say(f"Open {page}")
