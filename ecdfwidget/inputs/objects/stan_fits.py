"""CmdStanPy's fits, and what each of Stan's methods gives."""

from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import Any

from numpy.typing import NDArray

from ecdfwidget.findings.problem import Note
from ecdfwidget.inputs.names import label
from ecdfwidget.inputs.source import Chains, Source, Variable
from ecdfwidget.inputs.statistics import role_of, taken_as_statistics

APPROXIMATIONS = {
    "variational": "variational inference (method=variational)",
    "pathfinder": "the Pathfinder variational method (method=pathfinder)",
    "laplace": "the Laplace approximation (method=laplace)",
}
WITHOUT_DRAWS = {
    "optimize": "the optimiser (method=optimize)",
    "diagnose": "the gradient test (method=diagnose)",
    "log_prob": "method=log_prob",
}
_FIT_METHODS = {
    "CmdStanMLE": "optimize",
    "CmdStanVB": "variational",
    "CmdStanPathfinder": "pathfinder",
    "CmdStanLaplace": "laplace",
}


def require_draws(method: str, where: str) -> None:
    if method in WITHOUT_DRAWS:
        raise ValueError(
            f"{where} is the output of {WITHOUT_DRAWS[method]}, which holds no MCMC chains. Pass "
            "the output of method=sample."
        )


def is_stan_fit(value: Any) -> bool:
    has = partial(hasattr, type(value))
    return has("column_names") and (has("stan_variable") or has("chain_ids"))


def read_stan_fit(fit: Any) -> Source:
    origins = (fit, getattr(fit, "previous_fit", None))  # generated quantities have one
    kinds = (kind.__name__ for origin in origins for kind in type(origin).__mro__)
    method = next((_FIT_METHODS[kind] for kind in kinds if kind in _FIT_METHODS), "sample")
    require_draws(method, "source")
    ids = [label(chain) for chain in getattr(fit, "chain_ids", [1])]
    labels = tuple(ids if len(set(ids)) == len(ids) else map(str, range(1, len(ids) + 1)))

    @cache
    def columns() -> NDArray[Any]:
        """With axes (column, chain, draw)."""
        if hasattr(fit, "chain_ids"):
            return fit.draws(inc_warmup=False).T
        return (fit.variational_sample if method == "variational" else fit.draws()).T[:, None]

    def load(column: int) -> Chains:
        return Chains(columns()[column], labels)

    variables = [Variable(name, partial(load, i)) for i, name in enumerate(fit.column_names)]
    return stan_source(variables, [], {**_settings(fit), "method": method})


def _settings(fit: Any) -> Mapping[str, Any]:
    if method := getattr(getattr(fit, "config", None), "method_config", None):  # CmdStanPy 2
        delta = getattr(method, "adapt", {}).get("delta")
        return {"max_depth": getattr(method, "max_depth", None), "delta": delta}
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
        [*notes, *taken_as_statistics(v.name for v in statistics if not role_of(v.name))],
        statistics,
        int(limit) if limit.isdecimal() else None,
        sampler="stan",
        approximation=APPROXIMATIONS.get(settings.get("method", ""), ""),
        target_accept=float(delta) if delta.replace(".", "", 1).isdecimal() else None,
    )
