from itertools import permutations

import numpy as np
import pytest
from oracles import assert_rate
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.calibration.pot_piet import positive_shares
from ecdfwidget.charts import series
from ecdfwidget.checks.results import finding_of

SAMPLE = (np.arange(1, 41) * 0.6180339887 % 1) ** 1.6


@pytest.mark.parametrize(
    ("method", "p"), [("pot", 0.01923820384058489), ("piet", 0.06636381208310033)]
)
def test_p_values_equal_those_of_arviz_stats_1_3_3(method, p):
    assert ew.check_pit(SAMPLE, method=method).p_value == pytest.approx(p, rel=1e-10)


def test_pot_counts_only_small_p_values_but_divides_by_all():
    u = np.sort(SAMPLE)
    below = stats.beta.cdf(u, np.arange(1, 41), np.arange(40, 0, -1))
    p = 2 * np.minimum(below, 1 - below)
    assert (p >= 0.5).any()
    statistic = np.tan((0.5 - p[p < 0.5]) * np.pi).sum() / 40
    assert ew.check_pit(u, method="pot").p_value == pytest.approx(stats.cauchy.sf(statistic))


def test_piet_is_exact_for_independent_values():
    samples = np.random.default_rng(0).random((2000, 30))
    assert_rate([ew.check_pit(u, method="piet").rejected for u in samples], 0.05)


def test_shares_are_shapley_values_of_the_mean():
    terms = np.array([9.0, -2, 0.5, 2.2, 1.4, 30])
    shares = np.zeros(6)
    for order in map(list, permutations(range(6))):
        shares[order] += np.diff(np.cumsum(terms[order]) / np.arange(1, 7), prepend=0)
    assert positive_shares(terms).tolist() == np.flatnonzero(shares > 0).tolist()


def test_points_are_marked_only_on_rejection_and_the_band_never_decides():
    u = np.r_[1e-7, (np.arange(99) + 0.4) / 99]
    check = ew.check_pit(u, method="piet")
    assert check.rejected and not ew.check_pit(u).rejected
    assert series.influential_values(finding_of(check)).tolist() == [1e-7]
    assert "no band decides" in check.summary()
    bunched = ew.check_pit(np.linspace(0.3, 0.69, 100), method="piet")
    assert not bunched.rejected and not finding_of(bunched).outside.any()
    assert len(series.influential_values(finding_of(bunched))) == 0


def test_an_exact_half_is_noted_under_piet():
    assert "exactly 0.5" in ew.check_pit([1e-9, 0.5, 0.7], method="piet").notes[0]
