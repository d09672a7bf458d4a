import numpy as np
import pytest
import xarray as xr
from oracles import ar1
from scipy import stats

import ecdfwidget as ew

SHAPE = (4, 1000)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


CAUSES = {
    *("funnel", "ridge", "improper", "stuck_chain", "multimodal", "label_switching", "sign_flip"),
    *("rotation", "boundary", "warm_up"),
}


def diagnosed(posterior, **statistics):
    return ew.diagnose({"posterior": posterior, "sample_stats": statistics}, prob=0.999)


def causes(posterior, **statistics):
    return [found for found in diagnosed(posterior, **statistics).problems if found.code in CAUSES]


def first(posterior, **statistics):
    return diagnosed(posterior, **statistics).problems[0]


def vector(rng, size, phi=0.0):
    return np.moveaxis(ar1(rng, phi, (size, *SHAPE)), 0, 2)


def summary(posterior, **statistics):
    return ew.diagnose({"posterior": posterior, "sample_stats": statistics}).summary()


def test_fitted_values_follow_their_parameters_and_are_no_ridge(rng):
    a, b = ar1(rng, 0.95), ar1(rng, 0.9)
    told = summary({"mu": a[..., None] + b[..., None] * np.linspace(0, 1, 50), "a": a, "b": b})
    assert told.startswith("Inconclusive: a mixes slowly (")
    assert "mu (50 elements) moves with a." in told
    assert "ridge" not in told


def test_a_value_under_two_names_counts_once(rng):
    missing = np.moveaxis(ar1(rng, 0.95, (3, *SHAPE)), 0, 2)
    whole = np.concatenate([missing, np.ones((*SHAPE, 20))], axis=2)
    told = summary({"y": whole, "y_unobserved": missing})
    assert "y (3 elements) moves with y_unobserved." in told
    assert "ridge" not in told


def test_one_first_draw_far_out_is_warm_up(rng):
    draws = ar1(rng, 0.3, (1, 1000))
    draws[0, 0] = 868
    assert "diagnose(fit, discard=10)" in summary({"a": draws})


def test_heavy_tails_are_seldom_taken_for_a_far_start(rng):
    runs = 1000
    report = ew.diagnose(rng.standard_cauchy((4, 100, runs)), progress=False)
    rate = np.mean(["start" in check.summary() for check in report.values()])
    assert rate < 0.01 + 3 * np.sqrt(0.01 / runs)


def test_a_pass_names_what_never_moved_but_needs_an_accepted_proposal(rng):
    fit = {"mu": rng.normal(size=SHAPE), "k": np.full(SHAPE, 5)}
    assert summary(fit).startswith("Pass")
    assert "Never moved: k." in summary(fit)
    told = summary(fit, accepted=np.zeros(SHAPE, dtype=bool))
    assert told.startswith("Inconclusive: the sampler accepted no proposal.")


def test_slow_chains_are_given_no_cause_but_their_length():
    for seed in range(15):
        x = np.moveaxis(ar1(np.random.default_rng(seed), 0.98, (6, *SHAPE)), 0, 2)
        assert not causes({"x": x.reshape(*SHAPE, 3, 2)})


def test_a_dead_chain_is_stuck_and_the_others_are_judged_without_it(rng):
    fit = {"s": np.exp(rng.normal(size=SHAPE)), "x": vector(rng, 5)}
    diverging = np.zeros(SHAPE, bool)
    fit["s"][3], fit["x"][3], diverging[3] = 0.01, 0.2, True
    (found,) = causes(fit, diverging=diverging)
    assert (found.code, found.severity, found.chains) == ("stuck_chain", "fail", (3,))
    assert "The other 3 chains agree" in found.message


def test_a_minor_mode_is_named_with_its_density_and_a_row_for_each_chain(rng):
    away = np.c_[[0, 1, 0, 0]]
    fit = {"f": ar1(rng, 0.3) * (1 - 0.99 * away) + 30 * away}
    report = diagnosed(fit, lp=rng.normal(size=SHAPE) - 500 * away, step_size=0 * fit["f"] + 0.25)
    found = report.problems[0]
    assert (found.code, found.chains) == ("multimodal", (1,))
    assert "500 lower" in found.message and "no chain can simply be dropped" in found.advice
    header, *rows = (line.split() for line in repr(report).split("\n\n")[1].splitlines())
    assert " ".join(header) == "chain median of f sd log density step size"
    assert [round(float(cell)) for cell in rows[1]] == [1, 30, 0, -500, 0]


