"""What a family of formulas reports."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from geofem._arrays import Floats


@dataclass(frozen=True)
class Comparison:
    """One quantity at one `place`, by a formula and by the mesh, at the positions `at`.

    `against` says what `at` holds. Comparisons with the same quantity, place and `against` share a plot.
    `note` says in a line where the formula rests on other assumptions than the mesh. `stages` names the stage
    of each value. `curve` is the formula at finer positions, (at, value), for the plot.
    """

    method: str
    quantity: str
    unit: str
    place: str
    against: Literal["time_day", "depth_m", "x_m"]
    at: Floats
    formula: Floats
    mesh: Floats
    note: str = ""
    stages: Sequence[str] = ()
    curve: tuple[Floats, Floats] | None = None
    measured: bool = False
    mesh_name: str = "Mesh"


@dataclass(frozen=True)
class NotApplicable:
    """A formula that was not used. `reason` completes "... does not apply: ", without a full stop."""

    method: str
    reason: str
