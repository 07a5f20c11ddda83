"""Fifty years of a pile in subsiding ground, by each model: `python -m benchmarks.piles`."""

import time
from pathlib import Path

import geofem

CASES = Path(__file__).parents[1] / "cases"


def models() -> dict[str, geofem.Case]:
    springs = geofem.load_case(CASES / "pile-in-subsiding-ground.toml")
    cell = geofem.load_case(CASES / "pile-unit-cell.toml")
    layers = cell.to_dict()["layer"]
    yielding = [layer | {"friction_angle": layer.get("remoulded_friction_angle")} for layer in layers]
    return {
        "Springs": springs,
        "Zeevaert": springs.replace(analysis="friction-piles"),
        "Unit cell, elastic soil": cell,
        "Unit cell, Mohr-Coulomb soil": cell.replace(layer=yielding),
    }


if __name__ == "__main__":
    seconds = {}
    for name, case in models().items():
        start = time.process_time()
        summary = geofem.run(case).summary
        seconds[name] = time.process_time() - start
        keys = ("max_axial_force_kN", "neutral_depth_m", "head_settlement_m")
        found = ", ".join(f"{key} {summary[key]:.3g}" for key in keys if key in summary)
        print(
            f"{name}: {seconds[name]:.2f} CPU s, {seconds[name] / seconds['Springs']:.2f} x springs; {found}"
        )
