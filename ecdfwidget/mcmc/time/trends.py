"""Warm-up that was left in, and drift that the chains share. docs/chains.md has the method."""

from collections.abc import Iterator

import numpy as np
from scipy import fft
from scipy.special import stdtr

from ecdfwidget.bands.grid import Floats
from ecdfwidget.mcmc.pool import Pool, centred
from ecdfwidget.mcmc.time.fault import ALARM_RATE, TimeFault

_BLOCKS = 8
_FEWEST_DRAWS = 2 * _BLOCKS
_WINDOWS = (3, 12, *(50 * 4**power for power in range(9)))
_UNREMARKABLE = 2.5  # standard deviations
_RESOLUTION = 0.02
_ROUND_NUMBERS = np.outer(10 ** np.arange(1, 8), (1, 1.5, 2, 3, 4, 5, 7.5)).ravel().astype(int)


def find_trend(pool: Pool) -> list[TimeFault]:
    chains, n = pool.order.shape
    if n < _FEWEST_DRAWS:
        return []
    series = centred(np.stack([pool.scores, np.abs(pool.scores)]))  # location, then spread
    p_values = np.r_[2 * _start_p_value(series), 4 * _slope_p_values(series)]
    if (p := float(p_values.min())) > ALARM_RATE:
        return []
    # Either fault can set off either test, so the name goes by where the change lies.
    draws = np.arange(1, n)
    change = series.sum(axis=1).cumsum(axis=1)[:, :-1] / np.sqrt(draws * (n - draws))
    which, place = np.unravel_index(np.argmax(np.abs(change)), change.shape)
    everyone = tuple(range(chains))
    if draws[place] <= n / 5:
        # A start fades out, and is still felt well past the place of the greatest contrast.
        drop = _ROUND_NUMBERS[np.searchsorted(_ROUND_NUMBERS, 2 * draws[place] + 5)]
        return [TimeFault("warm-up", everyone, 0, int(min(drop, n // 2)), p)]
    way = (("down", "up"), ("narrower", "wider"))[which][int(change[which, place] < 0)]
    return [TimeFault("drift", everyone, 0, n, p, way)]


def _start_p_value(series: Floats) -> float:
    """Is the sum over the first draws of all chains larger than over any other stretch?

    Rotating each chain by an offset of its own keeps its autocorrelation and moves its start.
    The sum then has a term from each chain, so its law over all rotations is a convolution.
    """
    chains, n = series.shape[1:]
    windows = [window for window in _WINDOWS if window <= n / 4]
    running = np.concatenate([series[..., -1:], series, series[..., : windows[-1]]], axis=2)
    running = running.cumsum(axis=2)

    def window_sums() -> Iterator[tuple[Floats, float]]:
        """One window at a time, since each takes twice the memory of the draws."""
        for size in windows:
            sums = running[..., size : size + n] - running[..., :n]
            spread = np.sqrt(np.einsum("sct,sct->s", sums, sums) / n).clip(1e-9)
            yield from zip(sums, spread, strict=True)

    starts = np.array([sums[:, 0] / spread for sums, spread in window_sums()])
    if np.abs(starts.sum(axis=1)).max() < _UNREMARKABLE:
        return 1.0
    observed, p = np.abs(np.rint(starts / _RESOLUTION).sum(axis=1)).max(), 0.0
    for sums, spread in window_sums():
        terms = np.rint(sums / spread / _RESOLUTION).astype(np.intp)
        least = terms.min(axis=1)
        size = fft.next_fast_len(int(np.ptp(terms, axis=1).sum()) + 1, real=True)
        laws = [np.bincount(term, minlength=size) / n for term in terms - least[:, None]]
        law = fft.irfft(fft.rfft(laws).prod(axis=0), size)
        p += law[np.abs(least.sum() + np.arange(size)) >= observed].sum()
    return max(p, float(n) ** -min(chains, 4))


def _slope_p_values(series: Floats) -> Floats:
    """One slope through the means of blocks of every chain, for each series.

    The noise comes from the residuals, or a large drift would hide itself.
    """
    chains, n = series.shape[1:]
    edges = np.arange(_BLOCKS + 1) * n // _BLOCKS
    means = centred(np.add.reduceat(series, edges[:-1], axis=2) / np.diff(edges))
    time = centred(np.arange(_BLOCKS))
    time /= np.sqrt(time @ time)
    slopes = means @ time
    slope = slopes.mean(axis=1)
    residuals = means - slope[:, None, None] * time
    squares = np.sum(residuals**2, axis=(1, 2)).clip(1e-24)
    freedom = chains * (_BLOCKS - 1) - 1
    # The blocks of slow chains are alike, and wander. Centring alone gives a correlation of -1/8.
    alike = np.sum(residuals[..., 1:] * residuals[..., :-1], axis=(1, 2)) / squares + 1 / _BLOCKS
    alike = alike.clip(0, 0.8)
    noise = squares / freedom * (1 + alike) / (1 - alike)
    shared = np.mean(slopes * slope[:, None] > 0, axis=1) > 0.75
    return np.where(shared, 2 * stdtr(freedom, -np.abs(slope) * np.sqrt(chains / noise)), 1)
