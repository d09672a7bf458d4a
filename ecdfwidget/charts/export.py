"""Turn a figure into PNG, SVG, PDF or a page that works offline."""

import base64
import gzip
import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ecdfwidget.charts.bundle import gzipped_bundle, vega_lite_version
from ecdfwidget.charts.files import write_whole
from ecdfwidget.charts.png import png_width, recompressed
from ecdfwidget.charts.templates import Spec, templates
from ecdfwidget.charts.text import drawable

PNG_SCALE = 1.5  # sharp enough on a dense screen, small enough to commit
_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>ECDF check</title>
<link rel="icon" href="data:,">
</head>
<body>
<div id="chart"></div>
<script type="module">
const spec = {spec};
const {{ default: embed }} = await import("data:text/javascript;base64,{runtime}");
await embed("#chart", spec, {{
  renderer: "svg",
  actions: {{ export: true, source: false, compiled: false, editor: false }},
}});
</script>
</body>
</html>
"""


def _converted(spec: Spec, kind: str, **options: Any) -> Any:
    import vl_convert

    convert = getattr(vl_convert, f"vegalite_to_{kind}")
    return convert(drawable(spec), vl_version=vega_lite_version(), **options)


def figure_png(spec: Spec, scale: float = 2) -> bytes:
    """Draw a spec with `scale` pixels for each of its own."""
    return recompressed(_converted(spec, "png", scale=scale))


def png_bundle(spec: Spec, scale: float = PNG_SCALE) -> tuple[dict[str, Any], dict[str, Any]]:
    """The data and the metadata of a notebook's output."""
    png = figure_png(spec, scale)
    width = round(png_width(png) / scale)
    return {"image/png": base64.b64encode(png).decode()}, {"image/png": {"width": width}}


def _html(spec: Spec) -> bytes:
    # Escaped, or a variable named "</script>" would end the script.
    text = json.dumps({"$schema": templates()["schema"], **drawable(spec)}).replace("<", "\\u003c")
    runtime = base64.b64encode(gzip.decompress(gzipped_bundle())).decode()
    return _PAGE.format(spec=text, runtime=runtime).encode()


_FORMATS: dict[str, Callable[[Spec], bytes]] = {
    ".png": figure_png,
    ".svg": lambda spec: _converted(spec, "svg").encode(),
    ".pdf": lambda spec: _converted(spec, "pdf"),
    ".html": _html,
}


def save_figure(spec: Spec, path: str | os.PathLike[str]) -> None:
    """Write the figure in the format that the suffix of `path` names."""
    file = writable(path)
    write_whole(file, _FORMATS[file.suffix.lower()](spec))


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
