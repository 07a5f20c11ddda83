"""What a 2-D model needs, and what must lie inside it, as far as that shows without a mesh."""

import math
from collections.abc import Iterator
from itertools import takewhile
from typing import TYPE_CHECKING

from geofem._errors import Fault
from geofem.case.rules import SECTIONS
from geofem.case.section import Section
from geofem.case.soil import Layer, Soil

if TYPE_CHECKING:
    from geofem.case.schema import Case

_TOLERANCE = 1e-6


def _key(kind: str, name: str, key: str) -> str:
    return f'{kind}["{name}"].{key}'


def _soil_key(soil: Soil, key: str) -> str:
    return _key("layer" if isinstance(soil, Layer) else "material", soil.name, key)


class _Outline(Section):
    def faults(self, case: "Case") -> Iterator[Fault]:
        if case.analysis not in SECTIONS:
            return
        if case.domain is None and case.mesh.file is None:
            yield Fault("domain", "missing", "Add [domain] with x = [left, right].")
        for key in ("layer", "stage"):
            if not getattr(case, key):
                yield Fault(key, "missing", f"Add at least one [[{key}]].")
        if case.creep == "zeevaert":
            yield Fault("creep", '"zeevaert" is for a column', "Leave it out: 2-D creep is coupled.")
        if case.drains is not None:
            yield Fault("drains", "they are for a column", "In 2-D, raise the permeability instead.")
        for stage in case.stage:
            if stage.response == "safety" and case.solver.plastic and not case.yields:
                fix = "Give a friction_angle or an undrained_strength."
                yield Fault(_key("stage", stage.name, "response"), "no soil has a strength to reduce", fix)
        if case.analysis == "axisymmetric" and case.domain and case.domain.x[0] == 0:
            for table, key, kept in (("supports", "left", "roller"), ("boundary", "left", "impermeable")):
                if getattr(getattr(case, table), key) != kept:
                    yield Fault(f"{table}.{key}", "the left side is the axis", "Leave this key out.")


class _SoilStiffness(Section):
    def faults(self, case: "Case") -> Iterator[Fault]:
        for soil in case.soils if case.analysis in SECTIONS else ():
            for key in soil.given("compression_curve", "Ck"):
                fix = "In 2-D, give Cc, Cr and a constant permeability."
                yield Fault(_soil_key(soil, key), "it is for a column", fix)
            if not soil.given("E", "mv", "Cc", "compression_curve"):
                yield Fault(_soil_key(soil, "E"), "missing", "Give E, mv, or Cc with Cr and void_ratio.")
            if soil.Cc is None:
                continue
            if not soil.friction_angle:
                yield Fault(_soil_key(soil, "friction_angle"), "missing", "In 2-D, a soil with Cc needs it.")
            if soil.strength == "undrained":
                fix = 'Use "effective", or give E in place of Cc.'
                yield Fault(_soil_key(soil, "strength"), "a soil with Cc yields in effective stress", fix)
            if not case.solver.plastic:
                fix = "Give E or mv, or let [solver] plastic be true."
                yield Fault(_soil_key(soil, "Cc"), "an elastic run cannot follow it", fix)


class _SoilStrength(Section):
    def faults(self, case: "Case") -> Iterator[Fault]:
        if case.analysis not in SECTIONS:
            return
        for soil in case.soils if case.solver.plastic else ():
            if soil.undrained_strength and soil.given("cohesion", "friction_angle") and not soil.strength:
                fix = 'The soil has two strengths: choose "effective" or "undrained".'
                yield Fault(_soil_key(soil, "strength"), "missing", fix)
        if case.initial == "gravity" or case.mesh.file is not None:
            return
        # Horizontal stress bears on the results only where a dig releases it, or a strength limits it.
        released = any(
            dig.x and case.domain and (dig.x[0] > case.domain.x[0] or dig.x[1] < case.domain.x[1])
            for stage in case.stage
            for dig in stage.excavate
        )
        gripped = any(pile.friction_coefficient for pile in case.pile)
        weight = 0.0
        for layer in case.layer:
            weight += layer.unit_weight
            matters = released or gripped or (case.solver.plastic and layer.governing_strength)
            if matters and weight and layer.k0 is None and not layer.friction_angle:
                yield Fault(_soil_key(layer, "k0"), "missing", "Give k0, or a friction_angle to estimate it.")


