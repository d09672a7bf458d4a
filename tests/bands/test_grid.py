from decimal import Decimal
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ecdfwidget as ew
from ecdfwidget.bands.grid import even_cuts, make_grid


@given(total=st.integers(1, 5000), parts=st.integers(1, 300))
def test_cuts_are_as_even_as_whole_numbers_allow(total, parts):
    parts = min(parts, total)
    cuts = even_cuts(total, parts)
    assert (cuts[0], cuts[-1], len(cuts)) == (0, total, parts + 1)
    assert set(np.diff(cuts)) <= {total // parts, -(-total // parts)}


def test_points_default_to_n_up_to_250_and_never_outnumber_the_ranks():
    assert [len(ew.band(n).z) - 1 for n in (1, 40, 250, 9999)] == [1, 40, 250, 250]
    assert np.array_equal(ew.band(100, max_rank=9).z, np.arange(11) / 10)
    assert len(ew.band(5, chains=2, points=100).z) == 11


def test_the_marginal_law_keeps_its_digits_at_any_size():
    big = make_grid(10**7, points=10)
    counts = 3 * 10**6 + np.array([-9000, 0, 5000])

    def log_factorial(k):  # Stirling's series in 28 digits: SciPy 1.16's own pmf has only nine
        return (k + Decimal("0.5")) * k.ln() - k + Decimal(2 * np.pi).ln() / 2 + 1 / (12 * k)

    def log_term(k, p):
        return k * Decimal(p).ln() - log_factorial(k)

    n = Decimal(10**7)
    expected = [
        float((log_factorial(n) + log_term(k, "0.3") + log_term(n - k, "0.7")).exp())
        for k in map(Decimal, counts.tolist())
    ]
    assert np.exp(big.log_pmf(counts, np.array(3))) == pytest.approx(expected, rel=1e-10, abs=0)
    exact = Fraction(comb(1000, 40) * comb(3000, 360), comb(4000, 400))
    found = make_grid(1000, 4).log_pmf(np.array(40), np.array(400))
    assert np.exp(found) == pytest.approx(float(exact), rel=1e-11, abs=0)
