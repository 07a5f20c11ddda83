"""Design of a box foundation: stresses, heave and immediate settlement"""

from dataclasses import replace

import numpy as np

from geofem._charts import Chart, Series
from geofem._validation import Evidence, validation_case
from geofem.analytic.half_space import rectangle_corner
from geofem.analytic.polygon import Polygon
from geofem.design.elastic_layers import layers_below, mean_influence, straining_stress

from ._design import FIGURES, WORK, against, ground

SERVICE = {key: np.array(values) for key, values in FIGURES["service"].items()}
BOX, DEPTH = (36.0, 44.0), 5.0


@validation_case(f"{WORK}, Annex A, initial and final stress diagrams")
def stresses_under_the_box() -> Evidence:
    """At rest down to 40 m, and the increase under the centre for a net pressure of 2.82 t/m2."""
    site, z = ground(), SERVICE["initial_z"]
    yield from against(
        "initial-stresses",
        z,
        sigma_v=site.total_stress(z),
        u=site.pore_pressure(z),
        sigma_v_eff=site.effective_stress(z),
    )
    z = SERVICE["final_z"]
    increase = 2.82 * Polygon.rectangle(*BOX).vertical_stress(0.0, 0.0, z - DEPTH, "frohlich-2")
    yield from against("final-stresses", z, dsigma_z=increase)


@validation_case(f"{WORK}, Annex A, Damy and Casales sheet")
def influence_factors() -> Evidence:
    """Fröhlich's chi = 2 under the centre, and its mean in each unit. The sheet's mean for unit 8 is the
    value 0.9 m above the middle of that unit."""
    outline, zd = Polygon.rectangle(*BOX), SERVICE["influence_zd"]
    influence = outline.vertical_stress(0.0, 0.0, zd, "frohlich-2")
    yield from against("frohlich-centre", zd, Iz=influence)
    layers = layers_below(ground(), DEPTH)
    means, _ = mean_influence(outline, (0.0, 0.0), layers)
    units = layers.layer + 1
    yield from against(
        "frohlich-layer-means",
        units[units != 8],
        Iz_mean=means[units != 8],
        Iz_mean_of_unit_8=means[units == 8],
    )
    printed = FIGURES["frohlich-centre"]["Iz"]["printed"]
    series = [Series("geofem", influence, zd), Series("Printed", printed, zd, "points")]
    yield Chart("influence", "Under the centre", "Iz", "Depth below the base (m)", series, y_down=True)


@validation_case(f"{WORK}, sections III.4.2.1 to III.4.2.3 and service sheets 1 and 3 of Annex A")
def elastic_movements() -> Evidence:
    """Heave of the whole pit, of one ballasted cell and of the ballasted pit, and immediate settlement,
    with the sheets' own moduli and one depth in each unit. The sheets' stress along x acts along L."""
    layers, zd = layers_below(ground(), DEPTH), SERVICE["unit_zd"]
    sheets = {
        "heave-single-stage": (6.98, BOX, "Ee"),
        "heave-one-cell": (4.30, (9.0, 8.8), "Ee"),
        "heave-ballasted": (4.30, BOX, "Ee"),
        "immediate-settlement": (15526.11 / (36 * 44) - 6.98, BOX, "Eu50"),
    }
    for sheet, (pressure, (width, length), modulus) in sheets.items():
        vertical, along_width, along_length = (
            4 * pressure * stress for stress in rectangle_corner(width / 2, length / 2, zd)
        )
        squeeze = pressure * straining_stress(Polygon.rectangle(width, length), 0.0, 0.0, zd)
        shares = 100 * squeeze * layers.thickness / SERVICE[modulus]
        legible = len(FIGURES[sheet]["layer_cm"]["printed"])  # One sheet lacks its two upper units.
        found = against(
            sheet,
            [f"unit {layer + 1}" for layer in layers.layer],
            dsigma_z=vertical,
            dsigma_along_B=along_width,
            dsigma_along_L=along_length,
            layer_cm=shares[-legible:],
            total_cm=shares.sum(),
        )
        yield from (replace(value, quantity=f"{sheet}: {value.quantity}") for value in found)
