"""Every promise of release 243e377 (its api.md, widget.md and teaching.md), as a user's program.

Add to this file, but never edit it to make it pass: a failure here is a broken user. It imports
only public names, and pins no wording, since a wrong or unclear result may be corrected.
"""

import inspect
import json
import os
import pickle
import subprocess
import sys
from collections.abc import Mapping

import altair as alt
import ipywidgets
import numpy as np
import pandas as pd
import pytest
import traitlets
import xarray as xr
from scipy import stats

import ecdfwidget as ew
from ecdfwidget import teaching
from ecdfwidget.teaching import plots

THREE_VIEWS = ("histogram", "ecdf", "difference")
EVEN = (np.arange(200) + 0.5) / 200
STUDY = "prob=0.95, points=None, seed=0, progress=None"
SIGNATURES = {
    ew.pit: "y, reference, *, seed=0",
    ew.rank: "y, draws, *, seed=0",
    ew.check_pit: "u, *, prob=0.95, points=None, method='band'",
    ew.check_ranks: "ranks, max_rank, *, prob=0.95, points=None",
    ew.check_predictive: "y, draws, *, prob=0.95, points=None, seed=0",
    ew.check_chains: "draws, *, prob=0.95, points=None, method='blocks', seed=0",
    ew.diagnose: f"source, *, variables=None, method='blocks', {STUDY}",
    ew.thinning_factor: "draws, *, rule='bulk-tail', pooled=False",
    ew.band: "n, *, chains=1, prob=0.95, points=None, max_rank=None, method='auto', "
    "simulations=10_000, seed=0",
    ew.Report: "checks, skipped=None",
    ew.Report.chart: "self, worst=6",
    ew.Check.chart: "self, views=None",
    ew.Check.save: "self, path",
    ew.ECDFWidget.__init__: "self, data, *, variable=None, prob=None, method=None, thin=None, "
    "bins=None, views=None, pointwise=False, independent=False, isolated=None, brush=None, "
    "png=True",
    teaching.explore: "function, /, *, seed=0, controls=None, **ranges",
    teaching.mystery: "*, chains=1, seed=0",
    teaching.check_answer: "exercise, answer",
    teaching.distort: "u, family, k",
    teaching.ar1: "phi, shape=(4, 1000), *, seed=0",
    teaching.power: f"family, k, *, test='band', n=100, chains=1, simulations=2000, {STUDY}",
    teaching.false_alarm_rate: "phi, *, n=1000, chains=4, thin=1, pooled=False, "
    f"simulations=1000, {STUDY}",
    teaching.pointwise_band: "n, *, prob=0.95, points=None",
    teaching.order_statistic_band: "n, *, prob=0.95, simulations=10_000, seed=0",
    teaching.eight_schools: "form",
    plots.Picture: "chart, title",
    plots.lines: "x, curves, *, title, xlabel, ylabel, level=None, log=''",
    plots.histograms: "samples, *, title, bins=20",
    plots.scatter: "x, ys, *, title, xlabel",
    plots.differences: "checks, *, title",
    plots.paths: "z, counts, bands, *, title",
    plots.intervals: "sideways, upright, *, title",
}


def chains(shift=0.0, seed=0, shape=(4, 400)):
    draws = np.random.default_rng(seed).normal(size=shape)
    draws[-1] += shift
    return draws


def leaves(check):
    return bool(((check.counts < check.band.lower) | (check.counts > check.band.upper)).any())


@pytest.mark.parametrize("function", SIGNATURES, ids=lambda function: function.__qualname__)
def test_every_argument_keeps_its_name_place_and_default(function):
    released = inspect.signature(eval(f"lambda {SIGNATURES[function]}: None")).parameters
    current = inspect.signature(function).parameters
    for place, (name, old) in enumerate(released.items()):
        new = current[name]
        assert new.kind == old.kind
        assert old.default is old.empty or new.default == old.default
        assert old.kind in (old.KEYWORD_ONLY, old.VAR_KEYWORD) or list(current)[place] == name
    added = [new for name, new in current.items() if name not in released]
    assert all(new.default is not new.empty for new in added)


