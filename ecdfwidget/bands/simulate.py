"""The paper's simulation: the alpha quantile of the gammas (Eq. 13) of simulated ECDFs."""

import numpy as np

from ecdfwidget.bands.grid import Floats
from ecdfwidget.bands.tails import TIE, Tails

MAX_SIMULATIONS = 10_000_000
MAX_SIMULATED_COUNTS = 1_000_000_000
_COUNTS_AT_ONCE = 100_000


def simulated_log_tail(
    tails: Tails, alpha: float, simulations: int, rng: np.random.Generator
) -> float:
    batch = _COUNTS_AT_ONCE // tails.grid.chains
    sizes = np.diff(np.r_[0:simulations:batch, simulations])
    log_tails = np.concatenate([_sample_log_tails(tails, size, rng) for size in sizes])
    # Just below the quantile, so that at most a share alpha of the simulated ECDFs leave.
    allowed = int(alpha * simulations * (1 + 1e-12))
    return float(np.partition(log_tails, allowed)[allowed]) - 2 * TIE


def _sample_log_tails(tails: Tails, size: int, rng: np.random.Generator) -> Floats:
    """Grow `size` ECDFs from point to point. Drawing the counts spares sorting n values each."""
    grid = tails.grid
    counts = np.zeros((grid.chains, size), dtype=np.int64)
    log_tails = np.full(size, np.log(0.5))
    for before, cut, own, mirror in zip(
        grid.cuts, grid.cuts[1:], tails.own, tails.mirror, strict=False
    ):
        if grid.chains == 1:
            counts += rng.binomial(grid.n - counts, (cut - before) / (grid.total - before))
        else:
            to_deal, others = np.full(size, cut - before), np.full(size, grid.total - before)
            for chain in counts[:-1]:
                others -= grid.n - chain
                gain = rng.hypergeometric(grid.n - chain, others, to_deal)
                chain += gain
                to_deal -= gain
            counts[-1] += to_deal
        np.minimum(log_tails, tails.log_cdf(own, counts.min(axis=0)), out=log_tails)
        np.minimum(log_tails, tails.log_cdf(mirror, grid.n - counts.max(axis=0)), out=log_tails)
    return log_tails
