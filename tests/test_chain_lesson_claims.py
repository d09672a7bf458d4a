"""The formulas and figures of lessons 05, 06, 06b and 08, against simulation or enumeration."""

import ast
import itertools
import re
from functools import cache
from math import comb
from pathlib import Path

import nbformat
import numpy as np
import pytest
from scipy import integrate, optimize, stats

import ecdfwidget as ew
from ecdfwidget.teaching import ar1, check_answer, eight_schools

ROOT = Path(__file__).parents[1]


@cache
def sources(number, kind):
    cells = nbformat.read(next((ROOT / "notebooks").glob(f"{number}-*")), 4).cells
    return [cell.source for cell in cells if cell.cell_type == kind]


def function(number, name):
    """A function as the lesson defines it."""
    nodes = [node for code in sources(number, "code") for node in ast.parse(code).body]
    names = {"np": np, "ew": ew, "ar1": ar1}
    exec("\n".join(ast.unparse(n) for n in nodes if isinstance(n, ast.FunctionDef)), names)
    return names[name]


def assert_share(events, share):
    error = np.sqrt(share * (1 - share) / len(events))
    assert np.mean(events) == pytest.approx(share, abs=3 * error)


def central_width(values):
    return np.ptp(np.quantile(values, [0.1, 0.9]))


def test_the_law_and_variance_of_a_count_are_those_of_all_arrangements():
    chains, n, s = 3, 4, 6
    counts = [sum(r < s for r in ranks) for ranks in itertools.combinations(range(chains * n), n)]
    total, z = chains * n, s / (chains * n)
    law = [comb(n, k) * comb(total - n, s - k) / comb(total, s) for k in range(n + 1)]
    assert np.bincount(counts) / len(counts) == pytest.approx(law)
    assert np.var(counts) == pytest.approx(n * z * (1 - z) * (total - n) / (total - 1))


def excess_of_the_other_chains(seed, shift):
    """By how many draws they leave the band, in the playground of lesson 05."""
    check = function("05", "outlying_chains")(np.random.default_rng(seed), shift=shift)
    return np.maximum(check.band.lower - check.counts, check.counts - check.band.upper)[1:].max()


def test_the_other_chains_leave_the_band_at_the_shifts_that_the_playground_names():
    first_sample = [excess_of_the_other_chains(0, shift) for shift in (0.15, 0.2, 0.3, 0.35)]
    assert first_sample == [0, 1, 2, 3]
    assert_share([excess_of_the_other_chains(seed, 0.1) > 0 for seed in range(40)], 0.07)
    assert_share([excess_of_the_other_chains(seed, 0.65) > 0 for seed in range(40)], 0.9)


def test_split_rhat_detects_a_shared_drift_and_the_band_and_classic_rhat_do_not():
    rhat = function("05", "classic_rhat")
    runs = ar1(0.3, (20, 4, 1000), seed=0) + np.linspace(0, 1, 1000)
    split = np.array([rhat(run.reshape(8, 500)) for run in runs])
    derived = np.sqrt(1 + 8 / 7 * (1 / 16) / (1 + 1 / 48))
    assert round(derived, 3) == 1.034
    assert split.mean() == pytest.approx(derived, abs=3 * stats.sem(split))
    assert max(map(rhat, runs)) < 1.01 < split.min()
    checks = [ew.check_chains(run) for run in runs]
    assert [check.rhat for check in checks] == pytest.approx(split, abs=0.002)
    assert {check.status for check in checks} == {"inconclusive"}


@pytest.mark.parametrize(("thin", "ess"), [(1, 53), (19, 40), (100, 10)])
def test_the_ess_of_a_thinned_chain_gives_the_variance_of_its_mean(thin, ess):
    assert round(1000 / thin * (1 - 0.9**thin) / (1 + 0.9**thin)) == ess
    means = ar1(0.9, (4000, 1000), seed=thin)[:, ::thin].mean(axis=1)
    assert 1 / means.var() == pytest.approx(ess, rel=4 * np.sqrt(2 / len(means)))


def test_the_pooled_ess_leaves_two_or_three_draws_and_with_two_nothing_is_rare():
    for seed in range(20):
        draws = ar1(0.5, (4, 1000), seed=seed) + np.array([[3], [0], [0], [0]])
        assert len(draws[0, :: ew.thinning_factor(draws, pooled=True)]) in (2, 3)
    orders = set(itertools.permutations([0, 0, 1, 1, 2, 2, 3, 3]))
    assert np.mean([order[-1] == order[-2] for order in orders]) == pytest.approx(1 / 7)