def test_pit_takes_old_and_new_distributions_and_a_cdf():
    y = np.array([-1.0, 0.0, 2.0])
    for reference in (stats.norm(), stats.Normal(), stats.norm.cdf):
        assert ew.pit(y, reference) == pytest.approx([0.158655, 0.5, 0.977250], abs=1e-6)
    counts, law = np.arange(5), stats.poisson(2)
    for seed in (1, np.random.default_rng(1)):
        u = ew.pit(y=counts, reference=law, seed=seed)
        assert ((law.cdf(counts - 1) <= u) & (u <= law.cdf(counts))).all()
    assert np.array_equal(ew.pit(counts, law, seed=1), ew.pit(counts, law, seed=1))


def test_rank_counts_the_draws_below_and_breaks_ties():
    assert ew.rank([0.5, 9], [[0, 1, 2], [3, 4, 5]]).tolist() == [1, 3]
    assert set(ew.rank(y=np.zeros(99), draws=np.zeros((99, 2)), seed=3)) == {0, 1, 2}


@pytest.mark.parametrize("method", ["auto", "optimize", "simulate", "interpolate"])
def test_a_band_by_each_method(method):
    band = ew.band(n=50, prob=0.9, points=10, method=method, simulations=4000, seed=1)
    assert isinstance(band, ew.Band) and band.n == 50
    assert band.z == pytest.approx(np.linspace(0, 1, 11))
    assert band.lower.dtype.kind == band.upper.dtype.kind == "i"
    assert np.array_equal(band.lower[1:-1], stats.binom.ppf(band.gamma / 2, 50, band.z[1:-1]))
    assert band.coverage == pytest.approx(0.9, abs=0.03)
    assert np.array_equal(pickle.loads(pickle.dumps(band)).upper, band.upper)
    with pytest.raises(AttributeError):
        band.n = 3


def test_bands_for_chains_and_ranks():
    assert len(ew.band(1000).z) == 251
    assert len(ew.band(100, max_rank=9).z) == 11
    assert 0.95 <= ew.band(100, chains=4).coverage < 0.96


CHECKS = {
    "pit": lambda bend: ew.check_pit(u=EVEN**bend, prob=0.9, points=20, method="band"),
    "ranks": lambda bend: ew.check_ranks(
        ranks=(100 * EVEN**bend).astype(int), max_rank=99, prob=0.9, points=20
    ),
    "predictive": lambda bend: ew.check_predictive(
        y=np.random.default_rng(0).permutation(EVEN**bend),
        draws=np.random.default_rng(1).random((200, 199)),
        prob=0.9,
        points=20,
        seed=1,
    ),
    **{
        method: lambda bend, method=method: ew.check_chains(
            draws=chains(bend - 1), prob=0.9, points=20, method=method, seed=1
        )
        for method in ("blocks", "thin", "independent")
    },
}


@pytest.mark.parametrize("kind", CHECKS)
@pytest.mark.parametrize(("bend", "status"), [(1, "pass"), (2, "fail")])
def test_every_attribute_of_every_kind_of_check(kind, bend, status):
    made = CHECKS[kind](bend)
    for check in (made, pickle.loads(pickle.dumps(made))):
        assert isinstance(check, ew.Check) and isinstance(check.band, ew.Band)
        assert check.status == status
        assert check.rejected == (check.p_value <= 0.1) == leaves(check) == (status == "fail")
        assert check.rejected == (check.log_gamma_ratio < 0)
        several = kind in ("blocks", "thin", "independent")
        assert check.counts.shape == (4 if several else 1, 21)
        assert (check.counts[:, -1] == check.band.n).all()
        for figure in (check.rhat, check.ess_bulk, check.ess_tail):
            assert figure > 0.9 if several else figure is None
        assert all(isinstance(note, str) for note in check.notes)
        assert check.summary() == made.summary() != ""
        with pytest.raises(AttributeError):
            check.p_value = 1


