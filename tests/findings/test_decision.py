"""One tuple of problems gives the status and the headline."""

import ast
import dataclasses
import re
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from oracles import ar1
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.findings.decision import UNSUITABLE_INPUT, Cause, decide, status_of
from ecdfwidget.findings.problem import problem

ROOT = Path(__file__).parents[2]


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def codes(result):
    return [found.code for found in result.problems]


def test_problems_go_by_severity_and_a_cause_takes_that_of_what_it_explains():
    note, slow = problem("a", "note", severity="note"), problem("b", "slow")
    differ, ties = problem("c", "differ", severity="fail"), problem("ties", "tied")
    assert decide([note, slow, ties, differ]) == (differ, ties, slow, note)
    cause = problem("funnel", "cause", severity="note")
    for explained, order in (
        ([slow], "c funnel b"),
        ([slow, differ], "funnel c b"),
        ([], "c b funnel"),
    ):
        problems = decide([slow, differ], [Cause(cause, explained)])
        assert [found.code for found in problems] == order.split()
    assert [status_of(decide(given)) for given in ([], [note], [note, slow])] == [
        *("pass", "pass", "inconclusive")
    ]


def test_a_problem_is_frozen_and_has_the_documented_fields():
    found = ew.check_pit(np.linspace(0.01, 0.5, 50)).problems[0]
    fields = [field.name for field in dataclasses.fields(ew.Problem)]
    assert fields == ["code", "severity", "variables", "chains", "message", "advice"]
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.severity = "note"


def test_the_manual_lists_just_the_codes_that_the_source_has():
    manual = (
        (ROOT / "docs" / "api.md").read_text(encoding="utf-8").partition("### Problem codes")[2]
    )
    listed = set(re.findall(r"^\| `(\w+)`", manual, re.MULTILINE))
    trees = [ast.parse(path.read_text("utf-8")) for path in (ROOT / "ecdfwidget").rglob("*.py")]
    nodes = [node for tree in trees for node in ast.walk(tree)]
    made = {
        part.value
        for node in nodes
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", "") in ("problem", "Problem", "Topic")
        for part in ast.walk(node.args[0])
        if isinstance(part, ast.Constant)
    }
    texts = {node.value for node in nodes if isinstance(node, ast.Constant)}
    assert made | UNSUITABLE_INPUT <= listed <= texts


def test_the_headline_gives_the_reason_for_the_failure(rng):
    shifted = rng.normal(size=(4, 1000)) + np.c_[[0, 0, 0.25, 0]]
    report = ew.Report({"A": ew.check_chains(ar1(rng, 0.99)), "B": ew.check_chains(shifted)})
    first = report.problems[0]
    assert (first.code, first.variables, first.chains) == ("chains_differ", ("B",), (2,))
    assert report.summary().startswith(f"Fail: {first.message.splitlines()[0]}")
    assert ("A",) in [found.variables for found in report.problems if found.code == "low_ess"]


def test_a_headline_says_how_much_it_matters(rng):
    checks = (ew.check_chains(rng.normal(size=(4, 1000))) for _ in range(200))
    by_chance = next(check for check in checks if 0.01 < check.p_value < 0.05)
    assert by_chance.summary().splitlines()[0].endswith("weak evidence, and a small difference.")
    fit = {"a": rng.normal(size=(4, 1000)), "diverging": rng.random((4, 1000)) < 0.07}
    assert ew.diagnose(fit).summary().splitlines()[0].endswith("do not use these draws yet.")


def test_a_shared_drift_is_in_problems_and_notes(rng):
    check = ew.check_chains(ar1(rng, 0.3) + np.linspace(0, 2, 1000))
    assert codes(check)[0] == "drift"
    assert any("drift upwards" in note for note in check.notes)


def test_one_far_chain_among_many_short_ones_is_named_with_one_advice(rng):
    draws = rng.normal(size=(256, 10))
    draws[7] += 1e6
    check = ew.check_chains(xr.DataArray(draws, dims=("chain", "draw")))
    assert check.status == "fail" and check.problems[0].chains == (7,)
    assert "far higher" in check.summary() and "for longer: " not in check.summary()


def test_discrete_samples_are_not_excused_as_resampled(rng):
    both = {"low": np.log1p(rng.poisson(2, 1000)), "high": np.log1p(rng.poisson(30, 1000))}
    assert codes(ew.check_samples(both)) == ["samples_differ"]


def test_two_values_are_no_sign_of_rounding(rng):
    y = 100 * rng.integers(2, size=300)
    assert ew.check_predictive(y, rng.normal(50, 5, (300, 200))).status == "fail"


def test_a_large_omitted_effect_fails_or_gives_both_explanations():
    for seed in range(30):
        rng = np.random.default_rng(seed)
        group = rng.integers(2, size=60)
        y = 6 * group + rng.normal(size=60)
        report = ew.check_predictive(y, rng.normal(y.mean(), y.std(), (60, 200))).by(group)
        first = report.problems[0]
        assert first.severity == "fail" or (
            first.code == "grouped_by_outcome" and "misses a large effect" in first.message
        )


def test_a_wide_band_does_not_earn_a_pass():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        y = rng.normal(size=50)
        means = np.tile(rng.normal(y.mean(), 50**-0.5, 500), (50, 1)) + rng.normal(0, 0.01, (50, 1))
        assert ew.check_predictive(y, means).status != "pass"
        cycle = 2 * np.sin(2 * np.pi * np.arange(200) / 52) + rng.normal(size=200)
        assert ew.check_pit(stats.norm.cdf(cycle), serial=True).status != "pass"
