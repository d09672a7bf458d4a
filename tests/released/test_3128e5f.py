"""What release 3128e5f promises beyond afb382a (its api.md, widget.md and teaching.md).

Add to this file, but never edit it to make it pass: a failure here is a broken user. It imports
only public names, and pins no wording, since a wrong or unclear result may be corrected. What needs
a kernel is in test_notebooks.py, and what needs NumPyro in tests/samplers/test_case_study.py.
"""

import inspect
import pickle
import re

import altair as alt
import numpy as np
import pandas as pd
import pytest
import traitlets
from pictures import assert_drawn
from scipy import stats

import ecdfwidget as ew
from ecdfwidget import teaching
from ecdfwidget.teaching import diagrams, plots

THREE_VIEWS = ("histogram", "ecdf", "difference")
EVEN = (np.arange(200) + 0.5) / 200
LEVELS = [0.1, 0.5, 0.9]
SETTINGS = {"prob": 0.99, "points": 20, "seed": 1}
SIGNATURES = {
    ew.pit: "y, reference, *, resolution=None",
    ew.check_pit: "u, *, serial=False",
    ew.check_predictive: "y, draws=None, *, levels=None, serial=False",
    ew.diagnose: "source, *, discard=0",
    ew.Report.estimates: "self",
    ew.ECDFWidget.__init__: "self, data, *, partner=None",
    teaching.seal: "option",
    diagrams.trajectory: "step",
    diagrams.left_out: "x, y, index",
}


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def related():
    """A healthy fit, in which a goes with b and not with c."""
    a = noise(4, 400)
    return {"a": a, "c": noise(4, 400, seed=1), "b": a + noise(4, 400, seed=2)}


def predictions(**options):
    return ew.check_predictive(noise(200), noise(200, 99, seed=1), **SETTINGS, **options)


@pytest.mark.parametrize("function", SIGNATURES, ids=lambda function: function.__qualname__)
def test_each_new_argument_keeps_its_name_place_and_default(function):
    released = inspect.signature(eval(f"lambda {SIGNATURES[function]}: None"))
    current = inspect.signature(function)
    for place, old in enumerate(released.parameters.values()):
        new = current.parameters[old.name]
        assert new.kind == old.kind and old.default in (old.empty, new.default)
        assert old.kind == old.KEYWORD_ONLY or list(current.parameters)[place] == old.name
    current.bind(**dict.fromkeys(released.parameters))  # nothing else is required


def test_diagnose_discards_the_start_of_each_chain():
    draws = noise(4, 400) + 8 * np.exp(-np.arange(400) / 5)
    assert ew.diagnose(draws, **SETTINGS).status != "pass"
    report = ew.diagnose(draws, discard=100, **SETTINGS)
    assert report.status == "pass"
    assert np.array_equal(report["x"].counts, ew.check_chains(draws[:, 100:], **SETTINGS).counts)
    with pytest.raises(ValueError, match="discard"):
        ew.diagnose(draws, discard=400)


def test_a_tilde_leaves_variables_out():
    fit = {"mu": noise(4, 400), "theta": noise(4, 400, 2, seed=1)}
    assert set(ew.diagnose(fit, variables="~mu", **SETTINGS)) == {"theta[0]", "theta[1]"}
    assert set(ew.diagnose(fit, variables=["theta", "~theta[1]"], **SETTINGS)) == {"theta[0]"}


@pytest.mark.parametrize("levels", [LEVELS, [0.05, 0.95], [0.9]])
@pytest.mark.parametrize(("shift", "status"), [(0, "pass"), (1, "fail")])
def test_quantile_forecasts_are_tested_at_their_levels(levels, shift, status):
    mean = noise(200, 1)
    y = mean[:, 0] + shift + np.random.default_rng(1).permutation(stats.norm.ppf(EVEN))
    quantiles = mean + stats.norm.ppf(levels)
    check = ew.check_predictive(y, quantiles, levels=levels)
    assert check.status == status
    assert check.band.z == pytest.approx([0, *levels, 1])
    assert check.counts[0, 1:-1].tolist() == (y[:, None] < quantiles).sum(axis=0).tolist()
    assert pickle.loads(pickle.dumps(check)).summary() == check.summary()
    with pytest.raises(ValueError, match="levels"):
        ew.check_predictive(y, quantiles, levels=[0.2, 0.4, 0.6, 0.8])


SERIES = {
    "pit": lambda y, **options: ew.check_pit(stats.norm.cdf(y), prob=0.99, points=20, **options),
    "draws": lambda y, **options: ew.check_predictive(y, noise(400, 99), **SETTINGS, **options),
    "quantiles": lambda y, **options: ew.check_predictive(
        y, np.tile(stats.norm.ppf(LEVELS), (400, 1)), levels=LEVELS, prob=0.99, **options
    ),
}


