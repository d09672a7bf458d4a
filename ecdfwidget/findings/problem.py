"""`Problem`, which every detector returns and every summary formats."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

Severity = Literal["fail", "inconclusive", "note"]


@dataclass(frozen=True)
class Problem:
    """One thing that a check or a report found.

    Parameters
    ----------
    code : str
        What kind of problem it is. The codes are stable, and listed in docs/api.md.
    severity : {"fail", "inconclusive", "note"}
        The status of a result is the severity of its first problem. Notes allow a pass.
    variables : tuple of str
        Names as the report has them, or an array's bare name for all its elements.
    chains : tuple of int
        The indices of the chains concerned, where some stand out.
    message : str
        What was observed. The first line is the headline, and any others give the evidence.
    advice : str
        What to do next; it may be empty.

    Examples
    --------
    >>> draws = np.random.default_rng(0).normal(size=(4, 1000))
    >>> draws[2] += 0.5
    >>> problem = ew.diagnose({"mu": draws}).problems[0]
    >>> problem.code, problem.severity, problem.variables, problem.chains
    ('chains_differ', 'fail', ('mu',), (2,))
    """

    code: str
    severity: Severity
    variables: tuple[str, ...]
    chains: tuple[int, ...]
    message: str
    advice: str


# What a result keeps on its input: a sentence on what was done to it, or a problem with it.
Note = str | Problem


def problem(
    code: str,
    claim: str,
    *details: str,
    advice: str = "",
    severity: Severity = "inconclusive",
    variables: Iterable[str] = (),
    chains: Iterable[int] = (),
) -> Problem:
    """`claim` is a clause that can follow "Fail: ", and each of `details` a line."""
    message = "\n".join(filter(None, [f"{claim}.".replace("\n", " "), *details]))
    return Problem(code, severity, tuple(variables), tuple(map(int, chains)), message, advice)


def claim_of(found: Problem) -> str:
    return found.message.partition("\n")[0].removesuffix(".")


def details_of(found: Problem) -> list[str]:
    return found.message.split("\n")[1:]


def reworded(found: Problem, claim: str = "", *more_details: str) -> Problem:
    words = problem(found.code, claim or claim_of(found), *details_of(found), *more_details)
    return replace(found, message=words.message)


def problems_in(notes: Iterable[Note]) -> list[Problem]:
    return [note for note in notes if isinstance(note, Problem)]


def with_code(code: str, notes: Iterable[Note]) -> Problem | None:
    return next((found for found in problems_in(notes) if found.code == code), None)


def text_of(note: Note) -> str:
    return note if isinstance(note, str) else note.message.replace("\n", " ")


def about(note: Note, subject: str) -> Note:
    """The note, on one of several samples or fits."""
    if isinstance(note, str):
        return f"{subject}: {note}"
    return reworded(note, f"in {subject}, {claim_of(note)}")


def unusable_draws(reason: str) -> Problem:
    """Why a variable was skipped, if it has draws and they are damaged."""
    return Problem("unusable_draws", "inconclusive", (), (), reason, "")
