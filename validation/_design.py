"""The site of Domínguez Alfaro's design, and the comparison with the figures that he prints."""

import tomllib
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from geofem._charts import Chart, Series
from geofem._validation import Value
from geofem.case.schema import Case
from geofem.design.diagram import Diagram
from geofem.design.strata import Strata
from geofem.ground.profile import Ground

WORK = 'R. Domínguez Alfaro, "Diseño geotécnico de una cimentación compensada" (UNAM)'
FIGURES = tomllib.loads(Path(__file__).with_name("_design_figures.toml").read_text(encoding="utf-8"))
SITE = {key: np.array(values) for key, values in FIGURES["site"].items()}
THICKNESS = np.diff(SITE["bottom"], prepend=0.0)
TONNE = 9.80665
SURCHARGE = 2.8
CONDITIONS = ["linear", "linear, 50 years", "non-linear", "non-linear, 50 years"]


@cache
def ground() -> Ground:
    """In t and m. k0 is nu / (1 - nu) in the three clays behind the wall, with nu as it is printed."""
    layers = []
    for index, (thickness, weight, cu, phi) in enumerate(
        zip(THICKNESS, SITE["gamma"], SITE["cu"], SITE["phi"], strict=True)
    ):
        strength = {"undrained_strength": float(cu)} if cu else {"friction_angle": float(phi)}
        layers.append(
            {"name": f"UG{index + 1}", "thickness": float(thickness), "unit_weight": float(weight)} | strength
        )
    for layer, nu in zip(layers[1:], (0.497, 0.498, 0.499), strict=False):
        layer["k0"] = nu / (1 - nu)
    return Ground(Case(format=1, analysis="checks", layer=layers, water={"table": 2.9, "unit_weight": 1}))


def strata(top: float, bottom: float) -> Strata:
    return Strata(ground(), top, bottom)


def ordinates(diagram: Diagram, depths: Sequence[float]) -> list[float]:
    """A depth that comes twice stands for the two sides of a boundary."""
    return [
        float(diagram.at(z, above=z > 0 and (index == 0 or depths[index - 1] != z)))
        for index, z in enumerate(depths)
    ]


def against(
    sheet: str, at: Sequence[object] = (), *, rounding: float = 0.0, **computed: ArrayLike
) -> Iterator[Value]:
    """Every figure of one sheet against its computed value. `at` names the places of those that are lists.

    `rounding` is the relative error that the sheet's own rounded inputs carry, where it exceeds a digit.
    """
    figures = FIGURES[sheet]
    if figures.keys() != computed.keys():
        raise KeyError(f"{sheet}: {figures.keys() ^ computed.keys()} is not both printed and computed")
    for key, figure in figures.items():
        prints = np.ravel(figure["printed"])
        references = np.ravel(figure.get("corrected", prints))
        places = at if len(at) == len(prints) else range(1, len(prints) + 1)
        for place, shown, reference, value in zip(
            places, prints, references, np.ravel(computed[key]), strict=True
        ):
            name = key if len(prints) == 1 else f"{key} ({place})"
            if "corrected" in figure:
                tolerance, reason = (
                    2e-4 * abs(reference),
                    "misprint; the recalculation starts from rounded inputs",
                )
                yield Value(name, reference, float(value), tolerance, reason, printed=shown)
            elif rounding * abs(reference) > figure["digit"]:
                reason = f"the sheet's rounded inputs carry {100 * rounding:g} %"
                yield Value(name, reference, float(value), rounding * abs(reference), reason)
            else:
                yield Value(
                    name, reference, float(value), figure["digit"], "one unit of the last printed digit"
                )


def pressure_chart(sheet: str, key: str, depths: Sequence[float], diagram: Diagram) -> Chart:
    z, pressure = diagram.points
    series = [
        Series("geofem", pressure, z),
        Series("Printed", FIGURES[sheet][key]["printed"], depths, "points"),
    ]
    return Chart(sheet, "Pressure on the wall", "Pressure (t/m²)", "Depth (m)", series, y_down=True)
