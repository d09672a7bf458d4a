import numpy as np
import pytest

from ecdfwidget.inputs import read_fit


def stopped(seed, length=7):
    values = np.random.default_rng(seed).normal(size=(3, 10))
    values[1, length:] = np.nan
    return values


@pytest.mark.parametrize("variables", [None, "a"])
def test_a_stopped_run_is_cut_to_its_shortest_chain(variables):
    fit = read_fit({"a": stopped(0), "b": stopped(1)}, variables)
    np.testing.assert_equal(fit.variables["a"], stopped(0)[:, :7])
    assert "padding" in fit.notes[0] and "(10, 7, 10 draws)" in fit.notes[1]


@pytest.mark.parametrize("variables", [None, ["a", "b"]])
def test_nan_in_only_some_variables_is_not_padding(variables):
    fit = read_fit({"a": stopped(0), "b": stopped(1), "c": stopped(2, 10)}, variables)
    assert fit.variables["a"].shape == (3, 10) and not fit.notes


def test_nan_before_the_padding_stays():
    fit = read_fit({"a": stopped(0, 5), "b": stopped(1)})
    assert np.isnan(fit.variables["a"]).sum() == 2


def test_nan_in_a_lone_element_is_never_cut_away():
    np.testing.assert_equal(read_fit(stopped(0)).variables["x"], stopped(0))


def test_a_chain_of_nothing_but_nan_is_named():
    with pytest.raises(ValueError, match="Chain 1 has 0 draws"):
        read_fit({"a": stopped(0, 0), "b": stopped(1, 0)})
