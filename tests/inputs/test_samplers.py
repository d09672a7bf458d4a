"""What samplers return. Stand-ins have the surface of the real classes, which are heavy."""

from collections import namedtuple
from types import SimpleNamespace

import emcee
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ecdfwidget as ew
from ecdfwidget.inputs import read_fit

RNG = np.random.default_rng(0)
MU, B = RNG.normal(size=(4, 50)), RNG.normal(size=(4, 50, 2))
STEP_SIZES = np.repeat([[0.9], [0.7], [0.8], [0.6]], 50, axis=1)


def assert_read(fit, **expected):
    assert list(fit.variables) == list(expected or ["mu"])
    for name, values in (expected or {"mu": MU}).items():
        np.testing.assert_allclose(fit.variables[name], values)


@pytest.mark.parametrize(
    "values",
    [RNG.beta(3, 1, 1000), {"a": RNG.integers(100, size=300), "b": RNG.integers(50, size=300)}],
)
def test_what_may_be_pit_values_or_ranks_gets_no_verdict_as_a_chain(values):
    for data in (values, pd.DataFrame(values if isinstance(values, dict) else {"u": values})):
        report = ew.ECDFWidget(data).data
        assert report.status == "inconclusive" and "check_pit(u) or check_ranks" in report.summary()


def test_a_chain_within_0_and_1_is_still_a_chain_if_it_is_marked_or_sticky():
    u = RNG.beta(3, 1, 1000)
    for chain in (u[None], np.repeat(u, 5), u - 0.5):
        assert "PIT" not in ew.diagnose(chain).summary()


def test_named_tuples_are_variables_however_nested():
    position = namedtuple("Position", "mu tau")(MU, MU + 1)
    assert_read(read_fit(position), mu=MU, tau=MU + 1)
    state = namedtuple("State", "position logdensity")(position, -MU)
    assert list(read_fit(state).variables) == ["position.mu", "position.tau", "logdensity"]
    with pytest.raises(TypeError, match="use diagnose"):
        ew.check_chains(position)


class PyStanFit(dict):
    def __init__(self):
        turns = {
            "mu": MU.T.reshape(1, -1),
            "b": B.T.reshape(2, -1),
            "divergent__": MU.T.reshape(1, -1) > 2,
        }
        super().__init__(turns)
        self.num_chains, self.num_warmup, self.num_thin, self.save_warmup = 4, 19, 2, True
        self.param_names, self.dims = ("mu", "b"), ([], [2])
        self.sample_and_sampler_param_names = ("divergent__",)

    def to_frame(self):
        raise AssertionError("pandas is not needed")


def test_pystans_fit_has_its_real_chains_without_warm_up():
    fit = read_fit(PyStanFit())
    assert_read(fit, mu=MU[:, 10:], **{"b[1]": B[:, 10:, 0], "b[2]": B[:, 10:, 1]})
    assert np.array_equal(fit.run.statistics["diverging"], MU[:, 10:] > 2)
    assert fit.run.read == "Read 4 chains × 40 draws of 3 variables, without warm-up."


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize(
    ("name", "marks"),
    [
        ("stepsize__", STEP_SIZES),
        ("Replicate_ID", np.repeat(np.c_[:4], 50, axis=1)),
        ("run", np.repeat(np.c_[list("wxyz")], 50, axis=1)),
    ],
)
def test_chains_are_found_under_any_name_in_turn_or_end_to_end(name, marks, order):
    fit = read_fit(pd.DataFrame({name: marks.ravel(order), "mu": MU.ravel(order)}))
    assert_read(fit)
    assert f"{name!r} shows 4 chains" in fit.notes[0]


def test_a_counter_that_starts_afresh_shows_the_chains():
    assert_read(read_fit(pd.DataFrame({"state": np.tile(np.arange(50) * 10, 4), "mu": MU.ravel()})))


