"""The chain check for every variable of a fit."""

from collections.abc import Sequence
from typing import Any

from ecdfwidget.arguments import Seed, seed_number
from ecdfwidget.checks.chains import validate_options
from ecdfwidget.checks.progress import track
from ecdfwidget.checks.results import Check, Report
from ecdfwidget.findings.examine import examine
from ecdfwidget.findings.finding import Recipe
from ecdfwidget.inputs import read_fit
from ecdfwidget.inputs.numbers import finite_numbers
from ecdfwidget.inputs.source import Damage
from ecdfwidget.mcmc.sample import chain_sample, is_constant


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

    The report's `status` and `summary()` add the sampler's own signals, where the source has them:
    divergences and where they gather, E-BFMI, and tree depth.

    Parameters
    ----------
    source : fit
        An array (chain, draw, ...) or a dict of them, an ArviZ or xarray object, a table with a
        chain column, a CmdStanPy fit, or NetCDF or CSV files.
    variables : str or list of str, optional
        Names or glob patterns; all variables by default.
    prob, points, method, seed
        As for `check_chains`.
    progress : bool, optional
        Whether to show a progress bar; by default only if the work proves slow.

    Returns
    -------
    Report

    Examples
    --------
    >>> theta = np.random.default_rng(0).normal(size=(4, 1000, 3))
    >>> theta[0, :, 1] += 0.5
    >>> report = ew.diagnose({"theta": theta})
    >>> len(report), report.flagged[0]
    (3, 'theta[1]')
    """
    fit, seed = read_fit(source, variables), seed_number(seed)
    for shape in {values.shape for values in fit.variables.values()}:
        validate_options(shape, prob, points, method)
    checks, skipped = {}, dict(fit.skipped)
    for name, values in track(fit.variables.items(), len(fit.variables), "Variables", progress):
        try:
            values = finite_numbers(values, "draws")
        except (TypeError, ValueError) as error:
            skipped[name] = Damage(error)
            continue
        if is_constant(values):
            nearly = "" if values.min() == values.max() else ", up to rounding"
            skipped[name] = f"It is constant: every draw is {values.flat[0]!s}{nearly}."
        else:
            sample = chain_sample(values, fit.run, seed)
            checks[name] = Check(examine(Recipe(sample, prob, points, method)))
    return Report(checks, skipped)