@pytest.mark.parametrize("method", ["pot", "piet"])
def test_the_tests_for_dependent_values(method):
    assert ew.check_pit(EVEN**4, method=method).rejected
    assert not ew.check_pit(EVEN, method=method).rejected


def test_poor_draws_are_inconclusive():
    assert ew.check_chains(teaching.ar1(0.9, seed=1)).status == "inconclusive"


@pytest.mark.parametrize("rule", ["bulk-tail", "mean", "quantile", "tail"])
def test_thinning_factors(rule):
    for pooled in (False, True):
        factor = ew.thinning_factor(draws=teaching.ar1(0.8), rule=rule, pooled=pooled)
        assert isinstance(factor, int) and 3 <= factor <= 15


def test_bad_input_raises_value_or_type_errors():
    with pytest.raises(ValueError, match="prob"):
        ew.check_pit(EVEN, prob=95)
    with pytest.raises(TypeError, match="seed"):
        ew.check_chains(chains(), seed="one")


def test_charts_are_altairs_and_can_be_concatenated_and_saved(tmp_path):
    check = ew.check_pit(EVEN, points=10)
    report = ew.Report({"a": check, "b": check})
    charts = [check.chart(), check.chart(views=[*THREE_VIEWS, "coverage"]), report.chart(worst=1)]
    assert all(isinstance(chart, alt.TopLevelMixin) for chart in charts)
    assert len(alt.vconcat(*charts).to_dict(validate=False)["vconcat"]) == 3
    for suffix, start in {"png": b"\x89PNG", "svg": b"<svg", "pdf": b"%PDF", "html": b"<!"}.items():
        check.save(path=tmp_path / f"check.{suffix}")
        assert (tmp_path / f"check.{suffix}").read_bytes().startswith(start)


def test_every_attribute_of_a_report():
    fit = {"fine": chains(), "stray": chains(1), "fixed": np.ones((4, 400)), "other": chains(2)}
    made = ew.diagnose(
        source=fit,
        variables=["f*", "stray"],
        prob=0.9,
        points=20,
        method="independent",
        seed=np.random.default_rng(1),
        progress=False,
    )
    for report in (made, pickle.loads(pickle.dumps(made))):
        assert isinstance(report, ew.Report) and isinstance(report, Mapping)
        assert list(report) == ["stray", "fine"] and report.flagged == ("stray",)
        assert list(report.skipped) == ["fixed"] and isinstance(report.skipped["fixed"], str)
        table = pd.DataFrame(report.to_dict())
        assert list(table)[:9] == [
            *("name", "status", "flagged", "p_value", "p_adjusted", "log_gamma_ratio"),
            *("rhat", "ess_bulk", "ess_tail"),
        ]
        assert table["status"].tolist() == ["fail", "pass"]
        assert table["flagged"].tolist() == [True, False]
        assert table["p_adjusted"][0] == pytest.approx(2 * report["stray"].p_value)
        assert "<table" in report._repr_html_()


def test_a_report_of_any_checks_is_worst_first():
    checks = {
        "fine": ew.check_pit(EVEN),
        "poor": ew.check_chains(teaching.ar1(0.9, seed=1)),
        "bad": ew.check_pit(EVEN**3),
    }
    report = ew.Report(checks=checks, skipped={"lost": "No draws."})
    assert list(report) == ["bad", "poor", "fine"]
    assert report["bad"] is checks["bad"] and dict(report.skipped) == {"lost": "No draws."}


def test_diagnose_takes_each_kind_of_source(tmp_path):
    draws = chains()
    dataset = xr.Dataset({"x": (("chain", "draw"), draws)})
    tree = xr.DataTree.from_dict({"posterior": dataset})
    table = pd.DataFrame({"chain": np.repeat(range(4), 400), "x": draws.ravel()})
    table.to_csv(tmp_path / "fit.csv", index=False)
    tree.to_netcdf(tmp_path / "fit.nc", engine="h5netcdf")
    files = [tmp_path / "fit.csv", str(tmp_path / "fit.nc")]
    for source in (draws, list(draws), {"x": draws}, dataset, dataset["x"], tree, table, *files):
        report = ew.diagnose(source, progress=True)
        assert np.array_equal(report["x"].counts, ew.check_chains(draws).counts)


