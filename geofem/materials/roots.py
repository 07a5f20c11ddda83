"""Many scalar equations at once, by Newton's method inside brackets."""

from collections.abc import Callable, Sequence

import numpy as np

from geofem._arrays import Floats, Ints
from geofem.materials.law import ReturnFailed

STEP_TOLERANCE = 1e-8
"""Bound on the last Newton step, which is still taken."""
JUMP_WIDTH = 1e-9
_ITERATIONS = 80


def rising_root(
    function: Callable[[Floats, Ints], tuple[Floats, Floats]],
    guess: Floats,
    lowest: Floats,
    jumps: Sequence[Floats] = (),
) -> Floats:
    """Each x >= `lowest` at which `function` rises through zero, or `lowest` if it is positive there.

    `function(x, rows)` gives values and slopes for the unsolved entries `rows`; x should be of order 1. It
    may jump upward at `jumps`, and a jump across zero is a root, found to `JUMP_WIDTH`.
    scipy's elementwise solvers use no slopes, and need several times as many evaluations.
    """
    root = np.maximum(guess, lowest)
    rows, x = np.arange(len(root)), root.copy()
    below, above, last_move = np.full(len(x), -np.inf), np.full(len(x), np.inf), np.full(len(x), np.inf)
    for _ in range(_ITERATIONS):
        value, slope = function(x, rows)
        below, above = np.where(value < 0, x, below), np.where(value < 0, above, x)
        reach = 1 + np.abs(x)
        step = np.clip(-value / np.maximum(slope, 1e-100), -reach, reach)
        proposal = np.maximum(x + step, lowest)
        closed = (above - below <= JUMP_WIDTH) | (above <= lowest)
        root[rows] = np.where(closed, above, proposal)
        left = np.flatnonzero(~(closed | (np.abs(step) <= STEP_TOLERANCE * reach)))
        if not len(left):
            return root
        rows = rows[left]
        x, proposal, below, above, lowest = (array[left] for array in (x, proposal, below, above, lowest))
        # Split the bracket where Newton's step leaves it, or hops across a kink without closing in.
        astray = (proposal <= below) | (proposal >= above) | (np.abs(proposal - x) > 0.7 * last_move[left])
        astray &= np.isfinite(above - below)
        if astray.any():
            proposal[astray] = _split(below[astray], above[astray], [jump[rows[astray]] for jump in jumps])
        x, last_move = proposal, np.abs(proposal - x)
    raise ReturnFailed(f"the stress return did not converge at {len(rows)} points")


def _split(below: Floats, above: Floats, jumps: list[Floats]) -> Floats:
    """A point beside a jump in the bracket, or else its middle."""
    point = (below + above) / 2
    for side in (jump + offset * JUMP_WIDTH for jump in jumps for offset in (-0.4, 0.4)):
        point = np.where((below < side) & (side < above), side, point)
    return point
