"""Sums of autocorrelations, from no more lags than each series needs."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft

from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.pooled_ranks import batches

_FIRST_LAGS = 24

# (series, lags) -> each series' estimate, and whether its sum was truncated within those lags.
Estimate = Callable[[NDArray[Any], int], tuple[Floats, NDArray[np.bool_]]]


def with_enough_lags(estimate: Estimate, series: NDArray[Any]) -> Floats:
    """Most sums end within a few lags, which cost far less than all of them."""
    n = series.shape[2]
    estimates, left = np.empty(len(series)), np.arange(len(series))
    if n > 2 * _FIRST_LAGS:
        estimates, ended = estimate(series, _FIRST_LAGS)
        left = left[~ended]
    for indices in batches([series[row] for row in left]):  # an FFT takes four times the memory
        estimates[left[indices]] = estimate(series[left[indices]], n)[0]
    return estimates


def autocovariance(series: NDArray[Any], lags: int) -> Floats:
    """For each of (series, chain, draw), the sum over chains of products about their own means."""
    count, chains, n = series.shape
    size = fft.next_fast_len(2 * n, real=True) if lags == n else n + lags - 1
    padded = np.zeros((count, chains, size))
    deviations = padded[..., :n]
    deviations[:] = series
    deviations -= deviations.mean(axis=2, keepdims=True)
    if lags < n:
        return np.vecdot(sliding_window_view(padded, n, axis=2), deviations[:, :, None]).sum(axis=1)
    parts = fft.rfft(padded).view(float)  # real and imaginary in turn
    power = np.einsum("sct,sct->st", parts, parts)
    return fft.irfft(power[:, ::2] + power[:, 1::2], size)[:, :n]


def monotone_pairs(correlations: Floats) -> Floats:
    """Geyer's (1992) initial monotone sequence: the running minimum of sums of adjacent lags."""
    return np.minimum.accumulate(correlations[:, :-1:2] + correlations[:, 1::2], axis=1)
