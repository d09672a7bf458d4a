import pickle
import subprocess
import sys

import numpy as np
import pytest
from internals import recompute

import ecdfwidget as ew

MAKERS = [
    lambda x: ew.check_pit(x[0]),
    lambda x: ew.check_predictive(x[0], x[1:].T),
    lambda x: ew.check_chains(x),
]


@pytest.mark.parametrize("make", MAKERS)
def test_a_check_is_immutable_picklable_and_free_of_its_input(make):
    x = np.random.default_rng(0).random((4, 200))
    original, state = x.copy(), np.random.get_state()[1].copy()  # noqa: NPY002
    check = make(x)
    assert np.array_equal(x, original)
    assert np.array_equal(np.random.get_state()[1], state)  # noqa: NPY002
    x[:] = 0
    for kept in (check, pickle.loads(pickle.dumps(check))):
        assert kept.summary() == make(original).summary()
        assert np.array_equal(recompute(kept, prob=0.9).counts, check.counts)
        with pytest.raises(ValueError, match="read-only"):
            kept.counts[0, 1] = 0
        for name in ("p_value", "rejected", "status", "notes"):
            with pytest.raises(AttributeError):
                setattr(kept, name, None)


def test_heavy_libraries_load_only_on_first_use():
    code = (
        "import sys, ecdfwidget as ew; ew.check_pit([0.1, 0.7]).summary();"
        "print(*{'altair', 'anywidget', 'arviz_stats', 'pandas', 'xarray'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
