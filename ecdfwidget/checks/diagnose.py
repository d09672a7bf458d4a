"""The chain check for every variable of a fit."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from numpy.typing import NDArray

from ecdfwidget.arguments import Seed, seed_number
from ecdfwidget.checks.chains import validate_options
from ecdfwidget.checks.progress import track
from ecdfwidget.checks.results import Check, Report
from ecdfwidget.findings.finding import Recipe
from ecdfwidget.inputs import read_fit
from ecdfwidget.inputs.numbers import finite_numbers
from ecdfwidget.kinds.chains import ChainFinding
from ecdfwidget.mcmc.sample import chain_sample, is_constant
from ecdfwidget.notes import BROKEN, CONSTANT, Note

# With fewer draws the time goes into short NumPy calls, and threads only wait for each other.
# With more, a second variable's working arrays would take too much memory.
_WORTH_THREADS = range(100_000, 2_000_001)
_THREADS = 2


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

    def check_or_reason(values: NDArray[Any]) -> Check | Note:
        try:
            values = finite_numbers(values, "draws")
        except (TypeError, ValueError) as error:
            return BROKEN(reason=str(error))
        if is_constant(values):
            nearly = "" if values.min() == values.max() else ", up to rounding"
            return CONSTANT(value=f"{values.flat[0]!s}{nearly}")
        return Check(
            ChainFinding.examine(Recipe(chain_sample(values, fit.run, seed), prob, points, method))
        )

    arrays = fit.variables.values()
    long = method == "blocks" and all(values.size in _WORTH_THREADS for values in arrays)
    threads = ThreadPoolExecutor(_THREADS)
    try:
        work = threads.map(check_or_reason, arrays) if long else map(check_or_reason, arrays)
        results = list(track(work, len(arrays), "Variables", progress))
    finally:  # after an interrupt, only the variables in hand are finished
        threads.shutdown(wait=False, cancel_futures=True)
    named = list(zip(fit.variables, results, strict=True))
    checks = {name: own for name, own in named if isinstance(own, Check)}
    return Report(checks, {**fit.skipped, **{n: own for n, own in named if isinstance(own, Note)}})
