import pickle

import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.teaching import ar1


@pytest.fixture
def fit():
    rng = np.random.default_rng(0)
    return {
        "z": 100 + ar1(0.9, (4, 501), seed=1),
        "count": rng.poisson(3, (4, 501)),
        "a": np.exp(2 * rng.normal(size=(4, 501)) + [[0], [0], [0], [1]]),
    }


def test_estimates_are_arvizs_in_the_fits_own_order(fit):
    report = ew.diagnose(fit)
    found = report.estimates()
    assert list(found) == ["name", "mean", "sd", "q5", "q50", "q95", "mcse_mean"]
    assert found["name"] == list(fit) != list(report)
    assert pickle.loads(pickle.dumps(report)).estimates() == found
    for row, draws in enumerate(fit.values()):
        error = array_stats.mcse(draws.astype(float), chain_axis=0, draw_axis=1, method="mean")
        wanted = [draws.mean(), draws.std(ddof=1), *np.quantile(draws, [0.05, 0.5, 0.95]), error]
        np.testing.assert_allclose(
            [column[row] for column in list(found.values())[1:]], wanted, 1e-6
        )


def test_discarded_draws_are_left_out(fit):
    assert ew.diagnose(fit, discard=100).estimates()["mean"][0] == pytest.approx(
        fit["z"][:, 100:].mean()
    )


def test_the_table_has_the_digits_that_each_error_supports(fit):
    lines = [line.split() for line in repr(ew.diagnose(fit)).splitlines()]
    rows = {cells[0]: cells for cells in lines if cells}
    assert rows["z"][3] == f"{fit['z'].mean():.1f}"
    assert rows["count"][6] == "3"
    # A heavy tail makes the mean uncertain, but not the lower quantile.
    assert any(cell.startswith("0.0") and float(cell) > 0.03 for cell in rows["a"][5:7])


def test_a_comparison_has_a_row_for_each_fit_and_ranks_have_none(fit):
    report = ew.compare({"old": fit, "new": {"z": fit["z"][::-1] + 1}})
    found = report.estimates()
    assert found["name"] == ["z (old)", "z (new)"] and np.diff(found["mean"]) == pytest.approx(1)
    with pytest.raises(TypeError, match="no draws to estimate from"):
        ew.Report({"u": ew.check_pit([0.1, 0.5])}).estimates()


def test_pit_has_a_value_for_each_observation_in_order(fit):
    rng = np.random.default_rng(0)
    y = rng.normal(size=2000)
    assert ew.check_pit(stats.norm.cdf(y)).pit.tolist() == stats.norm.cdf(y).tolist()
    check = ew.check_predictive(y, rng.normal(size=(2000, 999)))
    np.testing.assert_allclose(check.pit, stats.norm.cdf(y), atol=0.07)
    assert check.by(y > 0)["True"].pit.min() > 0.4
    assert stats.kstest(ew.check_ranks(rng.integers(4, size=2000), 3).pit, "uniform").pvalue > 0.001
    assert ew.check_chains(fit["z"]).pit is None
