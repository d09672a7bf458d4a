import subprocess
import sys

import altair as alt
import pytest

from ecdfwidget.charts import templates as module
from ecdfwidget.charts.specs import SHAPES, compile_specs
from ecdfwidget.charts.templates import bound, templates

TABLES = {
    "curves": {
        "band",
        "bands",
        "reference",
        "pointwise",
        "independent",
        "curves",
        "nodes",
        "marks",
    },
    "histogram": {"bars", "intervals"},
    "lanes": {"bars", "intervals", "labels"},
    "trace": {"episode", "curves", "divergences", "discarded"},
    "units": {"reference", "bars", "intervals", "curves", "points", "divergences"},
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_live_spec_is_valid_and_reads_each_table_by_name(shape):
    spec = templates()["live"][shape]
    alt.LayerChart.validate(spec)
    assert {layer["data"]["name"] for layer in spec["layer"]} == TABLES[shape]


def test_what_is_cached_is_what_altair_writes_whatever_its_theme():
    with alt.theme.enable("dark"):
        assert templates() == compile_specs()


def test_another_altair_gets_specs_of_its_own(monkeypatch):
    before = module.templates_name()
    monkeypatch.setattr("altair.__version__", "99.0")
    assert module.templates_name() != before


def test_binding_fills_in_parameters_and_leaves_fields_and_users_text_alone():
    template = {"a": [{"expr": "low"}], "labelExpr": "names[datum.low] + low"}
    filled = bound(template, {"low": 2, "names": ['low"']})
    assert filled == {"a": [2], "labelExpr": '["low\\""][datum.low] + 2'}


def test_once_they_are_cached_a_widget_and_its_png_need_no_altair():
    templates.__wrapped__()
    code = (
        "import sys, ecdfwidget as ew; widget = ew.ECDFWidget(ew.check_pit([0.1, 0.7]));"
        "print('image/png' in widget._repr_mimebundle_()[0], 'altair' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).split() == [b"True", b"False"]
