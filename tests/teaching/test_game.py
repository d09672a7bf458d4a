import numpy as np
import pytest
from pictures import assert_drawn

from ecdfwidget.teaching import mystery
from ecdfwidget.teaching.rounds import CASES, FALSE_ALARM, hard_cases, new_round

# The sign of the difference curve at z = 0.15 and at z = 0.85.
SIGNS = {"too high": (-1, -1), "too low": (1, 1), "too wide": (1, -1), "too narrow": (-1, 1)}


@pytest.mark.parametrize("chains", [1, 4])
@pytest.mark.parametrize("problem", CASES)
def test_the_picture_shows_the_problem_that_is_the_answer(problem, chains):
    rng = np.random.default_rng(0)
    for _ in range(5):
        _, check, _, odd = new_round(problem, chains, rng)
        counts, z = check.counts[odd or 0], check.band.z
        assert check.rejected == (problem != "no fault")
        if problem in SIGNS:
            curve = np.interp([0.15, 0.85], z, counts / check.band.n - z)
            assert tuple(np.sign(curve)) == SIGNS[problem]
        elif problem == "low values missing":
            assert counts[z < 0.07].max() == 0
        elif problem == "high values missing":
            assert counts[z > 0.93].min() == check.band.n


def test_a_game_keeps_score_and_explains():
    game = mystery(chains=4)
    plot, buttons, reply, following = game.children
    button = {button.description: button for button in buttons.children}
    first_plot, problem = plot.value, game._round.problem
    button[problem].click()
    assert "Correct" in reply.value and "1 of 1" in reply.value
    assert all(button.disabled for button in buttons.children)

    following.click()
    assert plot.value != first_plot
    button[problem].click()  # the pile holds each problem once, so this is now wrong
    assert CASES[problem].shape in reply.value and CASES[game._round.problem].shape in reply.value
    assert "1 of 2" in reply.value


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
    faint = set(hard_cases(1)) - {"no fault"}
    found = [
        new_round(f, chains, rng, True).check.rejected for f in sorted(faint) for _ in range(20)
    ]
    assert 0.65 < np.mean(found) < 0.95  # about 0.82, with a standard error of 0.033
    alarm = new_round(FALSE_ALARM, chains, rng, True)
    assert alarm.problem == "no fault" and alarm.check.rejected
    assert len(in_time) == 3
    assert all(
        new_round(problem, 4, rng, True).check.status != "pass" for problem in sorted(in_time)
    )


@pytest.mark.parametrize("offset", [0, 1])
def test_the_hard_level_asks_which_chain(offset):
    game = mystery(chains=4, level="hard")
    _, problems, chains, reply, following = game.children
    while game._round.odd is None:
        following.click()
    assert all(button.disabled for button in chains.children)
    next(
        button for button in problems.children if button.description == game._round.problem
    ).click()
    assert reply.value == "Which chain?"
    chains.children[game._round.odd - offset].click()
    assert f"{1 - offset} of 1" in reply.value and f"chain {game._round.odd}" in reply.value


def test_a_false_alarm_is_owned_up_to():
    game = mystery(level="hard")
    _, problems, reply, following = game.children
    while not (game._round.problem == "no fault" and game._round.check.rejected):
        following.click()
    problems.children[1].click()
    assert "real false alarm" in reply.value


def test_an_unknown_level_is_refused():
    with pytest.raises(ValueError, match="level is 'Hard'"):
        mystery(level="Hard")
