"""Real NUTS output for the eight schools model, shipped so that the course needs no sampler."""

import json
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import choice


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
        The data, priors, sampler settings and versions.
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

    def __repr__(self) -> str:
        return f"EightSchools({', '.join(vars(self))})"


def eight_schools(form: str) -> EightSchools:
    """Load real NUTS draws and SBC ranks for the eight schools model.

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
    folder = files("ecdfwidget.teaching") / "data"
    provenance = json.loads((folder / "eight-schools.json").read_text(encoding="utf-8"))
    with (folder / f"eight-schools-{form}-fit.npz").open("rb") as file, np.load(file) as stored:
        groups = {
            "posterior": ("mu", "tau", "theta"),
            "sample_stats": ("diverging", "energy", "tree_depth"),
        }
        fit = {group: {name: stored[name] for name in names} for group, names in groups.items()}
        log_lik_ranks = stored["rank_log_lik"].astype(np.int64)
    with (folder / f"eight-schools-{form}.npz").open("rb") as file, np.load(file) as stored:
        ranks = {"mu": stored["rank_mu"], "tau": stored["rank_tau"]}
        ranks |= {f"theta[{j}]": column for j, column in enumerate(stored["rank_theta"].T)}
        return EightSchools(
            draws={name: stored[name].astype(float) for name in ("mu", "tau", "theta")},
            divergences=int(stored["divergences"]),
            fit=fit,
            tau_fits=stored["tau_fits"].astype(float),
            ranks={name: values.astype(np.int64) for name, values in ranks.items()},
            log_lik_ranks=log_lik_ranks,
            max_rank=provenance["sbc_draws"] // provenance["sbc_thin"],
            prior_tau=stored["prior_tau"].astype(float),
            provenance=provenance,
        )
