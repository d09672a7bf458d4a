"""What the hidden tests accept and refuse, and the data and keys behind them."""

import numpy as np
import pytest
from problem_sets.attempts import LAZY, MISTAKES, VALID
from problem_sets.classroom import SETS, Classroom, automatic_points

from ecdfwidget.teaching import ar1

STUDENTS = ("first", "second")


@pytest.fixture(scope="module")
def classroom(tmp_path_factory):
    return Classroom(tmp_path_factory.mktemp("course"))


def cases(attempts):
    return [(name, label) for name in SETS for label in attempts[name]]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "label"), cases(VALID))
def test_a_valid_method_gets_every_automatic_point(classroom, name, label):
    for student in STUDENTS:
        assert classroom.lost(name, student, VALID[name][label]) == {}


@pytest.mark.slow
@pytest.mark.parametrize(("name", "label"), cases(LAZY))
def test_a_lazy_attempt_gets_a_fifth_at_most(classroom, name, label):
    for student in STUDENTS:
        lost = classroom.lost(name, student, LAZY[name][label])
        assert sum(lost.values()) >= 0.8 * automatic_points(name)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "label"), cases(MISTAKES))
def test_a_mistake_loses_its_points(classroom, name, label):
    cell, answers = MISTAKES[name][label]
    assert cell in classroom.lost(name, STUDENTS[0], answers)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda x: x[[0, 1, 2, 2], 1000:], "exactly once"),
        (lambda x: x[[0, 1, 1], 1000:], "exactly once"),
        (lambda x: x[:2, 1000:], "exactly once"),
        (lambda x: np.vstack([x[:, 1000:3500], x[:1, 1500:]]), "exactly once"),
        (lambda x: np.tile(x[:, 2000:], 2), "consecutive"),
        (lambda x: x[:, 1000:].reshape(-1, 3).T, "consecutive"),
        (lambda x: x[:, :1000:-1], "consecutive"),
        (lambda x: x[:, 1000:] - x[:, 1000:].mean(axis=1, keepdims=True), "consecutive"),
        (lambda x: x[:, 3000:], "at least half"),
        (lambda x: x[:, 10:], "Warm-up"),
        (lambda x: None, "can be used"),
    ],
)
def test_copied_reordered_or_unsettled_draws_are_refused(classroom, change, reason):
    data, key = classroom.made("fits", STUDENTS[0])
    [letter] = [letter for letter in "ABCDEF" if key[letter]["kind"] == "warm-up and copies"]
    distinct = data[letter][np.unique(data[letter][:, 0], return_index=True)[1]]
    check_kept = classroom.keys["marking.py"]["check_kept"]
    check_kept(distinct[::-1, key[letter]["settled"] :], data[letter], key[letter])
    with pytest.raises(AssertionError, match=reason):
        check_kept(change(distinct), data[letter], key[letter])


def test_the_true_mcse_of_a_probability_agrees_with_simulation(classroom):
    shares = (ar1(0.8, (2000, 2000)) > 0.6745).mean(axis=1)
    exact = classroom.keys["marking.py"]["probability_mcse"](0.25, 0.8, 2000)
    assert shares.std() == pytest.approx(exact, rel=4 / np.sqrt(2 * len(shares)))


@pytest.mark.parametrize("name", SETS)
def test_students_get_different_answers_and_each_the_same_every_time(classroom, name):
    made = classroom.made.__wrapped__
    answers = [str(made(name, student)[1]) for student in "abc"]
    assert len(set(answers)) == 3 and str(made(name, "b")[1]) == answers[1]


def test_the_key_has_the_shift_and_scale_of_the_sample(classroom):
    for student in "abcdef":
        data, key = classroom.made("bands", student)
        noise = ((data["y"] - data["mean"]) / data["sd"] - key["shift"]) / key["scale"]
        error = len(noise) ** -0.5
        assert abs(noise.mean()) < 4 * error and abs(noise.std() - 1) < 4 * error / np.sqrt(2)


def test_the_marker_can_print_a_key_but_not_for_a_mistyped_id(classroom, capsys):
    main = classroom.keys["own_data.py"]["main"]
    main(["first"])
    main(["--key", "first"])
    assert f"'shift': {classroom.made('bands', 'first')[1]['shift']}" in capsys.readouterr().out
    with pytest.raises(SystemExit, match="No data were made for 'frist'"):
        main(["--key", "frist"])
    with pytest.raises(SystemExit, match="cannot name a file"):
        main(["2026/17"])
