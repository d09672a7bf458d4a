"""Tie sliders to one widget that redraws in place."""

import html
import inspect
import numbers
from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets
import numpy as np
import traitlets

from ecdfwidget.arguments import Seed, seed_number
from ecdfwidget.teaching.box import OwningBox
from ecdfwidget.teaching.pictures import Picture, image_tag
from ecdfwidget.widget import ECDFWidget
from ecdfwidget.widget.output import Bundle, bundle_of, show

_STEPS = 50  # a slider without a step of its own has at least this many
_FORMS = "Pass (min, max), (min, max, step), (min, max, step, start), a list, a bool or a widget."


def explore(
    function: Callable[..., Any],
    /,
    *,
    seed: Seed = 0,
    controls: Mapping[str, Any] | None = None,
    **ranges: Any,
) -> "Playground":
    """Show what `function` returns, with an input for each of its arguments named in `ranges`.

    Parameters
    ----------
    function
        Returns anything that `ECDFWidget` takes, or a `Picture`. If it has a parameter `rng`, it
        gets a generator that repeats the same random numbers until "New sample" is pressed, so
        that a change in the picture comes from the sliders alone.
    seed
        The seed of the first sample.
    controls
        Arguments for the `ECDFWidget`, such as `{"views": ["difference"], "pointwise": True}`.
    **ranges
        `(min, max)`, `(min, max, step)` or `(min, max, step, start)` for a slider, in whole numbers
        if all are ints; a list or a dict for a menu; a bool for a checkbox; or a ready ipywidget.
        An input starts at the function's default for that parameter, if there is one.

    Examples
    --------
    >>> from scipy import stats
    >>> def shifted(shift, rng):
    ...     return ew.check_pit(stats.norm.cdf(rng.normal(shift, 1, 200)))
    >>> explore(shifted, shift=(-1.0, 1.0))
    Playground(shift=0.0)
    """
    if not callable(function):
        raise TypeError(
            f"function is of type {type(function).__name__}, which cannot be called. "
            "Pass the function itself, not its result."
        )
    signature = inspect.signature(function)
    if "rng" in ranges:
        raise ValueError("rng cannot have a range, as explore supplies it. Use seed instead.")
    random = "rng" in signature.parameters
    try:
        signature.bind(**ranges, **({"rng": None} if random else {}))
    except TypeError as error:
        raise TypeError(
            f"The ranges do not fit function{signature}: {error}. Give a range for each parameter "
            "that has no default. The names seed and controls belong to explore."
        ) from None
    defaults = {name: p.default for name, p in signature.parameters.items()}
    inputs = {name: _input(name, form, defaults.get(name)) for name, form in ranges.items()}
    borrowed = [control for name, control in inputs.items() if control is ranges[name]]
    return Playground(function, inputs, seed_number(seed), random, controls or {}, borrowed)


class Playground(OwningBox):
    """What `explore` returns: `inputs` (name to ipywidget) above `widget`, an `ECDFWidget`."""

    def __init__(
        self,
        function: Callable[..., Any],
        inputs: dict[str, Any],
        seed: int,
        random: bool,
        controls: Mapping[str, Any],
        borrowed: list[Any],
    ) -> None:
        self.inputs, self._borrowed = inputs, borrowed
        self._function, self._seed, self._random, self._sample = function, seed, random, 0
        first = self._call()
        view: Any = _PictureView if isinstance(first, Picture) else ECDFWidget
        self.widget = view(first, **controls)
        row = list(inputs.values())
        for control in row:
            control.observe(self._update, "value")
        if random:
            button = ipywidgets.Button(description="New sample", tooltip="Draw new random numbers")
            button.on_click(self._resample)
            row.append(button)
        box = ipywidgets.HBox(row, layout={"flex_flow": "row wrap", "margin": "0 0 6px 0"})
        super().__init__([box, self.widget])

    def _values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.inputs.items()}

    def _call(self) -> Any:
        return self._result(self._values(), self._sample)

    def _result(self, values: dict[str, Any], sample: int) -> Any:
        if not self._random:
            return self._function(**values)
        # The first sample is that of default_rng(seed), which a reader can reproduce.
        stream = np.random.SeedSequence(self._seed, spawn_key=(sample,) * bool(sample))
        return self._function(**values, rng=np.random.default_rng(stream))

    def _update(self, change: Any = None) -> None:
        try:
            self.widget.data = self._call()
        except Exception as error:  # the last good picture stays, under the message
            self.widget._show_error(error)
        else:
            self.widget._show_error(None)

    def _resample(self, button: Any) -> None:
        self._sample += 1
        self._update()

    def __repr__(self) -> str:
        shown = {
            name: getattr(control, "label", None) or control.value
            for name, control in self.inputs.items()
        }
        return f"Playground({', '.join(f'{name}={value}' for name, value in shown.items())})"

    def close(self) -> None:
        """Close the widget and the inputs too, apart from those that were passed in ready made."""
        for control in self._borrowed if self.comm else ():
            control.unobserve(self._update, "value")
        super().close()

    # A box would drop its child's picture.
    def _repr_mimebundle_(self, **kwargs: Any) -> Bundle:
        return bundle_of(self, self.widget._still() if self.widget.png else ({}, {}))

    def _ipython_display_(self, **kwargs: Any) -> None:
        for control in self._borrowed:
            control.observe(self._update, "value")
        show(self, self.widget._still if self.widget.png else None)


