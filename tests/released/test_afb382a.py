"""What release afb382a promises beyond 243e377 (its api.md, widget.md and teaching.md).

Add to this file, but never edit it to make it pass: a failure here is a broken user. It imports
only public names, and pins no wording, since a wrong or unclear result may be corrected.
"""

import inspect
import pickle

import altair as alt
import ipywidgets
import numpy as np
import pandas as pd
import pytest
import traitlets
import xarray as xr
from pictures import assert_drawn
from scipy import stats

import ecdfwidget as ew
from ecdfwidget import teaching
from ecdfwidget.teaching import diagrams, plots

THREE_VIEWS = ("histogram", "ecdf", "difference")
EVEN = (np.arange(200) + 0.5) / 200
SETTINGS = {"prob": 0.99, "points": 20, "seed": 1}
MANY = "variables=None, prob=0.95, points=None, seed=0, progress=None"
SIGNATURES = {
    ew.pit: "y, reference, *, censored=None, seed=0",
    ew.check_predictive: "y, draws=None, *, log_likelihood=None, censored=None, variable=None, "
    "prob=0.95, points=None, seed=0",
    ew.check_samples: "samples, *, prob=0.95, points=None, seed=0",
    ew.compare: f"fits, *, {MANY}",
    ew.check_sbc: f"truths, fits, *, {MANY}",
    ew.Check.by: "self, groups, *, bins=None",
    ew.Report.summary: "self",
    ew.Report.save: "self, path",
    ew.ECDFWidget.__init__: "self, data, *, discard=None",
    teaching.mystery: "*, chains=1, seed=0, level='easy'",
    diagrams.through_cdf: "values, reference",
    diagrams.jump: "reference, values, shares",
    diagrams.bars: "u, bins",
    diagrams.lattice: "z, lower, upper, steps",
    diagrams.blocks: "draws, length, *, seed=0",
    diagrams.funnel: "fits",
}


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def stray(seed=0):
    return noise(4, 400, seed=seed) + np.array([[0], [0], [0], [1]])


def warming(seed=0):
    return noise(4, 400, seed=seed) + 8 * np.exp(-np.arange(400) / 5)


@pytest.mark.parametrize("function", SIGNATURES, ids=lambda function: function.__qualname__)
def test_each_new_argument_keeps_its_name_place_and_default(function):
    released = inspect.signature(eval(f"lambda {SIGNATURES[function]}: None"))
    current = inspect.signature(function)
    for place, old in enumerate(released.parameters.values()):
        new = current.parameters[old.name]
        assert new.kind == old.kind and old.default in (old.empty, new.default)
        assert old.kind == old.KEYWORD_ONLY or list(current.parameters)[place] == old.name
    current.bind(**dict.fromkeys(released.parameters))  # nothing else is required


@pytest.mark.parametrize(("scale", "status"), [(1, "pass"), (0.3, "fail")])
def test_samples_of_any_sizes_each_have_a_band(scale, status):
    samples = {"nuts": noise(4, 400), "advi": scale * noise(150, seed=1)}
    made = ew.check_samples(samples=samples, **SETTINGS)
    for check in (made, pickle.loads(pickle.dumps(made))):
        assert isinstance(check, ew.Check) and check.status == status
        assert [band.n for band in check.bands] == check.counts[:, -1].tolist() == [1600, 150]
        assert np.array_equal(check.band.upper, check.bands[0].upper)
        leaves = any(
            ((counts < band.lower) | (counts > band.upper)).any()
            for counts, band in zip(check.counts, check.bands, strict=True)
        )
        assert check.rejected == (check.p_value <= 0.01) == leaves == (status == "fail")
        assert check.rejected == (check.log_gamma_ratio < 0)
        assert (check.rhat, check.ess_bulk, check.ess_tail) == (None, None, None)
        assert all(isinstance(note, str) for note in check.notes)
        assert "advi" in check.summary() or status == "pass"
    assert ew.check_samples(samples, **SETTINGS).p_value == made.p_value


