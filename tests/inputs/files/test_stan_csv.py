import numpy as np
import pytest

from ecdfwidget.inputs import read_fit

SAMPLER = "lp__,accept_stat__,stepsize__,divergent__"
ADAPTED = "# Adaptation terminated\n# Step size = 0.8\n# Elements of inverse mass matrix:\n# 1, 2\n"
TIMING = "# \n#  Elapsed Time: 0.1 seconds (Warm-up)\n# \n"
DRAWS = [10.25, 11.25, 12.25, 13.25, 14.25, 15.25]


def output(*, warmup=0, marker=ADAPTED, names="theta", sampler=SAMPLER, start=0, **settings):
    """The text of a CmdStan file: warm-up draws are -1, and the rest DRAWS + start."""
    settings = {"stan_version_major": 2, "model": "m", "method": "sample", "id": 1, **settings}

    def rows(values):
        fixed = "0," * len(sampler.split(",")) if sampler else ""
        return "".join(fixed + ",".join([str(v)] * len(names.split(","))) + "\n" for v in values)

    return (
        "".join(f"#   {key} = {value} (Default)\n" for key, value in settings.items())
        + f"{sampler},{names}\n".lstrip(",")
        + rows([-1] * warmup)
        + marker
        + rows(np.add(DRAWS, start))
        + TIMING
    )


@pytest.fixture
def read(tmp_path):
    def read(*texts):
        for i, text in enumerate(texts):
            (tmp_path / f"out_{i + 1}.csv").write_text(text)
        return read_fit(str(tmp_path / "out_*.csv"))

    return read


def test_columns_are_respelled_and_only_lp_is_kept_from_the_sampler(read):
    fit = read(output(names="beta.1,L.2.10,z.real,t:1,t:2.1,chain,draw,index"))
    names = ["lp__", "beta[1]", "L[2,10]", "z[real]", "t.1", "t.2[1]", "chain", "draw", "index"]
    assert list(fit.variables) == names
    assert fit.variables["chain"].tolist() == [DRAWS]
    assert (fit.chains, fit.notes, fit.skipped) == (("1",), (), {})


@pytest.mark.parametrize("marker", [ADAPTED, ""])
@pytest.mark.parametrize(
    ("saved", "thin", "rows"),
    [(1, 1, 10), ("true", 3, 4), ("true", 5, 2), (0, 1, 0), ("false", 3, 0)],
)
def test_saved_warmup_is_left_out(read, marker, saved, thin, rows):
    fit = read(output(warmup=rows, marker=marker, num_warmup=10, save_warmup=saved, thin=thin))
    assert fit.variables["theta"].tolist() == [DRAWS]
    assert [f"{rows} saved warm-up" in str(note) for note in fit.notes] == [True] * bool(rows)


@pytest.mark.parametrize("algorithm", ["fixed_param", "hmc"])
def test_the_fixed_param_sampler_writes_no_warmup(read, algorithm):
    settings = {"algorithm": algorithm, "num_warmup": 2, "save_warmup": 1}
    fit = read(output(marker="", sampler="lp__,accept_stat__", **settings))
    assert fit.variables["theta"].tolist() == [DRAWS]


def test_generated_quantities(read):
    fit = read(output(method="generate_quantities", marker="", sampler="", names="y.1,y.2"))
    assert fit.variables["y[2]"].tolist() == [DRAWS] and "warm-up" in fit.notes[0]


@pytest.mark.parametrize("word", ["nan", "NaN", "-nan", "inf", "+inf", "-inf"])
def test_non_finite_values_are_passed_on(read, word):
    np.testing.assert_equal(
        read(output().replace("11.25", word)).variables["theta"][0, 1], float(word)
    )


@pytest.mark.parametrize("lost", range(1, len("0,0,0,0,16.25\n")))
def test_a_line_cut_anywhere_is_left_out(read, lost):
    fit = read(output(), output(id=2, start=1).removesuffix(TIMING)[:-lost])
    assert fit.variables["theta"].tolist() == [DRAWS[:5], DRAWS[1:]]
    assert "out_2.csv" in fit.notes[0] and "cut short" in fit.notes[0]
    assert "(6, 5 draws)" in fit.notes[1]


@pytest.mark.parametrize(("ids", "chains"), [((7, 3), ("7", "3")), ((0, 0), ("1", "2"))])
def test_chains_are_labelled_by_id_or_else_by_file(read, ids, chains):
    assert read(output(id=ids[0]), output(id=ids[1], start=1)).chains == chains


def test_a_file_saved_again_by_a_spreadsheet(read):
    text = output(warmup=2, save_warmup=1, num_warmup=2, names="beta.1")
    lines = [
        f'"{line}";;;;' if line.startswith("#") else line.replace(",", ";").replace(".25", ",25")
        for line in text.splitlines()
    ]
    assert read("\r\n".join(lines)).variables["beta[1]"].tolist() == [DRAWS]


def test_different_thinning_gets_a_note(read):
    assert "thinned differently" in read(output(thin=1), output(thin=2)).notes[0]


@pytest.mark.parametrize("method", ["optimize", "variational", "pathfinder", "laplace"])
def test_other_methods_are_refused_by_name(read, method):
    with pytest.raises(ValueError, match=f"method={method}.*no MCMC chains"):
        read(output(method=method))


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ([output(), output(names="tau")], "different columns: tau, theta"),
        ([output(), output(model="n")], r"different models \(m, n\)"),
        ([output(names="theta,p_theta,g_theta")], "diagnostic file"),
        ([output(marker="", save_warmup=1, num_warmup=100)], "only warm-up"),
        ([output(marker="", save_warmup=1)], "do not say how much"),
        ([output() + output(id=2)], "repeats its header"),
        ([output().replace("0,0,0,0,12.25", "0,0")], "2 cells at line 12"),
    ],
)
def test_doubtful_files_are_refused(read, texts, message):
    with pytest.raises(ValueError, match=message):
        read(*texts)


class CmdStanMCMC:
    """The surface of CmdStanPy's class, whose draws are (draw, chain, column)."""

    column_names = ("lp__", "energy__", "beta[1]")
    chain_ids = (3, 4)
    values = np.arange(30.0).reshape(5, 2, 3)

    def draws(self, *, inc_warmup=False):
        assert not inc_warmup
        return self.values


class CmdStanVB:
    column_names = ("lp__", "mu")

    def stan_variable(self, name):
        raise AssertionError("an approximation must not be read")


def test_a_cmdstanpy_fit():
    fit = read_fit(CmdStanMCMC())
    assert list(fit.variables) == ["lp__", "beta[1]"] and fit.chains == ("3", "4")
    np.testing.assert_equal(fit.variables["beta[1]"], CmdStanMCMC.values[:, :, 2].T)


def test_a_cmdstanpy_approximation_is_refused_by_name():
    generated = CmdStanMCMC()
    generated.previous_fit = CmdStanVB()
    for fit in (CmdStanVB(), generated):
        with pytest.raises(ValueError, match="variational"):
            read_fit(fit)
