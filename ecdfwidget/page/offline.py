"""The widget as one HTML file that needs neither Python nor the network."""

import base64
import gzip
import json
from html import escape
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.charts.bundle import gzipped_bundle, live_specs
from ecdfwidget.charts.partners import named_pair
from ecdfwidget.charts.scene import Scene
from ecdfwidget.charts.text import drawable
from ecdfwidget.charts.views import Subject, default_views, views_of
from ecdfwidget.findings.family import Family
from ecdfwidget.page import payload, sources
from ecdfwidget.summary.text import report_summary

_MOST_VARIABLES = 50
_MOST_BYTES = 16_000_000  # of numbers, before they are compressed
_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>
body {{ max-width: 1400px; margin: 16px auto; padding: 0 16px; }}
{styles}
</style>
</head>
<body>
<noscript><pre style="white-space: pre-wrap">{summary}</pre></noscript>
<script type="application/json" id="content">{content}</script>
<script type="module">
{script}
</script>
</body>
</html>
"""


class ShortNumbers(payload.Numbers):
    """In single precision, which halves the file, unless the last digits are all that varies."""

    def place(self, column: NDArray[Any]) -> dict[str, int]:
        if column.dtype.kind == "f" and column.size:
            largest = np.abs(column).max()
            if 1e-30 < largest < 1e30 and np.ptp(column) > largest / 100:
                column = column.astype(np.float32)
        return super().place(column)


def report_page(family: Family) -> str:
    first, numbers, pictures = str(family.lead), ShortNumbers(), {}
    for name in islice(
        dict.fromkeys([first, *named_pair(family)[1], *family.findings]), _MOST_VARIABLES
    ):
        subject = Subject(family.findings[name], family, name)
        pictures[name] = payload.picture(Scene(subject, views_of(subject)), numbers)
        if numbers.size > _MOST_BYTES:
            break
    summary = payload.summary(family)
    if summary and len(pictures) < len(family.findings):
        summary["part"] = f"This page holds the worst {len(pictures)} of {len(family.findings)}."
    state = {
        "variable": first,
        "views": default_views(Subject(family.findings[first], family, first)),
        "_summary": summary,
        "_listing": payload.listing(family, pictures),
    }
    return page({"state": state}, pictures, numbers, report_summary(family).lines)


def page(
    described: dict[str, Any], pictures: dict[str, Any], numbers: payload.Numbers, lines: list[str]
) -> str:
    """`lines` say in plain text what it shows."""
    # Pairs, since a name such as __proto__ is no key for a script.
    described = described | {"pictures": list(pictures.items()), "specs": live_specs()}
    content = {
        "described": _text(gzip.compress(json.dumps(described).encode(), 6, mtime=0)),
        "numbers": _text(gzip.compress(bytes(numbers), 4, mtime=0)),
        "bundle": _text(gzipped_bundle()),
    }
    lines = drawable(lines)
    return _PAGE.format(
        title=escape(lines[0]),
        summary=escape("\n".join(lines)),
        styles=sources.styles(),
        content=json.dumps(content),
        script=sources.script("offline.js"),
    )


def _text(binary: bytes) -> str:
    return base64.b64encode(binary).decode()