def test_other_checks_have_the_same_band_for_each_series():
    for check in (ew.check_pit(EVEN), ew.check_chains(stray())):
        assert len(check.bands) == len(check.counts)
        assert all(np.array_equal(band.lower, check.band.lower) for band in check.bands)


def test_compare_checks_each_variable_that_the_fits_share():
    old = {"same": noise(4, 400), "moved": noise(4, 400, seed=1), "lost": noise(4, 400, seed=2)}
    new = {"same": noise(2, 600, seed=3), "moved": 1 + noise(2, 600, seed=4)}
    made = ew.compare(fits={"old": old, "new": new}, progress=False, **SETTINGS)
    for report in (made, pickle.loads(pickle.dumps(made))):
        assert list(report) == ["moved", "same"] and report.flagged == ("moved",)
        assert report.status == "fail" and "moved" in report.summary()
        assert isinstance(report.skipped["lost"], str)
        assert [band.n for band in report["same"].bands] == [1600, 1200]
    assert ew.compare({"old": old, "new": new}, variables=["s*"], **SETTINGS).status == "pass"


@pytest.mark.parametrize(("scale", "status"), [(1, "pass"), (0.3, "fail")])
def test_sbc_takes_fits_one_at_a_time_and_none_for_a_failed_one(scale, status):
    truths = {"mu": noise(100), "other": noise(100, seed=1)}
    fits = (
        {"mu": scale * noise(2, 100, seed=seed), "other": noise(2, 100, seed=seed + 100)}
        for seed in range(2, 101)
    )
    report = ew.check_sbc(
        truths=truths, fits=iter([None, *fits]), variables=["mu"], progress=False, **SETTINGS
    )
    assert list(report) == ["mu"] and report.status == report["mu"].status == status
    assert report["mu"].band.n == 100
    assert pickle.loads(pickle.dumps(report)).summary() == report.summary()


def fitted_mean(sigma):
    """Observations, replicates and log-likelihood under a normal model with that known sd."""
    y = noise(100)
    mu = y.mean() + sigma * noise(1, 1000, seed=1) / 10
    return y, mu + sigma * noise(100, 1000, seed=2), stats.norm.logpdf(y[:, None], mu, sigma)


@pytest.mark.parametrize(("sigma", "status"), [(1, "pass"), (3, "fail")])
def test_fitted_observations_as_arrays_and_as_an_arviz_fit(sigma, status):
    y, draws, log_likelihood = fitted_mean(sigma)
    check = ew.check_predictive(y, draws, log_likelihood=log_likelihood, **SETTINGS)
    assert check.status == status

    def group(values):
        by_draw = (("chain", "draw", "row"), values.T.reshape(4, 250, 100))
        return xr.Dataset({"y": by_draw, "z": by_draw})

    groups = {
        "observed_data": xr.Dataset({"y": ("row", y), "z": ("row", y + 9)}),
        "posterior_predictive": group(draws),
        "log_likelihood": group(log_likelihood),
    }
    whole = ew.check_predictive(xr.DataTree.from_dict(groups), variable="y", **SETTINGS)
    assert whole.status == status and whole.band.n == 100


def test_censored_values_are_placed_beyond_their_limits():
    u = ew.pit(np.zeros(300), stats.norm(), censored=np.tile([-1, 0, 1], 100), seed=1)
    assert (u[0::3] < 0.5).all() and (u[1::3] == 0.5).all() and (u[2::3] > 0.5).all()
    y, draws = noise(200), noise(200, 199, seed=1)
    assert ew.check_predictive(y.clip(max=0), draws, censored=y > 0, **SETTINGS).status == "pass"
    assert ew.check_predictive(y.clip(max=0), draws, **SETTINGS).rejected


