"""Single elements of the Soft Soil model"""

import math

import numpy as np

from geofem._charts import Chart, Series
from geofem._validation import Evidence, Value, validation_case
from geofem.materials.soft_soil import SoftSoil

from ._element import drained_triaxial, exact, oedometer, simple_shear, undrained_triaxial

CC, CR, VOID_RATIO, NU, FRICTION, START = 1.0, 0.1, 2.0, 0.3, 25.0, 50.0
SIN = math.sin(math.radians(FRICTION))
K0_NC, LAMBDA = 1 - SIN, CC / (1 + VOID_RATIO) / math.log(10)
FAILURE_RATIO = {"compression": 6 * SIN / (3 - SIN), "extension": -6 * SIN / (3 + SIN)}
CAM_CLAY = (
    "Closed forms of an elliptic cap (Roscoe and Burland, 1968), with M from K0 after Brinkgreve (1994)"
)


def _clay(k0: float, preconsolidation: float = START) -> SoftSoil:
    return SoftSoil(CC, CR, VOID_RATIO, NU, 0.0, FRICTION, 0.0, 0.0, preconsolidation, k0)


def _kappa(k0: float) -> float:
    return LAMBDA * CR / CC * (1 + 2 * k0) * (1 - NU) / (1 + NU)


def _cap_factor(stress_ratio: float) -> float:
    """The cap's size over the mean stress, for a sample that starts isotropic."""
    k, r = K0_NC, LAMBDA / _kappa(1.0)
    elastic = (1 - k) * (1 - 2 * NU) * (r - 1) / ((1 + 2 * k) * (1 - 2 * NU) * r - (1 - k) * (1 + NU))
    return 1 + stress_ratio**2 / (9 * ((1 - k) ** 2 / (1 + 2 * k) ** 2 + elastic))


@validation_case("Terzaghi's compression indices, and Jaky's K0 = 1 - sin(phi)")
def virgin_oedometer() -> Evidence:
    """A normally consolidated clay (Cc = 1, Cr = 0.1, e0 = 2, nu = 0.3, phi = 25 degrees) from 50 to
    800 kPa. One step gives the same answer as twenty."""
    vertical = np.geomspace(START, 800, 21)
    path, column = oedometer(_clay(K0_NC), K0_NC, vertical), LAMBDA * np.log(vertical / START)
    yield exact("strain at 800 kPa", column[-1], path.strain[-1, 1])
    yield exact(
        "the same in one step", column[-1], oedometer(_clay(K0_NC), K0_NC, vertical[[0, -1]]).strain[-1, 1]
    )
    yield exact("K0 at 800 kPa", K0_NC, path.stress[-1, 0] / 800)
    series = [Series("Cc", vertical, column), Series("geofem", vertical, path.strain[:, 1], "points")]
    yield Chart(
        "virgin", "Virgin compression", "Vertical stress (kPa)", "Strain", series, log_x=True, y_down=True
    )


@validation_case("The column's law: Cr up to the greatest past vertical stress, and Cc beyond it")
def oedometer_cycle() -> Evidence:
    """The same clay at OCR = 2 is loaded from 50 to 400 kPa, unloaded to 100 kPa and reloaded to 800 kPa.
    Its elasticity follows the mean stress and the column's the vertical one, so swelling lines differ."""
    k0 = K0_NC * 2**SIN
    doublings = np.r_[np.arange(0, 24), np.arange(24, 8, -1), np.arange(8, 33)] / 8
    vertical = START * 2**doublings
    past = np.maximum.accumulate(np.maximum(vertical, 100))
    column = (CR * np.log10(vertical / START) + (CC - CR) * np.log10(past / 100)) / (1 + VOID_RATIO)
    path = oedometer(_clay(k0, 100.0), k0, vertical)
    strain = path.strain[:, 1]
    reason = "Swelling lines may differ by a fifth, and Cr is a tenth of Cc: 2 % of the strain."
    for name, row in (
        ("loaded to 400", 24),
        ("unloaded to 100", 40),
        ("reloaded to 400", 56),
        ("loaded to 800", 64),
    ):
        yield Value(f"strain, {name} kPa", column[row], strain[row], 0.02 * column[row], reason)
    mean_rise = (1 + NU) / (3 * (1 - NU))
    reloading = _kappa(k0) * math.log(1 + mean_rise * START / path.mean[0])
    yield exact("still elastic at 100 kPa: strain", reloading, strain[8])
    yield exact(
        "elastic swelling from 400 to 100 kPa",
        _kappa(k0) * math.log(1 - mean_rise * 300 / path.mean[24]),
        strain[40] - strain[24],
    )
    slope = (strain[9] - strain[8]) / (column[9] - column[8])
    yield Value(
        "slope just past 100 kPa, over Cc", 1, slope, 0.05, "The stress ratio has yet to settle to K0."
    )
    tangent = oedometer(_clay(k0, 100.0), k0, START * np.array([1, 0.999])).strain[1, 1] / math.log10(0.999)
    yield Value(
        "swelling index at rest",
        CR,
        tangent * (1 + VOID_RATIO),
        1e-3 * CR,
        "A secant over 0.1 % of the stress.",
    )
    series = [Series("column", vertical, column), Series("Soft Soil", vertical, strain, "points")]
    yield Chart(
        "cycle",
        "Loading, unloading and reloading",
        "Vertical stress (kPa)",
        "Strain",
        series,
        log_x=True,
        y_down=True,
    )


