from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from ecdfwidget.teaching import check_answer
from ecdfwidget.teaching.exercises import Choice, Function, Number, run_answer

DOUBLE = Function(
    cases=[(np.array([1, 2]),), (np.array([3, 4]),)],
    right=lambda x: 2 * x,
    mistakes=[(lambda x: x**2, "That squares.")],
    praise="Doubled.",
    hint="Multiply.",
)


def test_a_choice_forgives_case_and_punctuation():
    choice = Choice("b", {"a": "No.", "b": "Yes."})
    assert choice.judge(" B.").status == "correct"
    assert choice.judge("a").message == "No."
    assert "Answer with one of" in choice.judge(2).message


def test_a_number_says_which_way_it_is_off():
    number = Number(10, "Good.", "Think.")
    assert number.judge(np.array([10.1])).status == "correct"
    assert number.judge(12).message == "12 is too high. Think."
    assert number.judge(float("nan")).status == "wrong"
    assert "one number" in number.judge("ten").message


@pytest.mark.parametrize("form", ["{}", "({})", "[{}]", "{})", " {}. ", "'{}'"])
@pytest.mark.parametrize("case", [str.lower, str.upper])
@pytest.mark.parametrize("wrap", [str, np.str_, lambda x: (x,), lambda x: np.array([x])])
def test_a_letter_is_read_in_any_form(form, case, wrap):
    choice = Choice("b", {"a": "No.", "b": "Yes."})
    assert choice.judge(wrap(form.format(case("b")))).status == "correct"
    assert choice.judge(wrap(form.format(case("a")))).message == "No."


@pytest.mark.parametrize("answer", ["ab", "b or a", "not b", ["b", "a"], "", "()"])
def test_anything_but_one_letter_is_refused(answer):
    assert "Answer with one of" in Choice("b", {"a": "No.", "b": "Yes."}).judge(answer).message


FIFTHS = [
    lambda k: f"{k}/5",
    lambda k: f" {k}.0 / 5 ",
    lambda k: f"{20 * k}%",
    lambda k: f"{20 * k} %",
    lambda k: f".{2 * k}",
    lambda k: f"0,{2 * k}00",
    lambda k: f"{2 * k}e-1",
    lambda k: Fraction(k, 5),
    lambda k: Decimal(k) / 5,
    lambda k: np.float32(k / 5),
    lambda k: np.array(k / 5),
    lambda k: np.array([[k / 5]]),
    lambda k: np.array([Fraction(k, 5)]),
    lambda k: pd.Series([k / 5]),
    lambda k: [k / 5],
    lambda k: (f"{k}/5",),
]


@pytest.mark.parametrize("fifths", FIFTHS)
def test_a_number_is_read_in_any_form(fifths):
    assert check_answer("5.5", fifths(2)).status == "correct"
    assert check_answer("5.5", fifths(3)) == check_answer("5.5", 0.6)
    assert check_answer("5.5", fifths(4)).message.startswith("0.8 is too high.")


@pytest.mark.parametrize(
    ("right", "text"),
    [(2500, "2,500"), (2500, "2 500"), (2.45, "2,45"), (-0.25, "\N{MINUS SIGN}1/4")],
)
def test_separators_and_signs_are_read(right, text):
    assert Number(right, "Good.", "Think.").judge(text).status == "correct"
    assert Number(-right, "Good.", "Think.").judge(text).status == "wrong"


@pytest.mark.parametrize(
    "answer",
    ["0.4%", "5/2", "2/0", "2/5/1", "2/", "0.4 or 0.6", "nan", "1e999", 40, 0.4j, [0.4, 0.6], {}],
)
def test_what_only_resembles_the_right_number_is_refused(answer):
    assert check_answer("5.5", answer).status == "wrong"


def test_a_number_too_large_for_a_float_gets_feedback():
    assert "too high" in check_answer("5.5", 10**400).message


@pytest.mark.parametrize(
    "form",
    [np.ndarray.tolist, list, tuple, pd.DataFrame, lambda x: tuple(map(tuple, x.astype(float)))],
)
def test_an_array_is_read_in_any_form(form):
    def permuted_blocks(draws, length, rng):
        return form(rng.permutation(draws.reshape(-1, length)).reshape(draws.shape))

    def permuted_draws(draws, length, rng):
        return form(rng.permutation(draws.ravel()).reshape(draws.shape))

    assert check_answer("6.3", permuted_blocks).status == "correct"
    assert check_answer("6.3", permuted_draws).status == "wrong"
    assert check_answer("6.3", lambda *case: list(permuted_blocks(*case))[:2]).status == "wrong"


@pytest.mark.parametrize("form", [float, np.int8, np.atleast_1d, Fraction])
def test_a_whole_number_is_read_in_any_form(form):
    assert check_answer("4.3", lambda t, d, rng: form(rng.integers(2, 6))).status == "correct"
    assert check_answer("4.3", lambda t, d, rng: form(rng.integers(2, 5))).status == "wrong"


def test_results_of_several_shapes_keep_their_structure():
    [(pair, count, named)] = run_answer(lambda: ([1, 2], np.int64(3), {"a": (4, 5)}), [()])
    assert (pair.shape, type(count), named["a"].shape) == ((2,), int, (2,))


@pytest.mark.parametrize(
    ("answer", "status", "message"),
    [
        (lambda x: list(x + x), "correct", "Doubled."),
        (lambda x: ..., "unanswered", "Replace"),
        (lambda x: x * x, "wrong", "That squares."),
        (
            lambda x: x + np.array([1, 2]),
            "wrong",
            "([3, 4])` gave `[4, 6]`, but should give `[6, 8]`",
        ),
        (lambda x: (2 * x)[None], "wrong", "gave `[[2, 4]]`"),
        (lambda x: "text", "wrong", "Multiply."),
        (lambda x: None, "wrong", "`return` missing"),
        (lambda x: x[5], "wrong", "raised `IndexError"),
        (4, "wrong", "the function itself"),
    ],
)
def test_a_function_gets_a_reason(answer, status, message):
    feedback = DOUBLE.judge(answer)
    assert feedback.status == status
    assert message in feedback.message


def test_an_answer_that_changes_its_input_does_not_spoil_the_exercise():
    DOUBLE.judge(lambda x: np.multiply(x, 0, out=x))
    assert DOUBLE.cases[0][0].tolist() == [1, 2]


def test_a_students_text_stays_text():
    page = DOUBLE.judge(lambda x: "<b>x</b>")._repr_html_()
    assert "&lt;b&gt;x&lt;/b&gt;" in page
