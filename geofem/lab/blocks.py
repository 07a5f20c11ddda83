"""Fitted parameters as a `[[layer]]` block to paste into a case file."""

import json
from dataclasses import dataclass

from geofem.lab.compression_curve import CompressionFit, CompressionTest
from geofem.lab.curves import Parameters

YEAR = 365.25 * 86400


@dataclass(frozen=True)
class FieldLayer:
    """The layer that the specimen came from. `stress` is its final effective stress in kPa."""

    name: str = "Clay"
    thickness: float | None = None
    stress: float | None = None


def _opening(layer: FieldLayer, remark: str) -> list[str]:
    thickness = f"thickness = {layer.thickness:g}" if layer.thickness else "# thickness = ?    # m"
    name = json.dumps(layer.name, ensure_ascii=False)
    return [f"# {remark}", "[[layer]]", f"name = {name}", thickness, "# unit_weight = ?  # kN/m3"]


def creep_block(layer: FieldLayer, found: Parameters, tau: float, origin: str) -> str:
    """`tau` is the specimen's, in s. `origin` says which increment or stress the values belong to."""
    use = 'for creep = "zeevaert" in a column' if found.model == "zeevaert" else "for the coupled model"
    lines = _opening(layer, f"{origin}, {use}.")
    lines += [f'mv = "{found.mv:.4g} m2/kN"', f'cv = "{found.cv * YEAR:.4g} m2/year"']
    if found.beta > 1e-4:
        mt = f'mt = "{found.mt:.4g} m2/kN"'
        lines += [
            f"z = {{ {mt}, xi = {found.xi:.4g} }}",
            f'# z = {{ {mt}, tau = "{tau:.4g} s" }}  # Instead, to carry tau.',
        ]
    return "\n".join(lines)


def compression_block(layer: FieldLayer, test: CompressionTest, found: CompressionFit) -> str:
    lines = _opening(layer, "From the compression curve. Add cv or permeability.")
    lines += [
        f"void_ratio = {test.void_ratio[0]:.4g}  # At the start of the test.",
        f"Cc = {found.Cc:.4g}",
    ]
    lines += [f"Cr = {found.Cr:.4g}" if 0 < found.Cr < found.Cc / 1.5 else "# Cr = ?"]
    if chosen := found.preferred:
        lines += [f'preconsolidation = "{found.preconsolidation[chosen]:.4g} kPa"  # {chosen}']
    return "\n".join(lines)
