import pickle
from dataclasses import FrozenInstanceError

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import plain_coverage
from scipy import stats

import ecdfwidget as ew


def marginal(band, chains):
    if chains == 1:
        return stats.binom(band.n, band.z[1:-1])
    pooled = chains * band.n
    return stats.hypergeom(pooled, band.n, np.rint(band.z[1:-1] * pooled))


@pytest.mark.parametrize(
    ("n", "chains", "points", "max_rank"),
    [(1000, 1, None, None), (37, 1, 7, None), (500, 1, 20, 150), (10**6, 1, 40, None),
     (100, 2, None, None), (333, 4, 30, None), (20, 64, None, None)],
)  # fmt: skip
@pytest.mark.parametrize("prob", [0.5, 0.95, 1 - 1e-9])
def test_limits_are_the_papers_quantiles_at_gamma(n, chains, points, max_rank, prob):
    band = ew.band(n, chains=chains, points=points, max_rank=max_rank, prob=prob)
    law, tail = marginal(band, chains), band.gamma / 2
    lower, upper = band.lower[1:-1], band.upper[1:-1]
    assert (law.cdf(lower - 1) < tail).all() and (law.cdf(lower) >= tail).all()
    assert (law.sf(upper) < tail).all() and (law.sf(upper - 1) >= tail).all()
    assert band.coverage >= prob
    assert (band.z[0], band.z[-1]) == (0, 1)
    assert (band.lower[0], band.upper[0], band.lower[-1], band.upper[-1]) == (0, 0, n, n)


@pytest.mark.parametrize(("n", "points"), [(10, 10), (30, 2), (100, 100), (250, 33)])
@pytest.mark.parametrize("prob", [0.8, 0.95, 0.99])
def test_the_next_tighter_band_would_fall_short(n, points, prob):
    band = ew.band(n, points=points, prob=prob)
    law = marginal(band, 1)
    below, above = law.cdf(band.lower[1:-1]), law.sf(band.upper[1:-1] - 1)
    step = min(below.min(), above.min()) * (1 + 1e-9)
    lower = band.lower + np.pad(below <= step, 1)
    upper = band.upper - np.pad(above <= step, 1)
    assert plain_coverage(n, band.z, lower, upper) < prob <= band.coverage


@pytest.mark.parametrize(
    ("n", "points", "published"),
    [(100, 100, 0.004049), (500, 200, 0.002323), (1000, 1000, 0.001526), (2000, 50, 0.003383)],
)
def test_gamma_is_near_the_authors_table(n, points, published):
    # From TeemuSailynoja/simultaneous-confidence-bands; they take the nearest step.
    assert ew.band(n, points=points).gamma == pytest.approx(published, rel=0.05)


@given(
    n=st.integers(1, 300),
    chains=st.sampled_from([1, 1, 2, 3, 4, 9]),
    points=st.integers(1, 60),
    probs=st.tuples(st.floats(0.05, 0.9999), st.floats(0.05, 0.9999)),
)
def test_bands_nest_as_prob_rises(n, chains, points, probs):
    tight, wide = (ew.band(n, chains=chains, points=points, prob=p) for p in sorted(probs))
    assert (wide.lower <= tight.lower).all() and (tight.upper <= wide.upper).all()
    assert (tight.lower <= tight.upper).all()
    assert min(probs) <= tight.coverage <= wide.coverage + 1e-12


def test_a_coverage_of_exactly_prob_is_enough():
    # Two of the 20 orders of two chains of three have one chain wholly below the other.
    band = ew.band(3, chains=2, points=2, prob=0.9)
    assert (band.lower[1], band.upper[1]) == (1, 2)
    assert band.coverage == pytest.approx(0.9)


def test_a_cached_band_cannot_be_corrupted():
    for band in (ew.band(50), pickle.loads(pickle.dumps(ew.band(50)))):
        for array in (band.z, band.lower, band.upper):
            with pytest.raises(ValueError, match="read-only"):
                array[1] = 7
            with pytest.raises(ValueError, match="WRITEABLE"):
                array.setflags(write=True)
        with pytest.raises(FrozenInstanceError):
            band.gamma = 1
        assert np.array_equal(band.lower, ew.band(50).lower)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"n": 0}, ValueError, "n is 0.*Pass 1 or more"),
        ({"n": 10.5}, TypeError, "n is 10.5.*int"),
        ({"n": True}, TypeError, "n is True"),
        ({"n": 10**9}, ValueError, "limit of 10,000,000"),
        ({"n": 100, "chains": 5000}, ValueError, "chains is 5,000.*limit of 4,096"),
        ({"n": 100, "points": 10**6}, ValueError, "points.*limit of 10,000"),
        ({"n": 10**6, "points": 5000}, ValueError, "points.*limit of 2,000"),
        ({"n": 100, "prob": 95}, ValueError, "prob is 95.*0.95"),
        ({"n": 100, "prob": float("nan")}, ValueError, "prob is nan"),
        ({"n": 100, "prob": "0.9"}, TypeError, "prob"),
        ({"n": 100, "method": "exact"}, ValueError, "method.*'optimize'"),
        ({"n": 100, "chains": 2, "max_rank": 9}, ValueError, "max_rank is for one sample"),
        ({"n": 100, "method": "simulate", "seed": None}, TypeError, "seed.*Generator"),
        ({"n": 100, "method": "simulate", "simulations": 5}, ValueError, "too few"),
        ({"n": 1000, "method": "simulate", "simulations": 10**7}, ValueError, "method='auto'"),
        ({"n": 1000, "chains": 4, "method": "optimize"}, ValueError, "4 × 400.*method='auto'"),
        ({"n": 10, "chains": 20, "method": "optimize"}, ValueError, "method='auto'"),
    ],
)
def test_bad_arguments_are_named(options, error, message):
    with pytest.raises(error, match=message):
        ew.band(**options)