def test_the_permutation_test_as_the_lesson_states_it_has_its_type_i_error_rate():
    z, rng = np.arange(1, 10) / 10, np.random.default_rng(0)

    def p_value(draws):
        below = stats.rankdata(draws).reshape(32, -1, 1) <= z * draws.size
        orders = [np.arange(32), *(rng.permutation(32) for _ in range(99))]
        blocks = below.mean(axis=1)[orders].reshape(100, 4, 8, -1)
        sd = np.sqrt(blocks.var(axis=2, ddof=1).mean(axis=1, keepdims=True) / 8)
        observed, *permuted = (np.abs(blocks.mean(axis=2) - z) / sd).max(axis=(1, 2))
        return (1 + np.sum(permuted >= observed)) / 100

    assert_share([p_value(draws) <= 0.05 for draws in ar1(0.7, (600, 4, 800), seed=1)], 0.05)


def test_the_two_sample_statistic_is_the_one_that_the_band_uses():
    rng = np.random.default_rng(0)
    first, second = rng.normal(size=60), rng.normal(0.4, 1, 25)
    check = ew.check_samples({"first": first, "second": second})
    s = check.counts.sum(axis=0)
    r = np.searchsorted(np.sort(stats.rankdata([*first, *second])[:60]), s, side="right")
    law = stats.hypergeom(85, 60, s[1:])
    observed = 2 * np.minimum(law.cdf(r[1:]), law.sf(r[1:] - 1)).min()
    assert np.log(observed / check.band.gamma) == pytest.approx(check.log_gamma_ratio)


def test_the_playground_of_two_methods_shows_the_figures_in_its_answers():
    def shown(**settings):
        return function("06b", "two_methods")(np.random.default_rng(0), **settings)

    few, many = (shown(phi=0.0, width=0.9, size=size) for size in (300, 5000))
    assert "0.84 times as wide" in few.summary() and round(few.p_value, 2) == 0.02
    assert "0.87 times as wide" in many.summary() and many.p_value <= 1e-4
    narrow, wide = (shown(phi=phi, width=1.0).bands[1] for phi in (0.0, 0.9))
    assert 1.15 < np.max(wide.upper - wide.lower) / np.max(narrow.upper - narrow.lower) < 1.35


def test_the_best_mean_field_fit_to_two_normals_has_their_conditional_variance():
    rho, x = 0.9, np.linspace(-8, 8, 161)
    plane = np.stack(np.meshgrid(x, x), axis=-1)
    log_p = stats.multivariate_normal.logpdf(plane, cov=[[1, rho], [rho, 1]])

    def divergence(sd):
        log_q = stats.norm.logpdf(plane, scale=sd).sum(axis=-1)
        return integrate.trapezoid(integrate.trapezoid(np.exp(log_q) * (log_q - log_p), x), x)

    u = 0.7**2 / (1 - rho**2)
    assert divergence(0.7) == pytest.approx(u - np.log(u) - 1 - np.log(1 - rho**2) / 2)
    assert round(optimize.minimize_scalar(divergence, bounds=(0.2, 1.5)).x, 2) == 0.44


def test_what_the_lesson_says_of_advi_holds_for_every_seed_of_the_optimiser():
    schools = eight_schools("non-centred")
    fits, tau = schools.provenance["variational"]["fits"], schools.draws["tau"]
    ratios = {
        form: np.array(fits[form]["tau_central_80_width"]) / central_width(tau) for form in fits
    }
    assert np.quantile(ratios["non-centred"], [0, 1]).round(2).tolist() == [0.64, 0.71]
    assert set(ratios["centred"].round(1)) == {0.5}
    assert round(np.median(tau), 1) == 2.7 and set(np.round(fits["centred"]["tau_median"])) == {6}
    assert set(np.round(fits["non-centred"]["elbo"], 1)) == {-31.6}
    assert set(np.round(fits["centred"]["elbo"], 1)) == {-33.4}


def test_the_two_advi_fits_err_in_opposite_ways_on_a_difference_between_schools():
    schools = eight_schools("non-centred")
    fits = (schools.draws, schools.variational, eight_schools("centred").variational)
    shares = [np.mean(fit["theta"][..., 0] - fit["theta"][..., 2] > 10) for fit in fits]
    assert np.round(shares, 2).tolist() == [0.1, 0.04, 0.2]


