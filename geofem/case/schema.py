"""The case: everything that one file says, typed, immutable and in base units."""

from contextlib import suppress
from itertools import islice
from os import PathLike
from typing import Any, Literal

from pydantic import Field, PrivateAttr, ValidationError

from geofem._errors import CaseError, Fault
from geofem.case.actions import Displacement, Load, Pumping, WallForce
from geofem.case.area_keys import AreaCaseKeys
from geofem.case.check_keys import CheckCaseKeys
from geofem.case.column_rules import ColumnRules
from geofem.case.files import case_path
from geofem.case.layer_table import MOST_LAYERS, LayerTable
from geofem.case.model import Boundary, Domain, MeshSettings, Probe, SolverSettings, Supports, Water
from geofem.case.pile_keys import PileCaseKeys
from geofem.case.rules import StageOrder, UniqueNames
from geofem.case.section import Section, faults_within, lenient, rule_faults, value_faults
from geofem.case.section_rules import SectionRules
from geofem.case.soft_clay import Drains
from geofem.case.soil import Layer, Soil
from geofem.case.stages import Stage
from geofem.case.structures import Anchor, Slab, Strut, Wall
from geofem.case.sweep_keys import SweepCaseKeys

Kind = Literal[
    "column", "plane-strain", "axisymmetric", "loaded-area", "friction-piles", "pile", "pier", "checks"
]

MOST_FAULTS = 50

# The lists whose items a stage may activate.
_SWITCHABLE = (
    "load",
    "force",
    "displacement",
    "pumping",
    "wall",
    "slab",
    "strut",
    "anchor",
    "area",
    "driving",
    "pile",
)


def _or_a_path(schema: dict[str, Any]) -> None:
    schema["type"] = ["array", "string"]


class CaseKeys(Section):
    format: Literal[1]
    """The version of the file format: write format = 1 on the first line."""
    title: str = Field("", max_length=1000)
    """Shown on every report."""
    analysis: Kind
    """The kind of analysis."""
    creep: Literal["coupled", "zeevaert"] = "coupled"
    """In a column, "zeevaert" drives the Z unit by the applied load and keeps it out of the flow."""
    initial: Literal["k0", "gravity"] | None = None
    """Stresses at rest in 2-D. Default: "k0" for level layers, "gravity" otherwise."""
    domain: Domain | None = None
    water: Water | None = None
    boundary: Boundary = Field(default_factory=Boundary)
    supports: Supports = Field(default_factory=Supports)
    mesh: MeshSettings = Field(default_factory=MeshSettings)
    solver: SolverSettings = Field(default_factory=SolverSettings)
    drains: Drains | None = None
    layer: tuple[Layer, ...] = Field((), max_length=MOST_LAYERS, json_schema_extra=_or_a_path)
    """The layers from the surface down, or the path of a table that has a column for each key."""
    material: tuple[Soil, ...] = Field((), max_length=500)
    load: tuple[Load, ...] = ()
    force: tuple[WallForce, ...] = ()
    displacement: tuple[Displacement, ...] = ()
    pumping: tuple[Pumping, ...] = ()
    wall: tuple[Wall, ...] = ()
    slab: tuple[Slab, ...] = ()
    strut: tuple[Strut, ...] = ()
    anchor: tuple[Anchor, ...] = ()
    stage: tuple[Stage, ...] = ()
    probe: tuple[Probe, ...] = ()


class Case(
    ColumnRules,
    SectionRules,
    UniqueNames,
    StageOrder,
    SweepCaseKeys,
    CheckCaseKeys,
    PileCaseKeys,
    AreaCaseKeys,
    CaseKeys,
):
    """A site and what is done to it. The keyword arguments are the keys of a case file.

    Raises `CaseError`, which lists every fault.
    """

    _source: str = PrivateAttr("")

    def __init__(self, /, **keys: Any) -> None:
        source = str(case_path.get() or "")
        faults: list[Fault] = []
        table = None
        if isinstance(keys.get("layer"), str | PathLike):
            try:
                table = LayerTable(keys["layer"])
                keys["layer"] = table.layers
            except CaseError as error:
                faults += faults_within("layer", error)
        faults += [fault for fault in self._read(keys) if not (faults and fault.key == "layer")]
        if len(faults) > MOST_FAULTS:
            faults[MOST_FAULTS:] = [Fault("", "there are more faults", "Mend these first.")]
        if faults:
            raise CaseError(map(table.located, faults) if table else faults, source)
        self._source = source

    def _read(self, keys: dict[str, Any]) -> list[Fault]:
        """Take the keys, and return their faults: those of single values, then those that rules find."""
        try:
            super().__init__(**keys)
            return list(islice(rule_faults(self, self), MOST_FAULTS + 1))
        except ValidationError as error:
            faults = list(islice(value_faults(error, Case, keys), MOST_FAULTS + 1))
        if len(faults) > MOST_FAULTS:
            return faults
        named = {fault.key for fault in faults}
        token = lenient.set(True)
        try:
            with suppress(ValidationError, TypeError):
                super().__init__(**keys)
                found = islice(rule_faults(self, self), MOST_FAULTS + 1)
                faults += [fault for fault in found if fault.key not in named]
        finally:
            lenient.reset(token)
        return faults

    @property
    def source(self) -> str:
        """The file that the case was read from, or ""."""
        return self._source

    @property
    def soils(self) -> tuple[Soil, ...]:
        return (*self.layer, *self.material)

    @property
    def yields(self) -> bool:
        """Whether any soil can yield in the 2-D solver."""
        return self.solver.plastic and any(soil.governing_strength for soil in self.soils)

    @property
    def switchable(self) -> list[Any]:
        return [item for key in _SWITCHABLE for item in getattr(self, key, ())]

    def to_dict(self) -> dict[str, Any]:
        """The keys that were given, in base units. `Case(**case.to_dict())` is the same case."""
        return _plain(self.model_dump(exclude_unset=True, exclude_none=True))

    def replace(self, **keys: Any) -> "Case":
        """A checked copy with these top-level keys replaced."""
        try:
            changed = Case(**(self.to_dict() | keys))
        except CaseError as error:
            raise CaseError(error.faults, self.source) from None
        changed._source = self.source
        return changed


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, tuple | list) else value
