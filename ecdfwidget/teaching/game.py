"""The mystery game: a difference plot with a hidden problem, and a button for each guess."""

from typing import Any

import ipywidgets
import numpy as np

from ecdfwidget.arguments import Seed, choice, whole_number
from ecdfwidget.charts.style import COLOURS
from ecdfwidget.teaching.box import OwningBox, single_press_button
from ecdfwidget.teaching.exercises import Feedback
from ecdfwidget.teaching.pictures import difference_panel, image_tag, side_by_side, trace_panel
from ecdfwidget.teaching.rounds import CASES, NO_PROBLEM, TYPE_I_ERROR, hard_cases, new_round
from ecdfwidget.widget.output import bundle_of, show


def mystery(*, chains: int = 1, seed: Seed = 0, level: str = "easy") -> ipywidgets.Widget:
    """Show plots with a hidden problem, ask for it, explain the answer, and keep score and streak.

    Parameters
    ----------
    chains : int
        1, or 3 to 8, of which at most one has the problem. (Of two, either could have it.)
    seed : int or numpy.random.Generator
        For the order of the problems, and their samples.
    level : {"easy", "hard"}
        The hard level has faint problems, skew, heavy tails and type I errors. For chains it adds
        warm-up, drift and stuck chains, with the trace, and asks which chain differs.

    Examples
    --------
    >>> mystery(chains=4, level="hard")
    Mystery plot: run this cell to play
    """
    if whole_number(chains, "chains", 1) == 2 or chains > len(COLOURS):
        raise ValueError(f"chains is {chains}. Pass 1, or 3 to {len(COLOURS)}.")
    hard = choice(level, "level", ("easy", "hard")) == "hard"
    return Mystery(chains, np.random.default_rng(seed), hard)


class Mystery(OwningBox):
    def __init__(self, chains: int, rng: np.random.Generator, hard: bool) -> None:
        self._chains, self._rng, self._hard = chains, rng, hard
        self._cases = hard_cases(chains) if hard else CASES
        self._remaining: list[str] = []
        self._right = self._played = self._streak = self._longest_streak = 0
        self._plot, self._reply, self._score = (ipywidgets.HTML() for _ in range(3))
        self._guesses = [single_press_button(name, self._name_problem) for name in self._cases]
        asked = range(chains if hard and chains > 1 else 0)
        self._chain_buttons = [
            single_press_button(f"chain {chain}", self._name_chain) for chain in asked
        ]
        # It waits for an answer, so no press that is meant for one round can reach the next.
        self._next_button = single_press_button(
            "Next plot", lambda _: self._next(), button_style="primary"
        )
        *rows, footer = [
            ipywidgets.Box(row, layout={"flex_flow": "row wrap"})
            for row in (self._guesses, self._chain_buttons, [self._next_button, self._score])
            if row
        ]
        super().__init__([self._plot, *rows, self._reply, footer])
        self._show_score()
        self._next()

    def _next(self) -> None:
        # Sampled without replacement, so that every problem comes up before any comes again.
        kinds = [*self._cases, *[NO_PROBLEM, TYPE_I_ERROR] * self._hard]
        self._remaining = self._remaining or self._rng.permutation(kinds).tolist()
        self._round = new_round(self._remaining.pop(), self._chains, self._rng, self._hard)
        panels = [difference_panel(self._round.check, "")]
        subject = "these values" if self._chains == 1 else "the outlying chain"
        if self._chain_buttons:
            panels, subject = [*panels, trace_panel(self._round.draws, "")], "these chains"
        self._picture = side_by_side(panels, f"What is wrong with {subject}?")
        self._plot.value = image_tag(*self._picture._repr_mimebundle_(), self._describe())
        self._ask("Choose an answer.", self._guesses)

    def _ask(self, question: str, buttons: list[ipywidgets.Button]) -> None:
        self._reply.value = question
        for button in (*self._guesses, *self._chain_buttons, self._next_button):
            button.disabled = button not in buttons

    def _describe(self) -> str:
        """The picture in words, so that the game can be played with a screen reader."""
        check, band = self._round.check, self._round.check.band
        places = np.searchsorted(band.z, [0.03, 0.1, 0.3, 0.5, 0.7, 0.9, 0.97])
        curves = check.counts[:, places] / band.n - band.z[places]
        heights = "; ".join(
            f"{f'chain {chain}' if self._chains > 1 else 'the curve'} is at {_listed(curve)}"
            for chain, curve in enumerate(curves)
        )
        parts = np.split(self._round.draws, [10, 170, 340], axis=1)
        means = _listed(map(np.mean, parts))
        trace = f" The means of the first ten draws and of each third are {means}."
        return (
            f"Difference plot that {'leaves' if check.rejected else 'stays in'} the band. At z = "
            f"{_listed(band.z[places])}, {heights}.{trace * bool(self._chain_buttons)}"
        )

    def _name_problem(self, pressed: ipywidgets.Button) -> None:
        self._guess = problem = pressed.description
        if self._chain_buttons and problem != NO_PROBLEM and not self._cases[problem].shared:
            self._ask("Which chain?", self._chain_buttons)
        else:
            self._mark(None)

    def _name_chain(self, pressed: ipywidgets.Button) -> None:
        self._mark(self._chain_buttons.index(pressed))

    def _mark(self, chain: int | None) -> None:
        right = self._guess == self._round.problem and chain in (None, self._round.outlying)
        self._right += right
        self._played += 1
        self._streak = self._streak + 1 if right else 0
        self._longest_streak = max(self._longest_streak, self._streak)
        self._show_score()
        where = "" if chain is None else f" in chain {chain}"
        guessed = "" if right else f"You guessed “{self._guess}”{where}. "
        feedback = Feedback("correct" if right else "wrong", guessed + self._explanation())
        self._ask(feedback._repr_html_(), [self._next_button])

    def _show_score(self) -> None:
        self._score.value = (
            f"Score: {self._right} of {self._played}. "
            f"Streak: {self._streak} correct in a row (longest: {self._longest_streak})."
        )

    def _explanation(self) -> str:
        problem, check, _, outlying = self._round
        case = self._cases[problem]
        curve = f"the curve of chain {outlying}" if outlying is not None else "every curve"
        curve = curve if self._chains > 1 else "the curve"
        text = f"The answer is “{problem}” ({case.term}): {curve} {case.shape}."
        if self._guess != problem:
            text += f" With “{self._guess}”, a curve {self._cases[self._guess].shape}."
        if check.rejected and problem == NO_PROBLEM:
            text += (
                f" The test rejects all the same (p = {check.p_value:.2g}): a type I error. At the "
                "5% significance level, one such sample in 20 leaves the band, mostly by a little. "
                "Only new data can tell it from a small departure."
            )
        elif not check.rejected and problem != NO_PROBLEM and not case.shared:
            text += (
                " The test does not reject this time: a type II error. Staying inside the band "
                "does not prove the null hypothesis."
            )
        return text

    def __repr__(self) -> str:
        return "Mystery plot: run this cell to play"

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return bundle_of(self, self._picture._repr_mimebundle_())

    def _ipython_display_(self, **options: Any) -> None:
        show(self, self._picture._repr_mimebundle_)


def _listed(numbers: Any) -> str:
    return ", ".join(f"{number:.2f}" for number in numbers)
