"""Recognise the NaN that fills up the chains of a stopped run."""

from collections.abc import Iterable

import numpy as np

from ecdfwidget.inputs.chains import Chains


def unpadded_lengths(variables: Iterable[Chains]) -> list[int] | None:
    """Each chain's length without the draws at its end in which everything is NaN, if any.

    One element alone proves nothing: its NaN may be a fault, which must not be cut away.
    """
    lengths, shape, elements = None, None, 0
    for chains in variables:
        values = chains.values
        shape = shape or values.shape[:2]
        inner = tuple(range(2, values.ndim))
        if values.shape[:2] != shape or not np.isnan(values[:, -1:]).all(axis=inner).any():
            return None
        present = ~np.isnan(values).all(axis=inner)
        ends = (present * np.arange(1, shape[1] + 1)).max(axis=1)
        lengths = ends if lengths is None else np.maximum(lengths, ends)
        elements += values[0, 0].size
    if lengths is None or shape is None or elements < 2:
        return None
    return lengths.tolist() if lengths.any() and lengths.min() < shape[1] else None
