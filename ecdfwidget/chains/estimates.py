"""Posterior summaries of a variable, with their Monte Carlo standard errors."""

import math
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

    def rounded(self) -> list[str]:
        """The `COLUMNS`, each up to the first digit of its Monte Carlo error."""
        errors = (self.mcse_mean, self.mcse_mean, *self.quantile_errors, self.mcse_mean)
        return list(map(_up_to, self[:-1], errors))


def estimates_of(draws: NDArray[Any], effective_size: float = 1) -> Estimates:
    """Of (chain, draw), or of flat values with that effective sample size."""
    values = draws.astype(float)
    # On this scale squares neither overflow nor vanish.
    unit = float(np.abs(values).max()) or 1.0
    scaled = values / unit
    sd = unit * float(scaled.std(ddof=1)) if values.size > 1 else np.nan
    effective = float(ess(split(scaled)[None])[0]) if values.ndim == 2 else float(effective_size)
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


def estimates_text(estimates: dict[str, Estimates]) -> str:
    """Of one variable's chains, under "", or of each sample by its name."""
    found = {name: each.rounded() for name, each in estimates.items()}
    if "" in found:
        mean, sd, low, median, high, error = found[""]
        return f"mean {mean} (error {error}), sd {sd}, median {median}, 90% from {low} to {high}"
    return "; ".join(f"{name}: mean {mean}, sd {sd}" for name, (mean, sd, *_) in found.items())


def _up_to(value: float, error: float) -> str:
    if not 0 < error < math.inf:
        return f"{value:.6g}"
    place = int(f"{error:.0e}".partition("e")[2])
    value = round(value, -place) + 0.0  # without a minus sign on zero
    if -6 <= place <= 3 or not math.isfinite(value):
        return f"{value:.{max(-place, 0)}f}"
    if not value:
        return "0"
    return f"{value:.{max(math.floor(math.log10(abs(value))) - place, 0)}e}"
