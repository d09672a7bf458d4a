import numpy as np
import pytest
from oracles import all_dealings, all_rank_samples, chain_counts, exact_exit, inside, plain_coverage
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.bands.grid import make_grid
from ecdfwidget.bands.recursion import exit_probability
from ecdfwidget.bands.tails import tails_at


@pytest.mark.parametrize(("n", "max_rank", "points"), [(6, 5, 6), (5, 6, 3), (6, 6, 4), (9, 2, 3)])
@pytest.mark.parametrize("prob", [0.5, 0.8, 0.95])
def test_one_sample_coverage_equals_enumeration(n, max_rank, points, prob):
    band = ew.band(n, max_rank=max_rank, points=points, prob=prob)
    cuts = np.rint(band.z * (max_rank + 1))
    counts = (all_rank_samples(n, max_rank)[:, :, None] < cuts).sum(axis=1)
    assert band.coverage == pytest.approx(inside(band, counts).mean(), abs=1e-12)


@pytest.mark.parametrize(("n", "points"), [(6, 12), (8, 8), (8, 5), (7, 4)])
@pytest.mark.parametrize("prob", [0.6, 0.95])
def test_two_chain_coverage_equals_enumeration(n, points, prob):
    band = ew.band(n, chains=2, points=points, prob=prob)
    counts = chain_counts(all_dealings(n, 2), 2, band.z)
    assert band.coverage == pytest.approx(inside(band, counts).mean(), abs=1e-12)


@pytest.mark.parametrize(
    ("n", "points", "max_rank"),
    [(100, 100, None), (1000, 250, None), (333, 77, None), (500, 20, 150), (2000, 7, 99),
     (60, 500, None), (40_000, 12, None), (40_000, 10, 150)],
)  # fmt: skip
def test_coverage_equals_the_papers_recursion(n, points, max_rank):
    band = ew.band(n, points=points, max_rank=max_rank)
    assert band.coverage == pytest.approx(
        plain_coverage(n, band.z, band.lower, band.upper), abs=1e-10
    )


@pytest.mark.parametrize(("n", "points"), [(120, 30), (400, 4)])
@pytest.mark.parametrize("log_tail", [-13.5, -14.5, -25, -100, -380])
def test_tiny_exit_probabilities_keep_their_relative_accuracy(n, points, log_tail):
    grid = make_grid(n, points=points)
    lower, upper = tails_at(grid, log_tail).limits(log_tail)
    found = exit_probability(grid, lower, upper, log_tail)
    assert found == pytest.approx(exact_exit(n, lower, upper), rel=1e-6, abs=0)


@pytest.mark.parametrize("log_tail", [-30, -600])
def test_far_tails_of_a_large_sample(log_tail):
    grid = make_grid(10**5, points=2)
    lower, upper = tails_at(grid, log_tail).limits(log_tail)
    law = stats.binom(10**5, 0.5)
    assert law.cdf(lower[1] - 1) <= np.exp(log_tail) < law.cdf(lower[1])
    found = exit_probability(grid, lower, upper, log_tail)
    assert found == pytest.approx(2 * law.cdf(lower[1] - 1), rel=1e-8, abs=0)