@pytest.mark.parametrize("distance", [15, 50])
def test_a_few_far_chains_among_many_short_ones_rule_out_a_pass(rng, distance):
    draws = rng.normal(size=(1024, 4))
    draws[:10] += distance
    report = ew.diagnose(xr.DataArray(draws, dims=("chain", "draw")))
    assert report.status != "pass"
    assert tuple(range(10)) in [found.chains for found in report.problems]


def test_heavy_tails_seldom_set_one_of_many_short_chains_apart(rng):
    draws = xr.DataArray(
        stats.cauchy.ppf(stats.norm.cdf(ar1(rng, 0.3, (200, 256, 4)))), dims=("x", "chain", "draw")
    )
    assert "outlying_chains" not in [found.code for found in ew.diagnose(draws, points=4).problems]


PRIORS = {
    "independent": lambda z: z,
    "random walk": lambda z: z.cumsum(axis=2),
    "second-order walk": lambda z: z.cumsum(axis=2).cumsum(axis=2),
}


@pytest.mark.parametrize("prior", PRIORS)
@pytest.mark.parametrize("power", [1, 2, -2, 0])
def test_a_funnel_is_found_on_any_scale_without_divergences(rng, prior, power):
    log_sd = ar1(rng, 0.95)
    theta = 3 + np.exp(log_sd)[..., None] * PRIORS[prior](vector(rng, 15))
    found = first({"scale": np.exp(power * log_sd) if power else log_sd, "theta": theta})
    assert (found.code, found.variables) == ("funnel", ("scale", "theta"))
    assert found.advice.startswith("Non-centre theta")


def test_a_vector_that_is_already_non_centred_is_no_funnel(rng):
    tau, z = np.exp(ar1(rng, 0.95)), vector(rng, 10)
    theta = tau[..., None] * z
    for derived in (theta, theta[..., np.arange(40) % 10], theta.cumsum(axis=2)):
        assert not causes({"tau": tau, "z": z, "theta": derived}, diverging=tau < 0.2)


def test_strong_data_favour_the_centred_form(rng):
    tau, theta = np.exp(0.25 * ar1(rng, 0.95)), rng.normal(size=12) + 0.02 * vector(rng, 12)
    found = first({"tau": tau, "z": theta / tau[..., None], "theta": theta})
    assert (found.code, found.variables) == ("funnel", ("tau", "z"))
    assert found.advice.startswith("Use the centred form")


def test_a_ridge_names_all_its_members_and_what_is_identified(rng):
    shift, sigma = 50 * ar1(rng, 0.98), 1 + 0.1 * ar1(rng, 0.9)
    fit = {"a": shift, "b": vector(rng, 4) - shift[..., None], "sigma": sigma}
    fitted = (fit["a"][..., None] + fit["b"])[..., np.arange(30) % 4]
    for found in (first(fit), first(fit | {"fitted": fitted})):
        assert (found.code, found.variables) == ("ridge", ("a", "b"))
        assert "a + b[" in found.message


def test_a_ridge_of_a_product_and_of_three_terms(rng):
    a, b = 10 * ar1(rng, 0.98, (2, *SHAPE))
    assert "a × b" in first({"a": np.exp(a / 9), "b": np.exp(ar1(rng, 0) / 99 - a / 9)}).message
    assert "a + b + c" in first({"a": a, "b": b, "c": ar1(rng, 0) / 5 - a - b}).message
    assert not causes({"a": a, "b": b, "total": a + b})


def test_a_ridge_that_mixes_well_is_a_note(rng):
    a = 20 * rng.normal(size=SHAPE)
    report = diagnosed({"a": a, "cut": a[..., None] + 0.2 * vector(rng, 4)})
    assert report.status == "pass"
    assert [(one.code, one.severity, one.variables) for one in report.problems] == [
        ("ridge", "note", ("a", "cut"))
    ]
    assert "a − cut[" in report.summary()


def test_a_shift_of_a_whole_matrix_is_a_ridge_and_no_rotation(rng):
    x = vector(rng, 12).reshape(*SHAPE, 4, 3) + 40 * ar1(rng, 0.99)[..., None, None]
    assert [found.code for found in causes({"x": x})] == ["ridge"]


