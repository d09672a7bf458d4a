"""Time the widget in JupyterLab, beside altair.JupyterChart: python scripts/benchmark_widget.py

A time runs from just before the assignment in the kernel to the end of the last stroke on a
canvas. Kernel and browser read the same clock. The canvas is watched, not the widget, so both
contenders are timed in the same way.
"""

import argparse
import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from markdown_table import head, row

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from browser.driver import Notebook, drawn, launch_chromium, serve

QUIET_MS = 1200  # a repaint is over when no canvas has been touched for this long

WATCH_CANVASES = """() => {
    for (const name of ["stroke", "fill", "fillText"]) {
        const paint = CanvasRenderingContext2D.prototype[name];
        CanvasRenderingContext2D.prototype[name] = function (...args) {
            paint.apply(this, args);
            if (this.canvas.isConnected) window.paintedAt = Date.now();
        };
    }
}"""

FIRST = "import numpy, ecdfwidget as ew; w = ew.ECDFWidget(numpy.random.rand(4, 1000))"
SETUP = """
import time
import altair as alt
import numpy as np
import ecdfwidget as ew
from ecdfwidget.teaching.playground import explore

def draws(seed):
    return np.random.default_rng(seed).normal(size=(4, 1000))

def shifted(rng, shift=0.0):
    chains = rng.normal(size=(4, 1000))
    chains[3] += shift
    return ew.check_chains(chains)

checks = [ew.check_chains(draws(seed)) for seed in range({count})]
bands = [check.band for check in checks]  # made on first use, which the peer is not timed for
THREE = ["histogram", "ecdf", "difference"]
ew.ECDFWidget(checks[0])._repr_mimebundle_()  # warms the imports and the runtime cache
alt.JupyterChart.enable_offline()
"""


def painted_after(notebook: Notebook, start: float) -> float:
    """Milliseconds from `start` to the last paint."""
    notebook.page.wait_for_function(
        f"start => window.paintedAt > start && Date.now() - window.paintedAt > {QUIET_MS}",
        arg=start,
        polling=200,
    )
    return notebook.page.evaluate("window.paintedAt") - start


def repaint(notebook: Notebook, change: str, repeats: int, prepare: str = "") -> list[float]:
    """Time `change` for i = 1..repeats, after one run that is not counted."""
    code = f"{prepare}\nstart = time.time() * 1000\n{change}"
    times = [
        painted_after(notebook, notebook.execute(f"i = {i}\n{code}", "start"))
        for i in range(1, repeats + 2)
    ]
    return times[1:]


def first_paint(notebook: Notebook, code: str = "w = ew.ECDFWidget(draws(0))") -> float:
    notebook.clear()
    notebook.run(f"start = time.time() * 1000\n{code}\nw")
    return painted_after(notebook, notebook.value("start"))


def after_drag(notebook: Notebook, views: str = "None") -> float:
    """From the end of a sweep of 60 positions to the last paint."""
    notebook.clear()
    cell = notebook.run(f"explore(shifted, shift=(0.0, 1.0), controls=dict(views={views}))")
    drawn(cell)
    track, mouse = cell.locator(".noUi-base").bounding_box(), notebook.page.mouse
    assert track is not None
    cell.locator(".noUi-handle").hover()
    mouse.down()
    mouse.move(track["x"] + 0.95 * track["width"], track["y"], steps=59)
    start = notebook.page.evaluate("Date.now()")
    mouse.move(track["x"] + track["width"], track["y"])
    mouse.up()
    return painted_after(notebook, start)


