"""What draws say of a variable, and how far Monte Carlo error can move its mean."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.mcmc.diagnostics import ess, split


class Estimates(NamedTuple):
    mean: float
    sd: float
    q5: float
    q50: float
    q95: float
    mcse_mean: float


def estimates_of(draws: NDArray[Any]) -> Estimates:
    """Of (chain, draw), or of flat and independent values."""
    values = draws.astype(float)
    # On this scale squares neither overflow nor vanish.
    unit = float(np.abs(values).max()) or 1.0
    scaled = values / unit
    sd = unit * float(scaled.std(ddof=1)) if values.size > 1 else np.nan
    effective = ess(split(scaled)[None])[0] if values.ndim == 2 else values.size
    quantiles = np.quantile(values, (0.05, 0.5, 0.95)).tolist()
    return Estimates._make(
        [unit * float(scaled.mean()), sd, *quantiles, sd / float(effective) ** 0.5]
    )
