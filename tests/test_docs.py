import inspect
import re

import pytest
from manual import GUIDES, PAGES, ROOT, examples

import ecdfwidget as ew

VALIDATION = sorted((ROOT / "docs" / "validation").glob("*.md"))


def text(page):
    return page.read_text(encoding="utf-8")


def each(pages):
    return pytest.mark.parametrize(
        "page", pages, ids=lambda page: page.relative_to(ROOT).as_posix()
    )


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@each(PAGES)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", text(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor and target.suffix == ".md":
            assert anchor in anchors(target), link


@pytest.mark.parametrize(
    "link",
    [
        "chains.md#where-it-stops-holding",
        "predictive.md#fitted-observations",
        "predictive.md#pot-and-piet",
        "glossary.md",
        "reproduction.md",
        "sbc.md",
    ],
)
def test_links_in_students_copies_of_the_lessons_lead_somewhere(link):
    name, _, anchor = link.partition("#")
    assert anchor in {"", *anchors(ROOT / "docs" / name)}


@each(GUIDES)
def test_examples_run_and_print_what_they_show(page):
    found = examples(page)
    assert text(page).count("```python") == len(found) > 0
    assert text(page).count("```text") == sum(one.printed is not None for one in found)
    names = {}
    for example in found:
        if not example.needs_sampler:  # tests/samplers runs those
            assert example.run(names).split() == (example.printed or "").split()


def test_each_picture_shows_an_example_and_has_alternative_text():
    shown = [example.picture for page in GUIDES for example in examples(page) if example.picture]
    assert sorted(shown) == sorted((ROOT / "docs" / "images").iterdir())
    assert all(any(example.picture for example in examples(page)) for page in GUIDES)


@each(VALIDATION)
def test_the_commands_behind_the_figures_exist(page):
    for script, arguments in re.findall(r"`python (scripts/\w+\.py)([^`]*)`", text(page)):
        source = text(ROOT / script)
        options = source + (text(ROOT / "scripts" / "study.py") if "run_chosen" in source else "")
        for word in arguments.split():
            if word.startswith("--"):
                assert f'add_argument("{word}"' in options, (script, word)
            elif word.islower():
                assert re.search(rf'^def {word}\(|^    "{word}": ', source, re.M), (script, word)


def test_the_reference_names_every_public_name_and_argument():
    reference = text(ROOT / "docs" / "api.md")
    for name in ew.__all__:
        public = getattr(ew, name)
        if inspect.isfunction(public):
            documented = re.search(rf"`{name}\((.*?)\)`", reference)[1]
            arguments = re.findall(r"(?:^|, )(\w+)", documented)
            assert arguments == list(inspect.signature(public).parameters), name
        else:
            assert f"`{name}" in reference
