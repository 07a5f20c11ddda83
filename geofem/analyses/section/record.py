"""From the states of a section to its tables, headline values, warnings and fields."""

import numpy as np

from geofem._arrays import Floats
from geofem._results import Recorder
from geofem.analyses.section.frames import Frames
from geofem.analyses.section.members import member_columns, record_pile
from geofem.analyses.section.probes import Probes
from geofem.fem.section.model import Model
from geofem.fem.section.plates import Plate
from geofem.fem.section.props import Prop
from geofem.fem.section.state import State

MOVEMENTS = ("max_heave_m", "max_settlement_m", "max_wall_movement_m", "max_pile_movement_m")
_CAVITATION = -100.0
# Movements beyond this share of the model's depth are no longer small.
_LARGE_MOVEMENT = 0.1


class SectionRecord:
    def __init__(self, model: Model, recorder: Recorder) -> None:
        self.model, self.recorder = model, recorder
        self.rest_stress: Floats | float = 0.0
        self._probes, self._frames = Probes(model), Frames()
        # The contract's tables are written even when they have no rows.
        recorder.rows("struts", stage=[], time_day=[], strut=[], force_kN=[])
        recorder.rows("walls", stage=[], time_day=[], wall=[], depth_m=[], ux_m=[], moment_kNm_per_m=[])

    def add(self, state: State, stage: str, time_day: float) -> None:
        recorder, when = self.recorder, f'stage "{stage}", day {time_day:.6g}'
        probes = self._probes.read(state, state.soil_field("stress") - self.rest_stress)
        recorder.rows("probes", stage=stage, time_day=time_day, **probes)
        self._ground(state, stage, when)
        for plate, forces in state.of_kind(Plate):
            line, columns = plate.line, member_columns(plate, forces, state)
            recorder.rows(
                f"{line.kind}s", stage=stage, time_day=time_day, **{line.kind: line.name}, **columns
            )
            for column, (name, label, unit) in _LARGEST[line.kind].items():
                values = np.abs(columns[column])
                x, y = line.points[values.argmax()]
                place = f"x = {x:.4g} m" if line.kind == "slab" else f"depth {0.0 - y:.4g} m"
                recorder.largest(name, label, values.max(), unit, f'"{line.name}" at {place}, {when}')
            if line.kind == "pile":
                record_pile(recorder, {"stage": stage, "time_day": time_day}, line, columns, state)
            if plate.has_hinge(forces):
                recorder.warn(f'{line.kind.capitalize()} "{line.name}" reaches its plastic moment.')
        for prop, forces in state.of_kind(Prop):
            name, force = prop.keys.name, prop.force(forces, state.share)
            recorder.rows("struts", stage=stage, time_day=time_day, strut=name, force_kN=force)
            recorder.largest(
                f"max_{prop.kind}_force_kN", f"Largest {prop.kind} force", force, "kN", f'"{name}", {when}'
            )
            if prop.sense * forces.internal.item() < -1e-6:
                recorder.warn(f'{prop.kind.capitalize()} "{name}" goes slack in stage "{stage}".')
        horizontal, vertical = np.transpose(list(state.reactions.values())) * (
            2 * np.pi if self.model.axisymmetric else 1
        )
        recorder.rows(
            "reactions",
            stage=stage,
            time_day=time_day,
            support=list(state.reactions),
            horizontal_kN=horizontal,
            vertical_kN=vertical,
        )
        self.frame(state, stage, time_day)

    def frame(self, state: State, stage: str, time_day: float) -> None:
        if self.recorder.wants_fields:
            self.recorder.frame(self._frames.of(state, stage, time_day))

    def _ground(self, state: State, stage: str, when: str) -> None:
        model, surface = self.model, state.layout.surface
        points = model.faces.points[surface].reshape(-1, 2)
        moved = state.displacement[model.soil_unknowns(surface)].reshape(-1, 2)
        for name, values in (("heave", moved[:, 1]), ("settlement", -moved[:, 1])):
            x, y = points[values.argmax()]
            where = f"x = {x:.4g} m, depth {0.0 - y:.4g} m, {when}" if values.max() > 1e-12 else ""
            self.recorder.largest(
                f"max_{name}_m", f"Largest {name}", values.max() if where else 0.0, "m", where
            )
        if np.abs(moved).max() > _LARGE_MOVEMENT * np.ptp(model.mesh.points[:, 1]):
            self.recorder.warn(
                "Movements exceed a tenth of the model's depth, and the theory is of small strains."
            )
        wet = state.water.saturated
        corners = model.cells.nodes[wet, : model.mesh.corners]
        pressure = (state.corner_pressure()[wet] + model.rest_pressure(corners)).mean(axis=1)
        if pressure.min(initial=0.0) < _CAVITATION:
            self.recorder.warn(
                "Suction in the pore water exceeds 100 kPa. Real water may cavitate; the model's does not."
            )


_LARGEST = {
    "wall": {
        "ux_m": ("max_wall_movement_m", "Largest wall movement", "m"),
        "moment_kNm_per_m": ("max_moment_kNm_per_m", "Largest wall moment", "kN m/m"),
    },
    "slab": {"moment_kNm_per_m": ("max_slab_moment_kNm_per_m", "Largest slab moment", "kN m/m")},
    "pile": {
        "axial_force_kN": ("max_axial_force_kN", "Largest axial force", "kN"),
        "settlement_m": ("max_pile_movement_m", "Largest pile movement", "m"),
    },
}
