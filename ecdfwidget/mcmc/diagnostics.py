"""R-hat and effective sample sizes, from arviz-stats so that they equal ArviZ's."""

import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
MAX_RHAT = 1.01
MIN_ESS_PER_CHAIN = 100
TAILS = (0.05, 0.95)


class Diagnostics(NamedTuple):
    rhat: float
    ess_bulk: float
    ess_tail: float
    chains: int

    def doubts(self) -> list[str]:
        """Why the draws are too poor to trust. A NaN is undefined, and no reason for alarm."""
        found = []
        if self.rhat > MAX_RHAT:
            found.append(f"R-hat is {self.rhat_text()}, above {MAX_RHAT}")
        least = MIN_ESS_PER_CHAIN * self.chains
        for name, value in (("bulk", self.ess_bulk), ("tail", self.ess_tail)):
            if value < least:
                found.append(f"{name} ESS is {int(value)}, below {least}")
        return found

    def rhat_text(self) -> str:
        if np.isnan(self.rhat):
            return "undefined"
        if self.rhat > 100:
            return "over 100"
        return f"{self.rhat:.{4 if MAX_RHAT < self.rhat < MAX_RHAT + 0.0005 else 3}f}"


def ess(draws: NDArray[Any], method: str, prob: Any = None) -> Any:
    """The ESS over the last two axes, (chain, draw)."""
    return _array_stats("ess", draws, method=method, prob=prob)


def diagnose_draws(draws: NDArray[Any], compared: NDArray[Any]) -> Diagnostics:
    """`compared` is `draws` itself, or the halves of a single chain, as R-hat needs two."""
    if draws.min() == draws.max():
        return Diagnostics(np.nan, np.nan, np.nan, len(draws))
    return Diagnostics(
        float(_array_stats("rhat", compared)),
        float(ess(draws, "bulk")),
        float(ess(draws, "tail", TAILS)),
        len(draws),
    )


def _array_stats(name: str, draws: NDArray[Any], **options: Any) -> Any:
    from arviz_stats.base import array_stats

    # Stuck chains and discrete draws divide by a zero variance, and give inf or NaN.
    with (
        warnings.catch_warnings(action="ignore", category=RuntimeWarning),
        np.errstate(all="ignore"),
    ):
        return getattr(array_stats, name)(np.asarray(draws, dtype=float), **options)
