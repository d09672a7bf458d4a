"""Fixtures for tests in real JupyterLab.

A test fails if its page logs a script error or tries to reach anything but the server.
"""

import mimetypes
import os
import re
import sys
from pathlib import Path

import pytest
from browser.driver import Notebook, Tab, find_chromium, launch_chromium, serve

MODULES = Path(__file__).parents[2] / "node_modules"
# What an exported page loads from the network, by a word of its address. All is answered from disk.
LIBRARIES = {
    "require": MODULES / "requirejs/require.js",
    "html-manager": MODULES / "@jupyter-widgets/html-manager/dist/embed-amd.js",
    "anywidget": Path(sys.prefix) / "share/jupyter/nbextensions/anywidget/index.js",
}
ORIGIN = "http://127.0.0.1:1/"  # never contacted, as the test answers every request itself

PRELUDE = """
import numpy as np
import ecdfwidget as ew

def uniform(n=200, power=1.0, seed=1):
    return np.random.default_rng(seed).uniform(size=n) ** power

def chains(count=4, shift=0.0, n=500, seed=1):
    draws = np.random.default_rng(seed).normal(size=(count, n))
    draws[-1] += shift
    return draws
"""


@pytest.fixture(scope="session")
def chromium_path():
    if path := find_chromium():
        return path
    reason = "no Chromium found: put it on PATH or set ECDFWIDGET_CHROMIUM"
    if os.environ.get("ECDFWIDGET_REQUIRE_BROWSER") == "1":
        pytest.fail(f"browser tests are required, but {reason}", pytrace=False)
    pytest.skip(f"browser tests skipped, {reason}")


@pytest.fixture(scope="session")
def chromium(chromium_path):
    with launch_chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(chromium_path):
    with serve() as running:
        yield running


@pytest.fixture
def open_notebook(chromium, server):
    """`open_notebook(path=None, width=..., height=...)` opens a copy with a kernel of its own."""
    opened = []

    def open_(source=None, **window):
        opened.append(Notebook(chromium, server, source, **window))
        return opened[-1]

    yield open_
    for notebook in opened:
        notebook.close()
    assert [problem for notebook in opened for problem in notebook.problems] == []


@pytest.fixture(scope="session")
def shared_notebook(chromium, server):
    notebook = Notebook(chromium, server)
    notebook.execute(PRELUDE)
    yield notebook
    notebook.close()


@pytest.fixture
def lab(shared_notebook):
    """An emptied notebook whose kernel has run PRELUDE. Shared, because opening one is slow."""
    size = shared_notebook.page.viewport_size
    yield shared_notebook
    problems, shared_notebook.problems = shared_notebook.problems, []
    shared_notebook.clear()
    shared_notebook.execute("import ipywidgets; ipywidgets.Widget.close_all()")
    shared_notebook.page.set_viewport_size(size)
    shared_notebook.page.mouse.move(0, 0)
    assert problems == []


@pytest.fixture
def open_page(chromium):
    """`open_page(files, policy)` shows `files["page.html"]`."""
    tabs = []

    def open_(files, policy=None):
        def answer(route):
            url, headers = route.request.url, {"Content-Security-Policy": policy} if policy else {}
            if (name := url.removeprefix(ORIGIN)) in files:
                kind = f"{mimetypes.guess_type(name)[0]}; charset=utf-8"
                return route.fulfill(body=files[name], content_type=kind, headers=headers)
            for word, path in LIBRARIES.items():
                if word in url and url.endswith(".js"):
                    return route.fulfill(path=path, headers={"Access-Control-Allow-Origin": "*"})
            return route.fulfill(status=404)

        tabs.append(Tab(chromium, ORIGIN, 1200, 1400))
        tabs[-1].context.route("**/*", answer)
        tabs[-1].page.goto(f"{ORIGIN}page.html")
        return tabs[-1].page

    yield open_
    for tab in tabs:
        tab.close()


@pytest.fixture
def exported(open_page):
    """`exported(html, files)` is the body of an exported page, which may load those files."""
    if not LIBRARIES["html-manager"].exists():
        if os.environ.get("ECDFWIDGET_REQUIRE_BROWSER") == "1":
            pytest.fail("node_modules is missing: run make lint-js", pytrace=False)
        pytest.skip("exports need the packages that make lint-js installs")

    def open_(html, files=None):
        # The copy of require.js on disk need not be the version whose hash a page names.
        page = {"page.html": re.sub(r'integrity="[^"]*"', "", html)}
        return open_page((files or {}) | page).locator("body")

    return open_
