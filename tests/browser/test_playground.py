"""Sliders tied to a widget."""

import numpy as np
from browser.driver import drawn
from browser.probes import column, part
from pictures import assert_drawn
from playwright.sync_api import expect

PLAYGROUND = """
import os, time
from ecdfwidget.teaching.playground import explore
calls = []

def bent(rng, power=1.0):
    calls.append(power)
    while gate and not os.path.exists(gate):
        time.sleep(0.01)
    if power < 0.55:
        raise ValueError("too <b>bent</b>")
    return ew.check_pit(rng.uniform(size=300) ** power)

gate = None
play = explore(bent, power=(0.5, 3.0, 0.01))
play
"""


def drag_slider(cell, to, steps):
    handle, track = cell.locator(".noUi-handle"), cell.locator(".noUi-base").bounding_box()
    handle.hover()
    cell.page.mouse.down()
    cell.page.mouse.move(track["x"] + to * track["width"], track["y"], steps=steps)


def test_it_redraws_in_place_during_a_drag(lab):
    cell = lab.run(PLAYGROUND)
    widget = drawn(cell)
    canvas = widget.locator("canvas").last.element_handle()
    drag_slider(cell, 0.9, steps=10)
    expect(part(widget, "badge")).to_have_text("✕Fail")  # with the button still down
    lab.page.mouse.up()
    assert canvas.evaluate("canvas => canvas.isConnected")
    assert_drawn(lab.outputs()[-1][-1]["data"])


def test_a_drag_leaves_no_backlog(lab, tmp_path):
    # The function is held up for the whole drag, so a queue would replay all 40 positions.
    cell = lab.run(PLAYGROUND)
    widget = drawn(cell)
    lab.execute(f"gate = {str(tmp_path / 'open')!r}; calls.clear()")
    drag_slider(cell, 1.1, steps=40)
    lab.page.mouse.up()
    (tmp_path / "open").touch()
    lab.wait_until("calls[-1:] == [3.0]")
    expect(part(widget, "badge")).to_have_text("✕Fail")
    assert len(lab.value("calls")) <= 3


def test_the_sample_is_kept_until_a_new_one_is_asked_for(lab):
    cell = lab.run(PLAYGROUND)
    widget = drawn(cell)
    first, headline = column(widget, "ecdf", "curves", "y"), part(widget, "headline").text_content()
    lab.execute("play.inputs['power'].value = 3")
    expect(part(widget, "badge")).to_have_text("✕Fail")
    lab.execute("play.inputs['power'].value = 1")
    expect(part(widget, "headline")).to_have_text(headline)
    assert np.array_equal(column(widget, "ecdf", "curves", "y"), first)
    cell.get_by_role("button", name="New sample").click()
    expect(part(widget, "headline")).not_to_have_text(headline)
    assert not np.array_equal(column(widget, "ecdf", "curves", "y"), first)


def test_an_error_in_the_function_shows_as_text(lab):
    cell = lab.run(PLAYGROUND)
    widget = drawn(cell)
    drag_slider(cell, -0.1, steps=1)
    lab.page.mouse.up()
    expect(widget.get_by_role("alert")).to_contain_text("ValueError: too <b>bent</b>")
    assert column(widget, "ecdf", "curves", "y").size > 0
