"""What the browser needs once: Vega, and the chart specs."""

import functools
import hashlib

import ipywidgets
import traitlets

from ecdfwidget.charts.bundle import gzipped_bundle, live_specs
from ecdfwidget.widget.lifetime import reopened


class Runtime(ipywidgets.Widget):
    """Vega and the specs, in one model that all widgets share, so that a notebook saves it once."""

    bundle = traitlets.Bytes().tag(sync=True)
    specs = traitlets.Unicode().tag(sync=True)

    @functools.cached_property
    def hash(self) -> str:
        """Under this a page keeps one copy, whichever kernel sent it."""
        return hashlib.sha256(self.bundle + self.specs.encode()).hexdigest()[:16]


def runtime() -> Runtime:
    return reopened(_runtime())


@functools.cache
def _runtime() -> Runtime:
    return Runtime(bundle=gzipped_bundle(), specs=live_specs())