TRAITS = {
    "variable": "fine",
    "prob": 0.8,
    "method": "independent",
    "thin": 2,
    "bins": 7,
    "views": ("ecdf",),
    "pointwise": True,
    "independent": True,
    "isolated": 2,
    "brush": (0.25, 0.5),
    "png": False,
}


@pytest.fixture(scope="module")
def report():
    return ew.diagnose({"fine": chains(), "stray": chains(1)})


def test_the_widgets_defaults(report):
    widget = ew.ECDFWidget(data=report)
    assert isinstance(widget, ipywidgets.DOMWidget) and widget.data is report
    assert (widget.variable, widget.prob, widget.method) == ("stray", 0.95, "blocks")
    assert (widget.thin, widget.isolated, widget.brush, widget.brushed) == (None,) * 4
    assert (widget.pointwise, widget.independent, widget.png) == (False, False, True)
    assert widget.views[:3] == THREE_VIEWS and widget.bins == 20
    assert widget.check is report["stray"]
    assert isinstance(widget.chart(), alt.TopLevelMixin)
    assert "image/png" in widget._repr_mimebundle_()[0]
    widget.data = ew.check_pit(EVEN)
    assert widget.views == THREE_VIEWS
    widget.data = CHECKS["predictive"](1)
    assert widget.views[:4] == (*THREE_VIEWS, "coverage")
    widget.data = chains()
    assert isinstance(widget.data, ew.Report)


@pytest.mark.parametrize("trait", TRAITS)
def test_each_trait_is_a_keyword_and_can_be_assigned_observed_and_linked(report, trait):
    value, seen = TRAITS[trait], []
    assert getattr(ew.ECDFWidget(report, **{trait: value}), trait) == value
    widget, follower = ew.ECDFWidget(report), ew.ECDFWidget(report)
    widget.observe(lambda change: seen.append(change.new), trait)
    traitlets.dlink((widget, trait), (follower, trait))
    setattr(widget, trait, value)
    assert seen[-1] == getattr(widget, trait) == getattr(follower, trait) == value


def test_the_controls_change_the_check_and_outlive_the_data():
    draws = chains()
    widget = ew.ECDFWidget(draws, prob=0.8, thin=2, brush=(0.5, 1))
    assert (widget.method, widget.check.band.n) == ("thin", 200)
    median = np.median(draws[:, ::2])
    for chain, held in zip(draws, widget.brushed, strict=True):
        assert list(held) == [i for i in range(0, 400, 2) if chain[i] > median]
    widget.data = chains(seed=1)
    assert widget.prob == 0.8
    with pytest.raises(ValueError, match="prob"):
        widget.prob = 95
    assert widget.prob == 0.8
    widget = ew.ECDFWidget(ew.check_pit(EVEN), prob=0.5, method="pot", brush=(0, 0.01))
    assert list(widget.brushed) == [0, 1]
    widget.prob = widget.method = None
    assert (widget.prob, widget.method) == (0.95, "band")


def test_the_runtime_can_be_built_ahead(tmp_path):
    command = [sys.executable, "-m", "ecdfwidget.widget.runtime"]
    subprocess.run(command, env=os.environ | {"ECDFWIDGET_CACHE_DIR": str(tmp_path)}, check=True)
    assert list(tmp_path.iterdir())


