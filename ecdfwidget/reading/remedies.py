"""Causes that a trial has shown, in words, and how long to run."""

from collections.abc import Iterable

from ecdfwidget.causes.arrays import Array
from ecdfwidget.causes.length import draws_needed
from ecdfwidget.causes.suspects import Mended
from ecdfwidget.causes.trouble import Trouble
from ecdfwidget.causes.warm_up import WarmUp
from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.chains.time.starts import start_excess
from ecdfwidget.inputs.statistics import is_log_density
from ecdfwidget.reading.phrases import Cause, ess_text, listed

_MENDED = {
    "labels": Cause(
        "the labels of {what} switch {where}",
        "Sorted within each draw",
        "Order {what} in the model, or report only what does not depend on the labels.",
    ),
    "signs": Cause(
        "the sign of {what} flips {where}",
        "In absolute value",
        "If the model is the same for either sign, keep {worst} positive in it, and start the "
        "chains on that side. Or report only what does not depend on the sign.",
    ),
    "rotation": Cause(
        "{what} rotates, which the data cannot see",
        "In the lengths that a rotation keeps",
        "Make {what} triangular with a positive diagonal, and start the chains in one place. Or "
        "report only what a rotation leaves alone.",
    ),
    "trade-off": Cause(
        "{pair} trade off against each other",
        "In what is left of one given the other",
        "The data pin down only a combination of the two. Make that a parameter (for an intercept "
        "and a slope, centre the predictor), drop one, or give one a tighter prior.",
    ),
}


def mended_cause(mended: Mended) -> Cause:
    array, words = mended.array, _MENDED[mended.kind]
    worst = array.troubled[0]
    sample = array.samples[worst]
    within_array = all(name in array.samples for name in mended.names)
    chains_differ = len(sample.values) > 1 and sample.diagnostics.rhat > 1.1
    facts = {
        "what": array.name if within_array else listed(mended.names),
        "pair": listed(mended.names),
        "worst": worst,
        "where": "between chains" if chains_differ else "during the run",
    }
    who = "the chains agree" if len(sample.values) > 1 else "the chain mixes"
    gain = f"ESS {ess_text(mended.ess_before)} becomes {ess_text(mended.ess_after)}"
    detail = f"{words.detail}, {who} ({gain})."
    return Cause(words.claim.format(**facts), detail, words.advice.format(**facts), mended.kind)


def warm_up_cause(start: WarmUp, among: int) -> Cause:
    before, after = (
        min(own.diagnostics.least_ess for own in side) for side in (start.before, start.after)
    )
    first = start.before[0]
    who = "The chains start" if len(first.values) > 1 else "The chain starts"
    far = "far from" if start_excess(first.kept[None])[0] > 1 else "away from"
    gain = f" (ESS {ess_text(before)} becomes {ess_text(after)})" if after > 1.5 * before else ""
    detail = f"{who} {far} the later draws of {start.variable}. Without the start, they are "
    detail += f"steady{gain}."
    advice = f"Drop them: diagnose(fit, discard={start.discard}), or the same in ECDFWidget."
    if any(own.diagnostics.doubts(among) for own in start.after):
        advice += f" Too few are then left. {how_long(start.after, among, ' after warm-up')}"
    claim = f"warm-up is left in, for about the first {start.discard} draws"
    return Cause(claim, detail, advice, "warm-up")


def how_long(samples: Iterable[ChainSample], among: int, counted_from: str = "") -> str:
    if (needed := draws_needed(samples, among)) is None:
        return (
            "The chains move too slowly to tell how many draws would do: reparameterise the model."
        )
    return f"Run {needed:,} draws in each chain{counted_from}."


def others_affected(trouble: Trouble, told: Iterable[str]) -> str:
    """What follows the variables that were told of, and what else is in trouble."""
    told = set(told)
    untold = [array for array in trouble.arrays if array.troubled and not told & set(array.samples)]
    untold = [array for array in untold if not is_log_density(array.name)]
    following: dict[Array, list[str]] = {}
    rest = []
    for array in sorted(untold, key=lambda own: -own.size):
        source = trouble.sources.get(array)
        if source and told & set(source.samples):
            following.setdefault(source, []).append(_whole(array))
        else:
            rest.append(_whole(array))
    sentences = []
    for array in trouble.roots:
        if told & set(array.samples):
            if array in trouble.sources:
                sentences.append(f"{array.name} follows {trouble.sources[array].name}.")
            if len(array.troubled) > 1 and not set(array.troubled) <= told:
                sentences.append(f"It affects {len(array.troubled)} elements of {array.name}.")
    for source, names in following.items():
        sentences.append(
            f"{listed(names)} {'follow' if len(names) > 1 else 'follows'} {source.name}."
        )
    if rest:
        sentences.append(f"Also affected: {listed(rest)}.")
    return " ".join(sentences)


def _whole(array: Array) -> str:
    count = len(array.troubled)
    return f"{array.name} ({count} elements)" if count > 1 else array.troubled[0]