class _PictureView(ipywidgets.HTML):
    """Stands in for an `ECDFWidget`, where the function draws a `Picture`."""

    data = traitlets.Any()
    png = True

    def __init__(self, picture: Any) -> None:
        super().__init__()
        self.data = picture
        self._show_error(None)

    def _still(self) -> Bundle:
        return self.data._repr_mimebundle_()

    def _show_error(self, error: Exception | None) -> None:
        problem = f"<p role='alert'>{html.escape(str(error))}</p>" if error else ""
        self.value = image_tag(*self._still()) + problem


def _input(name: str, form: Any, default: Any) -> Any:
    label = {"description": name, "style": {"description_width": "initial"}}
    layout = {"margin": "2px 18px 2px 2px"}
    if isinstance(form, ipywidgets.Widget) and form.has_trait("value"):
        if form.has_trait("description") and not form.description:
            form.description = name
        return form
    if isinstance(form, bool):
        return ipywidgets.Checkbox(form, indent=False, layout={**layout, "width": "auto"}, **label)
    if isinstance(form, list | range | dict):
        if not form:
            raise ValueError(f"{name} has no options to choose from. {_FORMS}")
        options = list(form.items()) if isinstance(form, dict) else [(str(v), v) for v in form]
        start = next((i for i, (_, value) in enumerate(options) if _same(value, default)), 0)
        layout["width"] = "auto"
        return _Menu(options=options, index=start, equals=_same, layout=layout, **label)
    return _slider(name, form, default, layout=layout, **label)


class _Menu(ipywidgets.Dropdown):
    index: int | None

    @traitlets.observe("value")
    def _propagate_value(self, change: Any) -> None:
        """ipywidgets 7 would compare with ==, whatever `equals` is."""
        places = [i for i, (_, value) in enumerate(self.options) if _same(value, change.new)]
        if self.index not in places:
            self.index = next(iter(places), None)


def _same(one: Any, other: Any) -> bool:
    """Equality that options such as arrays and data frames cannot break."""
    return one is other or (np.isscalar(one) and np.isscalar(other) and one == other)


def _slider(name: str, form: Any, default: Any, **look: Any) -> Any:
    if not (
        isinstance(form, tuple)
        and 2 <= len(form) <= 4
        and all(isinstance(number, numbers.Real) for number in form)
    ):
        raise TypeError(f"{name} is {form!r}, which is not a range. {_FORMS}")
    low, high = form[:2]
    step, start = (*form[2:], None, None)[:2]
    if not (np.isfinite(form).all() and low < high and (step is None or step > 0)):
        raise ValueError(f"{name} is {form!r}. Pass finite numbers with min < max and step > 0.")
    if start is None and isinstance(default, numbers.Real):
        start = default
    if start is not None and not low <= start <= high:
        raise ValueError(f"{name} starts at {start}, outside {low} to {high}. Widen the range.")
    whole = all(isinstance(number, numbers.Integral) for number in (*form, start or 0))
    if step is None:
        step = 1 if whole else float(10 ** np.floor(np.log10((high - low) / _STEPS)))
    if start is None:
        start = round(low + round((high - low) / step / 2) * step, 12)
    if whole:
        return ipywidgets.IntSlider(start, low, high, step, **look)
    decimals = max(len(np.format_float_positional(v, 10).split(".")[1]) for v in (step, low, start))
    return ipywidgets.FloatSlider(
        start, min=low, max=high, step=step, readout_format=f".{decimals}f", **look
    )