def test_the_funnel_affects_every_variable_and_is_named_only_with_theta():
    draws = eight_schools("centred").draws
    report = ew.diagnose(draws)
    assert len(report.flagged) == 10 and report.problems[0].code == "funnel"
    without = ew.diagnose(draws, variables=["mu", "tau"])
    assert "funnel" not in [problem.code for problem in without.problems]


def test_the_tables_of_lesson_08_have_every_cause_and_only_real_codes():
    def codes(text):
        first_cells = re.findall(r"^\| (`[^|]+) \|", text, re.M)
        return set(re.findall(r"`(\w+)`", " ".join(first_cells)))

    manual = (ROOT / "docs/api.md").read_text(encoding="utf-8").partition("### Problem codes")[2]
    (causes,) = [table for table in manual.split("\n\n") if re.match(r"\| \[?Cause", table)]
    assert codes(causes) and codes(causes) <= codes("\n".join(sources("08", "markdown")))
    assert codes("\n".join(sources("08", "markdown"))) <= codes(manual)


def run_of_lesson_08(seed, target, starts, step, draws=1000):
    rng = np.random.default_rng(seed)
    return function("08", "metropolis")(function("08", target), starts, step, draws, rng)


def test_the_first_sample_of_the_sampler_playground_has_the_statuses_in_its_answers():
    runs = [run_of_lesson_08(0, "one_mode", [-9, -3, 3, 9], step) for step in (0.1, 0.5, 2.5)]
    runs.append(run_of_lesson_08(0, "two_modes", [6, 6, 6, 6], 1.5, 4000))
    assert [ew.check_chains(run).status for run in runs] == ["fail", "inconclusive", "pass", "pass"]


@pytest.mark.slow
def test_a_good_sampler_is_accepted_whatever_its_seed():
    runs = [run_of_lesson_08(seed, "two_modes", [-9, -3, 3, 9], 12, 4000) for seed in range(40)]
    accepted = [check_answer("8.3", run).status == "correct" for run in runs]
    assert sum(accepted) >= 39


def blocks_as_lists(draws, length, rng):
    blocks = [list(row[t : t + length]) for row in draws for t in range(0, len(row), length)]
    rng.shuffle(blocks)
    each = len(blocks) // len(draws)
    return [list(itertools.chain(*blocks[i : i + each])) for i in range(0, len(blocks), each)]


def deal(draws, length, rng):
    """The exercise's name in earlier releases."""
    return rng.permutation(draws.reshape(-1, length)).reshape(draws.shape)


SPOILED = ar1(0.4, (3, 1000), seed=2)[[0, 1, 2, 1]] + 7 * np.exp(-np.arange(1000) / 15)


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("5.1", lambda x, s: [sum(v <= sorted(x.flat)[s - 1] for v in row) for row in x]),
        ("5.1", lambda x, s: np.bincount(np.argsort(x, None)[:s] // x.shape[1], minlength=len(x))),
        *(("5.2", answer) for answer in (3.5, "3,54", 5 / 2**0.5)),
        ("5.3", "C."),
        *(("5.5", answer) for answer in ("2/5", "40%", [0.4])),
        *(("6.1", answer) for answer in (444, 440, "4000/9")),
        ("6.2", lambda x, ess: [list(row[:: int(-(-x.size // ess))]) for row in x]),
        ("6.3", blocks_as_lists),
        ("6.3", lambda *case: list(deal(*case))),
        ("6.3", deal),
        ("6.5", "420"),
        ("6b.1", "2.45"),
        ("6b.2", lambda a, b: stats.iqr(b, rng=(10, 90)) / stats.iqr(a, rng=(10, 90))),
        ("6b.3", lambda a, b: [max(pair) for pair in zip(a, b, strict=True)]),
        ("6b.3", lambda a, b: (a > 0) & (b > 0)),
        ("8.1", lambda x, names: {name: x.T[i].tolist() for i, name in enumerate(names)}),
        *(("8.2", answer) for answer in ("87%", 0.87)),
        ("8.3", run_of_lesson_08(1, "two_modes", [-6, -6, 6, 6], 10, 6000).tolist()),
        *(("8.5", SPOILED[[0, 2, 3], start:]) for start in (60, 150, 300)),
        ("8.5", [list(chain[200:]) for chain in SPOILED[:3]]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_right_answer_is_accepted_in_another_form(number, answer):
    feedback = check_answer(number, answer)
    assert feedback.status == "correct", feedback.message
