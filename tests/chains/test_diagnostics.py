"""arviz-stats is the oracle."""

import warnings

import numpy as np
import pytest
from arviz_stats.base import array_stats
from oracles import ar1

import ecdfwidget as ew

FORMS = {
    "continuous": lambda x: x,
    "counts": lambda x: np.exp(x).astype(int),
    "Boolean": lambda x: x > 1,
    "outlying": lambda x: x + 3 * (np.arange(len(x)) == 0)[:, None],
    "drifting": lambda x: x + np.linspace(0, 9, x.shape[1]),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("shape", [(4, 1000), (2, 101), (7, 36), (3, 11), (2, 20_000)])
@pytest.mark.parametrize("phi", [-0.9, 0, 0.6, 0.97])
def test_rhat_and_ess_equal_arvizs(form, shape, phi):
    draws = FORMS[form](ar1(np.random.default_rng(0), phi, shape))
    draws[0, :2] = [0, 1]  # never constant
    check, values = ew.check_chains(draws, points=2), draws.astype(float)
    with warnings.catch_warnings(action="ignore"):
        theirs = [
            array_stats.rhat(values),
            array_stats.ess(values),
            array_stats.ess(values, method="tail", prob=(0.05, 0.95)),
        ]
    assert [check.rhat, check.ess_bulk, check.ess_tail] == pytest.approx(
        np.ravel(theirs), rel=1e-10
    )


@pytest.mark.parametrize("rule", ["mean", "tail"])
def test_a_pooled_thinning_factor_is_draws_over_arvizs_ess(rule):
    draws = ar1(np.random.default_rng(1), 0.9)
    ess = array_stats.ess(draws, method=rule, prob=(0.05, 0.95) if rule == "tail" else None)
    assert ew.thinning_factor(draws, rule=rule, pooled=True) == np.ceil(4000 / ess)
