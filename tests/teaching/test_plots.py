import numpy as np
import pytest
import vl_convert
from pictures import assert_drawn

import ecdfwidget as ew
from ecdfwidget.teaching import order_statistic_band, plots, pointwise_band

U = np.random.default_rng(0).random(20)
COUNTS = [[0, 1, 2, 3, 4], [0, 4, 4, 4, 4], [0, 0, 0, 0, 4]]
BAND = ([0, 0, 1, 2, 4], [0, 2, 3, 4, 4])


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (
            lambda t: plots.lines(
                [1, 2], {"a.b": [1, 2], "it's": [2, 1]}, xlabel="x", ylabel="y", title=t
            ),
            "a.b",
        ),
        (
            lambda t: plots.lines([1, 2], {"left": {"a": [1, 2]}}, xlabel="x", ylabel="y", title=t),
            "left",
        ),
        (lambda t: plots.histograms({"θ[1]": U}, title=t), "θ[1]"),
        (lambda t: plots.scatter(U, {"square": U**2}, xlabel="u", title=t), "square"),
        (lambda t: plots.differences({"one": ew.check_pit(U)}, title=t), "ECDF − z"),
        (
            lambda t: plots.paths(np.linspace(0, 1, 5), COUNTS, {"b": BAND}, title=t),
            "b: 2 of 3 leave",
        ),
        (
            lambda t: plots.intervals(order_statistic_band(9), pointwise_band(9), title=t),
            "order statistic",
        ),
    ],
)
def test_a_figure_is_valid_draws_its_labels_and_shows_offline(draw, words):
    picture = draw("<b>title</b>")
    svg = vl_convert.vegalite_to_svg(picture.chart.to_dict())
    assert words in svg and "&lt;b&gt;title" in svg and "NaN" not in svg
    data, _ = picture._repr_mimebundle_()
    assert set(data) == {"image/png", "text/plain"}
    assert_drawn(picture.png)


def test_curves_of_the_wrong_length_are_refused():
    with pytest.raises(ValueError, match="one y for each x"):
        plots.lines([1, 2, 3], {"a": [1, 2]}, xlabel="x", ylabel="y", title="t")
