"""Checks of a normal regression, whose posterior and LOO-PIT values are known exactly."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from oracles import ar1, assert_rate
from scipy import special, stats

import ecdfwidget as ew
from ecdfwidget.charts import series
from ecdfwidget.checks.results import finding_of


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def regression(rng, x, y, count, new_x=None):
    """Predictive draws, and the log-likelihood of y."""
    estimate, squares = np.linalg.lstsq(x, y)[:2]
    sd = np.sqrt(squares / rng.chisquare(len(y) - x.shape[1], count))
    root = np.linalg.cholesky(np.linalg.inv(x.T @ x))
    beta = estimate[:, None] + sd * (root @ rng.normal(size=(x.shape[1], count)))
    mean = (x if new_x is None else new_x) @ beta
    return rng.normal(mean, sd), stats.norm.logpdf(y[:, None], x @ beta, sd)


def design(rng, n, predictors=3):
    return np.c_[np.ones(n), rng.normal(size=(n, predictors))]


def held_out(rng, count=99, n=60):
    draws, _ = regression(rng, design(rng, n), rng.normal(size=n), count, design(rng, 100))
    return rng.normal(size=100), draws


def fitted(rng, y, predictors=3, count=1000, **options):
    draws, log_likelihood = regression(rng, design(rng, len(y), predictors), y, count)
    return ew.check_predictive(y, draws, log_likelihood=log_likelihood, **options)


def leaves(check):
    return ((check.counts < check.band.lower) | (check.counts > check.band.upper)).any()


@pytest.mark.slow
def test_held_out_predictions_from_one_fit_hold_the_error_rate_in_every_view(rng):
    checks = [ew.check_predictive(*held_out(rng)) for _ in range(800)]
    assert_rate([check.rejected for check in checks], 0.05)
    assert_rate([check.p_value <= 0.3 for check in checks], 0.3)
    found = list(map(finding_of, checks))
    assert_rate([series.coverage_curve(f).outside.any() for f in found], 0.05)
    bins = [series.binned(f, 4) for f in found]
    assert np.mean([b.lower[0] <= b.counts[0, 0] <= b.upper[0] for b in bins]) > 0.93
    assert "error that the predictions share" in checks[0].summary()


@pytest.mark.slow
def test_a_forecast_path_of_counts_holds_the_error_rate(rng):
    paths = np.floor(np.exp(ar1(rng, 0.9, (600, 100, 60))))
    assert_rate([ew.check_predictive(p[0], p[1:].T).rejected for p in paths], 0.05)


@pytest.mark.parametrize("order", [np.asarray, np.sort, lambda x: np.sort(x)[:, ::-1]])
def test_draws_that_share_nothing_or_are_sorted_keep_the_exact_band(rng, order):
    y, draws = rng.normal(size=150), order(rng.normal(size=(150, 1000)))
    check, exact = ew.check_predictive(y, draws), ew.check_ranks(ew.rank(y, draws), 1000)
    assert check.p_value == exact.p_value
    assert np.array_equal(check.band.upper, exact.band.upper)


@pytest.mark.parametrize("prob", [0.5, 0.9, 0.95, 0.995, 0.99999])
def test_picture_verdict_and_p_value_agree(rng, prob):
    for misfit in np.linspace(0, 1.5, 6):
        y, draws = held_out(rng)
        skewed = rng.normal(size=40) + misfit * rng.exponential(size=40) ** 2
        for check in (
            ew.check_predictive(y + misfit, draws, prob=prob),
            fitted(rng, skewed, count=200, prob=prob),
        ):
            assert leaves(check) == check.rejected == (check.log_gamma_ratio < 0)


def test_a_gross_misfit_is_far_beyond_what_few_draws_could_rank(rng):
    y, draws = held_out(rng)
    assert ew.check_predictive(y + 3, draws).p_value < 1e-3


def test_loo_pit_values_equal_the_exact_ones(rng):
    x, y = design(rng, 40), rng.normal(size=40)
    draws, log_likelihood = regression(rng, x, y, 20_000)
    exact = []
    for i in range(40):
        rest, others = np.delete(x, i, axis=0), np.delete(y, i)
        estimate, (squares,) = np.linalg.lstsq(rest, others)[:2]
        variance = squares / 35 * (1 + x[i] @ np.linalg.solve(rest.T @ rest, x[i]))
        exact.append(special.stdtr(35, (y[i] - x[i] @ estimate) / np.sqrt(variance)))
    check = ew.check_predictive(y, draws, log_likelihood=log_likelihood)
    assert finding_of(check).sample.values == pytest.approx(exact, abs=4 * 0.5 / 20_000**0.5)
    assert np.abs((draws < y[:, None]).mean(axis=1) - exact).max() > 0.03  # without the weights


def test_loo_pit_values_are_randomised_and_never_0_or_1(rng):
    y, draws = np.r_[-9, 99, rng.poisson(1, 400)], rng.poisson(1, (402, 200))
    u = finding_of(ew.check_predictive(y, draws, log_likelihood=0 * draws)).sample.values
    assert 0 < u.min() < 1 / 201 and 200 / 201 < u.max() < 1
    assert stats.kstest(u[2:], "uniform").pvalue > 0.001


@pytest.mark.slow
def test_fitted_observations_hold_the_error_rate_and_are_not_far_below_it(rng):
    p = np.array([fitted(rng, rng.normal(size=50), count=500).p_value for _ in range(400)])
    assert_rate(p <= 0.05, 0.05)
    assert_rate(p <= 0.3, 0.3)


@pytest.mark.parametrize(
    ("noise", "words"),
    [
        (lambda rng: rng.standard_t(2, 400), "tails of the predictions are too light"),
        (lambda rng: rng.random(400), "tails of the predictions are too heavy"),
        (lambda rng: rng.exponential(size=400), "skewed to the right"),
    ],
)
def test_misfits_that_a_fit_hides_from_the_papers_band_are_named(rng, noise, words):
    check = fitted(rng, noise(rng))
    assert check.status == "fail" and words in check.summary()
    assert pickle.loads(pickle.dumps(check)).summary() == check.summary()


def test_without_log_likelihood_a_failure_that_fitting_explains_says_so(rng):
    y = rng.normal(size=100)
    check = ew.check_predictive(y, regression(rng, design(rng, 100, 70), y, 1000)[0])
    assert check.rejected and "log_likelihood" in check.summary().splitlines()[1]
    y, draws = held_out(rng)
    assert "log_likelihood" not in ew.check_predictive(2 * y, draws).summary()


def test_high_pareto_k_is_named_and_rules_out_a_verdict(rng):
    y = 3 * rng.normal(size=60)
    effects = rng.normal(y[:, None] * 8 / 9, (8 / 9) ** 0.5, (60, 1000))  # one for each observation
    log_likelihood = stats.norm.logpdf(y[:, None], effects)
    check = ew.check_predictive(y, rng.normal(effects), log_likelihood=log_likelihood)
    assert check.status == "inconclusive" and not ew.Report({"y": check}).flagged
    assert check.summary().startswith("Inconclusive: Pareto k is above 0.67 for")

    x, y = design(rng, 60), rng.normal(size=60)
    y[7] = 25
    draws, log_likelihood = regression(rng, x, y, 4000)
    check = ew.check_predictive(y, draws, log_likelihood=log_likelihood, prob=0.999)
    assert "1 of 60 observations" in check.notes[0] and "y[7]" in check.notes[0]


@pytest.mark.parametrize("side", [1, -1])
def test_censored_observations_hold_the_error_rate(rng, side):
    found = []
    for times, limits in rng.exponential([[1], [2]], (300, 2, 150)):
        y, censored = side * np.minimum(times, limits), side * (times > limits)
        law = stats.expon() if side > 0 else stats.weibull_max(1)
        draws = side * rng.exponential(size=(150, 40))
        checks = (
            ew.check_pit(ew.pit(y, law, censored=censored)),
            ew.check_predictive(y, draws, censored=censored),
        )
        found.append([check.rejected for check in checks])
    for rejected in np.transpose(found):
        assert_rate(rejected, 0.05)
    assert ew.check_predictive(y, draws).rejected


@pytest.mark.parametrize(("censored", "message"), [([0, 2], r"censored\[1\]"), ([1], "shape")])
def test_bad_censoring_is_explained(censored, message):
    with pytest.raises(ValueError, match=message):
        ew.pit([0.1, 0.2], stats.norm(), censored=censored)


def test_square_draws_get_a_note(rng):
    assert "rows were taken" in ew.check_predictive(rng.random(50), rng.random((50, 50))).notes[0]


@pytest.mark.slow
def test_memory_beyond_the_input_is_a_small_share_of_it(rng):
    draws = rng.normal(size=(8000, 4000))
    tracemalloc.start()
    ew.check_predictive(rng.normal(size=8000), draws)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < draws.nbytes / 5


def test_too_many_draws_are_refused_at_once():
    with pytest.raises(ValueError, match=r"limit of 1,000,000,000.*fewer draws"):
        ew.check_predictive(np.zeros(10**6), np.broadcast_to(0.0, (10**6, 10**6)))


def test_by_finds_what_a_pooled_check_of_binary_outcomes_cannot(rng):
    x = pd.Series(rng.normal(size=400), name="x")
    y = rng.random(400) < special.expit(2 * x**2 - 2)
    pooled = ew.check_predictive(y, rng.random((400, 200)) < y.mean(), prob=0.99)
    assert pooled.status == "pass" and "sees little" in pooled.summary()
    report = pooled.by(x)
    assert report.status == "fail" and [check.band.n for check in report.values()] == [100] * 4
    top = f"x > {np.sort(x)[299]:.3g}"
    assert "too low" in report[top].summary()
    held = ew.ECDFWidget(report, variable=top, brush=(0, 1)).brushed
    assert np.array_equal(held, np.flatnonzero(x > np.sort(x)[299]))


def test_each_group_keeps_the_kind_of_band(rng):
    labels = np.repeat(["a", "b"], 50)
    for check, words in [
        (ew.check_predictive(*held_out(rng)), "predictions share"),
        (fitted(rng, rng.normal(size=100)), "allowing for the fit"),
        (ew.check_pit(rng.random(100), method="pot"), "POT test"),
    ]:
        assert all(words in part.summary() for part in check.by(labels).values())


@pytest.mark.parametrize(
    ("groups", "bins", "names"),
    [
        (np.arange(60) % 3, None, {"0", "1", "2"}),
        (np.arange(60) % 2 * 1.0, None, {"0", "1"}),
        (np.arange(60), 2, {"x ≤ 29", "x > 29"}),
        (pd.Series(pd.Categorical(["u", "v"] * 30), name="g"), None, {"g = u", "g = v"}),
        (np.r_[np.zeros(50), np.arange(1.0, 11)], None, {"x ≤ 0", "x > 0"}),
        (np.datetime64("2020-01-01") + np.arange(60), 2, {"x ≤ 2020-01-30", "x > 2020-01-30"}),
    ],
)
def test_groups_are_named_as_the_user_would(rng, groups, bins, names):
    report = ew.check_pit(rng.random(60)).by(groups, bins=bins)
    assert set(report) == names and sum(check.band.n for check in report.values()) == 60


@pytest.mark.parametrize(
    ("groups", "message"),
    [("x", "not its name"), (np.arange(60), "bins=4"), ([None] * 60, "only missing")],
)
def test_bad_groups_are_explained(rng, groups, message):
    with pytest.raises(ValueError, match=message):
        ew.check_pit(rng.random(60)).by(groups)


def test_chains_cannot_be_split(rng):
    with pytest.raises(TypeError, match="one sample"):
        ew.check_chains(rng.random((2, 30))).by(np.arange(30))


def test_the_last_bits_of_the_weights_do_not_change_the_random_numbers():
    rng = np.random.default_rng(0)
    y, mean = rng.normal(size=40), rng.normal(0, 0.2, 400)
    draws, density = rng.normal(mean, 1, (40, 400)), -((y[:, None] - mean) ** 2) / 2
    one, other = (
        ew.check_predictive(y, draws, log_likelihood=density * factor) for factor in (1, 1 + 1e-14)
    )
    assert one.p_value == pytest.approx(other.p_value)
    assert np.array_equal(one.band.upper, other.band.upper)
