"""A check in plain words."""

from typing import NamedTuple

import numpy as np

from ecdfwidget.bands.coverage import SMALLEST_P
from ecdfwidget.bands.grid import Floats
from ecdfwidget.calibration.outcome import EnvelopeOutcome
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.findings.finding import Finding
from ecdfwidget.inputs.source import LargeCut
from ecdfwidget.mcmc.sample import ChainSample
from ecdfwidget.mcmc.sampler import divergent_draws
from ecdfwidget.mcmc.samples import Samples
from ecdfwidget.reading.departure import read, two_groups
from ecdfwidget.reading.phrases import (
    apart,
    capital,
    clause,
    counted,
    ess_text,
    listed,
    once_each,
    percent,
)
from ecdfwidget.reading.sizes import largest_difference
from ecdfwidget.reading.time_faults import time_cause


class Wording(NamedTuple):
    headline: str
    how: str
    where: str
    advice: str
    band_label: str
    diagnostics: str

    @property
    def reading(self) -> str:
        return f"{self.how} {self.where}".strip()


# What is said when a check rejects, and what it differs from when it does not.
_CLAIMS = {
    "pit": ("the PIT values are not uniform", "from uniform PIT values"),
    "ranks": ("the ranks are not uniform", "from uniform ranks"),
    "predictive": ("the predictions are miscalibrated", "between predictions and observations"),
    "sbc": ("the posterior is miscalibrated", "from calibrated posteriors"),
    "samples": ("the samples differ", "between the samples"),
    "chains": ("the chains differ", "between the chains"),
    "halves": ("the halves of the chain differ", "between the halves of the chain"),
}
_OPPOSITE = {
    "higher": "too low",
    "lower": "too high",
    "wider": "too narrow",
    "narrower": "too wide",
}
RUN_LONGER = "Run the chains for longer, or reparameterise the model."
_LOOK_CLOSER = "Look at the trace, and run the chains for longer: a real fault will get clearer."
_CHAIN_ADVICE = {
    "location": "Warm up for longer. If the difference stays, look for a second mode or a "
    "parameter that the data do not identify.",
    "spread": "Compare the chains' step sizes and warm up for longer; a chain that explores "
    "another range is often badly adapted.",
    "tail": "Look for divergences and a funnel at that end; try a smaller step size or a "
    "non-centred parameterisation.",
}
_ONE_SAMPLE_ADVICE = {
    "pit": "Check the reference distribution, and that the values are independent.",
    "ranks": "Check that simulator and model match, and that the draws were thinned.",
    "sbc": "Check that the simulator and the model match, then look at the sampler's diagnostics.",
    "predictive": "Revise that part of the model; the coverage view shows the effect on intervals.",
}
_IF_FITTED = (
    "If the model was fitted to these observations, that alone can cause this: pass "
    "log_likelihood, or the fit itself."
)
_SHAPES = {
    "heavy tails": "The tails of the predictions are too light: the data have more outliers.",
    "light tails": "The tails of the predictions are too heavy: the data end more abruptly.",
    "right skew": "The data are skewed to the right of their predictions.",
    "left skew": "The data are skewed to the left of their predictions.",
}
_CHAIN_BANDS = {
    "blocks": "by block permutation, which allows for autocorrelation",
    "thin": "assuming that the thinned draws are independent",
    "independent": "assuming independent draws",
}


def summary(finding: Finding) -> str:
    words = describe(finding)
    advice = words.advice and f"Next: {words.advice}"
    lines = [words.headline, words.reading, advice, words.band_label, words.diagnostics]
    return "\n".join([*filter(None, lines), *(f"Note: {note}" for note in finding.notes)])


@once_each
def describe(finding: Finding) -> Wording:
    sample, p = finding.sample, p_text(finding)
    halves = isinstance(sample, ChainSample) and sample.diagnostics.chains == 1
    differ, between = _CLAIMS["halves" if halves else sample.kind]
    claim = f"{differ if finding.rejected else f'no evidence of a difference {between}'} ({p})"
    how = where = advice = ""
    if finding.void:
        claim, how, advice = finding.void
        where = f"Taken as it is, the test {'rejects' if finding.rejected else 'holds'} ({p})."
    elif isinstance(sample, Samples):
        if finding.rejected:
            found = largest_difference(sample)
            how, where = f"{found.claim}: {found.figures}.", _where(finding, found.subject)
            advice = "Judge by the size whether it matters: large samples differ over trifles."
        elif doubts := finding.doubts():
            claim, how = doubts[0], f"No curve leaves its band ({p}), but that says little here."
            advice = RUN_LONGER if any(sample.chains) and not sample.constant else ""
    elif not isinstance(sample, ChainSample):
        if finding.rejected:
            how, where = _one_sample_reading(sample.kind, read(finding).traits), _where(finding, 0)
            advice = _ONE_SAMPLE_ADVICE[sample.kind]
            if _fitting_could_explain(sample):
                where, advice = f"{_IF_FITTED} {where}", f"If they were held out: {clause(advice)}."
        elif doubts := finding.doubts():
            claim, how = doubts[0], f"The curve stays in the band ({p}), but that says little here."
            advice = RUN_LONGER
        elif sample.binary and sample.rows is None:
            how = "But a pooled check of binary outcomes sees little more than their overall rate."
            advice = "Split it by each predictor, and by the predicted rate: check.by(x)."
    elif finding.rejected:
        how, where, advice = _rejection_reading(finding, sample)
    elif sample.constant:
        claim, how = "there is nothing to compare", "The variable is constant."
        advice = "If it is not fixed by design, the sampler never moved."
    elif faults := finding.time_faults():
        claim, how, advice = time_cause(faults[0], sample)
        where = (
            f"The band, which only compares the {'halves' if halves else 'chains'}, holds ({p})."
        )
    elif doubts := finding.doubts():
        claim, how, advice = doubts[0], f"No curve leaves the band ({p}).", ""
        if sample.diagnostics.doubts():
            claim, advice = f"the draws are too poor to judge ({doubts[0]})", RUN_LONGER
            how = f"No curve leaves the band ({p}), but equally poor chains agree too."
        if any(isinstance(note, LargeCut) for note in finding.notes):
            advice = "To compare samples of unequal size, use check_samples({'a': x, 'b': y})."
    headline = f"{finding.status.capitalize()}: {claim}."
    return Wording(headline, how, where, advice, _band_label(finding), _diagnostics(finding))


