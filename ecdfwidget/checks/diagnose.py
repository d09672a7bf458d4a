"""The chain check for every variable of a fit."""

from collections.abc import Sequence
from typing import Any

from ecdfwidget.arguments import Seed, seed_number
from ecdfwidget.checks.chains import chain_sample, check_ranked, validate_options
from ecdfwidget.checks.check import Recipe
from ecdfwidget.checks.progress import track
from ecdfwidget.checks.report import Report
from ecdfwidget.inputs import Chains, read_fit
from ecdfwidget.inputs.numbers import finite_numbers


def diagnose(
    source: Any,
    *,
    variables: str | Sequence[str] | None = None,
    prob: float = 0.95,
    points: int | None = None,
    method: str = "blocks",
    seed: Seed = 0,
    progress: bool | None = None,
) -> Report:
    """Run `check_chains` on every scalar element of every variable of a fit.

    Args:
        source: An array (chain, draw, ...) or a dict of them, an ArviZ or xarray object, a table
            with a chain column, a CmdStanPy fit, or NetCDF or CSV files.
        variables: Names or glob patterns; all variables by default.
        prob, points, method, seed: As for `check_chains`.
        progress: Whether to show a progress bar; by default only if the work proves slow.
    """
    if progress not in (None, True, False):
        raise TypeError(f"progress is {progress!r}. Pass True, False or None.")
    fit, seed = read_fit(source, variables), seed_number(seed)
    for shape in {values.shape for values in fit.variables.values()}:
        validate_options(shape, prob, points, method)
    checks, skipped = {}, dict(fit.skipped)
    for name, values in track(fit.variables.items(), len(fit.variables), "Variables", progress):
        try:
            values = finite_numbers(values, "draws")
        except (TypeError, ValueError) as error:
            skipped[name] = str(error)
            continue
        if values.min() == values.max():
            skipped[name] = f"It is constant: every draw is {values.flat[0]!s}."
        else:
            sample = chain_sample(Chains(values, fit.chains, fit.notes), seed)
            checks[name] = check_ranked(Recipe(sample, prob, points, method))
    return Report(checks, skipped)
