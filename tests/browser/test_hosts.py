"""Pages other than JupyterLab's: exports without a kernel, and strict hosts."""

import base64
import json
import os
import re
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest
from browser.driver import Tab, drawn
from browser.probes import column, part, pixels
from ipywidgets.embed import embed_minimal_html
from nbclient import NotebookClient
from nbconvert import HTMLExporter
from playwright.sync_api import expect

import ecdfwidget as ew
from ecdfwidget.charts.style import COLOURS
from ecdfwidget.page import sources
from ecdfwidget.widget import assets

MODULES = Path(__file__).parents[2] / "node_modules"
# What an exported page loads from the network, by a word of its address. All is answered from disk.
LIBRARIES = {
    "require": MODULES / "requirejs/require.js",
    "html-manager": MODULES / "@jupyter-widgets/html-manager/dist/embed-amd.js",
    "anywidget": Path(sys.prefix) / "share/jupyter/nbextensions/anywidget/index.js",
}
ORIGIN = "http://127.0.0.1:1/"  # never contacted, as the test answers every request itself


@pytest.fixture
def open_page(chromium):
    """`open_page(files, policy)` shows `files["page.html"]`."""
    tabs = []

    def open_(files, policy=None):
        def answer(route):
            url, headers = route.request.url, {"Content-Security-Policy": policy} if policy else {}
            if (name := url.removeprefix(ORIGIN)) in files:
                kind = (
                    "text/html"
                    if name.endswith("html")
                    else f"text/{name.split('.')[-1].replace('js', 'javascript')}"
                )
                return route.fulfill(
                    body=files[name], content_type=f"{kind}; charset=utf-8", headers=headers
                )
            found = [
                path for word, path in LIBRARIES.items() if word in url and url.endswith(".js")
            ]
            cross_origin = {"Access-Control-Allow-Origin": "*"}
            return (
                route.fulfill(path=found[0], headers=cross_origin)
                if found
                else route.fulfill(status=404)
            )

        tabs.append(Tab(chromium, ORIGIN, 1200, 1400))
        tabs[-1].context.route("**/*", answer)
        tabs[-1].page.goto(f"{ORIGIN}page.html")
        return tabs[-1].page

    yield open_
    for tab in tabs:
        tab.close()


@pytest.fixture
def exported(open_page):
    if not LIBRARIES["html-manager"].exists():
        if os.environ.get("ECDFWIDGET_REQUIRE_BROWSER") == "1":
            pytest.fail("node_modules is missing: run make lint-js", pytrace=False)
        pytest.skip("exports need the packages that make lint-js installs")
    # The copy of require.js on disk need not be the version whose hash a page names.
    return lambda html: open_page({"page.html": re.sub(r'integrity="[^"]*"', "", html)}).locator(
        "body"
    )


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


@pytest.mark.parametrize(
    "shown",
    [
        "ew.ECDFWidget(noted(), png=False)",
        "explore(lambda a, kept=noted(): kept, a=(0, 3), controls={'png': False})",
    ],
)
def test_rerunning_a_cell_lets_go_of_its_fits_but_not_of_widgets_in_use(lab, shown):
    lab.execute(
        "import gc, weakref\nfrom ecdfwidget.teaching import explore\nalive = weakref.WeakSet()\n"
        "def noted():\n    alive.add(check := ew.check_chains(chains()))\n    return check"
    )
    other = drawn(lab.run("w = ew.ECDFWidget(chains(), png=False)\nw"))
    cell = lab.run(shown)
    for _ in range(12):
        lab.command("notebook:run-cell")
    drawn(cell)
    # IPython's _, __ and ___ hold the last three values.
    assert lab.execute("gc.collect()", "len(alive)") <= 3
    lab.execute("w.bins = 7")
    other.scroll_into_view_if_needed()
    expect(part(other, "panel-title").first).to_contain_text("7 bins")


def test_a_widget_that_the_user_holds_stays_open_when_its_cell_is_rerun(lab):
    lab.execute("import ipywidgets\nkept = []")
    lab.run("kept.append(ew.ECDFWidget(chains(), png=False))")
    lab.command("notebook:run-cell")
    lab.wait_until("len(kept) == 2")
    widget = drawn(lab.run("kept[0].bins = 7\nipywidgets.HBox([kept[0]])"))
    widget.get_by_label("Level").select_option("0.5")
    lab.wait_until("kept[0].prob == 0.5")
    assert column(widget, "histogram", "bars", "x").size == 4 * 7
