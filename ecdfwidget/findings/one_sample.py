"""Test one sample for uniformity."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.grid import make_grid
from ecdfwidget.bands.outcome import independent_test
from ecdfwidget.calibration.dependent import cauchy_terms, combined_p_value
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.findings.finding import Finding, Recipe


def examine_one_sample(recipe: Recipe, sample: OneSample) -> Finding:
    grid = make_grid(len(sample.values), 1, recipe.points, sample.max_rank)
    outcome = independent_test(grid, sample.counts(grid), recipe.prob)
    notes, method, band = sample.notes, recipe.method, outcome.band
    if method != "band":
        p = combined_p_value(cauchy_terms(np.sort(sample.values), method), method)
        outcome = replace(outcome, p_value=p)
        notes += _edge_notes(sample.values, method)
    elif not band.lower[:-1].any() and (band.upper[1:] == grid.n).all():
        notes += ("With so few values or points, no sample could leave the band at this level.",)
    return Finding(recipe, outcome, notes)


def _edge_notes(values: NDArray[Any], method: str) -> tuple[str, ...]:
    notes = []
    if edges := np.count_nonzero((values == 0) | (values == 1)):
        notes.append(
            f"{edges} of the values {'is' if edges == 1 else 'are'} exactly 0 or 1, and one such "
            f"value is enough for {method.upper()} to reject. If they were estimated from draws, "
            "use more draws or smooth the tails."
        )
    if method == "piet" and (values == 0.5).any():
        notes.append(
            "A value of exactly 0.5 takes PIET's p-value towards 1, whatever the others are. "
            "Use method='pot', or values with more digits."
        )
    return tuple(notes)
