"""A playground that works from frames that were made ahead."""

import numpy as np
import pytest
from browser.driver import Tab, drawn
from browser.probes import column, control, part, views
from playwright.sync_api import expect

import ecdfwidget as ew
from ecdfwidget.teaching import explore, frames, plots

PROSE = "Set `power` to 1.3 and `n` to 70, and mirror the values. Look at the ECDF."


def sample(rng, mirrored=False, power=1.0, n=100):
    u = rng.random(n) ** power
    return ew.check_pit(1 - u if mirrored else u, points=10)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    ranges = {"mirrored": False, "power": (1.0, 3.0, 0.1), "n": (40, 200, 10)}
    playground = explore(sample, controls={"views": ["difference"]}, **ranges)
    file = tmp_path_factory.mktemp("frames") / "page.html"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(frames, "_PART_BYTES", 2000)
        frames.write_playground(playground, file, PROSE)
    assert len(list(file.parent.glob("*.js"))) > 5
    return file


@pytest.fixture
def show(chromium, tmp_path_factory):
    tab = Tab(chromium, tmp_path_factory.getbasetemp().as_uri(), 900, 700)

    def show_(file):
        tab.page.goto(file.as_uri())
        return tab.page

    yield show_
    tab.close()
    assert tab.problems == []


def shown_values(page):
    sliders = {name: page.get_by_label(name, exact=True) for name in ("power", "n")}
    return [float(slider.get_attribute("aria-valuetext")) for slider in sliders.values()]


def assert_draws(page, rng, mirrored):
    """The curve is the one that Python gives for the values that the sliders show."""
    power, n = shown_values(page)
    expect(part(page, "inputs")).to_have_attribute("aria-busy", "false")
    heights = column(drawn(page.locator("body")), "ecdf", "curves", "y")
    np.testing.assert_allclose(
        heights * n, sample(rng, mirrored, power, int(n)).counts[0], atol=1e-3
    )


def test_the_values_that_the_prose_names_combine_with_each_other_and_a_new_sample(show, file):
    page = show(file)
    control(drawn(page.locator("body")), "views").get_by_text("ECDF").click()
    assert views(drawn(page.locator("body"))) == ["ecdf", "difference"]
    page.get_by_label("power").fill("3")  # a slider counts in places
    page.get_by_label("n", exact=True).fill("3")
    page.get_by_label("mirrored").select_option("True")
    assert shown_values(page) == [1.3, 70]
    assert_draws(page, np.random.default_rng(0), mirrored=True)
    page.get_by_role("button", name="New sample").click()
    assert shown_values(page) == [1.3, 70]
    assert_draws(page, np.random.default_rng(0).spawn(2)[1], mirrored=True)


def test_a_setting_without_a_frame_gives_way_to_the_nearest_and_says_so(show, file):
    page = show(file)
    control(drawn(page.locator("body")), "views").get_by_text("ECDF").click()
    for step in range(1, 21):
        page.get_by_label("power").press("ArrowRight")
        assert shown_values(page) == [round(1 + step / 10, 1), 100]
    page.get_by_label("power").fill("19")
    page.get_by_label("n", exact=True).fill("3")
    assert shown_values(page) == [3, 70]
    expect(part(page, "inputs")).to_contain_text("Nearest stored setting: power 3.")
    page.get_by_label("power").press("ArrowLeft")
    assert shown_values(page) == [2.7, 70]
    assert_draws(page, np.random.default_rng(0), mirrored=False)


def test_a_playground_of_pictures_works_too(show, tmp_path):
    def line(slope=1):
        return plots.lines([0, 1], {"y": [0, slope]}, xlabel="x", ylabel="y", title=f"By {slope}")

    frames.write_playground(explore(line, slope=(1, 2)), tmp_path / "page.html")
    page = show(tmp_path / "page.html")
    page.get_by_label("slope").press("End")
    expect(page.get_by_alt_text("By 2")).to_be_visible()
