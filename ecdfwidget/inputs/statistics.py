"""Tell a sampler's own statistics from the model's variables."""

import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from ecdfwidget.findings.problem import Note
from ecdfwidget.inputs.names import folded
from ecdfwidget.inputs.source import Source, Variable

# The statistics that are used, as Stan, ArviZ, nutpie, BlackJAX and Turing call them.
ROLES = {
    "diverging": ("diverging", "divergent", "is_divergent", "numerical_error"),
    "energy": ("energy", "hamiltonian_energy"),
    "depth": ("tree_depth", "treedepth", "depth", "num_trajectory_expansions"),
    "at_max_depth": ("reached_max_treedepth", "reached_max_tree_depth", "maxdepth_reached"),
    "n_steps": ("n_steps", "num_steps", "n_leapfrog", "num_integration_steps"),
    "step_size": ("step_size", "stepsize"),
    "accepted": (
        *("accepted", "is_accepted", "is_accept"),
        *("acceptance_rate", "accept_stat", "accept_prob", "mean_tree_accept"),
    ),
    "log_density": ("lp", "logp", "log_density", "logdensity", "log_prob", "potential_energy"),
    "warmup": ("warmup", ".warmup", "warm_up", "is_warmup", "tune", "tuning", "burnin", "burn_in"),
    "log_weight": ("log_weight", "log_weights", "logwt"),
    "weight": ("weight", "weights"),
    "log_likelihood": ("logl",),  # of nested sampling
}
WEIGHTS = ("log_weight", "weight")
# Beside these, from Cobaya and GetDist, `weight` is the sampler's. Elsewhere it is the model's.
_BESIDE_WEIGHT = {"minuslogpost", "minusloglike"}
INDEX_WEIGHTS = ".weights"  # our column for the index level in which anesthetic keeps its weights
_LOG_DENSITIES = {
    *("lp__", "lp", "logp", "log_p", "log_density", "logdensity", "log_prob", "logprob"),
    *("logjoint", "log_joint", "log_posterior", "logposterior", "logpost", "posterior", "lnl"),
    *_BESIDE_WEIGHT,
}
# Among the variables, only these surely hold the log density: `logp` may be the log of a `p`.
LOG_DENSITY_VARIABLES = ("lp__", "logdensity", "log_density", "logjoint", "lp")
# Statistics that only one sampler records under that name.
_SAMPLERS = {
    "accept_stat__": "stan",
    "divergent__": "stan",
    "perf_counter_diff": "pymc",
    "maxdepth_reached": "nutpie",
    "num_trajectory_expansions": "blackjax",
}
# What dynesty, UltraNest and anesthetic record beside their weights.
_OF_NESTED_SAMPLING = {
    *("logl", "logvol", "logz", "logzerr", "information", "ncall", "logl_birth", "nlive"),
}
# Only Stan's variational, Pathfinder and Laplace methods write these.
_OF_APPROXIMATIONS = ("log_g__", "log_q__", "lp_approx__")
# No model has variables of these names, so each shows that the sampler's own are mixed in.
_TELLING = {
    *ROLES["diverging"],
    *ROLES["at_max_depth"],
    *("tree_depth", "treedepth", "num_trajectory_expansions", "n_leapfrog", "accept_stat"),
    *("hamiltonian_energy", "hamiltonian_energy_error", "max_hamiltonian_energy_error"),
    *("warmup", ".warmup", "is_warmup"),
    *("nom_step_size", "is_accept", "max_energy_error", "step_size_bar"),
}
# These are the sampler's only beside one of those.
_AMBIGUOUS = {
    *("energy", "energy_error", "step_size", "stepsize", "n_steps", "num_steps", "tune", "tuning"),
    *("acceptance_rate", "accept_prob", "mean_accept_prob", "potential_energy"),
}
_TRANSFORMED = re.compile(r"_(log|logodds|interval|simplex|ordered|zerosum|cholesky.*)__$")
_STEP_METHOD = re.compile(r"^sampler_\d+__")  # PyMC's Zarr traces number them


def role_of(name: str) -> str | None:
    """The key in `ROLES` of a statistic's name, which may have a prefix: `hmc_state.diverging`."""
    state, _, key = _STEP_METHOD.sub("", folded(name)).removesuffix("__").rpartition(".")
    if state and key == "logdensity":  # BlackJAX also records it at the ends of each trajectory
        return None
    return next((role for role, names in ROLES.items() if key in names), None)


def sampler_of(statistics: Iterable[Variable]) -> str:
    names = (variable.name for variable in statistics)
    return next((_SAMPLERS[name] for name in names if name in _SAMPLERS), "")


def is_log_density(name: str) -> bool:
    return folded(name) in _LOG_DENSITIES


def has_log_weights(names: Iterable[str]) -> bool:
    return any(folded(name) in (".log_weight", "log_weight__", "logwt") for name in names)


def weight_column(names: Iterable[str]) -> str | None:
    """The weights of the formats in which a whole weight counts the repeats of an MCMC draw."""
    by_key = {folded(name): name for name in names}
    return by_key.get("weight" if _BESIDE_WEIGHT & set(by_key) else INDEX_WEIGHTS)


def taken_as_statistics(names: Iterable[str]) -> list[Note]:
    listed = ", ".join(names)
    return [f"Taken as the sampler's statistics, and not as variables: {listed}."] if listed else []


def with_statistics_apart(variables: list[Variable], notes: Iterable[Note] = ()) -> Source:
    """For a source that keeps both side by side, as a table does.

    A name ending in __ is the sampler's only beside one of Stan's: PyMC has `sigma_log__`.
    """
    by_key = {folded(variable.name): variable for variable in variables}
    known = _TELLING | _AMBIGUOUS if _TELLING & set(by_key) else set()
    known |= {".log_weight", *filter(None, [weight_column(by_key)])}
    if "logl" in by_key and "weight" in by_key and _are_normalised(by_key["weight"]):  # UltraNest
        known |= {"weight", "logl"}
    if "logwt" in by_key or INDEX_WEIGHTS in by_key:
        known |= {"logwt", *_OF_NESTED_SAMPLING}
    of_stan = (*(f"{key}__" for key in (*_TELLING, *_AMBIGUOUS, "lp")), *_OF_APPROXIMATIONS)
    is_stan = any(key in by_key for key in of_stan)

    def is_statistic(key: str) -> bool:
        if key.endswith("__") and key != "lp__":
            return bool(role_of(key)) or (is_stan and not _TRANSFORMED.search(key))
        is_divergence = key.rpartition(".")[2] in ROLES["diverging"]
        return key in known or is_divergence or bool(_STEP_METHOD.match(key))

    statistics = [variable for variable in variables if is_statistic(folded(variable.name))]
    return Source(
        [variable for variable in variables if not is_statistic(folded(variable.name))],
        [*notes, *taken_as_statistics(variable.name for variable in statistics)],
        statistics,
        approximation="Stan's variational, pathfinder or laplace method"
        if any(key in by_key for key in _OF_APPROXIMATIONS)
        else "",
    )


def _are_normalised(variable: Variable) -> bool:
    """Whether they sum to 1, or less if rows were lost. A parameter's draws sum to far more."""
    with suppress(ValueError):
        values = variable.load().values
        values = values[np.isfinite(values)]
        return bool((values >= 0).all() and 0 < values.sum() < 1.01)
    return False
