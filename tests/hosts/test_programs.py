"""nbconvert, Quarto and Voilà show each widget once, live or as a picture, and warn of nothing."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from browser.driver import Notebook, Tab, drawn, wait_for
from browser.probes import part, pixels
from PIL import Image
from playwright.sync_api import expect

from ecdfwidget.charts.style import COLOURS

SCREENSHOTS = Path(__file__).parents[2] / "build" / "hosts"
# The programs and their kernels come from this Python's environment.
ENVIRONMENT = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    "QUARTO_PYTHON": sys.executable,
}
# ipykernel warns of the first for any kernel, and nbconvert of the second for any PNG.
ALWAYS_SAID = "TCP without encryption|Alternative text is missing"
NBCONVERT, QUARTO = "jupyter nbconvert page.ipynb --to", "quarto render page.ipynb --to"


@pytest.fixture(params=["not_run", "saved", "saved_with_state"])
def source(request, tmp_path):
    """Copies that notebook to `tmp_path`."""
    shutil.copy(request.getfixturevalue(request.param), tmp_path)
    return request.param


def assert_no_warning(log):
    lines = re.findall(".*(?:warn|error).*", log, re.IGNORECASE)
    assert [line for line in lines if not re.search(ALWAYS_SAID, line)] == []


def convert(command, source, folder):
    arguments = [*command.split(), *["--execute"] * (source == "not_run")]
    done = subprocess.run(arguments, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert_no_warning(done.stdout + done.stderr)


def assert_one_view_each(body, live, name):
    """Of the widget, the playground and the user's chart, which is always a picture."""
    for nth in range(2 * live):
        assert pixels(drawn(body, nth), "difference", COLOURS[0]) > 50
    expect(body.locator(".ecdfw-root")).to_have_count(2 * live)
    pictures = body.locator("img:visible")
    expect(pictures).to_have_count(1 if live else 3)
    assert pictures.evaluate_all("images => images.every(image => image.naturalWidth > 500)")
    for printed in ("BEFORE", "AFTER"):
        expect(body.get_by_text(printed, exact=True)).to_be_visible()
    assert not re.search(r"ECDFWidget\((?!ew)|Playground\(|Error|Unable", body.inner_text())
    body.page.screenshot(path=SCREENSHOTS / f"{name}.png", full_page=True)


@pytest.mark.parametrize("command", [f"{NBCONVERT} html", f"{QUARTO} html"])
def test_html(command, source, exported, tmp_path):
    convert(command, source, tmp_path)
    paths = filter(Path.is_file, tmp_path.rglob("*"))
    files = {path.relative_to(tmp_path).as_posix(): path.read_bytes() for path in paths}
    body = exported(files["page.html"].decode(), files)
    assert_one_view_each(body, source != "saved", f"{command.split()[0]}-{source}")


@pytest.mark.parametrize("command", [f"{NBCONVERT} markdown", f"{QUARTO} gfm"])
def test_markdown(command, source, tmp_path):
    convert(command, source, tmp_path)
    text = (tmp_path / "page.md").read_text(encoding="utf-8")
    pictures = re.findall(r"page_files/[^)\"]+\.png", text)
    assert len(pictures) == 3
    for picture in pictures:
        Image.open(tmp_path / picture).verify()
    assert "BEFORE" in text and "AFTER" in text
    assert not re.search(r"ECDFWidget\((?!ew)|Playground\(|<style|<script|Unable", text)


def test_latex(source, tmp_path):
    convert(f"{NBCONVERT} latex", source, tmp_path)
    assert (tmp_path / "page.tex").read_text(encoding="utf-8").count("{page_files/") == 3


def test_jupyterlab_draws_from_saved_state_in_a_new_kernel(chromium, server, saved_with_state):
    lab = Notebook(chromium, server, saved_with_state, height=2400)
    assert_one_view_each(lab.page.locator(".jp-Notebook"), True, "jupyterlab-saved_with_state")
    lab.close()
    assert lab.problems == []


@pytest.fixture
def voila(not_run, tmp_path):
    """The address of a running Voilà, and its log."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = ["voila", not_run, "--no-browser", "--Voila.ip=127.0.0.1", f"--port={port}"]
    environment = ENVIRONMENT | {"JUPYTER_DATA_DIR": str(tmp_path)}  # for the notebook's signature
    subprocess.run(["jupyter", "trust", not_run], env=environment, check=True)
    log = tmp_path / "log"
    with log.open("w") as file:
        process = subprocess.Popen(command, env=environment, stdout=file, stderr=file)
    try:
        address = wait_for(
            lambda: re.search(r"http://[\w.]+:(\d+)/", log.read_text()),
            "Voilà to start",
            lambda: time.sleep(0.1),
        )
        yield f"http://127.0.0.1:{address[1]}/", log
    finally:
        process.terminate()
        process.wait(30)


def test_voila(chromium, voila):
    address, log = voila
    tab = Tab(chromium, address, 1200, 2000)
    tab.page.goto(address)
    body = tab.page.locator("body")
    assert_one_view_each(body, True, "voila")
    expect(part(drawn(body, 1), "badge")).to_contain_text("Fail")
    body.locator(".widget-readout").fill("1")
    tab.page.keyboard.press("Enter")
    expect(part(drawn(body, 1), "badge")).to_contain_text("Pass")
    tab.close()
    # Voilà's own page asks for an icon font.
    assert [problem for problem in tab.problems if "fontawesome" not in problem] == []
    assert_no_warning(log.read_text())
