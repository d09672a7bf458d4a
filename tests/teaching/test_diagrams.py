"""What the diagrams draw is the mechanism itself, so their numbers are checked."""

import itertools
import re

import numpy as np
import pytest
from pictures import assert_drawn
from scipy import stats

from ecdfwidget.charts.objects import plain_spec
from ecdfwidget.teaching import diagrams, eight_schools, explore, pointwise_band


def rows(picture, *fields):
    spec = plain_spec(picture.chart)
    assert_drawn(picture.png)

    def found(node):
        if isinstance(node, dict) and set(node) == set(fields):
            yield node
        elif isinstance(node, dict | list):
            for part in node.values() if isinstance(node, dict) else node:
                yield from found(part)

    return list(found(spec))


def test_the_lattice_ends_at_the_coverage_that_enumeration_gives():
    z, lower, upper = pointwise_band(5, prob=0.7)
    cells = np.array(list(itertools.product(range(5), repeat=5)))
    counts = (cells[:, :, None] < np.arange(6)).sum(axis=1)
    for steps in range(6):
        inside = ((lower <= counts) & (counts <= upper))[:, : steps + 1].all(axis=1).mean()
        title = diagrams.lattice(z, lower, upper, steps).title
        assert float(re.search(r"([\d.]+)%", title)[1]) == pytest.approx(100 * inside, abs=0.051)
    with pytest.raises(ValueError, match="steps is 6"):
        diagrams.lattice(z, lower, upper, 6)


def test_a_count_lands_within_its_own_jump():
    picture = diagrams.jump(stats.binom(2, 0.5), [0, 1, 1], [0.5, 0, 1])
    landings = {tuple(row["u"]) for row in rows(picture, "x", "u") if len(row["u"]) == 3}
    assert np.allclose(sorted(landings), [(0.125, 0.25, 0.75), (0.25, 0.75, 0.75)])


def test_a_permutation_moves_whole_blocks_and_keeps_them_all():
    drawn = rows(diagrams.blocks(np.arange(26).reshape(2, 13), 4), "block", "source", "x", "y")
    before, after = ([row["source"] for row in half] for half in (drawn[:6], drawn[6:]))
    assert before == [0, 0, 0, 1, 1, 1] == sorted(after) != after
    assert {len(row["y"]) for row in drawn} == {4}


def test_bars_and_divergences_are_counted():
    assert "2 bins: 2 outside" in str(plain_spec(diagrams.bars(np.full(30, 0.1), [2]).chart))
    fit = eight_schools("centred").fit
    sizes = [
        len(row["x"])
        for row in rows(diagrams.funnel({"c": fit}), "x", "y")
        if isinstance(row["x"], list)
    ]
    diverged = fit["sample_stats"]["diverging"].sum()
    assert sorted(sizes) == [diverged, 4000 - diverged]


def test_a_picture_can_be_explored_and_outlasts_an_error():
    playground = explore(lambda length=2: diagrams.blocks([[1, 2, 3, 4]], length), length=(1, 5))
    first = playground.widget.value
    playground.inputs["length"].value = 4
    second = playground.widget.value
    assert first != second and "Blocks of 4" in second
    playground.inputs["length"].value = 5
    assert playground.widget.value.startswith(second) and "length is 5" in playground.widget.value
    assert_drawn(playground._repr_mimebundle_()[0])


def test_the_trajectory_and_the_left_out_point_are_drawn():
    assert_drawn(diagrams.trajectory(0.3).png)
    x, y = np.array([0, 1, 2, 3, 4, 9.0]), np.array([0, 1.2, 1.9, 3.3, 3.8, 4])
    picture = diagrams.left_out(x, y, 5)
    assert_drawn(picture.png)
    design = np.c_[np.ones(5), x[:5]]
    slopes, (squares,) = np.linalg.lstsq(design, y[:5])[:2]
    new = np.array([1, 9.0])
    sd = np.sqrt(squares / 3 * (1 + new @ np.linalg.inv(design.T @ design) @ new))
    pit = stats.t.cdf((4 - new @ slopes) / sd, 3)
    assert picture.chart.concat[1].title == f"Left out: its LOO-PIT is {pit:.3f}"
