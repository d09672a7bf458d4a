from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from ecdfwidget.inputs.numbers import finite_numbers, first_place, refuse


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int64, np.float32, float])
def test_arrays_of_numbers_are_not_copied(dtype):
    array = np.ones((2, 3), dtype)
    assert finite_numbers(array, "u") is array


def test_large_integers_stay_distinct():
    assert np.diff(finite_numbers([2**60, 2**60 + 1], "u")).tolist() == [1]


def test_other_real_numbers_become_floats():
    assert finite_numbers([Decimal("0.5"), Fraction(1, 4), 1], "u").tolist() == [0.5, 0.25, 1]


@pytest.mark.parametrize(
    ("value", "error", "message"),
    [
        ([0, np.nan, np.nan], ValueError, r"2 NaN values, the first at u\[1\]"),
        ([[0, 1], [-np.inf, 1]], ValueError, r"1 infinite value, the first at u\[1, 0\]"),
        (np.ma.array([1, 2], mask=[0, 1]), ValueError, r"1 masked value, the first at u\[1\]"),
        ([np.ma.array([1, 2], mask=[0, 1]), [3, 4]], ValueError, r"masked.*u\[0, 1\]"),
        ([], ValueError, "u is empty"),
        ([[1, 2], [3]], ValueError, "unequal length"),
        ([1, "2", 3], TypeError, r"1 text value, the first at u\[1\]: '2'"),
        ([1, None], TypeError, r"1 non-numeric value, the first at u\[1\]"),
        ([1j], TypeError, "non-numeric"),
        ({"a": 1}, TypeError, "type dict"),
    ],
)
def test_bad_values_are_counted_and_placed(value, error, message):
    with pytest.raises(error, match=message):
        finite_numbers(value, "u")


def test_a_scalar_has_no_index():
    assert first_place(np.array(True), "y") == "y"


def test_refuse_raises_only_if_something_is_marked():
    refuse(np.array([False]), "u", "odd", "Fix it.")
    with pytest.raises(ValueError, match=r"u has 1 odd value, the first at u\[1\]. Fix it."):
        refuse(np.array([False, True]), "u", "odd", "Fix it.")
