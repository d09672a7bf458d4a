import re

import numpy as np
import pytest
from oracles import ar1, assert_rate

import ecdfwidget as ew
from ecdfwidget.chains.pooled_ranks import Pool
from ecdfwidget.chains.time import find_episodes

T = np.arange(1000)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def headline(draws):
    # At this `prob` chance cannot reject, and leaves the headline to the drift, stall or copy.
    return ew.check_chains(draws, prob=0.9999).summary().splitlines()[0]


def episodes(draws):
    return find_episodes(Pool(draws[None]), 0)[0]


def kinds(draws):
    return [episode.kind for episode in episodes(draws)]


@pytest.mark.parametrize(
    ("phi", "shape", "form"),
    [
        (0, (4, 1000), np.asarray),
        (0.9, (4, 1000), np.asarray),
        (0.5, (1, 1000), np.asarray),
        (0.6, (4, 1000), lambda x: np.exp(3 * x)),
        (0.5, (2, 300), lambda x: x > 0),
    ],
)
def test_healthy_chains_raise_an_alarm_about_once_in_a_hundred(rng, phi, shape, form):
    found = [kinds(form(draws)) for draws in ar1(rng, phi, (800, *shape))]
    assert_rate([bool(names) for names in found], 0.01)
    assert not {"stall", "copies"} & {name for names in found for name in names}


@pytest.mark.parametrize("chains", [1, 2, 4])
def test_warm_up_is_named_with_enough_draws_to_drop(rng, chains):
    for draws in ar1(rng, 0.3, (20, chains, 1000)) + 8 * np.exp(-T / 10):
        drop = re.fullmatch(r"Inconclusive: warm-up .* first (\d+) draws.", headline(draws))
        assert 30 <= int(drop[1]) <= 150  # by draw 30 the start is within 0.4 sd


def test_starts_on_both_sides_are_warm_up_too(rng):
    assert "warm-up" in headline(ar1(rng, 0.3) + np.c_[[8, -8, 8, -8]] * np.exp(-T / 10))


@pytest.mark.parametrize(
    ("transform", "words"),
    [
        (lambda x: x + T / 1000, "all chains drift upwards"),
        (lambda x: x - 3 * T / 1000, "all chains drift downwards"),
        (lambda x: x * (1 + T / 500), "all chains widen over time"),
    ],
)
def test_a_shared_drift_is_named(rng, transform, words):
    assert all(
        headline(transform(x)).startswith(f"Inconclusive: {words}")
        for x in ar1(rng, 0.3, (20, 4, 1000))
    )


def test_a_drift_leaves_the_p_value_and_rejected_alone(rng):
    check = ew.check_chains(np.tile(rng.normal(size=1000), (4, 1)))
    assert (check.status, check.rejected, check.p_value) == ("inconclusive", False, 1)


def test_a_stall_is_placed_to_the_draw_even_if_every_chain_has_one(rng):
    draws = ar1(rng, 0.3)
    draws[2, 300:380] = -2.5
    assert "chain 2 is stuck at low values, over draws 300 to 379." in headline(draws)
    for chain in (0, 1, 3):
        draws[chain, 600 + chain : 670] = 0.1 * chain
    assert "every chain is stuck: chain 2 at low values, over draws 300 to 379" in headline(draws)


def test_a_trapped_chain_is_placed_roughly(rng):
    draws = ar1(rng, 0.3)
    draws[1, 200:500] = 2 + 0.01 * draws[1, 200:500]
    (episode,) = [f for f in episodes(draws) if f.kind == "stall"]
    assert (episode.chains, episode.way) == ((1,), "high")
    assert (episode.start, episode.stop) == pytest.approx((200, 500), abs=10)


@pytest.mark.parametrize("form", [np.asarray, np.round, lambda x: x > 0])
def test_copies_are_named(rng, form):
    draws = form(ar1(rng, 0.3))
    assert "all 4 chains are copies of each other." in headline(draws[[0, 0, 0, 0]])
    assert "chain 1 and chain 3 are copies of each other." in headline(draws[[0, 1, 2, 1]])


def test_chains_that_only_become_equal_are_copies_from_there_on(rng):
    draws = ar1(rng, 0.3)
    draws[2, 600:] = draws[0, 600:] + 1e-9 * rng.normal(size=400)
    assert re.search(r"chain 0 and chain 2 are copies .* from draw (59\d|600) on", headline(draws))


@pytest.mark.parametrize("share", [0.0005, 0.003, 0.02])
def test_booleans_that_are_nearly_always_false_are_neither_copies_nor_stuck(rng, share):
    for draws in rng.random((100, 4, 1000)) < share:
        assert not {"stall", "copies"} & set(kinds(draws))


def test_a_stall_gives_the_values_at_which_it_stays(rng):
    draws = rng.uniform(0, 10, (4, 1000))
    draws[1, 200:500] = 2.5
    (found,) = [one for one in ew.check_chains(draws).problems if one.code == "stall"]
    assert "at 2.5," in found.message and "will not help" not in found.advice