def test_marks_that_disagree_and_pystans_frame_without_marks_are_refused():
    table = pd.DataFrame({"a": np.arange(200) % 2, "b": np.arange(200) // 100, "mu": MU.ravel()})
    with pytest.raises(ValueError, match="both 'a' and 'b' could mark"):
        read_fit(table)
    with pytest.raises(ValueError, match="PyStan"):
        read_fit(table[["mu"]].rename_axis(index="draws", columns="parameters"))


def test_a_discrete_variable_marks_no_chains():
    for k in RNG.integers(3, size=(300, 60)).repeat(2, axis=1):
        assert read_fit(pd.DataFrame({"k": k, "mu": MU.ravel()[:120]})).chains == ("0",)


@pytest.mark.parametrize("counter", [np.r_[1, 1:50] * np.r_[1, [500] * 49], np.arange(50) / 10])
def test_a_column_that_only_counts_draws_is_left_out_by_name(counter):
    fit = read_fit(pd.DataFrame({"Gen": counter, "mu": MU[0]}))
    assert_read(fit, mu=MU[:1])
    assert fit.run.read.endswith("without Gen.")


def keys(chain="chain", draw="iteration"):
    return {chain: np.repeat([1, 2, 3, 4], 50), draw: np.tile(np.arange(1, 51), 4)}


def test_turings_statistics_are_no_variables():
    statistics = dict.fromkeys(
        ["step_size", "nom_step_size", "n_steps", "acceptance_rate"], STEP_SIZES.ravel()
    )
    fit = read_fit(
        pd.DataFrame({**keys(), "mu": MU.ravel(), **statistics, "numerical_error": MU.ravel() > 2})
    )
    assert_read(fit)
    assert fit.run.statistics["diverging"].sum() == (MU > 2).sum()


def test_tidybayes_long_table_has_an_element_for_each_index():
    parts = [("b", 1, B[..., 0]), ("b", 2, B[..., 1]), ("mu", np.nan, MU)]
    table = pd.concat(
        pd.DataFrame(
            {**keys(".chain", ".iteration"), "i": i, ".variable": name, ".value": x.ravel()}
        )
        for name, i, x in parts
    )
    fit = read_fit(table)
    assert_read(fit, **{"b[1]": B[..., 0], "b[2]": B[..., 1]}, mu=MU)
    assert not fit.skipped


def dataset(**arrays):
    return xr.Dataset({name: (("chain", "draw"), x) for name, x in arrays.items()})


def test_marked_warm_up_is_left_out_with_a_note():
    marks = np.tile(np.arange(50) < 20, (4, 1))
    restarting = {"chain": keys()["chain"], "draw": np.tile(np.r_[:20, :30], 4)}
    for source in (
        pd.DataFrame({**restarting, ".warmup": marks.ravel(), "mu": MU.ravel()}),
        {"posterior": {"mu": MU}, "sample_stats": {"tune": marks}},
        dataset(mu=MU).assign_attrs(num_draws_warmup=20, num_draws_sampling=30),
    ):
        fit = read_fit(source)
        assert_read(fit, mu=MU[:, 20:])
        assert "warm-up" in fit.notes[0] and "without warm-up" in fit.run.read


def test_an_interrupted_run_is_cut_at_its_stop_in_floats_and_integers():
    done = np.arange(50) < np.c_[[40, 50, 35, 44]]
    counts = RNG.integers(1, 9, (4, 50))
    fit = read_fit({"k": counts * done, "mu": np.where(done, MU, np.nan)})
    assert_read(fit, k=counts[:, :35], mu=MU[:, :35])
    assert_read(read_fit({"k": counts * done, "j": 0 * counts}), k=counts * done, j=0 * counts)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            'name,Mean,MCSE,N_Eff,R_hat\n"lp__",-7.2,0.02,1335.4,1.0\n"theta",0.2,0.01,1200.1,1.0\n',
            "summary",
        ),
        (
            "# stan_version_major=2\n# algorithm=meanfield\nlp__,mu\n0,0.1\n0,0.2\n0,0.4\n0,0.3\n",
            "variational",
        ),
    ],
)
def test_files_without_chains_are_refused_by_name(tmp_path, text, message):
    (tmp_path / "out.csv").write_text(text)
    with pytest.raises(ValueError, match=message):
        read_fit(tmp_path / "out.csv")


