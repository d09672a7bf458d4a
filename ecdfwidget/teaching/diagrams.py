"""Pictures of how things work. Each can be made live by returning it from `explore`."""

from collections.abc import Mapping, Sequence
from typing import Any

import altair as alt
import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from ecdfwidget.arguments import Seed, whole_number
from ecdfwidget.charts.style import COLOURS, INK
from ecdfwidget.teaching.pictures import ALARM, BAND, Picture, chart_of, side_by_side

_UNIT = alt.Scale(domain=[0, 1])
_MOST_IN_LATTICE = 30
_INTEGRATION_TIME = 6
_DIVERGENT_ERROR = 2  # in the energy, which exact dynamics conserve. Stan allows 1000.
_X_LIMITS, _LOG_TAU_LIMITS = (-5, 5), (-3.5, 2)
_FAR_OUTSIDE = 100  # A path is followed no further, since its next steps could overflow.


def through_cdf(values: ArrayLike, reference: Any) -> Picture:
    """Follow each value up to a CDF, and across to its PIT value.

    Parameters
    ----------
    values : array_like
        A few dozen at most.
    reference : scipy.stats distribution
        A continuous one, with its parameters set.

    Examples
    --------
    >>> from scipy import stats
    >>> through_cdf([-1, 0, 2], stats.norm())
    Figure: Up from each value to the CDF, then across
    """
    y = np.asarray(values, dtype=float)
    x = np.linspace(min(y.min(), reference.ppf(0.001)), max(y.max(), reference.ppf(0.999)), 200)
    curve = chart_of([{"x": x, "u": reference.cdf(x)}]).mark_line(color=INK, strokeWidth=2.5)
    layers = [_routes(y, reference.cdf(y), x[0]), curve.encode(**_cdf_axes(x[0], x[-1]))]
    return side_by_side([alt.layer(*layers)], "Up from each value to the CDF, then across")


def jump(reference: Any, values: ArrayLike, shares: ArrayLike) -> Picture:
    """Show the PIT and the randomised PIT of counts, in the jumps of their CDF.

    Parameters
    ----------
    reference : scipy.stats distribution
        One on whole numbers, with its parameters set.
    values : array_like
        A few dozen counts at most.
    shares : array_like
        For each count, how far up its jump it lands, from 0 to 1.

    Examples
    --------
    >>> from scipy import stats
    >>> jump(stats.poisson(1), [0, 2], [0.3, 0.5])
    Figure: Each count has one jump of the CDF
    """
    y = np.asarray(values)
    x = np.arange(min(y.min(), reference.ppf(0.001)) - 1, max(y.max(), reference.ppf(0.999)) + 2)
    stairs = chart_of([{"x": x, "u": reference.cdf(x)}])
    stairs = stairs.mark_line(color=INK, interpolate="step-after").encode(**_cdf_axes(x[0], x[-1]))
    top = reference.cdf(y)
    landings = {
        "PIT: the top of the jump": top,
        "Randomised PIT: anywhere in it": top - (1 - np.asarray(shares)) * reference.pmf(y),
    }
    panels = [alt.layer(_routes(y, u, x[0]), stairs, title=name) for name, u in landings.items()]
    return side_by_side(panels, "Each count has one jump of the CDF")


def _cdf_axes(low: float, high: float) -> dict[str, Any]:
    scale = alt.Scale(domain=[float(low), float(high)], nice=False)
    return {
        "x": alt.X("x:Q", title="y", scale=scale),
        "y": alt.Y("u:Q", title="u = F(y)", scale=_UNIT),
    }


def _routes(y: Any, u: Any, left: float) -> Any:
    values = chart_of([{"x": y, "u": u}]).transform_calculate(left=repr(float(left)), floor="0")
    rule = values.mark_rule(color=COLOURS[0], opacity=0.35).encode(x="x:Q", y="u:Q")
    dots = values.mark_circle(size=45, opacity=0.8)
    return alt.layer(
        rule.encode(y2="floor:Q"),
        rule.encode(x2="left:Q"),
        dots.encode(x=alt.X("x:Q", title="y"), y="floor:Q", color=alt.value(COLOURS[0])),
        dots.encode(x="left:Q", y=alt.Y("u:Q", title="u = F(y)"), color=alt.value(COLOURS[1])),
    )


