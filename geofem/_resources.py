"""Folders that ship with the package: `cases`, `meshes` and `validation`."""

from pathlib import Path


def bundled(folder: str) -> Path:
    """The folder inside an installed wheel, or beside the package in a checkout."""
    package = Path(__file__).parent
    installed = package / "_bundled" / folder
    return installed if installed.is_dir() else package.parent / folder
