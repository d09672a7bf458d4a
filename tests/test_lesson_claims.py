"""What the lessons say will happen in their playgrounds, tried on many seeds."""

import ast
import runpy
from collections import Counter
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.charts.objects import plain_spec
from ecdfwidget.teaching import check_answer, diagrams, pointwise_band
from ecdfwidget.teaching.studies import leaves_band

ROOT = Path(__file__).parents[1]
SEEDS = 40
SPREAD, TOGETHER = [-9, -3, 3, 9], [6, 6, 6, 6]


def lesson(number):
    return nbformat.read(next((ROOT / "notebooks").glob(f"{number}-*")), 4)


@cache
def playground(number):
    return runpy.run_path(str(ROOT / "docs/site/playgrounds.py"))["run_tagged"](lesson(number))[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("number", "settings", "status", "share"),
    [
        ("01", {"shift": 0.2}, "fail", 0.75),
        ("01", {"shift": 0.05, "n": 2000}, "fail", 0.4),
        ("03", {"family": "A"}, "fail", 0.5),
        ("03", {"family": "A", "n": 300}, "fail", 0.9),
        ("03", {"family": "C", "k": 1.55}, "fail", 0.5),
        ("03", {"family": "C", "n": 300}, "fail", 0.4),
        ("03", {"family": "C", "n": 1000}, "fail", 0.93),
        ("04", {"width": 0.85, "fits": 100}, "pass", 0.7),
        ("04", {"width": 0.95, "fits": 1000}, "pass", 0.67),
        ("04", {"width": 1.05, "fits": 1000}, "pass", 0.75),
        ("04", {"width": 1.15, "fits": 100}, "pass", 0.85),
        ("04", {"width": 1.15, "fits": 1000}, "fail", 0.95),
        ("05", {"outlying": 4}, "pass", 0.95),
        ("06", {"phi": 0.9, "thin": 10}, "fail", 0.17),
        ("06", {"phi": 0.9, "thin": 20}, "fail", 0.07),
        ("06", {"phi": 0.9, "thin": 100, "shift": 0.6}, "fail", 0.12),
        ("06b", {"phi": 0.0, "width": 0.9, "size": 1000}, "fail", 0.85),
        ("07b", {}, "pass", 0.95),
        ("07b", {"noise": "heavy tails"}, "fail", 0.75),
        ("07b", {"predictors": 60}, "inconclusive", 0.99),
        ("08", {"target": "one mode", "starts": SPREAD, "step": 0.1}, "fail", 0.7),
        ("08", {"target": "one mode", "starts": SPREAD, "step": 0.5}, "inconclusive", 0.9),
        ("08", {"target": "one mode", "starts": SPREAD, "step": 0.5, "draws": 4000}, "pass", 0.9),
        ("08", {"target": "one mode", "starts": SPREAD, "step": 2.5}, "pass", 0.9),
        (
            "08",
            {"target": "two modes", "starts": TOGETHER, "step": 1.5, "draws": 4000},
            "pass",
            0.9,
        ),
    ],
)
def test_a_playground_does_what_its_answers_say(number, settings, status, share):
    made = playground(number)
    if "target" in settings:
        settings = settings | {"target": dict(made.inputs["target"].options)[settings["target"]]}
    found = [made._function(np.random.default_rng(s), **settings).status for s in range(SEEDS)]
    assert abs(found.count(status) / SEEDS - share) <= 3 * np.sqrt(share * (1 - share) / SEEDS)


def leaves(check, lower, upper):
    return ((check.counts < lower) | (check.counts > upper)).any(axis=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("number", "settings", "holds", "share"),
    [
        ("02", {}, lambda check: leaves(check, *pointwise_band(100)[1:])[0], 0.4),
        (
            "02",
            {"points": 2},
            lambda check: (check.band.upper == pointwise_band(100, points=2)[2]).all(),
            1,
        ),
        ("04", {"width": 0.6}, lambda check: "draws are too narrow" in check.summary(), 0.99),
        ("04", {"bias": 0.5}, lambda check: "draws are too high" in check.summary(), 0.99),
        (
            "05",
            {"shift": 0.5},
            lambda check: leaves(check, check.band.lower, check.band.upper)[1:].any(),
            0.6,
        ),
        ("05", {"outlying": 2, "shift": 1}, lambda check: "two groups" in check.summary(), 0.95),
    ],
)
def test_a_playground_shows_what_its_answers_say(number, settings, holds, share):
    found = [
        playground(number)._function(np.random.default_rng(s), **settings) for s in range(SEEDS)
    ]
    assert abs(np.mean(list(map(holds, found))) - share) <= 3 * np.sqrt(share * (1 - share) / SEEDS)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("bias", "spread", "misfit"),
    [(0, 0.6, "narrow"), (0, 1.6, "wide"), (3, 1, "high"), (-3, 1, "low")],
)
def test_the_tampered_penguins_read_as_they_were_tampered_with(bias, spread, misfit):
    assert (
        f"The predictions are too {misfit}." in playground("07")._function(bias, spread).summary()
    )


