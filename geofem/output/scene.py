"""What the viewer shows of a frame: its fields as plain numbers, and its cells as a pyvista grid."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from geofem._arrays import Floats
from geofem._results import Frame
from geofem.output.vtk import CELL_TYPES

_COMPONENTS = {3: ("x", "y", "z"), 6: ("xx", "yy", "zz", "xy", "yz", "xz")}


def scalars(frame: Frame, analysis: str) -> dict[str, Floats]:
    """One number per point or cell for each field: `effective_stress_kPa.yy` is a component."""
    found: dict[str, Floats] = {}
    if "displacement_m" in frame.point_data:
        up = 1 if analysis in ("column", "plane-strain", "axisymmetric") else 2
        found["settlement_m"] = 0.0 - frame.point_data["displacement_m"][:, up]
    flat = is_flat(frame)
    for name, values in {**frame.point_data, **frame.cell_data}.items():
        if values.ndim == 1:
            found[name] = values
            continue
        if values.shape[1] == 3:
            found[name] = np.linalg.norm(values, axis=1)
        for component, column in zip(_COMPONENTS.get(values.shape[1], ()), values.T, strict=False):
            if column.any() or not (flat and component in ("z", "yz", "xz")):
                found[f"{name}.{component}"] = column
    return found


def is_flat(frame: Frame) -> bool:
    return bool(np.ptp(frame.points[:, 2]) == 0)


def magnification(frames: Iterable[Frame]) -> float:
    """A round factor that makes the largest movement about a twentieth of the model's height."""
    shares = [
        np.abs(frame.point_data["displacement_m"]).max() / np.ptp(frame.points[:, 1:], axis=0).max()
        for frame in frames
        if "displacement_m" in frame.point_data
    ]
    largest = max(shares, default=0.0)
    return max(float(f"{0.05 / largest:.0e}"), 1.0) if largest > 1e-12 else 1.0


def grid(frame: Frame, scale: float) -> Any:
    """The frame's cells, moved by `scale` times their displacement."""
    import pyvista

    nodes = [
        np.column_stack([np.full(len(block), block.shape[1]), block]).ravel() for _, block in frame.cells
    ]
    types = np.concatenate([np.full(len(block), CELL_TYPES[kind][0]) for kind, block in frame.cells])
    points = frame.points + scale * frame.point_data.get("displacement_m", 0.0)
    return pyvista.UnstructuredGrid(np.concatenate(nodes), types.astype(np.uint8), points)


def on_lines(frame: Frame) -> Any:
    """Whether each cell is a line, as walls and struts are."""
    return np.concatenate([np.full(len(block), kind.startswith("line")) for kind, block in frame.cells])
