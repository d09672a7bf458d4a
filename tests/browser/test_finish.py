"""Widths, themes and many chains."""

import pytest
from browser.driver import drawn
from browser.probes import move_to, panel, part, show
from playwright.sync_api import expect

INK = "node => node.vegaView.signal('ink').match(/\\d+/)[0]"


@pytest.mark.parametrize("data", ["chains(16)", "{'a' * 200: chains(), 'b': chains(seed=2)}"])
def test_it_fits_from_400_to_1400_pixels(lab, data):
    lab.page.set_viewport_size({"width": 1700, "height": 1400})
    widget = show(lab, data)
    for width, rows in [(1400, 2), (1000, 2), (400, 5), (1200, 2)]:
        lab.execute(f"w.layout.width = '{width}px'")
        expect(widget).to_have_css("width", f"{width}px")
        drawn(widget.locator(".."))
        boxes = [stage.bounding_box() for stage in part(widget, "stage").all()]
        assert len({round(box["y"]) for box in boxes}) == rows
        assert min(box["width"] for box in boxes) > 220
        assert widget.evaluate("root => root.scrollWidth <= root.clientWidth")


def test_the_ink_follows_the_theme(lab):
    widget = show(lab, "chains()")
    canvas = part(widget, "canvas").first.element_handle()
    try:
        lab.set_theme(dark=True)
        lab.page.wait_for_function(f"node => ({INK})(node) > 200", arg=canvas)
        expect(widget).to_have_attribute("data-theme", "dark")
        corner = (
            "node => node.querySelector('canvas').getContext('2d').getImageData(0,0,1,1).data[3]"
        )
        assert canvas.evaluate(corner) == 0
    finally:
        lab.set_theme(dark=False)
    lab.page.wait_for_function(f"node => ({INK})(node) < 60", arg=canvas)


def test_sixteen_chains_each_have_a_look_of_their_own(lab):
    widget = show(lab, "chains(16, shift=0.5)")
    looks = part(part(widget, "legend"), "line").evaluate_all(
        "lines => lines.map(line => line.style.background)"
    )
    assert len(set(looks)) == 16
    expect(widget.get_by_role("button", name="chain 15, leaves the band")).to_be_visible()
    assert part(widget, "stage").first.bounding_box()["height"] > 16 * 20


def test_the_readout_of_very_many_chains_stays_short(lab):
    widget = show(lab, "ew.check_chains(chains(40, shift=1, n=100), method='independent')")
    move_to(widget, "difference", 0.5)
    expect(part(widget, "tip-outside")).to_contain_text("chain 39")
    expect(part(widget, "tip-row").first).to_contain_text("40 chains")
    assert part(widget, "tip-row").count() == 4


@pytest.mark.parametrize("count", [20, 40])
def test_the_readout_names_the_highlighted_chain_even_where_it_is_inside(lab, count):
    widget = show(lab, f"ew.check_chains(chains({count}, shift=1, n=100), method='independent')")
    for view, x in [("difference", 0.002), ("trace", 0.5), ("values", 0.5)]:
        move_to(widget, view, x)
        expect(part(panel(widget, view), "tip")).to_contain_text(f"chain {count - 1}")


def test_long_labels_of_groups_are_shown_whole(lab):
    labels = "['Northern Territory and the islands', 'Australian Capital Territory'] * 100"
    names = part(show(lab, f"ew.check_pit(uniform()).by({labels})"), "row-name")
    expect(names).to_have_count(2)
    fits = "n => n.scrollWidth <= n.clientWidth && n.scrollHeight <= n.clientHeight + 2"
    assert names.evaluate_all(f"names => names.every({fits})")


def test_the_estimates_of_four_fits_are_all_in_sight(lab):
    fits = "{f'sampler {i}': {'mu': chains(seed=i), 'tau': chains(seed=9 + i)} for i in range(4)}"
    widget = show(lab, f"ew.compare({fits})")
    expect(part(widget, "estimates")).to_contain_text("sampler 3: mean")
    line, box = part(widget, "estimates").bounding_box(), widget.bounding_box()
    assert line["x"] + line["width"] <= box["x"] + box["width"]
