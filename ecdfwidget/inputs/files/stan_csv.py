"""CmdStan's CSV files.

The format is that of "Stan CSV File Format" in the CmdStan User's Guide.
"""

import re
from bisect import bisect
from dataclasses import replace

from ecdfwidget.inputs.files.csv_table import Line, Sheet, comments, parse_sheet
from ecdfwidget.inputs.names import named, stan_name
from ecdfwidget.inputs.objects.stan_fits import (
    APPROXIMATIONS,
    WITHOUT_DRAWS,
    require_draws,
    stan_source,
)
from ecdfwidget.inputs.source import Chains, Source, warmup_left_out
from ecdfwidget.inputs.tables.columns import column_variable

# RStan names only the algorithm.
_BY_ALGORITHM = dict.fromkeys(("meanfield", "fullrank"), "variational") | dict.fromkeys(
    ("lbfgs", "bfgs", "newton"), "optimize"
)


def stan_settings(lines: list[str]) -> dict[str, str]:
    """The arguments listed in the comments of a Stan CSV file. Empty for any other file."""
    settings: dict[str, str] = {}
    for _, text in comments(lines):
        if match := re.match(r'\W*(\w+) *= *([^\s,;"]*)', text):
            settings.setdefault(match[1].lower(), match[2])
    by_stan = (
        "stan_version_major" in settings
        or settings.get("algorithm") in ("meanfield", "fullrank")
        or settings.get("method") in (*APPROXIMATIONS, *WITHOUT_DRAWS, "generate_quantities")
        or (settings and any(line.startswith("lp__") for line in lines))
    )
    return settings if by_stan else {}


def read_stan_csv(lines: list[str], settings: dict[str, str], where: str) -> Source:
    """The chain in one file, after warm-up. Here `chain` or `draw` can only be a model's own."""
    algorithm = settings.get("algorithm", "").lower()
    method = settings.get("method") or _BY_ALGORITHM.get(algorithm, "sample")
    require_draws(method, where)
    sheet = parse_sheet(lines, where, machine_written=True)
    names = [name for name, _ in sheet.columns]
    model = [name for name in names if not name.endswith("__")]
    parameters = model[: len(model) // 3]
    if parameters and model == [
        prefix + name for prefix in ("", "p_", "g_") for name in parameters
    ]:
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
        notes = [*notes, warmup_left_out(warmup)]
    first = warmup
    if method == "variational":
        first, notes = 1, [*notes, "The first row is the approximation's mean, and was left out."]
    if method == "generate_quantities":
        notes = [*notes, "Files of generate_quantities do not mark warm-up: every row was used."]
    labels = (settings.get("id", "0"),)
    variables = [
        column_variable(
            stan_name(name),
            column,
            lambda values: Chains(values[None, first:], labels),
            sheet.place,
        )
        for name, column in sheet.columns
        if name
    ]
    source = stan_source(variables, notes, settings | {"method": method})
    return replace(source, left_out=["warm-up"] * bool(warmup))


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
