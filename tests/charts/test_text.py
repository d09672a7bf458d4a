"""No name may end the process. Each test draws in a process of its own, in case one does."""

import subprocess
import sys
import unicodedata
from collections import defaultdict

import numpy as np
import pytest
from pictures import assert_drawn

import ecdfwidget as ew
from ecdfwidget.charts.export import figure_png
from ecdfwidget.charts.text import drawable

KNOWN = [
    "a\x1bb",
    "\x00",
    "\ud800",
    "\uffff",
    "a\u2029א\x85b",
    "\u202eabc",
    "👩\u200d🔬",
    "x" * 20_000,
]


def arbitrary_names(seed, count):
    """Every category of Unicode is equally likely, and a name mixes several."""
    rng, categories = np.random.default_rng(seed), defaultdict(list)
    for point in range(sys.maxunicode + 1):
        categories[unicodedata.category(chr(point))].append(point)
    pools = list(categories.values())
    picks = (rng.integers(len(pools), size=rng.integers(1, 12)) for _ in range(count))
    return ["".join(chr(pools[i][rng.integers(len(pools[i]))]) for i in pick) for pick in picks]


def draw_everywhere(names):
    """As the names of variables, samples and groups, on every way to vl-convert."""
    rng = np.random.default_rng(0)
    samples = ew.check_samples({name: rng.normal(size=30) for name in names}, points=5)
    fit = ew.diagnose({name: rng.normal(size=(2, 40)) for name in names}, points=5)
    groups = ew.check_pit(rng.random(5 * len(names))).by(np.array(names * 5, dtype=object))
    samples.save("samples.pdf")
    samples.chart().save("altair.svg")
    fit.save("fit.html")
    groups.chart(worst=len(names)).save("groups.svg")
    assert_drawn(ew.ECDFWidget(fit, variable=names[0])._repr_mimebundle_()[0])


def draw_as_labels(names):
    marks = {"mark": "text", "encoding": {"text": {"field": "name"}, "y": {"field": "name"}}}
    assert_drawn(figure_png({"data": {"values": [{"name": name} for name in names]}, **marks}, 1))


@pytest.mark.slow
@pytest.mark.parametrize(
    "call",
    [
        "draw_everywhere(KNOWN)",
        "draw_everywhere(arbitrary_names(0, 8))",
        "draw_as_labels(arbitrary_names(1, 300))",
    ],
)
def test_any_name_can_be_drawn(call, tmp_path):
    code = f"import sys; sys.path += {sys.path!r}; exec(open({__file__!r}, 'rb').read()); {call}"
    ran = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True)
    assert ran.returncode == 0, ran.stderr.decode(errors="replace")[-2000:]


def test_only_what_cannot_be_drawn_is_spelled_out():
    kept = ["θ[1]", "a\\b", "a\u00a0b", "می\u200cشود", 1.5, (1, 2)]
    assert drawable({"a": kept, "b": ("a\x1bb",)}) == {"a": kept, "b": ("a\\x1bb",)}
