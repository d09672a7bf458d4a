"""R-hat and effective sample sizes, by the formulas of Vehtari et al. (2021) that ArviZ uses."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtri, fdtri

from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.autocovariance import autocovariance, monotone_pairs, with_enough_lags
from ecdfwidget.chains.pooled_ranks import Pool, squares
from ecdfwidget.findings.thresholds import (
    FEW_CHAINS,
    GROSS_RHAT,
    MAX_RHAT,
    MIN_ESS,
    MIN_ESS_PER_CHAIN,
    share_of_many,
)
from ecdfwidget.phrases import ess_text

TAILS = (0.05, 0.95)

# The correlation between the means of a chain's halves may be that of AR(1) draws at about 0.7.
_DRAWS_REMEMBERED, _MOST_MEMORY = 1.5, 0.3
_RHAT_RATE = 0.005  # of type I errors, for the draws and again for their fold
_LONGEST_TIME, _HIGHEST_LIMITS = 12, (1.1, 1.5)
# In shorter chains the usual ESS sums no autocorrelation at all, and is the same for any draws.
_FEWEST_FOR_ESS = 10


class Diagnostics(NamedTuple):
    """The figures of one variable. A NaN is undefined, and no reason for alarm.

    Attributes
    ----------
    draws
        In each chain.
    wander
        The variance of the mean of half a chain, as the gaps between each chain's own two halves
        show it, over the variance within halves. A distance between chains adds nothing to it.
    ess_of_means
        From the spread of the chains' means, where they are too short for the usual estimate.
    """

    rhat: float
    ess_bulk: float
    ess_tail: float
    wander: float
    ess_of_means: float
    chains: int
    draws: int

    def rhat_limit(self, among: int = 1) -> float:
        """1.01, raised as far as chance raises the largest of `among` healthy R-hats.

        R-hat - 1 is nearly a multiple of a chi-squared variable, whatever the autocorrelation.
        Many chains may each be short, so they are also allowed the R-hat that their length gives.
        """
        freedom = 2 * max(self.chains, 2) - 1
        limit = 1 + (MAX_RHAT - 1) * chdtri(freedom, 0.05 / among) / chdtri(freedom, 0.05)
        if share := share_of_many(self.chains):
            limit += share * max(self._rhat_by_chance(among) - 1, 0)
        return float(limit)

    def _rhat_by_chance(self, among: int) -> float:
        """The highest R-hat of settled chains whose halves wander as these do.

        In settled chains, two halves differ as much within a chain as between chains, but for the
        memory that neighbouring halves share. The ratio of those two mean squares has an F law.
        """
        chains, half = self.chains, self.draws // 2
        memory = min(_MOST_MEMORY, _DRAWS_REMEMBERED / half)
        ratio = (1 + memory) / (1 - memory) * fdtri(chains - 1, chains, 1 - _RHAT_RATE / among)
        between = self.wander * ((chains - 1) * ratio + chains) / (2 * chains - 1)
        # Sticky chains may have settled, but nothing in them shows that they have.
        most = np.clip(np.sqrt(1 + _LONGEST_TIME / half), *_HIGHEST_LIMITS)
        return float(np.fmin(np.sqrt((half - 1) / half + between), most))

    def rhat_goal(self, among: int = 1) -> float:
        """An R-hat that a longer run would pass with, since the limit falls as many chains grow."""
        return min(self.rhat_limit(among), 1.05)

    @property
    def ess_needed(self) -> int:
        """100 a chain makes the ESS of few chains reliable. Many need only what estimates do."""
        few = MIN_ESS_PER_CHAIN * min(self.chains, FEW_CHAINS)
        return int(round(few + share_of_many(self.chains) * (MIN_ESS - few), -1))

    def has_high_rhat(self, among: int = 1) -> bool:
        return self.rhat > MAX_RHAT and self.rhat > self.rhat_limit(among)

    @property
    def has_low_ess(self) -> bool:
        return self.least_ess < self.ess_needed

    def is_poor(self, among: int = 1) -> bool:
        return self.has_low_ess or self.has_high_rhat(among)

    @property
    def is_gross(self) -> bool:
        """Whether the chains are in different places, and not merely too short."""
        return self.rhat > GROSS_RHAT and self.has_high_rhat()

    @property
    def figures(self) -> str:
        return f"R-hat {self.rhat_text()}, ESS {ess_text(self.least_ess)}"

    @property
    def least_ess(self) -> float:
        return float(np.fmin.reduce([self.ess_bulk, self.ess_tail, self.ess_of_means]))

    def rhat_text(self) -> str:
        if np.isnan(self.rhat):
            return "undefined"
        if self.rhat > 100:
            return "over 100"
        return f"{self.rhat:.{4 if MAX_RHAT < self.rhat < MAX_RHAT + 0.0005 else 3}f}"


def diagnose_pool(pool: Pool, compared: Pool) -> list[Diagnostics]:
    """`compared` is `pool` itself, or the halves of a single chain, as R-hat needs two."""
    variables, chains, n = pool.values.shape
    even = _without_middle(pool)
    sizes = ess(np.concatenate([split(even.scores), *below_quantiles(pool, TAILS)]))
    bulk, tail = sizes[:variables], sizes[variables:].reshape(2, -1).min(axis=0)
    rhat, wander = _rank_rhat(even if compared is pool else _without_middle(compared))
    of_means = np.full(variables, np.nan)
    if n < _FEWEST_FOR_ESS and chains > FEW_CHAINS:
        between = pool.scores.mean(axis=2).var(axis=1, ddof=1)
        of_means = chains * pool.scores.var(axis=(1, 2)) / between.clip(1e-12)
    figures = np.where(pool.distinct > 1, [rhat, bulk, tail, wander, of_means], np.nan)
    return [Diagnostics._make([*row, chains, n]) for row in figures.T.tolist()]


def diagnostics_of(draws: NDArray[Any]) -> Diagnostics:
    """Of one variable."""
    pool = Pool(draws[None])
    return diagnose_pool(pool, as_compared(pool))[0]


def as_compared(pool: Pool) -> Pool:
    """The chains, or the halves of a lone one."""
    return pool if pool.values.shape[-2] > 1 else Pool(split(pool.values))


def split(draws: NDArray[Any]) -> NDArray[Any]:
    """Each chain's two halves in turn, without the middle draw of an odd number."""
    *variables, chains, n = draws.shape
    even = np.delete(draws, n // 2, axis=-1) if n % 2 else draws
    return even.reshape(*variables, 2 * chains, n // 2)


def _without_middle(pool: Pool) -> Pool:
    """The draws that `split` keeps, ranked among themselves."""
    n = pool.values.shape[-1]
    return Pool(np.delete(pool.values, n // 2, axis=-1)) if n % 2 else pool


def split_scores(pool: Pool) -> Floats:
    return split(_without_middle(pool).scores)


def below_quantiles(pool: Pool, probs: Any) -> list[NDArray[np.bool_]]:
    # An interpolated quantile has the same draws below it as the sorted value before it.
    halves, last = split(pool.values), pool.size - 1
    return [halves <= pool.ordered[..., int(prob * last), None, None] for prob in probs]


def _rank_rhat(pool: Pool) -> Floats:
    """R-hat and the wander, each the larger of that of the draws and that of their fold."""
    return np.fmax(_rhat(split(pool.scores)), _rhat(split(pool.folded().scores)))


def _rhat(halves: Floats) -> Floats:
    n = halves.shape[2]
    means = halves.mean(axis=2)
    between = means.var(axis=1, ddof=1)
    within = squares(halves - means[..., None]).mean(axis=1) / (n - 1)
    gaps = np.mean((means[:, ::2] - means[:, 1::2]) ** 2, axis=1) / 2
    # Stuck chains divide by a zero variance, and give inf; a constant fold gives NaN.
    with np.errstate(all="ignore"):
        return np.array([np.sqrt(between / within + (n - 1) / n), gaps / within])


def ess(series: NDArray[Any]) -> Floats:
    """The effective size of each of (series, chain, draw). The chains are split already."""
    return with_enough_lags(_ess, series)


def _ess(series: NDArray[Any], lags: int) -> tuple[Floats, NDArray[np.bool_]]:
    count, chains, n = series.shape
    covariance = autocovariance(series, lags) / (chains * n)
    varies = (series != series[:, :1, :1]).any(axis=(1, 2))
    variance = np.where(varies, covariance[:, 0] + series.mean(axis=2).var(axis=1, ddof=1), 1)
    rho = 1 - (covariance[:, :1] * n / (n - 1) - covariance) / variance[:, None]
    rho[:, 0] = 1
    # The sum runs up to the first pair that is not positive.
    most = max((lags - 3) // 2, 0)
    pairs = monotone_pairs(rho[:, : 2 * most + 2])
    end = np.minimum((pairs > 0).sum(axis=1), most)
    total = pairs.sum(axis=1, where=np.arange(most + 1) < end[:, None])
    # Half of one more pair steadies the estimate for antithetic chains.
    even, odd = rho[np.arange(count), [2 * end, 2 * end + 1]]
    time = 2 * total - 1 + np.where((even > 0) | (even + odd >= 0), even, 0)
    time = np.where(varies, np.maximum(time, 1 / np.log10(chains * n)), 1)
    return chains * n / time, (end < most) | ~varies
