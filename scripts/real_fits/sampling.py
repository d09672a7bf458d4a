"""Cases where the run went wrong: stuck chains and warm-up left in."""

import jax
import jax.numpy as jnp
import numpy as np
import numpyro.distributions as dist
from numpyro import deterministic, sample

from real_fits.cases import Case, Settings


def bike_counts() -> None:
    """Poisson regression of cyclists on the weather."""
    rng = np.random.default_rng(301)
    x = rng.normal(size=(80, 2))
    riders = rng.poisson(np.exp(1 + x @ np.array([0.4, -0.3])))
    base = sample("base", dist.Normal(0, 5))
    weather = sample("weather", dist.Normal().expand([2]))
    deterministic("typical", jnp.exp(base))
    sample("riders", dist.Poisson(jnp.exp(base + x @ weather)), obs=riders)


def beetle_map() -> None:
    """A logistic map without process noise, which is chaotic at high growth rates."""

    def path(growth: jax.Array | float, start: jax.Array | float) -> jax.Array:
        return jax.lax.scan(lambda x, _: (growth * x * (1 - x), x), jnp.asarray(start), length=60)[
            1
        ]

    density = path(2.6, 0.1) + np.random.default_rng(302).normal(0, 0.04, 60)
    growth = sample("growth", dist.Uniform(1, 4))
    start = sample("start", dist.Uniform(0, 0.5))
    deterministic("equilibrium", 1 - 1 / growth)
    sample(
        "density",
        dist.Normal(path(growth, start), sample("sigma", dist.HalfNormal(0.3))),
        obs=density,
    )


def cable_strength() -> None:
    """Gumbel regression of peak loads, whose density is very steep on one side."""
    rng = np.random.default_rng(303)
    span = rng.normal(size=50)
    load = rng.gumbel(1 + 0.5 * span, 0.5)
    location = sample("location", dist.Normal(0, 10))
    slope = sample("slope", dist.Normal(0, 2))
    scale = sample("scale", dist.HalfNormal(2))
    deterministic("design_load", location + 4.6 * scale)
    sample("load", dist.Gumbel(location + slope * span, scale), obs=load)


def cabin_pressure() -> None:
    """Regression in pascals, far from the default start."""
    rng = np.random.default_rng(304)
    climb = rng.normal(size=80)
    pressure = 78000 - 900 * climb + rng.normal(0, 200, 80)
    level = sample("level", dist.Normal(0, 1e5))
    slope = sample("slope", dist.Normal(0, 1e4))
    deterministic("level_kpa", level / 1000)
    sample(
        "pressure",
        dist.Normal(level + slope * climb, sample("sigma", dist.HalfCauchy(500))),
        obs=pressure,
    )


def yeast_plateau() -> None:
    """A Gompertz growth curve."""
    hour = np.linspace(0, 12, 60)
    mass = 40 * np.exp(-np.exp(-0.7 * (hour - 4))) + np.random.default_rng(305).normal(0, 1, 60)
    top = sample("top", dist.LogNormal(3, 1))
    speed = sample("speed", dist.LogNormal(0, 1))
    lag = sample("lag", dist.Normal(3, 3))
    curve = deterministic("curve", top * jnp.exp(-jnp.exp(-speed * (hour - lag))))
    sample("mass", dist.Normal(curve, sample("sigma", dist.HalfNormal(5))), obs=mass)


def depot_times() -> None:
    """Mean delivery minutes of six depots."""
    rng = np.random.default_rng(306)
    minutes = rng.normal(45, 5, 6) + rng.normal(0, 4, (15, 6))
    depot = sample("depot", dist.Normal(0, 100).expand([6]))
    deterministic("overall", depot.mean())
    sample("minutes", dist.Normal(depot, sample("sigma", dist.HalfNormal(10))), obs=minutes)


CASES = [
    Case(
        bike_counts,
        "stuck_chain",
        ("base", "weather"),
        "With a fixed step, one chain starts where it is too steep to move.",
        Settings(
            options={"step_size": 0.04, "adapt_step_size": False, "adapt_mass_matrix": False},
            starts={"base": [1, 0.5, 7, 1.5], "weather": [[0, 0]] * 4},
        ),
    ),
    Case(
        beetle_map,
        "stuck_chain",
        ("growth", "start"),
        "One chain starts in chaos and its step collapses.",
        Settings(options={"max_tree_depth": 8}, starts={"growth": [2.4, 3.9, 2.7, 2.2]}),
    ),
    Case(
        cable_strength,
        "stuck_chain",
        ("location", "slope", "scale"),
        "With a fixed step, two chains start on the steep side.",
        Settings(
            options={"step_size": 0.04, "adapt_step_size": False, "adapt_mass_matrix": False},
            starts={"location": [6, 0.5, 1, 4], "scale": [0.5] * 4, "slope": [0] * 4},
        ),
    ),
    Case(
        cabin_pressure,
        "warm_up",
        ("level", "sigma"),
        "The warm-up is kept.",
        Settings(warmup=200, keep_warmup=True),
    ),
    Case(
        yeast_plateau,
        "warm_up",
        ("top", "speed", "lag", "sigma"),
        "Almost no warm-up, and small steps.",
        Settings(
            warmup=1,
            options={"step_size": 0.002, "adapt_step_size": False, "max_tree_depth": 5},
            starts={
                "top": [10, 20, 60, 15],
                "speed": [0.5, 1, 0.3, 0.6],
                "lag": [2, 3, 5, 4],
                "sigma": [5] * 4,
            },
        ),
    ),
    Case(
        depot_times,
        "warm_up",
        ("depot", "sigma"),
        "The warm-up is kept, with shallow trees.",
        Settings(warmup=300, keep_warmup=True, options={"max_tree_depth": 3}),
    ),
]
