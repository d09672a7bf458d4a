"""The error of nested sampling's weights, which are only estimates (Skilling, 2006).

A weight is a likelihood times a shell of the prior's volume X. With n live points, each step lowers
log X by 1 / n on average, with an sd of 1 / n, and its error is passed on to all later weights.
"""

import numpy as np

from ecdfwidget.bands.grid import Floats

_LEVELS = np.linspace(0.05, 0.95, 19)


def sd_inflation(values: Floats, log_weights: Floats, log_likelihood: Floats) -> float:
    """The sd of the weighted ECDF over that which exact weights would give, where it is largest."""
    usable = np.flatnonzero(np.isfinite(log_weights) & np.isfinite(log_likelihood))
    if len(usable) < 2:
        return 1.0
    rows = usable[np.argsort(-log_likelihood[usable], kind="stable")]  # from the last step back
    values, log_weights = values[rows], log_weights[rows]
    step_sd = np.diff(np.logaddexp.accumulate(log_weights - log_likelihood[rows]))
    weights = np.exp(log_weights - np.logaddexp.reduce(log_weights))
    ratios = []
    for point in np.quantile(values, _LEVELS, weights=weights, method="inverted_cdf"):
        is_below = values <= point
        influence = weights * (is_below - weights @ is_below)
        from_volumes = np.sum((step_sd * influence.cumsum()[:-1]) ** 2)
        ratios.append(from_volumes / max(influence @ influence, 1e-12))
    return float(np.sqrt(1 + max(ratios)))
