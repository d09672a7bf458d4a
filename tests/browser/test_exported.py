"""The brush and the tooltips of charts that have left the widget."""

import altair as alt
import numpy as np
import pytest
from browser.driver import Tab
from playwright.sync_api import expect

import ecdfwidget as ew
from ecdfwidget.charts.export import save_figure
from ecdfwidget.charts.style import COLOURS

SHADING = f"svg.marks path[fill='{COLOURS[0]}'][fill-opacity='0.14']"


@pytest.fixture
def page(chromium, tmp_path):
    tab = Tab(chromium, tmp_path.as_uri(), 1300, 1400)
    yield tab.page
    tab.close()
    assert tab.problems == []


def plots(page):
    """The boxes of the panels that have tooltips."""
    strips = page.locator("svg.marks .mark-rect.role-mark:has(> path[fill='transparent'] + path)")
    expect(strips.first).to_be_attached()
    return [group.bounding_box() for group in strips.all()]


def point(page, box, x):
    page.mouse.move(box["x"] + x * box["width"], box["y"] + box["height"] / 2, steps=3)


def assert_brushes_all(page, boxes, dragged):
    point(page, dragged, 0.2)
    page.mouse.down()
    point(page, dragged, 0.6)
    page.mouse.up()
    expect(page.locator(SHADING)).to_have_count(len(boxes))
    for box, shading in zip(boxes, page.locator(SHADING).all(), strict=True):
        shaded = shading.bounding_box()
        ends = np.array([shaded["x"], shaded["x"] + shaded["width"]])
        assert (ends - box["x"]) / box["width"] == pytest.approx([0.2, 0.6], abs=0.02)


def test_a_saved_check_has_one_brush_and_tooltips_that_keep_names_as_text(page, tmp_path):
    rng = np.random.default_rng(0)
    check = ew.check_samples({name: rng.normal(size=100) for name in ("image", "<b>x</b>")})
    check.save(tmp_path / "check.html")
    page.goto((tmp_path / "check.html").as_uri())
    boxes, tip = plots(page), page.locator("#vg-tooltip-element")
    assert len(boxes) == 3
    point(page, boxes[2], 0.7)
    expect(tip).to_contain_text("Count up to 0.7")
    expect(tip.locator("tr").first).to_contain_text(f"{check.counts[0, 70]} (expected 70, limits")
    expect(tip).to_contain_text("<b>x</b>")
    assert tip.locator("img, b").count() == 0
    point(page, boxes[0], 0.12)
    expect(tip).to_contain_text("Count from 0.1 to 0.15")
    for dragged in boxes:
        assert_brushes_all(page, boxes, dragged)
    point(page, boxes[2], 0.9)
    page.mouse.down()
    page.mouse.up()
    expect(page.locator(SHADING)).to_have_count(0)


def test_the_brush_survives_concatenation_with_a_users_brush_and_with_itself(page, tmp_path):
    ours = ew.check_pit(np.linspace(0.01, 0.9, 50)).chart(["ecdf", "difference"])
    theirs = alt.Chart({"values": [{"x": 5}, {"x": 9}]}).mark_point().encode(x="x:Q")
    theirs = theirs.add_params(alt.selection_interval(name="brush", encodings=["x"]))
    save_figure(((ours & ours) | theirs).to_dict(), tmp_path / "both.html")
    page.goto((tmp_path / "both.html").as_uri())
    boxes = plots(page)
    assert len(boxes) == 4
    assert_brushes_all(page, boxes, boxes[1])
