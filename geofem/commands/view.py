"""`geofem view`."""

from pathlib import Path
from typing import Annotated

import typer

from geofem._errors import CaseError, Fault, suggest


def command(
    folder: Annotated[Path, typer.Argument(help="A folder that `geofem run` wrote.")],
    field: Annotated[str | None, typer.Option(help="The field to show. --list names them.")] = None,
    stage: Annotated[str | None, typer.Option(help="Show the end of this stage, or animate it.")] = None,
    step: Annotated[int | None, typer.Option(min=1, help="Show this step. Default: the last.")] = None,
    scale: Annotated[
        float | None, typer.Option(min=0, max=1e9, help="Magnify movements by this; 0 for none.")
    ] = None,
    mesh: Annotated[bool, typer.Option("--mesh", help="Draw the cells.")] = False,
    save: Annotated[
        Path | None, typer.Option(help="Write a picture (.png) or an animation (.gif), with no window.")
    ] = None,
    list_only: Annotated[bool, typer.Option("--list", help="Name the steps and fields, and stop.")] = False,
) -> None:
    """Look at the fields of a run, or save a picture or an animation."""
    from geofem._results import Table
    from geofem.output.folder import ResultFolder
    from geofem.output.scene import scalars
    from geofem.output.stored import moments, read_results, real_steps
    from geofem.output.terminal import print_table, say
    from geofem.output.text import file_stem

    def refusal(key: str, problem: str, fix: str) -> CaseError:
        return CaseError(Fault(key, problem, fix), str(folder))

    results = read_results(folder)
    if not results.fields:
        raise refusal("", "these results have no fields", "Their charts are in report.html.")
    stages, times = zip(*moments(results.fields), strict=True)
    steps = [index for index, name in enumerate(stages) if stage in (None, name)]
    if not steps:
        raise refusal(
            "--stage", f'there is no stage named "{stage}"', suggest(stage or "", dict.fromkeys(stages))
        )
    if step is not None and step - 1 not in steps:
        raise refusal("--step", f"{step} is out of range", f"Give {steps[0] + 1} to {steps[-1] + 1}.")
    steps = sorted(set(steps) & set(real_steps(results))) or steps
    shown = steps[-1] if step is None else step - 1
    fields = list(scalars(results.fields[shown], results.analysis))
    if list_only:
        print_table(Table({"step": range(1, len(stages) + 1), "stage": stages, "time_day": times}), digits=6)
        say(f"Fields: {', '.join(fields)}")
        return
    if field not in (None, *fields):
        raise refusal("--field", f'there is no field named "{field}"', suggest(field or "", fields))
    if save and save.suffix.lower() not in (".png", ".gif"):
        raise refusal("--save", f'"{save.name}" is not a picture\'s name', "End it in .png or .gif.")
    pictures = ResultFolder(
        save.parent if save else folder, "view", keep=True, expect=[save.name] if save else []
    )

    from geofem.output.viewer import Viewer, can_render, has_display

    if not save and not has_display():
        raise refusal("", "there is no display for a window", "Use --save picture.png, or open report.html.")
    if not has_display() and not can_render():
        raise refusal("", "OpenGL is not available here", "Install OSMesa (libosmesa6), or open report.html.")
    viewer = Viewer(results, field or fields[0], shown, scale, edges=mesh, window=save is None)
    if save:
        content = viewer.picture() if save.suffix.lower() == ".png" else viewer.animation(steps)
        viewer.plotter.close()
        say(f"Saved {pictures.write(save.name, content)}")
        return

    def keep(picture: bytes) -> None:
        say(f"Saved {pictures.write(f'views/{file_stem(viewer.field)}-{viewer.step + 1}.png', picture)}")

    viewer.add_controls(stages, keep)
    viewer.plotter.show()
