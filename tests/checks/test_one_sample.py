import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from internals import recompute
from oracles import all_rank_samples, assert_rate
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.checks.results import finding_of


def test_continuous_values_are_rejected_at_the_nominal_rate():
    checks = [ew.check_pit(u) for u in np.random.default_rng(1).random((3000, 100))]
    assert_rate([check.rejected for check in checks], 0.05)
    assert_rate([check.p_value <= 0.4 for check in checks], 0.4)


@pytest.mark.parametrize(("draws", "points"), [(9, None), (99, None), (150, None), (150, 20)])
def test_ranks_are_rejected_at_the_nominal_rate(draws, points):
    rng = np.random.default_rng(draws)
    ranks = ew.rank(rng.normal(size=200_000), rng.normal(size=(200_000, draws)))
    checks = [ew.check_ranks(r, draws, points=points) for r in ranks.reshape(-1, 100)]
    assert 0.95 <= checks[0].band.coverage < 0.96
    assert_rate([check.rejected for check in checks], 1 - checks[0].band.coverage)


@pytest.mark.parametrize(
    "outcome",
    [lambda rng, size: rng.poisson(0.5, size), lambda rng, size: rng.random(size) < 0.05],
    ids=["counts", "binary"],
)
def test_tied_predictions_hold_the_error_rate_as_ints_and_as_floats(outcome):
    rng = np.random.default_rng(2)
    data = [(outcome(rng, 120), outcome(rng, (120, 39))) for _ in range(2000)]
    checks = [ew.check_predictive(y, draws) for y, draws in data]
    assert_rate([check.rejected for check in checks], 0.05)
    y, draws = data[0]
    assert np.array_equal(ew.check_predictive(y * 1.0, draws * 1.0).counts, checks[0].counts)
    assert "broken at random" in checks[0].notes[0]


def test_the_p_value_is_the_share_of_all_samples_at_least_as_extreme():
    samples = all_rank_samples(6, 3)
    counts = (samples[:, :, None] < np.arange(1, 4)).sum(axis=1)
    law = stats.binom(6, np.arange(1, 4) / 4)
    gammas = np.minimum(2 * np.minimum(law.cdf(counts), law.sf(counts - 1)).min(axis=1), 1)
    for index in np.unique(counts, axis=0, return_index=True)[1]:
        check = ew.check_ranks(samples[index], 3)
        assert check.p_value == pytest.approx(np.mean(gammas <= gammas[index] * (1 + 1e-9)))
        assert check.log_gamma_ratio == pytest.approx(np.log(gammas[index] / check.band.gamma))


def test_the_most_extreme_samples_keep_finite_figures():
    # All in the first step, or all in the last.
    assert ew.check_pit(np.linspace(0, 0.01, 100)).p_value == pytest.approx(2e-200, rel=1e-9, abs=0)
    check = ew.check_pit(np.linspace(0, 0.004, 5000))
    assert 0 < check.p_value <= 1e-280
    assert check.log_gamma_ratio == pytest.approx(
        5000 * np.log(0.004) + np.log(2 / check.band.gamma)
    )


@given(
    seed=st.integers(0, 10**6),
    n=st.integers(1, 200),
    power=st.floats(0.6, 1.6),
    prob=st.floats(0.05, 0.9999),
    points=st.none() | st.integers(1, 80),
    max_rank=st.none() | st.integers(1, 200),
)
def test_picture_verdict_and_p_value_agree(seed, n, power, prob, points, max_rank):
    u = np.random.default_rng(seed).random(n) ** power
    if max_rank is None:
        check = ew.check_pit(u, prob=prob, points=points)
    else:
        check = ew.check_ranks(np.floor(u * (max_rank + 1)), max_rank, prob=prob, points=points)
    left = ((check.counts < check.band.lower) | (check.counts > check.band.upper)).any()
    assert left == check.rejected == (check.p_value <= 1 - prob) == (check.log_gamma_ratio < 0)
    assert check.status == ("fail" if left else "pass")
    # The p-value is not merely pushed to the right side: no level changes it.
    assert recompute(check, prob=0.777).p_value == pytest.approx(check.p_value, rel=1e-8)
    assert check.summary()


