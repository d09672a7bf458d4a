"""The values and pairs views, against the draws themselves."""

import numpy as np
import pytest
from pictures import assert_drawn
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.charts.figures import report_figure
from ecdfwidget.charts.views import panel
from ecdfwidget.checks.results import family_of, finding_of
from ecdfwidget.scales import scale_for
from ecdfwidget.teaching import eight_schools


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def values(check):
    return panel(finding_of(check), "values")


def density(drawn, series=0):
    curves = drawn.tables["curves"]
    x, y = (curves[name][curves["series"] == series] for name in "xy")
    return x, y / (x[1] - x[0])


def test_a_curve_is_the_density_in_the_variables_own_units(rng):
    x, y = density(values(ew.check_chains(rng.normal(50, 10, (2, 20_000)))))
    np.testing.assert_allclose(y, stats.norm.pdf(x, 50, 10), atol=0.003)


def test_a_bound_is_not_smeared_even_inside_the_axis(rng):
    x, y = density(values(ew.check_samples({"a": rng.random(20_000), "b": rng.normal(size=500)})))
    step = x[1] - x[0]
    assert not y[(x < -1.5 * step) | (x > 1 + 1.5 * step)].any()
    assert y[(x > 2 * step) & (x < 1 - 2 * step)].min() > 0.85


def test_heavy_tails_leave_the_bulk_its_room_and_the_axis_says_so(rng):
    drawn = values(ew.check_chains(rng.standard_cauchy((4, 5000))))
    assert drawn.parameters["x_high"] < 30 and "lie beyond" in drawn.x_title
    assert "log axis" in values(ew.check_chains(rng.lognormal(0, 3, (4, 500)))).x_title


def test_a_small_far_mode_is_on_the_axis(rng):
    draws = rng.normal(size=(4, 1000))
    draws[0, :50] += 40
    assert values(ew.check_chains(draws)).parameters["x_high"] > 40


def test_whole_numbers_get_a_bar_each(rng):
    draws = rng.poisson(3, (4, 500))
    bars = values(ew.check_chains(draws)).tables["bars"]
    third = bars["series"] == 2
    assert np.rint((bars["x"] + bars["x2"])[third] / 2).tolist() == list(range(draws.max() + 1))
    np.testing.assert_allclose(
        bars["y2"][third] * 500, np.bincount(draws[2], minlength=third.sum())
    )


@pytest.mark.parametrize("unit", [1e-200, 1e-9, 1, 3e7, 1e200])
@pytest.mark.parametrize(
    "law", [stats.norm(5), stats.lognorm(3), stats.cauchy(), stats.poisson(0.02)]
)
def test_ticks_say_where_they_are(rng, law, unit):
    scale = scale_for([law.rvs(500, random_state=rng) * unit])
    places, labels = scale.ticks()
    assert 2 <= len(places) <= 9
    read = np.array([float(label.replace("−", "-")) for label in labels])
    np.testing.assert_allclose(scale.coordinates(read), places, rtol=1e-9, atol=1e-12 * scale.log)


@pytest.mark.parametrize("order", [lambda draws: draws, np.sort], ids=["joint", "sorted"])
def test_counts_are_set_beside_their_replicates(rng, order):
    y = rng.poisson(3, 2000)
    drawn = values(ew.check_predictive(y, order(rng.poisson(3, (2000, 400)))))
    assert drawn.tables["bars"]["y2"][: y.max() + 1].tolist() == np.bincount(y).tolist()
    law = stats.binom(2000, stats.poisson.pmf(np.arange(7), 3))
    # A 2.5% quantile of 199 replicates has a standard error of 0.19 sd.
    for edge, share in (("y", 0.025), ("y2", 0.975)):
        assert (abs(drawn.tables["intervals"][edge][:7] - law.ppf(share)) < 0.8 * law.std()).all()


@pytest.mark.parametrize("spread", [0, 0.4])
def test_a_calibration_curve_of_true_probabilities_stays_in_its_intervals(rng, spread):
    inside = []
    for _ in range(30):
        p = 0.5 + spread * rng.uniform(-1, 1, 1000)
        check = ew.check_predictive(rng.random(1000) < p, rng.random((1000, 100)) < p[:, None])
        tables = values(check).tables
        seen, intervals = tables["points"]["y"], tables["intervals"]
        inside += ((seen >= intervals["y"]) & (seen <= intervals["y2"])).tolist()
    assert np.mean(inside) > 0.95 - 3 * np.sqrt(0.05 * 0.95 / len(inside))


