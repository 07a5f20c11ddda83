"""Design of a box foundation: stresses in the ground"""

import numpy as np

from geofem._validation import Evidence, validation_case
from geofem.analytic.polygon import Polygon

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
