"""How far halving the mesh moves the wall and the struts of the plastic excavations in cases/.

python -m benchmarks.mesh_halving [CASE ...]
"""

import sys
from pathlib import Path

import numpy as np

import geofem

CASES = Path(__file__).parents[1] / "cases"
NAMES = ("mexico-city-excavation", "mexico-city-50-years", "deep-pit-in-sand-over-clay")
HEADLINES = ("max_wall_movement_m", "max_moment_kNm_per_m", "max_heave_m")


def measures(case, refine):
    keys = case.to_dict()
    stages = [stage for stage in keys["stage"] if stage.get("response") != "safety"]
    results = geofem.run(case.replace(mesh={"refine": refine * case.mesh.refine}, stage=stages))
    values = {name: results.summary[name] for name in HEADLINES}
    for strut in case.strut:
        values[f"{strut.name} (kN)"] = np.max(results["struts"].where(strut=strut.name)["force_kN"])
    return values


def main(names):
    for name in names:
        case = geofem.load_case(CASES / f"{name}.toml")
        default, halved = measures(case, 1), measures(case, 2)
        print(name)
        for key, value in default.items():
            print(f"  {key:28}{value:10.4g}{halved[key]:10.4g}{halved[key] / value - 1:+8.1%}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or NAMES)
