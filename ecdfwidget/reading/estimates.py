"""Estimates in as many digits as their Monte Carlo error supports."""

import math

from ecdfwidget.chains.estimates import Estimates
from ecdfwidget.findings.finding import Finding

_SAMPLES_SPELLED_OUT = 3


def rounded(estimates: Estimates) -> list[str]:
    """Mean, sd, the quantiles and the mean's error, each up to the first digit of its error."""
    error = estimates.mcse_mean
    errors = (error, error, *estimates.quantile_errors, error)
    return list(map(_up_to, estimates[:-1], errors))


def _up_to(value: float, error: float) -> str:
    if not 0 < error < math.inf:
        return f"{value:.6g}"
    place = int(f"{error:.0e}".partition("e")[2])
    value = round(value, -place) + 0.0  # without a minus sign on zero
    if -6 <= place <= 3 or not math.isfinite(value):
        return f"{value:.{max(-place, 0)}f}"
    if not value:
        return "0"
    return f"{value:.{max(math.floor(math.log10(abs(value))) - place, 0)}e}"


def estimates_text(finding: Finding) -> str:
    found = {name: rounded(own) for name, own in finding.estimates().items()}
    if "" in found:
        mean, sd, low, median, high, error = found[""]
        return f"mean {mean} (error {error}), sd {sd}, median {median}, 90% from {low} to {high}"
    if len(found) > _SAMPLES_SPELLED_OUT:
        return ""
    return "; ".join(f"{name}: mean {mean}, sd {sd}" for name, (mean, sd, *_) in found.items())
