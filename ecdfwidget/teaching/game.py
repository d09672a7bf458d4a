"""The mystery game: a difference plot with a hidden fault, and a button for each guess."""

import base64
import html
from typing import Any

import ipywidgets
import numpy as np
from scipy import special

from ecdfwidget import Check, check_chains, check_pit
from ecdfwidget.arguments import Seed, whole_number
from ecdfwidget.teaching import plots
from ecdfwidget.teaching.exercises import Feedback
from ecdfwidget.teaching.scenarios import FAULTS
from ecdfwidget.widget.lifetime import parts
from ecdfwidget.widget.output import bundle_of, show

VALUES = 500


def mystery(*, chains: int = 1, seed: Seed = 0) -> ipywidgets.Widget:
    """Show plots with a hidden fault, ask for it, explain the answer and keep score.

    Parameters
    ----------
    chains : int
        1, or 3 to 8, of which at most one has the fault. (Of two, either could be the odd one.)
    seed : int or numpy.random.Generator
        For the order of the faults, and their samples.

    Examples
    --------
    >>> mystery(chains=4)
    Mystery plot: run this cell to play
    """
    if whole_number(chains, "chains", 1) == 2 or chains > len(plots.COLOURS):
        raise ValueError(f"chains is {chains}. Pass 1, or 3 to {len(plots.COLOURS)}.")
    return Mystery(chains, np.random.default_rng(seed))


def deal(fault: str, chains: int, rng: np.random.Generator) -> tuple[Check, int]:
    """Return a check that shows `fault`, and the chain that has it.

    False alarms and misses are redrawn, so that the picture never contradicts the answer.
    """
    while True:
        draws = rng.standard_normal((chains, VALUES))
        odd = int(rng.integers(chains))
        draws[odd] = FAULTS[fault].apply(draws[odd])
        if chains == 1:
            check = check_pit(special.ndtr(draws[0]))
        else:
            check = check_chains(draws, method="independent")
        if check.rejected == (fault != "no fault"):
            return check, odd


class Mystery(ipywidgets.VBox):
    def __init__(self, chains: int, rng: np.random.Generator) -> None:
        self._chains, self._rng = chains, rng
        self._pile: list[str] = []
        self._right = self._played = 0
        self._plot, self._reply = ipywidgets.HTML(), ipywidgets.HTML()
        layout = {"width": "auto"}
        self._guesses = [ipywidgets.Button(description=name, layout=layout) for name in FAULTS]
        for button in self._guesses:
            button.on_click(lambda pressed: self._guess(pressed.description))
        following = ipywidgets.Button(description="Next plot", button_style="primary")
        following.on_click(lambda _: self._next())
        buttons = ipywidgets.Box(self._guesses, layout={"flex_flow": "row wrap"})
        super().__init__([self._plot, buttons, self._reply, following])
        self._next()

    def _next(self) -> None:
        # Dealt from a shuffled pile, so that every fault comes up in the first seven rounds.
        self._pile = self._pile or self._rng.permutation(list(FAULTS)).tolist()
        self._fault = self._pile.pop()
        check, self._odd = deal(self._fault, self._chains, self._rng)
        subject = "these values" if self._chains == 1 else "the odd chain"
        self._picture = plots.differences({"": check}, title=f"What is wrong with {subject}?")
        png = base64.b64encode(self._picture.png).decode()
        self._plot.value = (
            f'<img src="data:image/png;base64,{png}" style="width: 600px; max-width: 100%" '
            f'alt="{html.escape(self._describe(check))}">'
        )
        self._reply.value = "Choose an answer."
        for button in self._guesses:
            button.disabled = False

    def _describe(self, check: Check) -> str:
        """The curve in words, so that the game can be played with a screen reader."""
        band = check.band
        places = np.searchsorted(band.z, [0.1, 0.3, 0.5, 0.7, 0.9])
        curve = check.counts[self._odd, places] / band.n - band.z[places]
        return (
            f"Difference plot that {'leaves' if check.rejected else 'stays in'} the band. At z = "
            f"0.1, 0.3, 0.5, 0.7 and 0.9 a curve is at {', '.join(f'{y:.2f}' for y in curve)}."
        )

    def _guess(self, guess: str) -> None:
        for button in self._guesses:
            button.disabled = True
        right = guess == self._fault
        self._right += right
        self._played += 1
        named = self._chains > 1 and self._fault != "no fault"
        curve = f"the curve of chain {self._odd}" if named else "the curve"
        if self._chains > 1 and not named:
            curve = "every curve"
        message = f"The answer is “{self._fault}”: {curve} {FAULTS[self._fault].shape}."
        if not right:
            message += f" With “{guess}”, a curve {FAULTS[guess].shape}."
        message += f" Score: {self._right} of {self._played}."
        self._reply.value = Feedback("correct" if right else "wrong", message)._repr_html_()

    def __repr__(self) -> str:
        return "Mystery plot: run this cell to play"

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return bundle_of(self, self._picture._repr_mimebundle_())

    def _ipython_display_(self, **options: Any) -> None:
        show(self, self._picture._repr_mimebundle_)

    def close(self) -> None:
        for part in parts(self)[1:] if self.comm else ():
            part.close()
        super().close()
