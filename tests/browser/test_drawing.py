"""The widget draws what the check holds, and keeps doing so."""

import numpy as np
import pytest
from browser.driver import Tab, drawn
from browser.probes import column, control, panel, part, pixels, show, views
from pictures import assert_drawn
from playwright.sync_api import expect

from ecdfwidget.charts.style import ALERT_STYLE, COLOURS

BLUE, ALERT = COLOURS[0], COLOURS[ALERT_STYLE]
NAMES = ["θ[1]", "a.b", "it's", "constructor", "<b>x</b>", "__proto__", "</script>"]


def test_three_views_show_the_counts_and_the_band(lab):
    widget = show(lab, "ew.check_pit(uniform())")
    assert views(widget) == ["histogram", "ecdf", "difference"]
    z, u = column(widget, "ecdf", "curves", "x"), np.array(lab.value("uniform().tolist()"))
    ecdf = (u[:, None] <= z).mean(axis=0)
    assert column(widget, "ecdf", "curves", "y") == pytest.approx(ecdf)
    assert column(widget, "difference", "curves", "y") == pytest.approx(ecdf - z)
    upper = lab.value("w.check.band.upper.tolist()")
    assert 200 * column(widget, "ecdf", "band", "y2") == pytest.approx(upper)
    assert all(pixels(widget, view, BLUE) > 200 for view in views(widget))
    assert pixels(widget, "difference", ALERT) == 0
    expect(part(widget, "badge")).to_have_text("✓Pass")
    expect(part(widget, "symbols")).to_contain_text("95% simultaneous band")


def test_new_data_redraw_the_same_canvas(lab):
    widget = show(lab, "ew.check_pit(uniform())")
    canvas = panel(widget, "difference").locator("canvas").element_handle()
    lab.execute("w.data = ew.check_pit(uniform(power=1.6))")
    expect(part(widget, "badge")).to_have_text("✕Fail")
    expect(part(widget, "interpretation")).not_to_be_empty()
    expect(part(widget, "symbols")).to_contain_text("Outside the band")
    assert pixels(widget, "difference", ALERT) > 200
    assert canvas.evaluate("canvas => canvas.isConnected")


def test_data_of_another_kind_take_over(lab):
    widget = show(lab, "ew.check_predictive(chains()[0], chains(500, n=40, seed=2))")
    assert views(widget) == ["histogram", "ecdf", "difference", "coverage", "values"]
    lab.execute("w.data = chains()")
    expect(part(widget, "chain")).to_have_count(4)
    assert views(widget) == ["histogram", "ecdf", "difference", "trace", "values"]
    assert all(pixels(widget, "histogram", colour) > 200 for colour in COLOURS[:4])
    lab.execute("w.data = ew.check_ranks(np.arange(70) % 7, 6)")
    expect(part(widget, "legend")).to_be_hidden()
    assert not column(widget, "difference", "curves", "y").any()


def test_poor_chains_are_inconclusive_with_diagnostics_and_notes(lab):
    widget = show(lab, "ew.check_chains(chains(n=40).round(1))")
    expect(part(widget, "badge")).to_have_text("?Inconclusive")
    expect(part(widget, "diagnostics")).to_contain_text("R-hat")
    expect(part(widget, "diagnostics")).to_contain_text("ESS")
    *notes, reason = lab.value("w.check.notes")
    assert notes
    advice = lab.value("w.check.problems[0].advice")
    assert reason.endswith(advice)
    expect(part(widget, "headline")).to_contain_text("the run is too short")
    expect(part(widget, "advice")).to_have_text(advice)
    widget.get_by_text("1 note").click()
    expect(part(widget, "notes").get_by_role("listitem")).to_have_text(notes)


def test_a_band_that_does_not_decide_is_not_drawn(lab):
    widget = show(lab, "ew.check_pit(uniform(power=2))")
    control(widget, "method").get_by_role("combobox").select_option("pot")
    expect(part(widget, "symbols")).to_contain_text("against uniformity")
    expect(control(widget, "pointwise")).to_be_hidden()
    assert column(widget, "difference", "band", "x").size == 0
    assert pixels(widget, "difference", ALERT) > 100


@pytest.mark.parametrize("name", NAMES)
def test_names_are_shown_as_typed(lab, name):
    widget = show(lab, f"{{name: chains(seed=i) for i, name in enumerate({NAMES!r})}}")
    widget.get_by_role("combobox", name="Search variables").fill(name)
    expect(part(widget, "row-name")).to_have_text([name])
    part(widget, "row").click()
    expect(part(widget, "name")).to_have_text(name)
    assert pixels(widget, "difference", BLUE) > 100
    assert widget.locator("b, script").count() == 0


