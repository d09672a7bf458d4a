"""Split observations by a label, or by the quantiles of a covariate."""

import numbers
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import whole_number
from ecdfwidget.inputs.names import label, natural

DEFAULT_BINS = 4
MISSING = "(missing)"
_FEWEST_ON_AVERAGE = 3


class Groups(NamedTuple):
    """The rows of each by its name, in order. Only numbers and dates have a `covariate`."""

    rows: dict[str, NDArray[np.intp]]
    covariate: str


def grouped_rows(groups: Any, bins: int | None, n: int) -> Groups:
    values = np.asarray(groups)
    if values.shape != (n,):
        raise ValueError(
            f"groups has shape {values.shape}, but the check has {n} values. Pass a label or a "
            "number for each, in their order: the column itself, not its name."
        )
    if values.dtype.kind == "O":
        missing = np.array([str(value) in ("None", "nan", "<NA>", "NaT") for value in values])
    else:
        missing = values != values
    if np.ma.isMaskedArray(groups):
        missing |= np.ma.getmaskarray(groups)
    name = getattr(groups, "name", None)
    name = name if isinstance(name, str) else ""
    if missing.all():
        raise ValueError("groups holds only missing values. Pass a label or a number for each.")
    present = np.flatnonzero(~missing)
    known = values[present]
    if known.dtype.kind == "O" and all(isinstance(cell, numbers.Real) for cell in known):
        known = np.array(known.tolist())
    rows, covariate = _of_known(known, bins, name)
    rows = {text: present[places] for text, places in rows.items()}
    if missing.any():
        rows[f"{name} {MISSING}".lstrip()] = np.flatnonzero(missing)
    return Groups(rows, covariate)


def _of_known(values: NDArray[Any], bins: int | None, name: str) -> Groups:
    n = len(values)
    if bins is not None:
        bins = whole_number(bins, "bins", 1, n)
        # Periods, and dates of Python or with a time zone, come as objects.
        if values.dtype.kind not in "biufmM" and not all(hasattr(cell, "year") for cell in values):
            raise TypeError("bins is for numbers or dates, but groups holds labels. Leave it out.")
    elif values.dtype.kind in "fmM":
        bins = DEFAULT_BINS
    if bins is not None and len(np.unique(values)) > bins:
        return Groups(_by_quantile(values, bins, name or "x"), name or "x")
    texts = [label(value) for value in values]
    rows: dict[str, list[int]] = {}
    for row, text in enumerate(texts):
        rows.setdefault(text, []).append(row)
    if len(rows) > max(n / _FEWEST_ON_AVERAGE, DEFAULT_BINS):
        raise ValueError(
            f"groups has {len(rows)} labels for {n} values, which leaves too few in each to check. "
            f"Merge some or, for a covariate, pass bins={DEFAULT_BINS}."
        )
    prefix = f"{name} = " if name else ""
    is_covariate = values.dtype.kind in "iufmM" and len(rows) > 2
    order = sorted(rows, key=(lambda text: values[rows[text][0]]) if is_covariate else natural)
    named = {prefix + text: np.array(rows[text]) for text in order}
    return Groups(named, (name or "x") if is_covariate else "")


def _by_quantile(values: NDArray[Any], bins: int, name: str) -> dict[str, NDArray[np.intp]]:
    """Equal values stay together, so there may be fewer groups than `bins`."""
    ordered = np.sort(values)
    edges = np.unique(ordered[np.arange(1, bins) * len(values) // bins - 1])
    edges = edges[edges < ordered[-1]]
    if not len(edges) and bins > 1:  # nearly all are at the top
        edges = ordered[ordered < ordered[-1]][-1:]
    texts = list(map(label, edges))
    if values.dtype.kind == "f":
        # With every digit before the point, or 3475 would be written 3.48e+03.
        whole = len(f"{np.abs(edges).max(initial=0):.0f}")
        for digits in range(max(whole, 3) if whole < 10 else 3, 18):
            if len(set(texts := [f"{edge:.{digits}g}" for edge in edges])) == len(edges):
                break
    inner = [f"{low} < {name} ≤ {high}" for low, high in pairwise(texts)]
    names = [f"{name} ≤ {texts[0]}", *inner, f"{name} > {texts[-1]}"] if texts else [f"any {name}"]
    codes = np.searchsorted(edges, values)
    return {text: np.flatnonzero(codes == code) for code, text in enumerate(names)}
