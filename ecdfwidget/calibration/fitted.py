"""The null distribution of a correct model's LOO-PIT values: see docs/validation/predictive.md.

Fitting takes from the data's ECDF just the variance that the posterior's uncertainty adds to a
replicate's (Durbin, 1973). So uniform samples are simulated, and shrunk in those directions.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from ecdfwidget.bands.grid import Floats
from ecdfwidget.calibration.loo import LeaveOneOut
from ecdfwidget.calibration.ranks import batches
from ecdfwidget.calibration.shared_error import components, hermite

_SIMULATIONS, _FEWEST_SIMULATIONS = 999, 199
_VALUES_IN_ALL = 10_000_000
# Above this size, the shrunken values are marginally uniform without a correction.
_SMALL_SAMPLE = 2000


def simulations(n: int) -> int:
    return int(np.clip(_VALUES_IN_ALL // n, _FEWEST_SIMULATIONS, _SIMULATIONS))


def root_covariance(replicates: NDArray[np.uint16], loo: LeaveOneOut) -> Floats:
    """A square root of the covariance of the LOO-PIT values' four Hermite components."""
    found = components(replicates)
    products = found[:, None] * found
    shared = products.mean(axis=2) - np.eye(4)
    # Soft-threshold skew and tails at 2 standard errors: they are noisy, and seldom fitted.
    noise = 2 * products.std(axis=2) / np.sqrt(found.shape[1])
    noise[:2, :2] = 0
    shared = np.sign(shared) * (np.abs(shared) - noise).clip(0)

    # With leverage h, fitted residuals are smaller than left-out ones by (1 - h) / (1 + h) in
    # variance. Replicates correlate by h_ij / (1 + h), and left-out residuals by -h_ij / (1 - h).
    left_out, fitted = (np.sum(ndtri(u).clip(-3, 3) ** 2) for u in (loo.pit, loo.fitted_pit))
    ratio = float(np.clip(left_out / max(fitted, 1e-12), 1, 4))
    h = (ratio - 1) / (ratio + 1)
    # Squared residuals correlate by the square of that, which is positive for both.
    shared[1, 1] -= h * (1 - h) / (1 + h) ** 2
    gain = np.sqrt([ratio, (1 + h) ** 2 * (1 - h), 1, 1])
    gain *= 1 - loo.censored.mean()  # the randomised PIT of a censored value is not shrunk
    taken, directions = np.linalg.eigh(gain[:, None] * shared * gain)
    root = directions * np.sqrt(1 - taken.clip(0, 1)) @ directions.T
    return np.sqrt([1, 1 / (1 - h), 1, 1])[:, None] * root


def simulate_fitted(n: int, root: Floats, rng: np.random.Generator) -> NDArray[np.float32]:
    """Rows of sorted PIT values whose components have the covariance `root @ root.T`."""
    null = np.empty((simulations(n), n), dtype=np.float32)
    for rows in batches(len(null), 4 * n):
        z = rng.standard_normal(null[rows].shape)
        terms = hermite(z)
        before = terms.mean(axis=2)
        after = root @ before
        # Adding ε h[j-1](z) to each z moves the mean of h[j](z) by about ε √(j + 1).
        for j in (2, 3):
            z += (after - before)[j, :, None] * terms[j - 1].clip(-4, 4) / np.sqrt(j + 1)
        mean, square = after[0, :, None], 1 + np.sqrt(2) * after[1, :, None]
        z -= z.mean(axis=1, keepdims=True)
        z *= np.sqrt((square - mean**2).clip(0.01) / z.var(axis=1, keepdims=True).clip(1e-12))
        null[rows] = ndtr(z + mean)
    if n <= _SMALL_SAMPLE:
        # Each LOO-PIT value is uniform on its own, while standardised values have light tails.
        null.flat[np.argsort(null, axis=None)] = (np.arange(null.size) + 0.5) / null.size
    null.sort()
    return null
