import re
from xml.etree import ElementTree

import altair as alt
import numpy as np
import pytest
import vl_convert
from pictures import assert_drawn

import ecdfwidget as ew
from ecdfwidget.charts.views import VIEWS
from ecdfwidget.checks.results import finding_of
from ecdfwidget.findings.problem import claim_of

NAMES = ["θ[1]", "a.b", "it's", "constructor", "<b>x</b>", '"\\{x}']


def uniform(n=60):
    return np.random.default_rng(0).uniform(size=n)


def chains(count=4, shift=0.0, seed=0):
    draws = np.random.default_rng(seed).normal(size=(count, 300))
    draws[-1] += shift
    return draws


def render(chart):
    """Validated against the schema, then drawn by Vega."""
    return ElementTree.fromstring(vl_convert.vegalite_to_svg(chart.to_dict()))


def lines(svg):
    return [text for text in svg.itertext() if text.strip()]


def paths(svg, kind):
    """The vertices of each path of a kind of mark, in pixels."""
    groups = [g for g in svg.iter() if f"mark-{kind} role-mark" in g.get("class", "")]
    return [
        np.array(re.findall(r"([-\d.e]+),([-\d.e]+)", path.get("d")), dtype=float)
        for group in groups
        for path in group
    ]


@pytest.mark.parametrize(
    ("make", "curves"),
    [
        (lambda: ew.check_pit(uniform() ** 3), 2),
        (lambda: ew.check_pit(uniform() ** 3, method="pot"), 2),
        (lambda: ew.check_pit([0.5]), 2),
        (lambda: ew.check_ranks([0, 1, 1, 1], max_rank=1), 2),
        (lambda: ew.check_predictive(uniform(), chains(60, seed=1)), 3),
        (lambda: ew.check_chains(chains(shift=1)), 16),
        (lambda: ew.check_chains(chains(1)), 8),
        (lambda: ew.check_chains(np.ones((4, 100))), 12),
        (lambda: ew.check_chains(chains(30), points=20), 120),
    ],
)
def test_every_kind_of_check_draws_its_curves_and_its_notes(make, curves):
    check = make()
    svg = render(check.chart())
    references = 3 if curves == 3 else 2
    assert len(paths(svg, "line")) == curves + references
    text = " ".join(lines(svg))
    # The headline says why a check is inconclusive.
    assert all(note in text for note in finding_of(check).remarks)
    assert all(
        claim_of(problem) in text for problem in check.problems if problem.severity == "note"
    )


def test_on_five_points_steps_and_fill_reach_both_ends_and_sit_on_the_grid():
    u = uniform()
    check = ew.check_pit(u, points=5)
    svg = render(check.chart("ecdf"))
    (band,), (_, curve) = paths(svg, "area"), paths(svg, "line")
    size = curve.max(axis=0)
    for shape in (band, curve):
        assert np.unique(shape[:, 0]) / size[0] == pytest.approx([0, 0.2, 0.4, 0.6, 0.8, 1])
    # The level stretch that starts at z has the height of the ECDF at z.
    x, height = curve[:, 0] / size[0], 1 - curve[:, 1] / size[1]
    level = np.flatnonzero(np.diff(x) > 0)
    assert height[level] == pytest.approx([(u <= z).mean() for z in x[level]], abs=1e-4)


def test_the_band_is_labelled_with_its_confidence_level():
    text = " ".join(lines(render(ew.check_pit(uniform(), prob=0.9).chart())))
    assert "90% simultaneous band" in text
    assert "95%" not in text


def test_charts_can_be_concatenated():
    both = alt.vconcat(ew.check_pit(uniform()).chart(), ew.check_chains(chains()).chart())
    assert len(paths(render(both), "area")) == 4


def test_one_sample_has_a_coverage_view_and_chains_have_none():
    assert "Coverage − width" in lines(render(ew.check_pit(uniform()).chart(list(VIEWS)[:4])))
    with pytest.raises(ValueError, match="'coverage', which chains do not have"):
        ew.check_chains(chains()).chart(VIEWS)


def test_names_are_drawn_as_typed():
    report = ew.diagnose({name: chains(seed=i) for i, name in enumerate(NAMES)})
    svg = render(report.chart())
    assert set(NAMES) <= set(lines(svg))
    assert len(paths(svg, "line")) == len(NAMES) * 5


def test_a_report_draws_its_worst():
    report = ew.diagnose({"a": chains(), "b": chains(seed=1), "shifted": chains(shift=1)})
    text = lines(render(report.chart(worst=1)))
    assert "shifted" in text
    assert "a" not in text
    assert text.count("chain 3 ×") == 1


def test_a_report_may_mix_kinds_of_check():
    checks = {"u": ew.check_pit(uniform(), prob=0.8), "x": ew.check_chains(chains(2))}
    svg = render(ew.Report(checks).chart())
    assert len(paths(svg, "line")) == 2 + 3
    assert sum(line.endswith(("(80%, band)", "(95%, blocks)")) for line in lines(svg)) == 2


def test_a_rejection_expected_by_chance_is_not_called_a_failure():
    even = (np.arange(200) + 0.5) / 200
    bent = next(c for k in np.arange(1, 2, 0.01) if (c := ew.check_pit(even**k)).rejected)
    report = ew.Report({"bent": bent} | dict.fromkeys(map(str, range(50)), ew.check_pit(even)))
    assert any(line.startswith("Not flagged") for line in lines(render(report.chart(worst=1))))


def test_an_empty_report_says_that_there_is_nothing_to_draw():
    with pytest.raises(ValueError, match="no check to draw"):
        ew.Report({}).chart()


def test_a_chart_shows_in_a_cell_as_a_png_unless_the_user_chose_a_renderer():
    chart = ew.check_pit(uniform(), points=5).chart("ecdf").properties(description="Mine")
    assert_drawn(chart._repr_mimebundle_()[0])
    assert set(chart._repr_mimebundle_()[0]) == {"image/png", "text/plain"}
    with alt.renderers.enable("json"):
        assert "application/json" in chart._repr_mimebundle_()[0]
    theirs = alt.vconcat(alt.Chart({"values": []}).mark_point()).to_dict()
    assert type(alt.Chart.from_dict(theirs)) is alt.VConcatChart


def test_years_have_no_comma():
    text = lines(render(ew.check_chains(1890 + 10 * chains()).chart("trace")))
    assert "1900" in text


def test_a_chart_takes_a_users_parameter_beside_its_brush():
    chart = ew.check_pit(uniform(), points=5).chart("ecdf").add_params(alt.param("mine", value=1))
    assert [parameter["name"] for parameter in chart.to_dict()["params"]] == ["mine"]
    assert len(paths(render(chart), "area")) == 1
