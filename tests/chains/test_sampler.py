import numpy as np
import pandas as pd
import pytest
import xarray as xr
from arviz_stats.base import array_stats
from oracles import ar1, assert_rate

import ecdfwidget as ew
from ecdfwidget.chains.sampler import read_signals
from ecdfwidget.checks.results import finding_of
from ecdfwidget.teaching import eight_schools

FIT = eight_schools("centred").fit
TAU, STATS = FIT["posterior"]["tau"], FIT["sample_stats"]
STAN = {"divergent__": "diverging", "energy__": "energy", "treedepth__": "tree_depth"}


def signals(source):
    return read_signals({name: finding_of(one).sample for name, one in ew.diagnose(source).items()})


def dataset(arrays):
    return xr.Dataset({name: (("chain", "draw"), values) for name, values in arrays.items()})


def tree(stats=STATS):
    return xr.DataTree.from_dict(
        {"posterior": dataset({"tau": TAU}), "sample_stats": dataset(stats)}
    )


def table(names):
    columns = {new: STATS[old].ravel() for new, old in names.items()}
    return pd.DataFrame({"chain": np.repeat(range(4), 1000), "tau": TAU.ravel(), **columns})


def stan_files(folder):
    for chain, rows in table(STAN).groupby("chain"):
        text = rows.drop(columns="chain").astype(float).to_csv(index=False)
        comments = f"# stan_version_major = 2\n# max_depth = 6\n# id = {chain}\n"
        (folder / f"out_{chain}.csv").write_text(comments + text)
    return folder


SOURCES = {
    "tree": lambda folder: tree(),
    "its posterior node": lambda folder: tree()["posterior"],
    "nested dict": lambda folder: {"posterior": {"tau": TAU}, "sample_stats": STATS},
    "flat dict": lambda folder: {"tau": TAU, **STATS},
    "table": lambda folder: table({name: name for name in STATS}),
    "Stan's table": lambda folder: table(STAN),
    "Stan's files": stan_files,
}


@pytest.mark.parametrize("source", SOURCES)
def test_counts_and_bfmi_equal_arvizs_from_every_source(source, tmp_path):
    given = SOURCES[source](tmp_path)
    found = signals(given)
    assert list(ew.diagnose(given)) == ["tau"]
    assert found.divergences == tuple(STATS["diverging"].sum(axis=1))
    assert found.bfmi == pytest.approx(array_stats.bfmi(STATS["energy"].astype(float)), rel=1e-5)
    assert found.deepest == STATS["tree_depth"].max()
    assert found.gathering[:2] == ("tau", "low")


def test_the_limit_on_tree_depth_comes_from_settings_or_from_a_flag(tmp_path):
    deep = STATS["tree_depth"] >= 6
    assert signals(stan_files(tmp_path)).at_max_depth == deep.sum() > 0
    for name in ("reached_max_treedepth", "maxdepth_reached"):
        assert signals(tree({name: deep})).at_max_depth == deep.sum()
    assert signals(tree()).at_max_depth is None


def test_a_variable_named_energy_stays_a_variable():
    assert set(ew.diagnose({"tau": TAU, "energy": TAU[::-1]})) == {"tau", "energy"}


def test_statistics_of_other_draws_are_counted_but_not_placed():
    found = signals({"posterior": {"tau": TAU[:, ::2]}, "sample_stats": STATS})
    assert (found.diverged, found.draws, found.gathering) == (STATS["diverging"].sum(), 4000, None)


@pytest.mark.slow
def test_runs_of_divergences_that_are_unrelated_to_any_variable_are_placed_once_in_a_hundred():
    placed = []
    for *variables, cause in ar1(np.random.default_rng(0), 0.9, (500, 4, 2, 200)):
        fit = {"x": np.stack(variables, axis=2), "diverging": cause > 1.5}
        placed.append(signals(fit).gathering is not None)
    assert_rate(placed, 0.01)


@pytest.mark.parametrize(
    ("where", "way"), [(lambda x: x > 1.5, "high"), (lambda x: abs(x) > 2, "extreme")]
)
def test_the_one_variable_among_many_is_found(where, way):
    rng = np.random.default_rng(1)
    x = rng.normal(size=(4, 300, 30))
    diverging = where(x[..., 17]) & (rng.random((4, 300)) < 0.4)
    assert signals({"x": x, "diverging": diverging}).gathering[:2] == ("x[17]", way)