def test_perfectly_even_ranks_have_no_difference():
    check = ew.check_ranks(np.repeat(np.arange(7), 1500), 6)
    assert (check.counts == finding_of(check).outcome.grid.expected).all()
    assert (check.status, check.p_value) == ("pass", 1)


def test_values_bunched_in_the_middle_still_span_the_whole_interval():
    check = ew.check_pit(np.linspace(0.46, 0.53, 199))
    assert (check.band.z[[0, -1]].tolist(), check.counts[0, [0, -1]].tolist()) == ([0, 1], [0, 199])
    assert check.status == "fail"


@pytest.mark.parametrize("method", ["band", "pot", "piet"])
def test_exact_ends_and_rounding_past_them_are_accepted(method):
    u = np.r_[0, 1, 1 + 9e-16, -1e-17, np.random.default_rng(0).random(96)]
    check = ew.check_pit(u, method=method)
    assert 0 < check.p_value <= 1
    assert check.counts[0, [0, -1]].tolist() == [0, 100]
    assert any("exactly 0 or 1" in note for note in check.notes) == (method != "band")
    assert u[2] > 1


def test_scaled_ranks_get_a_note():
    rng = np.random.default_rng(0)
    assert "check_ranks" in ew.check_pit(rng.integers(10, size=100) / 9).notes[0]
    assert ew.check_pit(rng.random(5000, dtype=np.float32)).notes == ()


def test_a_check_that_cannot_fail_says_so():
    assert "no sample could leave" in ew.check_pit([0.1, 0.2]).notes[0]


@pytest.mark.parametrize(
    ("u", "error", "message"),
    [
        ([0.2, 0.5, 1.00007], ValueError, r"outside \[0, 1\].*u\[2\] = 1.00007"),
        ([0, 3, 9], ValueError, "check_ranks"),
        ([0.0, 3.0, 9.0], ValueError, "check_ranks"),
        ([0.1, np.nan, np.nan], ValueError, r"2 NaN.*u\[1\]"),
        ([0.1, np.inf], ValueError, r"1 infinite.*u\[1\]"),
        (np.ma.array([0.1, 0.2], mask=[0, 1]), ValueError, r"1 masked.*u\[1\]"),
        ([], ValueError, "u is empty"),
        ([0.1, "0.2"], TypeError, r"1 text.*u\[1\]"),
        (np.full((2, 3), 0.5), ValueError, r"shape \(2, 3\).*Report"),
    ],
)
def test_bad_pit_values(u, error, message):
    with pytest.raises(error, match=message):
        ew.check_pit(u)


@pytest.mark.parametrize(
    ("ranks", "message"),
    [
        ([1, 10], r"outside 0..9.*ranks\[1\] = 10"),
        ([-1], "outside"),
        ([1, 0.5], "fraction.*check_pit"),
    ],
)
def test_bad_ranks(ranks, message):
    with pytest.raises(ValueError, match=message):
        ew.check_ranks(ranks, 9)


def test_predictions_are_matched_by_dimension_name():
    xr = pytest.importorskip("xarray")
    rng = np.random.default_rng(0)
    y, draws = rng.normal(size=50), rng.normal(size=(2, 50, 30))
    named = ew.check_predictive(
        xr.DataArray(y, dims="obs"), xr.DataArray(draws, dims=("chain", "obs", "draw"))
    )
    plain = ew.check_predictive(y, draws.transpose(1, 0, 2).reshape(50, 60))
    assert np.array_equal(named.counts, plain.counts)


def test_a_grid_is_blamed_for_what_it_can_explain_and_no_more():
    rng = np.random.default_rng(0)
    checks = [ew.check_pit(k / 250) for k in rng.integers(251, size=(60, 5000))]
    blamed = [check for check in checks if "grid of 1/250" in check.summary().splitlines()[0]]
    assert len(blamed) > 20 and sum(check.status == "fail" for check in checks) <= 6
    assert blamed[0].status == "inconclusive"
    assert "check_ranks(np.rint(250 * u), 250)" in blamed[0].summary()
    assert ew.check_pit(np.rint(250 * rng.random(5000) ** 1.3) / 250).status == "fail"
