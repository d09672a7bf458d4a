"""What to change in the sampler: the length of the run, or a setting under its name there."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.special import chdtri

from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.chains.sampler import Signals

ROUND_NUMBERS = np.outer(10 ** np.arange(1, 8), (1, 1.5, 2, 3, 4, 5, 7.5)).ravel().astype(int)
_TARGET_ACCEPT = {
    "stan": "adapt_delta",
    "pymc": "target_accept",
    "nutpie": "target_accept",
    "numpyro": "target_accept_prob",
    "blackjax": "target_acceptance_rate",
}
_MAX_DEPTH = {
    "stan": "max_treedepth",
    "pymc": "max_treedepth",
    "nutpie": "maxdepth",
    "numpyro": "max_tree_depth",
    "blackjax": "max_num_doublings",
}
_MOST_TIMES_LONGER, _ALWAYS_FEASIBLE = 30, 20_000
_MARGIN = 3  # on the ESS that a pass needs
# Under so many effective draws a chain, the ESS itself is rough; and under the second, unknown.
_ROUGH, _UNKNOWN = 15, 2.5
_TIMES_TO_SETTLE = 20
_FAR_APART = 20


def smaller_steps(signals: Signals) -> str:
    """The next target for the acceptance rate, beyond the one that the fit has reached."""
    name = _TARGET_ACCEPT.get(signals.run.sampler, "target_accept (adapt_delta in Stan)")
    reached = signals.run.target_accept or signals.acceptance or 0.8
    if target := next((rate for rate in (0.95, 0.99) if rate > reached + 0.015), None):
        return f"Raise {name} to {target}. If divergences remain, reparameterise the model."
    return (
        f"The acceptance rate is already {reached:.2f}, so smaller steps will not help: "
        "reparameterise the model, or give it more informative priors."
    )


def longer_trajectories(signals: Signals) -> str:
    name = _MAX_DEPTH.get(signals.run.sampler, "the maximum tree depth")
    return (
        "Long trajectories come from unlike scales, or from parameters that the data hardly "
        f"identify. Standardise the predictors, and tighten vague priors. Or raise {name}."
    )


def how_long(samples: Sequence[ChainSample], among: int) -> str:
    needed = _draws_needed(samples, among)
    if not needed or needed > max(_MOST_TIMES_LONGER * samples[0].kept.shape[1], _ALWAYS_FEASIBLE):
        return "The chains move too slowly for more draws to help: reparameterise the model."
    return f"Run {needed:,} draws in each chain."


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
    draws = sample.kept / np.abs(sample.percentiles).max()
    if len(draws) == 1:
        return False
    if draws.shape[1] >= _TIMES_TO_SETTLE * sample.autocorrelation_time:
        return True
    return bool(draws.mean(axis=1).std(ddof=1) > _FAR_APART * draws.std(axis=1).mean())
