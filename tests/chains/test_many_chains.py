"""The rules other than the band, which has tests of its own."""

import re

import numpy as np
import pytest
import xarray as xr
from oracles import ar1

import ecdfwidget as ew
from ecdfwidget.chains.draws import chain_samples
from ecdfwidget.chains.rhat_ess import diagnostics_of
from ecdfwidget.chains.sampler import read_signals
from ecdfwidget.inputs import Run

SHAPES = [(32, 100), (128, 50), (1024, 10), (1024, 4)]


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def samples(runs, discard=0, **statistics):
    run = Run(tuple(map(str, range(len(runs[0])))), statistics=statistics)
    return chain_samples(list(runs), run, 0, discard)


def doubted(runs, discard=0):
    return [
        bool(sample.episodes or sample.diagnostics.is_poor()) for sample in samples(runs, discard)
    ]


def kinds(runs):
    return {episode.kind for sample in samples(runs) for episode in sample.episodes}


def from_start(draws, phi, start):
    return draws + (start - draws[..., :1]) * phi ** np.arange(draws.shape[-1])


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("phi", "form"), [(0, np.asarray), (0.35, np.exp), (0.3, np.round)])
def test_healthy_chains_are_seldom_doubted(rng, shape, phi, form):
    # The rules have 2% between them, and 8 of 100 is four standard errors more.
    assert sum(doubted(form(ar1(rng, phi, (100, *shape))))) <= 8


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("phi", [-0.4, 0, 0.5])
def test_a_tenth_of_the_chains_in_another_mode_is_beyond_the_limit_on_rhat(rng, shape, phi):
    runs = ar1(rng, phi, (5, *shape))
    runs[:, : shape[0] // 10] += 5
    assert all(each.rhat > each.rhat_limit(100) for each in map(diagnostics_of, runs))


@pytest.mark.parametrize("shape", SHAPES)
def test_a_shared_drift_is_named_however_short_the_chains(rng, shape):
    for sample in samples(ar1(rng, 0.3, (5, *shape)) + np.linspace(0, 1, shape[1])):
        assert [(episode.kind, episode.way) for episode in sample.episodes] == [("drift", "up")]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("spread", [0, 1, 3])
def test_chains_that_are_still_near_their_starts_are_doubted(rng, shape, spread):
    runs = ar1(rng, 0.95, (5, *shape))
    assert all(doubted(from_start(runs, 0.95, spread * runs[..., :1])))


@pytest.mark.parametrize(("shape", "phi"), [((128, 50), 0.6), ((512, 100), 0.75)])
def test_dropping_the_warm_up_that_is_named_corrects_the_chains(rng, shape, phi):
    left = []
    for draws in from_start(ar1(rng, phi, (10, *shape)), phi, 8):
        first = ew.diagnose(xr.DataArray(draws, dims=("chain", "draw")), points=5).problems[0]
        assert first.code == "warm_up"
        left += samples([draws], int(re.search(r"discard=(\d+)", first.advice)[1]))[0].episodes
    assert len(left) <= 1


def test_few_chains_keep_the_published_limits_and_no_one_more_changes_them_much(rng):
    figures = diagnostics_of(ar1(rng, 0.5, (40, 300)))
    found = [figures._replace(chains=chains) for chains in range(1, 41)]
    assert [each.ess_needed for each in found[:8]] == list(range(100, 900, 100))
    assert [each.rhat_limit() for each in found[:8]] == pytest.approx([1.01] * 8)
    assert np.abs(np.diff([each.ess_needed for each in found[7:]])).max() <= 20
    assert np.abs(np.diff([each.rhat_limit() for each in found])).max() < 0.003
    assert found[-1].ess_needed == 400


@pytest.mark.parametrize("shape", [(4, 100), (9, 60), (12, 200), (20, 20), (64, 4), (64, 9)])
def test_short_sticky_fits_are_always_doubted(rng, shape):
    assert all(doubted(ar1(rng, 0.8, (30, *shape))))


def test_too_few_draws_are_doubted_where_the_usual_ess_exceeds_their_number(rng):
    found = diagnostics_of(rng.normal(size=(64, 4)))
    assert min(found.ess_bulk, found.ess_tail) > 400 > found.least_ess and found.is_poor()


@pytest.mark.parametrize("shape", [(4096, 4), (4096, 24), (256, 200)])
def test_neither_stalls_nor_copies_come_by_chance(rng, shape):
    x = ar1(rng, 0.5, shape)
    accepted = np.where(rng.random(shape) < 0.4, np.arange(shape[1]), 0)
    repeating = np.take_along_axis(x, np.maximum.accumulate(accepted, axis=1), axis=1)
    assert not {"stall", "copies"} & kinds([x, x > 0, x > 2, np.round(3 * x), repeating])


@pytest.mark.parametrize("shape", SHAPES)
def test_frozen_chains_and_copies_are_found_among_many(rng, shape):
    frozen, copied = ar1(rng, 0.3, (2, *shape))
    tenth = shape[0] // 10
    frozen[:tenth] = frozen[:tenth, :1]
    copied[[7, 20]] = copied[3]
    stall, copies = (sample.episodes[0] for sample in samples([frozen, copied]))
    assert (stall.kind, sorted(stall.chains)) == ("stall", list(range(tenth)))
    assert (copies.kind, copies.chains) == ("copies", (3, 7, 20))


def signals(draws, **statistics):
    return read_signals({"x": samples([draws], **statistics)[0]})


def test_low_bfmi_among_many_chains_must_be_shared_or_beyond_chance(rng):
    x, energy = rng.normal(size=(1024, 10)), ar1(rng, 0.6, (1024, 10))
    found = signals(x, energy=energy)
    assert min(found.bfmi) < 0.3 and not found.low_bfmi
    x, energy = rng.normal(size=(64, 400)), ar1(rng, 0.5, (64, 400))
    assert len(signals(x, energy=ar1(rng, 0.9, (64, 400))).low_bfmi) > 32
    energy[5] = ar1(rng, 0.99, (400,))
    assert signals(x, energy=energy).low_bfmi == [5]


def test_divergences_are_placed_among_many_chains(rng):
    x = ar1(rng, 0.3, (1024, 10))
    diverging = (x < -1.5) & (rng.random(x.shape) < 0.3)
    assert signals(x, diverging=diverging).gathering[:2] == ("x", "low")


@pytest.mark.parametrize(
    ("accepted", "nothing"), [(False, True), (1e-9, True), (0.05, False), (0.0, False)]
)
def test_a_sampler_that_accepted_nothing_is_told_from_one_that_proposes_nothing(
    rng, accepted, nothing
):
    found = signals(rng.normal(size=(4, 100)), accepted=np.full((4, 100), accepted))
    assert found.accepted_nothing == nothing
