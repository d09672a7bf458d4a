import re
import sys

import numpy as np
import pytest
from oracles import ar1

import ecdfwidget as ew


def test_one_bad_variable_does_not_stop_the_rest():
    draws = np.random.default_rng(0).normal(size=(4, 100, 50))
    draws[2, 5, 17] = np.nan
    report = ew.diagnose({"b": draws, "fixed": np.ones((4, 100))})
    assert len(report) == 49
    assert "1 NaN" in report.skipped["b[17]"] and "[2, 5]" in report.skipped["b[17]"]
    assert "constant" in report.skipped["fixed"]


def test_every_kind_of_source_gives_what_check_chains_gives(tmp_path):
    pd, xr = pytest.importorskip("pandas"), pytest.importorskip("xarray")
    draws = ar1(np.random.default_rng(1), 0.5, (4, 200)).round(2)
    table = pd.DataFrame({"chain": np.repeat(range(4), 200), "mu": draws.ravel()})
    table.to_csv(tmp_path / "fit.csv", index=False)
    sources = [{"mu": draws}, xr.Dataset({"mu": (("draw", "chain"), draws.T)}), table]
    for source in [*sources, tmp_path / "fit.csv"]:
        check = ew.diagnose(source)["mu"]
        assert check.p_value == ew.check_chains(draws).p_value
        assert np.array_equal(check.counts, ew.check_chains(draws).counts)


def test_chains_are_called_what_the_source_calls_them():
    pd = pytest.importorskip("pandas")
    draws = np.random.default_rng(2).normal(size=(3, 300)) + np.array([[0], [0], [1]])
    table = pd.DataFrame({".chain": np.repeat([1, 2, 3], 300), "mu": draws.ravel()})
    assert "Chain 3 is higher" in ew.diagnose(table)["mu"].summary()


@pytest.mark.parametrize("phi", [0, 0.5])
def test_a_chain_0_6_sd_off_would_be_flagged_among_1000_variables(phi):
    for draws in ar1(np.random.default_rng(3), phi, (5, 4, 1000)):
        draws[0] += 0.6
        healthy = dict.fromkeys(map(str, range(999)), ew.check_pit([0.2, 0.7]))
        assert ew.Report(healthy | {"outlier": ew.check_chains(draws)}).flagged == ("outlier",)


def test_worst_first_and_selection():
    rng = np.random.default_rng(4)
    fit = {"mu": rng.normal(size=(4, 300)), "theta": rng.normal(size=(4, 300, 3))}
    fit["theta"][1, :, 2] += 1
    assert next(iter(ew.diagnose(fit))) == "theta[2]"
    assert set(ew.diagnose(fit, variables="th*")) == {"theta[0]", "theta[1]", "theta[2]"}
    with pytest.raises(ValueError, match="Did you mean 'theta'"):
        ew.diagnose(fit, variables=["thetta"])
    with pytest.raises(ValueError, match="prob is 5"):
        ew.diagnose({"fixed": np.ones((2, 10))}, prob=5)


def test_progress_shows_when_asked_and_not_otherwise(capsys):
    draws = np.random.default_rng(5).normal(size=(2, 50, 3))
    ew.diagnose(draws)
    assert capsys.readouterr().err == ""
    ew.diagnose(draws, progress=True)
    assert re.search(r"Variables: .* 0/3", capsys.readouterr().err)


def test_an_interrupt_ends_the_work_and_spoils_nothing(monkeypatch):
    module, started = sys.modules[ew.diagnose.__module__], []
    draws = np.random.default_rng(0).normal(size=(4, 5000, 40))

    def interrupted(items, *_):
        yield next(items)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(module, "track", interrupted)
        patch.setattr(module, "is_constant", started.append)
        with pytest.raises(KeyboardInterrupt):
            ew.diagnose(draws)
    assert 0 < len(started) < 10
    assert ew.diagnose(draws[..., :2])["x[0]"].p_value == ew.check_chains(draws[..., 0]).p_value


def figures(report):
    checks = {name: (check.p_value, check.rhat, check.ess_bulk) for name, check in report.items()}
    return report.status, checks, set(report.skipped)


@pytest.fixture
def warming():
    """Draws that are far out, and a variable that moves, in the first 50 alone."""
    draws = ar1(np.random.default_rng(6), 0.3, (2, 4, 600))
    start = np.arange(600) < 50
    diverging = np.tile(start, (4, 1))
    return {"a": draws[0] + 9 * start, "b": draws[1] * start, "diverging": diverging}


def test_discard_gives_what_the_later_draws_give(warming):
    report = ew.diagnose(warming, discard=50)
    later = ew.diagnose({name: values[:, 50:] for name, values in warming.items()})
    assert figures(report) == figures(later)
    assert "diverged" in ew.diagnose(warming).summary() and "diverged" not in report.summary()
    assert "after the first 50" in report.skipped["b"]


def test_discard_counts_from_the_end_of_marked_warm_up(warming):
    marked = {**warming, "warmup": np.tile(np.arange(600) < 20, (4, 1))}
    assert figures(ew.diagnose(marked, discard=30)) == figures(ew.diagnose(warming, discard=50))


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_broken_draws_count_only_if_they_are_kept(warming, bad):
    clean = ew.diagnose(warming, discard=50)
    warming["a"][2, 49] = bad
    report = ew.diagnose(warming, discard=50)
    assert figures(report) == figures(clean)
    assert "draws[:, 40:][2, 9]" in ew.diagnose(warming, discard=40).skipped["a"]


@pytest.mark.parametrize(
    ("chains", "discard", "error", "words"),
    [
        (4, -1, ValueError, "Pass 0 or more"),
        (4, 0.5, TypeError, "not an integer"),
        (4, 97, ValueError, "at most 96"),
        (1, 93, ValueError, "at most 92"),
    ],
)
def test_a_wrong_discard_is_refused(chains, discard, error, words):
    with pytest.raises(error, match=f"discard is .*{words}"):
        ew.diagnose({"a": np.zeros((chains, 100))}, discard=discard)
