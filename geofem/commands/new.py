"""`geofem new`."""

from pathlib import Path
from typing import Annotated

import typer

from geofem._errors import CaseError, Fault, suggest


def command(
    kind: Annotated[
        str | None, typer.Argument(help="A kind of analysis or an example. Leave it out for the list.")
    ] = None,
    file: Annotated[Path | None, typer.Argument(help="The file to write. Default: KIND.toml.")] = None,
) -> None:
    """Write a commented case file that runs as it is."""
    import shlex
    import tomllib

    from geofem._resources import examples, standing_alone

    choices = examples()
    if kind is None:
        for name, path in choices.items():
            typer.echo(
                f"{name:{max(map(len, choices))}}  {tomllib.loads(path.read_text('utf-8')).get('title', '')}"
            )
        return
    if kind not in choices:
        raise CaseError(Fault("", f'there is no kind or example named "{kind}"', suggest(kind, choices)))
    text, needed = standing_alone(kind)
    file = file or Path(f"{kind}.toml")
    try:
        if file.is_dir():
            file /= f"{kind}.toml"
        wanted = {file: text.encode()} | {file.parent / name: content for name, content in needed.items()}
        # A file that the case needs may be there already, from an earlier copy.
        missing = {
            path: content
            for path, content in wanted.items()
            if path == file or not (path.is_file() and path.read_bytes() == content)
        }
        if taken := [path for path in missing if path.exists() or path.is_symlink()]:
            fix = f"Move it, or name another place: geofem new {kind} FOLDER/NAME.toml"
            raise CaseError(Fault(str(path), "it exists already", fix) for path in taken)
        file.parent.mkdir(parents=True, exist_ok=True)
        for path, content in missing.items():
            path.write_bytes(content)
            typer.echo(f"Wrote {path}")
    except OSError as error:
        raise CaseError(
            Fault(str(file), f"it cannot be written: {error.strerror}", "Name another place.")
        ) from None
    typer.echo(f"Next: geofem run {shlex.quote(file.as_posix())}")
