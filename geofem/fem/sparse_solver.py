"""Solution of the sparse systems of the 2-D solver."""

from collections.abc import Callable
from typing import Self

import feral
import numpy as np
from scipy import sparse

from geofem._arrays import Floats

Operator = Callable[[Floats], Floats]

# A factorisation costs about as much as twenty iterations; factors that need half of that are stale.
_MOST_REUSES = 10


class Singular(Exception):
    """The matrix has no inverse."""


class Factorisation:
    """Factors of [[K, -Q], [-Q^T, -C]], whose last `pressures` rows may have a zero diagonal.

    After scaling, a tiny term on that diagonal makes the matrix quasi-definite, so that it factorises in any
    order without pivoting (Vanderbei, 1995). The caller's iterations remove the error that this leaves.
    """

    def __init__(self, pressures: int = 0) -> None:
        self._pressures = pressures
        # It keeps its ordering for as long as the pattern stays the same.
        self._ldl = feral.Solver(parallel=False, scaling="none", ordering="amf", pivot_threshold=0.0)

    def factorise(self, matrix: sparse.csr_array, symmetric: bool = True) -> Self:
        size = matrix.shape[0]
        solid = size - self._pressures
        diagonal = np.abs(matrix.diagonal())
        if not (diagonal[:solid] > 0).all():
            raise Singular
        if self._pressures:
            coupling = matrix[solid:, :solid]
            diagonal[solid:] += coupling.multiply(coupling) @ (1 / diagonal[:solid])
        if not ((diagonal > 0) & np.isfinite(diagonal)).all():
            raise Singular
        self._scale = 1 / np.sqrt(diagonal)
        scaled = _upper_triangle(matrix) if symmetric else matrix.copy()
        scaled.data *= np.repeat(self._scale, np.diff(scaled.indptr)) * self._scale[scaled.indices]
        if self._pressures:
            scaled.setdiag(scaled.diagonal() - 1e-9 * (np.arange(size) >= solid))
        self._solve = (self._symmetric(scaled) if symmetric else _general(scaled)) if size else np.copy
        return self

    def _symmetric(self, upper: sparse.csr_array) -> Operator:
        # The rows of the upper triangle are the columns of the lower one.
        lower = feral.CscMatrix(
            upper.shape[0], upper.indptr.astype(np.int64), upper.indices.astype(np.int64), upper.data
        )
        self._ldl.invalidate_factors()  # Or the old factors would stay in memory beside the new.
        try:
            status, _ = self._ldl.factor(lower)
        except feral.FeralError:
            raise Singular from None
        if status != feral.FactorStatus.SUCCESS:
            raise Singular
        return self._ldl.solve

    def solve(self, right_side: Floats) -> Floats:
        return self._scale * self._solve(self._scale * right_side)

    def require_regular(self, matrix: sparse.csr_array) -> None:
        """Raise `Singular` if a load in no special direction cannot be balanced, even after refinement."""
        load = np.random.default_rng(0).uniform(0.5, 1.5, len(self._scale)) / self._scale
        residual = load
        for _ in range(3):
            residual = residual - matrix @ self.solve(residual)
            if np.abs(residual / load).max(initial=0.0) < 1e-2:
                return
        raise Singular


def _upper_triangle(matrix: sparse.csr_array) -> sparse.csr_array:
    """As scipy's triu, without its detour through coordinates."""
    matrix.sort_indices()
    rows = np.arange(matrix.shape[0], dtype=matrix.indices.dtype).repeat(np.diff(matrix.indptr))
    kept = np.flatnonzero(matrix.indices >= rows)
    starts = np.searchsorted(kept, matrix.indptr).astype(matrix.indptr.dtype)
    return sparse.csr_array((matrix.data[kept], matrix.indices[kept], starts), matrix.shape)


def _general(matrix: sparse.csr_array) -> Operator:
    from scipy.sparse.linalg import splu

    try:
        return splu(
            matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
        ).solve
    except RuntimeError:
        raise Singular from None


class ReusingSolver:
    """Solves a run of similar systems, iterating with old factors for as long as that beats making new ones.

    Residuals are measured after multiplying by `weights`.
    """

    def __init__(self, pressures: int, weights: Floats) -> None:
        self._factors, self._weights = Factorisation(pressures), weights
        self.factorised = self._fresh = False

    def solve(
        self, matrix: sparse.csr_array, right_side: Floats, tolerance: float, symmetric: bool
    ) -> Floats:
        if self._fresh:
            solution, converged = self._iterate(matrix, right_side, tolerance)
            if converged:
                return solution
        self._fresh = False
        self._factors.factorise(matrix, symmetric)
        if not self.factorised:
            self._factors.require_regular(matrix)
        self.factorised = self._fresh = True
        return self._iterate(matrix, right_side, tolerance)[0]

    def _iterate(self, matrix: sparse.csr_array, right_side: Floats, tolerance: float) -> tuple[Floats, bool]:
        """Generalised conjugate residuals (Eisenstat, Elman and Schultz, 1983): one solve an iteration.

        It gives up as soon as its pace shows that it will not arrive.
        """
        solution, residual = np.zeros(len(right_side)), self._weights * right_side
        first = np.linalg.norm(residual)
        searched: list[tuple[Floats, Floats]] = []
        for count in range(_MOST_REUSES + 1):
            left = np.linalg.norm(residual)
            if left <= tolerance * first:
                return solution, True
            if count >= 3 and left > first * tolerance ** ((count - 2) / (_MOST_REUSES - 2)):
                break
            direction = self._factors.solve(residual / self._weights)
            image = self._weights * (matrix @ direction)
            for old_direction, old_image in searched:
                overlap = image @ old_image
                direction, image = direction - overlap * old_direction, image - overlap * old_image
            length = np.linalg.norm(image)
            if not 0 < length < np.inf:
                break
            searched.append((direction / length, image / length))
            step = residual @ image / length**2
            solution, residual = solution + step * direction, residual - step * image
        return solution, False
