"""A notebook that is opened after its kernel has ended, and a report that is saved as a page."""

import numpy as np
from browser.driver import Tab, drawn
from browser.probes import column, control, drag, extents, move_to, part, views
from playwright.sync_api import expect

import ecdfwidget as ew

CELLS = [
    "ew.ECDFWidget(ew.check_pit(u))",
    "explore(lambda power: ew.check_pit(u**power), power=(1.0, 3.0))",
    "mystery(seed=1)",
]


def test_a_reopened_notebook_shows_its_pictures_and_no_error(open_notebook):
    notebook = open_notebook(height=3200)
    notebook.execute(
        "import numpy as np, ecdfwidget as ew\nfrom ecdfwidget.teaching import *\n"
        "u = np.random.default_rng(0).random(50)"
    )
    cells = [notebook.run(code) for code in CELLS]
    guessed = notebook.run(
        "guess('pass', 'fail', right=seal('fail'))\new.ECDFWidget(ew.check_pit(u))"
    )
    printed = notebook.run("print('before')\ndisplay(ew.ECDFWidget(ew.check_pit(u)))\nprint(1)")
    drawn(cells[0]), drawn(cells[1])
    for cell in cells:
        expect(cell.locator(".jp-RenderedImage img")).to_be_attached()
        expect(cell.locator(".jp-RenderedImage img")).to_be_hidden()
    expect(guessed.get_by_text("Guess, then open")).to_be_hidden()
    guessed.get_by_role("button", name="pass").click()
    drawn(guessed)
    expect(guessed).to_contain_text("You guessed “pass”. The answer is “fail”.")
    expect(guessed.locator("img:visible")).to_have_count(0)

    notebook.command("docmanager:save")
    notebook._in_notebook("await panel.sessionContext.shutdown();")
    notebook.page.reload()
    notebook._wait_for_kernel()
    for cell in cells:
        expect(cell.locator(".jp-RenderedImage img")).to_be_visible()
    expect(guessed.get_by_text("Guess, then open")).to_be_visible()
    for cell in (*cells, guessed):
        expect(cell.get_by_text("model not found")).to_be_attached()
        expect(cell.locator(".jp-OutputArea-output:visible")).to_have_count(1)
    expect(printed.locator(".jp-OutputArea-output:visible")).to_have_count(3)


def test_a_saved_report_is_the_widget_without_python_or_network(chromium, tmp_path):
    rng, odd = np.random.default_rng(0), "</script><b>__proto__"
    fit = {"x": rng.normal(size=(4, 300, 60)), odd: rng.normal(size=(4, 300))}
    fit[odd][0] += 1
    report = ew.diagnose(fit)
    report.save(tmp_path / "fit.html")
    assert (tmp_path / "fit.html").stat().st_size < 4e6

    tab = Tab(chromium, tmp_path.as_uri(), 1300, 900)
    tab.page.goto((tmp_path / "fit.html").as_uri())
    widget = drawn(tab.page.locator("body"))
    expect(part(widget, "summary-claim")).to_contain_text(odd)
    expect(part(widget, "summary-part")).to_contain_text("worst 50 of 61")
    assert part(widget, "controls").locator("select:visible, input").count() == 0
    assert part(widget, "start").count() == 0
    widget.get_by_text("a table of the chains").click()
    expect(part(widget, "chain-table")).to_contain_text(f"median of {odd}")

    name = list(report)[3]
    part(widget, "row-name").get_by_text(name, exact=True).click()
    expect(part(widget, "name")).to_have_text(name)
    heights = column(widget, "ecdf", "curves", "y").reshape(4, -1)
    np.testing.assert_allclose(heights * 300, report[name].counts, atol=1e-3)
    move_to(widget, "difference", 0.5)
    expect(part(widget, "tip").filter(visible=True)).to_contain_text("chain 3")
    drag(widget, "difference", 0.2, 0.6)
    np.testing.assert_allclose(extents(widget, "ecdf", "brush"), [[0.2, 0.6]], atol=0.01)
    live = ew.ECDFWidget(report, variable=name, brush=(0.2, 0.6), partner=odd)
    shares = ", ".join(f"{len(draws)} from chain {i}" for i, draws in enumerate(live.brushed))
    expect(part(widget, "brushed")).to_contain_text(f"0.2 to 0.6 holds 480 draws: {shares}")
    control(widget, "views").get_by_text("Pairs").click()
    assert views(drawn(tab.page.locator("body")))[-1] == "pairs"
    for live.partner in (odd, list(report)[7]):
        widget.get_by_label("Against", exact=True).select_option(live.partner)
        expect(part(widget, "x-title").last).to_have_text(live.partner)
        wanted = live._state.scene.panels()[-1].tables["points"]["x"]
        np.testing.assert_allclose(column(widget, "pairs", "points", "x"), wanted, atol=1e-5)
    assert tab.problems == []
    tab.close()


def test_a_saved_report_of_groups_counts_a_drag_in_coverage(chromium, tmp_path):
    u = np.random.default_rng(0).random(200)
    report = ew.check_pit(u, points=20).by(["a", "b"] * 100)
    report.save(tmp_path / "groups.html")
    tab = Tab(chromium, tmp_path.as_uri(), 1300, 900)
    tab.page.goto((tmp_path / "groups.html").as_uri())
    widget = drawn(tab.page.locator("body"))
    control(widget, "views").get_by_text("Coverage").click()
    drag(drawn(tab.page.locator("body")), "coverage", 0.25, 0.85)
    for name, values in {"a": u[::2], "b": u[1::2]}.items():
        part(widget, "row-name").get_by_text(name, exact=True).click()
        count = np.sum((abs(2 * values - 1) > 0.25) & (abs(2 * values - 1) < 0.85))
        expect(part(widget, "brushed")).to_contain_text(f"hold {count} of 100 values")
    assert tab.problems == []
    tab.close()
