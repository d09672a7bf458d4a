import numpy as np
import pytest
from oracles import ar1, assert_rate
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.charts.views import panel
from ecdfwidget.checks.results import finding_of


def metropolis(rng, shape):
    draws, x = np.empty(shape), rng.normal(size=shape[:2])
    for step in range(shape[2]):
        proposal = x + 2.4 * rng.normal(size=x.shape)
        accept = np.log(rng.random(x.shape)) < (x**2 - proposal**2) / 2
        draws[..., step] = x = np.where(accept, proposal, x)
    return draws


@pytest.mark.slow
@pytest.mark.parametrize(
    "sampler",
    [
        lambda rng: ar1(rng, 0.9, (500, 4, 1000)),
        lambda rng: ar1(rng, 0.5, (500, 2, 500)),
        lambda rng: ar1(rng, -0.5, (500, 8, 200)),
        lambda rng: ar1(rng, 0.8, (500, 4, 500)) > 1,
        lambda rng: metropolis(rng, (500, 4, 500)),
    ],
    ids=["sticky", "two chains", "antithetic", "Boolean", "Metropolis"],
)
def test_healthy_chains_have_uniform_p_values(sampler):
    p = np.array([ew.check_chains(x).p_value for x in sampler(np.random.default_rng(1))])
    assert_rate(p <= 0.05, 0.05)
    assert_rate(p <= 0.3, 0.3)


@pytest.mark.slow
@pytest.mark.parametrize(("shift", "scale", "least"), [(3.5, 0, 0.58), (0, 3, 0.69)])
def test_power(shift, scale, least):
    draws, unit = ar1(np.random.default_rng(2), 0.5, (300, 4, 1000)), np.sqrt(3 / 1000)
    draws[:, 0] = shift * unit + (1 + scale * unit) * draws[:, 0]
    found = np.mean([ew.check_chains(x).rejected for x in draws])
    assert found > least - 3 * np.sqrt(least * (1 - least) / 300)


def test_many_chains_take_the_sparse_path():
    draws = ar1(np.random.default_rng(3), 0.5, (40, 200))
    assert not ew.check_chains(draws, prob=0.999).rejected
    draws[33] += 1
    assert "Chain 33 is higher" in ew.check_chains(draws, prob=0.999).summary()


def test_on_a_coarse_grid_coverage_is_what_the_band_attains():
    # Blocks of one draw, counted at the median: the count is hypergeometric.
    check = ew.check_chains(np.random.default_rng(5).permutation(16).reshape(2, 8), points=2)
    law, band = stats.hypergeom(16, 8, 8), check.band
    truth = law.cdf(band.upper[1]) - law.cdf(band.lower[1] - 1)
    assert truth > 0.98
    assert band.coverage == pytest.approx(truth, abs=3.5 * np.sqrt(truth * (1 - truth) / 2000))


def test_a_confidence_level_that_the_blocks_cannot_reach_is_no_pass():
    draws = np.random.default_rng(4).normal(size=(2, 2000))
    check = ew.check_chains(draws[:, :6] + np.array([[0], [9]]), prob=0.9999)
    assert (check.status, check.band.coverage) == ("inconclusive", 1)
    assert check.problems[0].code == "no_power"


@pytest.mark.parametrize("prob", [0.3, 0.6, 0.8, 0.9, 0.94, 0.95])
def test_a_p_value_that_stopped_early_agrees_with_the_band_made_later(prob):
    for draws in ar1(np.random.default_rng(6), 0.3, (25, 4, 200)):
        check = ew.check_chains(draws, prob=prob)
        left = ((check.counts < check.band.lower) | (check.counts > check.band.upper)).any()
        assert left == check.rejected == (check.log_gamma_ratio < 0)
        # At low `prob` the few draws at the outermost points decide, and permutations tie.
        assert prob <= check.band.coverage < prob + max(0.02, 0.1 * (1 - prob))


@pytest.mark.parametrize("modes", [[0, 1], [0, 1, 0, 1], [0, 0, 0, 1], [0, 1, 2], [0, 1] * 4])
def test_sticky_chains_that_never_meet_lie_far_outside_and_stand_out_among_1000(modes):
    rng = np.random.default_rng(0)
    for _ in range(10):
        check = ew.check_chains(ar1(rng, 0.95, (len(modes), 1000)) + 100 * np.c_[modes])
        expected = 1000 * check.band.z
        reach = np.abs(check.counts - expected) / (check.band.upper - check.band.lower + 1) * 2
        assert reach.max() > 1.5
        assert check.p_value < 0.05 / 1000


@pytest.mark.slow
@pytest.mark.parametrize(("phi", "chains"), [(0.5, 4), (0.8, 2)])
def test_the_far_tail_is_no_more_frequent_than_it_says(phi, chains):
    runs, level = 6000, 0.002
    draws = np.moveaxis(ar1(np.random.default_rng(0), phi, (runs, chains, 300)), 0, -1)
    p = np.array([check.p_value for check in ew.diagnose(draws, progress=False).values()])
    assert np.mean(p <= level) < level + 3 * np.sqrt(level / runs)


def test_the_dots_single_out_the_outlying_chain_from_the_rest():
    finding = finding_of(
        ew.check_chains(ar1(np.random.default_rng(0), 0.5, (4, 1000)) + np.c_[[0, 3, 0, 0]])
    )
    assert finding.outside.any(axis=1).all()
    assert set(panel(finding, "difference").tables["marks"]["series"]) == {1}
