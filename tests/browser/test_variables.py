"""The list of a report's variables."""

from browser.driver import drawn
from browser.probes import column, part, show
from playwright.sync_api import expect

FIT = "{'a': chains(), 'shifted': chains(shift=1), 'b': chains(seed=2), 'flat': np.ones((4, 500))}"


def test_the_worst_comes_first_and_a_click_draws_another(lab):
    widget = show(lab, FIT)
    expect(part(widget, "row").first).to_have_attribute("data-status", "fail")
    expect(part(widget, "row").first).to_contain_text("✕shifted")
    expect(part(widget, "name")).to_have_text("shifted")
    widget.get_by_role("option", name="b: not flagged").click()
    expect(part(widget, "badge")).to_have_text("✓Pass")
    assert lab.value("w.variable") == "b"
    lab.execute("w.variable = 'a'")
    expect(widget.locator(".ecdfw-row[aria-selected=true] .ecdfw-row-name")).to_have_text("a")


def test_a_skipped_variable_gives_its_reason(lab):
    widget = show(lab, FIT)
    widget.get_by_role("option", name="flat: skipped").click()
    expect(part(widget, "list-footer")).to_contain_text(lab.value("w.data.skipped['flat']"))
    assert lab.value("w.variable") == "shifted"


def test_the_list_says_when_it_is_at_another_confidence_level_than_the_picture(lab):
    widget = show(lab, FIT)
    widget.get_by_label("Confidence level").select_option("0.5")
    expect(part(widget, "context")).to_contain_text("95% confidence level")


def test_five_thousand_variables_can_be_searched_and_scrolled(lab):
    lab.execute(
        "good, bad = ew.check_pit(uniform()), ew.check_pit(uniform(power=3))\n"
        "report = ew.Report({f'x[{i}]': bad if i == 77 else good for i in range(5000)})"
    )
    widget = show(lab, "report")
    expect(part(widget, "name")).to_have_text("x[77]")
    assert part(widget, "row").count() < 60
    box = widget.get_by_role("listbox")
    box.evaluate("box => box.scrollTop = box.scrollHeight")
    expect(part(widget, "row-name").last).to_have_text(lab.value("list(report)[-1]"))

    search = widget.get_by_role("combobox", name="Search variables")
    search.press_sequentially("X[432")
    expect(part(widget, "list-footer")).to_have_text("11 of 5000 match")
    second = part(widget, "row-name").nth(1).text_content()
    search.press("ArrowDown")
    search.press("ArrowDown")
    expect(part(widget, "name")).to_have_text(second)

    search.fill("")
    box.press("Home")
    box.press("ArrowDown")
    lab.wait_until("w.variable == list(report)[1]")
    expect(box).to_be_focused()


def test_a_rejection_by_chance_does_not_look_like_a_failure(lab):
    lab.execute(
        "even = (np.arange(200) + 0.5) / 200\n"
        "bent = next(c for k in np.arange(1, 2, 0.01) if (c := ew.check_pit(even**k)).rejected)\n"
        "checks = {'bent': bent} | dict.fromkeys(map(str, range(50)), ew.check_pit(even))"
    )
    widget = show(lab, "ew.Report(checks)")
    expect(part(widget, "row").first).to_contain_text("○bent")
    expect(part(widget, "badge")).to_have_text("○Not flagged")
    expect(part(widget, "advice")).to_be_hidden()


def test_a_collapsed_output_comes_back_with_what_changed_meanwhile(lab):
    lab.execute("report = ew.Report({f'x[{i}]': ew.check_pit(uniform(seed=i)) for i in range(90)})")
    widget = show(lab, "report")
    lab.command("notebook:hide-cell-outputs")
    expect(widget).to_be_hidden()
    lab.execute("w.variable = list(report)[-1]; w.bins = 7")
    lab.command("notebook:show-cell-outputs")
    expect(widget.locator(".ecdfw-row[aria-selected=true]")).to_be_in_viewport()
    expect(part(widget, "panel-title").first).to_contain_text("7 bins")
    assert column(drawn(widget.locator("..")), "histogram", "bars", "x").size == 7
