"""One crosshair and one brush across the views, by pointer and by keyboard."""

import numpy as np
import pytest
from browser.driver import drawn
from browser.probes import drag, extents, move_to, panel, part, pixels, show
from playwright.sync_api import expect

from ecdfwidget.charts.style import COLOURS

THREE = ("histogram", "ecdf", "difference")
ALL = "views=['histogram', 'ecdf', 'difference', 'coverage']"
SAMPLE = "ew.check_pit(uniform(), points=20), bins=10"
PIXEL = 0.008  # of the axis


def tip_rows(widget, view):
    rows = part(panel(widget, view), "tip-row").all_text_contents()
    return [" ".join(row.split()) for row in rows]


def test_hovering_shows_one_crosshair_with_counts_and_limits(lab):
    widget = show(lab, SAMPLE)
    move_to(widget, "difference", 0.31)
    for view in THREE:
        assert extents(widget, view, "crosshair")[:, 0] == pytest.approx([0.3], abs=PIXEL)
    count, lower, upper = lab.value(
        "[int(v) for v in (sum(uniform() <= 0.3), w.check.band.lower[6], w.check.band.upper[6])]"
    )
    limits = f"limits {lower} to {upper}"
    assert tip_rows(widget, "difference") == [f"observed {count}", "expected 60", limits]

    move_to(widget, "histogram", 0.75)
    count = lab.value("int(np.histogram(uniform(), [0.7, 0.8])[0][0])")
    assert tip_rows(widget, "histogram")[:2] == [f"observed {count}", "expected 20"]
    lab.page.mouse.move(0, 0)
    expect(widget.locator(".ecdfw-crosshair:visible, .ecdfw-tip:visible")).to_have_count(0)


def test_the_readout_names_the_chains_that_are_outside(lab):
    widget = show(lab, "chains(shift=0.3)")
    move_to(widget, "ecdf", 0.5)
    assert len(tip_rows(widget, "ecdf")) == 4 + 2
    expect(part(widget, "tip-outside").last).to_contain_text("chain 3 ✕")


@pytest.mark.parametrize("view", THREE)
def test_a_brush_shows_in_every_view_and_reaches_python(lab, view):
    widget = show(lab, SAMPLE)
    drag(widget, view, 0.61, 0.19)
    lab.wait_until("w.brush is not None")
    assert lab.value("w.brush") == pytest.approx([0.2, 0.6])
    inside = lab.value("np.flatnonzero((uniform() > 0.2) & (uniform() <= 0.6)).tolist()")
    assert lab.value("w.brushed.tolist()") == inside
    expect(part(widget, "brushed")).to_contain_text(f"{len(inside)} of 200 values")
    for other in THREE:
        assert extents(widget, other, "brush")[0] == pytest.approx([0.2, 0.6], abs=PIXEL)


def test_python_sets_the_brush_and_a_click_clears_it(lab):
    widget = show(lab, "chains()")
    for clear in (part(widget, "surface").first, widget.get_by_role("button", name="Clear")):
        lab.execute("w.brush = (0.5, 1)")
        expect(part(widget, "brushed")).to_contain_text("1000 draws")
        assert extents(widget, "ecdf", "brush")[0] == pytest.approx([0.5, 1], abs=PIXEL)
        clear.click()
        lab.wait_until("w.brush is None")
        expect(part(widget, "brushed")).to_be_hidden()


def test_coverage_links_a_width_to_both_ends_of_its_interval(lab):
    widget = show(lab, f"{SAMPLE}, {ALL}")
    move_to(widget, "coverage", 0.6)
    assert extents(widget, "ecdf", "crosshair")[:, 0] == pytest.approx([0.2, 0.8], abs=PIXEL)
    count = lab.value("int(sum(abs(uniform() - 0.5) <= 0.3))")
    assert tip_rows(widget, "coverage")[:2] == [f"observed {count}", "expected 120"]
    drag(widget, "coverage", 0, 0.8)
    lab.wait_until("w.brush is not None")
    assert lab.value("w.brush") == pytest.approx([0.1, 0.9])
    assert extents(widget, "coverage", "brush")[0] == pytest.approx([0, 0.8], abs=PIXEL)


