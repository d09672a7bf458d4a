"""Weights, repeats and correlations, in comparisons and in the files of samplers."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.inputs import read_fit
from ecdfwidget.teaching import ar1


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def shifted_back(rng, n=2000, by=1.0, column=".log_weight"):
    x = rng.normal(by, 1, n)
    return pd.DataFrame({"x": x, column: -by * x})


@pytest.mark.parametrize("column", [".log_weight", "logwt", "log_weight__"])
def test_importance_weights_are_used(rng, column):
    table, exact = shifted_back(rng, column=column), rng.normal(size=(4, 500))
    report = ew.compare({"exact": {"x": exact}, "weighted": table})
    assert list(report) == ["x"] and not report.skipped and report["x"].p_value > 0.001
    found = report.estimates()
    assert abs(found["mean"][1]) < 0.2 and found["mcse_mean"][1] > 1.3 / 2000**0.5
    assert ew.check_samples({"proposal": exact + 1, "weighted": table}).status == "fail"
    assert "importance weights, so they are no chains" in ew.diagnose(table).summary()


def test_the_brush_gives_the_rows_of_the_table(rng):
    table = shifted_back(rng)
    widget = ew.ECDFWidget(
        ew.check_samples({"a": rng.normal(size=500), "b": table}), brush=(0, 0.1)
    )
    assert table.x[widget.brushed[1]].max() < -1


def nested(rng):
    """Sorted by weight, and so in stretches."""
    return shifted_back(rng, by=0.7).sort_values(".log_weight")


@pytest.mark.slow
@pytest.mark.parametrize(
    "make", [shifted_back, nested, lambda rng: rng.choice(rng.normal(size=300), 1000)]
)
def test_false_alarms_are_near_the_stated_rate(rng, make):
    checks = (ew.check_samples({"a": rng.normal(size=300), "b": make(rng)}) for _ in range(120))
    p_values = [check.p_value for check in checks]
    assert np.mean(np.less(p_values, 0.05)) < 0.05 + 3 * np.sqrt(0.05 * 0.95 / 120)
    assert np.mean(np.less(p_values, 0.5)) > 0.5 - 3 * np.sqrt(0.25 / 120)


def test_too_few_effective_draws_give_no_verdict(rng):
    for few in (shifted_back(rng, by=4), rng.choice(rng.normal(size=8), 1000)):
        summary = ew.check_samples({"a": rng.normal(size=2000), "b": few}).summary()
        assert summary.startswith("Inconclusive") and "too few to compare" in summary


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng, n: rng.poisson(3, n),
        lambda rng, n: rng.choice([0.13, 0.7, np.pi], n),
        lambda rng, n: rng.normal(size=n).round(1),
        lambda rng, n: rng.normal(size=n).clip(0),
    ],
)
def test_the_ties_of_discrete_samples_are_no_repeats(rng, draw):
    check = ew.check_samples({"a": draw(rng, 500), "b": draw(rng, 900)})
    assert "as independent values" in check.summary()


def test_a_rounded_sample_beside_an_exact_one_is_no_plain_fail(rng):
    y, exact = rng.normal(size=500), rng.normal(size=2000)
    assert "steps of 1" in ew.check_samples({"y": y.round(), "x": exact}).summary().split("\n")[0]
    assert ew.check_samples({"y": y.round() + 1, "x": exact}).status == "fail"


@pytest.mark.parametrize("sampler", ["Cobaya", "GetDist"])
def test_whole_weights_of_a_sampler_repeat_their_rows(rng, tmp_path, sampler):
    rows = np.c_[rng.permutation([1, 2, 5] * 20), rng.normal(size=(60, 3))]
    for chain in (1, 2):
        header = "weight minuslogpost a b" if sampler == "Cobaya" else ""
        np.savetxt(tmp_path / f"run_{chain}.txt", rows[:: 3 - 2 * chain], header=header)
    if sampler == "GetDist":
        (tmp_path / "run.paramnames").write_text("a\t\\alpha\nb*  \\beta_0\n")
    fit = read_fit(tmp_path / "run*")
    assert list(fit.variables) == ["minuslogpost", "a", "b"]
    assert fit.variables["b"][0].tolist() == np.repeat(rows[:, 3], rows[:, 0].astype(int)).tolist()


@pytest.mark.parametrize("name", ["weight", "weights", "log_weight"])
def test_a_models_own_weight_is_a_variable(rng, name):
    table = pd.DataFrame({"chain": np.arange(400) // 100, name: rng.poisson(70, 400)})
    assert read_fit(table).variables[name].shape == (4, 100)


def correlated(seed, correlation, variables=6, phi=0.5):
    x = ar1(phi, (variables, 4, 500), seed=seed)
    x[-1] = correlation * x[1] + np.sqrt(1 - correlation**2) * x[-1]
    return {"x": np.moveaxis(x, 0, -1)}


def test_a_lost_correlation_rules_out_a_pass_and_opens_its_pair():
    fits = {"nuts": correlated(0, 0.95), "advi": correlated(1, 0)}
    report = ew.compare(fits, prob=0.999)
    before, after = (
        stats.spearmanr(*fit["x"].reshape(-1, 6).T[[1, 5]])[0] for fit in fits.values()
    )
    both = f"{before:.2f} in nuts, but {after:.2f} in advi"
    assert f"Inconclusive: x[1] and x[5] have a rank correlation of {both}" in report.summary()
    widget = ew.ECDFWidget(report)
    assert (widget.variable, widget.partner) == ("x[1]", "x[5]") and "pairs" in widget.views


def test_a_lost_correlation_is_told_beside_a_difference_in_one_variable():
    wrong = correlated(1, 0)
    wrong["x"][..., 0] += 1
    summary = ew.compare({"a": correlated(0, 0.9), "b": wrong}).summary()
    assert summary.startswith("Fail: in x[0]") and "Also, x[1] and x[5] have" in summary


@pytest.mark.slow
@pytest.mark.parametrize("correlation", [0, 0.99])
def test_correlations_of_one_posterior_seldom_differ(correlation):
    fits = (
        {name: correlated(2 * s + i, correlation, 3, 0.8) for i, name in enumerate("ab")}
        for s in range(50)
    )
    assert (
        sum("rank correlation" in ew.compare(pair).summary() for pair in fits) <= 2
    )  # 1%, plus 3 s.e.


def test_all_variables_far_narrower_is_said_once(rng):
    fits = {"nuts": rng.normal(size=(4, 300, 12)), "advi": rng.normal(size=(1, 500, 12)) / 7}
    summary = ew.compare(fits).summary()
    assert "advi is far narrower than nuts in all 12 variables" in summary


def test_the_repeats_of_a_resampled_fit_count_for_its_discrete_variables_too():
    def status(rng):
        rows = rng.integers(300, size=(1, 3000))
        exact = {"k": rng.poisson(3, (1, 2000)), "x": rng.normal(size=(1, 2000))}
        resampled = {"k": rng.poisson(3, 300)[rows], "x": rng.normal(size=300)[rows]}
        return ew.compare({"exact": exact, "smc": resampled}).status

    found = [status(np.random.default_rng(seed)) for seed in range(30)]
    assert found.count("fail") <= 5  # 5%, plus 3 s.e.


@pytest.mark.parametrize("column", ["log_weight", "logw", "weight", "weights", "w"])
def test_weights_under_a_name_of_the_users_are_asked_about(rng, column):
    x = rng.normal(1, 1.3, 3000)
    logs = stats.norm.logpdf(x) - stats.norm.logpdf(x, 1, 1.3)
    table = pd.DataFrame({"x": x, column: logs if "log" in column else np.exp(logs)})
    fits = {"exact": {"x": rng.normal(size=(1, 3000))}, "is": table}
    summary = ew.compare(fits).summary()
    assert summary.startswith("Inconclusive") and f"only is has {column}" in summary
    assert ew.compare(fits, variables=f"~{column}").status == "fail"
    marked = pd.DataFrame({"x": x, ".log_weight": logs})
    assert ew.compare(fits | {"is": marked}, prob=0.999).status == "pass"
    marked[".log_weight"] = np.exp(logs) / np.exp(logs).sum()
    assert "np.log(weights)" in ew.compare(fits | {"is": marked}).summary()


def test_a_column_that_sums_to_one_is_asked_about_whatever_its_name(rng):
    x = rng.normal(1, 1, 3000)
    exact, shares = {"x": rng.normal(size=(1, 3000))}, np.exp(-x) / np.exp(-x).sum()
    for values, code in ((shares, "weights"), (2 * shares, "samples_differ")):
        report = ew.compare({"exact": exact, "is": pd.DataFrame({"x": x, "mass": values})})
        assert report.problems[0].code == code


@pytest.mark.parametrize(("mean", "status"), [(0, "pass"), (0.4, "fail")])
def test_a_grid_with_weights_is_compared(rng, mean, status):
    x = np.linspace(-5, 5, 1000)
    grid = pd.DataFrame({"x": x, "logwt": stats.norm.logpdf(x, mean)})
    assert ew.compare({"exact": {"x": rng.normal(size=(4, 1000))}, "grid": grid}).status == status


def nested_sampling(rng, live=50):
    """Exact, for a standard normal in 10 dimensions. x is the normal score of the radius."""
    steps = np.arange(1, 35 * live)
    radius = 10 * np.exp(-rng.exponential(1 / live, len(steps)).cumsum() / 10)
    x = stats.norm.isf(stats.chi(10).sf(radius))
    return {"x": x, "logl": -(radius**2) / 2, "logwt": -(radius**2) / 2 - steps / live}


def test_the_band_allows_for_the_error_of_nested_samplings_weights(rng):
    def failures(shift, runs):
        pairs = ((rng.normal(shift, 1, 2000), nested_sampling(rng)) for _ in range(runs))
        return sum(ew.check_samples({"a": a, "b": b}).status == "fail" for a, b in pairs)

    assert failures(0, 40) <= 6  # 5% of the runs, plus 3 s.e.
    assert failures(1.5, 5) == 5
