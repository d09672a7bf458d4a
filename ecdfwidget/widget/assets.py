"""What the browser needs once: Vega, and the chart specs."""

import base64
import functools
import hashlib

import ipywidgets
import traitlets

from ecdfwidget.charts.bundle import gzipped_bundle, live_specs


class Runtime(ipywidgets.Widget):
    """Vega and the specs, in one model that all widgets share, so that a notebook saves it once."""

    # Sent as text, because JupyterLab drops a plain model's bytes when it saves widget state.
    bundle = traitlets.Bytes().tag(sync=True, to_json=lambda raw, _: base64.b64encode(raw).decode())
    specs = traitlets.Unicode().tag(sync=True)

    @functools.cached_property
    def hash(self) -> str:
        """Under this a page keeps one copy, whichever kernel sent it."""
        return hashlib.sha256(self.bundle + self.specs.encode()).hexdigest()[:16]


def runtime() -> Runtime:
    _runtime().open()  # in case all widgets were closed
    return _runtime()


@functools.cache
def _runtime() -> Runtime:
    return Runtime(bundle=gzipped_bundle(), specs=live_specs())
