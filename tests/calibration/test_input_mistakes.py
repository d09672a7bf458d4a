"""Each input mistake leads the summary, and the line that it gives corrects it."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ecdfwidget as ew


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.mark.parametrize(
    "given",
    [
        lambda p, rng: p,
        lambda p, rng: p[:, None],
        lambda p, rng: np.c_[1 - p, p].astype(np.float32),
        lambda p, rng: (p[:, None] + rng.normal(0, 0.01, (len(p), 200))).clip(0, 1),
    ],
)
def test_probabilities_in_place_of_outcomes(rng, given):
    p = rng.uniform(0.05, 0.95, 300)
    y, draws = rng.binomial(1, p), given(p, rng)
    check = ew.check_predictive(y, draws)
    headline, advice = check.summary(), check.problems[0].advice
    assert headline.startswith("Inconclusive: the predictions are probabilities")
    corrected = eval(
        advice.partition("draws = ")[2], {"np": np, "rng": rng, "y": y, "draws": draws}
    )
    np.testing.assert_allclose(corrected.mean(axis=1), p, atol=0.16)
    assert ew.check_predictive(y, corrected).p_value > 0.001


def test_shares_are_no_mistake(rng):
    assert "probabilit" not in ew.check_predictive(rng.random(99), rng.random((99, 50))).summary()


@pytest.mark.parametrize(
    "groups", [lambda y: y, lambda y: y > 0.3, lambda y: pd.qcut(y, 3), np.exp]
)
def test_grouping_by_the_outcome_fails_only_a_model_that_fails_as_a_whole(groups):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        y = rng.normal(0.4 * (seed % 2), size=300)
        check = ew.check_predictive(y, rng.normal(size=(300, 99)))
        report = check.by(groups(y))
        assert "grouped_by_outcome" in [problem.code for problem in report.problems]
        assert "known beforehand" in report.problems[0].advice
        assert report.status == ("fail" if check.p_value < 0.01 else "inconclusive") or (
            0.01 <= check.p_value <= 0.05
        )


def test_real_groups_that_lie_far_apart_still_fail(rng):
    group = np.arange(200) % 2
    y = 20 * group + rng.normal(size=200)
    assert ew.check_predictive(y, rng.normal(10, 10, (200, 99))).by(group).status == "fail"


def test_tiny_groups_do_not_pass_what_larger_ones_fail(rng):
    age = pd.Series(rng.integers(18, 90, 400), name="age")
    check = ew.check_pit(stats.norm.cdf(rng.normal((age - 54) / 60)))
    report = check.by(age)
    assert len(report) == age.nunique() and report.status != "pass"
    trend, small = report.problems[:2]
    assert (trend.code, small.code) == ("trend", "small_groups")
    assert "check.by(age, bins=4)" in small.advice and check.by(age, bins=4).status == "fail"
    assert (
        ew.check_pit(np.arange(0.5, 400) * 151 % 400 / 400).by(np.arange(400) // 8).status == "pass"
    )


@pytest.mark.parametrize(
    "column", [[1.5, np.nan, 2.5, 3.5], ["a", None, "b", "b"], pd.array([1, None, 2, 2])]
)
def test_missing_labels_are_a_group(rng, column):
    groups = pd.concat([pd.Series(column)] * 25)
    assert ew.check_pit(rng.random(100)).by(groups)["(missing)"].band.n == 25


def test_a_pooled_check_of_three_classes_says_that_it_sees_little(rng):
    check = ew.check_predictive(np.arange(300) % 3, rng.integers(3, size=(300, 99)))
    assert "sees little more than their overall rate" in check.summary()


def fitted(y, rng):
    mean = y.mean() + y.std() / len(y) ** 0.5 * rng.normal(size=1000)
    sd = y.std() * np.exp(rng.normal(size=1000) / (2 * len(y)) ** 0.5)
    density = stats.norm.logpdf(np.asarray(y)[:, None], mean, sd)
    return ew.check_predictive(y, rng.normal(mean, sd, (len(y), 1000)), log_likelihood=density)


@pytest.mark.parametrize("typo", [-12, 25, 1000])
def test_one_mistyped_value_is_named_by_its_label(rng, typo):
    y = pd.Series(rng.normal(size=300), [f"plot {i}" for i in range(300)], name="yield")
    y["plot 17"] = typo
    check = fitted(y, rng)
    assert (
        check.status != "pass"
        and f"yield[plot 17] = {typo} lies far" in check.summary().split("\n")[0]
    )


@pytest.mark.parametrize("law", [stats.norm(), stats.t(2), stats.cauchy(), stats.poisson(0.05)])
def test_no_value_of_a_correct_model_is_called_mistyped(law):
    for seed in range(25):
        values = law.rvs((300, 201), random_state=seed)
        assert "lies far" not in ew.check_predictive(values[:, 0], values[:, 1:]).summary()
