"""The self-checks of the course's exercises: one module for each lesson."""

from typing import Any

from ecdfwidget.arguments import choice
from ecdfwidget.teaching.answers import (
    bands,
    case_study,
    chains,
    fits,
    mcmc,
    pit,
    power,
    predictive,
    samples,
    sbc,
    thinning,
)
from ecdfwidget.teaching.exercises import UNANSWERED, Exercise, Feedback

EXERCISES: dict[str, Exercise] = {
    number: exercise
    for lesson in (
        pit,
        bands,
        power,
        mcmc,
        sbc,
        chains,
        thinning,
        samples,
        predictive,
        fits,
        case_study,
    )
    for number, exercise in lesson.EXERCISES.items()
}


def check_answer(exercise: str, answer: Any) -> Feedback:
    """Judge the answer to an exercise of the course, and explain the verdict.

    Parameters
    ----------
    exercise : str
        Its number, such as "1.2".
    answer : str, number, array or function
        One that is wrong, or still `...`, gives feedback and never raises.

    Examples
    --------
    >>> check_answer("1.2", ...).status
    'unanswered'
    """
    known = EXERCISES | predictive.EARLIER
    judge = known[choice(exercise, "exercise", list(known))].judge
    return UNANSWERED if answer is ... else judge(answer)
