"""A pile on springs: the elastic and the full-slip limits"""

import math

import numpy as np

from geofem._charts import Chart, Series
from geofem._validation import Evidence, Value, validation_case, values
from geofem.analyses import analyse
from geofem.analytic.elastic_pile import ElasticPile
from geofem.case.schema import Case

from ._pile_site import AREA, LENGTH, RANDOLPH, ZEEVAERT, closed_form, surcharged

HALF_PERCENT = "0.5 % of the largest value."


@validation_case(RANDOLPH)
def elastic() -> Evidence:
    """A compressible pile that does not slip: under 400 kN, and then in ground that settles linearly."""
    pile = {"name": "pile", "diameter": 0.5, "toe": 20.0, "E": 1e7, "head_load": 400.0, "toe_capacity": 1e6}
    pile |= {"friction_profile": [[0, 1e6], [20, 1e6]], "settlement_profile": [[0, 0.03], [20, 0.005]]}
    layer = {"name": "clay", "thickness": 40, "unit_weight": 18, "E": 26_000, "nu": 0.3}
    table = analyse(Case(format=1, analysis="pile", layer=[layer], pile=[pile]))["piles"]
    exact, depths, series = ElasticPile.randolph_wroth(20, 0.25, 1e7, 10_000, 0.3), [0, 5, 10, 15, 20], []
    for stage, ground in (("head load", (0.0, 0.0)), ("ground settlement", (0.03, 0.005))):
        rows = table.where(stage=stage)
        for key, reference in zip(
            ("settlement_m", "axial_force_kN"), exact.response(depths, 400, ground), strict=True
        ):
            computed = np.interp(depths, rows["depth_m"], rows[key])
            names = [f"{stage}: {key} at {depth} m" for depth in depths]
            yield from values(names, reference, computed, 0.005 * reference.max(), HALF_PERCENT)
        z = rows["depth_m"]
        series.append(Series(f"Closed form, {stage}", exact.response(z, 400, ground)[1], z))
        series.append(Series(f"Springs, {stage}", rows["axial_force_kN"][::10], z[::10], "points"))
    yield Chart("axial-force", "Elastic pile", "Compression (kN)", "Depth (m)", series, y_down=True)


@validation_case(ZEEVAERT)
def full_slip() -> Evidence:
    """A stiff pile on springs that yield at 0.01 mm, in a column under 50 kPa of fill. The friction relieves
    the soil, which changes both its limit and the settlement that drives it."""
    exact, keys = closed_form(), {"shaft_slip": 1e-5}
    results = analyse(surcharged("pile", head_load=300.0, **keys))
    depth = exact.neutral_depth(LENGTH, 300.0)
    references = np.array([depth, 300 + exact.negative_friction(depth)])
    computed = [results.summary["neutral_depth_m"], results.summary["max_axial_force_kN"]]
    yield from values(
        ["Neutral depth (m)", "Peak force (kN)"], references, computed, 0.005 * references, "0.5 %."
    )
    bearing = keys | {"toe_capacity": 1e4, "toe_stiffness": 1e9}
    for area in (AREA, 40.0, math.inf):
        reference = float(closed_form(area, 100.0).negative_friction(LENGTH))
        drag = analyse(surcharged("pile", area, 100.0, **bearing)).summary["drag_force_kN"]
        name = f"Drag on an end-bearing pile under 100 kPa, with {area:g} m2 of soil (kN)"
        yield Value(name, reference, drag, 0.005 * reference, "0.5 %.")
    drag = analyse(surcharged("pile", 3.0, **bearing)).summary["drag_force_kN"]
    reason = "0.5 %. So dense a group takes the whole fill, and no more; full slip would give 304 kN."
    yield Value("Drag with 3 m2 of soil under 50 kPa (kN)", 150.0, drag, 0.75, reason)
    rows = results["piles"]
    z = rows["depth_m"]
    above = z[z <= depth]
    series = [
        Series("Closed form, above the neutral point", 300 + exact.negative_friction(above), above),
        Series("Springs", rows["axial_force_kN"][::8], z[::8], "points"),
    ]
    yield Chart("axial-force", "Pile at full slip", "Compression (kN)", "Depth (m)", series, y_down=True)
