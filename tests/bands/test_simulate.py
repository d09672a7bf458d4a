import numpy as np
import pytest
from oracles import plain_coverage

import ecdfwidget as ew


@pytest.mark.parametrize(
    "options", [{}, {"max_rank": 150, "points": 40}, {"chains": 2}, {"chains": 5, "points": 40}]
)
def test_simulation_finds_the_confidence_level_within_its_error(options):
    band = ew.band(300, method="simulate", simulations=20_000, **options)
    assert abs(band.coverage - 0.95) < 3.5 * np.sqrt(0.95 * 0.05 / 20_000)


def test_coverage_is_what_the_limits_attain_not_what_was_asked():
    band = ew.band(80, method="simulate", simulations=50)
    assert band.coverage == pytest.approx(plain_coverage(80, band.z, band.lower, band.upper))


def test_the_seed_decides():
    def gamma(seed):
        return ew.band(200, method="simulate", simulations=500, seed=seed).gamma

    assert gamma(np.random.default_rng(3)) == gamma(np.random.default_rng(3))
    assert len({gamma(seed) for seed in range(5)}) > 2
