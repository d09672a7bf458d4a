"""The values and pairs views, and their links to the others."""

import re

import numpy as np
import pytest
from browser.driver import drawn
from browser.probes import column, control, drag, extents, move_to, panel, part, pixels, show, views
from playwright.sync_api import expect

FUNNEL = "from ecdfwidget.teaching import eight_schools; fit = eight_schools('centred').fit"
ZEROS = """
rng = np.random.default_rng(0)
y = rng.poisson(4, 400) * (rng.random(400) > 0.3)
check = ew.check_predictive(y, rng.poisson(y.mean(), (400, 300)))
"""
CURVED = """
rng = np.random.default_rng(0)
x = rng.uniform(-2, 2, 400)
y = 2 * x + 0.6 * (x**2 - 4 / 3) + rng.normal(size=400)
check = ew.check_predictive(y, rng.normal(2 * x[:, None], 1.2, (400, 200)))
"""
PRIOR = """
import xarray as xr
rng = np.random.default_rng(0)
draws = rng.normal(0, 1e4, (1, 300, 80))
check = ew.check_predictive(xr.DataTree.from_dict({
    "observed_data": xr.Dataset({"y": ("row", rng.normal(170, 10, 80))}),
    "prior_predictive": xr.Dataset({"y": (("chain", "draw", "row"), draws)}),
}))
"""


def test_a_range_of_ranks_shows_as_its_values_and_back(lab):
    lab.execute("x = 50 + 10 * chains(shift=1)")
    widget = show(lab, "x")
    drag(widget, "difference", 0.2, 0.7)
    lab.wait_until("w.brush")
    wanted = lab.value("np.quantile(x, w.brush).tolist()")
    np.testing.assert_allclose(extents(widget, "values", "brush")[0], wanted, atol=0.6)

    drag(widget, "values", 0.6, 0.8)
    lab.wait_until("w.brush[0] > 0.5")
    held = lab.value("np.concatenate([chain[i] for chain, i in zip(x, w.brushed)]).tolist()")
    np.testing.assert_allclose(
        extents(widget, "values", "brush")[0], [min(held), max(held)], atol=0.8
    )
    np.testing.assert_allclose(extents(widget, "ecdf", "brush")[0], lab.value("w.brush"), atol=0.01)


def test_a_whole_number_is_read_and_selected_from_the_keyboard(lab):
    lab.execute("x = np.random.default_rng(0).binomial(4, 0.5, (4, 500))")
    widget = show(lab, "x")
    part(panel(widget, "values"), "surface").focus()
    for key in ("Home", "Shift+ArrowRight"):
        lab.page.keyboard.press(key)
    share = lab.value("float((x[0] == 1).mean())")
    expect(part(widget, "speech")).to_contain_text(f"Share at 1: chain 0 {100 * share:.3g}%")
    lab.wait_until("w.brush")
    assert (
        lab.value("[sorted(set(chain[i].tolist())) for chain, i in zip(x, w.brushed)]")
        == [[0, 1]] * 4
    )


def test_the_brush_picks_out_the_observations_that_made_a_bump(lab):
    lab.execute(ZEROS)
    widget = show(lab, "check")
    expect(part(widget, "interpretation")).to_contain_text("Too many zeros")
    drag(widget, "difference", 0, 0.25)
    lab.wait_until("w.brush")
    counts = np.array(lab.value("np.bincount(y[w.brushed]).tolist()"))
    heights = part(widget, "part").evaluate_all("all => all.map(p => parseFloat(p.style.height))")
    np.testing.assert_allclose(np.divide(heights, heights[0]), counts[counts > 0] / counts[0], 1e-3)

    expect(part(widget, "highlighted")).to_be_visible()

    lab.execute("w.brush = None")
    expect(part(widget, "part")).to_have_count(0)
    drag(widget, "values", 0, 1 / column(widget, "values", "bars", "x").size)
    lab.wait_until("w.brush")
    assert lab.value("bool(np.isin(np.flatnonzero(y == 0), w.brushed).all())")
    assert lab.value("w.brush[1]") < 0.15


def test_quantile_forecasts_are_read_and_brushed_row_by_row(lab):
    lab.execute("y = chains(1, n=50)[0]; q = np.tile([-0.5, 0, 1.3], (50, 1))")
    widget = show(lab, "ew.check_predictive(y, q, levels=[0.3, 0.5, 0.9]), brush=(0.9, 1)")
    expect(part(widget, "dot")).to_have_count(lab.value("int(sum(y > 1.3))"))
    move_to(widget, "values", 0.21)
    expect(part(panel(widget, "values"), "tip")).to_contain_text("Row 10")
    expect(part(panel(widget, "values"), "tip")).to_contain_text("90% quantile 1.3")
    move_to(widget, "coverage", 0.6)
    expect(part(panel(widget, "coverage"), "tip")).to_contain_text("Count from 30% to 90%")
    assert extents(widget, "ecdf", "crosshair")[:, 0] == pytest.approx([0.3, 0.9], abs=0.01)


