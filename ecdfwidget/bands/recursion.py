"""The exact probability that one series leaves its limits.

In the paper's recursion (Eqs. 22 and 23) the gain in a step depends on the count so far (Eq. 20),
because the series must end at n. Here that condition is applied last: n uniform values are a
Poisson process, given that it has n points. Gains are then independent, so a step is one
convolution, cut to the band.
"""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache, partial
from itertools import islice
from typing import Any, TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from ecdfwidget.bands.grid import Floats, Grid, Ints, reach

State = TypeVar("State")

# Probabilities are multiplied by this, to avoid slow and inexact subnormal numbers.
_SCALE = 1e300
_USUAL_DEPTH = 38
_MAX_DEPTH = 705
_LOG_TAIL_TOO_LOW_TO_SUBTRACT = -14
_WIDE_KERNEL = 200
_BLOCK = 128


def exit_probability(grid: Grid, lower: Ints, upper: Ints, log_tail: float) -> float:
    """`log_tail` is that of the limits, and sets how small the probabilities that matter are.

    Throughout, `depth` is the cut-off: gains with a probability under exp(-depth) are left out.
    """
    if log_tail < _LOG_TAIL_TOO_LOW_TO_SUBTRACT:
        return _mass_that_leaves(grid, lower, upper, min(int(_USUAL_DEPTH - log_tail), _MAX_DEPTH))
    walk = partial(_walk, grid, _USUAL_DEPTH)
    (start, left, *_), (mirror_start, right, *_) = both_halves(grid, lower, upper, walk)
    # A path is a left half and a right half whose counts add up to n. Dividing by the chance of
    # ending at n applies the condition that the walk left out.
    partner = grid.n - mirror_start - start - np.arange(len(left))
    met = (partner >= 0) & (partner < len(right))
    inside = (left[met] / _SCALE) @ (right[partner[met]] / _SCALE) / np.exp(grid.log_ends_at_n)
    return float(np.clip(1 - inside, 0, 1))


def both_halves(
    grid: Grid, lower: Ints, upper: Ints, walk: Callable[[Ints, Ints, Ints], Iterator[State]]
) -> tuple[State, State]:
    """Walk in from both ends to the middle point; on a symmetric grid one walk serves both."""
    middle = grid.points // 2
    forward = (grid.s, lower, upper)
    backward = (grid.total - grid.s[::-1], grid.n - upper[::-1], grid.n - lower[::-1])
    states = walk(*forward)
    left = next(islice(states, middle, None))
    if all(map(np.array_equal, forward, backward)):
        return left, next(states) if grid.points % 2 else left
    return left, next(islice(walk(*backward), grid.points - middle, None))


def _walk(grid: Grid, depth: int, cuts: Ints, lower: Ints, upper: Ints) -> Iterator[Any]:
    """At each point yield the first count and the mass of paths inside, then of all arrivals."""
    spans = np.diff(cuts).tolist()
    steps = {span: _step(grid, span, depth) for span in set(spans)}
    start, state = 0, np.array([_SCALE])
    yield start, state, start, state
    for span, low, high in zip(spans, lower[1:].tolist(), upper[1:].tolist(), strict=True):
        least_gain, convolve = steps[span]
        first, arrivals = start + least_gain, convolve(state)
        start = low if low > first else first
        state = arrivals[start - first : high + 1 - first]
        yield start, state, first, arrivals


def _mass_that_leaves(grid: Grid, lower: Ints, upper: Ints, depth: int) -> float:
    """Add up first exits, which keeps a tiny probability's relative accuracy."""
    counts, masses, sizes = [], [], []
    for start, state, first, arrivals in _walk(grid, depth, grid.s, lower, upper):
        below, above = start - first, start - first + len(state)
        counts += [np.arange(first, start), np.arange(first + above, first + len(arrivals))]
        masses.append(np.concatenate([arrivals[:below], arrivals[above:]]))
        sizes.append(len(masses[-1]))
    log_rest = grid.log_rest(np.concatenate(counts), np.repeat(grid.s, sizes))
    with np.errstate(divide="ignore", under="ignore"):
        return float(np.exp(np.log(np.concatenate(masses)) + log_rest).sum() / _SCALE)


def _step(grid: Grid, span: int, depth: int) -> tuple[int, Callable[[Floats], Floats]]:
    """The least gain over `span` that matters, and the convolution with the gain's law."""
    least, kernel = _gain_law(grid, span, depth)
    if len(kernel) < _WIDE_KERNEL:
        reverse = kernel[::-1].copy()
        return least, lambda state: np.correlate(state, reverse, "full")
    return least, _by_fft(kernel) if depth == _USUAL_DEPTH else _by_matrix_product(kernel)


def _by_fft(kernel: Floats) -> Callable[[Floats], Floats]:
    spectrum = cache(partial(fft.rfft, kernel))

    def convolve(state: Floats) -> Floats:
        length = len(state) + len(kernel) - 1
        size = fft.next_fast_len(length, real=True)
        return fft.irfft(fft.rfft(state, size) * spectrum(size), size)[:length]

    return convolve


def _by_matrix_product(kernel: Floats) -> Callable[[Floats], Floats]:
    """For the far tails, which an FFT would bury in rounding error."""
    toeplitz = sliding_window_view(np.pad(kernel[::-1], _BLOCK - 1), _BLOCK)[:, ::-1].copy()

    def convolve(state: Floats) -> Floats:
        padded = np.pad(state, (len(kernel) - 1, len(kernel) + _BLOCK - 2))
        windows = sliding_window_view(padded, len(toeplitz))[::_BLOCK].copy()
        return (windows @ toeplitz).ravel()[: len(state) + len(kernel) - 1]

    return convolve


@lru_cache(maxsize=16)
def _gain_law(grid: Grid, span: int, depth: int) -> tuple[int, Floats]:
    mean = span * grid.n / grid.total
    radius = reach(mean, depth)
    gains = np.arange(max(0, int(mean) - radius), min(grid.n, int(mean) + radius) + 1)
    log_kernel = grid.log_gain(gains, span)
    matters = log_kernel > -depth
    return int(gains[matters][0]), np.exp(log_kernel[matters])
