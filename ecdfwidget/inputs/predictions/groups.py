"""Find the observations, their predictive draws and the log-likelihood in an ArviZ fit."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ecdfwidget.findings.problem import Note, problem
from ecdfwidget.inputs.files.netcdf import is_netcdf, open_netcdf
from ecdfwidget.inputs.files.paths import is_path
from ecdfwidget.inputs.names import CHAIN_NAMES, DRAW_NAMES, listing, named
from ecdfwidget.inputs.objects.xarrays import group_names, is_dataset, is_inference_data

_ARRAYS = "For held-out data, pass arrays: check_predictive(y, draws)."
_FOR_A_PRIOR = (
    'A prior predictive check takes xr.DataTree.from_dict({"observed_data": xr.Dataset({"y": '
    '("row", y)}), "prior_predictive": xr.Dataset({"y": (("draw", "row"), draws)})}).'
)
_STAN = (
    'az.from_cmdstanpy(fit, posterior_predictive="y_rep", log_likelihood="log_lik", '
    'observed_data={"y": y})'
)
_CALLS = {
    "observed_data": {
        "PyMC": "give the likelihood observed=y",
        "Bambi": "model.fit() stores it",
        "NumPyro": "az.from_numpyro(mcmc), with obs=y in the model",
    },
    "posterior_predictive": {
        "PyMC": "pm.sample_posterior_predictive(fit, extend_inferencedata=True)",
        "Bambi": 'model.predict(fit, kind="response")',
        "NumPyro": "az.from_numpyro(mcmc, posterior_predictive="
        "Predictive(model, mcmc.get_samples())(key, x), log_likelihood=True)",
    },
    "log_likelihood": {
        "PyMC": "pm.compute_log_likelihood(fit)",
        "Bambi": "model.compute_log_likelihood(fit)",
        "NumPyro": "az.from_numpyro(mcmc, posterior_predictive=..., log_likelihood=True)",
    },
}
# Bambi's compute_log_likelihood fails for a censored outcome.
_BAMBI_IF_CENSORED = 'model.fit(idata_kwargs={"log_likelihood": True})'

_REPLICATE_ENDINGS = ("rep", "hat", "pred", "tilde", "sim", "new", "ppc")


def predictive_groups(
    fit: Any, variable: str | None, log_likelihood: Any, open_files: ExitStack
) -> tuple[Any, Any, Any, list[Note]]:
    """Three DataArrays, and notes. A `log_likelihood` that is given stands in for the fit's.

    Only a fit with prior predictive draws and no posterior gives None for the log-likelihood.
    """
    if is_path(fit):
        path = Path(fit).expanduser()
        if not is_netcdf(path):
            raise ValueError(
                f"y names {str(fit)[:200]!r}, which is no NetCDF file. Check the path. {_ARRAYS}"
            )
        fit = open_netcdf(path, open_files)
    if not (present := group_names(fit)):
        raise TypeError(
            f"draws is missing, and y is of type {type(fit).__name__}, not an ArviZ fit with "
            "groups. Pass check_predictive(y, draws), or a DataTree or NetCDF file."
        )
    present = [group for group in present if fit[group].data_vars]
    needed = list(_CALLS)[: 3 if log_likelihood is None else 2]
    has_posterior = log_likelihood is not None or {"posterior", "posterior_predictive"} & {*present}
    is_prior = {"prior", "prior_predictive"} & {*present} and not has_posterior
    if is_prior:
        needed = ["observed_data", "prior_predictive"]
    if missing := [group for group in needed if group not in present]:
        lacking = f"no {' and no '.join(missing)} group"
        if is_prior:
            raise ValueError(f"The fit has prior draws, but {lacking}. {_FOR_A_PRIOR}")
        calls = dict(_CALLS)
        if "observed_data" in present and any(
            map(is_censored_in_bambi, fit["observed_data"].data_vars)
        ):
            calls["log_likelihood"] = calls["log_likelihood"] | {"Bambi": _BAMBI_IF_CENSORED}
        lines = [f"The fit has {lacking}. To add that:"]
        for tool in ("PyMC", "Bambi"):
            lines.append(f"  {tool}: {'; '.join(calls[group][tool] for group in missing)}")
        lines += [f"  NumPyro: {_CALLS[missing[0]]['NumPyro']}", f"  Stan: {_STAN}", _ARRAYS]
        raise ValueError("\n".join(lines))

    observed, predicted = (fit[group].data_vars for group in needed[:2])
    y = observed[_chosen(variable, list(observed), list(predicted))]
    if "log_likelihood" in needed:
        log_likelihood = _counterpart(
            y, fit["log_likelihood"].data_vars, "log_likelihood", list(observed)
        )
    draws = _counterpart(y, predicted, needed[1], list(observed))
    notes = unless_replicates(y, draws)
    if variable is None and (others := [name for name in observed if name != y.name]):
        notes.append(f"Of the observed variables {y.name} was checked, and not {listing(others)}.")
    return y, draws, log_likelihood, notes


def is_censored_in_bambi(name: Any) -> bool:
    """Bambi names the outcome by its formula, and predicts it as if nothing were censored."""
    return str(name).startswith("censored(")


def unless_replicates(y: Any, draws: Any) -> list[Note]:
    """For `draws` that were picked from a group, and not by the user."""
    name = getattr(y, "name", None)
    if name is None or _related_names(str(name), [str(draws.name)]):
        return []
    claim = f"the predictions hold {draws.name}, and nothing named after {name}"
    detail = "A mean or another parameter varies less than new observations do."
    advice = f"Predict {name} itself. If {draws.name} does hold replicates, rename it to {name}."
    return [problem("not_replicates", claim, detail, advice=advice)]


def one_variable(value: Any, name: str, preferred: Any, required: bool = False) -> Any:
    """The value itself, or of a Dataset the `preferred` variable or else the only one."""
    if is_inference_data(value) or (is_dataset(value) and getattr(value, "children", None)):
        group = {"y": "observed_data", "draws": "posterior_predictive"}.get(name, name)
        raise TypeError(f"{name} is a whole fit. Pass one variable of its {group} group.")
    names = list(value.data_vars) if is_dataset(value) else [getattr(value, "name", None)]
    if required and preferred not in names:
        raise ValueError(
            f"variable is {preferred!r}, but {name} has no such variable. It picks one from a fit "
            "or a Dataset: correct it, or leave it out."
        )
    if not is_dataset(value):
        return value
    if len(names) != 1 and preferred not in names:
        raise ValueError(f"{name} has {len(names)} variables ({listing(names)}). Pass one.")
    return value[names[0] if len(names) == 1 else preferred]


def _related_names(name: str, names: list[str]) -> list[str]:
    """The name itself, or else those that Stan's users make of it: y_rep, yhat, log_lik_y."""
    if name in names:
        return [name]
    made = [f"{name}{joint}{end}" for joint in ("_", "") for end in _REPLICATE_ENDINGS]
    made += [name, f"log_lik_{name}", f"{name}_log_lik"]
    return [other for other in names if other.lower() in map(str.lower, made)]


