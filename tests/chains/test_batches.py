import numpy as np
import pytest
from oracles import ar1
from scipy.stats import rankdata

from ecdfwidget.chains.draws import chain_sample, chain_samples
from ecdfwidget.chains.pooled_ranks import Pool, batches
from ecdfwidget.inputs import Run

FORMS = [
    np.asarray,
    np.round,
    lambda x: x > 1,
    lambda x: x.astype(np.float32),
    lambda x: (9 * x).astype(np.int8),
    lambda x: (3 * x).astype(np.int64) + 2**60,  # as floats, all would be equal
    lambda x: 1 + 1e-13 * x,  # only the last bits differ
    lambda x: np.sinh(100 * x),
    lambda x: 0 * x + 3,
    lambda x: 0 * x + x[:, :1],
    lambda x: x + 8 * np.exp(-np.arange(x.shape[1]) / 10),
    lambda x: x[[0] * len(x)],
]


@pytest.mark.parametrize("form", FORMS)
def test_ranks_and_ties_are_scipys(form):
    values = np.stack([form(x) for x in ar1(np.random.default_rng(0), 0.5, (3, 4, 50))])
    pool, rows = Pool(values), values.reshape(3, -1)
    assert np.array_equal(pool.order.reshape(3, -1), rankdata(rows, "dense", axis=1) - 1)
    assert np.allclose(pool.places.reshape(3, -1), (rankdata(rows, axis=1) - 0.5) / 200)
    for variable, row in enumerate(rows):
        sizes = np.unique(row, return_counts=True)[1]
        found = pool.distinct[variable], pool.tied[variable], pool.commonest[variable]
        assert found == (len(sizes), sizes[sizes > 1].sum(), sizes.max())


@pytest.mark.parametrize(("chains", "n"), [(4, 400), (1, 301), (3, 11), (40, 9)])
def test_a_variable_gives_the_same_in_any_company(chains, n):
    rng, run = np.random.default_rng(1), Run(tuple(map(str, range(chains))))
    arrays = [
        form(ar1(rng, phi, (chains, length)))
        for phi, length in [(0, n), (0.5, n + 5), (0.97, n)]
        for form in FORMS
    ]
    for values, together in zip(arrays, chain_samples(arrays, run, 0, 1), strict=True):
        alone = chain_sample(values, run, 0, 1)
        assert np.array_equal(together.values, values)
        assert np.array_equal(together.order, alone.order)
        assert (together.episodes, together.notes) == (alone.episodes, alone.notes)
        assert [*together.diagnostics, together.autocorrelation_time] == pytest.approx(
            [*alone.diagnostics, alone.autocorrelation_time], rel=1e-12, nan_ok=True
        )


def test_batches_hold_every_array_once_and_do_not_grow_with_their_number():
    small, large = np.zeros((4, 1000)), np.zeros((4, 100_000))
    found = list(batches([small, large] * 500))
    assert sorted(index for batch in found for index in batch) == list(range(1000))
    assert 1 < max(map(len, found)) < 100
    assert all(len(batch) == 1 for batch in found if batch[0] % 2)
