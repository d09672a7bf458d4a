"""Wrong answers get their explanation. The lessons' own solutions are run in test_course.py."""

from collections import Counter

import numpy as np
import pytest
from scipy import stats

from ecdfwidget.teaching import check_answer
from ecdfwidget.teaching.answers import EXERCISES
from ecdfwidget.teaching.exercises import Choice, Function, Number


def known_mistakes():
    for number, exercise in EXERCISES.items():
        if isinstance(exercise, Choice):
            mistakes = [item for item in exercise.explanations.items() if item[0] != exercise.right]
        elif isinstance(exercise, Number):
            mistakes = exercise.mistakes.items()
        else:
            mistakes = exercise.mistakes if isinstance(exercise, Function) else []
        for answer, explanation in mistakes:
            yield pytest.param(number, answer, explanation, id=number)


RNG = np.random.default_rng(0)
NOISE = RNG.normal(size=(4, 1000))
SPOILED = NOISE[[0, 1, 2, 1]] + 7 * np.exp(-np.arange(1000) / 15)


def all_values_each_step(n, z, lower, upper):
    allowed, chances = np.array([0]), np.array([1.0])
    for i in range(1, len(z)):
        p = (z[i] - z[i - 1]) / (1 - z[i - 1])
        before, allowed = allowed, np.arange(lower[i], upper[i] + 1)
        chances = stats.binom.pmf(allowed[:, None] - before, n, p) @ chances
    return chances.sum()


def bisection(pick, rounds=25):
    def find_gamma(coverage_at, prob):
        low, high = 0.0, 1 - prob
        for _ in range(rounds):
            middle = (low + high) / 2
            low, high = (middle, high) if coverage_at(middle) >= prob else (low, middle)
        return pick(low, high)

    return find_gamma


