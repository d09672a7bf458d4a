"""One whole lesson, as a student meets it."""

from pathlib import Path

import nbformat
from browser.driver import drawn
from browser.probes import part
from playwright.sync_api import expect

LESSON = Path(__file__).parents[2] / "notebooks" / "01-pit.ipynb"
CELLS = nbformat.read(LESSON, as_version=4).cells


def holding(words):
    return [index for index, cell in enumerate(CELLS) if words in cell.source]


def drag_first_slider(lesson, cell):
    cell.locator(".noUi-handle").first.hover()
    box = cell.locator(".noUi-base").first.bounding_box()
    lesson.page.mouse.down()
    lesson.page.mouse.move(box["x"] + 0.95 * box["width"], box["y"], steps=8)
    lesson.page.mouse.up()


def test_a_student_reads_runs_and_plays_a_lesson(open_notebook):
    lesson = open_notebook(LESSON)
    widgets, guesses, [game] = map(holding, ("ew.ECDFWidget(", "guess(", "mystery()"))
    diagram, playground = holding("explore(")

    for index in (*holding("plots."), *widgets, diagram, playground, game):
        cell = lesson.cell(index)
        if index in guesses:
            expect(cell.locator(".jp-OutputArea img")).to_be_hidden()
            cell.locator("summary").click()
        expect(cell.locator(".jp-OutputArea img")).to_be_visible()

    solution = lesson.cell(holding("<b>Solution")[0])
    expect(solution.locator("details pre")).to_be_hidden()
    solution.locator("summary").click()
    expect(solution.locator("details pre")).to_contain_text("def rank")

    lesson.run_all()
    for index in widgets:
        cell = lesson.cell(index)
        if index in guesses:
            expect(cell).to_contain_text("Your guess:")
            expect(cell.locator(".ecdfw-root, img:visible")).to_have_count(0)
            cell.locator(".jupyter-button").first.click()
        expect(drawn(cell).locator("canvas").first).to_be_visible()

    cell = lesson.cell(diagram)
    before = cell.locator("img:visible").get_attribute("src")
    drag_first_slider(lesson, cell)
    expect(cell.locator("img:visible")).not_to_have_attribute("src", before)

    cell = lesson.cell(playground)
    badge = part(drawn(cell), "badge")
    expect(badge).to_contain_text("Pass")
    drag_first_slider(lesson, cell)
    expect(badge).to_contain_text("Fail")

    cell = lesson.cell(game)
    cell.get_by_role("button", name="too wide").click()
    expect(cell).to_contain_text("The answer is")
