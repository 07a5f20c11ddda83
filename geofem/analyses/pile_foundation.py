"""A compensated building on friction piles, from the number of piles to the settlement through time."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from geofem._charts import Chart, Series
from geofem._results import DAY, Recorder
from geofem.analyses.shaft_tables import record_friction, record_heaving, record_sinking, record_state
from geofem.case.schema import Case
from geofem.design.compensation import net_pressure
from geofem.design.pile_foundation import PiledFoundation, floor_safety
from geofem.design.pile_settlement import Slices
from geofem.design.shaft_friction import PileFails
from geofem.ground.profile import Ground

_YEAR = 365.25 * DAY
_FLOOR_SAFETY = 1.5


def analyse_foundation(case: Case, recorder: Recorder) -> None:
    assert case.pile_foundation is not None
    foundation = PiledFoundation(case.pile_foundation, case.pile[0], Ground(case))
    _record_layout(recorder, foundation)
    _record_floor(recorder, foundation)
    _record_phases(recorder, foundation)
    slices = Slices(foundation)
    _record_heave(recorder, slices)
    _record_settlement(recorder, slices)


def _record_layout(recorder: Recorder, foundation: PiledFoundation) -> None:
    pile, building = foundation.pile, foundation.building
    assert pile.grid is not None and pile.spacing is not None
    layout = "{} x {}, at {:.3g} x {:.3g} m".format(*pile.grid, *pile.spacing)
    beyond = net_pressure(foundation.ground, building.pressure, pile.top)
    recorder.headline("net_pressure_kPa", "Pressure beyond that of the soil dug out", beyond, "kPa")
    recorder.headline("capacity_kN", "Capacity of a pile", foundation.design_capacity, "kN", "for the count")
    recorder.headline("toe_capacity_kN", "Capacity of its toe", foundation.toe_capacity, "kN")
    recorder.headline("piles_needed", "Piles needed", foundation.piles_needed)
    recorder.headline("piles", "Piles in the grid", foundation.count, "", layout)
    recorder.headline("pile_load_kN", "Load on a pile", foundation.pile_load, "kN")
    recorder.headline(
        "slab_pressure_kPa", "Effective pressure under the slab", foundation.slab_pressure, "kPa"
    )
    if foundation.count < foundation.piles_needed:
        recorder.warn(f"The grid has {foundation.count} piles, and {foundation.piles_needed} are needed.")
    if foundation.on_piles_alone and building.slab_contact:
        recorder.warn(
            "The piles can carry the whole building, so the slab will lose contact in sinking ground."
        )


def _record_floor(recorder: Recorder, foundation: PiledFoundation) -> None:
    building, depth = foundation.building, foundation.first_dig
    safety = floor_safety(foundation.ground, building.length, building.width, depth)
    if safety is not None:
        recorder.headline("floor_safety", "Safety of the pit's floor", safety, "", f"dug to {depth:g} m")
        if safety < _FLOOR_SAFETY:
            recorder.warn(
                f"The floor's safety is only {safety:.2f}. Reduce first_dig to reach {_FLOOR_SAFETY}."
            )
    elif depth > 0:
        recorder.warn("The pit's floor is not checked: the layer there has no undrained_strength.")


def _record_phases(recorder: Recorder, foundation: PiledFoundation) -> None:
    pile, shaft, dug = foundation.pile, foundation.at_rest, foundation.dug
    loaded = foundation.under(foundation.slab_pressure)
    record_friction(recorder, pile, loaded, loaded.negative_friction(), loaded.positive_friction())
    record_heaving(recorder, dug, pile)
    states = {"excavation": (dug.drag, dug.stress)}
    if not foundation.on_piles_alone:
        added = foundation.reloading_friction
        recorder.headline("reloading_friction_kN", "Friction added in reloading", added[-1], "kN")
        final = replace(shaft, stress=foundation.final_stress).capacity() + foundation.toe_capacity
        recorder.headline("final_capacity_kN", "Capacity under the final stresses", final, "kN")
        carried = replace(loaded, area=np.full_like(shaft.area, np.inf)).positive_friction()
        states["building"] = (foundation.pile_load - carried, foundation.final_stress)
    # With the slab in contact, piles that cannot carry the building alone simply follow the ground down.
    with suppress(*(() if foundation.on_piles_alone else (PileFails,))):
        hanging, load = foundation.hanging, foundation.net_pressure * foundation.plan.area / foundation.count
        record_sinking(recorder, hanging, load)
        states["on piles alone"] = (load + hanging.drag, foundation.under(0.0).stress_with(hanging.drag))
    forces, stresses = [], [Series("At rest", shaft.stress, shaft.depth, "dashed")]
    for name, (force, stress) in states.items():
        record_state(recorder, name, pile, shaft, force, stress)
        forces.append(Series(name.capitalize(), force, shaft.depth))
        stresses.append(Series(name.capitalize(), stress, shaft.depth))
    for name, title, label, series in (
        ("axial-force", "Axial force in the middle pile", "Compression (kN)", forces),
        ("stress", "Stress beside the middle pile", "Vertical effective stress (kPa)", stresses),
    ):
        recorder.chart(Chart(name, title, label, "Depth (m)", series, y_down=True))


def _record_heave(recorder: Recorder, slices: Slices) -> None:
    heave, stretch = slices.heave(), slices.pile_elongation()
    recorder.headline("max_heave_m", "Heave of the floor", heave.sum() + stretch, "m", "at the middle")
    recorder.headline("pile_elongation_m", "Part of it from the pile's stretch", stretch, "m")
    for index in np.unique(slices.layer):
        inside = slices.layer == index
        thickness = slices.thickness[inside]
        recorder.rows(
            "strata",
            layer=slices.ground.layers[index].name,
            thickness_m=thickness.sum(),
            stress_at_rest_kPa=np.average(slices.at_rest[inside], weights=thickness),
            relief_kPa=np.average(slices.relief[inside], weights=thickness),
            stress_increment_kPa=np.average(slices.increment[inside], weights=thickness),
            heave_m=heave[inside].sum(),
        )


def _record_settlement(recorder: Recorder, slices: Slices) -> None:
    foundation, building = slices.foundation, slices.foundation.building
    times, balance = sorted({building.construction_time, *building.output_times}), foundation.balance
    x = building.length * ((np.arange(building.strips) + 0.5) / building.strips - 0.5)
    profiles = []
    for time in times:
        parts = slices.settlement(time)
        total, balanced = (parts.recompression + share * parts.compression for share in (1.0, balance))
        recorder.rows(
            "settlement",
            time_day=time / DAY,
            recompression_beside_piles_m=parts.recompression_beside,
            recompression_below_toes_m=parts.recompression_below,
            compression_beside_piles_m=parts.compression_beside,
            compression_below_toes_m=parts.compression_below,
            settlement_m=total,
            balanced_settlement_m=balanced,
        )
        recorder.rows("settlement_profile", time_day=time / DAY, x_m=x, settlement_below_toes_m=parts.profile)
        profiles.append(Series(f"{time / _YEAR:.3g} years", x, parts.profile))
    when = f"at the middle, after {times[-1] / _YEAR:.3g} years"
    recorder.headline("max_settlement_m", "Settlement", total, "m", when)
    recorder.headline("balanced_settlement_m", "Settlement with the load balanced", balanced, "m", when)
    if abs(balance - 1) > 0.1:
        recorder.warn(
            f"Zeevaert's reloading rule puts {1 / balance:.2f} times the building's net load on the soil. "
            "The balanced settlement scales the compression to the true load."
        )
    grid = np.unique([*times, *np.linspace(0, times[-1], 31)[1:], *np.linspace(0, times[0], 9)[1:]])
    history = [slices.settlement(time) for time in grid]
    years = np.append(0.0, grid / _YEAR)
    back, on = (
        np.array([0.0, *(getattr(p, key) for p in history)]) for key in ("recompression", "compression")
    )
    series = [
        Series("Zeevaert's method", years, back + on),
        Series("With the load balanced", years, back + balance * on, "dashed"),
        Series("Recompression alone", years, back, "dashed"),
    ]
    label = "Settlement (m)"
    recorder.chart(
        Chart("settlement", "Settlement at the middle", "Time (years)", label, series, y_down=True)
    )
    title = "Settlement of the soil below the toes"
    recorder.chart(Chart("settlement-profile", title, "x (m)", label, profiles[-8:], y_down=True))
