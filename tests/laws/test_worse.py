"""Law 2: as a problem grows, the verdict does not soften and the summary stays on it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from laws.generated import DEPARTURES, healthy_fits, seeds
from laws.misfits import KINDS, MISFITS, call

import ecdfwidget as ew

SIZES = (1, 3, 10, 100, 1000)
SEVERITY = {"pass": 0, "inconclusive": 1, "fail": 2}


@settings(max_examples=30)
@given(healthy_fits(phi=(0, 0.5, 0.9, 0.95), draws=(1000,)), st.sampled_from(list(DEPARTURES)))
def test_diagnose(fit, departure):
    reports = [ew.diagnose(fit.with_departure(departure, size).groups) for size in SIZES]
    flagged = ["a" in report.flagged for report in reports]
    assert flagged == sorted(flagged)
    assert flagged[-1]
    for report in reports[flagged.index(True) + 1 :]:
        assert (report.problems[0].severity, report.problems[0].variables) == ("fail", ("a",))
        assert next(iter(report)) == "a"


@settings(max_examples=15)
@given(healthy_fits(phi=(0, 0.5, 0.9), draws=(1000,)), st.sampled_from(list(DEPARTURES)))
def test_check_chains(fit, departure):
    checks = [ew.check_chains(fit.with_departure(departure, size).posterior.a) for size in SIZES]
    severities = [SEVERITY[check.status] for check in checks]
    assert severities == sorted(severities)


@settings(max_examples=10)
@given(healthy_fits(phi=(0, 0.5, 0.9), draws=(1000,)))
def test_check_samples(fit):
    first, second = fit.posterior.a.values[:1], fit.posterior.a.values[1:]
    rejected = [ew.check_samples({"a": first, "b": second + size}).rejected for size in SIZES]
    assert rejected == sorted(rejected)
    assert rejected[-1]


@pytest.mark.parametrize("misfit", MISFITS)
@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=2)
@given(seeds)
def test_pit_values_predictions_and_samples(kind, misfit, seed):
    # From 2, since at a factor of 1 any failure is by chance.
    checks = [call(kind, seed, misfit, size)() for size in (2, 5, 20, 100, 1000)]
    severities = [SEVERITY[check.status] for check in checks]
    assert severities == sorted(severities)
    assert checks[-1].status == "fail"
    assert len({check.problems[0].code for check in checks if check.status == "fail"}) == 1