def by_position(draws, length, rng):
    columns = np.split(draws, draws.shape[1] // length, axis=1)
    return np.hstack([rng.permutation(column) for column in columns])


def by_position_in_any_order(draws, length, rng):
    columns = np.split(by_position(draws, length, rng), draws.shape[1] // length, axis=1)
    return np.hstack(rng.permutation(columns))


OPEN_MISTAKES = [
    ("1.1", lambda y, draws: np.sum(draws <= y[:, None], axis=1), "use `<`"),
    ("1.2", 30, "write it as 0.3. Then it is right"),
    ("1.2", 20, "0 is one of them"),
    ("8.2", 87, "looks like a percentage"),
    ("8.2", "13%", "none fails"),
    ("2.2", all_values_each_step, "`n - m` trials"),
    ("2.3", bisection(lambda low, high: high), "short of"),
    ("2.3", bisection(lambda low, high: (low + high) / 2), "short of"),
    ("2.3", bisection(lambda low, high: low, rounds=5), "should give"),
    ("3.5", lambda u: u, "Empty half"),
    ("3.5", lambda u: u / 2, "The band finds that"),
    ("3.5", lambda u: np.floor(4 * u) / 4, "The band finds that"),
    ("3.5", lambda u: u[u < 0.5], "one value for each"),
    ("3.5", lambda u: 2 * u, "between 0 and 1"),
    ("4.5", lambda y, rng: rng.normal(0, 1, 99), "ignores the data"),
    ("4.5", lambda y, rng: rng.normal(y.sum() / 9, 2 / 3, 99), "correct posterior"),
    ("4.5", lambda y, rng: rng.normal(y[0], 1, 99), "give it away"),
    ("4.5", lambda y, rng: rng.normal(y.sum() / 9, 1, 99), "give it away"),
    ("4.5", lambda y, rng: rng.normal(), "which is 99"),
    ("6.3", by_position, "keeps its place in time"),
    ("6.3", by_position_in_any_order, "can never come up"),
    ("6b.3", lambda a, b: a, "Combine a with b"),
    ("6b.3", lambda a, b: np.corrcoef(a, b)[0, 1], "each draw"),
    ("6b.3", lambda a, b: np.where(a > b, a, np.nan), "NaN"),
    ("8.5", SPOILED, "copies"),
    ("8.5", SPOILED[:, 100:], "copies"),
    ("8.5", SPOILED[:3], "warm-up"),
    ("8.5", SPOILED[:2, 100:], "Keep more"),
    ("4.3", lambda t, d, rng: np.sum(d < t), "always give 2"),
    ("4.3", lambda t, d, rng: np.sum(d < t) + np.sum(d == t) / 2, "whole number"),
    ("4.3", lambda t, d, rng: np.sum(d < t) + rng.integers(np.sum(d == t)), "[2, 3, 4]"),
    ("4.3", lambda t, d, rng: np.sum(d < t) + rng.binomial(np.sum(d == t), 0.5), "equally"),
    ("6.3", lambda d, k, rng: rng.permutation(d.reshape(-1, k)), "same (chain, draw) shape"),
    ("6.3", lambda d, k, rng: rng.permutation(d.ravel()).reshape(d.shape), "broken up"),
    ("6.3", lambda d, k, rng: rng.choice(d.reshape(-1, k), 12).reshape(d.shape), "repeated"),
    ("6.3", lambda d, k, rng: rng.permutation(d), "all blocks together"),
    ("6.3", lambda d, k, rng: np.roll(d, k), "Every permutation is the same"),
    ("8.3", NOISE + 6, "one mode"),
    ("8.3", NOISE + np.array([[6], [6], [-6], [-6]]), "cross the gap"),
    ("8.3", NOISE + np.repeat([6, -6], 500), "too rarely"),
    ("8.3", NOISE, "not on `two_modes`"),
    ("8.3", NOISE.T, "(4, draws)"),
]


@pytest.mark.parametrize(("number", "answer", "explanation"), [*known_mistakes(), *OPEN_MISTAKES])
def test_a_likely_mistake_is_refused_and_explained(number, answer, explanation):
    feedback = check_answer(number, answer)
    assert feedback.status == "wrong"
    assert explanation in feedback.message


def test_every_self_check_is_tried_on_several_wrong_answers():
    tried = Counter(case.values[0] for case in known_mistakes())
    tried.update(number for number, _, _ in OPEN_MISTAKES)
    # The models of lesson 09 are tried in tests/samplers.
    assert {number for number in EXERCISES if tried[number] < 3} == {"9.1", "9.2"}


def test_other_right_answers_are_accepted():
    assert check_answer("1.2", "30%").status == "correct"
    assert check_answer("2.3", bisection(lambda low, high: low, rounds=18)).status == "correct"
    assert check_answer("4.5", lambda y, rng: rng.normal(y[0], 2, 99)).status == "correct"
    assert check_answer("6b.3", np.multiply).status == "correct"
    assert check_answer("3.5", lambda u: np.round(u, 2) * 0.99 + 0.005).status == "correct"


def inside_central_interval(u, width):
    return sum((1 - width) / 2 < value < (1 + width) / 2 for value in u) / len(u)


def randomised_one_by_one(y, rate, v):
    law = stats.poisson(rate)
    return [
        law.cdf(count) - (1 - share) * law.pmf(count) for count, share in zip(y, v, strict=True)
    ]


def loo_pit_by_refitting(y, sigma):
    spread = sigma * np.sqrt(len(y) / (len(y) - 1))
    return tuple(stats.norm(np.delete(y, i).mean(), spread).cdf(y[i]) for i in range(len(y)))


def deeper_by_integration(slope, sigma, longer):
    """Average over the shorter bill's noise the probability that the other bill is deeper."""
    noise, weights = np.polynomial.hermite_e.hermegauss(40)
    deeper = stats.norm.sf(np.outer(noise, sigma), longer * slope, sigma)
    return np.average(deeper.mean(axis=1), weights=weights)


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("7a.1", "(B)"),
        ("7a.2", inside_central_interval),
        ("7a.3", randomised_one_by_one),
        ("7b.1", loo_pit_by_refitting),
        ("7b.2", "-1/4"),
        ("7b.2", "−0.25"),
        ("7b.2", np.corrcoef(np.eye(5))[0, 1]),
        ("9.4", deeper_by_integration),
    ],
)
def test_a_prediction_exercise_accepts_another_method(number, answer):
    assert check_answer(number, answer).status == "correct"


@pytest.mark.parametrize("number", EXERCISES)
def test_nonsense_gets_feedback_and_no_exception(number):
    assert check_answer(number, ...).status == "unanswered"
    for answer in (None, "?", -1, [], np.ones((2, 2)), {}, lambda *_: -1, lambda: 0):
        assert check_answer(number, answer).status == "wrong"


def test_an_unknown_exercise_is_refused():
    with pytest.raises(ValueError, match=r"exercise is '9\.9'"):
        check_answer("9.9", 1)
