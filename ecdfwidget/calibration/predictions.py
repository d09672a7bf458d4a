"""From observations and predictive draws to a sample, with the band that it needs."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import stream
from ecdfwidget.calibration.loo import leave_one_out
from ecdfwidget.calibration.observed import observed_beside
from ecdfwidget.calibration.ranks import ranks_and_ties, row_ranks, rows_are_sorted
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.calibration.sharing import shares_error
from ecdfwidget.inputs import Predictions
from ecdfwidget.notes import NoteKind

# Replicates that are kept: for an envelope, and for the finer estimate that fitted data need.
_REPLICATES, _REPLICATES_IF_FITTED, _FEWEST_REPLICATES = 999, 4000, 199
_RANKS_IN_ALL = 50_000_000

CENSORED = NoteKind(
    "{count} of {n} observations are censored, and were placed at random beyond their limits."
)
TIES = NoteKind("Ties with their draws were broken at random for {count} of {n} observations.")


def prediction_sample(given: Predictions, seed: int) -> OneSample:
    y, draws, censored, notes = given.y, given.draws, given.censored, given.notes
    n, count = draws.shape
    if hidden := np.count_nonzero(censored):
        notes += (CENSORED(count=hidden, n=n),)
    binary = n > 2 and len(np.unique(y)) <= 2 and len(np.unique(draws[:: 1 + n // 50])) <= 2
    is_sorted = rows_are_sorted(draws)
    shuffle = stream(seed, y) if is_sorted else None
    # A censored value is only a limit, and cannot be set beside its replicates.
    observed = None if hidden else observed_beside(y, draws, given.name, shuffle)
    common: dict[str, Any] = {"binary": binary, "seed": seed, "observed": observed}
    if given.log_likelihood is not None:
        if n > 1 and is_sorted and np.ptp(draws[0].astype(float)):
            raise ValueError(
                "draws is sorted within each row, so it no longer pairs with log_likelihood. Pass "
                "both in the order of the posterior's draws."
            )
        loo = leave_one_out(y, draws, given.log_likelihood, censored, seed)
        replicates = row_ranks(_some(draws, _REPLICATES_IF_FITTED), stream(seed, loo.fitted_pit))
        return OneSample(
            "predictive", loo.pit, None, notes, "fitted", replicates, loo=loo, **common
        )

    ranks, tied = ranks_and_ties(y, draws, seed, censored)
    if tied:
        notes += (TIES(count=tied, n=n),)
    sample = OneSample("predictive", ranks, count, notes, **common)
    if is_sorted:
        return sample
    some = _some(draws, _REPLICATES)
    among = ranks if some.shape == draws.shape else ranks_and_ties(y, some, seed, censored)[0]
    replicates = row_ranks(some, stream(seed, ranks))
    return allowing_for_sharing(replace(sample, replicates=replicates, among_replicates=among))


def allowing_for_sharing(sample: OneSample) -> OneSample:
    """The sample as it is, unless its replicates show an error that the band must allow for."""
    replicates, ranks = sample.replicates, sample.among_replicates
    if (
        sample.dependence != "none"
        or replicates is None
        or ranks is None
        or not shares_error(replicates)
    ):
        return sample
    return replace(sample, values=ranks, max_rank=replicates.shape[1], dependence="shared")


def _some(draws: NDArray[Any], most: int) -> NDArray[Any]:
    """Evenly spaced columns, which also thins MCMC output. A view, so it costs no memory."""
    n, count = draws.shape
    wanted = min(count, most, max(_RANKS_IN_ALL // n, _FEWEST_REPLICATES))
    return draws[:, :: count // wanted][:, :wanted]