def _fitting_could_explain(sample: OneSample) -> bool:
    """Fitted observations pull their predictions towards them, and so lie near their middles."""
    if sample.kind != "predictive" or sample.max_rank is None:
        return False
    distance = np.abs((sample.values + 0.5) / (sample.max_rank + 1) - 0.5)
    return bool((0.25 - distance.mean()) * np.sqrt(48 * len(distance)) > 1.5)


def _rejection_reading(finding: Finding, sample: ChainSample) -> tuple[str, str, str]:
    faults = finding.time_faults()
    if faults and faults[0].kind == "stall":
        cause = time_cause(faults[0], sample)
        how, advice = f"{capital(cause.claim)}.", cause.advice
        alone = len(faults[0].chains) == 1 and len(sample.values) > 1
        where = _where(finding, faults[0].chains[0]) if alone else ""
    else:
        how, where, advice = _chain_reading(finding, sample)
        if faults:
            cause = time_cause(faults[0], sample)
            where, advice = f"{where} Also, {cause.claim}.".lstrip(), cause.advice
    if finding.autocorrelated and not faults:
        advice = "Repeat with method='blocks', as autocorrelation alone can cause this."
    return how, where, advice


def p_text(finding: Finding) -> str:
    # From a finite number of deals or curves, p-values this small are rough.
    floor = 1e-6 if finding.recipe.method == "blocks" else SMALLEST_P * 1.01
    if isinstance(finding.outcome, EnvelopeOutcome) or any(getattr(finding.sample, "chains", ())):
        floor = min(1e-4, (1 - finding.recipe.prob) / 2)
    if finding.outcome.p_value < floor:
        return f"p < {floor:.0e}"
    # Enough digits to show on which side of the threshold it falls.
    for digits in range(2, 7):
        shown = f"{finding.outcome.p_value:.{digits}g}"
        if (float(shown) <= 1 - finding.recipe.prob + 1e-15) == finding.rejected:
            break
    return f"p = {shown}"


def _band_label(finding: Finding) -> str:
    recipe, grid = finding.recipe, finding.outcome.grid
    if recipe.method in ("pot", "piet"):
        return (
            f"{recipe.method.upper()} test of {grid.n} values at the {percent(1 - recipe.prob)} "
            "level; no band decides."
        )
    label = f"{percent(recipe.prob)} simultaneous band"
    # Few values or points allow only a few levels.
    if finding.outcome.band.coverage - recipe.prob > (1 - recipe.prob) / 10:
        digits = 1 + max(0, int(-np.log10(1 - recipe.prob)) - 1)
        label += f" (it attains {finding.outcome.band.coverage:.{digits}%})"
    if isinstance(sample := finding.sample, Samples):
        sizes = listed(
            [
                f"{name} ({own.n})"
                for name, own in zip(sample.labels, finding.outcome.grids, strict=True)
            ]
        )
        own_bands = any(band is not finding.outcome.band for band in finding.outcome.bands)
        how = "allowing for autocorrelation" if any(sample.chains) else "as independent values"
        return f"{label} for {sizes}, {how}{'; each has its own, in its colour' * own_bands}."
    if grid.chains > 1:
        return f"{label} for {grid.chains} × {grid.n} draws, {_CHAIN_BANDS[recipe.method]}."
    if isinstance(outcome := finding.outcome, EnvelopeOutcome):
        if outcome.sample.dependence == "fitted":
            return f"{label} for {grid.n} LOO-PIT values, allowing for the fit to them."
        worth = max(round(grid.n / outcome.dispersion), 1)
        return (
            f"{label} for {grid.n} ranks in 0..{grid.total - 1}, allowing for the error that the "
            f"predictions share (like {worth} independent)."
        )
    values = "values" if recipe.sample.kind == "pit" else f"ranks in 0..{grid.total - 1}"
    return f"{label} for {grid.n} independent {values}."


