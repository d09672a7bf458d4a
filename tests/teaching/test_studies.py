"""Published rates are from TeemuSailynoja/simultaneous-confidence-bands."""

import numpy as np
import pytest
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.teaching import distort, false_alarm_rate, power
from ecdfwidget.teaching.studies import leaves_band


def near(rate, *runs):
    return pytest.approx(rate, abs=4 * np.sqrt(rate * (1 - rate) * sum(1 / m for m in runs)))


@pytest.mark.parametrize(("chains", "points"), [(1, None), (1, 7), (2, None), (5, 7)])
def test_the_vectorised_verdict_is_the_packages(chains, points):
    runs = np.sort(np.random.default_rng(0).random((80, chains, 30)))
    runs[:, 0] **= 1.6
    if chains == 1:
        checks = [ew.check_pit(run[0], points=points) for run in runs]
    else:
        checks = [ew.check_chains(run, points=points, method="independent") for run in runs]
    expected = [check.rejected for check in checks]
    assert 0 < sum(expected) < len(expected)
    assert leaves_band(runs, ew.band(30, chains=chains, points=points)).tolist() == expected


@pytest.mark.parametrize("test", ["band", "KS", "T1", "Neyman", "Watson"])
def test_every_test_holds_its_error_rate(test):
    assert power("A", 1, test=test, n=60, simulations=20_000) == near(0.05, 20_000, 50_000)


@pytest.mark.parametrize(("family", "rate"), [("A", 0.74959), ("B", 0.54847), ("C", 0.26605)])
def test_power_matches_the_authors(family, rate):
    assert power(family, 1.5, n=60, simulations=10_000) == near(rate, 10_000, 100_000)


@pytest.mark.parametrize(
    ("test", "rates"),
    [
        ("KS", [0.911, 0.350, 0.490]),
        ("T1", [0.949, 0.350, 0.475]),
        ("Neyman", [0.920, 0.944, 0.840]),
        ("Watson", [0.708, 0.899, 0.899]),
    ],
)
def test_rivals_match_the_published_rates(test, rates):
    # Those take the family as the sample's CDF, so their k = 1.5 is our 1 / 1.5.
    for family, rate in zip("ABC", rates, strict=True):
        assert power(family, 1 / 1.5, test=test) == near(rate, 2000)


def test_power_for_chains_matches_a_plain_transcription_of_the_paper():
    # Not the authors' table, which differs in this family: see docs/validation/paper.md.
    draws = np.random.default_rng(1).random((2000, 4, 100))
    draws[:, 0] = distort(draws[:, 0], "B", 1.5)
    ranks = stats.rankdata(draws.reshape(2000, -1), axis=1).reshape(draws.shape)
    s, gamma = np.arange(4, 400, 4), ew.band(100, chains=4).gamma
    lower, upper = stats.hypergeom.interval(1 - gamma, 400, 100, s)
    counts = np.stack([(ranks <= cut).sum(axis=-1) for cut in s], axis=-1)
    rate = ((counts < lower) | (counts > upper)).any(axis=(1, 2)).mean()
    assert power("B", 1.5, chains=4) == near(rate, 2000, 2000)


def test_rates_take_the_shape_of_k_and_do_not_depend_on_their_neighbours():
    rates = power("C", [[0.5, 1], [2, 3]], simulations=200)
    assert rates.shape == (2, 2)
    assert rates[1, 0] == power("C", 2, simulations=200)


def test_false_alarms_match_the_authors():
    rates = false_alarm_rate([0, 0.5], points=1000, simulations=1000)
    assert rates.tolist() == [near(0.05, 1000), near(0.3676, 1000, 5000)]


@pytest.mark.parametrize("chains", [1, 4])
def test_enough_thinning_restores_the_error_rate(chains):
    level = 1 - ew.band(50, chains=chains).coverage
    assert false_alarm_rate(0.5, n=500, chains=chains, thin=10) == near(level, 1000)


def test_a_rule_thins_each_run():
    options = {"n": 400, "chains": 2, "simulations": 60}
    assert false_alarm_rate(0.9, **options) > 0.6
    assert false_alarm_rate(0.9, thin="mean", **options) < 0.3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: power("A", 1, test="AD"), "test is 'AD'"),
        (lambda: power("A", 1, test="KS", chains=2), "takes one sample"),
        (lambda: power("A", [1, -1]), "k is -1"),
        (lambda: power("A", 1, simulations=0), "simulations is 0"),
        (lambda: false_alarm_rate([0.5, 1.0]), "phi is 1"),
        (lambda: false_alarm_rate(0.5, thin="median"), "thin is 'median'"),
        (lambda: false_alarm_rate(0.5, thin=0), "thin is 0"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
