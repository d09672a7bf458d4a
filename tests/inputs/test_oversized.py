"""Input past a limit is refused before it is copied."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ecdfwidget as ew
from ecdfwidget.arguments import MAX_N

SMALL = np.linspace(0, 1, 100)
CALLS = {
    "check_pit": ew.check_pit,
    "check_ranks": lambda x: ew.check_ranks(x, 9),
    "check_chains": ew.check_chains,
    "diagnose": ew.diagnose,
    "diagnose a dict": lambda x: ew.diagnose({"x": x}),
    "check_samples": lambda x: ew.check_samples({"a": SMALL, "b": x}),
    "compare": lambda x: ew.compare({"a": SMALL, "b": x}),
    "observations": lambda x: ew.check_predictive(x, SMALL),
    "reference": lambda x: ew.check_predictive(SMALL, x),
    "check_sbc": lambda x: ew.check_sbc({"x": x}, [SMALL]),
}


@pytest.fixture(scope="module", params=["array", "list"])
def oversized(request):
    return np.broadcast_to(0.5, MAX_N + 1) if request.param == "array" else [0.5] * (MAX_N + 1)


def assert_refused_without_a_copy(call, value):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="past the limit"):
            call(value)
        assert tracemalloc.get_traced_memory()[1] < 2 * MAX_N  # a copy takes 8 bytes a value
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", CALLS)
def test_one_value_too_many(name, oversized):
    assert_refused_without_a_copy(CALLS[name], oversized)


def test_tables_and_labelled_chains():
    assert_refused_without_a_copy(ew.diagnose, pd.DataFrame({"x": np.arange(MAX_N + 1.0)}))
    chains = np.broadcast_to(0.5, (MAX_N // 20 + 1, 40))
    for call in (ew.diagnose, ew.check_chains):
        assert_refused_without_a_copy(call, xr.DataArray(chains, dims=("draw", "chain")))
