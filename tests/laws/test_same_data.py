"""Law 1: reordering labelled data, or changing its container, changes only chance in a p-value."""

import pickle

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from laws.generated import (
    CONTAINERS,
    DEPARTURES,
    arrays,
    centres,
    containers,
    element,
    healthy_fit,
    healthy_fits,
    labelled,
    seeds,
    shuffled,
    sizes,
)
from laws.misfits import KINDS, MISFITS, call

import ecdfwidget as ew

few = settings(max_examples=15)
departures = st.sampled_from(list(DEPARTURES))


def assert_same_check(one, other):
    assert sorted(one.counts.tolist()) == sorted(other.counts.tolist())
    # Several standard errors of the coarsest resampled p-value.
    assert abs(one.p_value - other.p_value) <= 0.6 * max(one.p_value, other.p_value, 0.02)


def assert_same_report(one, other):
    others = {element(name): check for name, check in other.items()}
    assert {element(name) for name in one} == set(others)
    for name, check in one.items():
        assert_same_check(check, others[element(name)])
    if not 0.01 < min(one.to_dict()["p_adjusted"]) < 0.2:
        assert one.status == other.status


@few
@given(
    healthy_fits(), departures, st.sampled_from([0, 3]), st.sampled_from([0, 40]), containers, seeds
)
def test_diagnose(fit, departure, size, divergences, container, seed):
    rng = np.random.default_rng(seed)
    fit = fit.with_departure(departure, size).with_divergences(divergences)
    plain, other = (
        ew.diagnose(fit.groups),
        ew.diagnose(CONTAINERS[container](fit.rearranged(rng), rng)),
    )
    assert_same_report(plain, other)
    diverged = [problem for problem in other.problems if problem.code == "divergences"]
    assert [problem.message.split()[0] for problem in diverged] == ["40"] * bool(divergences)
    assert pickle.loads(pickle.dumps(other)).problems == other.problems
    for column in ("rhat", "ess_bulk", "ess_tail"):
        assert sorted(plain.to_dict()[column]) == pytest.approx(sorted(other.to_dict()[column]))


@few
@given(healthy_fits(), departures, st.sampled_from([0, 3]), seeds)
def test_check_chains(fit, departure, size, seed):
    draws = fit.with_departure(departure, size).posterior.a
    other = ew.check_chains(shuffled(draws, np.random.default_rng(seed)))
    assert_same_check(ew.check_chains(draws.values), other)


@settings(max_examples=6)
@given(seeds, arrays, st.sampled_from([0, 3]), containers)
def test_compare(seed, dims, size, container):
    rng = np.random.default_rng(seed)
    first, second = (healthy_fit(seed + i, draws=100, arrays=[dims]) for i in range(2))
    second = second.with_variables(a=second.posterior.a + size)
    handed = CONTAINERS[container](second.rearranged(rng), rng)
    assert_same_report(
        ew.compare({"one": first.groups, "two": second.groups}),
        ew.compare({"one": first.groups, "two": handed}),
    )


@few
@given(healthy_fits(), st.sampled_from([0, 3]), seeds)
def test_check_samples(fit, size, seed):
    rng = np.random.default_rng([seed, 1])
    draws, flat = fit.posterior.a, rng.normal(size, size=200)
    assert_same_check(
        ew.check_samples({"mcmc": draws.values, "flat": flat}),
        ew.check_samples({"flat": rng.permutation(flat).tolist(), "mcmc": shuffled(draws, rng)}),
    )


@settings(max_examples=6)
@given(seeds, arrays, containers)
def test_check_sbc(seed, dims, container):
    rng, runs = np.random.default_rng(seed), 20
    truth = labelled(rng.normal(size=(runs, *sizes(dims))) + centres(dims), ("simulation",), dims)
    fits = [healthy_fit(seed + run, chains=2, draws=60, arrays=[dims]) for run in range(runs)]
    plain = ew.check_sbc({"b": truth}, [fit.groups for fit in fits])
    other = ew.check_sbc(
        {"b": shuffled(truth, rng).transpose("simulation", ...)},
        [CONTAINERS[container](fit.rearranged(rng), rng) for fit in fits],
    )
    assert {element(name) for name in plain} == {element(name) for name in other}
    # Thinning takes other draws from reordered chains. A wrong pairing gives p under 1e-9.
    assert min(check.p_value for check in other.values()) > 1e-6


def predictive_groups(rng, scale):
    dims, coords = ("row", "item"), {"row": list("abcdefgh"), "item": list("stuvwxyz")}
    mean = xr.DataArray(10.0 * np.arange(64).reshape(8, 8), coords, dims)
    run = {"chain": [0, 1], "draw": np.arange(150)}
    noise = xr.DataArray(rng.normal(size=(2, 150, 8, 8)), run | coords)
    return {
        "observed_data": mean + rng.normal(size=(8, 8)),
        "posterior_predictive": noise * scale + mean,
        "log_likelihood": noise.copy(data=rng.normal(0, 0.3, noise.shape)),
    }


