import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from internals import recompute
from oracles import all_dealings, ar1, assert_rate
from scipy import stats

import ecdfwidget as ew

METHODS = ["blocks", "thin", "independent"]


@pytest.fixture
def rng():
    return np.random.default_rng(7)


def test_counts_are_of_joint_ranks(rng):
    draws = rng.normal(size=(3, 37))
    check = ew.check_chains(draws, points=10)
    ranks = stats.rankdata(draws).reshape(3, 37, 1)
    assert np.array_equal(check.counts, (ranks <= np.rint(check.band.z * 111)).sum(axis=1))


@pytest.mark.slow
@pytest.mark.parametrize("values", ["continuous", "counts", "nearly constant"])
def test_independent_draws_are_rejected_at_the_nominal_rate(rng, values):
    draws = rng.poisson(0.03 if values == "nearly constant" else 1, (700, 4, 100))
    draws = draws + rng.random(draws.shape) * (values == "continuous")
    assert_rate([ew.check_chains(x, method="independent").rejected for x in draws], 0.05)


def test_the_p_value_of_separated_chains_is_that_of_counting():
    check = ew.check_chains(np.arange(12).reshape(2, 6), method="independent")
    assert check.p_value == pytest.approx(2 / len(all_dealings(6, 2)))


@given(
    seed=st.integers(0, 10**6),
    chains=st.integers(1, 9),
    n=st.integers(10, 150),
    shift=st.floats(0, 1.5),
    prob=st.floats(0.3, 0.99999),
    points=st.none() | st.integers(1, 40),
    method=st.sampled_from(METHODS),
    digits=st.sampled_from([0, 6]),
)
def test_picture_verdict_and_p_value_agree(seed, chains, n, shift, prob, points, method, digits):
    draws = ar1(np.random.default_rng(seed), 0.4, (chains, n))
    draws[0] += shift
    draws = draws.round(digits)
    check = ew.check_chains(draws, prob=prob, points=points, method=method)
    left = ((check.counts < check.band.lower) | (check.counts > check.band.upper)).any()
    assert left == check.rejected == (check.p_value <= 1 - prob) == (check.log_gamma_ratio < 0)
    assert check.band.coverage >= prob
    assert "converged" not in check.summary()

    wider = recompute(check, prob=(1 + prob) / 2)
    assert wider.p_value == pytest.approx(check.p_value, rel=1e-8)
    assert (wider.band.lower <= check.band.lower).all()
    assert (wider.band.upper >= check.band.upper).all()

    transformed = ew.check_chains(np.exp(draws), prob=prob, points=points, method=method)
    assert np.array_equal(transformed.counts, check.counts)


def test_agreeing_but_poor_chains_are_inconclusive_with_the_reason(rng):
    one = ar1(rng, 0.97, 1000)
    check = ew.check_chains([one, one[::-1], np.roll(one, 300), np.roll(one, 700)])
    assert (check.rejected, check.status) == (False, "inconclusive")
    assert check.problems[0].code == "low_ess" and "ESS 62" in check.notes[-1]


def test_short_sticky_chains_never_pass(rng):
    assert "pass" not in {ew.check_chains(x).status for x in ar1(rng, 0.9, (100, 4, 100))}


@pytest.mark.parametrize("share", [0.02, 0.5, 0.98])
def test_an_undefined_ess_is_no_alarm(rng, share):
    draws = rng.permutation(np.arange(4000) < 4000 * share).reshape(4, 1000)
    check = ew.check_chains(draws, prob=0.9999)
    assert check.status == "pass"
    assert "broken at random" in check.notes[0]


@pytest.mark.parametrize("method", METHODS)
def test_constants(method):
    for seed in range(30):
        check = ew.check_chains(np.ones((4, 100)), method=method, seed=seed, prob=0.5)
        assert check.status == "inconclusive"
    assert "constant" in check.summary()
    apart = ew.check_chains(np.arange(4)[:, None] * np.ones(100), method=method)
    assert apart.status == "fail"
    assert apart.problems[0].chains == (0, 1, 2, 3) and "every chain is stuck" in apart.summary()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("chains", [2, 4, 8])
def test_a_chain_three_sd_away_is_always_found(rng, method, chains):
    for draws in ar1(rng, 0.9, (6, chains, 1000)):
        draws[1] += 3
        assert "Chain 1 is higher" in ew.check_chains(draws, method=method, prob=0.99).summary()


def test_one_chain_is_compared_half_against_half(rng):
    check = ew.check_chains(rng.normal(size=501) + np.linspace(0, 2, 501))
    assert check.counts[:, -1].tolist() == [250, 250]
    assert "two halves" in check.notes[0]
    assert "The second half is higher than the first half" in check.summary()


def test_unequal_chains_are_cut_with_a_note(rng):
    draws = rng.normal(size=(3, 200))
    check = ew.check_chains([draws[0], draws[1, :150], draws[2]])
    assert np.array_equal(check.counts, ew.check_chains(draws[:, :150]).counts)
    assert "150" in check.notes[0]


def test_thinning_says_how_many_draws_are_left(rng):
    draws = ar1(rng, 0.8)
    check, thinned = ew.check_chains(draws, method="thin"), draws[:, :: ew.thinning_factor(draws)]
    assert np.array_equal(check.counts, ew.check_chains(thinned, method="independent").counts)
    assert f"{thinned.shape[1]} of 1000 draws are left" in check.notes[0]


def test_thinning_warns_if_it_leaves_clear_autocorrelation(rng):
    # An even factor turns strong negative correlation into positive.
    assert "autocorrelated" in ew.check_chains(ar1(rng, -0.9), method="thin").summary()
    assert "autocorrelated" not in ew.check_chains(ar1(rng, 0.5), method="thin").summary()


def test_the_independent_band_warns_of_clear_autocorrelation_only(rng):
    def warned(draws):
        return "autocorrelated" in " ".join(ew.check_chains(draws, method="independent").notes)

    assert warned(ar1(rng, 0.3)) and warned(ar1(rng, -0.7))
    assert not any(warned(x) for x in rng.normal(size=(50, 4, 60)))


@pytest.mark.parametrize(
    ("draws", "options", "message"),
    [
        (np.zeros((1000, 4)), {}, r"\(chain, draw\).*[Tt]ranspose"),
        (np.zeros((2, 3)), {}, "too few"),
        (np.zeros((4097, 4097), bool), {}, "limit of 4,096"),
        (np.zeros((2, 30)), {"method": "band"}, "'blocks'"),
        ([[0, 1, 2, 3], [0, 1, np.nan, 3]], {}, r"1 NaN.*draws\[1, 2\]"),
    ],
)
def test_bad_draws(draws, options, message):
    with pytest.raises(ValueError, match=message):
        ew.check_chains(draws, **options)
