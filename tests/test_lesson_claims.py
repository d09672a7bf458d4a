"""What the lessons say will happen in their playgrounds, tried on many seeds."""

import runpy
from functools import cache
from pathlib import Path

import nbformat
import numpy as np
import pytest

import ecdfwidget as ew
from ecdfwidget.teaching import check_answer, diagrams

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
        ("04", {"width": 1.15, "fits": 100}, "pass", 0.85),
        ("04", {"width": 1.15, "fits": 1000}, "fail", 0.95),
        ("05", {"astray": 4}, "pass", 0.95),
        ("06", {"phi": 0.9, "thin": 20}, "fail", 0.07),
        ("06", {"phi": 0.9, "thin": 100, "shift": 0.6}, "fail", 0.12),
        ("06b", {"phi": 0.0, "width": 0.9, "size": 2000}, "fail", 0.9),
        ("07b", {"predictors": 60}, "inconclusive", 0.99),
        ("08", {"target": "one mode", "starts": SPREAD, "step": 0.1}, "fail", 0.7),
        ("08", {"target": "one mode", "starts": SPREAD, "step": 0.5}, "inconclusive", 0.9),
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


def test_dragging_past_the_warm_up_of_the_primer_gives_a_pass():
    names = {"guess": lambda *options, right: None}
    cells = [cell.source for cell in lesson("03b").cells if cell.cell_type == "code"]
    for words in ("import numpy", "def metropolis", "[-30, -10, 10, 30]"):
        exec(next(source for source in cells if words in source), names)
    widget = ew.ECDFWidget({"x": names["draws"]}, views=["trace"], prob=0.999)
    assert "warm-up is left in" in repr(widget)
    for widget.discard in range(100, 1300, 150):
        assert widget.check.status == "pass"


def test_the_slide_into_the_funnel_flies_off_from_the_step_that_the_primer_names():
    flown = ["divergence" in repr(diagrams.trajectory(0.04 * k)) for k in range(1, 16)]
    assert flown == [False] * 5 + [True] * 10


@pytest.mark.parametrize(
    ("program", "status"),
    [
        (lambda y, rng: rng.normal(y[0] / 5, 0.8**0.5, 99), "correct"),
        (lambda y, rng: rng.normal(y[:4].sum() / 8, 0.5**0.5, 99), "correct"),
        (lambda y, rng: rng.normal(y.sum() / 9, 1.1 * 2 / 3, 99), "wrong"),
        (lambda y, rng: rng.normal(0.05 * y.mean(), 1, 99), "wrong"),
    ],
)
def test_an_impostor_must_be_calibrated(program, status):
    feedback = check_answer("4.5", program)
    assert feedback.status == status and "the correct posterior" not in feedback.message


def test_rounded_answers_and_earlier_numbers_are_taken():
    for number, answer in {"6b.1": 2.4, "7.4": "d", "7.5": "b", "7.6": -0.25}.items():
        assert check_answer(number, answer).status == "correct"
