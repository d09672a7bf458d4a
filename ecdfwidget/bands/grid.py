"""Where an ECDF is evaluated, and the law of its counts there when nothing is wrong."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gammaln

from ecdfwidget import arguments
from ecdfwidget.bands.frozen import frozen

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

DEFAULT_POINTS = 250


@dataclass(frozen=True)
class Grid:
    """`chains` series of `n` values, counted at the fractions `cuts / cuts[-1]`.

    For chains the cuts are the paper's pooled ranks s_i (Eq. 25); for ranks, numbers of possible
    ranks. One of several samples of unequal size has a grid of its own, with their pool's cuts.
    """

    n: int
    chains: int
    cuts: tuple[int, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return Grid, (self.n, self.chains, self.cuts)

    @property
    def total(self) -> int:
        return self.cuts[-1]

    @property
    def points(self) -> int:
        return len(self.cuts) - 1

    @cached_property
    def s(self) -> Ints:
        return frozen(self.cuts)

    @cached_property
    def z(self) -> Floats:
        return frozen(self.s / self.total)

    @cached_property
    def expected(self) -> Floats:
        return frozen(self.s.astype(float) * self.n / self.total)

    @cached_property
    def variance(self) -> Floats:
        finite_pool = (self.total - self.n) / (self.total - 1) if self.chains > 1 else 1
        return frozen(self.expected * (1 - self.z) * finite_pool)

    def log_gain(self, k: ArrayLike, span: ArrayLike) -> Floats:
        """Log probability that a series gains `k` over `span`, were its total not fixed at n.

        Such gains are independent: Poisson for one sample, Binomial(span, n / total) for a chain.
        The binomial is written as a Poisson count given its sum with another, to share one formula.
        """
        span = np.asarray(span, dtype=float)
        if self.chains == 1:
            return log_poisson(k, span * self.n / self.total)
        mean = span * self.n / self.total
        return log_poisson(k, mean) + log_poisson(span - k, span - mean) - log_poisson(span, span)

    @cached_property
    def log_ends_at_n(self) -> float:
        return float(self.log_gain(self.n, self.total))

    def log_rest(self, k: Ints, cut: Ints) -> Floats:
        """Log weight that conditions a series with count `k` at `cut` on ending at n."""
        return self.log_gain(self.n - k, self.total - cut) - self.log_ends_at_n

    def log_pmf(self, k: Ints, cut: Ints) -> Floats:
        """The paper's marginal law: binomial (Eq. 8), or hypergeometric for a chain (Eq. 28)."""
        return self.log_gain(k, cut) + self.log_rest(k, cut)


def log_poisson(k: ArrayLike, mean: ArrayLike) -> Floats:
    """In Loader's saddle-point form, as plain log-factorials lose 8 digits at ten million."""
    k, mean = np.asarray(k, dtype=float), np.asarray(mean, dtype=float)
    x = np.maximum(k, 1)
    log_x, square = np.log(x), 1 / (x * x)
    series = (np.log(2 * np.pi) + log_x) / 2 + (1 / 12 - (1 / 360 - square / 1260) * square) / x
    stirling = np.where(x < 40, gammaln(x + 1) - x * log_x + x, series)
    with np.errstate(divide="ignore"):
        deviance = x * np.log1p((x - mean) / mean) - (x - mean)
    return np.where(k > 0, -deviance - stirling, np.where(k == 0, -mean, -np.inf))


def reach(variance: float, depth: float) -> int:
    """How far from its mean a count can go with probability above exp(-depth), by Bernstein."""
    return int(depth / 3 + np.sqrt(depth**2 / 9 + 2 * depth * variance)) + 2


def even_cuts(total: int, parts: int) -> tuple[int, ...]:
    """Split 0..total into `parts` as evenly, and as symmetrically, as whole numbers allow."""
    left = [(2 * i * total + parts) // (2 * parts) for i in range(parts // 2 + 1)]
    return (*left, *(total - cut for cut in reversed(left[: (parts + 1) // 2])))


def make_grid(
    n: int, chains: int = 1, points: int | None = None, max_rank: int | None = None
) -> Grid:
    n = arguments.whole_number(n, "n", 1, arguments.MAX_N, "Test a random subset of the values.")
    chains = arguments.whole_number(
        chains, "chains", 1, arguments.MAX_CHAINS, "Compare the chains in smaller groups."
    )
    points = arguments.whole_number(
        min(n, DEFAULT_POINTS) if points is None else points,
        "points",
        1,
        min(arguments.MAX_POINTS, int(arguments.MAX_POINTS_TIMES_ROOT_N / n**0.5)),
        f"Pass fewer points, or leave the default of {DEFAULT_POINTS}.",
    )
    if max_rank is None:
        total = points if chains == 1 else chains * n
    elif chains == 1:
        total = arguments.whole_number(max_rank, "max_rank", 1, arguments.MAX_RANK) + 1
    else:
        raise ValueError("max_rank is for one sample, as chains are ranked jointly. Leave it out.")
    return _even_grid(n, chains, total, min(points, total))


@lru_cache(maxsize=32)
def _even_grid(n: int, chains: int, total: int, points: int) -> Grid:
    return Grid(n, chains, even_cuts(total, points))
