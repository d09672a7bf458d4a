"""The summary is tested through the words that a user sees."""

import numpy as np
import pytest
from oracles import ar1
from scipy import special, stats

import ecdfwidget as ew

DEPARTURES = {
    "is higher than": lambda x: x + 0.6,
    "is lower than": lambda x: x - 0.6,
    "is wider than": lambda x: x * 1.6,
    "is narrower than": lambda x: x * 0.6,
    "is higher and wider than": lambda x: 2 * x + 1,
    "has a heavier upper tail": lambda x: np.where(x > 1, 3 * x - 2, x),
    "has a lighter lower tail": lambda x: np.where(x < -1, -2 - x, x),
    "is stuck": lambda x: np.r_[x[:300], np.full(400, x[300]), x[700:]],
}


@pytest.mark.parametrize("phrase", DEPARTURES)
def test_clear_departures_are_read_right_nine_times_in_ten(phrase):
    right = []
    for run, draws in enumerate(ar1(np.random.default_rng(0), 0.5, (20, 4, 1000))):
        draws[run % 4] = DEPARTURES[phrase](draws[run % 4])
        right.append(f"hain {run % 4} {phrase}" in ew.check_chains(draws).summary())
    assert np.mean(right) >= 0.9


def test_a_shift_of_a_skewed_variable_is_still_a_shift():
    draws = stats.expon.ppf(special.ndtr(ar1(np.random.default_rng(1), 0.5)))
    draws[2] += 0.5
    assert "Chain 2 is higher than the others." in ew.check_chains(draws).summary()


def test_a_chain_trapped_in_a_small_range_is_stuck_but_a_narrow_one_is_not():
    draws = ar1(np.random.default_rng(7), 0.5)
    trapped, narrow = draws.copy(), draws.copy()
    trapped[3, :400] = -2 + 0.02 * trapped[3, :400]
    narrow[3] *= 0.02
    assert "hain 3 is stuck at low values" in ew.check_chains(trapped).summary()
    assert "Chain 3 is narrower" in ew.check_chains(narrow).summary()


def test_where_is_given_in_quantiles_and_in_the_variables_units():
    draws = np.random.default_rng(2).normal(100, 1, (4, 1000))
    draws[0] = np.minimum(draws[0], 101 - np.abs(101 - draws[0]))
    summary = ew.check_chains(draws).summary()
    assert "above the band between quantiles 0." in summary
    assert "to 102)" in summary
    assert "\nNext: " in summary


@pytest.mark.parametrize("chains", [1, 4])
def test_a_shape_of_no_known_kind_is_unclear(chains):
    u = np.random.default_rng(3).random((chains, 2000))
    u[0] += 0.035 * np.sin(8 * np.pi * u[0])
    check = ew.check_pit(u[0]) if chains == 1 else ew.check_chains(u)
    assert check.rejected and "unclear" in check.summary()


def test_a_faint_departure_in_a_huge_sample_is_still_named():
    y = np.random.default_rng(6).normal(size=10**6)
    assert "is higher than" in ew.check_pit(special.ndtr(y + 0.012)).summary()
    assert "is wider than" in ew.check_pit(special.ndtr(y * 1.01)).summary()


def test_two_modes_are_not_blamed_on_one_chain():
    draws = np.random.default_rng(4).normal(size=(4, 500)) + np.array([[2], [0], [0], [2]])
    summary = ew.check_chains(draws).summary()
    assert "chain 0 and chain 3 are higher than chain 1 and chain 2" in summary


@pytest.mark.parametrize(
    ("mean", "sd", "model", "sample"),
    [(0.6, 1, "too low", "higher"), (-0.6, 1, "too high", "lower"),
     (0, 1.6, "too narrow", "wider"), (0, 0.6, "too wide", "narrower")],
)  # fmt: skip
def test_predictions_are_described_from_the_models_side(mean, sd, model, sample):
    rng = np.random.default_rng(5)
    y, draws = rng.normal(mean, sd, 500), rng.normal(size=(500, 99))
    assert f"The predictions are {model}." in ew.check_predictive(y, draws).summary()
    assert f"The draws are {model}:" in ew.check_ranks(ew.rank(y, draws), 99).summary()
    assert f"The sample is {sample} than" in ew.check_pit(special.ndtr(y)).summary()


def test_a_label_admits_a_confidence_level_that_cannot_be_met():
    # With 8 ranks in two steps, the tightest safe band leaves out only 0 and 8: 2 / 256.
    assert "95% simultaneous band (it attains 99.2%)" in ew.check_ranks([0, 1] * 4, 1).summary()