def test_draws_that_run_away_are_improper_but_large_units_are_not(rng):
    walk, sigma = rng.normal(size=SHAPE).cumsum(axis=1), 1 + 0.1 * ar1(rng, 0)
    found = first({"b": 1e40 * walk, "sigma": sigma})
    assert (found.code, found.variables) == ("improper", ("b",))
    assert "e+41" in found.message and "proper prior" in found.advice
    assert not causes({"b": 1e6 * ar1(rng, 0.98), "sigma": 1e6 * sigma})


def test_a_boundary_needs_many_divergences_and_an_edge_that_is_not_declared(rng):
    x = np.abs(rng.normal(size=SHAPE))
    diverging = rng.random(SHAPE) < 0.5 * np.exp(-x)
    lp = -(x**2) / 2 + rng.normal(size=SHAPE)
    found = first({"x": 3 - x}, diverging=diverging, lp=lp)
    assert (found.code, found.variables) == ("boundary", ("x",)) and "near 3," in found.message
    assert not causes({"x": x}, diverging=diverging, lp=lp + np.log(x))
    assert not causes({"x": 3 - x}, diverging=x < 0.01, lp=lp)
    assert not causes({"x": rng.normal(size=SHAPE)}, diverging=diverging)


def test_warm_up_needs_a_low_log_density_where_there_is_one(rng):
    x, lp = ar1(rng, 0.3) + 20 * 0.9 ** np.arange(1000), rng.normal(size=SHAPE)
    assert first({"x": x}, lp=lp - x**2 / 2).code == "warm_up"
    assert first({"x": x}, lp=lp).code == "drift"


def test_stored_assignments_do_not_hide_switched_labels(rng):
    swapped = np.c_[[0, 1, 0, 1]][..., None]
    means = 0.2 * vector(rng, 2) + 5 * (np.arange(2) ^ swapped)
    z = (rng.random((*SHAPE, 30)) < np.linspace(0, 1, 30)) ^ swapped
    found = first({"z": z, "means": means})
    assert (found.code, found.variables) == ("label_switching", ("means",))


@pytest.mark.parametrize(
    ("library", "rate", "advice"),
    [
        ("numpyro", 0.85, "Raise target_accept_prob to 0.95"),
        ("cmdstanpy", 0.97, "Raise adapt_delta to 0.99"),
        ("pymc", 0.995, "smaller steps will not help"),
    ],
)
def test_advice_on_divergences_moves_on_and_names_the_samplers_setting(rng, library, rate, advice):
    def group(**arrays):
        named = {name: (("chain", "draw"), values) for name, values in arrays.items()}
        return xr.Dataset(named, attrs={"inference_library": library})

    statistics = group(diverging=rng.random(SHAPE) < 0.02, acceptance_rate=np.full(SHAPE, rate))
    fit = xr.DataTree.from_dict({"posterior": group(x=ar1(rng, 0)), "sample_stats": statistics})
    assert advice in ew.diagnose(fit, prob=0.999).problems[0].advice


def test_trajectories_that_are_cut_short_are_not_told_to_run_longer(rng):
    report = diagnosed({"x": ar1(rng, 0.95)}, n_steps=np.full(SHAPE, 1023))
    assert "tree depth" in report.problems[0].advice and "Run " not in report.summary()
    assert report.problems[-1].code == "max_tree_depth"


def test_a_long_transient_is_no_ridge(rng):
    start = 100 * 0.98 ** np.arange(1000)
    fit = {"x": vector(rng, 4, 0.3) + start[:, None] * np.array([1, 2, -1, 3])}
    assert [found.code for found in causes(fit)] == ["warm_up"]


@pytest.mark.parametrize("bounded", [lambda x: np.exp(2 * x), lambda x: stats.norm.cdf(2 * x)])
@pytest.mark.parametrize("phi", [0.995, 0.999])
def test_slow_scales_and_probabilities_are_seldom_given_a_cause(rng, bounded, phi):
    runs = 30
    fits = ({f"s{i}": bounded(ar1(rng, phi)) for i in range(5)} for _ in range(runs))
    assert sum(bool(causes(fit)) for fit in fits) <= 0.05 * runs + 3 * np.sqrt(0.05 * runs)


def test_a_ridge_is_noted_though_most_steps_only_cross_it(rng):
    along = np.repeat(rng.normal(size=(4, 250)), 4, axis=1)
    fit = {"a": along + rng.normal(0, 0.01, SHAPE), "b": rng.normal(0, 0.01, SHAPE) - along}
    assert [(found.code, found.variables) for found in causes(fit)] == [("ridge", ("a", "b"))]
