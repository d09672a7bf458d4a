"""Small parts of sentences."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

Record = TypeVar("Record")
Words = TypeVar("Words")


class Cause(NamedTuple):
    """What is wrong, as a clause for a headline, then a sentence on it and one on what to do."""

    claim: str
    detail: str
    advice: str
    kind: str = ""  # of the cause, where one was shown; empty if only what was seen is told


class Thread(NamedTuple):
    """One thing that is wrong, and the variables that it names, the one to look at first."""

    cause: Cause
    variables: tuple[str, ...] = ()
    lasting: bool = False  # whether it would outlast a longer run
    pair: tuple[str, ...] = ()  # the two variables that it is about, or the one place in the model


def modest_evidence(chance: float) -> str:
    if chance > 0.5:
        return "The evidence is modest: healthy reports often show as much."
    return f"The evidence is modest: up to 1 healthy report in {int(1 / chance):,} shows as much."


def once_each(tell: Callable[[Record], Words]) -> Callable[[Record], Words]:
    """Remember the words for a record, without keeping its draws alive."""
    told: WeakKeyDictionary[Record, Words] = WeakKeyDictionary()

    @wraps(tell)
    def remembering(record: Record) -> Words:
        if record not in told:
            told[record] = tell(record)
        return told[record]

    return remembering


def percent(share: float) -> str:
    return f"{share * 100:.10g}%"


def share_text(share: float) -> str:
    return "under 0.1%" if 0 < share < 0.001 else f"{share:.{1 if 0 < share < 0.095 else 0}%}"


def ess_text(value: float) -> str:
    return "undefined" if np.isnan(value) else str(int(value))


def apart(low: float, high: float) -> tuple[str, str]:
    """Two numbers with just enough digits to tell them apart."""
    for digits in range(3, 13):
        texts = f"{low:.{digits}g}", f"{high:.{digits}g}"
        if low == high or texts[0] != texts[1]:
            break
    return texts


def listed(names: Sequence[str]) -> str:
    if len(names) > 6:
        names = [*names[:5], f"{len(names) - 5} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def capital(text: str) -> str:
    return text[0].upper() + text[1:]


def clause(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:].removesuffix(".")


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
