"""A window on the fields of a run, and pictures and animations of them. This alone needs OpenGL."""

import io
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyvista
from PIL import Image

from geofem._results import Frame, Results
from geofem.output import scene
from geofem.output.stored import real_steps
from geofem.output.text import duration, number, printable

_KEYS = "Left, Right: step   Page Up, Down: stage   Up, Down: field   d: deform   m: mesh   c: picture"
_OF_STRUCTURES = ("axial_force_kN", "moment_kNm_per_m")
_PROBE = (
    "import pyvista; raise SystemExit(not pyvista.Plotter(off_screen=True).render_window.SupportsOpenGL())"
)


def has_display() -> bool:
    return sys.platform != "linux" or bool(os.environ.get("DISPLAY"))


def can_render() -> bool:
    """Tried in another process, because VTK crashes where it finds no OpenGL."""
    return subprocess.run([sys.executable, "-c", _PROBE], capture_output=True, check=False).returncode == 0


class Viewer:
    """Shows `field` at `step`. `scale` magnifies the movements: 0 for none, None for a factor that suits."""

    def __init__(
        self, results: Results, field: str, step: int, scale: float | None, *, edges: bool, window: bool
    ) -> None:
        self._results = results
        self.field, self.step, self._scale = field, step, scale
        self.deformed, self.edges = scale != 0, edges
        self._slider: Any = None
        if not has_display():
            pyvista.vtk_verbosity("error")  # VTK warns that there is no X server, then does without one.
        self.plotter: Any = pyvista.Plotter(off_screen=not window, window_size=[1280, 800], title="geofem")
        self.plotter.set_background("white")
        self._fields = list(scene.scalars(results.fields[step], results.analysis))
        self.draw()
        if scene.is_flat(results.fields[step]):
            self.plotter.view_xy()
            self.plotter.enable_parallel_projection()
            self.plotter.enable_2d_style()
            points = np.vstack([results.fields[index].points for index in (0, step, -1)])
            low, high = points.min(axis=0), points.max(axis=0)
            self.plotter.reset_camera(bounds=np.column_stack([low, high]).ravel())
            self.plotter.camera.parallel_scale = max(0.8 * (high - low)[1], 0.35 * (high - low)[0])
        else:
            self.plotter.view_isometric()

    def draw(self, limits: Sequence[float] | None = None) -> None:
        frame, plotter = self._results.fields[self.step], self.plotter
        scale = (self._scale or scene.magnification([frame])) if self.deformed else 0.0
        grid, lines = scene.grid(frame, scale), scene.on_lines(frame)
        grid["shown"] = self._values(frame)
        soil, structures = grid.extract_cells(~lines), grid.extract_cells(lines)
        low, high = limits or self._limits(frame)
        reach, both_signs = max(-low, high), min(-low, high) > 0.02 * (high - low)
        colours = {
            "scalars": "shown",
            "cmap": "RdBu_r" if both_signs else "OrRd" if high > -low else "Blues_r",
            "clim": (-reach, reach) if both_signs else (low, high if high > low else low + 1),
            "n_colors": 20,
            "scalar_bar_args": {
                **{"title": f"{self.field}\n", "color": "black", "fmt": "%.3g"},
                **{"position_x": 0.2, "position_y": 0.07, "title_font_size": 16, "label_font_size": 14},
            },
        }
        for title in list(plotter.scalar_bars.keys()):
            plotter.remove_scalar_bar(title, render=False)
        for name in ("soil", "edges", "structures"):
            plotter.remove_actor(name, render=False)
        plain = {"lighting": False, "reset_camera": False, "render": False}
        of_structures = self.field in _OF_STRUCTURES
        if soil.n_cells:
            plotter.add_mesh(
                soil, name="soil", **plain, **({"color": "#d8d2c4"} if of_structures else colours)
            )
        if soil.n_cells and self.edges:
            plotter.add_mesh(soil.extract_all_edges(), name="edges", color="#59636e", **plain)
        if structures.n_cells:
            look = colours if of_structures or not soil.n_cells else {"color": "black"}
            plotter.add_mesh(structures, name="structures", line_width=5, **plain, **look)
        when = f"{duration(frame.time_day)}, " if frame.time_day else ""
        label = f"{printable(frame.stage)}\n{when}step {self.step + 1} of {len(self._results.fields)}"
        label += f", movements x {number(scale)}" if scale and "displacement_m" in frame.point_data else ""
        label += "" if self.step in real_steps(self._results) else "\nAt failure, with reduced strengths"
        label += "" if self._results.complete else "\nINCOMPLETE RUN"
        # Escaped, or VTK would set the text between two dollar signs as mathematics.
        plotter.add_text(
            label.replace("$", r"\$").replace("|", "/"), name="label", font_size=11, color="black"
        )
        plotter.render()

    def _values(self, frame: Frame) -> Any:
        values = scene.scalars(frame, self._results.analysis)
        return values.get(self.field, np.zeros(len(frame.points)))

    def _limits(self, frame: Frame) -> tuple[float, float]:
        """The range over the soil alone, or over the structures alone: each holds zeros for the other."""
        values, lines = self._values(frame), scene.on_lines(frame)
        wanted = lines == (self.field in _OF_STRUCTURES or lines.all())
        if wanted.any() and len(values) == len(lines):
            values = values[wanted]
        elif not lines[0]:
            values = values[
                np.concatenate([cells.ravel() for kind, cells in frame.cells if "line" not in kind])
            ]
        return float(values.min()), float(values.max())

    def picture(self) -> bytes:
        content = io.BytesIO()
        self._image().save(content, "PNG")
        return content.getvalue()

    def animation(self, steps: Sequence[int]) -> bytes:
        """A GIF with one colour range and one magnification throughout."""
        frames = self._results.fields
        ranges = np.array([self._limits(frames[step]) for step in steps])
        self._scale = self._scale or scene.magnification(frames[step] for step in steps)
        images = []
        for step in steps:
            self.step = step
            self.draw((ranges.min(), ranges.max()))
            images.append(self._image().quantize(128))
        content = io.BytesIO()
        pause = int(np.clip(8000 / len(images), 80, 700))
        images[0].save(content, "GIF", save_all=True, append_images=images[1:], duration=pause, loop=0)
        return content.getvalue()

    def _image(self) -> Image.Image:
        self.plotter.render()
        return Image.fromarray(self.plotter.screenshot(return_img=True))

    def add_controls(self, stages: Sequence[str], save: Callable[[bytes], None]) -> None:
        """`stages` names the stage of each step; `save` takes the picture that the key c makes."""
        ends = [step for step, stage in enumerate(stages) if list(stages[step + 1 : step + 2]) != [stage]]
        actions = {
            "Right": lambda: self._go(self.step + 1),
            "Left": lambda: self._go(self.step - 1),
            "Next": lambda: self._go(min((end for end in ends if end > self.step), default=self.step)),
            "Prior": lambda: self._go(max((end for end in ends if end < self.step), default=self.step)),
            "Down": lambda: self._turn_field(1),
            "Up": lambda: self._turn_field(-1),
            "d": lambda: self._toggle("deformed"),
            "m": lambda: self._toggle("edges"),
            "c": lambda: save(self.picture()),
        }
        for key, action in actions.items():
            self.plotter.clear_events_for_key(key)
            self.plotter.add_key_event(key, action)
        self.plotter.add_text(_KEYS, position="lower_edge", font_size=8, color="#5b6773")
        if len(stages) > 1:
            place = {"pointa": (0.62, 0.93), "pointb": (0.96, 0.93), "style": "modern", "fmt": "%.0f"}
            self._slider = self.plotter.add_slider_widget(
                lambda value: self._go(round(value) - 1),
                rng=(1, len(stages)),
                value=self.step + 1,
                color="black",
                **place,
            )

    def _go(self, step: int) -> None:
        self.step = min(max(step, 0), len(self._results.fields) - 1)
        if self._slider:
            self._slider.GetRepresentation().SetValue(self.step + 1)
        self.draw()

    def _turn_field(self, by: int) -> None:
        self.field = self._fields[(self._fields.index(self.field) + by) % len(self._fields)]
        self.draw()

    def _toggle(self, switch: str) -> None:
        setattr(self, switch, not getattr(self, switch))
        self.draw()
