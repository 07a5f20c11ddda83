"""The polygon that an outline stands for. Curves are inscribed: their vertices lie on the true curve."""

import math
import re
from typing import cast

import numpy as np
import shapely

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault
from geofem.case.files import InputFile
from geofem.case.outline_keys import MOST_VERTICES, Outline, PlanPoint, Rectangle, Ring, Shape
from geofem.case.tables import Column, read_table

Region = shapely.Polygon | shapely.MultiPolygon


def region(outline: Outline) -> Region:
    """A polygon, or several. Raises `CaseError`, with keys relative to the outline."""
    if outline.union:
        parts = [_polygon(part, outline.segments, f"union[{n}].") for n, part in enumerate(outline.union, 1)]
        whole = shapely.union_all(parts)
    else:
        whole = _polygon(outline, outline.segments, "")
    left = whole
    for number, shape in enumerate(outline.holes, 1):
        hole = _polygon(shape, outline.segments, f"holes[{number}].")
        outside = hole.difference(whole)
        # A hole may touch a curved rim, which its chords cut short by this share.
        if outside.area > (2 * math.pi / outline.segments) ** 2 * hole.area:
            problem = f"it reaches outside the outline at {_place(*outside.point_on_surface().coords[0])}"
            raise CaseError(Fault(f"holes[{number}]", problem, "Move it inside, or draw it as a notch."))
        left = left.difference(hole)
    if left.area <= 1e-9 * whole.area:
        raise CaseError(Fault("holes", "they leave no area", "Make them smaller than the outline."))
    return cast(Region, left)


def plan_points(file: InputFile, key: str) -> Floats:
    """(n, 2) from a table with the columns x and y."""
    table = read_table(file, [Column("x", "m", ("easting", "este")), Column("y", "m", ("northing", "norte"))])
    if len(table) > MOST_VERTICES:
        raise CaseError(Fault(key, f"it has {len(table)} points", f"Keep at most {MOST_VERTICES}."))
    return np.column_stack([table["x"], table["y"]]).astype(float)


def _polygon(shape: Shape, segments: int, prefix: str) -> shapely.Polygon:
    if shape.rectangle:
        return _checked(_rectangle(shape.rectangle, segments), f"{prefix}rectangle")
    if shape.circle:
        return _checked(
            _arc(shape.circle.centre, shape.circle.radius, 0, 360, segments)[:-1], f"{prefix}circle"
        )
    if shape.ring:
        return _ring(shape.ring, segments, f"{prefix}ring")
    key = prefix + ("file" if shape.file else "vertices")
    corners = plan_points(shape.file, key) if shape.file else np.array(shape.vertices, dtype=float)
    if len(corners) > 1 and math.dist(corners[0], corners[-1]) <= 1e-9 * np.ptp(corners, axis=0).max():
        corners = corners[:-1]  # A curve sampled over a whole period closes only to rounding.
    sides = list(corners[:, None])
    for number, arc in enumerate(shape.arcs, 1):
        where = f"{prefix}arcs[{number}]"
        if arc.side > len(corners):
            raise CaseError(Fault(where, f"there is no side {arc.side}", f"There are {len(corners)}."))
        ends = corners[arc.side - 1], corners[arc.side % len(corners)]
        sides[arc.side - 1] = _arc_through(ends[0], np.array(arc.through), ends[1], segments, where)
    return _checked(np.concatenate(sides), key)


def _checked(points: Floats, key: str) -> shapely.Polygon:
    hull = shapely.MultiPoint(points).convex_hull
    if hull.area <= 1e-12 * hull.length**2:
        problem = f"the outline has no area: it lies along one line from {_place(*points[0])}"
        raise CaseError(Fault(key, problem, "Give at least three corners that are not in line."))
    polygon = shapely.Polygon(points)
    if not polygon.is_valid:
        found = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))
        place = _place(*map(float, found.groups())) if found else _place(*points[0])
        fix = "List the corners in order round the outline, and give openings as holes."
        raise CaseError(Fault(key, f"the outline crosses or touches itself at {place}", fix))
    return polygon


def _place(*point: float) -> str:
    return "x = {:.10g}, y = {:.10g}".format(*np.round(point, 4) + 0.0)


def _arc(centre: PlanPoint | Floats, radius: float, start: float, end: float, segments: int) -> Floats:
    count = max(math.ceil(abs(end - start) / 360 * segments - 1e-9), 2)
    angles = np.radians(np.linspace(start, end, count + 1))
    return np.add(centre, radius * np.column_stack([np.cos(angles), np.sin(angles)]))


def _rectangle(rectangle: Rectangle, segments: int) -> Floats:
    radius = rectangle.corner_radius
    points = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]) * (np.divide(rectangle.size, 2) - radius)
    if radius:
        arcs = [_arc(centre, radius, 90 * n, 90 * n + 90, segments) for n, centre in enumerate(points)]
        points = np.concatenate(arcs)
        # Where a side is all arc, its two arcs share an end.
        points = points[np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1) > 1e-9 * radius]
    cosine, sine = math.cos(math.radians(rectangle.rotation)), math.sin(math.radians(rectangle.rotation))
    return points @ [[cosine, sine], [-sine, cosine]] + rectangle.centre


def _ring(ring: Ring, segments: int, key: str) -> shapely.Polygon:
    start, end = ring.angles or (0.0, 360.0)
    inner, outer = (_arc(ring.centre, radius, start, end, segments) for radius in ring.radii)
    if end - start < 360 - 1e-9:
        return _checked(np.concatenate([outer, inner[::-1] if ring.radii[0] else inner[:1]]), key)
    return shapely.Polygon(_checked(outer[:-1], key).exterior, [inner[:-1]] if ring.radii[0] else [])


def _arc_through(start: Floats, middle: Floats, end: Floats, segments: int, key: str) -> Floats:
    """From `start` up to, but without, `end`."""
    chords = np.array([middle - start, end - start])
    turn = float(np.linalg.det(chords))
    if abs(turn) <= 1e-7 * (chords**2).sum():
        problem = f"{_place(*middle)} is in line with the ends of the side"
        raise CaseError(Fault(f"{key}.through", problem, "Give a point off that line, or remove the arc."))
    offset = np.linalg.solve(2 * chords, (chords**2).sum(axis=1))
    first, last = (math.degrees(math.atan2(y, x)) for x, y in (-offset, chords[1] - offset))
    sweep = (last - first) % 360 if turn > 0 else -((first - last) % 360)
    points = _arc(start + offset, math.hypot(*offset), first, first + sweep, segments)
    return np.vstack([start, points[1:-1]])
