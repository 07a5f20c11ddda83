"""The 2-D solver against OpenGeoSys and OpenSees"""

from typing import Any

import numpy as np

from geofem._charts import Chart, Series
from geofem._results import Results
from geofem._validation import Evidence, validation_case, values

from ._consolidation import SECTION, YEAR, clay, curve, probed, run

PEERS = "OpenGeoSys 6.5.9 and OpenSees 3.8.0, with 9-node elements and 4 pressure nodes"
SAME_SCHEME = 1e-5, "The mesh, elements and steps are the same, so only rounding may differ."
UNIFORM = {"size": 1, "graded": False}


@validation_case(PEERS)
def strip() -> Evidence:
    """A strip of 100 kPa, 10 m wide, on 20 m of clay, by ten backward Euler steps each of 1e4 to 1e9 s.

    First on the peers' mesh of 1 m squares; then on the default mesh, against OpenSees on 0.25 m squares.
    """
    durations = 10.0 ** np.arange(5, 11)
    years = np.cumsum(durations) / YEAR
    stages = [{"name": "Load", "activate": "load", "response": "undrained"}]
    stages += [
        {"name": f"{duration:g} s", "duration": f"{duration} s", "steps": 10} for duration in durations
    ]
    references = {
        "1 m squares": (
            [0.119678513, 0.126895958, 0.147687780, 0.185200030, 0.216341282, 0.216935041],
            [49.5580793, 51.3087471, 37.5470017, 8.4173470, 0.1243969, 7.29e-9],
        ),
        "default mesh": (
            [0.118368604, 0.126496110, 0.147572595, 0.185182340, 0.216340488, 0.216935276],
            [49.2648068, 51.1901971, 37.4483179, 8.4186321, 0.1245505, 7.32e-9],
        ),
    }
    for (label, (settlement, pressure)), mesh in zip(references.items(), (UNIFORM, {}), strict=True):
        results = run(
            [clay(20, E=5000, nu=0.3, permeability="1e-9 m/s")],
            stages,
            analysis="plane-strain",
            domain={"x": [0, 40]},
            mesh=mesh,
            solver={"time": "backward-euler"},
            load=[{"name": "load", "pressure": 100, "x": [0, 5]}],
            probe=[{"name": "top", "x": 0, "depth": 0}, {"name": "deep", "x": 0, "depth": 5}],
        )
        standard = SAME_SCHEME if mesh else SECTION
        yield from curve(
            f"Settlement (m), {label}", "years", years, settlement, probed(results, years), standard
        )
        computed = probed(results, years, "deep", "excess_pore_pressure_kPa")
        yield from curve(f"Pressure at 5 m (kPa), {label}", "years", years, pressure, computed, standard)


def _pit(wet: bool, mesh: dict[str, Any]) -> Results:
    places = {"2": (0, 2), "4": (0, 4), "crest": (10, 0), "face": (10, 2), "deep": (0, 5)}
    response = "undrained" if wet else "drained"
    return run(
        [clay(30, E=10_000, nu=0.3, unit_weight=18, k0=0.6, permeability="1e-8 m/s")],
        [{"name": f"{z}", "excavate": {"x": [0, 10], "depth": z}, "response": response} for z in (2, 4)],
        analysis="plane-strain",
        domain={"x": [0, 60]},
        mesh=mesh,
        solver={"time": "backward-euler"} if mesh else {},
        water={"table": 0, "unit_weight": 10} if wet else None,
        load=[],
        probe=[{"name": name, "x": x, "depth": depth} for name, (x, depth) in places.items()],
    )


@validation_case(PEERS)
def excavation() -> Evidence:
    """An unbraced elastic pit, 20 m wide, dug to 2 and 4 m in dry ground and in undrained clay.

    The toe of the cut is singular, so sideways movements are compared on the peers' mesh of 1 m squares. The
    default mesh is compared with their 0.5 m squares in heave and pore pressure.
    """
    # Heave of the floor, ux at the crest and 2 m down the face, and excess pore pressure at 5 m.
    coarse = {
        False: {"2": [0.062960364, 0.009494869, 0.004028643], "4": [0.118828627, 0.011991072, 0.000905921]},
        True: {
            "2": [0.031714137, -0.006037874, -0.009507669, -25.114771],
            "4": [0.060475339, -0.017157144, -0.025562490, -54.518769],
        },
    }
    fine = {False: {"4": [0.118855763]}, True: {"4": [0.060489050, None, None, -54.555841]}}
    quantities = ["heave (m)", "ux at the crest (m)", "ux 2 m down (m)", "excess pore pressure at 5 m (kPa)"]
    pairs = []
    for references, mesh, (share, reason) in ((coarse, UNIFORM, SAME_SCHEME), (fine, {}, SECTION)):
        for wet, lifts in references.items():
            probes = _pit(wet, mesh)["probes"]
            for lift, expected in lifts.items():
                at = {name: probes.where(stage=lift, probe=name) for name in (lift, "crest", "face", "deep")}
                found = [-at[lift]["settlement_m"], at["crest"]["ux_m"], at["face"]["ux_m"]]
                found.append(at["deep"]["excess_pore_pressure_kPa"])
                label = f"{'undrained' if wet else 'dry'}, {lift} m deep, "
                label += "1 m squares" if mesh else "default mesh"
                for index, reference in enumerate(expected):
                    if reference is not None:
                        tolerance = share * abs(reference if index == 3 else expected[0])
                        yield from values(
                            [f"{label}: {quantities[index]}"], reference, found[index], tolerance, reason
                        )
                        pairs += [(reference, found[index][0])] if index < 3 else []
    theirs, ours = np.transpose(sorted(pairs))
    series = [Series("Equal", theirs, theirs), Series("Movements", theirs, ours, "points")]
    yield Chart("movements", "Movements of the pit", "Peers (m)", "geofem (m)", series)
