import numpy as np
import pytest
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.teaching import order_statistic_band, pointwise_band


def test_pointwise_limits_are_the_tightest_with_small_enough_tails():
    z, lower, upper = pointwise_band(40, prob=0.9, points=16)
    assert (stats.binom.cdf(lower - 1, 40, z) <= 0.05).all()
    assert (stats.binom.sf(upper, 40, z) <= 0.05).all()
    assert (stats.binom.cdf(lower, 40, z) > 0.05).all()
    assert (stats.binom.sf(upper - 1, 40, z) > 0.05).all()


def test_pointwise_band_at_gamma_is_the_simultaneous_band():
    band = ew.band(100)
    z, lower, upper = pointwise_band(100, prob=1 - band.gamma)
    assert (z.tolist(), lower.tolist(), upper.tolist()) == (
        band.z.tolist(),
        band.lower.tolist(),
        band.upper.tolist(),
    )


def test_order_statistic_band_holds_its_error_rate_on_fresh_samples():
    lower, upper = order_statistic_band(30, prob=0.9)
    u = np.sort(np.random.default_rng(1).random((10_000, 30)))
    inside = ((u >= lower) & (u <= upper)).all(axis=1).mean()
    assert inside == pytest.approx(0.9, abs=4 * np.sqrt(2 * 0.09 / 10_000))
