"""Generated labelled fits, their departures, and the ways to pass the same data."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from hypothesis import strategies as st
from scipy.signal import lfilter

# Two dimensions of one size, so that a transposition cannot be told from the shape.
COORDINATES = {
    "site": ["north", "east", "west"],
    "year": [2019, 2020, 2021],
    "arm": ["drug", "none"],
}
DIMENSIONS = [(), ("site",), ("year",), ("site", "year"), ("arm", "site")]
seeds = st.integers(0, 2**32 - 1)
arrays = st.sampled_from(DIMENSIONS[1:])


def autoregressive(rng, shape, phi):
    """Stationary, with unit variance, along the second axis."""
    noise = rng.normal(size=shape)
    noise[:, 1:] *= np.sqrt(1 - phi**2)
    return lfilter([1], [1, -phi], noise, axis=1)


def labelled(values, leading, dims):
    coords = {name: np.arange(size) for name, size in zip(leading, values.shape, strict=False)}
    return xr.DataArray(values, coords | {dim: COORDINATES[dim] for dim in dims}, (*leading, *dims))


def sizes(dims):
    return tuple(len(COORDINATES[dim]) for dim in dims)


def centres(dims):
    """Far apart, so that pairing the wrong elements cannot pass."""
    return 10.0 * np.arange(np.prod(sizes(dims), dtype=int)).reshape(sizes(dims))


# Each takes one element's (chain, draw) values, and a size in standard deviations.
DEPARTURES = {
    "shift": lambda x, size: x + size * (np.arange(len(x)) == 1)[:, None],
    "groups": lambda x, size: x + size * (np.arange(len(x)) % 2)[:, None],
    "scale": lambda x, size: (
        x.mean() + (x - x.mean()) * np.where(np.arange(len(x)) == 1, 1 + size, 1)[:, None]
    ),
}


@dataclass(frozen=True)
class Fit:
    posterior: xr.Dataset
    sample_stats: xr.Dataset

    @property
    def groups(self):
        return {"posterior": self.posterior, "sample_stats": self.sample_stats}

    def with_departure(self, kind, size):
        """In the scalar `a`, which every fit has."""
        return self.with_variables(
            a=self.posterior.a.copy(data=DEPARTURES[kind](self.posterior.a.values, size))
        )

    def with_variables(self, **variables):
        return replace(self, posterior=self.posterior.assign(variables))

    def with_divergences(self, count, seed=0):
        diverging = self.sample_stats.diverging.copy()
        diverging.values.flat[
            np.random.default_rng(seed).choice(diverging.size, count, replace=False)
        ] = True
        return replace(self, sample_stats=self.sample_stats.assign(diverging=diverging))

    def rearranged(self, rng):
        """Each group in an order of its own."""
        return Fit(shuffled(self.posterior, rng), shuffled(self.sample_stats, rng))


def healthy_fit(seed, chains=4, draws=300, phi=0.0, arrays=()):
    rng = np.random.default_rng(seed)
    variables = {
        name: labelled(
            autoregressive(rng, (chains, draws, *sizes(dims)), phi) + centres(dims),
            ("chain", "draw"),
            dims,
        )
        for name, dims in zip("abcd", [(), *arrays], strict=False)
    }
    diverging = labelled(np.zeros((chains, draws), dtype=bool), ("chain", "draw"), ())
    return Fit(xr.Dataset(variables), xr.Dataset({"diverging": diverging}))


def healthy_fits(phi=(0.0, 0.5), draws=(300,)):
    return st.builds(
        healthy_fit,
        seed=seeds,
        chains=st.sampled_from([2, 3, 4]),
        draws=st.sampled_from(draws),
        phi=st.sampled_from(phi),
        arrays=st.lists(st.sampled_from(DIMENSIONS), min_size=1, max_size=2),
    )


def switched_labels(rng):
    means = autoregressive(rng, (4, 1000, 3), 0.3) + np.array([1, 11, 25])
    return {"x": np.array([np.roll(mean, chain, axis=1) for chain, mean in enumerate(means)])}


def flipped_signs(rng):
    loadings = autoregressive(rng, (4, 1000, 3), 0.3) + np.array([12, 9, 7])
    return {"x": loadings * np.array([1, -1, 1, -1])[:, None, None]}


def rotating(rng):
    angle = rng.normal(0, 0.15, (4, 1000, 1)).cumsum(axis=1) + np.array([0, 1, 2])
    length = 10 + autoregressive(rng, (4, 1000, 3), 0.3)
    return {"x": np.stack([length * np.cos(angle), length * np.sin(angle)], axis=3)}


def trading_off(rng):
    along = 30 * autoregressive(rng, (4, 1000), 0.98)
    return {"x": along, "y": autoregressive(rng, (4, 1000), 0.3) - along}


class Broken(NamedTuple):
    """`named` is the code of the first problem."""

    variables: Callable
    named: str


CAUSES = {
    "labels": Broken(switched_labels, "label_switching"),
    "signs": Broken(flipped_signs, "sign_flip"),
    "rotation": Broken(rotating, "rotation"),
    "trade-off": Broken(trading_off, "ridge"),
    "warm-up": Broken(
        lambda rng: {"x": autoregressive(rng, (4, 1000), 0.3) + 20 * 0.9 ** np.arange(1000)},
        "warm_up",
    ),
    "slow": Broken(lambda rng: {"x": autoregressive(rng, (4, 1000), 0.95)}, "low_ess"),
    "modes": Broken(
        lambda rng: {"x": autoregressive(rng, (4, 1000), 0.5) + np.c_[[3, 20, 3, 20]]},
        "multimodal",
    ),
}


def broken_fit(cause, seed):
    """With a healthy `a`, and the problem in `x`."""
    variables = CAUSES[cause].variables(np.random.default_rng([seed, 2]))
    return healthy_fit(seed, draws=1000).with_variables(
        **{
            name: (("chain", "draw", "row", "column")[: values.ndim], values)
            for name, values in variables.items()
        }
    )


def shuffled(data, rng, keep=("draw", "simulation")):
    """The same data, with its dimensions, coordinates and variables in another order."""
    data = data.isel(
        {dim: rng.permutation(size) for dim, size in data.sizes.items() if dim not in keep}
    )
    data = data.transpose(*rng.permutation(list(data.dims)).tolist())
    if isinstance(data, xr.Dataset):
        return data[rng.permutation(list(data.data_vars)).tolist()]
    return data


def as_table(fit, rng):
    """A row for each draw, in no order, and a column for each element."""
    columns = {}
    for name, array in xr.merge(fit.groups.values(), join="outer").items():
        dims = [dim for dim in array.dims if dim not in ("chain", "draw")]
        for place in np.ndindex(*(array.sizes[dim] for dim in dims)):
            element = array.isel(dict(zip(dims, place, strict=True)))
            labels = ",".join(str(element[dim].item()) for dim in dims)
            series = element.transpose("chain", "draw").to_series()
            columns[f"{name}[{labels}]" if dims else name] = series
    return (
        pd.DataFrame(columns).reset_index().sample(frac=1, random_state=rng).reset_index(drop=True)
    )


CONTAINERS = {
    "groups": lambda fit, rng: fit.groups,
    "tree": lambda fit, rng: xr.DataTree.from_dict(fit.groups),
    "table": as_table,
}
containers = st.sampled_from(list(CONTAINERS))


def element(name):
    """What a name stands for, whatever the order of its dimensions."""
    return frozenset(re.findall(r"\w+", name))
