"""Figures as Altair objects, which users can display, restyle and concatenate."""

from typing import Any, ClassVar

import altair as alt

from ecdfwidget.charts.export import png_bundle
from ecdfwidget.charts.templates import Spec
from ecdfwidget.charts.text import drawable


class Figure(alt.VConcatChart):
    """Shows in a cell as a PNG, since Altair's default renderer needs the network."""

    # Altair finds a class by its schema, and must not take users' own charts for this one.
    _schema: ClassVar[dict[str, Any]] = {**alt.VConcatChart._schema, "$comment": "ecdfwidget"}

    def _repr_mimebundle_(self, *args: Any, **options: Any) -> Any:
        if alt.renderers.active not in ("default", "colab", "html"):  # the user's own choice
            return super()._repr_mimebundle_(*args, **options)
        data, metadata = png_bundle(plain_spec(self))
        return {"text/plain": str(self.description), **data}, metadata


def plain_spec(chart: alt.TopLevelMixin) -> Spec:
    """With its own data, whichever data transformer is enabled. The tests do the validating."""
    return chart.to_dict(validate=False, context={"pre_transform": False})


def as_altair(spec: Spec) -> Figure:
    """Wrap a spec. `Chart.from_dict` would take seconds to find each part's class by validation."""
    spec = drawable(spec)  # Altair's own `save` goes straight to vl-convert
    return Figure(**{**spec, "vconcat": list(map(_wrapped, spec["vconcat"]))})


def _wrapped(spec: Spec) -> Any:
    if "params" in spec:  # in a layer of its own, or Altair would move the brush to the top
        return alt.LayerSpec(layer=[spec])
    compounds = {"vconcat": alt.VConcatChart, "concat": alt.ConcatChart, "layer": alt.LayerChart}
    for kind, compound in compounds.items():
        if kind in spec:
            return compound(**{**spec, kind: list(map(_wrapped, spec[kind]))})
    encoding = alt.FacetedEncoding()
    for channel, definition in spec["encoding"].items():
        encoding[channel] = definition
    return alt.Chart(**{**spec, "encoding": encoding})
