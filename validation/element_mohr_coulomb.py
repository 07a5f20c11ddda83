"""Single elements of Mohr-Coulomb and Tresca soil"""

import math

import numpy as np

from geofem._charts import Chart, Series
from geofem._validation import Evidence, Value, validation_case
from geofem.materials.mohr_coulomb import MohrCoulomb

from ._element import EXACT, drained_triaxial, exact, follow, oedometer, simple_shear, undrained_triaxial

E, NU, COHESION, FRICTION, DILATION, CELL = 20_000.0, 0.3, 10.0, 30.0, 10.0, 100.0
SIN, COS, SIN_PSI = (
    math.sin(math.radians(FRICTION)),
    math.cos(math.radians(FRICTION)),
    math.sin(math.radians(DILATION)),
)
KP, FLOW = (1 + SIN) / (1 - SIN), (1 + SIN_PSI) / (1 - SIN_PSI)
UNCONFINED = 2 * COHESION * math.sqrt(KP)
SOURCE = "Closed forms from Hooke's law, the Mohr-Coulomb criterion and its flow rule"


@validation_case(SOURCE)
def drained() -> Evidence:
    """Triaxial compression and extension from 100 kPa: E = 20 MPa, nu = 0.3, c = 10 kPa, phi = 30 and
    psi = 10 degrees. The two tests run along the two kinds of edge of the pyramid."""
    soil, series = MohrCoulomb(E, NU, COHESION, FRICTION, DILATION, 0.0), []
    tests = (
        ("compression", 0.03, KP * CELL + UNCONFINED, 1 - FLOW),
        ("extension", -0.03, (CELL - UNCONFINED) / KP, 1 - 1 / FLOW),
    )
    for name, strain, failure, dilatancy in tests:
        path = drained_triaxial(soil, CELL, strain)
        axial = path.strain[:, 1]
        yield exact(f"{name}: initial modulus, kPa", E, path.deviator[1] / axial[1])
        yield exact(f"{name}: axial stress at failure, kPa", failure, path.stress[-1, 1])
        yield exact(
            f"{name}: volume over axial strain in flow",
            dilatancy,
            np.diff(path.volume)[-1] / np.diff(axial)[-1],
        )
        series.append(
            Series(
                f"{name}, closed form", [0, (failure - CELL) / E, strain], [0, failure - CELL, failure - CELL]
            )
        )
        series.append(Series(f"{name}, geofem", axial, path.deviator, "points"))
    yield Chart(
        "drained-triaxial", "Drained triaxial tests", "Axial strain", "Axial less cell stress (kPa)", series
    )


@validation_case(SOURCE)
def undrained() -> Evidence:
    """The same soil without dilation, and a Tresca soil with cu = 25 kPa, at constant volume. The mean
    effective stress stays at 100 kPa."""
    soil, clay, series = (
        MohrCoulomb(E, NU, COHESION, FRICTION, 0, 0.0),
        MohrCoulomb(E, NU, 25.0, 0, 0, math.inf),
        [],
    )
    for name, sign in ("compression", 1), ("extension", -1):
        path = undrained_triaxial(soil, CELL, sign * 0.01, steps=20)
        strength = sign * 6 * (CELL * SIN + COHESION * COS) / (3 - sign * SIN)
        yield exact(f"{name}: deviator at failure, kPa", strength, path.deviator[-1])
        yield exact(f"{name}: mean stress at failure, kPa", CELL, path.mean[-1])
        yield exact(
            f"{name}, Tresca: deviator, kPa",
            sign * 50.0,
            undrained_triaxial(clay, CELL, sign * 0.01, 1).deviator[-1],
        )
        series.append(
            Series(
                f"{name}, closed form",
                [0, strength * (1 + NU) / (1.5 * E), sign * 0.01],
                [0, strength, strength],
            )
        )
        series.append(Series(f"{name}, geofem", path.strain[:, 1], path.deviator, "points"))
    yield Chart(
        "undrained-triaxial",
        "Undrained triaxial tests",
        "Axial strain",
        "Axial less cell stress (kPa)",
        series,
    )


