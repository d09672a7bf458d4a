import numpy as np
import pytest
from oracles import ar1

import ecdfwidget as ew

RULES = ["bulk-tail", "mean", "quantile", "tail"]


@pytest.mark.parametrize(("phi", "published"), [(0.95, 18), (-0.95, 7)])
def test_the_tail_rule_gives_the_papers_factors(phi, published):
    draws = ar1(np.random.default_rng(0), phi, (4, 20_000))
    assert ew.thinning_factor(draws, rule="tail", pooled=True) == pytest.approx(published, rel=0.2)


@pytest.mark.parametrize("pooled", [False, True])
def test_the_mean_rule_finds_the_autocorrelation_time(pooled):
    draws = ar1(np.random.default_rng(1), 0.85, (4, 20_000))
    assert ew.thinning_factor(draws, rule="mean", pooled=pooled) == pytest.approx(
        1.85 / 0.15, abs=2
    )


@pytest.mark.parametrize("rule", RULES)
def test_independent_and_constant_draws_need_no_thinning(rule):
    assert ew.thinning_factor(np.random.default_rng(2).normal(size=(4, 5000)), rule=rule) == 1
    assert ew.thinning_factor(np.ones((4, 50)), rule=rule) == 1


def test_an_outlying_chain_collapses_only_the_pooled_estimate():
    draws = ar1(np.random.default_rng(3), 0.5)
    shifted = draws + np.array([[3], [0], [0], [0]])
    assert ew.thinning_factor(shifted) == ew.thinning_factor(draws) <= 4
    assert ew.thinning_factor(shifted, pooled=True) > 300


def test_bad_arguments():
    with pytest.raises(ValueError, match=r"rule is 'bulk'.*'bulk-tail'"):
        ew.thinning_factor(np.ones((2, 9)), rule="bulk")
    with pytest.raises(ValueError, match="too few"):
        ew.thinning_factor(np.ones((2, 3)))
