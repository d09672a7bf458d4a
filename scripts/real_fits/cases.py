"""What a case of the test set is, and how it is sampled."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import jax
import numpy as np
from numpyro.infer import HMC, NUTS, init_to_value

CHAINS = 4
# Compiling dominates the cost of models this small. These options change rounding, hence draws.
QUICK_COMPILE = {
    "xla_cpu_use_fusion_emitters": False,
    "xla_backend_optimization_level": 1,
    "xla_llvm_disable_expensive_passes": True,
}


@dataclass(frozen=True)
class Settings:
    """How a model is sampled.

    `options` go to the kernel. `starts` gives one initial value per chain for some sites; the
    others start at NumPyro's default. `keep_warmup` leaves the warm-up in front of the draws.
    """

    seed: int = 0
    warmup: int = 500
    draws: int = 600
    kernel: type[HMC] = NUTS
    options: Mapping[str, Any] = field(default_factory=dict)
    starts: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    keep_warmup: bool = False


@dataclass(frozen=True)
class Case:
    """A model, which simulates its own data, with its sampler settings and its true label."""

    model: Callable[[], None]
    cause: str
    variables: tuple[str, ...]
    description: str
    settings: Settings = field(default_factory=Settings)
    also_acceptable: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """The name of the fit, which is that of its model."""
        return self.model.__name__


def sample(case: Case) -> dict[str, dict[str, np.ndarray]]:
    """Fit a case in double precision; return its groups as (chain, draw, ...) arrays."""
    settings = case.settings
    first = 0 if settings.keep_warmup else settings.warmup

    # The kernel is driven directly so that the four chains share one compilation.
    @partial(jax.jit, compiler_options=QUICK_COMPILE)
    def run_chain(key: jax.Array, start: dict[str, np.ndarray]) -> dict[str, dict[str, jax.Array]]:
        kernel = settings.kernel(
            case.model, init_strategy=init_to_value(values=start), **settings.options
        )
        initial = kernel.init(key, settings.warmup, model_args=(), model_kwargs={})
        _, states = jax.lax.scan(
            lambda state, _: (kernel.sample(state, (), {}),) * 2,
            initial,
            length=settings.warmup + settings.draws,
        )
        groups = {
            "posterior": jax.vmap(kernel.postprocess_fn((), {}))(states.z),
            "sample_stats": {
                "diverging": states.diverging,
                "energy": states.energy,
                "lp": -states.potential_energy,
                "step_size": states.adapt_state.step_size,
                "n_steps": states.num_steps,
                "acceptance_rate": states.accept_prob,
            },
        }
        return jax.tree.map(lambda values: values[first:], groups)

    with jax.enable_x64(True):
        keys = jax.random.split(jax.random.PRNGKey(settings.seed), CHAINS)
        chains = [
            run_chain(key, {site: np.asarray(v[i], float) for site, v in settings.starts.items()})
            for i, key in enumerate(keys)
        ]
        fit = jax.tree.map(lambda *values: np.stack(values), *chains)
    stats = fit["sample_stats"]
    stats["tree_depth"] = np.ceil(np.log2(stats["n_steps"] + 1)).astype(int)
    return fit