@pytest.mark.parametrize("kind", SERIES)
def test_serial_widens_the_band_for_rows_in_time_order(kind):
    y = teaching.ar1(0.8, (1, 400))[0]
    plain, serial = SERIES[kind](y), SERIES[kind](y, serial=True)
    widths = [np.sum(check.band.upper - check.band.lower) for check in (plain, serial)]
    assert serial.status == "pass" and widths[1] > 1.5 * widths[0]
    assert SERIES[kind](y + 2, serial=True).status == "fail"


def test_rounded_values_are_placed_within_their_step():
    y, law = np.rint(noise(400) / 0.5) * 0.5, stats.norm()
    u = ew.pit(y, law, resolution=0.5, seed=1)
    assert ((law.cdf(y - 0.25) <= u) & (u <= law.cdf(y + 0.25))).all()
    assert np.array_equal(u, ew.pit(y, law, resolution=0.5, seed=1))
    assert ew.check_pit(u, prob=0.99).status == "pass" != ew.check_pit(ew.pit(y, law)).status
    assert ew.check_predictive(y, noise(400, 99, seed=1), **SETTINGS).status == "pass"
    with pytest.raises(ValueError, match="resolution"):
        ew.pit(y, law, resolution=-1)


def test_a_check_of_one_sample_has_its_pit_values_in_the_order_given():
    u = np.random.default_rng(0).permutation(EVEN)
    assert np.array_equal(pickle.loads(pickle.dumps(ew.check_pit(u))).pit, u)
    ranks = (10 * u).astype(int)
    placed = ew.check_ranks(ranks, 9).pit
    assert np.array_equal(np.floor(10 * placed), ranks) and len(set(placed)) == 200
    below = ew.rank(noise(200), noise(200, 99, seed=1))
    assert np.array_equal(np.floor(100 * predictions().pit), below)
    assert ew.check_chains(noise(4, 400), **SETTINGS).pit is None
    assert ew.check_samples({"a": noise(50), "b": noise(80, seed=1)}, **SETTINGS).pit is None


def test_estimates_are_in_the_fits_order_without_skipped_variables():
    stray = noise(4, 400, seed=1) + np.array([[0], [0], [0], [1]])
    fit = {"z": 5 + 2 * noise(4, 400), "fixed": np.ones((4, 400)), "a": stray}
    made = ew.diagnose(fit, **SETTINGS)
    assert list(made) == ["a", "z"]
    for report in (made, pickle.loads(pickle.dumps(made))):
        table = pd.DataFrame(report.estimates())
        assert list(table)[:7] == ["name", "mean", "sd", "q5", "q50", "q95", "mcse_mean"]
        assert table["name"].tolist() == ["z", "a"]
        expected = [fit["z"].mean(), fit["z"].std(), *np.quantile(fit["z"], [0.05, 0.5, 0.95])]
        assert table.iloc[0, 1:6].tolist() == pytest.approx(expected, abs=0.01)
        assert table["mcse_mean"][0] == pytest.approx(2 / 1600**0.5, rel=0.2)


def test_a_comparison_has_estimates_for_each_fit():
    fits = {"nuts": {"mu": noise(4, 400)}, "advi": {"mu": 3 + noise(1, 900, seed=1)}}
    found = ew.compare(fits, **SETTINGS).estimates()
    assert list(found["name"]) == ["mu (nuts)", "mu (advi)"]
    assert list(found["mean"]) == pytest.approx([fit["mu"].mean() for fit in fits.values()])


@pytest.mark.parametrize(("correlation", "passes"), [(0, True), (0.8, False)])
def test_compare_tests_correlations_where_the_margins_agree(correlation, passes):
    a, b, c, d = noise(4, 4, 400)
    new = {"x": c, "y": correlation * c + (1 - correlation**2) ** 0.5 * d}
    report = ew.compare({"old": {"x": a, "y": b}, "new": new}, **SETTINGS)
    assert not any(check.rejected for check in report.values())
    assert (report.status == "pass") == passes


@pytest.mark.parametrize("name", [".log_weight", "log_weight__", "logwt"])
def test_weighted_draws_count_by_their_weights(name):
    exact, x = noise(1000, seed=1), 0.5 + noise(2000)
    table = pd.DataFrame({"x": x, name: -x / 2})
    assert ew.check_samples({"exact": exact, "other": table}, **SETTINGS).status == "pass"
    assert ew.check_samples({"exact": exact, "other": x}, **SETTINGS).status == "fail"
    report = ew.compare({"exact": {"x": exact[None]}, "other": table}, **SETTINGS)
    assert list(report) == ["x"] and report.status == "pass"


WITH_VALUES = {
    "chains": lambda: ew.check_chains(noise(4, 400), **SETTINGS),
    "samples": lambda: ew.check_samples({"a": noise(50), "b": noise(80, seed=1)}, **SETTINGS),
    "predictions": predictions,
}