def test_coda_files_by_their_index_their_folder_or_a_glob(tmp_path):
    (tmp_path / "CODAindex.txt").write_text("mu 1 50\nb[1] 51 100\n")
    for chain in range(4):
        rows = np.c_[np.tile(np.arange(1001, 1051), 2), np.r_[MU[chain], B[chain, :, 0]]]
        np.savetxt(tmp_path / f"CODAchain{chain + 1}.txt", rows, "%d  %.17g")
    for source in (
        tmp_path / "CODAindex.txt",
        tmp_path,
        tmp_path / "CODA*",
        tmp_path / "CODAchain*.txt",
    ):
        assert_read(read_fit(source), mu=MU, **{"b[1]": B[..., 0]})
    (tmp_path / "CODAchain4.txt").write_text("1001 0.5\n")
    with pytest.raises(ValueError, match=r"CODAchain4.txt has 1 lines.*lists 100"):
        read_fit(tmp_path)


@pytest.mark.filterwarnings("ignore:Consolidated metadata")
def test_a_trees_dict_and_a_zarr_store(tmp_path):
    tree = xr.DataTree.from_dict(
        {"posterior": dataset(mu=MU), "sample_stats": dataset(diverging=MU > 2)}
    )
    tree.to_zarr(tmp_path / "fit.zarr")
    for source in (tree.to_dict(), tmp_path / "fit.zarr"):
        assert_read(fit := read_fit(source))
        assert "diverging" in fit.run.statistics


class MCMC:
    num_warmup, last_state = 10, SimpleNamespace(i=np.full(4, 60))

    def get_samples(self, group_by_chain=False):
        return {"mu": MU if group_by_chain else MU.ravel()}

    def get_extra_fields(self, group_by_chain=False):
        return {"diverging": MU > 2 if group_by_chain else None}


def test_numpyros_mcmc():
    assert_read(fit := read_fit(mcmc := MCMC()))
    assert "diverging" in fit.run.statistics
    mcmc.num_warmup = 60
    with pytest.raises(ValueError, match="only warm-up"):
        read_fit(mcmc)


def test_emcees_sampler_with_a_note_on_its_walkers():
    sampler = emcee.EnsembleSampler(
        6, 2, lambda p: -(p["a"] ** 2) - p["b"] ** 2, parameter_names=["a", "b"]
    )
    with pytest.raises(ValueError, match="run_mcmc"):
        read_fit(sampler)
    sampler.run_mcmc(
        emcee.State(RNG.normal(size=(6, 2)), random_state=np.random.RandomState(0).get_state()), 30
    )
    a, b = sampler.get_chain().T
    assert_read(fit := read_fit(sampler), a=a, b=b)
    assert "coupled" in fit.notes[0]
    assert list(read_fit(sampler.backend).variables) == ["x[0]", "x[1]"]


def test_a_wide_file_is_read_to_the_last_digit_by_either_parser(tmp_path, monkeypatch):
    values = RNG.normal(size=(300, 700)) * 10.0 ** RNG.integers(-30, 30, 700)
    pd.DataFrame(values).add_prefix("v").to_csv(tmp_path / "wide.csv", index=False)
    for _ in range(2):
        assert np.array_equal(
            np.vstack(list(read_fit(tmp_path / "wide.csv").variables.values())).T, values
        )
        monkeypatch.setattr("ecdfwidget.inputs.files.csv_numbers.find_spec", lambda name: None)


def test_in_a_dict_a_name_ending_in_underscores_is_the_samplers_only_among_stans_own():
    draws = np.random.default_rng(0).normal(size=(4, 100))
    assert set(ew.diagnose({"mu": draws, "raw__": draws})) == {"mu", "raw__"}
    assert set(ew.diagnose({"mu": draws, "raw__": draws, "energy__": draws})) == {"mu"}


@pytest.mark.parametrize("order", ["Gen run mu", "run Gen mu"])
def test_every_column_that_marks_the_chains_is_left_out(order):
    run, step = np.indices(MU.shape).reshape(2, -1)
    table = pd.DataFrame({"Gen": 100 * step, "run": run, "mu": MU.ravel()})
    fit = read_fit(table[order.split()])
    assert list(fit.variables) == ["mu"] and np.array_equal(fit.variables["mu"], MU)
