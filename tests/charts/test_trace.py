import numpy as np
import pytest

import ecdfwidget as ew
from ecdfwidget.charts.views import panel
from ecdfwidget.checks.results import finding_of


def trace(check):
    return panel(finding_of(check), "trace")


def test_short_chains_are_drawn_draw_for_draw_with_their_divergences():
    draws = 1e-12 * np.random.default_rng(0).normal(size=(3, 200))
    diverging = draws > 2e-12
    check = ew.diagnose({"x": draws, "diverging": diverging})["x"]
    tables = trace(check).tables
    assert np.array_equal(tables["curves"]["y"].reshape(3, 200), draws)
    assert np.array_equal(tables["divergences"]["y"], draws[diverging])
    lines = check.chart("trace").to_dict()["datasets"].values()
    assert any(list(rows[0].get("y", ())) == draws.ravel().tolist() for rows in lines)


def test_spikes_survive_in_long_chains():
    draws = np.random.default_rng(1).normal(size=(2, 50_001))
    draws[0, 12_345], draws[1, -1] = 40, -40
    lines = trace(ew.check_chains(draws, points=5)).tables["curves"]
    assert len(lines["x"]) <= 2000
    assert lines["x"][np.abs(lines["y"]) == 40].tolist() == [12_345, 50_000]
    assert np.array_equal(lines["y"], draws[lines["series"], lines["x"]])


def test_the_stretch_with_a_problem_is_shaded_and_its_chain_is_on_top():
    draws = np.random.default_rng(2).normal(size=(4, 1000))
    draws[1, 300:500] = 2
    tables = trace(ew.check_chains(draws)).tables
    assert (tables["episode"]["x"][0], tables["episode"]["x2"][0]) == (300, 500)
    assert tables["curves"]["series"][-1] == 1


def test_one_sample_has_no_trace():
    with pytest.raises(ValueError, match="only chains have"):
        ew.check_pit([0.2, 0.6]).chart("trace")
