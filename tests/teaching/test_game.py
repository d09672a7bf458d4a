import numpy as np
import pytest
from pictures import assert_drawn

from ecdfwidget.teaching import mystery
from ecdfwidget.teaching.rounds import CASES, TYPE_I_ERROR, hard_cases, new_round
from ecdfwidget.widget.output import parts

# The sign of the difference curve at z = 0.15 and at z = 0.85.
SIGNS = {"too high": (-1, -1), "too low": (1, 1), "too wide": (1, -1), "too narrow": (-1, 1)}


@pytest.mark.parametrize("chains", [1, 4])
@pytest.mark.parametrize("problem", CASES)
def test_the_picture_shows_the_problem_that_is_the_answer(problem, chains):
    rng = np.random.default_rng(0)
    for _ in range(5):
        _, check, _, outlying = new_round(problem, chains, rng)
        counts, z = check.counts[outlying or 0], check.band.z
        assert check.rejected == (problem != "no problem")
        if problem in SIGNS:
            curve = np.interp([0.15, 0.85], z, counts / check.band.n - z)
            assert tuple(np.sign(curve)) == SIGNS[problem]
        elif problem == "low values missing":
            assert counts[z < 0.07].max() == 0
        elif problem == "high values missing":
            assert counts[z > 0.93].min() == check.band.n


def press(game, text, times=1):
    [button] = [part for part in parts(game) if getattr(part, "description", "") == text]
    for _ in range(times):
        button.click()


def play_until(game, wanted):
    while not wanted(game._round):
        press(game, "no problem")
        press(game, "Next plot")


def test_a_game_keeps_score_and_explains():
    game = mystery(chains=4)
    plot, buttons, reply, _ = game.children
    first_plot, problem = plot.value, game._round.problem
    press(game, problem)
    assert "Correct" in reply.value and "1 of 1" in game._score.value
    assert all(button.disabled for button in buttons.children)

    press(game, "Next plot")
    assert plot.value != first_plot
    press(game, problem)  # each problem comes once in a cycle, so this is wrong
    answer = game._round.problem
    assert f"You guessed “{problem}”. The answer is “{answer}”" in reply.value
    assert CASES[problem].shape in reply.value and CASES[answer].shape in reply.value
    assert "1 of 2" in game._score.value


def test_a_wrong_answer_ends_the_streak_and_the_longest_is_kept():
    game = mystery()
    for right, streak, longest in [(True, 1, 1), (True, 2, 2), (False, 0, 2), (True, 1, 2)]:
        press(game, next(name for name in CASES if (name == game._round.problem) == right))
        press(game, "Next plot")
        assert f"Streak: {streak} correct in a row (longest: {longest})" in game._score.value


def test_a_double_press_counts_once():
    game, single = mystery(), mystery()
    for played, times in ((game, 2), (single, 1)):
        press(played, played._round.problem, times)
        press(played, "Next plot", times)
    assert "Score: 1 of 1. Streak: 1 " in game._score.value
    assert np.array_equal(game._round.draws, single._round.draws)


def test_the_output_has_a_picture_and_keeps_the_secret():
    data, _ = mystery()._repr_mimebundle_()
    assert_drawn(data)
    assert set(data) == {"image/png", "text/plain", "application/vnd.jupyter.widget-view+json"}
    assert data["text/plain"] == "Mystery plot: run this cell to play"


def test_two_chains_are_refused():
    with pytest.raises(ValueError, match="chains is 2"):
        mystery(chains=2)


@pytest.mark.parametrize("chains", [1, 4])
def test_hard_scenarios_are_found_often_but_not_always(chains):
    rng, in_time = np.random.default_rng(0), set(hard_cases(4)) - set(hard_cases(1))
    faint = set(hard_cases(1)) - {"no problem"}
    found = [
        new_round(f, chains, rng, True).check.rejected for f in sorted(faint) for _ in range(20)
    ]
    assert 0.65 < np.mean(found) < 0.95  # about 0.82, with a standard error of 0.033
    error = new_round(TYPE_I_ERROR, chains, rng, True)
    assert error.problem == "no problem" and error.check.rejected
    assert len(in_time) == 3
    assert all(
        new_round(problem, 4, rng, True).check.status != "pass" for problem in sorted(in_time)
    )


@pytest.mark.parametrize("offset", [0, 1])
def test_the_hard_level_asks_which_chain(offset):
    game = mystery(chains=4, level="hard")
    _, _, chains, reply, _ = game.children
    play_until(game, lambda round_: round_.outlying is not None)
    assert all(button.disabled for button in chains.children)
    played = game._played
    press(game, game._round.problem, 2)
    assert reply.value == "Which chain?"
    chain = (game._round.outlying + offset) % 4
    press(game, f"chain {chain}", 2)
    assert game._played == played + 1 and f"curve of chain {game._round.outlying}" in reply.value
    assert (f"in chain {chain}." if offset else "✓ Correct") in reply.value


@pytest.mark.parametrize(("rejected", "error"), [(True, "type I error"), (False, "type II error")])
def test_an_error_of_the_test_is_named(rejected, error):
    game = mystery(level="hard")
    play_until(game, lambda r: r.check.rejected == (r.problem == "no problem") == rejected)
    press(game, "too high")
    assert error in game._reply.value


def test_an_unknown_level_is_refused():
    with pytest.raises(ValueError, match="level is 'Hard'"):
        mystery(level="Hard")