def test_by_splits_on_labels_or_on_quantiles_of_a_covariate():
    u = np.random.default_rng(0).permuted([EVEN, EVEN**3], axis=1).ravel()
    check = ew.check_pit(u, prob=0.9)
    report = check.by(groups=np.repeat(["north", "south"], 200))
    assert isinstance(report, ew.Report) and report.flagged == ("south",)
    assert report["north"].band.coverage == pytest.approx(0.9, abs=0.02)
    covariate = np.linspace(0, 1, 400)
    assert [part.band.n for part in check.by(covariate).values()] == [100] * 4
    assert len(check.by(pd.Series(pd.date_range("2020", periods=400)))) == 4
    assert len(check.by(covariate, bins=2).flagged) == 1


@pytest.mark.parametrize(
    ("fit", "status"),
    [
        ({"x": noise(4, 400)}, "pass"),
        ({"x": stray(), "y": noise(4, 400, seed=1)}, "fail"),
        ({"x": warming()}, "inconclusive"),
        ({"x": teaching.ar1(0.95, seed=1)}, "inconclusive"),
        ({"x": noise(4, 400), "diverging": noise(4, 400, seed=1) > 2}, "inconclusive"),
        ({"x": noise(4, 400), "y": np.where(noise(4, 400) > 2, np.nan, 1)}, "inconclusive"),
    ],
)
def test_a_report_has_one_status_and_a_summary(fit, status):
    report = ew.diagnose(fit, **SETTINGS)
    assert report.status == status
    assert pickle.loads(pickle.dumps(report)).summary() == report.summary() != ""


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf", "html"])
def test_a_report_and_a_check_of_samples_can_be_saved(suffix, tmp_path):
    samples = ew.check_samples({"a": noise(50), "b": noise(80, seed=1)}, points=20)
    for name, result in {"report": ew.diagnose(stray(), points=20), "samples": samples}.items():
        result.save(path=tmp_path / f"{name}.{suffix}")
        assert_drawn(tmp_path / f"{name}.{suffix}")


def test_a_chart_has_a_trace_and_shows_in_a_cell_as_a_png():
    chart = ew.check_chains(stray(), points=20).chart(views=["difference", "trace"])
    assert isinstance(chart, alt.TopLevelMixin)
    assert_drawn(chart._repr_mimebundle_()[0])
    with pytest.raises(ValueError, match="views"):
        ew.check_pit(EVEN).chart(["trace"])


def test_the_widgets_default_views_and_variable():
    widget = ew.ECDFWidget({"fine": noise(4, 400, seed=1), "stray": stray()})
    assert {*THREE_VIEWS, "trace"} <= set(widget.views) and widget.discard == 0
    assert widget.variable == "stray" and widget.variable in widget.data.summary()
    widget.views = ["trace"]
    assert widget.views == ("trace",)
    assert_drawn(widget._repr_mimebundle_()[0])


def test_the_widget_takes_samples_and_comparisons():
    samples = {"a": np.arange(50.0), "b": np.arange(25.0, 175.0) + 0.5}
    widget = ew.ECDFWidget(ew.check_samples(samples), isolated=1, brush=(0, 0.125), prob=0.8)
    assert set(THREE_VIEWS) <= set(widget.views) and len(widget.check.bands) == 2
    assert [list(held) for held in widget.brushed] == [list(range(25)), []]
    widget.data = ew.compare({"a": {"x": noise(4, 400)}, "b": {"x": noise(2, 400, seed=1)}})
    assert widget.variable == "x" and isinstance(widget.chart(), alt.TopLevelMixin)


def test_discard_redoes_the_report_and_keeps_the_numbers_of_the_draws():
    fit, seen = {"a": warming(), "b": warming(seed=1)}, []
    assert ew.ECDFWidget(fit, discard=100).check.band.n == 300
    widget, follower = ew.ECDFWidget(fit, brush=(0, 1)), ew.ECDFWidget(fit)
    widget.observe(lambda change: seen.append(change.new), "discard")
    traitlets.dlink((widget, "discard"), (follower, "discard"))
    widget.discard = 100
    assert seen == [100] and follower.discard == 100
    for name in fit:
        widget.variable = name
        assert np.array_equal(widget.check.counts, ew.check_chains(fit[name][:, 100:]).counts)
    assert [list(held) for held in widget.brushed] == [list(range(100, 400))] * 4
    with pytest.raises(ValueError, match="discard"):
        widget.discard = 400
    assert widget.discard == 100


