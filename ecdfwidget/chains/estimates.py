"""What draws say of a variable, and how far Monte Carlo error can move its mean."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.chains.rhat_ess import ess, split

COLUMNS = ("mean", "sd", "q5", "q50", "q95", "mcse_mean")
_SHARES = np.array([0.05, 0.5, 0.95])


class Estimates(NamedTuple):
    """The `COLUMNS`, and then rough Monte Carlo errors of the quantiles, to round them by."""

    mean: float
    sd: float
    q5: float
    q50: float
    q95: float
    mcse_mean: float
    quantile_errors: tuple[float, ...]


def estimates_of(draws: NDArray[Any], worth: float = 1) -> Estimates:
    """Of (chain, draw), or of flat values that are `worth` so many independent ones."""
    values = draws.astype(float)
    # On this scale squares neither overflow nor vanish.
    unit = float(np.abs(values).max()) or 1.0
    scaled = values / unit
    sd = unit * float(scaled.std(ddof=1)) if values.size > 1 else np.nan
    effective = float(ess(split(scaled)[None])[0]) if values.ndim == 2 else float(worth)
    noise = np.sqrt(_SHARES * (1 - _SHARES) / effective)
    low, (q5, q50, q95), high = np.quantile(
        values, (_SHARES + np.outer([-1, 0, 1], noise)).clip(0, 1)
    )
    return Estimates(
        mean=unit * float(scaled.mean()),
        sd=sd,
        q5=float(q5),
        q50=float(q50),
        q95=float(q95),
        mcse_mean=sd / effective**0.5,
        quantile_errors=tuple((high - low) / 2),
    )