def bars(u: ArrayLike, bins: Sequence[int]) -> Picture:
    """Draw histograms of one sample, with the pointwise 95% interval of a bar under uniformity.

    Parameters
    ----------
    u : array_like
        Values in [0, 1].
    bins : list of int
        The number of bins in each panel.

    Examples
    --------
    >>> bars([0.1, 0.4, 0.8], bins=[2, 3])
    Figure: The same values in different bins
    """
    panels = []
    for count in bins:
        heights, edges = np.histogram(u, count, range=(0, 1))
        low, high = stats.binom.interval(0.95, np.size(u), 1 / count)
        outside = (heights < low) | (heights > high)
        rows = chart_of([{"x": edges[:-1], "x2": edges[1:], "y": heights, "out": outside}])
        x, y = alt.X("x:Q", title="u", scale=_UNIT), alt.Y("y:Q", title="count")
        interval = chart_of([{"y": [low], "y2": [high]}]).mark_rect(color=BAND)
        columns = rows.mark_rect(color=COLOURS[0], opacity=0.6, stroke="white", strokeWidth=0.5)
        marks = rows.transform_filter("datum.out").transform_calculate(x="(datum.x + datum.x2) / 2")
        layers = (
            interval.encode(y=y, y2="y2:Q"),
            columns.encode(x=x, x2="x2:Q", y=y, y2=alt.datum(0)),
            marks.mark_circle(color=ALARM, size=70, opacity=1).encode(x=x, y=y),
        )
        panels.append(alt.layer(*layers, title=f"{count} bins: {outside.sum()} outside"))
    return side_by_side(panels, "The same values in different bins")


def lattice(z: ArrayLike, lower: ArrayLike, upper: ArrayLike, steps: int) -> Picture:
    """Draw the recursion: the probability of each count, without having left the band.

    Parameters
    ----------
    z, lower, upper : array_like
        The points from 0 to 1, and the band's limits on the count, for at most 30 values.
    steps : int
        How many steps have been taken.

    Examples
    --------
    >>> lattice([0, 1 / 3, 2 / 3, 1], [0, 0, 2, 3], [0, 1, 3, 3], steps=3)
    Figure: After step 3 of 3, 48.1% is still inside
    """
    z, lower, upper = np.asarray(z), np.asarray(lower), np.asarray(upper)
    n = whole_number(upper[-1], "upper[-1]", 1, _MOST_IN_LATTICE)
    steps = whole_number(steps, "steps", 0, len(z) - 1)
    counts = np.arange(n + 1)
    inside = 1.0 * (counts == 0)
    nodes, moves = [{"x": 0.0, "y": [0], "probability": [1.0], "out": [False]}], []
    for i in range(1, steps + 1):
        share = (z[i] - z[i - 1]) / (1 - z[i - 1])
        flows = stats.binom.pmf(counts[:, None] - counts, n - counts, share) * inside
        arrived, out = flows.sum(axis=1), (counts < lower[i]) | (counts > upper[i])
        shown, (to, start) = arrived >= 0.0005, np.nonzero(flows >= 0.001)
        nodes.append(
            {"x": z[i], "y": counts[shown], "probability": arrived[shown], "out": out[shown]}
        )
        moves = [{"x": z[i - 1], "x2": z[i], "y": start, "y2": to, "flow": flows[to, start]}]
        inside = np.where(out, 0, arrived)

    x = alt.X("x:Q", title="z", scale=alt.Scale(domain=[-0.04, 1.1], nice=False))
    scale = alt.Scale(domain=[-0.6, n + 0.6], nice=False)
    y = alt.Y("y:Q", title="count", scale=scale, axis=alt.Axis(tickMinStep=1, format="d"))
    gates = chart_of([{"x": z, "y": lower - 0.4, "y2": upper + 0.4}])
    layers = [gates.mark_rule(color=BAND, strokeWidth=22).encode(x=x, y=y, y2="y2:Q")]
    if moves:
        width = alt.StrokeWidth("flow:Q", scale=alt.Scale(range=[0.3, 4]), legend=None)
        lines = chart_of(moves).mark_rule(color="#6b7785", opacity=0.6)
        layers.append(lines.encode(x=x, x2="x2:Q", y=y, y2="y2:Q", strokeWidth=width))
    colour = alt.condition("datum.out", alt.value(ALARM), alt.value(COLOURS[0]))
    dots, latest = (chart_of(part).encode(x=x, y=y, color=colour) for part in (nodes, nodes[-1:]))
    size = alt.Size("probability:Q", scale=alt.Scale(domain=[0, 1], range=[12, 500]), legend=None)
    layers += [
        dots.mark_circle(opacity=1).encode(size=size),
        latest.mark_text(align="left", dx=13, fontSize=10).encode(
            text=alt.Text("probability:Q", format=".1%")
        ),
    ]
    title = f"After step {steps} of {len(z) - 1}, {inside.sum():.1%} is still inside"
    return side_by_side([alt.layer(*layers)], title)


