"""Autocorrelation within chains. Unlike the pooled ESS, it is robust to an outlying chain."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.autocovariance import autocovariance, monotone_pairs, with_enough_lags
from ecdfwidget.chains.pooled_ranks import centred
from ecdfwidget.chains.rhat_ess import TAILS


def autocorrelation_times(places: Floats) -> Floats:
    """Draws per independent draw, at least 1, for the worst of the bulk and the two tails."""
    series = np.concatenate([places, places <= TAILS[0], places >= TAILS[1]])
    return with_enough_lags(_time, series).reshape(3, -1).max(axis=0).clip(1)


def _time(series: NDArray[Any], lags: int) -> tuple[Floats, NDArray[np.bool_]]:
    covariance = autocovariance(series, lags)
    pairs = monotone_pairs(covariance)
    variance = np.where(covariance[:, 0] > 1e-12, covariance[:, 0], np.inf)
    return 2 * pairs.clip(0).sum(axis=1) / variance - 1, pairs[:, -1] <= 0


def autocorrelation_time(places: Floats) -> float:
    """Of one variable."""
    return float(autocorrelation_times(places[None])[0])


def clearly_autocorrelated(places: Floats) -> bool:
    """Whether neighbouring draws are related, in location or spread, well beyond chance."""
    threshold = max(0.1, 4 / np.sqrt(places.size)) + 1 / places.shape[1]
    for series in map(centred, (places, np.abs(places - 0.5))):
        if abs(np.sum(series[:, 1:] * series[:, :-1])) > threshold * np.sum(series**2) + 1e-12:
            return True
    return False
