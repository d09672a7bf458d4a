"""The Vega runtime that matches the installed Altair, as one gzipped ES module."""

import functools
from importlib.metadata import version
from pathlib import Path

from ecdfwidget.charts.cache import cache_file, gzipped
from ecdfwidget.charts.templates import templates


def vega_lite_version() -> str | None:
    """Altair's Vega-Lite version, or None (the newest) if vl-convert does not carry it."""
    import vl_convert

    wanted = ".".join(templates()["version"].split(".")[:2])
    return wanted if wanted in vl_convert.get_vegalite_versions() else None


def bundle_file() -> Path:
    return cache_file(f"vega-embed-{templates()['version']}-{version('vl-convert-python')}.mjs")


@functools.cache
def gzipped_bundle() -> bytes:
    """A module whose default export is `vegaEmbed`."""
    return gzipped(bundle_file(), _build)


def _build() -> str:
    import vl_convert

    return vl_convert.javascript_bundle("export default vegaEmbed;", vl_version=vega_lite_version())