def test_a_playground_takes_every_form_of_range():
    def sample(rng, a, b, c, menu, named, box, own, shift=0.0):
        return ew.check_pit(ew.pit(rng.normal(shift, 1, 200), stats.norm()))

    ranges = {"a": (0, 4), "b": (0.0, 1.0, 0.5), "c": (0, 9, 1, 7), "menu": ["x", "y"]}
    ranges |= {"named": {"one": 1, "two": 2}, "box": True, "own": ipywidgets.IntText(3)}
    playground = teaching.explore(
        sample, seed=1, controls={"pointwise": True}, shift=(-1.0, 1.0), **ranges
    )
    values = {name: control.value for name, control in playground.inputs.items()}
    assert values == {
        "shift": 0,
        "a": 2,
        "b": 0.5,
        "c": 7,
        "menu": "x",
        "named": 1,
        "box": True,
        "own": 3,
    }
    assert playground.widget.pointwise
    for shift in (0.0, 1.0):
        playground.inputs["shift"].value = values["shift"] = shift
        expected = sample(np.random.default_rng(1), **values)
        assert np.array_equal(playground.widget.check.counts, expected.counts)


@pytest.mark.parametrize("count", [1, 3, 8])
def test_the_game(count):
    assert isinstance(teaching.mystery(chains=count, seed=1), ipywidgets.Widget)


def own_gamma(counts, n, z):
    tails = np.minimum(stats.binom.cdf(counts, n, z), stats.binom.sf(counts - 1, n, z))
    return 2 * tails.min(axis=1)


def coverage(n, z, lower, upper):
    allowed, chances = np.array([0]), np.array([1.0])
    for i in range(1, len(z)):
        p = (z[i] - z[i - 1]) / (1 - z[i - 1])
        before, allowed = allowed, np.arange(lower[i], upper[i] + 1)
        chances = stats.binom.pmf(allowed[:, None] - before, n - before, p) @ chances
    return chances.sum()


def find_gamma(coverage_at, prob):
    low, high = 0.0, 1 - prob
    for _ in range(25):
        middle = (low + high) / 2
        low, high = (middle, high) if coverage_at(middle) >= prob else (low, middle)
    return low


def two_modes():
    rng = np.random.default_rng(0)
    return rng.normal(size=(4, 4000)) + rng.choice([-MODE, MODE], (4, 4000))


MODE, SIGMA = 6, 2
ANSWERS = {
    "1.1": lambda y, draws: (draws < y[:, None]).sum(axis=1),
    "1.2": 0.3,
    "1.3": lambda u, z: (u <= z[:, None]).mean(axis=1),
    "1.4": "b",
    "2.1": own_gamma,
    "2.2": coverage,
    "2.3": find_gamma,
    "2.4": "c",
    "3.1": 2500,
    "3.2": lambda u: stats.ks_1samp(u, stats.uniform.cdf).statistic,
    "3.3": 400,
    "3.4": "d",
    "4.1": lambda y: (3 + y.sum(), 1 / (2 + len(y))),
    "4.2": lambda theta, y: stats.norm.logpdf(y, theta[:, None], SIGMA).sum(axis=1),
    "4.3": lambda x, draws, rng: np.sum(draws < x) + rng.integers(np.sum(draws == x) + 1),
    "4.4": "a",
    "5.1": lambda draws, s: (draws <= np.sort(draws, axis=None)[s - 1]).sum(axis=1),
    "5.2": stats.hypergeom.std(200, 100, 100),
    "5.3": "c",
    "5.4": "b",
    "6.1": 4000 / 9,
    "6.2": lambda draws, ess: draws[:, :: int(np.ceil(draws.size / ess))],
    "6.3": lambda draws, size, rng: rng.permutation(draws.reshape(-1, size)).reshape(draws.shape),
    "6.4": "c",
    "7.1": lambda u, width: np.mean(np.abs(u - 0.5) <= width / 2),
    "7.2": lambda y, rate, v: stats.poisson.cdf(y - 1, rate) + v * stats.poisson.pmf(y, rate),
    "7.3": lambda y, sigma: stats.norm.cdf(
        y, (y.sum() - y) / (len(y) - 1), sigma * np.sqrt(len(y) / (len(y) - 1))
    ),
    "7.4": "d",
    "8.1": lambda samples, names: {name: samples[:, :, i].T for i, name in enumerate(names)},
    "8.2": 1 - 0.95**40,
    "8.3": two_modes(),
    "8.4": "b",
}