def test_other_bins_change_the_histogram_and_not_the_curves():
    def tables(bins):
        check = ew.check_pit(np.random.default_rng(7).random(250))
        views = (["histogram"], ["ecdf", "difference"])
        return [ew.ECDFWidget(check, bins=bins, views=shown).chart().to_dict() for shown in views]

    (few_bars, curves), (many_bars, same_curves) = tables(20), tables(50)
    assert few_bars != many_bars and curves == same_curves


def test_dragging_past_the_warm_up_of_the_primer_gives_a_pass():
    names = {"guess": lambda *options, right: None}
    cells = [cell.source for cell in lesson("03b").cells if cell.cell_type == "code"]
    for words in ("import numpy", "def metropolis", "[-30, -10, 10, 30]", "prob=0.999"):
        exec(next(source for source in cells if words in source), names)
    widget = ew.ECDFWidget(names["check"])
    assert "warm-up is left in" in repr(widget)
    for widget.discard in range(100, 1300, 150):
        assert widget.check.status == "pass"


@pytest.mark.parametrize("step", [round(0.04 * k, 2) for k in range(1, 16)])
def test_from_the_step_that_the_primer_names_the_trajectory_diverges_and_leaves_the_picture(step):
    picture = diagrams.trajectory(step)
    spec = plain_spec(picture.chart)
    line = spec["concat"][0]["layer"][1]
    (path,) = spec["datasets"][line["data"]["name"]]
    limits = {axis: line["encoding"][axis]["scale"]["domain"] for axis in "xy"}
    left = any(min(path[a]) < low or max(path[a]) > high for a, (low, high) in limits.items())
    unstable = step > 2 * np.exp(min(path["y"]))
    assert picture.title.startswith("A divergence") == left == unstable == (step >= 0.24)


@cache
def sbc_lesson():
    names = {"guess": lambda *options, right: None, "rng": np.random.default_rng(0)}
    cells = [cell.source for cell in lesson("04").cells if cell.cell_type == "code"]
    for words in (
        "import numpy",
        "def simulate",
        "def poisson_sbc",
        "def squared_error",
        "def forgets_prior",
    ):
        tree = ast.parse(next(source for source in cells if words in source))
        if words.startswith("def"):
            tree.body = [node for node in tree.body if isinstance(node, ast.FunctionDef)]
        exec(ast.unparse(tree), names)
    return SimpleNamespace(**names)


@pytest.mark.slow
def test_a_forgotten_prior_passes_on_theta_and_the_log_likelihood_in_the_normal_model():
    sbc, rejections = sbc_lesson(), Counter()
    for seed in range(SEEDS):
        truth, data, draws = sbc.simulate(sbc.forgets_prior, np.random.default_rng(seed))
        true, drawn = sbc.quantities(truth, data), sbc.quantities(draws, data[:, None])
        for name in true:
            rejections[name] += ew.check_ranks(ew.rank(true[name], drawn[name]), 99).rejected
    by_chance = stats.binom.ppf(0.999, SEEDS, 0.05)
    assert max(rejections["theta"], rejections["log_lik"]) <= by_chance
    assert rejections["log_joint"] == SEEDS


@pytest.mark.slow
def test_a_forgotten_prior_fails_on_the_parameter_in_the_poisson_model():
    def flat_prior(y):
        return 1 + y.sum(), 1 / len(y)

    for seed in range(10):
        check = sbc_lesson().poisson_sbc(flat_prior, np.random.default_rng(seed), fits=1000)
        assert check.rejected and np.mean(check.counts[0] / 1000 - check.band.z) > 0


@pytest.mark.parametrize("n", [30, 300])
def test_a_shift_of_the_size_that_the_power_lesson_names_is_found_four_times_in_five(n):
    samples = stats.norm.cdf(np.random.default_rng(n).normal(3.3 / n**0.5, 1, (2000, 1, n)))
    assert leaves_band(np.sort(samples), ew.band(n)).mean() == pytest.approx(0.8, abs=0.027)


@pytest.mark.parametrize(
    ("program", "status"),
    [
        (lambda y, rng: rng.normal(y[0] / 5, 0.8**0.5, 99), "correct"),
        (lambda y, rng: rng.normal(y[:4].sum() / 8, 0.5**0.5, 99), "correct"),
        (lambda y, rng: rng.normal(y.sum() / 9, 1.1 * 2 / 3, 99), "wrong"),
        (lambda y, rng: rng.normal(0.05 * y.mean(), 1, 99), "wrong"),
    ],
)
def test_a_wrong_posterior_that_passes_must_be_calibrated(program, status):
    feedback = check_answer("4.5", program)
    assert feedback.status == status and "the correct posterior" not in feedback.message


def test_rounded_answers_and_earlier_numbers_are_taken():
    for number, answer in {"6b.1": 2.4, "7.4": "d", "7.5": "b", "7.6": -0.25}.items():
        assert check_answer(number, answer).status == "correct"
