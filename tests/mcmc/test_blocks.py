import numpy as np
import pytest
from oracles import ar1, assert_rate
from scipy import stats

import ecdfwidget as ew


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


def test_a_level_that_the_blocks_cannot_reach_is_no_pass():
    draws = np.random.default_rng(4).normal(size=(2, 2000))
    check = ew.check_chains(draws[:, :6] + np.array([[0], [9]]), prob=0.9999)
    assert (check.status, check.band.coverage) == ("inconclusive", 1)
    assert "no chain could leave" in check.notes[-1]


@pytest.mark.parametrize("prob", [0.3, 0.6, 0.8, 0.9, 0.94, 0.95])
def test_a_p_value_that_stopped_early_agrees_with_the_band_made_later(prob):
    for draws in ar1(np.random.default_rng(6), 0.3, (25, 4, 200)):
        check = ew.check_chains(draws, prob=prob)
        left = ((check.counts < check.band.lower) | (check.counts > check.band.upper)).any()
        assert left == check.rejected == (check.log_gamma_ratio < 0)
        assert prob <= check.band.coverage < prob + 0.02
