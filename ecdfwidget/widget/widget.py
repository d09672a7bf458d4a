"""`ECDFWidget`: the traits, and what happens when one of them changes."""

import contextlib
import numbers
import threading
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import anywidget
import ipywidgets
import numpy as np
import traitlets

from ecdfwidget.arguments import probability, switch, whole_number
from ecdfwidget.chains.draws import CHAIN_METHODS
from ecdfwidget.charts.export import PNG_SCALE, figure_png, png_bundle
from ecdfwidget.charts.figures import scene_figure
from ecdfwidget.charts.png import png_width
from ecdfwidget.charts.views import valid_views
from ecdfwidget.checks.diagnose import diagnose
from ecdfwidget.checks.results import Check, Report
from ecdfwidget.page import payload, sources
from ecdfwidget.widget import assets
from ecdfwidget.widget.output import Bundle, bundle_of, show
from ecdfwidget.widget.state import CONTROLS, REDRAWING, State, advance, changed

if TYPE_CHECKING:
    import altair as alt


_count = partial(whole_number, least=1)
_index = partial(whole_number, least=0)


def _text(value: Any, name: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} is {value!r}, which is not text. Pass a name, or None.")
    return str(value)


def _span(value: Any, name: str) -> tuple[float, float]:
    advice = "Pass (low, high) with 0 <= low < high <= 1, or None."
    ends = list(value) if np.iterable(value) else []
    are_numbers = all(isinstance(end, numbers.Real) and not isinstance(end, bool) for end in ends)
    if len(ends) != 2 or not are_numbers:
        raise TypeError(f"{name} is {value!r}, which is not a pair of numbers. {advice}")
    if not 0 <= ends[0] < ends[1] <= 1:
        raise ValueError(f"{name} is {value!r}, which is not a range of the axis. {advice}")
    return float(ends[0]), float(ends[1])


class _Exclusive(traitlets.TraitType):
    """One change at a time: JupyterLab delivers changes from the browser on another thread."""

    def set(self, widget: Any, value: Any) -> None:
        with widget._lock:
            super().set(widget, value)


class _Control(_Exclusive):
    """A trait whose value passes through `valid(value, name)`. None means "follow the data"."""

    def __init__(self, valid: Callable[[Any, str], Any], default: bool | None = None) -> None:
        super().__init__(default_value=default, allow_none=default is None)
        self.valid = valid

    def validate(self, widget: "ECDFWidget", value: Any) -> Any:
        with widget._showing_errors():
            value = self.valid(value, str(self.name))
        widget._show_error(None)  # also for a value that changes nothing
        return value


class _Data(_Exclusive):
    def validate(self, widget: "ECDFWidget", value: Any) -> Check | Report:
        choices = widget._state.choices if widget._state else {}
        method = choices.get("method") if choices.get("method") in CHAIN_METHODS else None
        with widget._showing_errors():
            return _result(value, choices.get("prob"), method)


def _result(data: Any, prob: float | None, method: str | None) -> Check | Report:
    """Diagnose raw draws with the settings in force, so that list and picture agree."""
    if not isinstance(data, Check | Report):
        settings: dict[str, Any] = {"prob": prob, "method": method}
        data = diagnose(data, **{name: v for name, v in settings.items() if v is not None})
    return data


def _picture(state: State) -> dict[str, Any]:
    buffer, settings = payload.Numbers(), {name: state.controls[name] for name in REDRAWING}
    return payload.picture(state.scene, buffer) | {"numbers": bytes(buffer), "madeFor": settings}


