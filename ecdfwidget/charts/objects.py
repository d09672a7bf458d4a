"""Figures as Altair objects, which users can display, restyle and concatenate."""

from typing import Any

from ecdfwidget.charts.templates import Spec


def as_altair(spec: Spec) -> Any:
    """Wrap a spec. `Chart.from_dict` would take seconds to find each part's class by validation."""
    import altair as alt

    compounds = {"vconcat": alt.VConcatChart, "concat": alt.ConcatChart, "layer": alt.LayerChart}
    for kind, compound in compounds.items():
        if kind in spec:
            return compound(**{**spec, kind: [as_altair(part) for part in spec[kind]]})
    encoding = alt.FacetedEncoding()
    for channel, definition in spec["encoding"].items():
        encoding[channel] = definition
    return alt.Chart(**{**spec, "encoding": encoding})
