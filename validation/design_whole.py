"""Design of a strutted pit and its box foundation: the whole of `geofem check`"""

from geofem._resources import bundled
from geofem._validation import Evidence, Value, validation_case
from geofem.analyses import analyse
from geofem.case.reading import load_case

from ._design import FIGURES, TONNE, WORK

DIGIT = "one unit of the last printed digit"
LAYERS = "the reference has one point in a layer, and geofem integrates through it: up to 1 % apart"
LAST = "Centre strip to 5 m"


@validation_case(f"{WORK}, chapters III and IV; the inputs are cases/mexico-city-excavation.toml")
def mexico_city() -> Evidence:
    """From the case file to the verdicts, in t and m. The printed movements take UG4's modulus from another
    table than II.3, and UG8's stress at the wrong depth."""
    results = analyse(load_case(bundled("cases") / "mexico-city-excavation.toml").replace(analysis="checks"))

    def found(check: str, column: str = "demand", **where: str) -> float:
        return float(results["checks"].where(check=check, **where)[column][-1])

    def step(check: str, symbol: str, **where: str) -> float:
        return float(results["check_steps"].where(check=check, symbol=symbol, **where)["value"][-1])

    for name, printed, value in [
        ("Apparent pressure", 3.45, step("Terzaghi-Peck", "PA", stage=LAST) / TONNE),
        ("Upper reaction", 4.34, step("Wall forces", "R at 1.8 m", stage=LAST) / TONNE),
        ("Lower reaction", 10.76, step("Wall forces", "R at 3.2 m", stage=LAST) / TONNE),
        ("MR", 26.08, found("Flexure", "capacity") / TONNE),
        ("Vu", 23.36, found("Shear", stage=LAST) / TONNE),
        ("VCR", 25.20, found("Shear", "capacity", stage=LAST) / TONNE),
        ("Basal failure, Tamez", 2.30, found("Basal failure, Tamez", "factor", stage=LAST)),
        (
            "Basal failure, Deméneghi-Puebla",
            2.01,
            found("Basal failure, Deméneghi-Puebla", "factor", stage=LAST),
        ),
        ("Allowable head in UG5", 3.53, step("Uplift", "hw allowed", subject="UG05 clayey sand", stage=LAST)),
        (
            "Ballasted weight on UG7",
            11.29,
            found("Uplift", "capacity", subject="UG07 sand", stage="Recovery") / TONNE,
        ),
        ("Load on the platform", 60.90, found("Platform piles") / TONNE),
        ("Site period, non-linear, 50 years", 2.19, found("Site period", subject="non-linear, subsided")),
        ("Net pressure", 0.10, found("Net pressure") / TONNE),
        ("D / B", 0.14, step("Neighbours' distortion", "D / B")),
    ]:
        yield Value(name, printed, value, 0.01, DIGIT)
    yield Value(
        "EI / h^4", 6002.3, step("Neighbours' distortion", "EI / h^4"), 0.2, "the case rounds EI to 5 figures"
    )
    heavier = step("At rest with earthquake", "W") - 30.32 * TONNE
    thrust, load = (step("Neighbours' distortion", symbol) for symbol in ("E0", "R"))
    yield Value("E0 / R with the printed wedge", 3.97, (thrust - 0.35 * heavier) / load, 0.01, DIGIT)
    movements = [
        ("Heave in one stage", 11.63753, found("Heave in one stage"), 11.39),
        ("Heave by ballasted parts", 7.16925, found("Heave", stage=LAST), 7.02),
        ("Immediate settlement", 6.12273, found("Immediate settlement"), 5.99),
        ("Deferred settlement", 1.03344, found("Deferred settlement"), 1.015),
    ]
    total = sum(correct for _, correct, _, _ in movements[1:])
    movements.append(
        (
            "Total settlement",
            total,
            found("Total settlement"),
            FIGURES["total-settlement"]["total_cm"]["printed"],
        )
    )
    for name, correct, value, printed in movements:
        yield Value(f"{name}, cm", correct, 100 * value, 0.01 * correct, LAYERS, printed)
    yield from (chart for chart in results.charts if chart.name == "earth-pressures-wall")