def test_residuals_are_read_and_linked_both_ways(lab):
    lab.execute(CURVED)
    widget = show(lab, "check")
    residuals = panel(widget, "residuals")
    expect(part(residuals, "x-title")).to_have_text("Predicted mean")
    move_to(widget, "residuals", 0.5)
    expect(part(residuals, "tip")).to_contain_text("quartiles here")
    row, mean = re.match(r"Row (\d+)\D*?mean\s+(\S+)", part(residuals, "tip").inner_text()).groups()
    assert float(mean) == pytest.approx(lab.value(f"2 * x[{row}]"), abs=0.4)

    box = part(residuals, "surface").bounding_box()
    lab.page.mouse.down()
    lab.page.mouse.move(box["x"] + 50, box["y"] + 0.1 * box["height"], steps=3)
    lab.page.mouse.up()
    lab.wait_until("w.brush")
    np.testing.assert_allclose(extents(widget, "ecdf", "brush"), [[0.5, 0.9]], atol=0.02)

    drag(widget, "difference", 0, 0.25)
    lab.wait_until("w.brush[1] < 0.3")
    height = part(residuals, "strip").bounding_box()["height"]
    assert height / box["height"] == pytest.approx(0.25, abs=0.02)


def test_residuals_name_their_groups(lab):
    lab.execute(CURVED)
    widget = show(lab, "check.by(np.where(abs(x) > 1, 'ends', 'middle')), views=['residuals']")
    move_to(widget, "residuals", 0.75)
    expect(part(widget, "tip")).to_contain_text("Group middle")
    assert part(widget, "canvas").evaluate("n => n.vegaView.signal('x_labels')") == [
        "ends",
        "middle",
    ]


def test_a_prior_check_shows_no_limits_in_any_view(lab):
    lab.execute(PRIOR)
    widget = show(lab, "check")
    assert views(widget) == ["values"]
    assert pixels(widget, "values", "#1f7fc0") > 100
    widget.get_by_label("Confidence level").select_option("0.5")
    expect(part(widget, "symbols")).to_contain_text(
        "50% interval for each bin alone, under the prior"
    )
    for label in ("Histogram", "ECDF", "Difference", "Coverage", "Residuals"):
        control(widget, "views").get_by_text(label, exact=True).click()
        expect(panel(widget, label.lower())).to_be_visible()
    for view in ("histogram", "difference", "coverage"):
        move_to(drawn(widget.locator("..")), view, 0.5)
        expect(part(panel(widget, view), "tip")).to_contain_text("observed")
        expect(part(panel(widget, view), "tip")).not_to_contain_text("limits")
    expect(part(widget, "error")).to_be_hidden()


def test_the_fold_has_a_table_of_chains_that_differ(lab):
    widget = show(lab, "{'<b>x</b>': chains(shift=2)}")
    widget.get_by_text("table of the chains").click()
    expect(part(widget, "chain-table").locator("tr")).to_have_count(5)
    expect(part(widget, "chain-table")).to_contain_text("median of <b>x</b>")
    lab.execute("w.data = {'x': chains(seed=2)}")
    expect(part(widget, "chain-table")).to_be_hidden()


@pytest.fixture
def funnel(lab):
    lab.execute(FUNNEL)
    return show(lab, "fit")


def test_a_funnel_opens_on_a_log_axis_and_is_linked(lab, funnel):
    assert views(funnel)[-3:] == ["trace", "values", "pairs"]
    expect(part(panel(funnel, "pairs"), "panel-title")).to_have_text("Pairs: tau (log axis)")
    diverged = lab.value("int(fit['sample_stats']['diverging'].sum())")
    assert column(funnel, "pairs", "divergences", "y").size == diverged
    move_to(funnel, "pairs", 0.5)
    expect(part(panel(funnel, "pairs"), "tip")).to_contain_text(lab.value("w.partner"))
    for key in ("Home", *["Shift+ArrowUp"] * 20):
        part(panel(funnel, "pairs"), "surface").press(key)
    lab.wait_until("w.brush and 0.12 < w.brush[1] < 0.25 and w.brush[0] < 0.02")
    expect(part(panel(funnel, "pairs"), "strip")).to_be_visible()


def test_the_partner_is_picked_in_the_browser(lab, funnel):
    funnel.get_by_label("Against", exact=True).select_option("mu")
    lab.wait_until("w.partner == 'mu'")
    expect(part(panel(funnel, "pairs"), "x-title")).to_have_text("mu")
    control(funnel, "views").get_by_text("Pairs").click()
    expect(funnel.get_by_label("Against", exact=True)).to_be_hidden()


def test_one_verdict_shows_and_the_rest_unfolds_from_the_keyboard(lab, funnel):
    expect(part(funnel, "summary-badge")).to_be_visible()
    expect(part(funnel, "badge")).to_be_hidden()
    expect(part(funnel, "estimates")).to_contain_text("mean 4.")
    expect(part(funnel, "more")).to_be_hidden()
    funnel.locator("summary").press("Enter")
    expect(part(funnel, "more")).to_contain_text("4 chains × 1000 draws")
    lab.execute("w.variable = 'theta[2]'")
    expect(part(drawn(funnel.locator("..")), "badge")).to_be_visible()
