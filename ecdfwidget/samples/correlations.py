"""Whether fits differ in the rank correlation of some pair of their variables."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtr

from ecdfwidget.bands.grid import Floats, Ints
from ecdfwidget.chains.pooled_ranks import Pool
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.findings.thresholds import SIDE_TEST_RATE
from ecdfwidget.samples.bootstrap import chain_blocks, freedom_of_blocks
from ecdfwidget.samples.pooled import Samples

_SCREENED_DRAWS, _TESTED_PAIRS, _ROWS_AT_ONCE = 1000, 100, 256
_LEAST_GAP = 0.1  # on Fisher's scale
_FEWEST_DRAWS, _BLOCKS = 50, 200
_FOR_RANKING = 1.06  # Fieller's factor for the variance of Spearman's correlation


def correlation_gap(variables: Mapping[str, Samples]) -> Problem | None:
    """The largest clear one, between the first fit and any other.

    Every pair is screened on some of the draws, and the most unlike are tested on all. Their
    p-values are multiplied by the number of all pairs, which allows for that choice.
    """
    names, samples = list(variables), list(variables.values())
    if len(names) < 2 or min(map(len, samples[0].values)) < _FEWEST_DRAWS:
        return None
    labels, largest, found = samples[0].labels, _LEAST_GAP, None
    tests = len(names) * (len(names) - 1) // 2 * (len(labels) - 1)
    scores = [np.array([_scores(one, fit) for one in samples]) for fit in range(len(labels))]
    screened = [_standardised(x[:, :: 1 + (x.shape[1] - 1) // _SCREENED_DRAWS]) for x in scores]
    blocks = cache(lambda variable, fit: _blocks(samples[variable], fit))
    sizes = np.array([variable.effective_sizes for variable in samples])
    for fit in range(1, len(labels)):
        for i, j in _most_unlike(screened[0], screened[fit]):
            both = (
                _correlation(scores[side][i], scores[side][j], *blocks(slower, side))
                for side in (0, fit)
                for slower in [i if sizes[i, side] <= sizes[j, side] else j]
            )
            (before, after), variances, freedoms = np.transpose(list(both))
            size = float(abs(_fisher(before) - _fisher(after)))
            freedom = variances.sum() ** 2 / (variances**2 / freedoms).sum()
            p = 2 * float(stdtr(freedom, -size / np.sqrt(variances.sum()))) * tests
            if p <= SIDE_TEST_RATE and size >= largest:
                digits, largest = 2 + (abs(before - after) < 0.03), size
                found = problem(
                    "correlations_differ",
                    f"{names[i]} and {names[j]} have a rank correlation of {before:z.{digits}f} in "
                    f"{labels[0]}, but {after:z.{digits}f} in {labels[fit]}",
                    advice="Sums, differences and predictions that use both will differ. If "
                    f"{labels[fit]} is an approximation, give it a full covariance.",
                    variables=(names[i], names[j]),
                )
    return found


def _scores(variable: Samples, fit: int) -> NDArray[np.float32]:
    """Its ranks within that fit."""
    values, chains = variable.values[fit], variable.chains[fit]
    is_ranked = chains and not chains.tied and len(chains.values) > 1
    return _standardised(
        chains.order.ravel() if chains and is_ranked else Pool(values[None]).places[0]
    )


def _standardised(rows: NDArray[Any]) -> NDArray[np.float32]:
    centred = (rows - rows.mean(axis=-1, keepdims=True)).astype(np.float32)
    return centred / centred.std(axis=-1, keepdims=True).clip(1e-12)


def _fisher(correlation: Floats) -> Floats:
    return np.arctanh(np.clip(correlation, -0.999, 0.999))


def _most_unlike(first: NDArray[np.float32], second: NDArray[np.float32]) -> list[tuple[int, int]]:
    found: list[tuple[float, int, int]] = []
    for start in range(0, len(first), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        one, other = (_fisher(x[rows] @ x[start:].T / x.shape[1]) for x in (first, second))
        gaps = np.triu(np.abs(one - other), 1)
        kept = min(_TESTED_PAIRS, gaps.size)
        largest = np.unravel_index(np.argpartition(-gaps.ravel(), kept - 1)[:kept], gaps.shape)
        found += [(gaps[i, j], start + i, start + j) for i, j in zip(*largest, strict=True)]
    return [(i, j) for gap, i, j in sorted(found, reverse=True)[:_TESTED_PAIRS] if gap > 0]


def _correlation(
    x: NDArray[Any], y: NDArray[Any], blocks: Ints, shortfall: float
) -> tuple[float, float, float]:
    """With the variance of its Fisher transform, from blocks, and their degrees of freedom."""
    correlation = float(np.clip(np.mean(x * y), -0.999, 0.999))
    influence = (x * y - correlation * (x**2 + y**2) / 2) / (1 - correlation**2)
    sums = np.bincount(blocks, (influence - influence.mean())[: len(blocks)])
    freedom = freedom_of_blocks(np.bincount(blocks))
    variance = shortfall**2 * (sums @ sums) / len(x) ** 2 * (freedom + 1) / freedom
    return correlation, _FOR_RANKING * max(float(variance), 1 / len(x)), freedom


def _blocks(variable: Samples, fit: int) -> tuple[Ints, float]:
    if repeats := variable.repeats[fit]:
        return repeats.blocks, repeats.shortfall
    if chains := variable.chains[fit]:
        return chain_blocks(chains, chains.autocorrelation_time)
    return np.arange(len(variable.values[fit])) % _BLOCKS, 1.0
