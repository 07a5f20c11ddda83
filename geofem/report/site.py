"""Drawings of a 2-D case as it is described: the section, its mesh, and the state after each stage."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from geofem._arrays import Floats, Ints
from geofem._charts import Mark, SectionChart
from geofem.case.actions import Load, Pumping
from geofem.case.pile_keys import Pile
from geofem.case.schema import Case
from geofem.case.structures import Anchor, Slab, Strut, Wall
from geofem.ground.profile import water_table
from geofem.mesh.build import build_mesh
from geofem.mesh.staging import cell_soils
from geofem.output.geometry import OUTLINES, border, down_a_line, x_and_depth
from geofem.output.text import number


class Site:
    """Builds the case's mesh and follows its stages, without solving. Raises `CaseError`."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self.mesh = build_mesh(case)
        self._soils = cell_soils(case, self.mesh)
        self._points = x_and_depth(self.mesh.points)
        self._outlines = self.mesh.cells[:, OUTLINES["quad9" if self.mesh.corners == 4 else "triangle6"]]
        (self._left, self._top), (self._right, self._bottom) = self._points.min(0), self._points.max(0)
        self.x_label = "Radius (m)" if case.analysis == "axisymmetric" else "x (m)"
        self._close_up, self.window = self._window(0.4), self._window(1.2)
        self._size = "wide" if self._right - self._left > 2.2 * (self._bottom - self._top) else "normal"
        self._arrow = 0.04 * (self._close_up[1] - self._close_up[0])

    def section(self) -> SectionChart:
        """The ground at the start, with everything that any stage adds."""
        marks = [*self._water(), *(Mark("dig", outline) for outline in self._earthworks())]
        active: set[str] = set()
        for stage, soils in zip(self._case.stage, self._soils[1:], strict=True):
            marks += self._marks(set(stage.activate) - active, soils, labelled=False)
            active |= set(stage.activate)
        probes = [probe for probe in self._case.probe if probe.x is not None]
        marks += [Mark("probe", np.array([[[p.x, p.depth]] * 2]), str(n)) for n, p in enumerate(probes, 1)]
        note = "Probes: " + "; ".join(f"{n} {p.name}" for n, p in enumerate(probes, 1)) if probes else ""
        style = {"legend": True, "size": self._size, "note": note}
        return self._chart("section", "Section, with the work of every stage", self._soils[0], marks, **style)

    def mesh_chart(self) -> SectionChart:
        title = f"Mesh: {len(self.mesh.cells):,} quadratic cells, {len(self.mesh.points):,} nodes"
        first_soil = self._soils[0]
        for soils in self._soils[1:]:
            first_soil = np.where(first_soil < 0, soils, first_soil)
        return self._chart("mesh", title, first_soil, [], edges=True, size=self._size)

    def stages(self) -> list[SectionChart]:
        """The works after each stage that changes them."""
        charts: list[SectionChart] = []
        active: set[str] = set()
        pit_level = None
        left, right, top, bottom = self._close_up
        window = (left, right, top - 2.3 * self._arrow, bottom)
        for count, (stage, soils) in enumerate(zip(self._case.stage, self._soils[1:], strict=True), 1):
            active = (active - set(stage.deactivate)) | set(stage.activate)
            changed = stage.activate or stage.deactivate or (soils != self._soils[count - 1]).any()
            pit_level = pit_level if stage.water_level is None else stage.water_level
            if changed or stage.water_level is not None:
                marks = [*self._water(soils, pit_level), *self._marks(active, soils, labelled=True)]
                title = f"{count}. {stage.name}"
                charts.append(self._chart(f"stage-{count}", title, soils, marks, window=window, size="small"))
        return charts

    def _chart(self, name: str, title: str, soils: Ints, marks: list[Mark], **style: Any) -> SectionChart:
        names, held = [soil.name for soil in self._case.soils], soils >= 0
        cells = self._points, self._outlines[held], soils[held]
        return SectionChart(name, title, *cells, names, marks=marks, x_label=self.x_label, **style)

    def _earthworks(self) -> Iterator[Floats]:
        for before, after in zip(self._soils, self._soils[1:], strict=False):
            if (changed := before != after).any():
                yield self._points[border(self._outlines[changed])]

    def _window(self, reach: float) -> tuple[float, float, float, float]:
        """The part in which the work is done, with ground round it to `reach` times its width."""
        case = self._case
        structures: tuple[Any, ...] = (*case.wall, *case.slab, *case.strut, *case.anchor, *case.pile)
        parts = [*self._earthworks(), *(self._structure(item).segments for item in structures)]
        if not parts:
            return self._left, self._right, self._top, self._bottom
        corners = np.vstack([np.reshape(part, (-1, 2)) for part in parts])
        (left, top), (right, bottom) = corners.min(axis=0), corners.max(axis=0)
        margin = max(bottom - top, reach * (right - left))
        left, right = max(left - 1.5 * margin, self._left), min(right + 1.5 * margin, self._right)
        return left, right, min(top, self._top), min(bottom + margin, self._bottom)

    def _water(self, soils: Ints | None = None, pit_level: float | None = None) -> Iterator[Mark]:
        """The water table at rest where the ground is not dug below it, and the level in a flooded pit."""
        table = water_table(self._case.water)
        x = np.linspace(self._left, self._right, 401)
        levels = np.full(400, table)
        if soils is not None and np.isfinite(table):
            middles = (x[1:] + x[:-1]) / 2
            ground = self._surface(soils, middles)
            dug = ground > self._surface(self._soils[0], middles) + 1e-6
            levels[dug & (ground > table)] = np.inf
            if pit_level is not None:
                levels[dug & (ground > pit_level)] = pit_level
        starts = np.flatnonzero(np.r_[True, levels[1:] != levels[:-1]])
        runs = zip(x[starts], x[np.r_[starts[1:], 400]], levels[starts], strict=True)
        if segments := [[[a, level], [b, level]] for a, b, level in runs if level < self._bottom]:
            yield Mark("water", segments)

    def _surface(self, soils: Ints, places: Floats) -> Floats:
        ends = border(self._outlines[soils >= 0])
        points, ends = self._points[ends.ravel()], np.arange(ends.size).reshape(-1, 2)
        crossings = (down_a_line(points, ends, x, points[:, 1])[0] for x in places)
        return np.array([depths.min(initial=self._bottom) for depths in crossings])

    def _marks(self, names: set[str], soils: Ints, *, labelled: bool) -> Iterator[Mark]:
        for item in (item for item in self._case.switchable if item.name in names):
            if isinstance(item, Load):
                label = f"{number(item.pressure, 3)} kPa" if labelled else ""
                yield Mark("load", self._arrows(item, soils, in_window=labelled), label)
            elif isinstance(item, Pumping):
                yield Mark("pumping", self._pumped(item))
            elif isinstance(item, Wall | Slab | Strut | Anchor | Pile):
                yield self._structure(item)

    def _arrows(self, load: Load, soils: Ints, *, in_window: bool) -> Floats:
        whole = (self._top, self._bottom) if load.side else (self._left, self._right)
        start, end = load.depths or load.x or whole
        if in_window and not load.side:
            start, end = max(start, self._close_up[0]), min(end, self._close_up[1])
        spacing = max(self._arrow, 0.0 if in_window else (self._right - self._left) / 50)
        count = max(round((end - start) / spacing), 2) if end > start else 0
        along = start + (end - start) * (np.arange(count) + 0.5) / max(count, 1)
        if load.side:
            x, outward = (self._left, -1.0) if load.side == "left" else (self._right, 1.0)
            tips, tail = np.column_stack([np.full(count, x), along]), [outward * self._arrow, 0.0]
        else:
            depths = self._surface(soils, along) if load.depth is None else np.full(count, load.depth)
            tips, tail = np.column_stack([along, depths]), [0.0, -self._arrow]
        return np.stack([tips + tail, tips], axis=1)

    def _pumped(self, pumping: Pumping) -> Floats:
        left, right = pumping.x or (self._left, self._right)
        if pumping.depths:
            top, bottom = pumping.depths
            corners = np.array([[left, top], [right, top], [right, bottom], [left, bottom]])
            return np.stack([corners, np.roll(corners, 1, axis=0)], axis=1)
        layer = [layer.name for layer in self._case.layer].index(pumping.layer or "")
        x = self.mesh.centres[:, 0]
        return self._points[border(self._outlines[(self.mesh.layer == layer) & (x > left) & (x < right)])]

    def _structure(self, item: Wall | Slab | Strut | Anchor | Pile) -> Mark:
        if isinstance(item, Wall):
            return Mark("wall", self._wall(item.name))
        if isinstance(item, Slab):
            return Mark("slab", [[[x, item.depth] for x in item.x]])
        if isinstance(item, Pile):
            return Mark("pile", [[[0.0, item.top], [0.0, item.toe]]])
        start = np.array([self._wall(item.wall)[..., 0].mean(), item.depth])
        if isinstance(item, Anchor):
            angle, sign = np.radians(item.inclination), 1 if item.side == "right" else -1
            reach = (item.free_length + item.bond_length) * np.array([sign * np.cos(angle), np.sin(angle)])
            return Mark("anchor", [[start, start + reach]])
        far_x = self._wall(item.to_wall)[..., 0].mean() if item.to_wall else item.fixed_x
        far = np.array([far_x, item.depth if item.fixed_depth is None else item.fixed_depth])
        return Mark("strut", [[start, far]])

    def _wall(self, name: str) -> Floats:
        wall = next(wall for wall in self._case.wall if wall.name == name)
        if wall.x is not None:
            return np.array([[[wall.x, wall.top], [wall.x, wall.toe]]])
        edges = self.mesh.cells[:, self.mesh.edge_nodes].reshape(-1, 3)
        return self._points[edges[np.isin(edges[:, 1], self.mesh.curves[name])][:, ::2]]