def test_a_playground_may_draw_a_picture_and_closes_with_its_parts():
    pictures = teaching.explore(lambda bins=2: diagrams.bars(EVEN, [bins]), bins=(2, 5))
    pictures.inputs["bins"].value = 4
    assert_drawn(pictures._repr_mimebundle_()[0])
    playground = teaching.explore(lambda k: ew.check_pit(EVEN**k), k=(1, 3))
    playground.close()
    assert playground.comm is playground.widget.comm is playground.inputs["k"].comm is None


def test_outside_a_notebook_a_guess_holds_nothing_back(capsys):
    teaching.guess("higher", "lower")
    print("shown")
    assert capsys.readouterr().out == "shown\n"


@pytest.mark.parametrize("count", [1, 4])
def test_the_hard_game(count):
    assert isinstance(teaching.mystery(chains=count, seed=1, level="hard"), ipywidgets.Widget)


def autocorrelation(chain, lag):
    centred = chain - chain.mean()
    return centred[lag:] @ centred[:-lag] / (centred @ centred)


def central_width(values):
    return np.ptp(np.quantile(values, [0.1, 0.9]))


ANSWERS = {
    "1.5": lambda z, shift, scale: stats.norm.cdf(stats.norm.ppf(z), shift, scale) - z,
    "2.5": 1 - 0.002**0.01,
    "3.5": lambda u: np.round(u, 2) * 0.99 + 0.005,
    "3b.1": lambda here, there: min(1, np.exp(there - here)),
    "3b.2": autocorrelation,
    "3b.3": "c",
    "4.5": lambda y, rng: rng.normal(y[0], 2, 99),
    "5.5": 0.4,
    "6.5": 4000 * 0.19 / 1.81,
    "6b.1": 6**0.5,
    "6b.2": lambda first, second: central_width(second) / central_width(first),
    "6b.3": np.multiply,
    "7.5": "b",
    "7.6": -0.25,
    "8.5": noise(3, 900),
}


@pytest.mark.parametrize("number", ANSWERS)
def test_each_new_exercise_keeps_its_number_and_its_answer(number):
    statuses = [teaching.check_answer(number, own).status for own in (ANSWERS[number], "z", ...)]
    assert statuses == ["correct", "wrong", "unanswered"]


@pytest.mark.parametrize("form", ["centred", "non-centred"])
def test_eight_schools_has_a_whole_fit_and_ranks_of_the_log_likelihood(form):
    schools = teaching.eight_schools(form)
    assert {"diverging", "energy", "tree_depth"} <= set(schools.fit["sample_stats"])
    assert schools.fit["posterior"]["tau"].shape == (4, 1000)
    assert ew.check_ranks(schools.log_lik_ranks, schools.max_rank).band.n == 500
    report = ew.diagnose(schools.fit)
    assert len(report) == 10 and (report.status != "pass" or form == "non-centred")


def test_diagrams():
    z, lower, upper = teaching.pointwise_band(5, prob=0.7)
    pictures = [
        diagrams.through_cdf(values=[-1, 0, 2], reference=stats.norm()),
        diagrams.jump(reference=stats.poisson(1), values=[0, 2], shares=[0.3, 0.5]),
        diagrams.bars(u=EVEN, bins=[2, 5]),
        diagrams.lattice(z=z, lower=lower, upper=upper, steps=3),
        diagrams.blocks(draws=noise(2, 12), length=4, seed=np.random.default_rng(1)),
        diagrams.funnel(fits={"centred": teaching.eight_schools("centred").fit}),
    ]
    for picture in pictures:
        assert isinstance(picture, plots.Picture) and isinstance(picture.chart, alt.TopLevelMixin)
        assert_drawn(picture._repr_mimebundle_()[0])
