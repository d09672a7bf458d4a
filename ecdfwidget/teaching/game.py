"""The mystery game: a difference plot with a hidden fault, and a button for each guess."""

from typing import Any

import ipywidgets
import numpy as np

from ecdfwidget.arguments import Seed, choice, whole_number
from ecdfwidget.charts.style import COLOURS
from ecdfwidget.teaching.box import OwningBox
from ecdfwidget.teaching.exercises import Feedback
from ecdfwidget.teaching.pictures import difference_panel, image_tag, side_by_side, trace_panel
from ecdfwidget.teaching.rounds import FALSE_ALARM, FAULTS, NO_FAULT, deal, hard_faults
from ecdfwidget.widget.output import bundle_of, show


def mystery(*, chains: int = 1, seed: Seed = 0, level: str = "easy") -> ipywidgets.Widget:
    """Show plots with a hidden fault, ask for it, explain the answer and keep score.

    Parameters
    ----------
    chains : int
        1, or 3 to 8, of which at most one has the fault. (Of two, either could be the odd one.)
    seed : int or numpy.random.Generator
        For the order of the faults, and their samples.
    level : {"easy", "hard"}
        The hard level has faint faults, skew, heavy tails and false alarms. For chains it adds
        faults along time, with the trace, and asks which chain is at fault.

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
        self._faults = hard_faults(chains) if hard else FAULTS
        self._pile: list[str] = []
        self._right = self._played = 0
        self._plot, self._reply = ipywidgets.HTML(), ipywidgets.HTML()
        self._guesses = [_button(name, self._name_fault) for name in self._faults]
        asked = range(chains if hard and chains > 1 else 0)
        self._suspects = [_button(f"chain {chain}", self._name_chain) for chain in asked]
        following = ipywidgets.Button(description="Next plot", button_style="primary")
        following.on_click(lambda _: self._next())
        rows = [
            ipywidgets.Box(row, layout={"flex_flow": "row wrap"})
            for row in (self._guesses, self._suspects)
            if row
        ]
        super().__init__([self._plot, *rows, self._reply, following])
        self._next()

    def _next(self) -> None:
        # Dealt from a shuffled pile, so that every fault comes up before any comes again.
        cards = [*self._faults, *[NO_FAULT, FALSE_ALARM] * self._hard]
        self._pile = self._pile or self._rng.permutation(cards).tolist()
        self._round = deal(self._pile.pop(), self._chains, self._rng, self._hard)
        panels = [difference_panel(self._round.check, "")]
        subject = "these values" if self._chains == 1 else "the odd chain"
        if self._suspects:
            panels, subject = [*panels, trace_panel(self._round.draws, "")], "these chains"
        self._picture = side_by_side(panels, f"What is wrong with {subject}?")
        self._plot.value = image_tag(*self._picture._repr_mimebundle_(), self._describe())
        self._ask("Choose an answer.", self._guesses)

    def _ask(self, question: str, buttons: list[ipywidgets.Button]) -> None:
        self._reply.value = question
        for button in self._guesses + self._suspects:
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
            f"{_listed(band.z[places])}, {heights}.{trace * bool(self._suspects)}"
        )

    def _name_fault(self, fault: str) -> None:
        self._guess = fault
        if self._suspects and fault != NO_FAULT and not self._faults[fault].shared:
            self._ask("Which chain?", self._suspects)
        else:
            self._score(fault == self._round.fault)

    def _name_chain(self, chain: str) -> None:
        self._score((self._guess, chain) == (self._round.fault, f"chain {self._round.odd}"))

    def _score(self, right: bool) -> None:
        fault, check, _, odd = self._round
        self._right += right
        self._played += 1
        curve = f"the curve of chain {odd}" if odd is not None else "every curve"
        curve = curve if self._chains > 1 else "the curve"
        message = f"The answer is “{fault}”: {curve} {self._faults[fault].shape}."
        if self._guess != fault:
            message += f" With “{self._guess}”, a curve {self._faults[self._guess].shape}."
        if check.rejected and fault == NO_FAULT:
            message += (
                f" This is a real false alarm (p = {check.p_value:.2g}). One healthy sample in 20 "
                "leaves the band, mostly by a little, and only new data can tell."
            )
        elif not check.rejected and fault != NO_FAULT and not self._faults[fault].shared:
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
