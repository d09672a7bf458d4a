"""Autocorrelation within chains. Unlike the pooled ESS, it survives a stray chain."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.grid import Floats
from ecdfwidget.mcmc.diagnostics import TAILS, autocovariance
from ecdfwidget.mcmc.pool import centred


def autocorrelation_time(places: Floats) -> float:
    """Draws per independent draw, at least 1, for the worst of the bulk and the two tails."""
    n, longest = places.shape[1], 1.0
    for covariance in autocovariance(np.stack([places, places <= TAILS[0], places >= TAILS[1]])):
        if covariance[0] > 1e-12:
            # Geyer's initial monotone sequence.
            pairs = covariance[: n - 1 : 2] + covariance[1::2]
            total = np.minimum.accumulate(pairs).clip(0).sum()
            longest = max(longest, 2 * total / covariance[0] - 1)
    return float(longest)


def clearly_autocorrelated(places: Floats) -> bool:
    """Whether neighbouring draws are related, in place or in spread, well beyond chance."""
    threshold = max(0.1, 4 / np.sqrt(places.size)) + 1 / places.shape[1]
    for series in map(centred, (places, np.abs(places - 0.5))):
        if abs(np.sum(series[:, 1:] * series[:, :-1])) > threshold * np.sum(series**2) + 1e-12:
            return True
    return False


def closest_partner(values: NDArray[Any], others: Mapping[str, NDArray[Any]]) -> tuple[str, float]:
    """Which of `others` is most correlated with `values` within chains, and that correlation."""

    def direction(draws: NDArray[Any]) -> Floats:
        moves = centred(draws.astype(float)).ravel()
        return moves / max(float(np.linalg.norm(moves)), 1e-300)

    own = direction(values)
    found = [
        (name, float(own @ direction(x))) for name, x in others.items() if x.shape == values.shape
    ]
    return max(found, key=lambda pair: abs(pair[1]), default=("", 0.0))