def _chosen(variable: str | None, observed: list[str], predicted: list[str]) -> str:
    if variable is None:
        candidates = [name for name in observed if _related_names(name, predicted)] or observed
        if len(candidates) == 1:
            return candidates[0]
        raise ValueError(
            f"The fit has several observed variables ({listing(candidates)}). Choose one "
            "with variable=."
        )
    if variable not in observed:
        raise ValueError(
            f"variable is {variable!r}, which is not observed. Choose from {listing(observed)}."
        )
    return variable


def _counterpart(y: Any, arrays: Any, group: str, observed: list[str]) -> Any:
    """The one variable of a group that may belong to `y`."""
    names = list(arrays)
    unclaimed = [
        name
        for name in names
        if not any(name in _related_names(other, names) for other in observed)
    ]
    found = _related_names(y.name, names) or unclaimed
    if len(found) != 1:
        raise ValueError(
            f"The {group} group has {listing(names)}, and which belongs to {y.name} is unclear. "
            "Pass the three yourself: check_predictive(y, draws, log_likelihood=...)."
        )
    array = arrays[found[0]]
    dims = [dim for dim in array.dims if not named([dim], CHAIN_NAMES + DRAW_NAMES)]
    if len(dims) < y.ndim and group == "log_likelihood":
        raise ValueError(
            f"{y.name} has dimensions ({listing(y.dims)}), but its log-likelihood has only "
            f"({listing(dims)}), as for a multivariate outcome. Check one component: "
            "check_predictive(y, draws, log_likelihood=...), with that component of y and draws."
        )
    return array
