"""How long chains must run for a pass, and when no length will do."""

from collections.abc import Iterable

import numpy as np
from scipy.special import chdtri

from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.chains.time.trends import ROUND_NUMBERS

_MARGIN = 3  # on the ESS that a pass needs
# Under so many effective draws a chain, the ESS itself is rough; and under the second, unknown.
_ROUGH, _UNKNOWN = 15, 2.5
_TIMES_TO_SETTLE = 10
_FAR_APART = 3


def how_long(samples: Iterable[ChainSample], among: int, counted_from: str = "") -> str:
    if (needed := _draws_needed(samples, among)) is None:
        return "The chains move too slowly to tell how many draws would do: reparameterise."
    return f"Run {needed:,} draws in each chain{counted_from}."


def _draws_needed(samples: Iterable[ChainSample], among: int) -> int | None:
    """In each chain, on the safe side. None if the chains are too short even to tell."""
    needed = 0.0
    for sample in samples:
        found = sample.diagnostics
        if np.isnan(found.least_ess):
            continue
        if (each := found.least_ess / found.chains) < _UNKNOWN:
            return None
        # R-hat - 1 is about chains / ESS, times a chi-squared variable over its degrees of freedom.
        chains = max(found.chains, 2)
        unlucky = chdtri(2 * chains - 1, 0.01 / among) / (2 * chains - 1)
        wanted = max(_MARGIN * found.ess_needed, unlucky * chains / (found.rhat_goal(among) - 1))
        factor = wanted / found.least_ess * (2 if each < _ROUGH else 1)
        needed = max(needed, found.draws * max(factor, 2))
    return int(ROUND_NUMBERS[np.searchsorted(ROUND_NUMBERS[:-1], needed)]) if needed else None


def has_settled_apart(sample: ChainSample) -> bool:
    """Whether chains that differ have each had time to show all that they will."""
    draws = sample.kept.astype(float)
    if len(draws) == 1:
        return False
    if draws.shape[1] >= _TIMES_TO_SETTLE * sample.autocorrelation_time:
        return True
    return bool(draws.mean(axis=1).std(ddof=1) > _FAR_APART * draws.std(axis=1).mean())
