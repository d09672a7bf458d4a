"""Pairings that the generated fits do not reach."""

import numpy as np
import pytest
import xarray as xr

import ecdfwidget as ew


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def by_year(rng, years, centres):
    draws = rng.normal(centres, 1, (4, 200, len(years)))
    return xr.Dataset({"rate": (("chain", "draw", "year"), draws)}, {"year": list(years)})


@pytest.mark.parametrize("later", [range(2020, 2023), range(2020, 2024), range(2019, 2023)])
def test_compare_takes_the_shared_years(rng, later):
    first = range(2019, 2022)
    report = ew.compare({"a": by_year(rng, first, first), "b": by_year(rng, later, later)})
    assert set(report) == {f"rate[{year}]" for year in set(first) & set(later)}
    assert not report.flagged
    assert "rate[2022]" in report.skipped


def test_compare_goes_by_place_from_0_against_from_1(rng):
    report = ew.compare(
        {"a": by_year(rng, [0, 1, 2], [0, 9, 18]), "b": by_year(rng, [1, 2, 3], [0, 9, 18])}
    )
    assert len(report) == 3
    assert not report.flagged
    assert "by their place" in report.summary()


def test_predictions_with_another_name_for_their_dimension_go_by_label(rng):
    names, mean = [f"site {i}" for i in range(100)], 10.0 * np.arange(100)
    y = xr.DataArray(rng.normal(mean), {"site": names})
    draws = xr.DataArray(
        rng.normal(mean, 1, (2, 200, 100)), {"place": names}, ("chain", "draw", "place")
    )
    plain = ew.check_predictive(y, draws)
    reordered = ew.check_predictive(y, draws.isel(place=rng.permutation(100)))
    assert reordered.p_value == plain.p_value > 0.001


def test_renumbered_draws_are_not_paired_with_the_full_log_likelihood(rng):
    def group(count):
        values = rng.normal(size=(2, count, 60))
        return xr.Dataset({"y": (("chain", "draw", "row"), values)}, {"draw": np.arange(count)})

    observed = xr.Dataset({"y": ("row", rng.normal(size=60))})
    groups = {
        "observed_data": observed,
        "posterior_predictive": group(200),
        "log_likelihood": group(400),
    }
    check = ew.check_predictive(xr.DataTree.from_dict(groups))
    assert check.status == "inconclusive"
    assert check.problems[0].code == "unmatched_input"


@pytest.mark.parametrize("check", [ew.diagnose, lambda x: ew.compare({"a": x, "b": x + 1})])
def test_flat_draws_are_offered_a_chain_axis_first(rng, check):
    with pytest.raises(ValueError, match=r"\[None\](?s:.)*[Tt]ranspose"):
        check(rng.normal(size=(4000, 3)))
    assert len(check(rng.normal(size=(4000, 3))[None])) == 3
