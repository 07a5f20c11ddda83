"""The Mexico City excavation: the cost of its run, and the steps from the hand values to its results.

python -m benchmarks.mexico_city
"""

import sys
import tempfile
from pathlib import Path

import geofem
from benchmarks.strip import measure

FILE = Path(__file__).parents[1] / "cases" / "mexico-city-excavation.toml"


def variant(*, ballast=True, plastic=True, creep=True, flow=True, safety=False):
    """The case to the end of the dig, with some of its physics left out."""
    keys = geofem.load_case(FILE).to_dict()
    stages = keys["stage"][: 1 + [stage["name"] for stage in keys["stage"]].index("Centre strip to 5 m")]
    if not ballast:
        stages[-2:] = [{"name": "Dig to 5 m", "excavate": {"x": [0, 18], "depth": 5}, "duration": "7 day"}]
        keys["load"] = keys["load"][:1]
    if not flow:
        stages = [stage for stage in stages if stage["name"] != "Pump"]
        stages = [
            stage if "response" in stage else stage | {"duration": None, "response": "undrained"}
            for stage in stages
        ]
        keys["pumping"] = []
    if not creep:
        keys["layer"] = [layer | {"z": None} for layer in keys["layer"]]
    stages += [{"name": "Safety", "response": "safety"}] * safety
    return geofem.Case(**keys | {"stage": stages, "solver": {"plastic": plastic}})


def heave(results):
    return -results["probes"].where(probe="floor centre")["settlement_m"][-1]


def main():
    with tempfile.TemporaryDirectory() as folder:
        seconds, megabytes = measure([sys.executable, "-m", "geofem", "run", str(FILE), "--out", folder])
        print(f"The whole run: {seconds:.1f} s, {megabytes:.0f} MB;", geofem.read_results(folder).summary)
    physics = {
        "undrained and elastic": {"plastic": False, "creep": False, "flow": False},
        "with flow and pumping": {"plastic": False, "creep": False},
        "and creep": {"plastic": False},
        "and yield": {},
    }
    print("Heave at the centre (cm), without and with ballast")
    for label, keys in physics.items():
        both = (heave(geofem.run(variant(ballast=ballast, **keys))) for ballast in (False, True))
        print(f"  {label:24}", *(f"{100 * value:5.1f}" for value in both), flush=True)
    factor = geofem.run(variant(ballast=False, safety=True)).summary["factor_of_safety"]
    print(f"Factor of safety without ballast: {factor:.2f}")


if __name__ == "__main__":
    main()
