"""R-hat and effective sample sizes, by the formulas of Vehtari et al. (2021) that ArviZ uses."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.special import chdtri

from ecdfwidget.bands.grid import Floats
from ecdfwidget.mcmc.pool import Pool, centred
from ecdfwidget.notes import Effect, Note, NoteKind

# Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
MAX_RHAT = 1.01
MIN_ESS_PER_CHAIN = 100
TAILS = (0.05, 0.95)

_RUN_LONGER = "Run the chains for longer, or reparameterise the model."
HIGH_RHAT = NoteKind(
    effect=Effect.NO_PASS, claim="R-hat is {rhat}, above {limit}", advice=_RUN_LONGER
)
LOW_ESS = NoteKind(
    effect=Effect.NO_PASS, claim="{part} ESS is {ess}, below {needed}", advice=_RUN_LONGER
)


class Diagnostics(NamedTuple):
    rhat: float
    ess_bulk: float
    ess_tail: float
    chains: int

    def rhat_limit(self, among: int = 1) -> float:
        """1.01, raised as far as chance raises the largest of `among` healthy R-hats.

        R-hat - 1 is nearly a multiple of a chi-squared variable, whatever the autocorrelation.
        """
        freedom = 2 * max(self.chains, 2) - 1
        return 1 + (MAX_RHAT - 1) * chdtri(freedom, 0.05 / among) / chdtri(freedom, 0.05)

    def doubts(self, among: int = 1) -> list[Note]:
        """Why the draws are too poor to trust. A NaN is undefined, and no reason for alarm."""
        found = []
        if self.rhat > MAX_RHAT and self.rhat > (limit := self.rhat_limit(among)):
            found.append(HIGH_RHAT(rhat=self.rhat_text(), limit=round(limit, 3)))
        for name, value in (("bulk", self.ess_bulk), ("tail", self.ess_tail)):
            if value < self.ess_needed:
                found.append(LOW_ESS(part=name, ess=int(value), needed=self.ess_needed))
        return found

    @property
    def ess_needed(self) -> int:
        return MIN_ESS_PER_CHAIN * self.chains

    @property
    def least_ess(self) -> float:
        return float(np.fmin(self.ess_bulk, self.ess_tail))

    def rhat_text(self) -> str:
        if np.isnan(self.rhat):
            return "undefined"
        if self.rhat > 100:
            return "over 100"
        return f"{self.rhat:.{4 if MAX_RHAT < self.rhat < MAX_RHAT + 0.0005 else 3}f}"


def diagnose_draws(pool: Pool, compared: Pool) -> Diagnostics:
    """`compared` is `pool` itself, or the halves of a single chain, as R-hat needs two."""
    chains = len(pool.values)
    if len(pool.sizes) == 1:
        return Diagnostics(np.nan, np.nan, np.nan, chains)
    bulk, *tails = ess(np.stack([split_scores(pool), *below_quantiles(pool, TAILS)]))
    return Diagnostics(_rank_rhat(compared), float(bulk), float(min(tails)), chains)


def split(draws: NDArray[Any]) -> NDArray[Any]:
    """Each chain as two, without the middle draw of an odd number."""
    half = draws.shape[1] // 2
    return np.concatenate([draws[:, :half], draws[:, -half:]])


def _without_middle(pool: Pool) -> Pool:
    """The draws that `split` keeps, ranked among themselves."""
    n = pool.values.shape[1]
    return Pool(np.delete(pool.values, n // 2, axis=1)) if n % 2 else pool


def split_scores(pool: Pool) -> Floats:
    return split(_without_middle(pool).scores)


def below_quantiles(pool: Pool, probs: Any) -> list[NDArray[np.bool_]]:
    # An interpolated quantile has the same draws below it as the sorted value before it.
    halves, last = split(pool.values), pool.ordered.size - 1
    return [halves <= pool.ordered[int(prob * last)] for prob in probs]


def _rank_rhat(pool: Pool) -> float:
    pool = _without_middle(pool)
    middle = pool.ordered.size // 2
    median = pool.ordered[middle - 1 : middle + 1].astype(float).mean()
    folded = Pool(np.abs(split(pool.values).astype(float) - median)).scores
    scores, n = np.stack([split(pool.scores), folded]), folded.shape[1]
    between = n * scores.mean(axis=2).var(axis=1, ddof=1)
    # Stuck chains divide by a zero variance, and give inf; a constant fold gives NaN.
    with np.errstate(all="ignore"):
        ratio = between / scores.var(axis=2, ddof=1).mean(axis=1)
    return float(np.sqrt((np.fmax(*ratio) + n - 1) / n))


def autocovariance(series: NDArray[Any]) -> Floats:
    """The sum over chains of lagged products, for each of (series, chain, draw)."""
    n = series.shape[-1]
    size = fft.next_fast_len(2 * n, real=True)
    spectrum = fft.rfft(centred(series), size)
    return fft.irfft((spectrum.real**2 + spectrum.imag**2).sum(axis=1), size)[:, :n]


def ess(series: NDArray[Any]) -> Floats:
    """The effective size of each of (series, chain, draw). The chains are split already."""
    count, chains, n = series.shape
    covariance = autocovariance(series) / (chains * n)
    variance = covariance[:, :1] + series.mean(axis=2).var(axis=1, ddof=1)[:, None]
    varies = np.ptp(series, axis=(1, 2)) > 0
    rho = 1 - (covariance[:, :1] * n / (n - 1) - covariance) / np.where(
        varies[:, None], variance, 1
    )
    rho[:, 0] = 1
    # Geyer's initial monotone sequence: sums of two lags, up to the first that is not positive.
    most = max((n - 3) // 2, 0)
    pairs = rho[:, : 2 * most + 2 : 2] + rho[:, 1 : 2 * most + 2 : 2]
    end = np.minimum((np.minimum.accumulate(pairs, axis=1) > 0).sum(axis=1), most)
    total = np.minimum.accumulate(pairs, axis=1).sum(
        axis=1, where=np.arange(most + 1) < end[:, None]
    )
    # Half of one more pair steadies the estimate for antithetic chains.
    rows = np.arange(count)
    last = rho[rows, 2 * end]
    time = 2 * total - 1 + np.where((last > 0) | (pairs[rows, end] >= 0), last, 0)
    return chains * n / np.where(varies, np.maximum(time, 1 / np.log10(chains * n)), 1)
