"""A rigid pier by the design equation, by the full system, and without side restraint; then its checks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from geofem._charts import Chart, Series
from geofem._errors import AnalysisError
from geofem._results import Recorder
from geofem.case.schema import Case
from geofem.design import pier as method
from geofem.design.pier import Block, NoSolution, Response
from geofem.design.pier_site import PierSite
from geofem.ground.profile import Ground

DESIGN, FULL, UNRESTRAINED = "design equation", "full system", "no side restraint"
_METHODS = {DESIGN: method.design_equation, FULL: method.full_system, UNRESTRAINED: method.base_alone}
_POINTS = 200


class _Check(NamedTuple):
    name: str
    demand: float
    limit: float
    unit: str


def analyse(case: Case, recorder: Recorder) -> None:
    assert case.pier is not None
    site = PierSite(case.pier, Ground(case))
    block, responses = solve(site, recorder)
    governing = [name for name in responses if name != UNRESTRAINED or not case.pier.side_restraint]
    for name, response in responses.items():
        _record_response(recorder, site, block, name, response)
    _record_headlines(recorder, site, block, {name: responses[name] for name in governing})
    for name in governing:
        for check in _checks(site, block, responses[name]):
            _record_check(recorder, name, check)
    if case.pier.side_restraint:
        _record_sides(recorder, site, {name: responses[name] for name in governing})
    for warning in _outside_range(site, block, responses[governing[0]]):
        recorder.warn(warning)


def solve(site: PierSite, recorder: Recorder) -> tuple[Block, dict[str, Response]]:
    """The pier and its response by each method that has one. The first is the one it is designed by."""
    names = list(_METHODS) if site.pier.side_restraint else [UNRESTRAINED]
    try:
        block = site.block()
        responses = {names[0]: method.with_lift_off(block, site.method)}
    except NoSolution as reason:
        raise AnalysisError("", f"{reason}.") from None
    for name in names[1:]:
        try:
            responses[name] = method.with_lift_off(block, _METHODS[name])
        except NoSolution as reason:
            if name == FULL:
                recorder.warn(f"The full system has no solution: {reason}. Only moments are balanced.")
    return block, responses


def _record_response(recorder: Recorder, site: PierSite, block: Block, name: str, response: Response) -> None:
    recorder.rows(
        "pier",
        method=name,
        rotation_rad=site.sign * response.rotation,
        centre_depth_m=site.pier.top + response.centre,
        head_ux_m=site.sign * response.rotation * response.centre,
        front_force_kN=response.front,
        back_force_kN=response.back,
        base_shear_kN=response.base_shear,
        base_moment_kNm=response.base_moment,
        contact_width_m=response.block.width,
        contact_ratio=response.block.width / block.width,
        max_base_pressure_kPa=response.greatest_pressure,
    )


def _record_headlines(recorder: Recorder, site: PierSite, block: Block, found: dict[str, Response]) -> None:
    name, first = next(iter(found.items()))
    recorder.headline("width_m", "Width", block.width, "m", site.pier.size or "")
    recorder.headline("vertical_load_kN", "Load on the base", block.vertical, "kN")
    recorder.headline("rotation_rad", "Rotation", site.sign * first.rotation, "rad", name)
    recorder.headline("max_base_pressure_kPa", "Greatest base pressure", first.greatest_pressure, "kPa", name)
    recorder.headline("contact_ratio", "Share of the base in contact", first.block.width / block.width)
    recorder.headline("base_shear_kN", "Base shear", first.base_shear, "kN", name)
    if FULL in found:
        recorder.headline("full_system_base_shear_kN", "Base shear", found[FULL].base_shear, "kN", FULL)
    if name == UNRESTRAINED and (block.moment or block.shear):
        recorder.headline(
            "overturning_safety", "Safety against overturning", method.overturning_safety(block)
        )


def _checks(site: PierSite, block: Block, response: Response) -> Iterator[_Check]:
    pier = site.pier
    if pier.allowable_pressure:
        yield _Check("base pressure", response.greatest_pressure, pier.allowable_pressure, "kPa")
    yield _Check("sliding", response.base_shear, site.sliding_resistance(response), "kN")
    if pier.rotation_limit:
        yield _Check("rotation", response.rotation, pier.rotation_limit, "rad")
    if not pier.side_restraint:
        return
    depth = np.linspace(0.0, response.centre, _POINTS)
    pressure, passive = response.front_pressure(depth), site.passive_pressure(depth)
    worst = np.argmax(pressure / np.maximum(passive, 1e-9))
    yield _Check("front pressure", pressure[worst], passive[worst], "kPa")
    if (below := block.depth - response.centre) > 0:
        passive = site.passive_pressure(_back_depths(response))
        yield _Check("mean back pressure", response.back / (block.base_length * below), passive.mean(), "kPa")


def _record_check(recorder: Recorder, name: str, check: _Check) -> None:
    passes = check.demand <= check.limit * (1 + 1e-6)
    recorder.rows(
        "pier_checks",
        method=name,
        check=check.name,
        demand=check.demand,
        limit=check.limit,
        unit=check.unit,
        verdict="passes" if passes else "fails",
    )
    if not passes:
        figures = f"{check.demand:.4g} {check.unit} against {check.limit:.4g} {check.unit}"
        yields = " The soil yields, so the pier turns more than this." if "front" in check.name else ""
        recorder.warn(f"The {check.name} check fails by the {name}: {figures}.{yields}")


def _back_depths(response: Response) -> np.ndarray:
    """Midpoints, since the pressure is infinite at the toe."""
    return response.centre + (response.block.depth - response.centre) * (np.arange(_POINTS) + 0.5) / _POINTS


def _record_sides(recorder: Recorder, site: PierSite, responses: dict[str, Response]) -> None:
    series, top = [], site.pier.top
    for name, response in responses.items():
        front, back = np.linspace(0.0, response.centre, _POINTS), _back_depths(response)
        depth = np.concatenate([front, back])
        pressure = np.concatenate([response.front_pressure(front), -response.back_pressure(back)])
        passive = site.passive_pressure(depth)
        recorder.rows(
            "pier_sides",
            method=name,
            depth_m=top + depth,
            ux_m=site.sign * response.rotation * (response.centre - depth),
            pressure_kPa=pressure,
            passive_pressure_kPa=passive,
        )
        yielded = np.mean((-pressure > passive)[_POINTS:]) * (site.depth - response.centre)
        recorder.largest("yielded_back_length_m", "Length that yields above the toe", yielded, "m", name)
        shown = -pressure < 1.5 * max(passive.max(), pressure.max())
        series.append(Series(name.capitalize(), pressure[shown], top + depth[shown]))
    limit = np.concatenate([passive[:_POINTS], -passive[_POINTS:]])
    series.append(Series("Passive pressure", limit, top + depth, "dashed"))
    labels = "Pressure: front +, back − (kPa)", "Depth (m)"
    note = "The elastic pressure on the back is infinite at the toe, and is cut off in the plot."
    recorder.chart(Chart("pier-sides", "Pressure on the sides", *labels, series, y_down=True, note=note))


def _outside_range(site: PierSite, block: Block, response: Response) -> Iterator[str]:
    contact, ground = response.block.width, site.ground
    if contact < 0.7 * block.width:
        yield f"Only {contact / block.width:.0%} of the base bears. Keep 70% on sand and 50% on gravel."
    if block.base_length < contact * (1 - 1e-9):
        yield "The base is shorter than it is wide. The rocking factor is meant for ratios of 1 to 10."
    if response.rotation > 0.02:
        yield f"A rotation of {response.rotation:.3g} rad is beyond the working loads that the method covers."
    for index in range(site.under + 1, len(ground.layers)):
        if site.pier.base_modulus is None and ground.tops[index] < site.pier.toe + contact:
            yield "Another layer begins within one width under the base. Give an equivalent base_modulus."
    if not site.pier.side_restraint:
        return
    if block.depth < 0.75 * contact:
        yield f"The depth is only {block.depth / contact:.2f} of the width. The method covers about 0.8 up."
    if block.depth > 6 * block.width:
        yield f"The pier is {block.depth / block.width:.0f} widths deep, so it may bend. The method is rigid."
    if (beta := method.base_ratio(response.block)) > 4:
        yield (
            f"The base is {beta:.1f} times as stiff as the sides. Above 4, the design equation "
            "may put the rotation more than 5% out: rely on the full system."
        )
