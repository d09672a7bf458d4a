"""Whether binary outcomes happen as often as predicted, at each predicted probability.

Probabilities that are too bold or too timid cancel in the pool, where the band cannot see them.
"""

import numpy as np
from scipy.special import fdtrc

from ecdfwidget.calibration.observed import Observed
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.phrases import counted

_CLEAR = 0.001


def rates_are_off(observed: Observed | None) -> Problem | None:
    """Hotelling's test of the calibration curve among its replicates, which share any error."""
    if observed is None or observed.rates is None:
        return None
    tally = observed.by_rate()
    seen, replicated = tally.counts[0], tally.counts[1:]
    count, groups = replicated.shape
    if not 1 < groups < count:
        return None
    # One more unit of variance, as a few events are far from normal.
    covariance, gaps = np.cov(replicated.T) + np.eye(groups), seen - tally.expected
    distance = gaps @ np.linalg.solve(covariance, gaps) * count / (count + 1)
    if fdtrc(groups, count - groups, distance * (count - groups) / (groups * (count - 1))) > _CLEAR:
        return None
    at = int(np.argmax(gaps**2 / np.diag(covariance)))
    n, expected = np.count_nonzero(tally.bins == at), float(tally.expected[at])
    return problem(
        "calibration_curve",
        f"the predicted probabilities are off: among {n} near {expected / n:.0%}, "
        f"{counted(int(seen[at]), 'event')} happened, where {expected:.0f} should",
        advice="See where with check.by(draws.mean(axis=1)), and recalibrate. If the model was "
        "fitted to these observations, pass log_likelihood.",
    )
