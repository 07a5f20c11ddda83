"""The state at rest: K0 stresses in level ground, or those of gravity loading where it slopes."""

from dataclasses import replace
from typing import Any

import numpy as np

from geofem._arrays import Floats
from geofem._errors import AnalysisError, CaseError, Fault
from geofem.fem.section.equations import Equations
from geofem.fem.section.layout import Layout
from geofem.fem.section.newton import Newton
from geofem.fem.section.parts import Part
from geofem.fem.section.rest_stress import k0_stress, starts_from_gravity
from geofem.fem.section.soil_zone import SoilZone
from geofem.fem.section.soils import Soils, below_top, plain_law
from geofem.fem.section.state import State
from geofem.fem.section.water import WaterField
from geofem.fem.stepping import Stalled, march
from geofem.ground.properties import soil_key, youngs_modulus
from geofem.materials.creep import KelvinChain

AT_REST = "At rest"
# Under gravity alone, stiffness that follows the stress has no start: such soil takes this one, in kPa.
_NOMINAL_MODULUS = 5000.0


def initial_state(layout: Layout) -> tuple[State, Soils]:
    """Raises `CaseError` if a layer cannot carry its K0 stress, `AnalysisError` if a slope cannot stand."""
    model = layout.model
    if starts_from_gravity(model):
        stress = _gravity_stress(layout)
    else:
        stress = k0_stress(model, model.cells.points, layout.soil)
    soils = Soils(model, stress)
    state = _resting(layout, soils, stress)
    faults = [
        fault for zone, held in state.of_kind(SoilZone) for fault in _overstress(zone, held.stress, layout)
    ]
    if faults:
        raise CaseError(faults)
    equations = Equations(state, None, "frozen")
    unbalanced = np.linalg.norm(equations.restrict(equations.imbalance))
    if unbalanced > 1e-9 * np.linalg.norm(equations.applied):
        # K0 stresses that curve within a cell are out of balance by the error of its quadrature.
        soils.rest_stress = _balanced(equations, 1).soil_field("stress")
        equations = Equations(_resting(layout, soils, soils.rest_stress), None, "frozen")
    return replace(equations.start, reactions=equations.reactions(equations.imbalance, 1.0)), soils


def _resting(layout: Layout, soils: Soils, stress: Floats) -> State:
    zones = [soils.zone(index, cells, stress[cells]) for index, cells in layout.zones()]
    return _state(layout, {zone: zone.fresh(stress[zone.cells]) for zone in zones}, soils.permeability)


def _state(layout: Layout, parts: dict[Part, Any], permeability: Floats) -> State:
    water = WaterField.of(layout, permeability)
    return State(water, np.zeros(layout.model.size), np.zeros(water.size), parts)


def _gravity_stress(layout: Layout) -> Floats:
    """Drained loading by self-weight. A soil's k0, up to 1, sets its Poisson's ratio meanwhile."""
    model = layout.model
    parts: dict[Part, Any] = {}
    for index, cells in layout.zones():
        soil = model.case.soils[index]
        depth = below_top(model, index, cells, model.cells.points[cells]).ravel()
        modulus = _NOMINAL_MODULUS if soil.Cc else youngs_modulus(soil, depth)
        k0 = soil.k0 or (1 - np.sin(np.radians(soil.friction_angle)) if soil.friction_angle else None)
        law = plain_law(model, soil, modulus, soil.nu if k0 is None else min(k0 / (1 + k0), 0.49), depth)
        zone = SoilZone(model, cells, soil, law, KelvinChain.of((), None, 0.0))
        parts[zone] = zone.fresh(np.zeros(zone.operator.shape[:3]))
    equations = Equations(_state(layout, parts, np.zeros((len(model.case.soils), 2))), None, "frozen")
    return _balanced(equations, 2).soil_field("stress")


def _balanced(equations: Equations, steps: int) -> State:
    newton = Newton(equations)
    ends = np.linspace(0, 1, steps + 1)[1:] if newton.yields else [1.0]
    try:
        return next(march(newton, equations.start, ends, [1.0], second_order=False))
    except Stalled as stall:
        reason = f"the ground carries only {stall.time:.0%} of its own weight. Check its strength and slopes."
        raise AnalysisError(AT_REST, reason) from None


def _overstress(zone: SoilZone, stress: Floats, layout: Layout) -> list[Fault]:
    excess = zone.law.overstress(stress.reshape(-1, 4)) - 1e-6 * (1 + np.abs(stress).max(axis=-1).ravel())
    if excess.max() <= 0:
        return []
    depth = -layout.model.cells.points[zone.cells].reshape(-1, 2)[excess.argmax(), 1]
    horizontal, vertical = -stress.reshape(-1, 4)[excess.argmax(), :2]
    problem = (
        f"the stress at rest lies outside the yield surface: at {depth:.3g} m the effective stress is "
        f"{vertical:.4g} kPa vertically and {horizontal:.4g} kPa horizontally"
    )
    if vertical < 0:
        return [
            Fault(soil_key(zone.soil, "unit_weight"), problem, "Give the total unit weight, not the buoyant.")
        ]
    return [Fault(soil_key(zone.soil, "k0"), problem, "Bring k0 nearer to 1, or raise the strength.")]
