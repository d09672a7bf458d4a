"""Take the manual's pictures in real JupyterLab: python scripts/screenshot.py [PAGE ...]

Each picture is the output of the example above it. PAGE is a name such as README or fits.
"""

import argparse
import io
import sys
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from browser.driver import Notebook, drawn, launch_chromium, serve  # noqa: E402
from manual import GUIDES, examples  # noqa: E402

# The default font of a bare Linux is much wider than what most desktops show.
FONT = """.ecdfw-root {
    --jp-ui-font-family: Helvetica, Arial, "Liberation Sans", sans-serif;
    padding: 12px !important;
}"""


def save_small(screenshot: bytes, path: Path) -> None:
    """A palette of 256 colours takes a third of the space."""
    picture = Image.open(io.BytesIO(screenshot)).convert("RGB")
    picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1).save(path, optimize=True)


def take_pictures(page: Path, notebook: Notebook) -> None:
    notebook.page.add_style_tag(content=FONT)
    for example in examples(page):
        if example.needs_sampler:
            continue
        cell = notebook.run(example.code)
        if example.picture:
            is_widget = "ECDFWidget" in example.code
            output = drawn(cell) if is_widget else cell.locator(".jp-OutputArea img")
            save_small(output.screenshot(), example.picture)
            print(f"Wrote {example.picture.relative_to(ROOT)}")


def main() -> None:
    pages = {page.stem: page for page in GUIDES}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", default=list(pages), help=", ".join(pages))
    chosen = parser.parse_args().pages
    if unknown := set(chosen) - set(pages):
        parser.error(f"there is no guide {min(unknown)!r}. Choose from {', '.join(pages)}.")
    with launch_chromium() as browser, serve() as server:
        for name in chosen:
            notebook = Notebook(browser, server, width=1300, height=1400, scale=1.5)
            take_pictures(pages[name], notebook)
            notebook.close()


if __name__ == "__main__":
    main()
