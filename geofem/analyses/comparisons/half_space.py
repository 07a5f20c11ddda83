"""Half-space formulas beside the mesh: strips and discs in 2-D, and the layer formula under loaded areas."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from geofem._arrays import Floats
from geofem._errors import AnalysisError, CaseError
from geofem._results import Results
from geofem.analyses.comparisons._types import Comparison, NotApplicable
from geofem.analytic import disc, strip
from geofem.case.schema import Case
from geofem.ground.profile import Ground
from geofem.ground.properties import youngs_modulus

_STRESS_NOTE = (
    "The formula is for a uniform elastic half-space. A firm base or a stiffer layer changes the spread."
)
_MOVEMENT_NOTE = (
    "The formula is for an endless half-space, with the modulus of the layer at each point. "
    "A firm base within 50 load widths holds the mesh back."
)
_NOT_HALF_SPACE = ("wall", "slab", "pile", "displacement", "pumping")


class _Band(NamedTuple):
    """A pressure on the surface between two values of x."""

    left: float
    right: float
    pressure: float


def compare(case: Case, mesh: Results) -> Iterator[Comparison | NotApplicable]:
    if case.analysis == "loaded-area":
        yield from _layers_and_column(case, mesh)
    elif case.analysis in ("plane-strain", "axisymmetric") and any(load.x for load in case.load):
        method = "Strip on a half-space" if case.analysis == "plane-strain" else "Disc on a half-space"
        if reason := _obstacle(case):
            yield NotApplicable(method, reason)
        else:
            yield from _surface_loads(case, mesh, method)


def _obstacle(case: Case) -> str:
    if case.domain is None or case.mesh.file is not None:
        return "the ground comes from a Gmsh mesh"
    if case.analysis == "axisymmetric" and case.domain.x[0] > 0:
        return "the model has a hole on its axis"
    if any(getattr(case, key) for key in _NOT_HALF_SPACE):
        return "there are structures, prescribed movements or pumping"
    if any(
        stage.excavate or stage.fill or stage.change or stage.water_level is not None for stage in case.stage
    ):
        return "a stage digs, fills, floods or changes the soil"
    if any(load.rigid or load.depth or load.x in (None, case.domain.x) for load in case.load):
        return "a load is rigid, buried, on a side or as wide as the model"
    return "" if case.probe else "there is no probe to compare at. Add some down a vertical line"


def _bands(case: Case, active: set[str]) -> list[_Band]:
    """In plane strain, a roller side that is much the nearer to the loads is a plane of symmetry."""
    bands = [_Band(*load.x, load.pressure) for load in case.load if load.x and load.name in active]
    if case.analysis == "axisymmetric" or not bands:
        return bands
    assert case.domain is not None
    spans = np.array([load.x for load in case.load])
    gaps = spans.min() - case.domain.x[0], case.domain.x[1] - spans.max()
    near = int(gaps[1] < gaps[0])
    if gaps[near] > gaps[1 - near] / 2 or (case.supports.left, case.supports.right)[near] != "roller":
        return bands
    twice = 2 * case.domain.x[near]
    return bands + [_Band(twice - band.right, twice - band.left, band.pressure) for band in bands]


def _unit_effects(case: Case, band: _Band, x: float, z: Floats, nu: float) -> dict[str, Floats]:
    """By the column of probes.csv that each matches. The displacement is times E."""
    if case.analysis == "plane-strain":
        stresses = strip.uniform_strip(band.left, band.right, x, z)
        return {
            "vertical_stress_increase_kPa": stresses.vertical,
            "horizontal_stress_increase_kPa": stresses.horizontal,
            "ux_m": strip.strip_horizontal_displacement(band.left, band.right, x, z, nu),
        }
    rims = [(radius, sign) for radius, sign in ((band.right, 1), (band.left, -1)) if radius > 0]
    return {
        "vertical_stress_increase_kPa": np.sum(
            [s * disc.disc_vertical_stress(a, x, z) for a, s in rims], axis=0
        ),
        "ux_m": np.sum([s * disc.disc_horizontal_displacement(a, x, z, nu) for a, s in rims], axis=0),
    }


def _formula(case: Case, bands: list[_Band], x: float, z: Floats, drained: bool | None) -> dict[str, Floats]:
    """With the displacement only where the soil is linear, and known to be `drained` or not."""

    def total(nu: float) -> dict[str, Floats]:
        effects = [(band.pressure, _unit_effects(case, band, x, z, nu)) for band in bands]
        return {key: np.sum([q * effect[key] for q, effect in effects], axis=0) for key in effects[0][1]}

    found, ground = total(0.5), Ground(case)
    undrained = found.pop("ux_m")
    if drained is None or any(soil.stress_dependent for soil in case.layer):
        return found
    found["ux_m"] = np.zeros_like(z)
    for index, soil in enumerate(case.layer):
        if (here := ground.layer_at(z) == index).any():
            free = drained | soil.free_draining | (z < ground.water_table)
            movement = np.where(free, total(soil.nu)["ux_m"], undrained * (1 + soil.nu) / 1.5)
            found["ux_m"][here] = movement[here] / youngs_modulus(soil, z[here] - ground.tops[index])
    return found


def _surface_loads(case: Case, mesh: Results, method: str) -> Iterator[Comparison]:
    """At the end of each stage, down each vertical line of probes."""
    ground, active = Ground(case), set[str]()
    creeps, only_undrained, clean = any(soil.z or soil.kelvin for soil in case.layer), True, True
    for stage in case.stage:
        active = active.difference(stage.deactivate).union(stage.activate)
        only_undrained &= stage.response == "undrained"
        clean &= not (stage.reset_displacements or (creeps and stage.duration))
        if stage.response == "safety" or not (bands := _bands(case, active)):
            continue
        settled = stage.response == "drained" or all(map(ground.drains_freely, range(len(case.layer))))
        drained = settled if clean and (settled or only_undrained) else None
        rows = mesh["probes"].where(stage=stage.name)
        for x in sorted({probe.x or 0.0 for probe in case.probe}):
            line = sorted(
                (probe for probe in case.probe if (probe.x or 0.0) == x), key=lambda probe: probe.depth
            )
            depths = np.array([probe.depth for probe in line])
            fine = np.linspace(
                0.0, min(max(1.25 * depths[-1], bands[0].right - bands[0].left), ground.depth), 81
            )
            curves = _formula(case, bands, x, fine, drained)
            for key, formula in _formula(case, bands, x, depths, drained).items():
                if np.abs(curves[key]).max() < 1e-9:  # Sideways movement on an axis of symmetry.
                    continue
                name, _, unit = key.rpartition("_")
                yield Comparison(
                    method,
                    "horizontal displacement" if name == "ux" else name.replace("_", " "),
                    unit,
                    f"x = {x:g} m, {stage.name}",
                    "depth_m",
                    depths,
                    formula,
                    np.array([rows.where(probe=probe.name)[key][-1] for probe in line]),
                    _MOVEMENT_NOTE if name == "ux" else _STRESS_NOTE,
                    [stage.name] * len(line),
                    (fine, curves[key]),
                )


def _layers_and_column(case: Case, given: Results) -> Iterator[Comparison | NotApplicable]:
    from geofem.analyses.loaded_area.verticals import Verticals
    from geofem.design.areas.site import Site

    method = "Layer-by-layer formula"
    if "sublayers" not in given.tables:
        yield NotApplicable(method, "it needs a probe, an area, and a layer with a stiffness")
        return
    x, y, depth = np.array([(probe.x, probe.y, probe.depth) for probe in case.probe], dtype=float).T
    found = []
    for choice in ("layers", "column"):
        settings = case.half_space.model_dump() | {"consolidation": choice}
        try:
            verticals = Verticals(Site(case.replace(half_space=settings)))
            found.append(verticals.response(x, y, depth[:, None], verticals.timeline.instants).settlement)
        except (CaseError, AnalysisError) as error:
            yield NotApplicable(method, f"the two methods cannot both be run ({str(error).splitlines()[0]})")
            return
    note = "The formula gives each layer its own drainage path, and its creep the whole load from the start."
    for index, probe in enumerate(case.probe):
        rows = given["probes"].where(probe=probe.name)
        formula, column = (values[:, index, 0] for values in found)
        yield Comparison(
            method,
            "settlement",
            "m",
            probe.name,
            "time_day",
            rows["time_day"],
            formula,
            column,
            note,
            list(rows["stage"]),
        )
