"""Leave-one-out PIT values, by Pareto-smoothed importance sampling (Vehtari et al., 2024)."""

import warnings
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import stream
from ecdfwidget.bands.frozen import FrozenArrays
from ecdfwidget.bands.grid import Floats
from ecdfwidget.calibration.ranks import batches

_FAR_ABOVE_THE_MEAN = 5


@dataclass(frozen=True, eq=False)
class LeaveOneOut(FrozenArrays):
    """An entry for each observation.

    Attributes
    ----------
    pit, fitted_pit
        Against the predictions of the other observations, and against those of all.
    means
        Of the predictions of the other observations.
    k_limit
        The Pareto k above which this many draws are too few.
    """

    pit: Floats
    fitted_pit: Floats
    means: Floats
    pareto_k: Floats
    censored: NDArray[np.bool_]
    k_limit: float

    def __getitem__(self, rows: NDArray[np.intp]) -> "LeaveOneOut":
        return replace(self, **{f.name: getattr(self, f.name)[rows] for f in fields(self)[:-1]})


def leave_one_out(
    y: NDArray[Any],
    draws: NDArray[Any],
    log_likelihood: NDArray[Any],
    censored: NDArray[np.int8],
    seed: int,
) -> LeaveOneOut:
    n, count = draws.shape
    # The weighted and the plain share of draws below y, and at or below it.
    shares, (means, pareto_k) = np.empty((2, 2, n)), np.empty((2, n))
    overshoots = np.empty((2, 2, n))
    for rows in batches(n, count):
        weights, pareto_k[rows] = _smoothed_weights(log_likelihood[rows].astype(float, order="C"))
        part, observed = np.ascontiguousarray(draws[rows]), y[rows, None]
        means[rows] = np.vecdot(weights, part)
        for end, mask in enumerate((part < observed, part <= observed)):
            shares[0, end, rows] = (weights * mask).sum(axis=1)
            shares[1, end, rows] = mask.mean(axis=1)
        ordered = np.sort(part, axis=1).astype(float)
        overshoots[0, :, rows] = _overshoots(-ordered[:, ::-1], -observed[:, 0].astype(float))
        overshoots[1, :, rows] = _overshoots(ordered, observed[:, 0].astype(float))
    shares[:, 0, censored < 0], shares[:, 1, censored > 0] = 0, 1

    # PIT = (draws below y + U (ties + 1)) / (S + 1), with U uniform and the draws weighted.
    # The unweighted shares seed U, as they are the same to the last bit on every processor.
    uniform: Any = stream(seed, shares[1]).random(n)
    low, high = count * shares[:, 0], count * shares[:, 1] + 1
    for side, beyond in enumerate((shares[1, 1] == 0, shares[1, 0] == 1)):
        tail = _tail_probability(overshoots[side, 0], overshoots[side, 1], uniform)
        uniform = np.where(beyond, 1 - tail if side else tail, uniform)
    pit, fitted_pit = ((low + uniform * (high - low)) / (count + 1)).clip(1e-12, 1 - 1e-12)
    k_limit = min(1 - 1 / np.log10(count), 0.7)
    return LeaveOneOut(pit, fitted_pit, means, pareto_k, censored != 0, k_limit)


def _smoothed_weights(log_likelihood: Floats) -> tuple[Floats, Floats]:
    from arviz_stats.base import array_stats

    weights = np.exp(log_likelihood.min(axis=1, keepdims=True) - log_likelihood)
    weights /= weights.sum(axis=1, keepdims=True)
    # Where no weight is far above the rest there is no tail to smooth, and often none to fit.
    heavy = weights.max(axis=1) * weights.shape[1] > _FAR_ABOVE_THE_MEAN
    pareto_k = np.zeros(len(weights))
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        for row in np.flatnonzero(heavy):
            try:
                # psislw takes the log-likelihood, and negates it to get the log weights.
                smoothed, k = array_stats.psislw(log_likelihood[row])
            except ValueError:  # the largest weights are all equal, so they have a bound
                continue
            pareto_k[row] = np.inf if np.isnan(k) else k
            if np.isfinite(smoothed).all():
                weights[row] = np.exp(smoothed)
    return weights, pareto_k


def _overshoots(ordered: Floats, y: Floats) -> Floats:
    """(x - q99) / (q99 - q90) of each row, where x is y, and then the row's largest draw."""
    near, far = max(ordered.shape[1] // 100, 3), ordered.shape[1] // 10
    tops = np.stack([y, ordered[:, -1]])
    # The largest draw has one draw fewer below it than y would.
    edge, base = (np.stack([ordered[:, -k], ordered[:, -k - 1]]) for k in (near, far))
    return np.divide(tops - edge, edge - base, out=np.zeros_like(tops), where=edge > base)


def _tail_probability(of_y: Floats, of_largest: Floats, uniform: Floats) -> Floats:
    """A uniform number for a y beyond all its draws, and a small one if it is far beyond.

    It is the randomised rank of y's overshoot among those of the largest draws of all rows.
    """
    ordered = np.sort(-of_largest)
    larger, as_large = np.searchsorted(ordered, -of_y), np.searchsorted(ordered, -of_y, "right")
    return (larger + uniform * (as_large - larger + 1)) / (len(of_y) + 1)