@pytest.mark.parametrize("number", ANSWERS)
def test_each_exercise_keeps_its_number_and_its_answer(number):
    for answer, status in ((ANSWERS[number], "correct"), ("z", "wrong"), (..., "unanswered")):
        feedback = teaching.check_answer(exercise=number, answer=answer)
        assert feedback.status == status, feedback.message
        assert feedback.message in repr(feedback)


def test_simulated_input():
    bent = [teaching.distort(u=[0.25], family=family, k=2)[0] for family in "ABC"]
    assert bent == [0.4375, 0.125, 0.375]
    draws = teaching.ar1(phi=0.6, shape=(2, 5000), seed=np.random.default_rng(1))
    assert np.corrcoef(draws[0, 1:], draws[0, :-1])[0, 1] == pytest.approx(0.6, abs=0.04)
    assert teaching.ar1(0).shape == (4, 1000)


@pytest.mark.parametrize("test", ["band", "KS", "T1", "Neyman", "Watson"])
def test_power(test):
    options = {"prob": 0.9, "points": 10, "simulations": 400, "seed": 1, "progress": False}
    level, found = teaching.power(family="A", k=[1, 4], test=test, n=40, **options)
    assert level < 0.15 and found > 0.9


def test_studies_of_chains():
    assert teaching.power("B", 3, chains=2, simulations=100) > 0.9
    options = {"n": 200, "chains": 2, "prob": 0.9, "points": 10, "seed": 1, "progress": False}
    low, high = teaching.false_alarm_rate(phi=[0, 0.9], simulations=200, **options)
    assert low < 0.2 and high > 0.6
    for thin in (20, "mean"):
        assert (
            teaching.false_alarm_rate(0.8, thin=thin, pooled=True, simulations=40, **options) < 0.4
        )


def test_bands_for_comparison():
    z, lower, upper = teaching.pointwise_band(n=50, prob=0.9, points=10)
    assert (z[5], lower[5], upper[5]) == (0.5, 19, 31)
    lower, upper = teaching.order_statistic_band(n=20, prob=0.9, simulations=500, seed=1)
    assert lower.shape == upper.shape == (20,) and (lower < upper).all()


@pytest.mark.parametrize("form", ["centred", "non-centred", "centered", "non-centered"])
def test_eight_schools(form):
    schools = teaching.eight_schools(form=form)
    shapes = {name: draws.shape for name, draws in schools.draws.items()}
    assert shapes == {"mu": (4, 1000), "tau": (4, 1000), "theta": (4, 1000, 8)}
    assert isinstance(schools.divergences, int)
    assert schools.tau_fits.shape == (20, 4, 1000)
    assert (
        {ranks.shape for ranks in schools.ranks.values()} == {schools.prior_tau.shape} == {(500,)}
    )
    assert (len(schools.ranks), schools.max_rank) == (10, 150)
    assert "numpyro" in json.dumps(schools.provenance).lower()


def test_still_figures():
    x, band, check = np.array([1, 2, 3]), ew.band(200, points=10), ew.check_pit(EVEN, points=10)
    labels = {"xlabel": "x", "ylabel": "y", "title": "A"}
    sideways = teaching.order_statistic_band(200, simulations=100)
    pictures = [
        plots.lines(x, {"up": x}, level=2, log="xy", **labels),
        plots.lines(x=x, curves={"left": {"up": x}, "right": {"down": -x}}, **labels),
        plots.histograms(samples={"u": EVEN}, bins=5, title="A"),
        plots.scatter(x=x, ys={"y": x}, xlabel="x", title="A"),
        plots.differences(checks={"even": check}, title="A"),
        plots.paths(band.z, check.counts, bands={"band": (band.lower, band.upper)}, title="A"),
        plots.intervals(sideways=sideways, upright=(band.z, band.lower, band.upper), title="A"),
        plots.Picture(chart=check.chart(), title="A"),
    ]
    for picture in pictures:
        assert isinstance(picture, plots.Picture) and isinstance(picture.chart, alt.TopLevelMixin)
        assert "image/png" in picture._repr_mimebundle_()[0]