def blocks(draws: ArrayLike, length: int, *, seed: Seed = 0) -> Picture:
    """Cut chains into blocks, and permute the blocks. A block keeps its chain's colour.

    Parameters
    ----------
    draws : array_like, shape (chain, draw)
        A few hundred draws of up to 8 chains.
    length : int
        The draws in a block. Any that are left over are not drawn.
    seed : int or numpy.random.Generator
        For the permutation.

    Examples
    --------
    >>> blocks(np.arange(24).reshape(2, 12), 4)
    Figure: Blocks of 4 draws, before and after a permutation
    """
    values = np.atleast_2d(np.asarray(draws, dtype=float))
    length = whole_number(length, "length", 1, values.shape[1])
    each = values.shape[1] // length
    pieces = (values[:, : each * length] - values.mean()).reshape(-1, length) / np.ptp(values)
    orders = {
        "As sampled": np.arange(len(pieces)),
        "Permuted at random": np.random.default_rng(seed).permutation(len(pieces)),
    }
    colour = alt.Color("source:N", scale=alt.Scale(range=list(COLOURS)), legend=None)
    axis = alt.Axis(values=list(range(len(values))), format="d", ticks=False, domain=False)
    scale = alt.Scale(domain=[len(values) - 0.4, -0.6], nice=False)
    panels = []
    for name, order in orders.items():
        rows = [
            {
                "block": place,
                "source": block // each,
                "x": place % each * length + np.arange(length),
                "y": place // each - pieces[block],
            }
            for place, block in enumerate(order)
        ]
        marks = chart_of(rows).encode(
            x=alt.X("x:Q", title="draw", scale=alt.Scale(nice=False)),
            y=alt.Y("y:Q", title="chain", axis=axis, scale=scale),
            color=colour,
            detail="block:N",
        )
        drawn = marks.mark_line(strokeWidth=1.3) if length > 1 else marks.mark_circle(size=8)
        panels.append(drawn.properties(title=name))
    unit = "draw" if length == 1 else "draws"
    return side_by_side(panels, f"Blocks of {length} {unit}, before and after a permutation")


def funnel(fits: Mapping[str, Any]) -> Picture:
    """Draw the eight schools posterior as a sampler saw it, with its divergences.

    Parameters
    ----------
    fits : dict
        `{label: fit}`, each like `eight_schools(form).fit`.

    Examples
    --------
    >>> from ecdfwidget.teaching import eight_schools
    >>> funnel({"centred": eight_schools("centred").fit})
    Figure: The funnel, with divergent draws in red
    """
    ticks = alt.Axis(values=[0.01, 0.1, 1, 10], format="~r")
    x = alt.X("x:Q", title="theta[0] − mu", scale=alt.Scale(domain=[-30, 30], clamp=True))
    scale = alt.Scale(type="log", domain=[0.005, 40], nice=False, clamp=True)
    y = alt.Y("y:Q", title="tau (log scale)", scale=scale, axis=ticks)
    panels = []
    for label, fit in fits.items():
        draws, diverged = fit["posterior"], fit["sample_stats"]["diverging"] > 0
        offset = draws["theta"][..., 0] - draws["mu"]
        layers = [
            chart_of([{"x": offset[kind], "y": draws["tau"][kind]}]).mark_circle(**look)
            for kind, look in (
                (~diverged, {"color": COLOURS[0], "size": 7, "opacity": 0.25}),
                (diverged, {"color": ALARM, "size": 16, "opacity": 0.9}),
            )
        ]
        title = f"{label}: {diverged.sum()} diverged"
        panels.append(alt.layer(*layers, title=title).encode(x=x, y=y))
    return side_by_side(panels, "The funnel, with divergent draws in red")


