"""CmdStanPy's fits, and which of Stan's methods give no MCMC chains."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from ecdfwidget.findings.problem import Note
from ecdfwidget.inputs.names import label
from ecdfwidget.inputs.source import Chains, Source, Variable

NOT_MCMC = {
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


def require_mcmc(method: str, where: str) -> None:
    if method in NOT_MCMC:
        raise ValueError(
            f"{where} is the output of {NOT_MCMC[method]}, which holds no MCMC chains. Pass the "
            "output of method=sample."
        )


def is_stan_fit(value: Any) -> bool:
    has = partial(hasattr, type(value))
    return has("column_names") and (has("stan_variable") or has("chain_ids"))


def read_stan_fit(fit: Any) -> Source:
    for origin in (fit, getattr(fit, "previous_fit", None)):  # generated quantities have one
        for kind in type(origin).__mro__:
            require_mcmc(_FIT_METHODS.get(kind.__name__, "sample"), "source")
    draws = fit.draws(inc_warmup=False).transpose(2, 1, 0)
    ids = [label(chain) for chain in fit.chain_ids]
    labels = tuple(ids if len(set(ids)) == len(ids) else map(str, range(1, len(ids) + 1)))
    variables = [
        Variable(name, partial(Chains, column, labels))
        for name, column in zip(fit.column_names, draws, strict=True)
    ]
    return stan_source(variables, [], _settings(fit))


def _settings(fit: Any) -> Mapping[str, Any]:
    if method := getattr(getattr(fit, "config", None), "method_config", None):  # CmdStanPy 2
        return {"max_depth": getattr(method, "max_depth", None), **getattr(method, "adapt", {})}
    return getattr(getattr(fit, "metadata", None), "cmdstan_config", {})


def stan_source(
    variables: list[Variable], notes: Sequence[Note], settings: Mapping[str, Any]
) -> Source:
    """In Stan's own output every other name is the model's, even `divergent`."""
    statistics = [v for v in variables if v.name.endswith("__") and v.name != "lp__"]
    names = {variable.name for variable in statistics}
    limit = str(settings.get("max_depth", settings.get("max_treedepth")))
    delta = str(settings.get("delta", settings.get("adapt_delta")))
    return Source(
        [variable for variable in variables if variable.name not in names],
        list(notes),
        statistics,
        int(limit) if limit.isdecimal() else None,
        sampler="stan",
        target_accept=float(delta) if delta.replace(".", "", 1).isdecimal() else None,
    )
