"""Autocorrelation within chains. Unlike the pooled ESS, it survives a stray chain."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from ecdfwidget.bands.grid import Floats
from ecdfwidget.mcmc.diagnostics import TAILS


def positions(order: NDArray[Any]) -> Floats:
    """Each draw's place in the pool, from 0 to 1. Ties share one, which adds no noise to them."""
    sizes = np.bincount(order.ravel())
    return ((np.cumsum(sizes) - sizes / 2) / order.size)[order]


def autocorrelation_time(order: NDArray[Any]) -> float:
    """Draws per independent draw, at least 1, for the worst of the bulk and the two tails."""
    place, n = positions(order), order.shape[1]
    series = np.stack([place, place <= TAILS[0], place >= TAILS[1]])
    size = fft.next_fast_len(2 * n, real=True)
    spectrum = fft.rfft(series - series.mean(axis=2, keepdims=True), size)
    longest = 1.0
    for covariance in fft.irfft((spectrum.real**2 + spectrum.imag**2).sum(axis=1), size):
        if covariance[0] > 1e-12:
            # Geyer's initial monotone sequence.
            pairs = covariance[: n // 2 * 2].reshape(-1, 2).sum(axis=1)
            total = np.minimum.accumulate(pairs).clip(0).sum()
            longest = max(longest, 2 * total / covariance[0] - 1)
    return float(longest)


def clearly_autocorrelated(order: NDArray[Any]) -> bool:
    """Whether neighbouring draws are related, in place or in spread, well beyond chance."""
    place = positions(order)
    threshold = max(0.1, 4 / np.sqrt(order.size)) + 1 / order.shape[1]
    for series in (place, np.abs(place - 0.5)):
        centred = series - series.mean(axis=1, keepdims=True)
        lagged = np.sum(centred[:, 1:] * centred[:, :-1])
        if abs(lagged) > threshold * np.sum(centred**2) + 1e-12:
            return True
    return False
