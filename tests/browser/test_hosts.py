"""Pages other than JupyterLab's: exports without a kernel, and strict hosts."""

import base64
import json

import nbformat
import numpy as np
from browser.driver import drawn
from browser.probes import column, part, pixels
from ipywidgets.embed import embed_minimal_html
from nbclient import NotebookClient
from nbconvert import HTMLExporter
from playwright.sync_api import expect

import ecdfwidget as ew
from ecdfwidget.charts.style import COLOURS
from ecdfwidget.page import sources
from ecdfwidget.widget import assets


def test_an_executed_export_shows_each_widget_as_it_ended_with_one_runtime(exported):
    cells = [
        "import numpy as np, ecdfwidget as ew\nu = np.random.default_rng(0).random(50)",
        "w = ew.ECDFWidget(ew.check_pit(u), pointwise=True)\nw",
        "w.pointwise = False",
        "ew.ECDFWidget(ew.check_pit(u**3))",
        "ew.check_pit(u).chart()",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook).execute()
    runtime = base64.b64encode(assets.runtime().bundle).decode()
    assert nbformat.writes(notebook).count(runtime[:200]) == 1
    page = exported(HTMLExporter().from_notebook_node(notebook)[0])
    first, second = drawn(page), drawn(page, 1)
    assert pixels(first, "difference", COLOURS[0]) > 50
    assert column(first, "ecdf", "pointwise", "x").size == 0
    expect(part(second, "badge")).to_contain_text("Fail")
    expect(page.locator(".jp-RenderedImage img:visible")).to_have_count(1)  # the chart alone

    del notebook.metadata["widgets"]
    assert HTMLExporter().from_notebook_node(notebook)[0].count('src="data:image/png') == 3


def test_embed_minimal_html_works_at_its_defaults(exported, tmp_path):
    widget = ew.ECDFWidget(np.random.default_rng(0).normal(size=(4, 200)))
    embed_minimal_html(tmp_path / "page.html", [widget])
    assert pixels(drawn(exported((tmp_path / "page.html").read_text())), "trace", COLOURS[3]) > 50


HOST = """
import widget from "./widget.js";
const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
const { state, replies } = await (await fetch("state.json")).json();
state._picture.numbers = bytes(state._picture.numbers);
let listener;
const model = {
  get: (name) => state[name],
  on(event, listen) { if (event === "msg:custom") listener = listen; },
  off() {},
  send: ({ wanted }) => listener(replies[wanted][0], replies[wanted][1].map(bytes)),
};
widget.render({ model, el: document.body });
"""


def strict_page(open_page, scripts):
    """A bare host that cannot look up other models, and replays the kernel's answers."""
    widget, replies = ew.ECDFWidget(np.random.default_rng(0).normal(size=(4, 200))), {}
    widget.send = lambda reply, buffers: replies.update({reply["sent"]: [reply, buffers]})
    for wanted in ("runtime", "png"):
        widget._handle_custom_msg({"wanted": wanted}, [])
    files = {
        "page.html": '<link rel="stylesheet" href="widget.css">'
        '<script type="module" src="host.js"></script>',
        "host.js": HOST,
        "widget.js": sources.script(),
        "widget.css": sources.styles(),
        "state.json": json.dumps(
            {"state": widget.get_state(), "replies": replies},
            default=lambda raw: base64.b64encode(raw).decode(),
        ),
    }
    return open_page(files, f"default-src 'self'; script-src {scripts}").locator("body")


def test_it_draws_where_code_may_not_be_made_from_text(open_page):
    widget = drawn(strict_page(open_page, "'self' blob:"))
    assert pixels(widget, "difference", COLOURS[3]) > 50 < pixels(widget, "trace", COLOURS[3])
    expect(part(widget, "error")).to_be_hidden()


def test_where_vega_may_not_load_it_says_so_and_shows_its_picture(open_page):
    page = strict_page(open_page, "'self'")
    expect(part(page, "fallback")).to_be_visible()
    expect(part(page, "error")).to_contain_text("cannot draw the live chart")
    expect(part(page, "panels")).to_be_hidden()
    assert part(page, "fallback").bounding_box()["width"] > 800
