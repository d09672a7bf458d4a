"""The widget among the user's outputs in JupyterLab: nothing of theirs is hidden or dropped."""

import pytest
from browser.driver import drawn
from browser.probes import part
from playwright.sync_api import expect

SETUP = """
import ipywidgets
from IPython.display import display

def beside(power=1.0):
    check = ew.check_pit(uniform(power=power))
    print("before", power)
    display(ew.ECDFWidget(check))
    display(check.chart())  # the same pixels as the widget's still
    print("after", power)

def filled():
    with (output := ipywidgets.Output()):
        beside()
    return output
"""
CONTAINERS = {
    "cell": "beside()",
    "Output": "display(filled())",
    "Output that is shown first": "display(out := ipywidgets.Output())\nwith out: beside()",
    "interact": "ipywidgets.interact(beside, power=(1.0, 3.0))",
    "Tab": "display(ipywidgets.Tab([filled()]))",
    "Accordion": "display(ipywidgets.Accordion([filled()], selected_index=0))",
}


def expect_texts(cell, *texts):
    for text in texts:
        expect(cell.locator(".jp-OutputArea pre", has_text=text)).to_be_visible()


def pictures(cell):
    return cell.locator(".jp-RenderedImage img:visible")


@pytest.mark.parametrize("container", CONTAINERS)
def test_the_users_prints_and_pictures_stay_beside_one_view(lab, container):
    lab.execute(SETUP)
    cell = lab.run(f"print('first')\n{CONTAINERS[container]}\nprint('last')")
    expect(drawn(cell)).to_be_visible()
    expect_texts(cell, "first", "before", "after", "last")
    expect(cell.locator(".ecdfw-root")).to_have_count(1)
    expect(pictures(cell)).to_have_count(1)  # the user's chart


def test_interact_replaces_the_widget_and_the_prints(lab):
    lab.execute(SETUP)
    cell = lab.run(CONTAINERS["interact"])
    expect(part(drawn(cell), "badge")).to_contain_text("Pass")
    cell.locator(".widget-readout").fill("3")
    lab.page.keyboard.press("Enter")
    expect_texts(cell, "before 3", "after 3")
    expect(part(drawn(cell), "badge")).to_contain_text("Fail")
    expect(cell.locator(".ecdfw-root")).to_have_count(1)
    expect(pictures(cell)).to_have_count(1)


@pytest.mark.parametrize("container", ["Tab", "Accordion"])
def test_a_widget_in_a_closed_page_is_drawn_when_that_opens(lab, container):
    lab.execute(SETUP)
    pages = "[ipywidgets.Label(), filled(), ew.ECDFWidget(chains())], titles=['A', 'B', 'C']"
    cell = lab.run(f"ipywidgets.{container}({pages})")
    for nth, title in enumerate("BC"):
        cell.locator(".jp-OutputArea").get_by_text(title, exact=True).click()
        expect(drawn(cell, nth).locator("canvas").first).to_be_visible()
        expect(pictures(cell)).to_have_count(1 - nth)


def test_a_picture_of_the_users_in_the_place_of_the_still_is_shown(lab):
    lab.execute(SETUP)
    cell = lab.run("out = filled()\nout")
    drawn(cell)
    lab.wait_until("len(out.outputs) == 6")
    lab.execute("out.outputs = out.outputs[:3] + out.outputs[4:]")
    expect(cell.locator(".jp-RenderedImage img")).to_have_count(1)
    expect(drawn(cell)).to_be_visible()
    expect(pictures(cell)).to_have_count(1)


def test_the_warning_of_a_png_that_fails_is_shown(lab):
    cell = lab.run(
        "from unittest.mock import patch\n"
        "with patch('ecdfwidget.widget.widget.png_bundle', side_effect=OSError):\n"
        "    display(ew.ECDFWidget(ew.check_pit(uniform())))\n"
        "print('after')"
    )
    drawn(cell)
    expect_texts(cell, "PNG could not be drawn", "after")


def test_rerunning_a_cell_leaves_its_earlier_widget_open_and_in_out(lab):
    lab.run("ew.ECDFWidget(chains(), png=False)")
    number = lab.value("max(Out)")
    lab.command("notebook:run-cell")
    lab.wait_until(f"max(Out) > {number}")
    widget = drawn(lab.run(f"Out[{number}]"))
    widget.get_by_label("Level").select_option("0.5")
    lab.wait_until(f"Out[{number}].prob == 0.5")


@pytest.mark.parametrize("made", ["ew.ECDFWidget(check)", "explore(lambda a, c=check: c, a=[0])"])
def test_closing_frees_the_fit(lab, made):
    lab.execute("import gc, weakref\nfrom ecdfwidget.teaching import explore")
    drawn(lab.run(f"check = ew.check_chains(chains())\nw = {made}\ndisplay(w)"))
    lab.execute("fit = weakref.ref(check)\nw.close()\ndel w, check\ngc.collect()")
    assert lab.value("fit() is None")
