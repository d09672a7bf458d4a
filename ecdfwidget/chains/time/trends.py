"""An initial transient, or a drift, that all the chains share."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.special import stdtr

from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.pooled_ranks import Pool, centred, squares
from ecdfwidget.chains.time.episode import Episode
from ecdfwidget.findings.thresholds import SIDE_TEST_RATE

_BLOCKS = 8
_FEWEST_DRAWS = 2 * _BLOCKS
_ENOUGH_REPLICATES = 17  # chains
_WINDOWS = (3, 12, *(50 * 4**power for power in range(9)))
_UNREMARKABLE = 2.5  # standard deviations
_RESOLUTION = 0.02
_FEWEST_FOR_START, _FAR, _USUAL_TIME = 40, 2, 10


def find_trends(pool: Pool) -> list[Episode | None]:
    variables, chains, n = pool.values.shape
    if chains < _ENOUGH_REPLICATES and n < _FEWEST_DRAWS:
        return [None] * variables
    series = np.stack([pool.scores, np.abs(pool.scores)], axis=1)  # location, then spread
    series -= series.mean(axis=3, keepdims=True)
    if chains >= _ENOUGH_REPLICATES:
        p_values = _p_values_across_chains(series)
    else:
        p_values = np.minimum(2 * _start_p_values(series), 4 * _slope_p_values(series).min(axis=1))
    episodes = [
        _episode(one, p) if p <= SIDE_TEST_RATE else None
        for one, p in zip(series, p_values.tolist(), strict=True)
    ]
    # Ranks hide how far out a start is. With Cauchy tails, p is about 2τ / (n (1 + excess)).
    excess = start_excess(pool.values)
    far = np.where(
        (excess > _FAR) & (n >= _FEWEST_FOR_START), 2 * _USUAL_TIME / n / (1 + excess), 1
    )
    for variable in np.flatnonzero(far <= np.minimum(p_values, SIDE_TEST_RATE)):
        draws, later = pool.values[variable], pool.values[variable, :, n // 2 :]
        if (arrival := ((later.min() <= draws) & (draws <= later.max())).argmax(1).max()) <= n / 5:
            episodes[variable] = _start(chains, arrival, far[variable])
    return episodes


def start_excess(draws: NDArray[Any]) -> Floats:
    """For (variable, chain, draw): how far a first draw lies beyond the later half, in ranges."""
    later = draws[:, :, draws.shape[2] // 2 :]
    low, high = later.min(axis=(1, 2)).astype(float), later.max(axis=(1, 2)).astype(float)
    first = draws[:, :, 0].astype(float)
    beyond = np.maximum(first.max(axis=1) - high, low - first.min(axis=1)).clip(0)
    return beyond / np.where(high > low, high - low, np.inf)


def _episode(series: Floats, p: float) -> Episode:
    """A transient if the CUSUM change point is in the first fifth of the run, else a drift."""
    _, chains, n = series.shape
    draws = np.arange(1, n)
    change = series.sum(axis=1).cumsum(axis=1)[:, :-1] / np.sqrt(draws * (n - draws))
    which, place = np.unravel_index(np.argmax(np.abs(change)), change.shape)
    if draws[place] <= n / 5:
        return _start(chains, draws[place], p)
    way = (("down", "up"), ("narrower", "wider"))[which][int(change[which, place] < 0)]
    return Episode("drift", tuple(range(chains)), 0, n, p, way)


def _start(chains: int, change_point: int, p: float) -> Episode:
    """A transient fades out, and lasts well past its change point."""
    return Episode("drift", tuple(range(chains)), 0, int(2 * change_point + 5), float(p), "start")


def _p_values_across_chains(series: Floats) -> Floats:
    """Many chains are replicates, so a t-test over them holds at any length and autocorrelation.

    Each contrast is of a chain's start with its end. A reversible chain is as likely to run
    backwards, which makes the contrast symmetric about 0 however skewed the draws are.
    """
    chains, n = series.shape[2:]
    contrasts = [np.einsum("vsct,t->vsc", series, centred(np.arange(n)))]
    for size in (1, *_WINDOWS):
        if size <= n / 4:
            contrasts.append(series[..., :size].sum(axis=3) - series[..., -size:].sum(axis=3))
    each = np.concatenate(contrasts, axis=1)
    t = each.mean(axis=2) / np.sqrt(each.var(axis=2, ddof=1).clip(1e-12) / chains)
    return each.shape[1] * 2 * stdtr(chains - 1, -np.abs(t).max(axis=1))


def _start_p_values(series: Floats) -> Floats:
    """Is the sum over the first draws of all chains larger than over any other stretch?"""
    starts = np.concatenate([sums[..., 0] / spread for sums, spread in _window_sums(series)], 1)
    p_values = np.ones(len(series))
    for variable in np.flatnonzero(np.abs(starts.sum(axis=2)).max(axis=1) >= _UNREMARKABLE):
        p_values[variable] = _share_of_rotations(series[variable], starts[variable])
    return p_values


def _window_sums(series: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Circular moving sums for each window size, and the sd of their total over chains.

    One window at a time, since each takes twice the memory of the draws.
    """
    n = series.shape[-1]
    windows = [window for window in _WINDOWS if window <= n / 4]
    running = np.concatenate([series[..., -1:], series, series[..., : windows[-1]]], axis=-1)
    np.cumsum(running, axis=-1, out=running)
    sums = np.empty_like(series)
    for size in windows:
        np.subtract(running[..., size : size + n], running[..., :n], out=sums)
        yield sums, np.sqrt(squares(sums).sum(axis=-1, keepdims=True) / n).clip(1e-9)


