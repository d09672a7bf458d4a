"""A check in plain words."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ecdfwidget.bands.coverage import SMALLEST_P
from ecdfwidget.bands.grid import Floats
from ecdfwidget.findings.finding import Finding
from ecdfwidget.mcmc.odd_chains import stuck_chains, two_groups
from ecdfwidget.mcmc.sample import ChainSample
from ecdfwidget.reading.departure import read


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
    "chains": ("the chains differ", "between the chains"),
    "halves": ("the halves of the chain differ", "between the halves of the chain"),
}
_OPPOSITE = {
    "higher": "too low",
    "lower": "too high",
    "wider": "too narrow",
    "narrower": "too wide",
}
_RUN_LONGER = "Run the chains for longer, or reparameterise the model."
_LOOK_CLOSER = "Look at the traces, and run the chains for longer: a real fault will get clearer."
_CHAIN_ADVICE = {
    "stuck": "Look at the trace and at divergences; try a smaller step size, other initial values "
    "or another parameterisation.",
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
    "predictive": "Revise that part of the model; the coverage view shows the effect on intervals.",
}
_CHAIN_BANDS = {
    "blocks": "by block permutation, which allows for autocorrelation",
    "thin": "assuming that the thinned draws are independent",
    "independent": "assuming independent draws",
}


# Weak, so that a finding's words do not keep its draws alive.
_described: WeakKeyDictionary[Finding, Wording] = WeakKeyDictionary()


def describe(finding: Finding) -> Wording:
    if finding not in _described:
        _described[finding] = _describe(finding)
    return _described[finding]


def summary(finding: Finding) -> str:
    words = describe(finding)
    advice = words.advice and f"Next: {words.advice}"
    lines = [words.headline, words.reading, advice, words.band_label, words.diagnostics]
    return "\n".join([*filter(None, lines), *(f"Note: {note}" for note in finding.notes)])


def _describe(finding: Finding) -> Wording:
    sample = finding.sample
    halves = isinstance(sample, ChainSample) and sample.diagnostics.chains == 1
    differ, between = _CLAIMS["halves" if halves else sample.kind]
    claim = differ if finding.rejected else f"no evidence of a difference {between}"
    how = where = advice = ""
    if finding.rejected and isinstance(sample, ChainSample):
        how, where, advice = _stuck_reading(finding, sample) or _chain_reading(finding, sample)
        if finding.autocorrelated:
            advice = "Repeat with method='blocks', as autocorrelation alone can cause this."
    elif finding.rejected:
        how, where = _one_sample_reading(sample.kind, read(finding).traits), _where(finding, 0)
        advice = _ONE_SAMPLE_ADVICE[sample.kind]
    elif isinstance(sample, ChainSample) and sample.constant:
        how = "The variable is constant."
        advice = "If it is not fixed by design, the sampler never moved."
    elif isinstance(sample, ChainSample) and finding.doubts:
        poor = "But the draws are too poor to trust that: equally poor chains agree too."
        # One long stall is few blocks, and can stay inside the band. It is still the thing to fix.
        how, where, advice = _stuck_reading(finding, sample) or (poor, "", _RUN_LONGER)
    headline = f"{finding.status.capitalize()}: {claim} ({p_text(finding)})."
    return Wording(headline, how, where, advice, _band_label(finding), _diagnostics(finding))


def percent(share: float) -> str:
    return f"{share * 100:.10g}%"


def p_text(finding: Finding) -> str:
    # Under "blocks", p-values this small are rough: see docs/chains.md.
    floor = 1e-6 if finding.recipe.method == "blocks" else SMALLEST_P * 1.01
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
    if grid.chains > 1:
        return f"{label} for {grid.chains} × {grid.n} draws, {_CHAIN_BANDS[recipe.method]}."
    values = "values" if recipe.sample.kind == "pit" else f"ranks in 0..{grid.total - 1}"
    return f"{label} for {grid.n} independent {values}."


def ess_text(value: float) -> str:
    return "undefined" if np.isnan(value) else str(int(value))


def _diagnostics(finding: Finding) -> str:
    if not isinstance(sample := finding.sample, ChainSample):
        return ""
    found = sample.diagnostics
    return (
        f"R-hat {found.rhat_text()}, bulk ESS {ess_text(found.ess_bulk)}, "
        f"tail ESS {ess_text(found.ess_tail)}."
    )


def _one_sample_reading(kind: str, traits: tuple[str, ...]) -> str:
    if not traits:
        return "The shape of the departure is unclear."
    if traits[0].endswith("tail"):
        weight, side, _ = traits[0].split()
        if kind == "pit":
            return f"The sample has a {_comparative(weight)} {side} tail than the reference."
        subject = "predictions" if kind == "predictive" else "draws"
        return (
            f"The {side} tail of the {subject} is too {'light' if weight == 'heavy' else 'heavy'}."
        )
    if kind == "pit":
        return f"The sample is {' and '.join(traits)} than the reference."
    fault = " and ".join(_OPPOSITE[trait] for trait in traits)
    if kind == "predictive":
        return f"The predictions are {fault}."
    return f"The draws are {fault}: the ranked values are {' and '.join(traits)} than their draws."


def _comparative(weight: str) -> str:
    return "heavier" if weight == "heavy" else "lighter"


def _chain_names(sample: ChainSample) -> list[str]:
    return [label if label.startswith("chain") else f"the {label}" for label in sample.labels]


def _stuck_reading(finding: Finding, sample: ChainSample) -> tuple[str, str, str] | None:
    stuck, labels = stuck_chains(sample), _chain_names(sample)
    if not len(stuck):
        return None
    names = "every chain" if len(stuck) == len(labels) else _listed([labels[i] for i in stuck])
    verb = "are" if 1 < len(stuck) < len(labels) else "is"
    where = _where(finding, int(stuck[0])) if len(stuck) == 1 else ""
    sentence = f"{names} {verb} stuck: for a long stretch the value hardly changes, if at all."
    return _capital(sentence), where, _CHAIN_ADVICE["stuck"]


def _chain_reading(finding: Finding, sample: ChainSample) -> tuple[str, str, str]:
    shape, labels = read(finding), _chain_names(sample)
    outside = [bool(row.any()) for row in finding.outside]
    if shape.series is None and (groups := two_groups(sample.order)):
        low, high = (_listed([labels[i] for i in group]) for group in groups)
        how = f"The chains fall into two groups: {high} are higher than {low}."
        return how, "", _CHAIN_ADVICE["location"]
    if shape.series is None or not outside[shape.series]:
        leavers = [labels[i] for i in np.flatnonzero(outside)]
        how = (
            f"{_capital(_listed(leavers))} leave the band; which is at fault, and how, is unclear."
        )
        if len(leavers) > 1:
            return how, "", _LOOK_CLOSER
        how = f"{_capital(leavers[0])} leaves the band, but how it differs is unclear."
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
    return f"{_capital(labels[shape.series])} {how}.", _where(finding, shape.series), advice


def _where(finding: Finding, series: int) -> str:
    band, counts, sample = finding.outcome.band, finding.outcome.counts[series], finding.sample
    if finding.recipe.method in ("pot", "piet"):
        return "The marked points weigh most in the test."
    stretches = []
    for side, out in (("above", counts > band.upper), ("below", counts < band.lower)):
        if out.any():
            ends = band.z[out][[0, -1]]
            text = f"{side} the band {_span(ends)}"
            if isinstance(sample, ChainSample):
                values = sample.percentiles[np.rint(100 * ends).astype(int).clip(1, 99)]
                text += f" (values near {' to '.join(dict.fromkeys(_apart(*values)))})"
            stretches.append((ends[0], text))
    if not stretches:
        return ""
    found = " and ".join(text for _, text in sorted(stretches))
    return f"{'Its' if isinstance(sample, ChainSample) else 'The'} curve goes {found}."


def _span(ends: Floats) -> str:
    # Two decimals, or more where those would round to 0 or 1.
    first, last = (f"{z:.{max(2, int(np.ceil(-np.log10(min(z, 1 - z)) - 1e-9)))}f}" for z in ends)
    return f"at quantile {first}" if first == last else f"between quantiles {first} and {last}"


def _apart(low: float, high: float) -> tuple[str, str]:
    """Two numbers with just enough digits to tell them apart."""
    for digits in range(3, 13):
        texts = f"{low:.{digits}g}", f"{high:.{digits}g}"
        if low == high or texts[0] != texts[1]:
            break
    return texts


def _listed(names: list[str]) -> str:
    if len(names) > 6:
        names = [*names[:5], f"{len(names) - 5} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
