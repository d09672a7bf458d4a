"""Notes and causes as records. Their kind and effect decide; their words are only ever shown."""

from dataclasses import dataclass, replace
from enum import Enum
from string import Formatter
from typing import Any


class Effect(Enum):
    """What a note does to the verdict."""

    NONE = "none"
    NO_PASS = "no pass"  # a rejection stands
    NO_VERDICT = "no verdict"  # the test does not suit the input, so a rejection says nothing


@dataclass(frozen=True)
class NoteKind:
    """Declared beside the code that finds it, and called with the facts to make a `Note`.

    Each text is a format string over those facts, in which `{n:#draw}` gives "3 draws".

    Attributes
    ----------
    text
        A sentence for a result's `notes`, or the reason for a skip.
    claim, detail, advice
        Where it leads a summary: a clause for the headline, a sentence on it, and what to do.
    """

    text: str = ""
    effect: Effect = Effect.NONE
    claim: str = ""
    detail: str = ""
    advice: str = ""

    def __call__(self, **facts: Any) -> "Note":
        return Note(self, tuple(facts.items()))


@dataclass(frozen=True)
class Note:
    """`p_value` is how often chance alone gives it; `subject` the one of several that it is on."""

    kind: NoteKind
    facts: tuple[tuple[str, Any], ...] = ()
    p_value: float = 0.0
    subject: str = ""

    def __getitem__(self, fact: str) -> Any:
        return dict(self.facts)[fact]

    def about(self, subject: str) -> "Note":
        return replace(self, subject=subject)

    def by_chance(self, p_value: float) -> "Note":
        return replace(self, p_value=p_value)

    @property
    def effect(self) -> Effect:
        return self.kind.effect

    @property
    def text(self) -> str:
        text = self._filled(self.kind.text)
        return f"{self.subject}: {text}" if text and self.subject else text

    @property
    def claim(self) -> str:
        claim = self._filled(self.kind.claim)
        return f"in {self.subject}, {claim}" if claim and self.subject else claim

    @property
    def detail(self) -> str:
        return self._filled(self.kind.detail)

    @property
    def advice(self) -> str:
        return self._filled(self.kind.advice)

    def __str__(self) -> str:
        return self.text

    def _filled(self, template: str) -> str:
        return _Counting().format(template, **dict(self.facts))


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


class _Counting(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec.startswith("#"):
            return counted(value, format_spec[1:])
        return super().format_field(value, format_spec)


# Why a name of a report was not checked.
SKIPPED = NoteKind("{reason}")
BROKEN = NoteKind("{reason}", Effect.NO_PASS)  # there were draws, and they are unusable
CONSTANT = NoteKind("It is constant: every draw is {value}.")
