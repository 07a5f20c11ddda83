"""Element arrays into global vectors and sparse matrices."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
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


def assemble(shape: tuple[int, int], blocks: Iterable[Block]) -> sparse.csr_array:
    rows, columns, values = [np.zeros(0, np.int32)], [np.zeros(0, np.int32)], [np.zeros(0)]
    for block in blocks:
        rows.append(np.broadcast_to(block.rows.astype(np.int32)[:, :, None], block.values.shape).ravel())
        columns.append(np.broadcast_to(block.columns.astype(np.int32)[:, None], block.values.shape).ravel())
        values.append(block.values.ravel())
    return sparse.coo_array(
        (np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))), shape
    ).tocsr()
