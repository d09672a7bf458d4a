import numpy as np
import pytest
from internals import recompute
from oracles import all_rank_samples, ar1, assert_rate
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.charts import series
from ecdfwidget.checks.results import finding_of


def pointwise_band(check):
    outcome = finding_of(check).outcome
    return outcome.pointwise(outcome.grid)


@pytest.mark.parametrize(("max_rank", "bins"), [(1999, 100), (2000, 100), (150, 20), (4, 20)])
def test_each_bin_follows_the_ranks_it_holds(max_rank, bins):
    n = 3 * (max_rank + 1)
    found = series.binned(finding_of(ew.check_ranks(np.arange(n) // 3, max_rank)), bins)
    assert found.counts[0] == pytest.approx(found.expected)
    law = stats.binom(n, found.expected / n)
    assert np.array_equal(found.lower, law.ppf(0.025))
    assert np.array_equal(found.upper, law.ppf(0.975))


def test_chain_bins_and_pointwise_band_are_hypergeometric():
    check = ew.check_chains(np.random.default_rng(0).normal(size=(3, 101)), method="independent")
    found = series.binned(finding_of(check), 20)
    law = stats.hypergeom(303, 101, found.counts.sum(axis=0))
    assert np.array_equal([found.lower, found.upper], [law.ppf(0.025), law.ppf(0.975)])
    law = stats.hypergeom(303, 101, check.counts.sum(axis=0)[1:-1])
    assert np.array_equal(pointwise_band(check)[0][1:-1], law.ppf(0.025))


def test_intervals_under_blocks_allow_for_autocorrelation():
    bins, points = [], []
    for draws in ar1(np.random.default_rng(1), 0.8, (250, 4, 1000)):
        check = ew.check_chains(draws, points=10)
        found, (lower, upper) = (
            series.binned(finding_of(check), 5),
            pointwise_band(check),
        )
        bins.append(found.lower[0] <= found.counts[0, 0] <= found.upper[0])
        points.append(lower[5] <= check.counts[1, 5] <= upper[5])
    assert_rate(bins, 0.95)
    assert_rate(points, 0.95)


def test_coverage_counts_the_values_in_central_intervals():
    u = np.random.default_rng(2).random(200)
    curve = series.coverage_curve(finding_of(ew.check_pit(u)))
    held = [np.sum(np.abs(u - 0.5) <= width / 2) for width in curve.band.z]
    assert curve.counts[0].tolist() == held


@pytest.mark.parametrize("max_rank", [3, 4, 5])
def test_the_coverage_band_of_ranks_has_the_confidence_level_that_enumeration_gives(max_rank):
    samples, repeats = np.unique(np.sort(all_rank_samples(6, max_rank)), axis=0, return_counts=True)
    curves = [
        series.coverage_curve(finding_of(ew.check_ranks(r, max_rank, prob=0.9))) for r in samples
    ]
    stayed = np.average([not curve.outside.any() for curve in curves], weights=repeats)
    assert 0.9 <= stayed < 1
    assert stayed == pytest.approx(curves[0].band.coverage)


def test_members_are_the_users_own_indices():
    assert finding_of(ew.check_pit([0.9, 0.0, 0.3, 0.31])).members(0, 0.3).tolist() == [
        1,
        2,
    ]
    assert finding_of(ew.check_ranks([9, 0, 2, 3], 9)).members(0.1, 0.3).tolist() == [2]
    draws = np.random.default_rng(3).normal(size=(2, 100))
    thinned = recompute(ew.check_chains(draws), method="thin", thin=5)
    median = np.median(draws[:, ::5])
    for chain, found in zip(draws, finding_of(thinned).members(0.5, 1), strict=True):
        assert found.tolist() == [i for i in range(0, 100, 5) if chain[i] > median]
    halves = finding_of(ew.check_chains(np.arange(11))).members(0.7, 1)
    assert [half.tolist() for half in halves] == [[], [8, 9, 10]]


@pytest.mark.parametrize("method", ["blocks", "thin", "independent"])
def test_recomputing_equals_checking_afresh(method):
    draws = ar1(np.random.default_rng(4), 0.7).round(1)
    again = recompute(ew.check_chains(draws, seed=5), prob=0.9, method=method)
    assert again.summary() == ew.check_chains(draws, seed=5, prob=0.9, method=method).summary()