class ECDFWidget(anywidget.AnyWidget):
    """The views of a check, in ranks and in its own units, linked and live, with the verdict.

    Every argument is also a trait: assign to it to redraw in place, or `observe` it. A control
    left at None follows the data. One that you set, here or in the browser, stays when the data
    change, unless the new data were made with another confidence level or method.

    Parameters
    ----------
    data
        A `Check`, a `Report`, or anything `diagnose` takes, which is read back as a `Report`.
    variable
        The name of the variable of a report to draw; by default the one in its summary.
    prob
        The confidence level of the band.
    method
        One of the methods of the function that made the check.
    thin
        A manual thinning factor for chains. Setting it switches to `method="thin"`.
    bins
        The number of bins of the histogram.
    views
        From "histogram", "ecdf", "difference", "coverage", "trace", "values", "residuals", "pairs".
    partner
        The variable on the other axis of "pairs". Setting it shows that view.
    discard
        How many draws to drop from the start of every chain; by default as many as `data` was
        made with. The whole report is redone.
    pointwise, independent
        Overlay the pointwise band; overlay the band for independent draws on the block band.
    isolated
        The index of the chain to pick out from the others.
    brush
        The highlighted range (low, high) of the horizontal axis. See `brushed`.
    png
        Whether a picture goes with the output, for GitHub and for exports.

    Examples
    --------
    >>> widget = ew.ECDFWidget({"mu": np.random.default_rng(0).normal(size=(4, 1000))})
    >>> widget.prob = 0.99
    >>> widget.variable, widget.check.status
    ('mu', 'pass')
    """

    _esm = sources.script()
    _css = sources.styles()

    data = _Data()
    variable = _Control(_text).tag(sync=True)
    prob = _Control(lambda value, _: probability(value)).tag(sync=True)
    method = _Control(_text).tag(sync=True)
    thin = _Control(_count).tag(sync=True)
    bins = _Control(_count).tag(sync=True)
    views = _Control(lambda value, _: valid_views(value)).tag(sync=True)
    partner = _Control(_text).tag(sync=True)
    discard = _Control(_index).tag(sync=True)
    pointwise = _Control(switch, False).tag(sync=True)
    independent = _Control(switch, False).tag(sync=True)
    isolated = _Control(_index).tag(sync=True)
    brush = _Control(_span).tag(sync=True)
    png = _Control(switch, True)

    _id = traitlets.Unicode().tag(sync=True)  # for revive.js
    _runtime = traitlets.Any().tag(sync=True, to_json=ipywidgets.widget_serialization["to_json"])
    _runtime_hash = traitlets.Unicode().tag(sync=True)
    _picture = traitlets.Any().tag(sync=True)
    _summary = traitlets.Any().tag(sync=True)
    _listing = traitlets.Any().tag(sync=True)
    _brush_parts = traitlets.Any().tag(sync=True)  # from the coverage view: a range at each side
    _brush_counts = traitlets.Any().tag(sync=True)
    _error = traitlets.Unicode().tag(sync=True)

    _state: State | None = None

    def __init__(
        self,
        data: Any,
        *,
        variable: str | None = None,
        prob: float | None = None,
        method: str | None = None,
        thin: int | None = None,
        bins: int | None = None,
        views: Iterable[str] | None = None,
        partner: str | None = None,
        discard: int | None = None,
        pointwise: bool = False,
        independent: bool = False,
        isolated: int | None = None,
        brush: tuple[float, float] | None = None,
        png: bool = True,
    ) -> None:
        self._lock = threading.RLock()
        self._settling = False
        # All is set before the connection opens, so bad input leaves no half-made widget behind.
        self.variable, self.prob, self.method, self.thin = variable, prob, method, thin
        self.bins, self.views, self.isolated, self.brush = bins, views, isolated, brush
        self.pointwise, self.independent, self.png = pointwise, independent, png
        self.discard, self.partner = discard, partner
        self.data = _result(data, self.prob, self.method or ("thin" if self.thin else None))
        self._redraw()
        self._runtime = assets.runtime()
        self._runtime_hash = self._runtime.hash
        self._id = uuid.uuid4().hex
        super().__init__(model_id=self._id)
        self.observe(self._on_control, list(CONTROLS))
        self.observe(self._count_brushed, "_brush_parts")
        self.on_msg(ECDFWidget._answer)

    @property
    def check(self) -> Check:
        """The check as it is drawn: the selected variable, with the `prob` and `method` shown."""
        return self._shown.check

    @property
    def report(self) -> Report | None:
        """The report as it is shown, after any `discard`; None for a single check."""
        result = self._shown.result
        return result if isinstance(result, Report) else None

    @property
    def brushed(self) -> Any:
        """What falls in `brush`, or None without one.

        For one sample, the indices of the observations. For chains, a tuple with the indices of
        each chain's draws. After a drag in the coverage view, only what the wider of the two
        intervals holds and the narrower does not.
        """
        members = self._shown.scene.finding.members
        if self._brush_parts:
            return np.union1d(*(members(*part) for part in self._brush_parts))
        return None if self.brush is None else members(*self.brush)

    def chart(self) -> "alt.TopLevelMixin":
        """The current picture as a self-contained Altair chart.

        Examples
        --------
        >>> chart = ew.ECDFWidget(ew.check_pit([0.1, 0.4, 0.8]), bins=2).chart()
        """
        from ecdfwidget.charts.objects import as_altair

        return as_altair(scene_figure(self._shown.scene, linked=True))

    @property
    def _shown(self) -> State:
        assert self._state is not None  # set by __init__
        return self._state

    def _on_control(self, change: Any) -> None:
        if self._settling:
            return
        with self._lock, self.hold_sync(), self._showing_errors():
            try:
                self._redraw()
            except BaseException:  # also after an interrupt, the controls must match the picture
                self._settle(self._shown)
                raise

    def _redraw(self) -> None:
        controls = {name: getattr(self, name) for name in CONTROLS}
        fresh = changed(self._state, controls)
        if not fresh:
            return
        state = advance(self._state, controls)
        scene = state.scene
        # A cloud holds only some of its chains, and must take in the one that is isolated.
        redraws = fresh & {"data", *REDRAWING} or ("isolated" in fresh and scene.displayed.is_cloud)
        picture = _picture(state) if redraws else self._picture
        if self._state and state.result is self._state.result:
            listing, summary = self._listing, self._summary
        else:
            listing, summary = payload.listing(scene.family), payload.summary(scene.family)
        self._state = state
        self._picture, self._listing, self._summary = picture, listing, summary
        self._error = ""
        self._settle(state)
        self._count_brushed()

    def _count_brushed(self, change: Any = None) -> None:
        """Two parts last only as long as the `brush` that spans them, and only for one sample."""
        finding, parts = self._shown.scene.finding, self._brush_parts
        if parts and (self.brush != (parts[0][0], parts[1][1]) or len(finding.labels) > 1):
            self._brush_parts = None
        ranges = self._brush_parts or [self.brush]
        self._brush_counts = self.brush and payload.brush_counts(finding, ranges)

    def _settle(self, state: State) -> None:
        """Set each control to the value that is drawn."""
        self._settling = True
        try:
            for name, value in state.controls.items():
                if getattr(self, name) is not value:
                    setattr(self, name, value)
        finally:
            self._settling = False

    @contextlib.contextmanager
    def _showing_errors(self) -> Iterator[None]:
        """An error raised in a callback reaches no cell, so the widget shows it as well."""
        try:
            yield
        except Exception as error:
            self._show_error(error)
            raise

    def _show_error(self, error: Exception | None) -> None:
        self._error = "" if error is None else f"{type(error).__name__}: {error}"

    def set_state(self, sync_data: dict[str, Any]) -> None:
        """Take a change from the browser. If it is refused, put the browser's control back."""
        with self._lock:
            try:
                super().set_state(sync_data)
            except (TypeError, ValueError):
                if not self._error:  # not a refusal, but an error in the user's own observer
                    raise
                self.send_state([name for name in sync_data if name in self.keys])

    def get_state(self, key: Any = None, drop_defaults: bool = False) -> dict[str, Any]:
        """Keep default values too: the script is one, and an embedded page needs it."""
        return super().get_state(key)

    def _answer(self, request: Any, buffers: Any) -> None:
        """Send what a page lacks: the runtime, or a picture where it cannot run that."""
        if request.get("wanted") == "runtime":
            self.send({"sent": "runtime", "specs": self._runtime.specs}, [self._runtime.bundle])
        elif request.get("wanted") == "png":
            png = figure_png(scene_figure(self._shown.scene), PNG_SCALE)
            self.send({"sent": "png", "width": png_width(png) / PNG_SCALE}, [png])

    def close(self) -> None:
        """Remove the widget from the page."""
        if self.comm is not None:
            self.layout.close()
        super().close()

    def __repr__(self) -> str:
        if self._state is None:
            return "ECDFWidget()"
        if summary := self._state.scene.summary:
            return f"ECDFWidget({summary.headline})"
        name = "" if self.variable is None else f"{self.variable} · "
        verdict = self._state.scene.caption
        return f"ECDFWidget({name}{verdict.label}: {verdict.claim})"

    def _repr_mimebundle_(self, **kwargs: Any) -> Bundle:
        return bundle_of(self, self._still() if self.png else ({}, {}))

    def _ipython_display_(self, **kwargs: Any) -> None:
        assets.runtime()  # open again, if all widgets were closed
        show(self, self._still if self.png else None)

    def _still(self) -> Bundle:
        try:
            return png_bundle(scene_figure(self._shown.scene))
        except Exception as error:  # the live view is worth having without its picture
            warnings.warn(f"The widget's PNG could not be drawn: {error}", stacklevel=2)
            return {}, {}
