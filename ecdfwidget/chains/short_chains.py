"""The band for many chains that are too short to cut into blocks, or too many to permute.

It is the paper's band for one sample, at each chain's effective sample size and at confidence
level prob ** (1 / chains) (Šidák). docs/validation/chains.md gives its type I error rate.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import bdtrik, betainc

from ecdfwidget.bands.band import Band, tightest_band
from ecdfwidget.bands.coverage import SMALLEST_P, p_value
from ecdfwidget.bands.grid import Floats, Grid, Ints, make_grid
from ecdfwidget.bands.outcome import Outcome, agreeing
from ecdfwidget.chains.draws import ChainSample, count_ranks
from ecdfwidget.findings.thresholds import FEW_CHAINS

_MOST_PERMUTED = 256
_TIMES_FOR_BLOCKS = 20
_CORRELATIONS = np.linspace(0, 0.99, 100)


def suits_blocks(sample: ChainSample) -> bool:
    chains, n = sample.order.shape
    if chains <= FEW_CHAINS:
        return True
    return chains <= _MOST_PERMUTED and n >= _TIMES_FOR_BLOCKS * short_time(sample)


def short_time(sample: ChainSample) -> float:
    """The autocorrelation time τ, from within chains alone.

    Sums of autocorrelations come out far too small in short chains. So the draws are also taken as
    AR(1), with φ estimated from the ratio of the variance to the mean squared successive step.
    """
    places = sample.places()
    ratios, times = _autoregression(places.shape[1])
    time = sample.autocorrelation_time
    for series in (places, np.abs(places - 0.5)):
        step = max(np.mean(np.diff(series) ** 2) / 2, 1e-12)
        time = max(time, float(np.interp(series.var(axis=1, ddof=1).mean() / step, ratios, times)))
    return time


@lru_cache(maxsize=4)
def _autoregression(n: int) -> tuple[Floats, Floats]:
    """For each φ of AR(1): E[s²] / (E[step²] / 2) in a chain of n, and τ = n Var(mean) / σ²."""
    lags = np.arange(1, min(n, 2000))
    times = 1 + 2 * _CORRELATIONS[:, None] ** lags @ (1 - lags / n)
    return (n - times) / (n - 1) / (1 - _CORRELATIONS), times


@dataclass(frozen=True, eq=False)
class ShortOutcome(Outcome):
    """`inflation` is the variance of a chain's count, over that of a binomial."""

    inflation: float

    @cached_property
    def log_tail(self) -> float:
        """The log of the smallest binomial tail probability, over all chains and points."""
        n, z = self.grid.n, self.grid.z[1:-1]
        beyond = np.r_[self.counts.min(axis=0)[1:-1], n - self.counts.max(axis=0)[1:-1]]
        rest, beyond = (n - beyond) / self.inflation, beyond / self.inflation
        tails = betainc(rest.clip(1e-9), beyond + 1, np.r_[1 - z, z])
        return float(np.log(max(tails.min(initial=1), SMALLEST_P)))

    @cached_property
    def band(self) -> Band:
        grid = self.grid
        gamma = tightest_band(_one_chain(grid), self.prob ** (1 / grid.chains)).gamma
        return Band(grid.z, *self._limits(grid.z, gamma / 2), grid.n, gamma, self.prob)

    @cached_property
    def log_gamma_ratio(self) -> float:
        return self.log_tail - float(np.log(self.band.gamma / 2))

    @property
    def powerless(self) -> bool:
        # The other checks of many chains, R-hat above all, do not need the band.
        return False

    def pointwise(self, grid: Grid, *, per_step: bool = False) -> tuple[Ints, Ints]:
        return self._limits(np.diff(grid.z) if per_step else grid.z, (1 - self.prob) / 2)

    def _limits(self, z: Floats, tail: float) -> tuple[Ints, Ints]:
        n = self.grid.n

        def fewest(chance: Floats) -> Ints:
            effective = bdtrik(tail, n / self.inflation, chance.clip(1e-12, 1 - 1e-12))
            least = np.ceil(np.nan_to_num(effective) * self.inflation - 1e-6).clip(0, n)
            return np.where(chance == 1, n, least).astype(np.int64)

        return fewest(z), n - fewest(1 - z)


def short_chain_test(sample: ChainSample, grid: Grid, prob: float) -> ShortOutcome:
    counts = count_ranks(sample.ranks(), grid)
    inflation = short_time(sample) * (1 - 1 / grid.chains)
    untested = ShortOutcome(grid, counts, prob, 1.0, inflation)
    one_leaves = min(p_value(_one_chain(grid), untested.log_tail), 1 - 1e-12)
    p = max(float(-np.expm1(grid.chains * np.log1p(-one_leaves))), SMALLEST_P)
    return ShortOutcome(grid, counts, prob, agreeing(p, [untested.band], counts, prob), inflation)


def _one_chain(grid: Grid) -> Grid:
    return make_grid(grid.n, 1, grid.points)