@validation_case("Closed form for the stress on a velocity characteristic, due to Davis (1968)")
def shear() -> Evidence:
    """Drained simple shear of a sand with phi = 30 degrees from K0 = 0.5. The principal axes turn until the
    shear ratio is sin(phi) cos(psi) / (1 - sin(phi) sin(psi)), and the sample rises at the dilation angle."""
    series = []
    for dilation in 0.0, 10.0, 30.0:
        psi = math.radians(dilation)
        path = simple_shear(MohrCoulomb(E, NU, 0.0, FRICTION, dilation, 0.0), CELL, 0.5, 0.3)
        ratio = SIN * math.cos(psi) / (1 - SIN * math.sin(psi))
        rise, slide = np.diff(path.strain, axis=0)[-1, [1, 3]]
        yield exact(f"psi = {dilation:g}: shear over vertical stress", ratio, path.stress[-1, 3] / CELL)
        yield Value(f"psi = {dilation:g}: rise over slide", math.tan(psi), -rise / slide, 1e-6, EXACT)
        series.append(Series(f"psi = {dilation:g}, Davis", [0, 0.1], [ratio, ratio], "dashed"))
        series.append(
            Series(f"psi = {dilation:g}, geofem", path.strain[:21, 3], path.stress[:21, 3] / CELL, "points")
        )
    yield Chart("simple-shear", "Drained simple shear", "Shear strain", "Shear over vertical stress", series)


@validation_case(SOURCE)
def confined() -> Evidence:
    """A sand with phi = 30 degrees and nu = 0.1 in the oedometer, from K0 = 0.5 at 100 kPa. Loading to
    400 kPa brings it to Rankine's active ratio, and unloading to 10 kPa to the passive one."""
    vertical = np.r_[np.linspace(100, 400, 31), np.linspace(390, 10, 39)]
    path = oedometer(MohrCoulomb(E, 0.1, 0.0, FRICTION, 0, 0.0), 0.5, vertical)
    yield exact("elastic confined modulus, kPa", E * 0.9 / (1.1 * 0.8), 10 / path.strain[1, 1])
    yield exact("stress ratio at 400 kPa", 1 / KP, path.stress[30, 0] / 400)
    yield exact("stress ratio back at 10 kPa", KP, path.stress[-1, 0] / 10)
    series = [
        Series("active", [0, 400], [0, 400 / KP], "dashed"),
        Series("passive", [0, 50], [0, 50 * KP], "dashed"),
        Series("geofem", vertical, path.stress[:, 0], "points"),
    ]
    yield Chart(
        "confined", "Oedometer stress path", "Vertical stress (kPa)", "Horizontal stress (kPa)", series
    )


@validation_case(SOURCE)
def unconfined() -> Evidence:
    """Unconfined compression and tension of the soil with c = 10 kPa, with and without a cut-off at 4 kPa."""
    series = []
    for name, cut_off, strain, strength in (
        ("compression", 4.0, 0.003, UNCONFINED),
        ("tension, cut off", 4.0, -0.003, -4.0),
        ("tension, no cut-off", math.inf, -0.003, -UNCONFINED / KP),
    ):
        soil = MohrCoulomb(E, NU, COHESION, FRICTION, DILATION, cut_off)
        path = follow(soil, np.zeros(4), np.outer(np.linspace(0, strain, 16)[1:], [0, 1, 0, 0]), (0, 2))
        yield exact(f"{name}: strength, kPa", strength, path.stress[-1, 1])
        series.append(Series(f"{name}, closed form", [0, strength / E, strain], [0, strength, strength]))
        series.append(Series(f"{name}, geofem", path.strain[:, 1], path.stress[:, 1], "points"))
    yield Chart("unconfined", "Unconfined tests", "Axial strain", "Axial stress (kPa)", series)
