"""How much error predictions share, read from their joint replicates: the columns of the draws.

A replicate's first four Hermite components sum up where its ranks lie: their location, spread,
skew and tails. For independent observations each has variance 1, and shared error adds to that.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtri, ndtri

from ecdfwidget.bands.grid import Floats
from ecdfwidget.calibration.ranks import batches

# Significance levels of the chi-squared tests of variance 1, for location and for spread.
_SIGNIFICANCE = (0.05, 0.005)
# A variance under 1.15 is harmless, and counts only at a stricter significance level.
_HARMLESS, _STRICT = 1.15, 0.0003
# A variance above these counts even if the draws are too few to make it significant.
_HARMFUL = (1.45, 1.9)


def hermite(z: Floats) -> Floats:
    """The first four orthonormal polynomials of a standard normal, along a new first axis."""
    square = z * z
    return np.stack(
        [z, (square - 1) / 2**0.5, z * (square - 3) / 6**0.5, (square * (square - 6) + 3) / 24**0.5]
    )


def components(ranks: NDArray[np.uint16]) -> Floats:
    """(4, replicate), from the ranks of (observation, replicate) within their rows."""
    n, count = ranks.shape
    table = hermite(ndtri((np.arange(count) + 0.5) / count))
    # Orthonormalise again on these normal scores, whose tails are lighter than a normal's.
    table = np.linalg.qr(np.c_[np.ones(count), table.T])[0][:, 1:].T * count**0.5
    table *= np.sign(table[:, -1:])
    sums = sum(table[:, ranks[rows]].sum(axis=1) for rows in batches(n, 4 * count))
    return np.asarray(sums) / np.sqrt(n)


def shares_error(ranks: NDArray[np.uint16]) -> bool:
    n, count = ranks.shape
    if n < 2 or count < 5:
        return False
    variance, freedom = np.mean(components(ranks)[:2] ** 2, axis=1), count - 1
    critical, strict = (chdtri(freedom, p) / freedom for p in (_SIGNIFICANCE, _STRICT))
    return bool((variance > np.maximum(critical, min(strict, _HARMLESS)).clip(max=_HARMFUL)).any())
