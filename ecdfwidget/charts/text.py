"""Make any text safe to draw. vl-convert aborts the process on a character that XML forbids."""

import unicodedata
from typing import Any

# Control characters, lone surrogates, unassigned code points, and line and paragraph separators.
_UNDRAWABLE = ("Cc", "Cs", "Cn", "Zl", "Zp")


def drawable(part: Any) -> Any:
    """A copy of a spec in which such characters are spelled out, as `repr` does."""
    if isinstance(part, str) and not part.isprintable():
        return "".join(map(_spelled, part))
    if isinstance(part, dict):
        return {drawable(key): drawable(item) for key, item in part.items()}
    if isinstance(part, list | tuple) and not set(map(type, part)) <= {int, float}:
        return type(part)(map(drawable, part))
    return part


def _spelled(character: str) -> str:
    is_safe = character == "\n" or unicodedata.category(character) not in _UNDRAWABLE
    return character if is_safe else ascii(character)[1:-1]
