"""The paper's simulation: the alpha quantile of the gammas (Eq. 13) of simulated ECDFs."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ecdfwidget.bands.grid import Floats
from ecdfwidget.bands.tails import TIE, Tails

MAX_SIMULATIONS = 10_000_000
MAX_SIMULATED_COUNTS = 1_000_000_000
_COUNTS_AT_ONCE = 100_000


def simulated_log_tail(
    tails: Tails, alpha: float, simulations: int, rng: np.random.Generator
) -> float:
    log_tails = series_log_tails([tails] * tails.grid.chains, simulations, rng, least=True)[0]
    # Just below the quantile, so that at most a share alpha of the simulated ECDFs leave.
    allowed = int(alpha * simulations * (1 + 1e-12))
    return float(np.partition(log_tails, allowed)[allowed]) - 2 * TIE


def series_log_tails(
    series: Sequence[Tails], simulations: int, rng: np.random.Generator, least: bool = False
) -> Floats:
    """(series, simulation), or with `least` only each simulation's smallest, to save memory."""
    sizes = np.diff(np.r_[0 : simulations : _COUNTS_AT_ONCE // len(series), simulations])
    batches = (_grown(series, size, rng) for size in sizes)
    return np.hstack([batch.min(axis=0, keepdims=True) if least else batch for batch in batches])


def _grown(series: Sequence[Tails], size: int, rng: np.random.Generator) -> Floats:
    """Grow `size` ECDFs from point to point. Drawing the counts spares sorting n values each."""
    grid = series[0].grid
    counts = np.zeros((len(series), size), dtype=np.int64)
    log_tails = np.full(counts.shape, np.log(0.5))
    for point, (before, cut) in enumerate(pairwise(grid.cuts[:-1])):
        if grid.chains == 1:
            counts += rng.binomial(grid.n - counts, (cut - before) / (grid.total - before))
        else:
            unassigned, others = np.full(size, cut - before), np.full(size, grid.total - before)
            for tails, count in zip(series[:-1], counts, strict=False):
                others -= tails.grid.n - count
                gain = rng.hypergeometric(tails.grid.n - count, others, unassigned)
                count += gain
                unassigned -= gain
            counts[-1] += unassigned
        for tails, count, lowest in zip(series, counts, log_tails, strict=True):
            np.minimum(lowest, tails.log_cdf(tails.lower_rows[point], count), out=lowest)
            np.minimum(
                lowest, tails.log_cdf(tails.upper_rows[point], tails.grid.n - count), out=lowest
            )
    return log_tails
