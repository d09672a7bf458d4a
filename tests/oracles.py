"""Slow, plain answers that share no code with the engine, and tools for statistical tests."""

from fractions import Fraction
from itertools import product
from math import comb

import numpy as np
from scipy import signal, stats


def plain_coverage(n, z, lower, upper):
    """The paper's recursion, with its binomial steps."""
    counts, mass = np.array([0]), np.array([1.0])
    for i in range(1, len(z)):
        inside = np.arange(lower[i], upper[i] + 1)
        chance = min(1, (z[i] - z[i - 1]) / (1 - z[i - 1]))
        mass = stats.binom.pmf(inside[:, None] - counts, n - counts, chance) @ mass
        counts = inside
    return mass.sum()


def exact_exit(n, lower, upper):
    """The exit probability on an even grid, by counting in unbounded integers."""
    ways = {0: 1}
    for low, high in zip(lower[1:].tolist(), upper[1:].tolist(), strict=True):
        ways = {
            k: sum(w * comb(n - j, k - j) for j, w in ways.items() if j <= k)
            for k in range(low, high + 1)
        }
    return float(1 - Fraction(ways.get(n, 0), (len(lower) - 1) ** n))


def all_rank_samples(n, max_rank):
    return np.array(list(product(range(max_rank + 1), repeat=n)))


def all_dealings(n, chains):
    """Every order in which chains of n draws can take the pooled ranks: (permutation, rank)."""
    rows = np.zeros((1, 0), dtype=np.int8)
    for _ in range(n * chains):
        open_to = [rows[(rows == chain).sum(axis=1) < n] for chain in range(chains)]
        rows = np.vstack([np.c_[r, np.full(len(r), c, np.int8)] for c, r in enumerate(open_to)])
    return rows


def chain_counts(dealings, chains, z):
    """(permutation, chain, point)"""
    cuts = np.rint(z * dealings.shape[1]).astype(int)
    heights = (dealings[:, None] == np.arange(chains)[:, None]).cumsum(axis=2, dtype=np.int16)
    return np.pad(heights, ((0, 0), (0, 0), (1, 0)))[..., cuts]


def inside(band, counts):
    """For each first index of `counts`, whether all its curves stay within the band."""
    within = (band.lower <= counts) & (counts <= band.upper)
    return within.reshape(len(counts), -1).all(axis=1)


def ar1(rng, phi, shape=(4, 1000)):
    noise = rng.normal(size=shape)
    noise[..., 1:] *= np.sqrt(1 - phi**2)
    return signal.lfilter([1], [1, -phi], noise)


def assert_rate(hits, expected, slack=0.0):
    """Within 3.5 standard errors, plus any slack that the claim itself allows."""
    error = np.sqrt(expected * (1 - expected) / len(hits))
    assert abs(np.mean(hits) - expected) <= 3.5 * error + slack, (np.mean(hits), expected, error)
