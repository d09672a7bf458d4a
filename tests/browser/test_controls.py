"""Each control syncs both ways, and appears only where it applies."""

import numpy as np
import pytest
from browser.probes import column, control, part, settled, show, views
from playwright.sync_api import expect


def offered(widget):
    controls = settled(widget).locator("[data-trait]:visible")
    return set(controls.evaluate_all("nodes => nodes.map(node => node.dataset.trait)"))


def test_confidence_level(lab):
    widget = show(lab, "ew.check_pit(uniform())")
    menu = widget.get_by_label("Confidence level")
    menu.select_option("0.99")
    expect(part(widget, "symbols")).to_contain_text("99% simultaneous band")
    upper = lab.value("ew.band(200, prob=0.99).upper.tolist()")
    assert 200 * column(widget, "ecdf", "band", "y2") == pytest.approx(upper)
    lab.execute("w.prob = 0.89")
    expect(menu).to_have_value("0.89")
    expect(part(widget, "symbols")).to_contain_text("89% simultaneous band")


def test_bins_change_the_histogram_alone(lab):
    widget = show(lab, "ew.check_pit(uniform())")
    curve = column(widget, "difference", "curves", "y")
    widget.get_by_role("slider", name="Bins").fill("7")
    expect(part(widget, "panel-title").first).to_have_text("Histogram, 7 bins")
    counts = lab.value("np.histogram(uniform(), 7, (0, 1))[0].tolist()")
    assert column(widget, "histogram", "bars", "y2").tolist() == counts
    assert np.array_equal(column(widget, "difference", "curves", "y"), curve)
    lab.execute("w.bins = 31")
    expect(widget.get_by_role("slider", name="Bins")).to_have_value("31")


def test_views(lab):
    widget = show(lab, "ew.check_pit(uniform())")
    control(widget, "views").get_by_text("Histogram").click()
    control(widget, "views").get_by_text("Coverage").click()
    expect(widget.locator("[data-view=coverage] canvas")).to_be_visible()
    assert views(widget) == lab.value("w.views") == ["ecdf", "difference", "coverage"]
    assert "bins" not in offered(widget)
    lab.execute("w.views = 'histogram'")
    expect(part(widget, "panel")).to_have_count(1)
    expect(control(widget, "views").get_by_text("Histogram")).to_be_disabled()


@pytest.mark.parametrize(
    ("trait", "data"), [("pointwise", "ew.check_pit(uniform())"), ("independent", "chains()")]
)
def test_overlays(lab, trait, data):
    widget = show(lab, data)
    box, key = (
        control(widget, trait).get_by_role("checkbox"),
        widget.locator(f"[data-symbol={trait}]"),
    )
    box.check()
    expect(key).to_contain_text("95%")
    assert lab.value(f"w.{trait}")
    assert column(widget, "difference", trait, "y2").max() > 0
    lab.execute(f"w.{trait} = False")
    expect(key).to_have_count(0)
    expect(box).not_to_be_checked()
    assert column(widget, "difference", trait, "y2").size == 0


def test_method_and_thinning(lab):
    widget = show(lab, "chains()")
    assert offered(widget) == {"views", "prob", "bins", "method", "pointwise", "independent"}
    widget.get_by_label("Method").select_option("thin")
    field = widget.get_by_label("Thin by")
    field.press_sequentially("5")
    field.press("Enter")
    lab.wait_until("w.check.band.n == 100")
    assert offered(widget) == {"views", "prob", "bins", "method", "pointwise", "thin"}
    field.fill("")
    field.press("Enter")
    lab.wait_until("w.thin is None and w.check.band.n > 100")
    lab.execute("w.thin = 10")
    expect(field).to_have_value("10")
    lab.execute("w.method = 'independent'")
    expect(widget.get_by_label("Method")).to_have_value("independent")
    expect(field).to_be_hidden()


@pytest.mark.parametrize("typed", ["499", "0", "2.5"])
def test_a_refused_value_is_explained_and_put_back(lab, typed):
    widget = show(lab, "chains(), thin=5")
    field = widget.get_by_label("Thin by")
    field.fill(typed)
    field.press("Enter")
    expect(widget.get_by_role("alert")).to_contain_text(f"thin is {typed}")
    expect(field).to_have_value("5")
    assert lab.value("[w.thin, w.check.band.n]") == [5, 100]


def test_ranks_get_no_controls_for_chains(lab):
    widget = show(lab, "ew.check_ranks(np.arange(200) % 20, 19)")
    assert offered(widget) == {"views", "prob", "bins", "pointwise"}
    expect(part(widget, "list")).to_be_hidden()
    expect(part(widget, "legend")).to_be_hidden()


def test_a_picture_that_lags_behind_its_controls_says_so(lab, tmp_path):
    widget = show(lab, "ew.check_pit(uniform())")
    lab.execute(
        "import os, time\n"
        "def hold(self, proposal):\n"
        f"    while not os.path.exists({str(tmp_path / 'open')!r}): time.sleep(0.01)\n"
        "    return proposal.value\n"
        "w._register_validator(hold, ['prob'])"
    )
    try:
        widget.get_by_label("Confidence level").select_option("0.5")
        expect(part(widget, "waiting")).to_be_visible()
        expect(part(widget, "symbols")).to_contain_text("95% simultaneous band")
    finally:
        (tmp_path / "open").touch()
    expect(part(widget, "symbols")).to_contain_text("50% simultaneous band")
    expect(part(widget, "waiting")).to_be_hidden()