def trajectory(step: float) -> Picture:
    """Draw a leapfrog trajectory into a funnel, always from the same position and momentum.

    Parameters
    ----------
    step : float
        The step size, from 0.01 to 2. A smaller one takes more steps.

    Examples
    --------
    >>> trajectory(0.6)
    Figure: A divergence: the energy error exceeds 1000
    """
    if not 0.01 <= step <= 2:
        raise ValueError(f"step is {step!r}. Pass a step size from 0.01 to 2.")
    path, error = _leapfrog(step)
    diverged = error > _DIVERGENT_ERROR
    heights = np.linspace(*_LOG_TAU_LIMITS, 60)
    x = alt.X("x:Q", title="theta − mu", scale=alt.Scale(domain=_X_LIMITS, nice=False))
    y = alt.Y("y:Q", title="log tau", scale=alt.Scale(domain=_LOG_TAU_LIMITS, nice=False))
    room = chart_of([{"x": -2 * np.exp(heights), "x2": 2 * np.exp(heights), "y": heights}])
    steps = chart_of([{"x": path[:, 0], "y": path[:, 1], "order": np.arange(len(path))}])
    colour = ALARM if diverged else COLOURS[0]
    drawn = alt.layer(
        room.mark_area(color=BAND, orient="horizontal", clip=True).encode(x, y, x2="x2:Q"),
        steps.mark_line(color=colour, strokeWidth=1, clip=True).encode(x, y, order="order:Q"),
        steps.mark_circle(color=colour, size=12, clip=True).encode(x, y),
        chart_of([{"x": path[:1, 0], "y": path[:1, 1]}])
        .mark_point(color=INK, size=70)
        .encode(x, y),
        title=f"{len(path) - 1} leapfrog steps of size {step:g}, from the ring",
    )
    size = "exceeds 1000" if error >= 1000 else f"reaches {error:.{0 if error >= 10 else 2}f}"
    verdict = "A divergence" if diverged else "No divergence"
    return side_by_side([drawn], f"{verdict}: the energy error {size}")


def _leapfrog(step: float) -> tuple[Any, float]:
    """The positions (x, log tau) and the largest energy error.

    The target is log tau ~ normal(0, 1.5) and x ~ normal(0, tau).
    """

    def potential_and_gradient(position: Any) -> tuple[float, Any]:
        x, log_tau = position
        pull = x * np.exp(-2 * max(log_tau, -50))
        potential = x * pull / 2 + log_tau + log_tau**2 / 4.5
        return potential, np.array([pull, 1 - x * pull + log_tau / 2.25])

    path, momentum = [np.array([0.9, 0.8])], np.array([-0.25, -1.4])
    potential, gradient = potential_and_gradient(path[0])
    initial_energy, error = potential + momentum @ momentum / 2, 0.0
    while len(path) * step <= _INTEGRATION_TIME and np.abs(path[-1]).max() < _FAR_OUTSIDE:
        momentum = momentum - step / 2 * gradient
        path.append(path[-1] + step * momentum)
        potential, gradient = potential_and_gradient(path[-1])
        momentum = momentum - step / 2 * gradient
        error = max(error, potential + momentum @ momentum / 2 - initial_energy)
    return np.array(path).clip(-1e3, 1e3), error


def left_out(x: ArrayLike, y: ArrayLike, index: int) -> Picture:
    """Draw a linear fit and its 90% predictive intervals, with one observation and without it.

    Parameters
    ----------
    x, y : array_like
        Five or more points.
    index : int
        The one to leave out.

    Examples
    --------
    >>> left_out([0, 1, 2, 3, 9], [0, 1, 1, 3, 2], 4)
    Figure: One observation against its predictive distribution
    """
    across, up = np.asarray(x, float), np.asarray(y, float)
    if across.ndim != 1 or across.shape != up.shape or len(across) < 5:
        raise ValueError("x and y must be two lists of one length, with five or more points.")
    index, panels = whole_number(index, "index", 0, len(up) - 1), []
    places = np.r_[np.linspace(across.min(), across.max(), 50), across[index]]
    others = np.arange(len(up)) != index
    subsets = {"Fitted to all: its PIT": np.ones_like(others), "Left out: its LOO-PIT": others}
    for label, used in subsets.items():
        fit, n = stats.linregress(across[used], up[used]), used.sum()
        distances = (places - across[used].mean()) ** 2 + across[used].var() * (n + 1)
        law = stats.t(n - 2, fit.intercept + fit.slope * places, fit.stderr * np.sqrt(distances))
        low, high = law.interval(0.9)
        line = chart_of(
            [{"x": places[:-1], "y": law.mean()[:-1], "low": low[:-1], "high": high[:-1]}]
        )
        layers = [
            line.mark_area(color=BAND).encode(y=alt.Y("low:Q", title="y"), y2="high:Q"),
            line.mark_line(color=INK, strokeWidth=1).encode(y="y:Q"),
            *(
                chart_of([{"x": across[mask], "y": up[mask]}]).mark_circle(**look).encode(y="y:Q")
                for mask, look in (
                    (others, {"color": COLOURS[0]}),
                    (~others, {"color": ALARM, "size": 80}),
                )
            ),
        ]
        title = f"{label} is {law.cdf(up[index])[-1]:.3f}"
        panels.append(alt.layer(*layers, title=title).encode(x="x:Q"))
    return side_by_side(panels, "One observation against its predictive distribution", share_y=True)