def _share_of_rotations(series: Floats, starts: Floats) -> float:
    """The p-value under independent circular shifts of the chains, which keep autocorrelation.

    The sum then has a term from each chain, so its law over all rotations is a convolution.
    """
    chains, n = series.shape[1:]
    observed, p = np.abs(np.rint(starts / _RESOLUTION).sum(axis=1)).max(), 0.0
    for both, spreads in _window_sums(series):
        for sums, spread in zip(both, spreads, strict=True):
            terms = np.rint(sums / spread / _RESOLUTION).astype(np.intp)
            least = terms.min(axis=1)
            size = fft.next_fast_len(int(np.ptp(terms, axis=1).sum()) + 1, real=True)
            laws = [np.bincount(term, minlength=size) / n for term in terms - least[:, None]]
            law = fft.irfft(fft.rfft(laws).prod(axis=0), size)
            p += law[np.abs(least.sum() + np.arange(size)) >= observed].sum()
            if p > SIDE_TEST_RATE:  # no alarm, whatever the other windows add
                return 1.0
    return max(p, float(n) ** -min(chains, 4))


def _slope_p_values(series: Floats) -> Floats:
    """One slope through the means of blocks of every chain, for each series of each variable.

    The noise comes from the residuals, or a large drift would hide itself.
    """
    chains, n = series.shape[2:]
    edges = np.arange(_BLOCKS + 1) * n // _BLOCKS
    means = centred(np.add.reduceat(series, edges[:-1], axis=3) / np.diff(edges))
    time = centred(np.arange(_BLOCKS))
    time /= np.sqrt(time @ time)
    slopes = (means * time).sum(axis=3)
    slope = slopes.mean(axis=2)
    residuals = means - slope[..., None, None] * time
    scatter = np.sum(residuals**2, axis=(2, 3)).clip(1e-24)
    freedom = chains * (_BLOCKS - 1) - 1
    # AR(1) correction, (1 + r) / (1 - r), for block means. Centring biases r by -1 / _BLOCKS.
    lag_one = np.sum(residuals[..., 1:] * residuals[..., :-1], axis=(2, 3)) / scatter + 1 / _BLOCKS
    lag_one = lag_one.clip(0, 0.8)
    noise = scatter / freedom * (1 + lag_one) / (1 - lag_one)
    shared = np.mean(slopes * slope[..., None] > 0, axis=2) > 0.75
    return np.where(shared, 2 * stdtr(freedom, -np.abs(slope) * np.sqrt(chains / noise)), 1)
