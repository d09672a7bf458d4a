"""Small parts of sentences."""

from collections.abc import Sequence

import numpy as np


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def percent(share: float) -> str:
    return f"{share * 100:.10g}%"


def share_text(share: float) -> str:
    return "under 0.1%" if 0 < share < 0.001 else f"{share:.{1 if 0 < share < 0.095 else 0}%}"


def significant(value: float, digits: int = 2) -> str:
    """Rounded, but 1200 and not 1.2e+03."""
    return f"{float(f'{value:.{digits}g}'):.{max(digits, 6)}g}"


def ess_text(value: float) -> str:
    return "undefined" if np.isnan(value) else str(int(value))


def apart(low: float, high: float) -> tuple[str, str]:
    """Two numbers with just enough digits to tell them apart."""
    for digits in range(3, 13):
        texts = significant(low, digits), significant(high, digits)
        if low == high or texts[0] != texts[1]:
            break
    return texts


def listed(names: Sequence[str]) -> str:
    if len(names) > 6:
        names = [*names[:5], f"{len(names) - 5} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def elements_text(array: str, elements: Sequence[str]) -> str:
    return f"{array} ({len(elements)} elements)" if len(elements) > 1 else elements[0]


def capital(text: str) -> str:
    return text[0].upper() + text[1:]


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
