"""A fault along time in words."""

from ecdfwidget.causes.warm_up import without_start
from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.chains.time.episode import Episode
from ecdfwidget.reading.phrases import Cause, listed

_DRIFTS = {
    "up": ("drift", " upwards"),
    "down": ("drift", " downwards"),
    "wider": ("widen", " over time"),
    "narrower": ("narrow", " over time"),
}


def time_cause(fault: Episode, sample: ChainSample, name: str | None = None) -> Cause:
    """`name` is the variable's, where it is one of many."""
    labels = [f"chain {sample.run.chains[chain]}" for chain in fault.chains]
    chains, everyone = len(sample.values), len(fault.chains) == len(sample.values)
    if fault.kind == "copies":
        who = f"all {chains} chains" if everyone and chains > 2 else listed(labels)
        since = f" from draw {fault.start} on" if fault.start > sample.discard else ""
        return Cause(
            f"{who} are copies of each other{since}",
            "Copies agree whatever is wrong, and the ESS counts their draws more than once.",
            "Give each chain a seed of its own, and sample again.",
            "copies",
        )
    if fault.kind == "warm-up":
        start = f"{'chains start' if chains > 1 else 'chain starts'} away from the later draws"
        start += f" of {name}" if name else ""
        if not (mended := without_start([sample], fault.stop, among=1)):
            detail = "Dropping up to half of the draws does not mend it."
            return Cause(f"the {start}", detail, "Warm up for much longer, and check again.")
        drop = mended[0].discard
        return Cause(
            f"warm-up is left in, for about the first {drop} draws",
            f"The {start}.",
            f"Drop the first {drop} draws of each chain, or warm up for longer. To try it: "
            f"ECDFWidget(fit, discard={drop}).",
        )
    if fault.kind == "drift":
        verb, how = _DRIFTS[fault.way]
        who = f"all chains {verb}" if chains > 1 else f"the chain {verb}s"
        return Cause(
            f"{who}{how}{f' in {name}' if name else ''}",
            "The run has not settled, so its estimates depend on when it stopped.",
            "Warm up for much longer. If the drift goes on, look for an improper posterior or a "
            "parameter that the data do not identify.",
        )
    where = f" at {fault.way} {name or 'values'}" if fault.way else f" in {name}" if name else ""
    whole = fault.stop - fault.start >= sample.kept.shape[1]
    when = "for the whole run" if whole else f"over draws {fault.start} to {fault.stop - 1}"
    if len(labels) == 1:
        claim = f"{labels[0] if chains > 1 else 'the chain'} is stuck{where}, {when}"
    else:
        who = "every chain is" if everyone else f"{listed(sorted(labels))} are"
        claim = f"{who} stuck: {labels[0]}{where}, {when}"
    return Cause(
        claim,
        "There the value hardly changes, if at all.",
        "More draws will not help. Try a smaller step size, other initial values or another "
        "parameterisation.",
    )
