"""The site as `make site` last built it, or the one in the folder ECDFWIDGET_SITE."""

import io
import os
import re
from pathlib import Path

import numpy as np
import pytest
from browser.driver import Tab
from PIL import Image
from playwright.sync_api import expect

SITE = Path(os.environ.get("ECDFWIDGET_SITE") or Path(__file__).parents[2] / "build/site")
PHONE = 360

# Whatever reaches past the window, unless it is in a box that scrolls.
OVERFLOWING = """() => {
    const width = document.documentElement.clientWidth;
    const scrolls = (node) => node !== document.body &&
        (/auto|scroll/.test(getComputedStyle(node).overflowX) || scrolls(node.parentElement));
    const wide = [...document.querySelectorAll("article *, .ecdfw-playground *")].filter((node) =>
        node.getBoundingClientRect().right > width + 1 &&
        !node.closest("mjx-assistive-mml") && !scrolls(node.parentElement));
    const page = document.documentElement.scrollWidth > width ? ["the page"] : [];
    return [...page, ...wide.slice(0, 3).map((node) => node.outerHTML.slice(0, 100))];
}"""


@pytest.fixture
def tab(chromium):
    if not (SITE / "index.html").exists():
        if os.environ.get("ECDFWIDGET_REQUIRE_BROWSER") == "1":
            pytest.fail("the site is missing: run make site", pytrace=False)
        pytest.skip("the site has not been built: run make site")
    tab = Tab(chromium, SITE.as_uri(), 1200, 900)
    yield tab
    tab.close()
    assert tab.problems == []


def visit(page, file):
    """Open a page, with its folds open and its formulas typeset."""
    page.goto(file.as_uri())
    page.evaluate("""async () => {
        for (const fold of document.querySelectorAll("details")) fold.open = true;
        await window.MathJax?.startup?.promise;
    }""")


def lesson(number):
    pages = SITE.glob(f"notebooks/{number}-*.html")
    return next(page for page in pages if not page.stem.endswith("-playground"))


def playground(page):
    """The body of the page's playground, once it is drawn."""
    page.locator("article iframe").scroll_into_view_if_needed()
    body = page.frame_locator("article iframe").locator("body")
    expect(body.locator(".ecdfw-root[aria-busy=false] canvas, img").first).to_be_visible()
    return body


def luminance(colour):
    srgb = np.asarray(colour) / 255
    linear = np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)
    return linear @ [0.2126, 0.7152, 0.0722]


def background(node):
    """The luminance of the commonest colour on the screen."""
    image = Image.open(io.BytesIO(node.screenshot())).convert("RGB")
    return luminance(max(image.getcolors(image.width * image.height))[1])


def contrast(behind, css_colour):
    """As WCAG defines it, where 4.5 is the least for text."""
    ink = luminance([float(number) for number in re.findall(r"[\d.]+", css_colour)[:3]])
    return (max(ink, behind) + 0.05) / (min(ink, behind) + 0.05)


def test_no_page_overflows_on_a_phone(tab):
    page, found = tab.page, {}
    page.set_viewport_size({"width": PHONE, "height": 740})
    files = [
        *SITE.glob("README.html"),
        *SITE.glob("docs/**/*.html"),
        *SITE.glob("notebooks/*.html"),
    ]
    assert len(files) > 30
    for file in sorted(file for file in files if not file.stem.endswith("-playground")):
        visit(page, file)
        found[file.name] = page.evaluate(OVERFLOWING)
        if page.locator("article iframe").count():
            found[file.name] += playground(page).evaluate(OVERFLOWING)
    assert {name: nodes for name, nodes in found.items() if nodes} == {}


@pytest.mark.parametrize("system", ["light", "dark"])
def test_all_is_readable_at_each_press_of_the_theme_button(tab, system):
    page, seen = tab.page, set()
    page.emulate_media(color_scheme=system, reduced_motion="reduce")
    visit(page, lesson("01"))
    body = playground(page)
    texts = [
        body.locator(".ecdfw-inputs label").first,
        body.locator(".ecdfw-verdict"),
        page.locator("article details:not(:has(img))").first,
        page.locator(".cell_input pre").first,
        page.locator(".needs-notebook p").first,
    ]
    for _ in range(3):
        page.locator(".theme-toggle:visible").click()
        seen.add(theme := page.locator("body").get_attribute("data-theme"))
        scheme = system if theme == "auto" else theme
        playground(page)
        expect(body.locator(".ecdfw-root[aria-busy=false]")).to_have_attribute("data-theme", scheme)
        # The playground comes first, since Chromium does not paint a frame that is out of view.
        ink = body.locator(".ecdfw-canvas").first.evaluate("node => node.vegaView.signal('ink')")
        assert contrast(background(body.locator(".ecdfw-plots")), ink) > 4.5
        for text in texts:
            behind = background(text)
            assert (behind > 0.5) == (scheme == "light"), (theme, text)
            assert contrast(behind, text.evaluate("node => getComputedStyle(node).color")) > 4.5
        assert background(page.locator(".cell_output img:visible").first) > 0.5  # for dark ink
    assert seen == {"light", "dark", "auto"}


def test_a_playground_that_is_a_picture_says_so_and_offers_the_notebook(tab):
    page = tab.page
    page.goto(lesson("02").as_uri())
    expect(page.locator("article iframe")).to_have_count(1)
    note = page.locator(".needs-notebook", has_text="This playground is a picture").first
    expect(note.locator("xpath=following-sibling::details[1]")).to_have_attribute("open", "")
    target = note.get_by_role("link").get_attribute("href")
    assert "explore(" in (SITE / "notebooks" / target).read_text(encoding="utf-8")
