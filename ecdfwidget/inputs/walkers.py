"""Recognise an ensemble's walkers that were flattened into one chain, in which they take turns."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from ecdfwidget.arguments import MAX_CHAINS
from ecdfwidget.findings.problem import Problem, problem

_FEWEST_WALKERS, _FEWEST_STEPS, _MOST_ROWS = 4, 10, 100_000
_LEAST_Z = 7.5  # about 6 standard errors, as neighbouring differences are correlated


def flattened_walkers(variables: Iterable[NDArray[Any]]) -> list[Problem]:
    """The problem, if any of these (chain, draw) arrays is a single chain with such a pattern."""
    single = (draws[0] for draws in variables if len(draws) == 1 and draws.dtype.kind == "f")
    if not (period := next(filter(None, map(_period, single)), 0)):
        return []
    claim = f"the draws repeat a pattern every {period} rows, so they are not one chain"
    detail = "Walkers or chains that take turns do this, as in emcee's get_chain(flat=True)."
    advice = (
        "Pass them unflattened: the sampler itself, get_chain().swapaxes(0, 1), or "
        f"x.reshape(-1, {period}).T for each variable x."
    )
    return [problem("not_chains", claim, detail, advice=advice)]


def _period(draws: NDArray[Any]) -> int:
    """The lag at which the differences of successive draws have an isolated correlation, or 0.

    Differences are used because in one chain they lose their correlation within a few lags,
    however slowly it mixes.
    """
    most = min(len(draws) // _FEWEST_STEPS, MAX_CHAINS)
    with np.errstate(all="ignore"):
        steps = np.diff(draws[-_MOST_ROWS:].astype(float))
        if most < _FEWEST_WALKERS or np.mean(steps == 0) > 0.5:  # two walkers are never equal
            return 0
        if not np.isfinite(limit := np.quantile(np.abs(steps), 0.99)):
            return 0
    steps = steps.clip(-limit, limit) / limit
    size = fft.next_fast_len(len(steps) + most + 2, real=True)
    # At each lag: the sum of the products of two differences, and the sum of their squares.
    sums, squares = fft.irfft(np.abs(fft.rfft([steps, steps**2], size)) ** 2, size)
    lags = np.arange(_FEWEST_WALKERS, most + 1)
    significant = sums[lags] > _LEAST_Z * np.sqrt(squares[lags].clip(1e-9))
    # An antithetic or oscillating chain is correlated at lag 2, or at the neighbouring lags, too.
    isolated = sums[lags] > np.maximum(
        2 * abs(sums[2]), 4 * np.maximum(sums[lags - 1], sums[lags + 1])
    )
    if not len(peaks := lags[significant & isolated]):
        return 0
    return int(peaks[np.argmax(sums[peaks] > 0.7 * sums[peaks].max())])  # and not a multiple of it