def test_a_drag_in_coverage_selects_what_lies_between_two_intervals(lab):
    widget = show(lab, f"{SAMPLE}, {ALL}")
    for inner in (0.6, 0.4):
        drag(widget, "coverage", inner, 0.8)
        widths = 2 * np.abs(np.array(lab.value("uniform().tolist()")) - 0.5)
        between = np.flatnonzero((widths > inner) & (widths < 0.8)).tolist()
        expect(part(widget, "brushed")).to_contain_text(f"hold {len(between)} of 200 values")
        assert lab.value("w.brushed.tolist()") == between
        np.testing.assert_allclose(extents(widget, "coverage", "brush"), [[inner, 0.8]], atol=PIXEL)
    sides = [[0.1, 0.3], [0.7, 0.9]]
    np.testing.assert_allclose(extents(widget, "ecdf", "brush"), sides, atol=PIXEL)
    lab.execute("w.brush = (0.2, 0.6)")
    expect(part(widget, "brushed")).to_contain_text("0.2 to 0.6 holds")
    assert len(extents(widget, "ecdf", "brush")) == 1


def test_one_draw_is_not_called_draws(lab):
    widget = show(lab, "chains(), brush=(0, 1 / 2000)")
    expect(part(widget, "brushed")).to_contain_text("holds 1 draw: ")


def test_the_legend_isolates_a_chain(lab):
    widget = show(lab, "chains()")
    chain = part(widget, "chain").nth(2)
    chain.click()
    lab.wait_until("w.isolated == 2")
    for view in THREE:
        solid = np.array([pixels(widget, view, colour) for colour in COLOURS[:4]])
        assert (solid > 50).tolist() == [False, False, True, False]
    chain.press("Enter")
    lab.wait_until("w.isolated is None")
    assert pixels(widget, "difference", COLOURS[0]) > 50
    lab.execute("w.isolated = 0")
    expect(part(widget, "chain").first).to_have_attribute("aria-pressed", "true")


def test_the_keyboard_reads_and_brushes_without_moving_the_notebook(lab):
    widget = show(lab, SAMPLE)
    surface = part(panel(widget, "difference"), "surface")
    surface.focus()
    lab.page.keyboard.press("ArrowLeft")
    count = lab.value("int(sum(uniform() <= 0.45))")
    expect(part(widget, "speech")).to_contain_text(f"up to 0.45: observed {count}, expected 90")
    for _ in range(3):
        lab.page.keyboard.press("Shift+ArrowRight")
    lab.wait_until("w.brush is not None and np.allclose(w.brush, (0.45, 0.6))")
    lab.page.keyboard.press("Escape")
    lab.wait_until("w.brush is None")
    expect(surface).to_be_focused()

    part(panel(widget, "histogram"), "surface").focus()
    lab.page.keyboard.press("Home")
    lab.page.keyboard.press("Shift+ArrowRight")
    lab.wait_until("w.brush is not None and np.allclose(w.brush, (0, 0.2))")
    lab.page.keyboard.press("Tab")
    expect(part(panel(widget, "ecdf"), "surface")).to_be_focused()


def test_each_view_has_a_text_alternative(lab):
    widget = show(lab, "ew.check_pit(uniform(power=2))")
    interpretation = part(widget, "interpretation").text_content()
    assert interpretation
    expect(widget.get_by_role("application", name=interpretation)).to_have_count(3)


def test_the_notebook_keeps_its_chords_while_a_plot_has_the_focus(lab):
    lab.execute("runs = 0")
    cell = lab.run("runs += 1\new.ECDFWidget(ew.check_pit(uniform()), png=False)")
    part(drawn(cell), "surface").first.click()
    lab.page.keyboard.press("ArrowLeft")
    lab.page.keyboard.press("Shift+Enter")
    lab.wait_until("runs == 2")
