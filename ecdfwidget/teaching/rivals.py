"""The uniformity tests that the paper compares the band with.

Each statistic takes samples sorted along the last axis, and is large for a non-uniform sample.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np

from ecdfwidget.teaching.scenarios import Floats

NEYMAN_TERMS = 10
NULL_SIMULATIONS = 50_000
# Values simulated at a time: small enough to stay in the processor's cache.
BATCH_VALUES = 100_000


def kolmogorov_smirnov(u: Floats) -> Floats:
    """The largest vertical distance between the ECDF and the diagonal."""
    n = u.shape[-1]
    return np.abs(u - (np.arange(n) + 0.5) / n).max(axis=-1) + 0.5 / n


def mean_distance(u: Floats) -> Floats:
    """T1: the mean distance of the order statistics from their expectations."""
    n = u.shape[-1]
    return np.abs(u - np.arange(1, n + 1) / (n + 1)).mean(axis=-1)


def neyman_smooth(u: Floats) -> Floats:
    """Neyman's statistic, with the number of Legendre terms chosen by Ledwina's BIC rule."""
    n = u.shape[-1]
    x = 2 * u - 1
    previous, legendre = np.ones_like(x), x
    terms = []
    for j in range(1, NEYMAN_TERMS + 1):
        terms.append((2 * j + 1) * legendre.sum(axis=-1) ** 2 / n)
        previous, legendre = legendre, (2 * j + 1) / (j + 1) * x * legendre - j / (j + 1) * previous
    totals = np.cumsum(np.stack(terms, axis=-1), axis=-1)
    best = np.argmax(totals - np.arange(1, NEYMAN_TERMS + 1) * np.log(n), axis=-1, keepdims=True)
    return np.take_along_axis(totals, best, axis=-1)[..., 0]


def watson(u: Floats) -> Floats:
    """Watson's U² = W² - n (mean - 1/2)². The paper prints i where n belongs."""
    n = u.shape[-1]
    cramer_von_mises = ((u - (np.arange(n) + 0.5) / n) ** 2).sum(axis=-1) + 1 / (12 * n)
    return cramer_von_mises - n * (u.mean(axis=-1) - 0.5) ** 2


RIVALS: dict[str, Callable[[Floats], Floats]] = {
    "KS": kolmogorov_smirnov,
    "T1": mean_distance,
    "Neyman": neyman_smooth,
    "Watson": watson,
}


def batch_sizes(simulations: int, values_each: int) -> list[int]:
    """Split a number of simulations into batches of bounded memory."""
    size = max(1, BATCH_VALUES // values_each)
    return [min(size, simulations - start) for start in range(0, simulations, size)]


def null_samples(n: int) -> Iterator[Floats]:
    """Batches of sorted uniform samples, on a random stream that no integer seed shares."""
    rng = np.random.default_rng(np.random.SeedSequence(0, spawn_key=(n,)))
    for size in batch_sizes(NULL_SIMULATIONS, n):
        yield np.sort(rng.random((size, n)))


@lru_cache(maxsize=128)
def critical_value(test: str, n: int, prob: float) -> float:
    """The value that a test statistic stays below in a share `prob` of uniform samples."""
    return float(np.quantile(np.concatenate([RIVALS[test](u) for u in null_samples(n)]), prob))