def test_an_error_shows_and_leaves_the_last_good_picture(lab):
    widget = show(lab, "ew.check_pit(uniform())")
    before = column(widget, "ecdf", "curves", "y")
    with pytest.raises(RuntimeError, match="TypeError"):
        lab.execute("w.data = object()")
    expect(widget.get_by_role("alert")).to_contain_text("TypeError")
    assert np.array_equal(column(widget, "ecdf", "curves", "y"), before)
    lab.execute("w.bins = 5")
    expect(widget.get_by_role("alert")).to_be_hidden()


def test_ten_widgets_share_one_runtime_and_all_stay_live(lab):
    cell = lab.run(
        "ten = [ew.ECDFWidget(ew.check_pit(uniform(seed=i)), png=False) for i in range(10)]\n"
        "display(*ten)"
    )
    for i in range(10):
        assert pixels(drawn(cell, i), "difference", BLUE) > 200
    lab.execute("for one in ten: one.data = ew.check_pit(uniform(power=3))")
    expect(part(cell, "badge")).to_have_text(["✕Fail"] * 10)
    assert lab.page.evaluate("globalThis[Symbol.for('ecdfwidget.runtimes')].size") == 1


def test_two_views_move_together_and_one_outlives_the_other(lab):
    first = show(lab, "ew.check_pit(uniform())")
    second = drawn(lab.run("w"))
    control(second, "prob").get_by_role("combobox").select_option("0.8")
    for widget in (first, second):
        expect(part(widget, "symbols")).to_contain_text("80% simultaneous band")
    part(second, "canvas").evaluate_all(
        """nodes => { window.finalized = 0; for (const { vegaView: view } of nodes) {
            const finalize = view.finalize.bind(view);
            view.finalize = () => (window.finalized++, finalize());
        } }"""
    )
    lab.command("notebook:clear-cell-output")
    lab.page.wait_for_function("() => window.finalized === 3")
    lab.execute("w.data = ew.check_pit(uniform(power=3))")
    expect(part(first, "badge")).to_have_text("✕Fail")


def test_a_reloaded_page_shows_the_widget_as_it_was_left(open_notebook):
    lab = open_notebook()
    lab.run("import ecdfwidget as ew, numpy as np")
    show(lab, "ew.check_pit(np.linspace(0.001, 0.999, 80) ** 3)")
    lab.execute("w.prob = 0.99; w.brush = (0.25, 0.5)")
    lab.reload()
    widget = drawn(lab.cell(len(lab.outputs()) - 1))
    expect(part(widget, "symbols")).to_contain_text("99% simultaneous band")
    expect(part(panel(widget, "ecdf"), "brush").first).to_be_visible()
    assert pixels(widget, "difference", ALERT) > 100
    control(widget, "prob").get_by_role("combobox").select_option("0.9")
    expect(part(widget, "symbols")).to_contain_text("90% simultaneous band")


def test_the_output_carries_a_png_that_the_live_view_hides(lab):
    cell = lab.run("ew.ECDFWidget(ew.check_pit(uniform()))")
    drawn(cell)
    assert_drawn(lab.outputs()[-1][-1]["data"])
    assert cell.locator("img:visible").count() == 0


def test_saved_html_works_offline(chromium, tmp_path):
    import ecdfwidget as ew
    from ecdfwidget.charts.export import save_figure

    draws = np.random.default_rng(1).normal(size=(len(NAMES), 4, 200))
    report = ew.diagnose(dict(zip(NAMES, draws, strict=True)))
    save_figure(report.chart(worst=len(NAMES)).to_dict(), tmp_path / "report.html")
    tab = Tab(chromium, tmp_path.as_uri(), 1100, 900)
    tab.page.goto((tmp_path / "report.html").as_uri())
    expect(tab.page.locator("svg.marks .mark-area path")).to_have_count(len(NAMES))
    assert set(NAMES) <= set(tab.page.locator("svg.marks text").all_text_contents())
    tab.close()
    assert tab.problems == []


def test_a_widget_that_started_slowly_stays_live(lab):
    # As on a page that is busy for 2 s, anywidget's start-up timer fires before the script loads.
    lab.page.evaluate(
        """() => {
            const timeout = AbortSignal.timeout;
            AbortSignal.timeout = () => {
                AbortSignal.timeout = timeout;
                const controller = new AbortController();
                queueMicrotask(() => controller.abort());
                return controller.signal;
            };
        }"""
    )
    cell = lab.run("w = ew.ECDFWidget(ew.check_pit(uniform()), png=False)\nw.prob = 0.8\nw")
    widget = drawn(cell)
    expect(part(widget, "symbols")).to_contain_text("80% simultaneous band")
    lab.execute("w.data = ew.check_pit(uniform(power=3))")
    expect(part(widget, "badge")).to_have_text("✕Fail")
    assert all("Failed to initialize model" in problem for problem in lab.problems)
    lab.problems.clear()
