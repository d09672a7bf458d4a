"""Turn a figure into PNG, SVG, PDF or a page that works offline."""

import base64
import json
import os
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

from ecdfwidget.charts.bundle import converted, gzipped_bundle
from ecdfwidget.charts.files import write_whole
from ecdfwidget.charts.png import png_width, recompressed
from ecdfwidget.charts.templates import Spec
from ecdfwidget.charts.text import drawable

PNG_SCALE = 1.5  # sharp enough on a dense screen, small enough to commit
_FORMATS = (".png", ".svg", ".pdf", ".html")


def figure_png(spec: Spec, scale: float = 2) -> bytes:
    """Draw a spec at `scale` times its nominal size."""
    return recompressed(converted(spec, "png", scale=scale))


def png_bundle(spec: Spec) -> tuple[dict[str, Any], dict[str, Any]]:
    """The data and the metadata of a notebook's output."""
    png = figure_png(spec, PNG_SCALE)
    width = round(png_width(png) / PNG_SCALE)
    return {"image/png": base64.b64encode(png).decode()}, {"image/png": {"width": width}}


def html_page(lines: list[str], content: dict[str, Any], script: str, styles: str = "") -> str:
    """A page whose `script` draws its `content`. `lines` say in plain text what it shows."""
    content = content | {"bundle": base64.b64encode(gzipped_bundle()).decode()}
    return Template((files(__package__) / "page.html").read_text("utf-8")).substitute(
        title=escape(drawable(lines[0])),
        text=escape(drawable("\n".join(lines))),
        content=json.dumps(content).replace("<", "\\u003c"),  # or a name could end the script
        script=script,
        styles=styles,
    )


def save_figure(spec: Spec, path: str | os.PathLike[str]) -> None:
    """Write the figure in the format that the suffix of `path` names."""
    file = writable(path)
    kind = file.suffix.lower()[1:]
    if kind == "html":
        script = (files(__package__) / "chart.js").read_text("utf-8")
        lines = ["ECDF check", spec.get("description", "")]
        content: str | bytes = html_page(lines, {"spec": drawable(spec)}, script)
    else:
        content = figure_png(spec) if kind == "png" else converted(spec, kind)
    write_whole(file, content.encode() if isinstance(content, str) else content)


def writable(path: str | os.PathLike[str]) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(
            f"path is of type {type(path).__name__}. Pass a file name, such as 'check.png'."
        )
    file = Path(path).expanduser()
    if file.suffix.lower() not in _FORMATS:
        raise ValueError(
            f"path is {str(path)!r}, whose suffix names no format that can be written. "
            f"End it in one of {', '.join(_FORMATS)}."
        )
    if not file.parent.is_dir():
        raise FileNotFoundError(
            f"path is in the folder {str(file.parent)!r}, which does not exist. Create it first."
        )
    if file.is_dir():
        raise IsADirectoryError(f"path is {str(path)!r}, a folder. Pass a file name.")
    return file
