"""POT and PIET: uniformity tests for dependent PIT values (Tesso and Vehtari, 2026)."""

import numpy as np
from scipy.special import betainc

from ecdfwidget.bands.grid import Floats, Ints

# A pointwise p-value of 0 or 1 is held this far inside, where the tangent is at its largest float.
_EDGE = 1 / (np.pi * np.tan(np.pi / 2))


def cauchy_terms(ordered: Floats, method: str) -> Floats:
    """t = tan((1/2 - p) π) for the pointwise p-value of each sorted PIT value."""
    if method == "pot":
        index = np.arange(1, len(ordered) + 1)
        below = betainc(index, index[::-1], ordered)
        above = betainc(index[::-1], index, 1 - ordered)
    else:
        below, above = ordered, 1 - ordered
    return 1 / np.tan(np.pi * np.clip(2 * np.minimum(below, above), _EDGE, 1))


def combined_p_value(terms: Floats, method: str) -> float:
    # POT drops the terms with p >= 1/2, which are those up to 0, but still divides by all n.
    statistic = np.mean(terms.clip(0) if method == "pot" else terms)
    return float(np.arctan2(1, statistic) / np.pi)


def positive_shares(terms: Floats) -> Ints:
    """The places of the terms whose Shapley share in the mean is positive."""
    n = len(terms)
    harmonic = np.sum(1 / np.arange(1, n + 1))
    others = (terms.sum() - terms) / max(n - 1, 1)
    return np.flatnonzero(terms / n + (harmonic - 1) / n * (terms - others) > 0)
