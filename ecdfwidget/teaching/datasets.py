"""Real NUTS and ADVI draws of the eight schools model, so that the course needs no sampler."""

import json
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import choice

_FOLDER = files("ecdfwidget.teaching") / "data"
_PARAMETERS = ("mu", "tau", "theta")


@dataclass(frozen=True, eq=False, repr=False)
class EightSchools:
    """One form of the model: a fit, its repeats, and a simulation-based calibration.

    Attributes
    ----------
    draws : dict of ndarray
        `mu` and `tau` as (4, 1000) and `theta` as (4, 1000, 8), from one fit.
    divergences : int
        How many of that fit's 4000 transitions diverged.
    fit : dict
        Another fit, with "posterior" like `draws` and the sampler's "sample_stats".
    tau_fits : ndarray
        `tau` as (20, 4, 1000) in half precision: that fit and 19 with other seeds.
    ranks : dict of ndarray
        For each scalar parameter, 500 ranks of a prior draw among posterior draws.
    log_lik_ranks : ndarray
        The same for the log-likelihood, from a second fit to each of the 500 data sets.
    max_rank : int
        The number of posterior draws behind each rank.
    prior_tau : ndarray
        The 500 prior draws of `tau` that were ranked.
    provenance : dict
        The data, priors, settings and versions.
    variational : dict of ndarray
        2000 independent draws from a mean-field ADVI fit, shaped like one chain of `draws`.
    """

    draws: dict[str, NDArray[np.float64]]
    divergences: int
    fit: dict[str, dict[str, NDArray[Any]]]
    tau_fits: NDArray[np.float64]
    ranks: dict[str, NDArray[np.int64]]
    log_lik_ranks: NDArray[np.int64]
    max_rank: int
    prior_tau: NDArray[np.float64]
    provenance: dict[str, Any]
    variational: dict[str, NDArray[np.float64]]

    def __repr__(self) -> str:
        return f"EightSchools({', '.join(vars(self))})"


def eight_schools(form: str) -> EightSchools:
    """Load real NUTS draws, SBC ranks and ADVI draws for the eight schools model.

    Parameters
    ----------
    form : {"centred", "non-centred"}
        The parameterisation.

    Examples
    --------
    >>> eight_schools("centred").draws["theta"].shape
    (4, 1000, 8)
    """
    if isinstance(form, str):
        form = form.replace("centered", "centred")
    choice(form, "form", ("centred", "non-centred"))
    provenance = json.loads((_FOLDER / "eight-schools.json").read_text(encoding="utf-8"))
    stored, whole_fit, variational = map(_arrays, (form, f"{form}-fit", f"{form}-variational"))
    groups = {"posterior": _PARAMETERS, "sample_stats": ("diverging", "energy", "tree_depth")}
    ranks = {"mu": stored["rank_mu"], "tau": stored["rank_tau"]}
    ranks |= {f"theta[{j}]": column for j, column in enumerate(stored["rank_theta"].T)}
    return EightSchools(
        draws={name: stored[name].astype(float) for name in _PARAMETERS},
        divergences=int(stored["divergences"]),
        fit={group: {name: whole_fit[name] for name in names} for group, names in groups.items()},
        tau_fits=stored["tau_fits"].astype(float),
        ranks={name: values.astype(np.int64) for name, values in ranks.items()},
        log_lik_ranks=whole_fit["rank_log_lik"].astype(np.int64),
        max_rank=provenance["sbc_draws"] // provenance["sbc_thin"],
        prior_tau=stored["prior_tau"].astype(float),
        provenance=provenance,
        variational={name: variational[name].astype(float) for name in _PARAMETERS},
    )


def _arrays(name: str) -> dict[str, NDArray[Any]]:
    with (_FOLDER / f"eight-schools-{name}.npz").open("rb") as file, np.load(file) as stored:
        return dict(stored)