@validation_case(CAM_CLAY)
def undrained() -> Evidence:
    """Undrained triaxial tests from isotropic normal consolidation at 50 kPa. The cap's growth and the
    elastic swelling cancel, which fixes the stress path up to Mohr-Coulomb failure."""
    power, series = _kappa(1.0) / LAMBDA - 1, []
    for name, ratio in FAILURE_RATIO.items():
        path = undrained_triaxial(_clay(1.0), START, math.copysign(0.06, ratio), steps=20)
        ratios = np.linspace(0, ratio, 30)
        mean = START * np.array([_cap_factor(each) for each in ratios]) ** power
        yield exact(f"{name}: mean stress at failure, kPa", mean[-1], path.mean[-1])
        yield exact(f"{name}: deviator at failure, kPa", ratio * mean[-1], path.deviator[-1])
        series.append(Series(f"{name}, closed form", mean, ratios * mean))
        series.append(Series(f"{name}, geofem", path.mean, path.deviator, "points"))
    yield Chart(
        "undrained-paths",
        "Undrained stress paths",
        "Mean effective stress (kPa)",
        "Axial less cell stress (kPa)",
        series,
    )


@validation_case(CAM_CLAY)
def drained() -> Evidence:
    """Drained triaxial tests from the same state, carried to failure."""
    kappa, series = _kappa(1.0), []
    for name, ratio in FAILURE_RATIO.items():
        path = drained_triaxial(_clay(1.0), START, math.copysign(0.5 if ratio > 0 else 0.05, ratio), steps=25)
        ratios = np.linspace(0, ratio, 200)
        mean = START / (1 - ratios / 3)
        size = np.maximum(mean * np.array([_cap_factor(each) for each in ratios]), START)
        volume = kappa * np.log(mean / START) + (LAMBDA - kappa) * np.log(size / START)
        yield exact(f"{name}: deviator at failure, kPa", ratio * mean[-1], path.deviator[-1])
        yield exact(f"{name}: volume strain at failure", volume[-1], path.volume[-1])
        series.append(Series(f"{name}, closed form", ratios * mean, volume))
        series.append(Series(f"{name}, geofem", path.deviator, path.volume, "points"))
    yield Chart(
        "drained-volume",
        "Drained triaxial tests",
        "Axial less cell stress (kPa)",
        "Volume strain",
        series,
        y_down=True,
    )


@validation_case("Closed form for the stress on a velocity characteristic, due to Davis (1968)")
def shear() -> Evidence:
    """Drained simple shear from normal consolidation. The clay compacts on the cap, and then flows at
    constant volume with a shear ratio of sin(phi)."""
    path = simple_shear(_clay(K0_NC), START, K0_NC, 2.0, steps=40)
    yield Value(
        "shear over vertical stress",
        SIN,
        path.stress[-1, 3] / START,
        1e-4,
        "The limit is approached gradually.",
    )
    series = [
        Series("Davis", [0, 2], [SIN, SIN], "dashed"),
        Series("geofem", path.strain[:, 3], path.stress[:, 3] / START, "points"),
    ]
    yield Chart("simple-shear", "Drained simple shear", "Shear strain", "Shear over vertical stress", series)
