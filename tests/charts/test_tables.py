import numpy as np
import pytest

import ecdfwidget as ew
from ecdfwidget.charts import views
from ecdfwidget.checks.results import finding_of


def uniform(n=200, seed=0):
    return np.random.default_rng(seed).uniform(size=n)


def test_evenly_filled_ranks_have_a_difference_of_exactly_zero():
    check = ew.check_ranks(np.repeat(np.arange(7), 1500), max_rank=6)
    drawn = views.panel(finding_of(check), "difference").tables
    assert not drawn["curves"]["y"].any()
    assert drawn["marks"]["x"].size == 0


def test_a_huddled_sample_is_drawn_over_the_whole_axis():
    curve = views.panel(finding_of(ew.check_pit(np.linspace(0.46, 0.53, 199))), "ecdf").tables[
        "curves"
    ]
    assert (curve["x"][0], curve["y"][0], curve["x"][-1], curve["y"][-1]) == (0, 0, 1, 1)


def test_the_marks_are_the_points_beyond_the_drawn_band():
    draws = np.random.default_rng(1).normal(size=(4, 400)) + np.array([[0], [0], [0], [0.4]])
    drawn = views.panel(finding_of(ew.check_chains(draws)), "difference").tables
    y, band = drawn["curves"]["y"].reshape(4, -1), drawn["band"]
    series, place = np.nonzero((y < band["y"]) | (y > band["y2"]))
    assert 3 in series
    beyond = {(3, at) for at in place[series == 3]}  # the others shift the opposite way
    marks = drawn["marks"]
    marked = set(zip(marks["series"], np.searchsorted(band["x"], marks["x"]), strict=True))
    assert marked <= beyond
    # One that is left out lies inside a run, under the next mark.
    for chain, at in beyond - marked:
        assert {(chain, at - 1), (chain, at + 1)} <= beyond
        assert {(chain, at - 1), (chain, at + 1)} & marked


def test_the_range_is_symmetric_and_holds_all_that_is_drawn():
    panel = views.panel(finding_of(ew.check_pit(uniform() ** 2)), "difference", pointwise=True)
    drawn, (low, high) = panel.tables, panel.y_range
    assert low == -high
    heights = np.concatenate([t[c] for t in drawn.values() for c in ("y", "y2") if c in t])
    assert 0.9 * high < np.abs(heights).max() < high


@pytest.mark.parametrize(("max_rank", "bins"), [(1999, 100), (150, 20)])
def test_each_bin_expects_its_share_of_the_ranks(max_rank, bins):
    check = ew.check_ranks(np.tile(np.arange(max_rank + 1), 3), max_rank)
    drawn = views.panel(finding_of(check), "histogram", bins=bins).tables
    assert len(drawn["bars"]["x"]) == bins
    assert drawn["bars"]["y2"] == pytest.approx(drawn["intervals"]["expected"])


def test_each_chain_has_a_lane_of_its_own_with_the_first_on_top():
    draws = np.random.default_rng(2).normal(size=(3, 100))
    drawn = views.panel(finding_of(ew.check_chains(draws)), "histogram", bins=5).tables
    floor, top = (drawn["bars"][edge].reshape(3, 5) for edge in ("y", "y2"))
    assert (top - floor).sum(axis=1) == pytest.approx([100, 100, 100])
    assert (top[1:].max(axis=1) < floor[:-1, 0]).all()
    assert drawn["labels"]["label"][np.argmax(drawn["labels"]["y"])] == "chain 0"


def test_coverage_is_the_share_inside_each_central_interval_minus_its_width():
    u = uniform()
    curve = views.panel(finding_of(ew.check_pit(u)), "coverage").tables["curves"]
    held = (np.abs(u[:, None] - 0.5) <= curve["x"] / 2).mean(axis=0)
    assert curve["y"] == pytest.approx(held - curve["x"])


@pytest.mark.parametrize("method", ["pot", "piet"])
def test_a_band_that_does_not_decide_gives_way_to_the_suspects(method):
    check = ew.check_pit(uniform(20_000) ** 2, method=method)
    for view in ("ecdf", "difference", "coverage"):
        panel = views.panel(finding_of(check), view)
        assert "band" not in panel.tables
        assert "lower" not in panel.readout
    assert 0 < views.panel(finding_of(check), "ecdf").tables["marks"]["x"].size <= 501


def test_among_many_chains_those_inside_the_band_step_back():
    draws = np.random.default_rng(3).normal(size=(16, 400))
    draws[5] += 0.5
    curves = views.panel(finding_of(ew.check_chains(draws)), "difference").tables["curves"]
    alpha = curves["alpha"].reshape(16, -1)[:, 0]
    assert alpha[5] == 1 > np.median(alpha)


def test_a_long_run_of_marks_is_thinned_but_keeps_its_ends():
    finding = finding_of(ew.check_pit(np.linspace(0.3, 0.99, 1000)))
    outside = finding.outcome.band.z[finding.outside[0]]
    marked = views.panel(finding, "difference").tables["marks"]["x"]
    assert len(marked) < len(outside) / 2 and np.isin(marked, outside).all()
    assert (marked[0], marked[-1]) == (outside[0], outside[-1])
