"""The two bands that the paper sets beside its own: pointwise, and Aldor-Noiman's."""

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

from ecdfwidget.arguments import Seed, probability, whole_number
from ecdfwidget.teaching.rivals import batch_sizes
from ecdfwidget.teaching.scenarios import Floats


def pointwise_band(
    n: int, *, prob: float = 0.95, points: int | None = None
) -> tuple[Floats, NDArray[np.int64], NDArray[np.int64]]:
    """Limits that hold with `prob` at each point alone.

    This is not a valid test of a whole curve: uniform samples leave it far too often.

    Parameters
    ----------
    n, prob, points
        As for `ecdfwidget.band`.

    Returns
    -------
    z, lower, upper : ndarray
        The points, and the least and greatest count inside at each.

    Examples
    --------
    >>> z, lower, upper = pointwise_band(100, points=4)
    >>> lower.tolist()
    [0, 17, 40, 66, 100]
    """
    n, prob = whole_number(n, "n", 1), probability(prob)
    points = min(n, 250) if points is None else whole_number(points, "points", 1)
    z = np.arange(points + 1) / points
    lower = stats.binom.ppf((1 - prob) / 2, n, z).astype(np.int64)
    return z, lower, n - lower[::-1]


def order_statistic_band(
    n: int, *, prob: float = 0.95, simulations: int = 10_000, seed: Seed = 0
) -> tuple[Floats, Floats]:
    """Simultaneous limits for the sorted values of a continuous uniform sample.

    This is the band of Aldor-Noiman et al. (2013) as the paper describes it: equal-tail intervals
    of each order statistic's beta distribution, at a pointwise level found by simulation.

    Parameters
    ----------
    n, prob, simulations, seed
        As for `ecdfwidget.band`.

    Returns
    -------
    lower, upper : ndarray
        The limits for each of the `n` sorted values.

    Examples
    --------
    >>> lower, upper = order_statistic_band(3)
    >>> lower.round(1).tolist(), upper.round(1).tolist()
    ([0.0, 0.1, 0.2], [0.8, 0.9, 1.0])
    """
    n, prob = whole_number(n, "n", 1), probability(prob)
    rng = np.random.default_rng(seed)
    i = np.arange(1, n + 1)
    smallest_tails = []
    for size in batch_sizes(whole_number(simulations, "simulations", 1), n):
        below = special.betainc(i, n + 1 - i, np.sort(rng.random((size, n))))
        smallest_tails.append(np.minimum(below, 1 - below).min(axis=-1))
    tail = np.quantile(np.concatenate(smallest_tails), 1 - prob)
    lower = special.betaincinv(i, n + 1 - i, tail)
    return lower, 1 - lower[::-1]