def fresh_process(code: str, **environment: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", code], check=True, env=os.environ | environment)
    return 1000 * (time.perf_counter() - start)


def imports(repeats: int) -> None:
    """What a first widget costs in Python, beside the imports that it cannot avoid."""
    compileall.compile_dir(
        Path(__file__).resolve().parents[1] / "ecdfwidget", quiet=1
    )  # as pip does
    widget = "import numpy, ecdfwidget as ew; w = ew.ECDFWidget(numpy.random.rand(4, 1000), png={})"
    with_png = widget.format(True) + "; w._repr_mimebundle_()"
    with tempfile.TemporaryDirectory() as empty:
        report(
            "The very first widget on a machine, in a fresh process, with PNG",
            [fresh_process(with_png, ECDFWIDGET_CACHE_DIR=empty)],
        )
    fresh_process(with_png)
    codes = with_png, widget.format(False), "import numpy, scipy.special, scipy.fft, anywidget"
    times = list(
        zip(*([fresh_process(code) for code in codes] for _ in range(repeats)), strict=True)
    )
    report("A first widget in a fresh process, disk cache warm, with PNG", times[0])
    base = statistics.median(times[2])
    report(
        "The same with `png=False`",
        times[1],
        f"{statistics.median(times[1]) / base:.2f} times the next",
    )
    report("Importing NumPy, SciPy's special and fft, and anywidget", times[2])


def report(name: str, times: Sequence[float], ratio: str = "") -> float:
    median = statistics.median(times)
    row(name, f"{median:.0f}", f"{min(times):.0f} to {max(times):.0f}" if times[1:] else "", ratio)
    return median


def beside_the_peer(notebook: Notebook, repeats: int) -> None:
    """In turns and on one page, so that a busy spell slows both."""
    options = "embed_options={'renderer': 'canvas'}"
    notebook.run(f"peer = alt.JupyterChart(checks[0].chart(THREE), {options})\npeer")
    painted_after(notebook, 0)
    ours, theirs = [], []
    for turn in range(1, 2 * repeats, 2):
        ours += repaint(notebook, f"w.data = checks[{turn} + i]", 1)
        theirs += repaint(
            notebook, "peer.chart = chart", 1, f"chart = checks[{turn} + i].chart(THREE)"
        )
    median = report("`w.data = check`, the other three views", ours)
    ratio = f"{statistics.median(theirs) / median:.1f} times ours"
    report("`altair.JupyterChart`, given those three views ready made", theirs, ratio)


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the widget on 4 chains of 1000 draws.")
    parser.add_argument("--repeats", type=int, default=9)
    repeats = parser.parse_args().repeats
    head("Change", "Median, ms", "Range", "Ratio")
    imports(repeats)
    with launch_chromium() as browser, serve() as server:
        notebook = Notebook(browser, server)
        notebook.page.evaluate(WATCH_CANVASES)
        notebook.execute("import time")
        report(
            "Cell start to first paint in a new kernel and page, imports included",
            [first_paint(notebook, FIRST)],
        )
        notebook.execute(SETUP.format(count=2 * repeats + 4))
        report("The same, later widgets, with PNG", [first_paint(notebook) for _ in range(5)])

        report(
            "`w.data = check`, with the trace and values",
            repaint(notebook, "w.data = checks[-i]", repeats),
        )
        notebook.execute("w.views = THREE")
        beside_the_peer(notebook, repeats)
        for name, change in {
            "`w.data = draws`, which includes the check": "w.data = draws(i)",
            "`w.prob = level`, which includes the new band": "w.prob = 0.8 + i % 19 / 100",
            "`w.bins = count`": "w.bins = 30 + i",
        }.items():
            report(name, repaint(notebook, change, repeats))
        notebook.execute(
            "w.views = None\nlong = [ew.check_chains(np.random.rand(4, 250_000)) for _ in range(4)]"
        )
        report("`w.data = check` of a million draws", repaint(notebook, "w.data = long[-i]", 3))
        for name, views in {
            "with the trace and values": "None",
            "the other three views": "THREE",
        }.items():
            times = [after_drag(notebook, views) for _ in range(repeats)]
            report(f"Last move of a playground drag to last paint, {name}", times)

        notebook.clear()
        notebook.execute(
            "many = ew.Report({f'x[{k}]': checks[k % len(checks)] for k in range(5000)})"
        )
        drawn(notebook.run("w = ew.ECDFWidget(many)\nw"))
        report(
            "`w.variable = name`, among 5000", repaint(notebook, "w.variable = f'x[{i}]'", repeats)
        )

        notebook.close()


if __name__ == "__main__":
    main()
