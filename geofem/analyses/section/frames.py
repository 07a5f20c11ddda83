"""The fields of a state, for ParaView: soil cells, then the structures as lines."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from geofem._arrays import Floats
from geofem._results import Frame
from geofem.analyses.section.members import member_columns
from geofem.fem.section.plates import Plate
from geofem.fem.section.props import Prop
from geofem.fem.section.soil_zone import SoilZone
from geofem.fem.section.state import State
from geofem.fem.section.water import WaterField

_STRUCTURES = {"wall": 1, "slab": 2, "strut": 3, "anchor": 4, "pile": 5}


class _Polyline(NamedTuple):
    structure: int
    points: Floats
    displacement: Floats
    axial_force: Floats
    moment: Floats
    friction: Floats


class Frames:
    """Points are doubled wherever displacement or pressure may jump. They are numbered once a stage."""

    def __init__(self) -> None:
        self._water: WaterField | None = None

    def _number_points(self, water: WaterField) -> None:
        model = water.layout.model
        self._water, self._cells = water, np.flatnonzero(water.layout.filled)
        numbers = model.faces.numbering(water.joined, model.mesh.cells.shape[1])[self._cells]
        _, self._first, inverse = np.unique(numbers, return_index=True, return_inverse=True)
        self._connectivity = inverse.reshape(numbers.shape)
        self._points = model.cells.nodes[self._cells].reshape(-1, 2)[self._first]
        self._nodes = model.nodes[self._cells].ravel()[self._first]

    def of(self, state: State, stage: str, time_day: float) -> Frame:
        model = state.layout.model
        if state.water is not self._water:
            self._number_points(state.water)
        lines = list(_polylines(state))
        points = np.vstack([self._points, *(line.points for line in lines)])
        moved = state.displacement[: 2 * len(model.mesh_node)].reshape(-1, 2)[self._nodes]
        moved = np.vstack([moved, *(line.displacement for line in lines)])
        excess = (state.corner_pressure()[self._cells] @ model.cells.corners_to_nodes).ravel()[self._first]
        on_lines = (0, len(points) - len(excess))

        ends = len(excess) + np.cumsum([len(line.points) for line in lines], dtype=int)
        starts = np.setdiff1d(np.arange(len(excess), len(points)), ends - 1)
        blocks = [("quad9" if model.mesh.corners == 4 else "triangle6", self._connectivity)]
        blocks += [("line", np.column_stack([starts, starts + 1]))] if lines else []

        def along_lines(values: list[Floats]) -> Floats:
            return np.concatenate(
                [np.zeros(len(self._cells)), *((value[1:] + value[:-1]) / 2 for value in values)]
            )

        soil = {
            name: np.pad(values[self._cells], ((0, len(starts)), (0, 0))) for name, values in _tensors(state)
        }
        plastic = soil["plastic_strain"]
        deviator = plastic[:, :3] - plastic[:, :3].mean(axis=1, keepdims=True)
        return Frame(
            stage,
            time_day,
            np.pad(points, ((0, 0), (0, 1))),
            blocks,
            {
                "displacement_m": np.pad(moved, ((0, 0), (0, 1))),
                "pore_pressure_kPa": np.pad(excess + model.rest_pressure(self._points), on_lines),
                "excess_pore_pressure_kPa": np.pad(excess, on_lines),
            },
            {
                **soil,
                "plastic_shear_strain": np.sqrt(2 * (deviator**2).sum(axis=1) + 4 * plastic[:, 3] ** 2),
                "layer": np.pad(state.layout.soil[self._cells], (0, len(starts)), constant_values=-1),
                "structure": along_lines(
                    [np.full(len(line.points), line.structure) for line in lines]
                ).astype(int),
                "axial_force_kN": along_lines([line.axial_force for line in lines]),
                "moment_kNm_per_m": along_lines([line.moment for line in lines]),
                "shaft_friction_kPa": along_lines([line.friction for line in lines]),
            },
        )


def _tensors(state: State) -> Iterator[tuple[str, Floats]]:
    """Cell means in ParaView's order (xx, yy, zz, xy, yz, xz), with compression positive."""
    stress, creep, plastic = np.zeros((3, len(state.layout.soil), 6))
    for zone, held in state.of_kind(SoilZone):
        shares = -(zone.weights / zone.weights.sum(axis=1, keepdims=True))[:, None]
        stress[zone.cells, :4] = (shares @ held.stress)[:, 0]
        if len(zone.chain):
            creep[zone.cells, :4] = (shares @ zone.creep_strain(held.crept))[:, 0] * [1, 1, 1, 0.5]
        if zone.yields:
            plastic[zone.cells, :4] = (shares @ held.plastic)[:, 0] * [1, 1, 1, 0.5]
    yield from (("effective_stress_kPa", stress), ("creep_strain", creep), ("plastic_strain", plastic))


def _polylines(state: State) -> Iterator[_Polyline]:
    for plate, forces in state.of_kind(Plate):
        line, columns = plate.line, member_columns(plate, forces, state)
        axial = columns["axial_force_kN" if line.kind == "pile" else "axial_kN_per_m"]
        moved, moment = state.displacement[line.unknowns[:, :2]], columns.get("moment_kNm_per_m", 0 * axial)
        friction = columns.get("shaft_friction_kPa", 0 * axial)
        yield _Polyline(_STRUCTURES[line.kind], line.points, moved, axial, moment, friction)
    for prop, forces in state.of_kind(Prop):
        moved = np.array([shares @ state.displacement[unknowns] for unknowns, shares in prop.end_motion])
        axial = np.full(2, -prop.sense * prop.force(forces, state.share))
        yield _Polyline(_STRUCTURES[prop.kind], prop.ends, moved, axial, np.zeros(2), np.zeros(2))