@few
@given(seeds, st.sampled_from([1, 0.3]), st.booleans())
def test_check_predictive(seed, scale, as_tree):
    rng = np.random.default_rng(seed)
    groups = predictive_groups(rng, scale)
    y, draws, log_likelihood = groups.values()
    plain = ew.check_predictive(y, draws, log_likelihood=log_likelihood)
    groups |= {
        "posterior_predictive": shuffled(draws, rng),
        "log_likelihood": shuffled(log_likelihood, rng),
    }
    if as_tree:
        tree = xr.DataTree.from_dict(
            {group: array.to_dataset(name="y") for group, array in groups.items()}
        )
        other = ew.check_predictive(tree)
    else:
        other = ew.check_predictive(
            y, groups["posterior_predictive"], log_likelihood=groups["log_likelihood"]
        )
    # Each observation has a random place between two draws, which moves a count by a few at most.
    assert np.abs(plain.counts - other.counts).max() <= 3


@few
@given(seeds, st.sampled_from([list, tuple, xr.DataArray]))
def test_check_pit_and_check_ranks(seed, container):
    rng = np.random.default_rng(seed)
    u, ranks = rng.beta(1, 1.3, 80), rng.integers(0, 20, 80)
    assert ew.check_pit(u).p_value == ew.check_pit(container(rng.permutation(u))).p_value
    assert (
        ew.check_ranks(ranks, 19).p_value
        == ew.check_ranks(container(rng.permutation(ranks)), 19).p_value
    )


def codes(result):
    return [(one.code, one.severity) for one in result.problems if one.severity != "note"]


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=2)
@given(seeds, st.sampled_from(list(MISFITS)), st.sampled_from([1, 1.3, 1000]))
def test_pickling_and_the_widgets_prob_change_nothing(kind, seed, misfit, size):
    make = call(kind, seed, misfit, size * (misfit != "higher" or size > 1))
    check, stricter = make(), make(prob=0.8)
    assert pickle.loads(pickle.dumps(check)).problems == check.problems
    shown = ew.ECDFWidget(check, prob=0.8, views=["ecdf"], png=False).check
    assert (shown.p_value, shown.problems) == (stricter.p_value, stricter.problems)


UNORDERED = [
    *("pit", "pit with two decimals", "tied pit", "ranks as pit", "predictions"),
    *("rounded predictions", "shared error", "quantiles", "rounded quantiles"),
]


@pytest.mark.parametrize("kind", UNORDERED)
@settings(max_examples=4)
@given(seeds, st.sampled_from(list(MISFITS)), st.sampled_from([1, 3, 1000]))
def test_the_order_and_container_of_rows_change_nothing(kind, seed, misfit, size):
    make = call(kind, seed, misfit, size)
    rows = np.random.default_rng(seed).permutation(len(make.args[0]))
    check = make()
    other = make.func(*(values[rows].tolist() for values in make.args), **make.keywords)
    # Ties are broken at random, so a p-value near the limit may fall on either side.
    assert codes(check) == codes(other) or 0.001 < check.p_value < 0.5


@pytest.mark.parametrize("kind", [kind for kind in KINDS if "sampl" in kind or kind == "weighted"])
@settings(max_examples=3)
@given(seeds, st.sampled_from(list(MISFITS)), st.sampled_from([1, 3, 1000]))
def test_the_order_of_samples_changes_nothing(kind, seed, misfit, size):
    (given,) = call(kind, seed, misfit, size).args
    check, other = ew.check_samples(given), ew.check_samples(dict(reversed(given.items())))
    assert codes(check) == codes(other) or 0.001 < check.p_value < 0.5


START = np.arange(300) < 30
SPOILED_STARTS = {
    "far": lambda b: b + 20 * START,
    "infinite": lambda b: b.where(~START, np.inf),
    "constant later": lambda b: b.where(START, 1.0),
}


@pytest.mark.parametrize("start", SPOILED_STARTS)
@settings(max_examples=4)
@given(seeds, st.sampled_from([0, 10, 100]), st.sampled_from([0, 50]))
def test_the_widgets_discard_is_that_of_diagnose(start, seed, before, after):
    fit = healthy_fit(seed, arrays=[(), ()]).with_divergences(3)
    fit = fit.with_variables(b=SPOILED_STARTS[start](fit.posterior.b)).groups
    given = pickle.loads(pickle.dumps(ew.diagnose(fit, discard=before)))
    widget, wanted = ew.ECDFWidget(given, png=False), ew.diagnose(fit, discard=after)
    assert (widget.discard, widget.report) == (before, given)
    widget.discard = after
    assert widget.report.problems == wanted.problems
    assert widget.report.to_dict() == wanted.to_dict()
    assert widget.report.estimates() == wanted.estimates()
    assert dict(widget.report.skipped) == dict(wanted.skipped)