@pytest.mark.parametrize("kind", WITH_VALUES)
def test_the_values_view_is_on_by_default_and_can_be_charted(kind):
    check = WITH_VALUES[kind]()
    assert {*THREE_VIEWS, "values"} <= set(ew.ECDFWidget(check).views)
    assert ew.ECDFWidget(check, views=["values"]).views == ("values",)
    chart = check.chart(views=["values"])
    assert isinstance(chart, alt.TopLevelMixin)
    assert_drawn(chart._repr_mimebundle_()[0])


def test_the_pairs_view_picks_the_partner_that_depends_most():
    for data in (related(), ew.compare({"old": related(), "new": related()}, **SETTINGS)):
        widget = ew.ECDFWidget(data, variable="a", views=["pairs"])
        assert (widget.views, widget.partner) == (("pairs",), "b")
        assert isinstance(widget.chart(), alt.TopLevelMixin)
        assert_drawn(widget._repr_mimebundle_()[0])


def test_the_pairs_view_is_on_where_the_summary_is_about_divergences():
    fit = related()
    assert "pairs" not in ew.ECDFWidget(fit).views
    widget = ew.ECDFWidget(teaching.eight_schools("centred").fit)
    assert "pairs" in widget.views and widget.variable == "tau"
    assert widget.partner.startswith("theta")


def test_partner_is_a_keyword_and_can_be_assigned_observed_and_linked():
    report, seen = ew.diagnose(related(), **SETTINGS), []
    given = ew.ECDFWidget(report, variable="a", partner="c")
    assert given.partner == "c" and "pairs" in given.views
    widget, follower = (ew.ECDFWidget(report, variable="a") for _ in range(2))
    widget.observe(lambda change: seen.append(change.new), "partner")
    traitlets.dlink((widget, "partner"), (follower, "partner"))
    widget.partner = "c"
    assert seen[-1] == follower.partner == "c" and "pairs" in widget.views
    with pytest.raises(ValueError, match="partner"):
        widget.partner = "missing"
    assert widget.partner == "c"
    widget.views, widget.partner = ["pairs"], None
    assert widget.partner == "b"


def test_a_report_is_saved_as_one_page_with_more_variables_than_its_chart(tmp_path):
    sizes = []
    for count in (7, 14):
        path = tmp_path / str(count) / "fit.html"
        path.parent.mkdir()
        ew.diagnose(noise(4, 400, count), **SETTINGS).save(path)
        assert list(path.parent.iterdir()) == [path]
        assert not re.search(r"<(script|link)[^>]* (src|href)=.?http", path.read_text("utf-8"))
        sizes.append(path.stat().st_size)
    assert_drawn(path)
    assert sizes[0] + 10_000 < sizes[1] < 5e6


def test_a_guess_takes_the_right_option_or_its_seal():
    code = teaching.seal("lower")
    assert isinstance(code, str) and "lower" not in code
    # The last is a code that the release gave, as it stands in someone's notebook.
    for right in ("lower", code, "9bc783"):
        teaching.guess("higher", "lower", right=right)
        with pytest.raises(ValueError, match="right"):
            teaching.guess("higher", "the same", right=right)
    right = inspect.signature(teaching.guess).parameters["right"]
    assert right.kind == right.KEYWORD_ONLY and right.default is None


ANSWERS = {
    "7a.1": "b",
    "7a.2": lambda u, width: np.mean(np.abs(u - 0.5) <= width / 2),
    "7a.3": lambda y, rate, v: stats.poisson.cdf(y - 1, rate) + v * stats.poisson.pmf(y, rate),
    "7b.1": lambda y, sigma: stats.norm.cdf(
        y, (y.sum() - y) / (len(y) - 1), sigma * np.sqrt(len(y) / (len(y) - 1))
    ),
    "7b.2": -0.25,
    "7b.3": "c",
    "9.3": "b",
}


@pytest.mark.parametrize("number", ANSWERS)
def test_each_new_exercise_keeps_its_number_and_its_answer(number):
    statuses = [teaching.check_answer(number, own).status for own in (ANSWERS[number], "z", ...)]
    assert statuses == ["correct", "wrong", "unanswered"]


def test_diagrams():
    x, y = [0, 1, 2, 3, 9], [0, 1, 1, 3, 2]
    pictures = [diagrams.trajectory(step=step) for step in (0.05, 0.6)]
    pictures += [diagrams.left_out(x=x, y=y, index=index) for index in (0, 4)]
    shown = [picture._repr_mimebundle_()[0] for picture in pictures]
    for picture, output in zip(pictures, shown, strict=True):
        assert isinstance(picture, plots.Picture) and isinstance(picture.chart, alt.TopLevelMixin)
        assert_drawn(output)
    assert len({output["image/png"] for output in shown}) == 4