def test_a_group_shows_its_own_observations(rng):
    y = rng.poisson(3, 200)
    group = ew.check_predictive(y, rng.poisson(3, (200, 50))).by(np.arange(200) < 80)["True"]
    assert values(group).tables["bars"]["y2"][:3].tolist() == np.bincount(y[:80])[:3].tolist()


def test_a_view_that_cannot_be_drawn_says_why(rng):
    with pytest.raises(ValueError, match="'values', which needs chains, samples"):
        ew.check_pit(rng.random(20)).chart(["values"])
    with pytest.raises(ValueError, match="'pairs', which needs a second variable"):
        ew.check_chains(rng.random((2, 50))).chart(["pairs"])


def test_pairs_open_where_the_summary_is_about_a_place_or_a_pair(rng):
    funnel = ew.ECDFWidget(eight_schools("centred").fit, png=False)
    assert (funnel.variable, funnel.partner) == ("tau", "theta[2]")
    funnel.variable = "theta[5]"
    assert funnel.partner == "tau"
    slow, fast = rng.normal(size=(4, 1000)).cumsum(axis=1), rng.normal(size=(3, 4, 1000))
    ridge = ew.ECDFWidget({"other": fast[0], "a": slow + fast[1] / 9, "b": fast[2] / 9 - slow})
    assert {ridge.variable, ridge.partner} == {"a", "b"} and "pairs" in ridge.views
    healthy = ew.ECDFWidget({"x": fast[0], "y": fast[1]})
    assert "pairs" not in healthy.views and healthy.partner is None


def test_the_partner_is_the_most_dependent_that_is_no_copy(rng):
    x, noise, more = rng.normal(size=(3, 4, 500))
    fit = {
        "x": x,
        "copy": np.exp(-x),
        "noise": noise,
        "widens": np.exp(x) * more,
        "lp__": x + more / 9,
    }
    assert ew.ECDFWidget(fit, variable="x", views=["pairs"]).partner == "widens"


def test_a_chosen_partner_opens_the_view_and_outlasts_being_the_variable(rng):
    widget = ew.ECDFWidget(
        dict(zip("abc", rng.normal(size=(3, 4, 200)), strict=True)), variable="a"
    )
    widget.partner = "b"
    assert "pairs" in widget.views
    widget.variable = "b"
    assert widget.partner != "b"
    widget.variable = "c"
    assert widget.partner == "b"
    for bad, why in {"c": "the variable itself", "bb": "no such variable"}.items():
        with pytest.raises(ValueError, match=why):
            widget.partner = bad


def test_a_comparison_pairs_each_fits_own_draws(rng):
    a, b = rng.normal(size=(2, 2, 300))
    fits = {"exact": {"constructor": a, "if": a + 1}, "rough": {"constructor": b, "if": b - 1}}
    widget = ew.ECDFWidget(ew.compare(fits), variable="if", views=["pairs", "values"])
    points = widget._state.scene.panels()[1].tables["points"]
    np.testing.assert_allclose(points["y"] - points["x"], 1 - 2 * points["series"], atol=1e-9)
    assert_drawn(widget._repr_mimebundle_()[0])


def test_a_chain_outside_the_cloud_joins_it_when_isolated(rng):
    import xarray as xr

    widget = ew.ECDFWidget(xr.Dataset({"x": (("chain", "draw"), rng.normal(size=(300, 20)))}))
    widget.isolated = next(i for i in range(300) if i not in widget._state.scene.displayed.drawn)
    assert [i for i, line in enumerate(widget._picture["series"]) if line["named"]] == [
        widget.isolated
    ]


def test_the_groups_of_a_split_keep_their_order_and_share_a_scale(rng):
    x = rng.random(400)
    report = ew.check_pit(stats.norm.cdf(rng.normal(2 * x, 1))).by(x)
    charts = report_figure(family_of(report))["vconcat"][0]["vconcat"][0]["concat"]
    layers = [layer for chart in charts for layer in chart["layer"]]
    titles = [layer["data"]["values"][0].get("lines") for layer in layers]
    names = [lines[0] for lines in titles if lines and lines[0] in report]
    assert len(names) == 4 and names[0].startswith("x ≤") and names[-1].startswith("x >")
    scales = [layer["encoding"].get("y", {}).get("scale") for layer in layers]
    assert len({tuple(scale["domain"]) for scale in scales if scale}) == 1
