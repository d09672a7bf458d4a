"""The mystery game: a difference plot with a hidden problem, and a button for each guess."""

from typing import Any

import ipywidgets
import numpy as np

from ecdfwidget.arguments import Seed, choice, whole_number
from ecdfwidget.charts.style import COLOURS
from ecdfwidget.teaching.box import OwningBox
from ecdfwidget.teaching.exercises import Feedback
from ecdfwidget.teaching.pictures import difference_panel, image_tag, side_by_side, trace_panel
from ecdfwidget.teaching.rounds import CASES, FALSE_ALARM, HEALTHY, hard_cases, new_round
from ecdfwidget.widget.output import bundle_of, show


def mystery(*, chains: int = 1, seed: Seed = 0, level: str = "easy") -> ipywidgets.Widget:
    """Show plots with a hidden problem, ask for it, explain the answer and keep score.

    Parameters
    ----------
    chains : int
        1, or 3 to 8, of which at most one has the problem. (Of two, either could be the odd one.)
    seed : int or numpy.random.Generator
        For the order of the problems, and their samples.
    level : {"easy", "hard"}
        The hard level has faint problems, skew, heavy tails and false alarms. For chains it adds
        warm-up, drift and stalls, with the trace, and asks which chain differs.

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
        self._right = self._played = 0
        self._plot, self._reply = ipywidgets.HTML(), ipywidgets.HTML()
        self._guesses = [_button(name, self._name_problem) for name in self._cases]
        asked = range(chains if hard and chains > 1 else 0)
        self._chain_buttons = [_button(f"chain {chain}", self._name_chain) for chain in asked]
        following = ipywidgets.Button(description="Next plot", button_style="primary")
        following.on_click(lambda _: self._next())
        rows = [
            ipywidgets.Box(row, layout={"flex_flow": "row wrap"})
            for row in (self._guesses, self._chain_buttons)
            if row
        ]
        super().__init__([self._plot, *rows, self._reply, following])
        self._next()

    def _next(self) -> None:
        # Sampled without replacement, so that every problem comes up before any comes again.
        kinds = [*self._cases, *[HEALTHY, FALSE_ALARM] * self._hard]
        self._remaining = self._remaining or self._rng.permutation(kinds).tolist()
        self._round = new_round(self._remaining.pop(), self._chains, self._rng, self._hard)
        panels = [difference_panel(self._round.check, "")]
        subject = "these values" if self._chains == 1 else "the odd chain"
        if self._chain_buttons:
            panels, subject = [*panels, trace_panel(self._round.draws, "")], "these chains"
        self._picture = side_by_side(panels, f"What is wrong with {subject}?")
        self._plot.value = image_tag(*self._picture._repr_mimebundle_(), self._describe())
        self._ask("Choose an answer.", self._guesses)

    def _ask(self, question: str, buttons: list[ipywidgets.Button]) -> None:
        self._reply.value = question
        for button in self._guesses + self._chain_buttons:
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

    def _name_problem(self, problem: str) -> None:
        self._guess = problem
        if self._chain_buttons and problem != HEALTHY and not self._cases[problem].shared:
            self._ask("Which chain?", self._chain_buttons)
        else:
            self._score(problem == self._round.problem)

    def _name_chain(self, chain: str) -> None:
        self._score((self._guess, chain) == (self._round.problem, f"chain {self._round.odd}"))

    def _score(self, right: bool) -> None:
        problem, check, _, odd = self._round
        self._right += right
        self._played += 1
        curve = f"the curve of chain {odd}" if odd is not None else "every curve"
        curve = curve if self._chains > 1 else "the curve"
        message = f"The answer is “{problem}”: {curve} {self._cases[problem].shape}."
        if self._guess != problem:
            message += f" With “{self._guess}”, a curve {self._cases[self._guess].shape}."
        if check.rejected and problem == HEALTHY:
            message += (
                f" This is a real false alarm (p = {check.p_value:.2g}). One healthy sample in 20 "
                "leaves the band, mostly by a little, and only new data can tell."
            )
        elif not check.rejected and problem != HEALTHY and not self._cases[problem].shared:
            message += " The band missed it this time: staying inside is no proof."
        message += f" Score: {self._right} of {self._played}."
        self._ask(Feedback("correct" if right else "wrong", message)._repr_html_(), [])

    def __repr__(self) -> str:
        return "Mystery plot: run this cell to play"

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return bundle_of(self, self._picture._repr_mimebundle_())

    def _ipython_display_(self, **options: Any) -> None:
        show(self, self._picture._repr_mimebundle_)


def _button(text: str, answer: Any) -> ipywidgets.Button:
    button = ipywidgets.Button(description=text, layout={"width": "auto"})
    button.on_click(lambda _: answer(text))
    return button


def _listed(numbers: Any) -> str:
    return ", ".join(f"{number:.2f}" for number in numbers)
