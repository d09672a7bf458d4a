"""Take the README's picture of the widget in real JupyterLab: python scripts/screenshot.py"""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from browser.driver import Notebook, drawn, launch_chromium, serve  # noqa: E402

CELL = """
import ecdfwidget as ew
from ecdfwidget.teaching import eight_schools

ew.ECDFWidget(eight_schools("centred").fit)
"""
FONT = """.ecdfw-root {
    --jp-ui-font-family: Helvetica, Arial, "Liberation Sans", sans-serif;
    padding: 12px !important;
}"""


def main() -> None:
    picture = ROOT / "docs" / "images" / "widget.png"
    with launch_chromium() as browser, serve() as server:
        notebook = Notebook(browser, server, width=1420, scale=1.5)
        # The default font of a bare Linux is much wider than what most desktops show.
        notebook.page.add_style_tag(content=FONT)
        drawn(notebook.run(CELL)).screenshot(path=picture)
        notebook.close()
    print(f"Wrote {picture.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
