"""Double clicks on a guess and in the game, with an idle kernel and with a busy one."""

import contextlib

import pytest
from playwright.sync_api import expect


@pytest.fixture(params=["idle", "busy"])
def double_click(request, lab, tmp_path):
    """Double-clicks a button, and returns when the kernel has dealt with both clicks."""
    gate = tmp_path / "open"

    @contextlib.contextmanager
    def busy_kernel():
        gate.unlink(missing_ok=True)
        lab.execute("import os, time")
        # Widgets' messages may run beside a cell, so it is their own handler that is held up.
        lab.execute(
            f"def hold(*_):\n    while not os.path.exists({str(gate)!r}): time.sleep(0.01)\n"
            "for button in buttons(): button._click_handlers.callbacks.insert(0, hold)"
        )
        yield
        gate.touch()

    def click_twice(button):
        expect(button).to_be_enabled()
        lab.execute(
            "import ipywidgets\nfrom ecdfwidget.widget.output import parts\nclicks = []\n"
            "buttons = lambda: [x for x in parts(shown) if isinstance(x, ipywidgets.Button)]\n"
            "for button in buttons(): button.on_click(globals().setdefault("
            "'count', lambda _: clicks.append(1)))"
        )
        busy = request.param == "busy"
        with busy_kernel() if busy else contextlib.nullcontext():
            button.dblclick(delay=60)
        lab.wait_until(f"len(clicks) >= {1 + busy}")

    return click_twice


def test_a_guess_is_marked_once(lab, double_click):
    cell = lab.run(
        "from ecdfwidget.teaching.guessing import Guess\n"
        "shown = Guess(('yes', 'no'), [({'text/plain': 'forty-two'}, {})], 'no')\nshown"
    )
    double_click(cell.get_by_role("button", name="yes"))
    expect(cell.get_by_text("You guessed “yes”. The answer is “no”.")).to_have_count(1)
    expect(cell.locator(".widget-box pre")).to_have_text(["forty-two"])


def test_the_game_counts_one_answer_and_moves_one_round(lab, double_click):
    cell = lab.run("from ecdfwidget.teaching import mystery\nshown = mystery()\nshown")
    answer, remaining = lab.value("[shown._round.problem, shown._remaining]")
    double_click(cell.get_by_role("button", name=answer))
    expect(cell).to_contain_text("Score: 1 of 1. Streak: 1 correct in a row")
    double_click(cell.get_by_role("button", name="Next plot"))
    expect(cell).to_contain_text("Choose an answer.")
    assert lab.value("[shown._round.problem, shown._played]") == [remaining[-1], 1]
