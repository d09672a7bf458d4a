"""The trace, its start marker, and the verdict on a whole fit."""

import numpy as np
import pytest
from browser.driver import drawn
from browser.probes import column, drag, panel, part, pixels, settled, show
from playwright.sync_api import expect

from ecdfwidget.charts.style import COLOURS

WARM = "dict(zip('ab', [chains(seed=s) + 8 * np.exp(-np.arange(500) / 10) for s in (1, 2)]))"
STRIP = """node => {
    const view = node.querySelector(".ecdfw-canvas").vegaView;
    const top = node.querySelector("canvas").getBoundingClientRect().top + view.padding().top;
    const box = node.querySelector(".ecdfw-strip").getBoundingClientRect();
    return [box.bottom, box.top].map((pixel) => view.scale("y").invert(pixel - top));
}"""


def test_a_brushed_range_shows_its_draws_in_the_trace_and_can_be_made_there(lab):
    widget = show(lab, "chains()")
    drag(widget, "ecdf", 0.2, 0.9)
    lab.wait_until("w.brush")
    held = lab.value("np.concatenate([c[i] for c, i in zip(chains(), w.brushed)]).tolist()")
    strip = panel(settled(widget), "trace").evaluate(STRIP)
    assert strip == pytest.approx([min(held), max(held)], abs=0.1)  # about a pixel

    box = part(panel(widget, "trace"), "surface").bounding_box()
    lab.page.mouse.move(box["x"] + 300, box["y"] + box["height"] / 2)
    lab.page.mouse.down()
    lab.page.mouse.move(box["x"] + 300, box["y"] - 5, steps=3)
    lab.page.mouse.up()
    lab.wait_until("w.brush[1] == 1")
    middle = lab.value("float(np.mean(chains() < (chains().min() + chains().max()) / 2))")
    assert lab.value("w.brush[0]") == pytest.approx(middle, abs=0.04)


def test_isolating_a_chain_applies_to_the_trace(lab):
    widget = show(lab, "chains()")
    assert pixels(widget, "trace", COLOURS[3]) > 50
    widget.get_by_role("button", name="chain 0").click()
    lab.wait_until("w.isolated == 0")
    assert pixels(widget, "trace", COLOURS[3]) == 0 < pixels(widget, "trace", COLOURS[0])


def test_the_readout_gives_the_draws_own_values(lab):
    widget = show(lab, "chains() + 100")
    part(panel(widget, "trace"), "surface").press("Home")
    expect(part(panel(widget, "trace"), "tip")).to_contain_text("Draw 0")
    expect(part(widget, "speech")).to_contain_text(
        f"chain 0 {lab.value('chains()[0, 0]') + 100:.2f}"
    )


def test_dragging_the_start_marker_discards_and_redoes_the_whole_fit(lab):
    widget = show(lab, WARM)
    expect(part(widget, "summary-claim")).to_contain_text("warm-up is left in")
    assert column(widget, "trace", "episode", "x").tolist() == [0]
    box = part(panel(widget, "trace"), "surface").bounding_box()
    lab.page.mouse.move(box["x"], box["y"] + 40)
    lab.page.mouse.down()
    lab.page.mouse.move(box["x"] + 0.2 * box["width"], box["y"] + 40, steps=4)
    assert lab.value("w.discard") == 0
    lab.page.mouse.up()
    lab.wait_until("abs(w.discard - 100) <= 1 and w.check.band.n == 500 - w.discard")
    expect(part(widget, "summary-claim")).not_to_contain_text("warm-up is left in")
    assert column(widget, "trace", "discarded", "x2").tolist() == [lab.value("w.discard")]


def test_the_start_marker_works_from_the_keyboard(lab):
    marker = show(lab, WARM).get_by_role("slider", name="Draws to discard")
    for key, discard in [("PageUp", 50), ("ArrowRight", 55), ("End", 496), ("Home", 0)]:
        marker.press(key)
        lab.wait_until(f"w.discard == {discard}")
        expect(marker).to_have_attribute("aria-valuenow", str(discard))
    expect(marker).to_be_focused()


def test_a_real_fit_leads_with_its_summary_sorts_and_fits_a_laptop(lab):
    lab.execute("from ecdfwidget.teaching import eight_schools; fit = eight_schools('centred').fit")
    lab.page.set_viewport_size({"width": 1366, "height": 768})
    lab.page.add_style_tag(content=".laptop { --jp-ui-font-family: Arial, 'Liberation Sans' }")
    widget = show(lab, "fit")
    widget.evaluate("root => root.classList.add('laptop')")  # a bare Linux has a very wide font
    expect(part(widget, "summary-claim")).to_contain_text("funnel at low tau")
    expect(part(widget, "summary")).to_contain_text("draws diverged")
    expect(part(widget, "name")).to_have_text("tau")
    count = lab.value("int(fit['sample_stats']['diverging'].sum())")
    assert column(widget, "trace", "divergences", "x").size == count
    lab.execute("w.bins = 19")  # a redraw, in that font
    expect(part(widget, "panel-title").first).to_contain_text("19 bins")
    room = lab.page.locator(".jp-Notebook").bounding_box()["height"]
    assert drawn(widget.locator("..")).bounding_box()["height"] < room

    table = {key: np.array(values) for key, values in lab.value("w.data.to_dict()").items()}
    ess = np.minimum(table["ess_bulk"], table["ess_tail"])
    for key, by in {
        "rhat": -table["rhat"],
        "ess": ess,
        "p": table["p_value"],
        "name": table["name"],
    }.items():
        widget.get_by_label("Sort variables").select_option(key)
        expect(part(widget, "row-name")).to_have_text(
            table["name"][np.argsort(by, kind="stable")].tolist()
        )
