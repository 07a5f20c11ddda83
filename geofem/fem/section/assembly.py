"""Element arrays into global vectors and sparse matrices."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from geofem._arrays import Floats, Ints


class Block(NamedTuple):
    """Element matrices (element, row, column) with their global rows and columns."""

    rows: Ints
    columns: Ints
    values: Floats


def gather(size: int, unknowns: Ints, values: Floats) -> Floats:
    """The sum of `values` at each unknown."""
    return np.bincount(unknowns.ravel(), values.ravel(), size).astype(float)


def assemble(shape: tuple[int, int], blocks: Sequence[Block]) -> sparse.csr_array:
    return sparse.coo_array((_values(blocks), _positions(blocks)), shape).tocsr()


class Pattern:
    """Assembles blocks that keep their rows and columns, without sorting them again.

    Entries in row or column `size` are dropped.
    """

    def __init__(self, size: int, blocks: Sequence[Block]) -> None:
        rows, columns = _positions(blocks)
        keys = np.where(np.maximum(rows, columns) < size, rows * np.int64(size) + columns, size**2)
        keys, self._places = np.unique(keys, return_inverse=True)
        starts = np.searchsorted(keys, size * np.arange(size + 1, dtype=np.int64))
        self._index = (keys[: starts[-1]] % max(size, 1)).astype(np.int32), starts.astype(np.int32)
        self._size = size

    def assemble(self, blocks: Sequence[Block]) -> sparse.csr_array:
        data = np.bincount(self._places, _values(blocks))[: len(self._index[0])]
        return sparse.csr_array((data, *self._index), (self._size, self._size))


def as_block(matrix: sparse.csr_array, first_row: int, first_column: int) -> Block:
    """A sparse matrix as elements of one entry each, placed at this row and column."""
    entries = matrix.tocoo()
    rows, columns = first_row + entries.row, first_column + entries.col
    return Block(rows[:, None], columns[:, None], entries.data[:, None, None])


def _values(blocks: Sequence[Block]) -> Floats:
    return _joined([block.values for block in blocks], float)


def _positions(blocks: Sequence[Block]) -> tuple[Ints, Ints]:
    rows = [np.broadcast_to(block.rows[:, :, None], block.values.shape) for block in blocks]
    columns = [np.broadcast_to(block.columns[:, None], block.values.shape) for block in blocks]
    return _joined(rows, np.int32), _joined(columns, np.int32)


def _joined(arrays: list[NDArray[Any]], dtype: type) -> NDArray[Any]:
    flat: list[NDArray[Any]] = [array.astype(dtype, "C", copy=False).ravel() for array in arrays]
    return flat[0] if len(flat) == 1 else np.concatenate([np.zeros(0, dtype), *flat])
