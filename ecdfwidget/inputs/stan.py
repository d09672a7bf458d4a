"""CmdStan's CSV files and CmdStanPy's fits.

The format is that of "Stan CSV File Format" in the CmdStan User's Guide.
"""

import re
from bisect import bisect
from functools import partial
from typing import Any

from ecdfwidget.inputs.chains import Chains, Source, Variable
from ecdfwidget.inputs.names import is_sampler_column, label, named, stan_name
from ecdfwidget.inputs.sheet import Line, Sheet, comments, parse_sheet
from ecdfwidget.inputs.tables import column_variable

_NOT_MCMC = {
    "optimize": "the optimiser (method=optimize)",
    "variational": "variational inference (method=variational)",
    "pathfinder": "the Pathfinder variational method (method=pathfinder)",
    "laplace": "the Laplace approximation (method=laplace)",
    "diagnose": "the gradient test (method=diagnose)",
    "log_prob": "method=log_prob",
}
_FIT_METHODS = {
    "CmdStanMLE": "optimize",
    "CmdStanVB": "variational",
    "CmdStanPathfinder": "pathfinder",
    "CmdStanLaplace": "laplace",
}


def stan_settings(lines: list[str]) -> dict[str, str]:
    """The arguments listed in the comments of a Stan CSV file. Empty for any other file."""
    settings: dict[str, str] = {}
    for _, text in comments(lines):
        if match := re.match(r'\W*(\w+) *= *([^\s,;"]*)', text):
            settings.setdefault(match[1].lower(), match[2])
    by_stan = (
        "stan_version_major" in settings
        or settings.get("method") in (*_NOT_MCMC, "generate_quantities")
        or (settings and any(line.startswith("lp__") for line in lines))
    )
    return settings if by_stan else {}


def read_stan_csv(lines: list[str], settings: dict[str, str], where: str) -> Source:
    """The chain in one file, after warm-up. Here `chain` or `draw` can only be a model's own."""
    _require_mcmc(settings.get("method", "sample"), where)
    sheet = parse_sheet(lines, where, machine_written=True)
    names = [name for name, _ in sheet.columns]
    model = [name for name in names if not name.endswith("__")]
    own = model[: len(model) // 3]
    if own and model == [prefix + name for prefix in ("", "p_", "g_") for name in own]:
        raise ValueError(
            f"{where} is CmdStan's diagnostic file, of momenta and gradients. Pass its output "
            "files instead."
        )
    warmup, notes = _warmup_rows(sheet, settings, comments(lines), where), sheet.notes
    if warmup >= len(sheet.lines):
        raise ValueError(
            f"{where} holds only warm-up draws: the run ended before sampling. Leave it out."
        )
    if warmup:
        notes = [*notes, f"The {warmup} saved warm-up draws of a chain were left out."]
    if settings.get("method") == "generate_quantities":
        notes = [*notes, "Files of generate_quantities do not mark warm-up: every row was used."]
    labels = (settings.get("id", "0"),)
    return Source(
        [
            column_variable(
                stan_name(name),
                column,
                lambda values: Chains(values[None, warmup:], labels),
                sheet.place,
            )
            for name, column in sheet.columns
            if name and not is_sampler_column(name)
        ],
        notes,
    )


def _warmup_rows(sheet: Sheet, settings: dict[str, str], remarks: list[Line], where: str) -> int:
    for line, text in remarks:
        if "adaptation terminated" in text.lower():
            return bisect(sheet.lines, line)
    # The fixed_param sampler writes no warm-up. CmdStan picks it for a model without parameters
    # and may still list hmc; then only the missing step size tells.
    names = [name for name, _ in sheet.columns]
    fixed = settings.get("algorithm") == "fixed_param" or (
        named(names, ["accept_stat__"]) and not named(names, ["stepsize__"])
    )
    generated = settings.get("method") == "generate_quantities"
    if fixed or generated or settings.get("save_warmup", "0").lower() not in ("1", "true"):
        return 0
    warmup, thin = settings.get("num_warmup", settings.get("warmup", "")), settings.get("thin", "1")
    if not (warmup.isdecimal() and thin.isdecimal() and int(thin)):
        raise ValueError(
            f"{where} has saved warm-up, but its comments do not say how much. Restore its "
            "num_warmup and thin lines."
        )
    return -(-int(warmup) // int(thin))


def _require_mcmc(method: str, where: str) -> None:
    if method in _NOT_MCMC:
        raise ValueError(
            f"{where} is the output of {_NOT_MCMC[method]}, which holds no MCMC chains. Pass the "
            "output of method=sample."
        )


def is_stan_fit(value: Any) -> bool:
    has = partial(hasattr, type(value))
    return has("column_names") and (has("stan_variable") or has("chain_ids"))


def read_stan_fit(fit: Any) -> Source:
    for origin in (fit, getattr(fit, "previous_fit", None)):  # generated quantities have one
        for kind in type(origin).__mro__:
            _require_mcmc(_FIT_METHODS.get(kind.__name__, "sample"), "source")
    draws = fit.draws(inc_warmup=False).transpose(2, 1, 0)
    ids = [label(chain) for chain in fit.chain_ids]
    labels = tuple(ids if len(set(ids)) == len(ids) else map(str, range(1, len(ids) + 1)))
    columns = dict(zip(fit.column_names, draws, strict=True))
    names = [name for name in columns if not is_sampler_column(name)]
    return Source([Variable(name, partial(Chains, columns[name], labels)) for name in names])
