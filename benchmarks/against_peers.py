"""geofem beside OpenSees and OpenGeoSys: python -m benchmarks.against_peers [--python PEERS_PYTHON]

The peers take 60 backward Euler steps on the same mesh. Each program is run several times, and its fastest
run counts.
"""

import argparse
import sys

from benchmarks.strip import fastest, run_geofem, run_peer

RACES = (("opensees", 160, 10), ("opensees", 80, None), ("ogs", 80, 20))
# The peers' steps leave an error of about 1.3 %. More than this means that a driver is wrong.
LARGEST_PEER_ERROR = 0.02


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", default=sys.executable, help="a Python that has the peers and meshio")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    for peer, across, target in RACES:
        runs = {
            peer: fastest(options.repeats, run_peer, peer, across, options.python),
            "geofem": fastest(options.repeats, run_geofem, across),
        }
        errors = {name: run.errors() for name, run in runs.items()}
        print(f"{across} x {across // 2} cells")
        for name, run in runs.items():
            settlement, pressure = errors[name]
            print(f"  {name:9}{run}, error {settlement:.3%} in settlement and {pressure:.3%} in pressure")
        if errors[peer].max() > LARGEST_PEER_ERROR or (errors["geofem"] > errors[peer]).any():
            sys.exit("The answers do not allow a comparison of speed.")
        ratio = runs[peer].seconds / runs["geofem"].seconds
        print(
            f"  geofem is {ratio:.1f} times as fast" + (f" (target {target})" if target else ""), flush=True
        )


if __name__ == "__main__":
    main()
