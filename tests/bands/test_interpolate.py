import pytest
from oracles import plain_coverage

import ecdfwidget as ew


@pytest.mark.parametrize(
    ("n", "chains"), [(70, 1), (1234, 1), (300, 2), (1000, 4), (700, 6), (150, 30)]
)
@pytest.mark.parametrize("prob", [0.85, 0.95, 0.995])
def test_between_the_nodes_the_confidence_level_is_nearly_met(n, chains, prob):
    band = ew.band(n, chains=chains, prob=prob, method="interpolate")
    assert 1 - band.coverage == pytest.approx(1 - prob, rel=0.15)


@pytest.mark.parametrize(("n", "chains", "points"), [(100, 1, 100), (500, 4, 250), (2000, 64, 20)])
def test_the_table_is_current(n, chains, points):
    options = {"chains": chains, "points": points}
    stored = ew.band(n, method="interpolate", **options).gamma
    assert stored == pytest.approx(ew.band(n, **options).gamma, rel=0.01)


def test_coverage_is_what_the_limits_attain():
    band = ew.band(77, max_rank=30, method="interpolate")
    assert band.coverage == pytest.approx(plain_coverage(77, band.z, band.lower, band.upper))


@pytest.mark.parametrize(
    "options", [{"n": 10}, {"n": 10**5}, {"prob": 0.5}, {"chains": 65}, {"points": 3}]
)
def test_outside_the_table_is_an_error(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} is .*outside the table.*'auto'"):
        ew.band(**{"n": 100} | options, method="interpolate")
