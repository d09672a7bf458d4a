import numpy as np
import pandas as pd
import polars as pl
import pytest

from ecdfwidget.findings.problem import text_of
from ecdfwidget.inputs import read_fit

MU = np.random.default_rng(0).normal(size=(2, 12))
CHAIN, DRAW = np.repeat([1, 2], 12), np.tile(np.arange(1, 13), 2)
FRAME = pd.DataFrame({"chain": CHAIN, "draw": DRAW, "mu": MU.ravel()})


def assert_only_mu(source, chains=("1", "2")):
    fit = read_fit(source)
    np.testing.assert_equal(dict(fit.variables), {"mu": MU})
    assert (fit.chains, fit.skipped) == (chains, {})
    assert all(note.startswith("Taken as the sampler's statistics") for note in fit.notes)


@pytest.mark.parametrize(
    "index",
    [
        {".chain": CHAIN, ".iteration": DRAW, ".draw": range(24)},
        {".chain": CHAIN, ".draw": range(24)},
        {"chain__": CHAIN * 1.0, "iter__": DRAW * 1.0, "draw__": range(24), "energy__": 1.5},
        {" Chain": CHAIN, "ITERATION": DRAW},
        {"chain": CHAIN.astype(str), "draw": DRAW.astype(str)},
        {"chain": pd.Categorical(CHAIN), "draw": DRAW * 10},
        {"X": range(24), "Unnamed: 0": range(24), "index": DRAW, "chain": CHAIN, "draw": DRAW},
    ],
)
def test_index_columns_order_the_rows_and_are_not_variables(index):
    assert_only_mu(pd.DataFrame({**index, "mu": MU.ravel()}).sample(frac=1, random_state=1))


def test_without_a_draw_column_rows_keep_their_order():
    assert_only_mu(FRAME.sort_values(["draw", "chain"]).drop(columns="draw"))


def test_text_labels_sort_naturally():
    named = FRAME.assign(chain=FRAME.chain.map({1: "run 9", 2: "run 10"}))
    assert_only_mu(named[::-1], ("run 9", "run 10"))


def test_a_series_indexed_by_chain_and_draw():
    assert_only_mu(FRAME.set_index(["chain", "draw"]).mu)


@pytest.mark.parametrize("order", [["chain", "draw"], ["draw", "chain"]])
def test_ordered_tables_are_not_copied(order):
    frame = FRAME.sort_values(order)
    assert np.shares_memory(read_fit(frame).variables["mu"], frame.mu.to_numpy())


def test_variables_may_share_a_name_with_an_index():
    frame = FRAME.rename(columns={"chain": ".chain", "draw": ".iteration"})
    fit = read_fit(frame.assign(draw=FRAME.mu, index=FRAME.mu, step=1))
    assert list(fit.variables) == ["mu", "draw", "index", "step"]


def test_a_stopped_chain_cuts_the_others():
    fit = read_fit(FRAME[:-3])
    np.testing.assert_equal(fit.variables["mu"], MU[:, :9])
    assert "(12, 9 draws)" in fit.notes[0]


def test_without_a_chain_column_a_note_says_one_chain():
    fit = read_fit(FRAME[["mu"]])
    assert fit.variables["mu"].shape == (1, 24) and "no chain column" in fit.notes[0]


def test_columns_that_are_not_numbers_are_skipped():
    flags = pd.array([True, None] * 12, dtype="boolean")
    frame = FRAME.assign(model="a", when=pd.Timestamp(2020, 1, 1), flag=flags, count=DRAW)
    fit = read_fit(frame)
    assert list(fit.skipped) == ["model", "when", "flag"]
    assert fit.variables["count"].dtype.kind == "i"


@pytest.mark.parametrize("library", [pd, pl])
def test_cells_may_hold_vectors(library):
    pairs = [[value, -value] for value in MU.ravel().tolist()]
    fit = read_fit(library.DataFrame({"chain": CHAIN, "v": pairs}))
    np.testing.assert_equal(dict(fit.variables), {"v[0]": MU, "v[1]": -MU})


def test_the_frames_that_arviz_makes():
    names = [("posterior", "mu"), ("posterior", "theta[0]", "Choate"), ("sample_stats", "lp")]
    frame = pd.DataFrame({"chain": CHAIN, "draw": DRAW, **dict.fromkeys(names, MU.ravel())})
    assert list(read_fit(frame).variables) == ["mu", "theta[Choate]"]


def test_those_frames_are_read_alike_from_a_file(tmp_path):
    columns = {
        ("posterior", "theta[0]", "it's, 1"): MU.ravel(),
        ("posterior", "b[0,0]", np.int64(3), np.str_("x")): -MU.ravel(),
        ("sample_stats", "diverging"): DRAW == 1,
        ("sample_stats", "perf_counter_start"): np.sqrt(DRAW),
    }
    frame = pd.DataFrame({"chain": CHAIN, "draw": DRAW, **columns})
    frame.to_csv(path := tmp_path / "fit.csv")
    for fit in map(read_fit, (frame, path, pd.read_csv(path))):
        assert list(fit.variables) == ["theta[it's, 1]", "b[3,x]"]
        assert fit.run.statistics["diverging"].sum() == len(MU)
        assert "perf_counter_start" in fit.run.read


def test_stan_columns_are_respelled_only_in_stan_tables():
    frame = FRAME.assign(**{"beta.1": 1.0, "a.b": 1.0, "lp__": 1.0})
    assert list(read_fit(frame).variables) == ["mu", "beta.1", "a.b", "lp__"]
    fit = read_fit(frame.assign(accept_stat__=1.0, stepsize__=1 / DRAW))
    assert list(fit.variables) == ["mu", "beta[1]", "a.b", "lp__"]
    assert "may hold warm-up" in fit.notes[0]


def test_in_a_long_table_text_spoils_only_its_own_variable():
    long = FRAME.assign(tau="?").melt(["chain", "draw"], var_name="Parameter")
    fit = read_fit(long.drop(columns="draw"))
    np.testing.assert_equal(dict(fit.variables), {"mu": MU})
    assert "the first at row 24" in text_of(fit.skipped["tau"])


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.concat([FRAME, FRAME[3:4]]), r"draw 4 of chain 1 more than once \(row 3 and row 24\)"),
        (FRAME.drop(columns="chain"), "more than once.*column named chain"),
        (FRAME.assign(chain=FRAME.chain.where(FRAME.index != 5)), "no value at row 5"),
        (FRAME.assign(chain=["a"] * 23 + [None]), "no value at row 23"),
        (FRAME.assign(draw=FRAME.mu), "whole number.*rename"),
        (FRAME.assign(chain=range(24)), "24 chains of 1 draws"),
        (FRAME.assign(Chain=1), "several chain columns"),
        (FRAME[["chain", "mu", "mu"]], "repeats a column name"),
        (FRAME[:0], "no rows"),
        (FRAME[["chain", "draw"]], "no variables"),
        (FRAME.pivot(index="draw", columns="chain", values="mu"), "along the columns"),
        (pd.DataFrame({"chain 1": MU[0], "chain 2": MU[1]}), "a column for each chain"),
        (FRAME[["chain", "mu"]].melt("chain").assign(i=1), "no draw column"),
        (pd.DataFrame(MU), "numbered columns"),
        (FRAME.assign(log_g__=0), "variational"),
        (pd.DataFrame({"mean": MU[0], "r_hat": 1.0}), "summary"),
        ({"chain": CHAIN, "mu": MU[0]}, "differ in length"),
    ],
)
def test_doubtful_tables_are_refused(table, message):
    with pytest.raises(ValueError, match=message):
        read_fit(table)