class _SoilWater(Section):
    def faults(self, case: "Case") -> Iterator[Fault]:
        if case.analysis not in SECTIONS or case.water is None:
            return
        flows = any(stage.duration or stage.response == "drained" for stage in case.stage)
        dry = [depth for depth, _ in takewhile(lambda row: row[1] == 0, case.water.profile or ())]
        table = max(dry, default=0.0) if case.water.table is None else case.water.table
        bottom = 0.0
        for layer in case.layer:
            bottom += math.inf if case.mesh.file else layer.thickness or 0.0
            if layer.free_draining or bottom <= table + _TOLERANCE:
                continue
            if flows and case.mesh.file is None and not layer.given("permeability", "cv"):
                fix = 'Give it ("1e-9 m/s"), or cv, or free_draining = true.'
                yield Fault(_soil_key(layer, "permeability"), "missing", fix)
            if case.water.bulk_modulus and layer.porosity is None:
                yield Fault(_soil_key(layer, "porosity"), "missing", "Compressible water needs it.")


class _Places(Section):
    def faults(self, case: "Case") -> Iterator[Fault]:
        if case.analysis not in SECTIONS:
            return
        for probe in case.probe:
            if probe.x is None:
                yield Fault(_key("probe", probe.name, "x"), "missing", "A probe in 2-D needs x and depth.")
            if probe.y is not None:
                yield Fault(_key("probe", probe.name, "y"), "a section has no y", "Use x and depth.")
        if case.domain is None or case.mesh.file is not None or not case.layer:
            return
        left, right = case.domain.x
        base = sum(layer.thickness or math.inf for layer in case.layer)
        top = min([0.0, *(fill.top or 0.0 for stage in case.stage for fill in stage.fill)])

        def across(key: str, *values: float | None) -> Iterator[Fault]:
            for x in values:
                if x is not None and not left - _TOLERANCE <= x <= right + _TOLERANCE:
                    yield Fault(
                        key, f"{x:g} m is outside the model", f"It spans x = {left:g} to {right:g} m."
                    )

        def down(key: str, *values: float | None) -> Iterator[Fault]:
            for depth in values:
                if depth is not None and not top - _TOLERANCE <= depth <= base + _TOLERANCE:
                    fix = f"Its depths run from {top:g} to {base:g} m."
                    yield Fault(key, f"{depth:g} m is outside the model", fix)

        for probe in case.probe:
            yield from across(_key("probe", probe.name, "x"), probe.x)
            yield from down(_key("probe", probe.name, "depth"), probe.depth)
        for wall in case.wall:
            yield from across(_key("wall", wall.name, "x"), wall.x)
            yield from down(_key("wall", wall.name, "top"), wall.top)
            yield from down(_key("wall", wall.name, "toe"), wall.toe)
        for kind in ("slab", "load", "displacement"):
            for item in getattr(case, kind):
                yield from across(_key(kind, item.name, "x"), *item.x or ())
                yield from down(_key(kind, item.name, "depth"), item.depth)
        for pumping in case.pumping:
            yield from down(_key("pumping", pumping.name, "depths"), *pumping.depths or ())
        for stage in case.stage:
            key = _key("stage", stage.name, "excavate")
            for dig in stage.excavate:
                yield from across(f"{key}.x", *dig.x or ())
                if dig.depth is not None and dig.depth >= base - _TOLERANCE:
                    fix = f"The layers end at {base:g} m: dig less, or add ground below."
                    yield Fault(f"{key}.depth", f"{dig.depth:g} m is not above the base of the model", fix)
        for pile in case.pile:
            if left != 0 or pile.radius >= right:
                yield Fault("domain.x", "the pile is not inside it", "Start at 0, and end beyond the shaft.")


class SectionRules(_Outline, _SoilStiffness, _SoilStrength, _SoilWater, _Places):
    """Rules for plane strain and axisymmetry. Each group stands alone, so one bad value hides no other."""
