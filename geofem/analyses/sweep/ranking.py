"""Which inputs matter: each one's share of the variance of a result."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from geofem._arrays import Floats

_RUNS_PER_TERM = 4


def variance_shares(inputs: Sequence[Sequence[Any]], listed: Sequence[bool], result: Floats) -> Floats | None:
    """Shares from a least-squares sum of one curve per input; None if the runs cannot tell them apart.

    A listed input has a free value at each level, so on a full grid the shares are exactly Sobol's
    first-order indices. A sampled one has a polynomial, up to a cubic. What is left of 1 is interaction.
    """
    degree = int(np.clip(len(result) // (_RUNS_PER_TERM * len(inputs)), 1, 3))
    terms = [_terms(values, 0 if flag else degree) for values, flag in zip(inputs, listed, strict=True)]
    design, centred = np.hstack(terms), result - result.mean()
    fit, _, rank, _ = np.linalg.lstsq(design, centred)
    # A fit through every run shows nothing, unless the runs are all the levels of one input.
    if rank < design.shape[1] or (rank + 1 >= len(result) and not (len(inputs) == 1 and listed[0])):
        return None
    parts = np.split(fit, np.cumsum([term.shape[1] for term in terms])[:-1])
    variances = np.array([np.var(term @ part) for term, part in zip(terms, parts, strict=True)])
    spare = len(result) - 1 - rank
    rest = np.var(centred - design @ fit) * (1 if all(listed) else (len(result) - 1) / max(spare, 1))
    return variances / (variances.sum() + rest)


def _terms(values: Sequence[Any], degree: int) -> Floats:
    column = np.array(values)
    if degree:
        scaled = (column - column.mean()) / (column.std() or 1.0)
        terms = scaled[:, None] ** np.arange(1, degree + 1)
    else:
        levels = np.unique(column)
        if len(levels) > 100:  # So many levels are as good as a sample, and a term for each is too costly.
            return _terms(np.searchsorted(levels, column).tolist(), 3)
        terms = (column[:, None] == levels[1:]).astype(float)
    return terms - terms.mean(axis=0)


def rank_correlation(values: Sequence[Any], result: Floats) -> float | None:
    """Spearman's coefficient; None for an input that is text, or that takes one value."""
    if any(isinstance(value, str) for value in values) or len(set(values)) < 2:
        return None
    ranks = []
    for column in (np.array(values, float), result):
        _, level, counts = np.unique(column, return_inverse=True, return_counts=True)
        ranks.append((np.cumsum(counts) - counts / 2)[level])
    return round(float(np.corrcoef(ranks).flat[1]), 12)
