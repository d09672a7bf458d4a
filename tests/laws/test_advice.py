"""Law 4: doing what "Next" says gives a pass most of the time."""

import re

import numpy as np
import pytest
from laws.generated import broken_fit, healthy_fit

import ecdfwidget as ew

RUNS = 30


def assert_mostly(passes):
    assert len(passes) > RUNS / 2
    assert np.mean(passes) > 0.8 - 2 * np.sqrt(0.8 * 0.2 / len(passes))


@pytest.mark.parametrize(
    ("chains", "draws", "phi"),
    [(4, 1000, 0.9), (4, 50, 0), (2, 200, 0.7), (1, 300, 0.8), (32, 20, 0.5)],
)
def test_the_advised_number_of_draws_passes(chains, draws, phi):
    passes = []
    for seed in range(RUNS):
        summary = ew.diagnose(healthy_fit(seed, chains, draws, phi, [()]).groups).summary()
        if advised := re.search(r"Run ([\d,]+) draws", summary):
            longer = healthy_fit(RUNS + seed, chains, int(advised[1].replace(",", "")), phi, [()])
            passes.append(ew.diagnose(longer.groups).status == "pass")
    assert_mostly(passes)


def test_the_advised_discard_passes():
    passes = []
    for seed in range(RUNS):
        fit = broken_fit("warm-up", seed).groups
        discard = int(re.search(r"diagnose\(fit, discard=(\d+)\)", ew.diagnose(fit).summary())[1])
        passes.append(ew.diagnose(fit, discard=discard).status == "pass")
    assert_mostly(passes)


def test_chains_in_different_modes_are_not_told_to_run_longer():
    for seed in range(5):
        for shift in (1, 20):
            first = ew.diagnose(
                healthy_fit(seed, draws=1000).with_departure("groups", shift).groups
            ).problems[0]
            assert first.code == ("multimodal" if shift > 1 else "chains_differ")
            assert not re.search(r"Run [\d,]+ draws", first.advice)


def test_leaving_out_a_broken_variable_as_advised_leaves_the_rest():
    fit = healthy_fit(0, arrays=[("site",)])
    fit = fit.with_variables(b=fit.posterior.b.where(fit.posterior.a < 2)).groups
    advised = re.search(r"variables='(.*)'", ew.diagnose(fit).summary())[1]
    report = ew.diagnose(fit, variables=advised)
    assert (list(report), dict(report.skipped)) == (["a"], {})
