"""Folders that ship with the package: `cases`, `meshes` and `validation`."""

import re
from pathlib import Path, PurePosixPath

# The example that stands for each kind of analysis.
STARTERS = {
    "plane-strain": "excavation",
    "axisymmetric": "tank",
    "column": "creeping-column",
    "loaded-area": "building-and-tank",
    "friction-piles": "friction-pile-building",
    "pile": "pile-in-subsiding-ground",
    "pier": "pier",
    "checks": "mexico-city-excavation",
}
_FILE_NAME = re.compile(r'"([\w./-]+\.(?:msh|csv|tsv|xlsx))"')


def bundled(folder: str) -> Path:
    """The folder inside an installed wheel, or beside the package in a checkout."""
    package = Path(__file__).parent
    installed = package / "_bundled" / folder
    return installed if installed.is_dir() else package.parent / folder


def examples() -> dict[str, Path]:
    """The bundled case files, by their own names and by the kinds of analysis that they stand for."""
    named = {path.stem: path for path in sorted(bundled("cases").glob("*.toml"))}
    return {kind: named[stem] for kind, stem in STARTERS.items() if stem in named} | named


def standing_alone(name: str) -> tuple[str, dict[str, bytes]]:
    """An example's text, and the files that it needs beside it. A mesh brings its Gmsh source."""
    case = examples()[name]
    text, files = case.read_text(encoding="utf-8"), {}
    if name in STARTERS:  # One site may serve several kinds of analysis.
        text = re.sub(r'(?m)^analysis = "[^"]*"', f'analysis = "{name}"', text, count=1)
    for file in _FILE_NAME.findall(text):
        for path in (case.parent / file, (case.parent / file).with_suffix(".geo")):
            if path.is_file():
                files[path.name] = path.read_bytes()
        text = text.replace(f'"{file}"', f'"{PurePosixPath(file).name}"')
    return re.sub(r"\bmeshes/(?=[\w-]+\.geo)", "", text), files
