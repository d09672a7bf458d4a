import numpy as np
import pytest
from oracles import ar1

import ecdfwidget as ew

SHAPE = (4, 1000)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def summary(posterior, **statistics):
    return ew.diagnose({"posterior": posterior, "sample_stats": statistics}).summary()


def test_fitted_values_follow_their_parameters_and_are_no_ridge(rng):
    a, b = ar1(rng, 0.95), ar1(rng, 0.9)
    told = summary({"mu": a[..., None] + b[..., None] * np.linspace(0, 1, 50), "a": a, "b": b})
    assert told.startswith("Inconclusive: a mixes slowly (")
    assert "mu (50 elements) follows a." in told
    assert "trade off" not in told


def test_a_value_under_two_names_counts_once(rng):
    missing = np.moveaxis(ar1(rng, 0.95, (3, *SHAPE)), 0, 2)
    whole = np.concatenate([missing, np.ones((*SHAPE, 20))], axis=2)
    told = summary({"y": whole, "y_unobserved": missing})
    assert "y (3 elements) follows y_unobserved." in told
    assert "trade off" not in told


def test_one_first_draw_far_out_is_warm_up(rng):
    draws = ar1(rng, 0.3, (1, 1000))
    draws[0, 0] = 868
    assert "diagnose(fit, discard=10)" in summary({"a": draws})


def test_heavy_tails_are_seldom_taken_for_a_far_start(rng):
    runs = 1000
    report = ew.diagnose(rng.standard_cauchy((4, 100, runs)), progress=False)
    rate = np.mean(["start" in check.summary() for check in report.values()])
    assert rate < 0.01 + 3 * np.sqrt(0.01 / runs)


def test_a_pass_names_what_never_moved_but_needs_an_accepted_proposal(rng):
    fit = {"mu": rng.normal(size=SHAPE), "k": np.full(SHAPE, 5)}
    assert summary(fit).startswith("Pass")
    assert "Never moved: k." in summary(fit)
    told = summary(fit, accepted=np.zeros(SHAPE, dtype=bool))
    assert told.startswith("Inconclusive: the sampler accepted no proposal.")


def test_a_bound_is_advised_only_where_the_draws_stop_short(rng):
    x = rng.normal(size=SHAPE)
    assert "bound" not in summary({"x": x}, diverging=np.abs(x) > 2)
    assert "declare the bound" in summary({"x": -np.abs(x) + 3}, diverging=np.abs(x) < 0.05)


def test_slow_chains_are_given_no_cause_but_their_length():
    for seed in range(15):
        x = np.moveaxis(ar1(np.random.default_rng(seed), 0.98, (6, *SHAPE)), 0, 2)
        told = summary({"x": x.reshape(*SHAPE, 3, 2)})
        assert not any(word in told for word in ("labels", "sign of", "rotates", "trade off"))
