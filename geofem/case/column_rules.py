"""What a column may and may not contain."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from geofem._errors import Fault
from geofem.case.section import Section
from geofem.case.soil import Soil

if TYPE_CHECKING:
    from geofem.case.schema import Case

_USE_A_SECTION = 'Remove it, or use analysis = "plane-strain" or "axisymmetric".'
_MOST_CELLS = 100_000


class _ContentRules(Section):
    def faults(self, case: "Case") -> Iterator[Fault]:
        if case.analysis != "column":
            return
        for key in ("layer", "stage"):
            if not getattr(case, key):
                yield Fault(key, "missing", f"Add at least one [[{key}]].")
        yield from _sideways(case)


class _SoilRules(Section):
    def faults(self, case: "Case") -> Iterator[Fault]:
        if case.analysis != "column":
            return
        placed = {fill.material for stage in case.stage for fill in stage.fill}
        placed |= {change.material for stage in case.stage for change in stage.change}
        for key, soils in (("layer", case.layer), ("material", case.material)):
            for soil in soils:
                if key == "layer" or soil.name in placed:
                    for fault in _soil_faults(case, soil):
                        yield fault._replace(key=f'{key}["{soil.name}"].{fault.key}')


class _DepthRules(Section):
    def faults(self, case: "Case") -> Iterator[Fault]:
        if case.analysis == "column" and case.layer:
            yield from _depth_faults(case, sum(layer.thickness or 0.0 for layer in case.layer))


class ColumnRules(_ContentRules, _SoilRules, _DepthRules):
    """Rules for `analysis = "column"`, in three parts so that an unreadable value stops only one."""


def _sideways(case: "Case") -> Iterator[Fault]:
    """Keys that a column would have to ignore. A probe's x is harmless."""
    tables = ("domain", "wall", "slab", "strut", "anchor", "force", "displacement", "area", "pile")
    keys = [key for key in tables if getattr(case, key, None)]
    keys += [f"boundary.{side}" for side in ("left", "right") if getattr(case.boundary, side) == "drained"]
    keys += [f"supports.{side}" for side in ("left", "right") if getattr(case.supports, side) == "free"]
    keys += [f"mesh.{key}" for key in case.mesh.given("file")]
    keys += [f'load["{load.name}"].{key}' for load in case.load for key in load.given("x", "side")]
    for pumping in case.pumping:
        keys += [f'pumping["{pumping.name}"].{key}' for key in pumping.given("x", "drawdown_profile")]
    for stage in case.stage:
        where = f'stage["{stage.name}"]'
        for name in ("excavate", "fill", "change"):
            for item in getattr(stage, name):
                keys += [
                    f"{where}.{name}.{key}" for key in ("x", "batter", "region") if getattr(item, key, None)
                ]
        if stage.response == "safety":
            yield Fault(f"{where}.response", "confined soil cannot collapse", _USE_A_SECTION)
    for key in keys:
        yield Fault(key, "it has no place in a column, where everything is infinitely wide", _USE_A_SECTION)


def _soil_faults(case: "Case", soil: Soil) -> Iterator[Fault]:
    if not soil.given("E", "mv", "Cc", "compression_curve"):
        yield Fault("mv", "missing", "Give mv, E, Cc or compression_curve.")
    if soil.stress_dependent and soil.E_gradient:
        yield Fault("E_gradient", "the e-log p curve sets this soil's stiffness", "Remove it.")
    fills = [fill for stage in case.stage for fill in stage.fill if fill.material == soil.name]
    if soil.stress_dependent and fills:
        key = soil.given("Cc", "compression_curve")[0]
        yield Fault(
            key, "a fill starts free of stress, which has no logarithm", "Fill with a soil that has mv."
        )
    flows = soil.given("permeability", "cv")
    creeps = soil.z is not None and (soil.z.mt or soil.z.beta) and any(stage.duration for stage in case.stage)
    if not flows and _consolidates(case, soil) and any(stage.response != "undrained" for stage in case.stage):
        yield Fault("permeability", "missing", 'Give it ("1e-9 m/s"), or cv, or free_draining = true.')
    elif creeps and soil.z and soil.z.tau is None and not (flows and (soil.z.drainage_path or not fills)):
        yield Fault("z.tau", "missing", "Give it. To find it from xi, the soil needs cv and a drainage path.")
    compressible = case.water and case.water.bulk_modulus and _consolidates(case, soil)
    if compressible and not soil.given("porosity", "void_ratio"):
        yield Fault("porosity", "missing", "Compressible water needs it, or void_ratio.")


def _consolidates(case: "Case", soil: Soil) -> bool:
    """Whether this is a layer that surely holds water back. The solver checks the other soils."""
    if case.water is None or soil.free_draining:
        return False
    table = case.water.table
    if table is None:
        table = next((depth for depth, pressure in case.water.profile or () if pressure > 0), float("inf"))
    bottom = 0.0
    for layer in case.layer:
        bottom += layer.thickness or 0.0
        if layer is soil:
            return bottom > table + 1e-9
    return False


def _depth_faults(case: "Case", base: float) -> Iterator[Fault]:
    slack, deepen = 1e-9 * base, f"The layers end at {base:g} m."
    surface = highest = 0.0
    loads = {load.name: load for load in case.load}
    acting: dict[str, float] = {}
    for stage in case.stage:
        where, before = f'stage["{stage.name}"]', surface
        for floor in (dig.depth for dig in stage.excavate if dig.depth is not None):
            if floor >= base - slack:
                yield Fault(f"{where}.excavate.depth", "it leaves no soil", deepen)
            elif floor <= before:
                yield Fault(f"{where}.excavate.depth", "it digs nothing", f"The ground is at {before:g} m.")
            else:
                surface = max(surface, floor)
        acting = {name: depth for name, depth in acting.items() if name not in stage.deactivate}
        for name in [name for name, depth in acting.items() if depth < surface - slack]:
            yield Fault(where, f'it digs away the ground under load "{name}"', "Deactivate that load.")
            del acting[name]
        for top in (fill.top for fill in stage.fill if fill.top is not None):
            if top >= surface:
                fix = f"The ground is at {surface:g} m. Depths above the original surface are negative."
                yield Fault(f"{where}.fill.top", "it places nothing", fix)
            surface = min(surface, top)
        highest = min(highest, surface)
        for load in (loads[name] for name in stage.activate if name in loads):
            depth = surface if load.depth is None else load.depth
            if surface - slack <= depth < base:
                acting[load.name] = depth
            else:
                fix = f'In stage "{stage.name}" the soil lies from {surface:g} to {base:g} m.'
                yield Fault(f'load["{load.name}"].depth', "there is no soil there", fix)
    for probe in case.probe:
        if not highest - slack <= probe.depth <= base + slack:
            fix = f"The soil lies from {highest:g} to {base:g} m."
            yield Fault(f'probe["{probe.name}"].depth', "it is outside the column", fix)
    for pumping in case.pumping:
        if pumping.depths and (pumping.depths[0] >= base or pumping.depths[1] <= highest):
            yield Fault(f'pumping["{pumping.name}"].depths', "they are outside the column", deepen)
    if case.drains and (case.drains.depth or 0.0) > base + slack:
        yield Fault("drains.depth", "it is below the column", deepen)
    if case.mesh.size and (base - highest) / case.mesh.size * case.mesh.refine > _MOST_CELLS:
        yield Fault("mesh.size", f"it gives over {_MOST_CELLS} cells", "Raise it, or leave it out.")