def _diagnostics(finding: Finding) -> str:
    if isinstance(sample := finding.sample, Samples):
        owns = [
            (name, own.diagnostics)
            for name, own in zip(sample.labels, sample.chains, strict=True)
            if own
        ]
        figures = [
            f"{name}: R-hat {own.rhat_text()}, ESS {ess_text(own.least_ess)}" for name, own in owns
        ]
        return "; ".join(figures) + "." * bool(figures)
    if not isinstance(sample, ChainSample):
        return ""
    found = sample.diagnostics
    mask = divergent_draws(sample)
    diverged = 0 if mask is None else int(mask[:, sample.discard :].sum())
    return (
        f"R-hat {found.rhat_text()}, bulk ESS {ess_text(found.ess_bulk)}, "
        f"tail ESS {ess_text(found.ess_tail)}"
        + (f"; the fit has {counted(diverged, 'divergence')}." if diverged else ".")
    )


def _one_sample_reading(kind: str, traits: tuple[str, ...]) -> str:
    if not traits:
        return "The shape of the departure is unclear."
    if traits[0] in _SHAPES:
        return _SHAPES[traits[0]]
    if traits[0].endswith("tail"):
        weight, side, _ = traits[0].split()
        if kind == "pit":
            return f"The sample has a {_comparative(weight)} {side} tail than the reference."
        subject = {"predictive": "predictions", "sbc": "posterior"}.get(kind, "draws")
        return (
            f"The {side} tail of the {subject} is too {'light' if weight == 'heavy' else 'heavy'}."
        )
    if kind == "pit":
        return f"The sample is {' and '.join(traits)} than the reference."
    fault = " and ".join(_OPPOSITE[trait] for trait in traits)
    if kind == "sbc":
        return f"The posterior is {fault}."
    if kind == "predictive":
        return f"The predictions are {fault}."
    return f"The draws are {fault}: the ranked values are {' and '.join(traits)} than their draws."


def _comparative(weight: str) -> str:
    return "heavier" if weight == "heavy" else "lighter"


def _chain_names(sample: ChainSample) -> list[str]:
    return [label if label.startswith("chain") else f"the {label}" for label in sample.labels]


def _chain_reading(finding: Finding, sample: ChainSample) -> tuple[str, str, str]:
    shape, labels = read(finding), _chain_names(sample)
    outside = [bool(row.any()) for row in finding.outside]
    if shape.series is None and (groups := two_groups(sample)):
        low, high = (listed([labels[i] for i in group]) for group in groups)
        how = f"The chains fall into two groups: {high} are higher than {low}."
        return how, "", _CHAIN_ADVICE["location"]
    if shape.series is None or not outside[shape.series]:
        leavers = [labels[i] for i in np.flatnonzero(outside)]
        how = f"{capital(listed(leavers))} leave the band; which is at fault, and how, is unclear."
        if len(leavers) > 1:
            return how, "", _LOOK_CLOSER
        how = f"{capital(leavers[0])} leaves the band, but how it differs is unclear."
        return how, _where(finding, int(np.argmax(outside))), _LOOK_CLOSER
    rest = labels[0] if len(labels) == 2 else "the others"
    if not shape.traits:
        how, advice = f"differs from {rest}, but how is unclear", _LOOK_CLOSER
    elif shape.traits[0].endswith("tail"):
        weight, side, _ = shape.traits[0].split()
        how, advice = f"has a {_comparative(weight)} {side} tail than {rest}", _CHAIN_ADVICE["tail"]
    else:
        how = f"is {' and '.join(shape.traits)} than {rest}"
        advice = _CHAIN_ADVICE["location" if shape.traits[0] in ("higher", "lower") else "spread"]
    return f"{capital(labels[shape.series])} {how}.", _where(finding, shape.series), advice


def _where(finding: Finding, series: int) -> str:
    bands, counts, sample = finding.outcome.bands, finding.outcome.counts[series], finding.sample
    band = bands[series % len(bands)]
    if finding.recipe.method in ("pot", "piet"):
        return "The marked points weigh most in the test."
    stretches = []
    for side, out in (("above", counts > band.upper), ("below", counts < band.lower)):
        if out.any():
            ends = band.z[out][[0, -1]]
            text = f"{side} the band {_span(ends)}"
            if isinstance(sample, ChainSample):
                values = sample.percentiles[np.rint(100 * ends).astype(int).clip(1, 99)]
                text += f" (values near {' to '.join(dict.fromkeys(apart(*values)))})"
            stretches.append((ends[0], text))
    if not stretches:
        return ""
    found = " and ".join(text for _, text in sorted(stretches))
    return f"{'The' if isinstance(sample, OneSample) else 'Its'} curve goes {found}."


def _span(ends: Floats) -> str:
    # Two decimals, or more where those would round to 0 or 1.
    first, last = (f"{z:.{max(2, int(np.ceil(-np.log10(min(z, 1 - z)) - 1e-9)))}f}" for z in ends)
    return f"at quantile {first}" if first == last else f"between quantiles {first} and {last}"
