"""A normal mean with one observation, whose posterior is normal(y / 2, √½)."""

import weakref

import numpy as np
import pytest
import xarray as xr
from oracles import ar1, assert_rate

import ecdfwidget as ew


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def simulate(rng, count=200, phi=0.0, shift=0.0, scale=1.0, shape=(2, 100)):
    truth = rng.normal(size=count)
    mean = (truth + rng.normal(size=count)) / 2
    draws = mean[:, None, None] + (shift + scale * ar1(rng, phi, (count, *shape))) / 2**0.5
    return {"mu": truth}, [{"mu": fit} for fit in draws]


@pytest.mark.slow
def test_a_correct_but_sticky_sampler_is_flagged_at_the_nominal_rate(rng):
    reports = [ew.check_sbc(*simulate(rng, 60, 0.9, shape=(1, 1000))) for _ in range(150)]
    assert_rate([report["mu"].rejected for report in reports], 0.05)
    assert_rate([report["mu"].p_value < 0.4 for report in reports], 0.4, slack=0.03)


@pytest.mark.parametrize(
    ("error", "words"),
    [
        ({"scale": 0.5}, "narrow"),
        ({"scale": 2}, "wide"),
        ({"shift": 0.7}, "high"),
        ({"shift": -0.7}, "low"),
    ],
)
def test_the_summary_speaks_of_the_posterior(rng, error, words):
    summary = ew.check_sbc(*simulate(rng, **error)).summary()
    assert summary.startswith(f"Fail: for mu, the posterior is too {words} ")


def test_a_generator_is_read_once_and_no_fit_is_kept(rng):
    truths, fits = simulate(rng, 30)
    alive = []

    def fresh():
        for fit in fits:
            assert sum(ref() is not None for ref in alive) <= 2
            draws = fit["mu"].copy()
            alive.append(weakref.ref(draws))
            yield {"mu": draws}

    assert ew.check_sbc(truths, fresh())["mu"].p_value == ew.check_sbc(truths, fits)["mu"].p_value


def test_fits_of_unequal_length_and_ties_give_uniform_ranks(rng):
    truth = rng.poisson(1, 600)
    fits = ({"k": rng.poisson(1, (2, rng.integers(30, 200)))} for _ in truth)
    check = ew.check_sbc({"k": truth}, fits)["k"]
    assert check.p_value > 0.001 and "thinned to" in check.notes[0]


def test_poor_and_failed_fits_are_counted_and_kept(rng):
    truths, fits = simulate(rng, 100)
    fits[0], fits[5], fits[9] = None, {"mu": np.full((2, 100), np.nan)}, {"mu": np.ones((2, 100))}
    check = ew.check_sbc(truths, fits)["mu"]
    assert check.band.n == 100
    for words in ("fits are too poor", "fits failed", "fits have NaN draws"):
        assert f"1 of 100 {words}" in check.summary()
    report = ew.check_sbc(*simulate(rng, 100, 0.99))
    assert report.status == "inconclusive" and "mixed too badly" in report.summary()


def test_a_log_likelihood_is_one_more_name_and_is_missed_if_absent(rng):
    mu = rng.normal(size=300)
    y, prior = rng.normal(mu), rng.normal(size=(300, 2, 50))  # a "posterior" that ignores the data
    alone = ew.check_sbc({"mu": mu}, ({"mu": draws} for draws in prior), prob=0.999)
    assert alone.status == "pass" and "ignores them" in alone.summary()
    fits = (
        {"mu": draws, "log_lik": -((one - draws) ** 2)} for draws, one in zip(prior, y, strict=True)
    )
    both = ew.check_sbc({"mu": mu, "log_lik": -((y - mu) ** 2)}, fits, prob=0.999)
    assert both.flagged == ("log_lik",) and "ignores them" not in both.summary()


@pytest.mark.parametrize("form", ["array", "labelled", "from one"])
def test_arrays_are_matched_element_by_element(rng, form):
    centres = 10 * np.arange(6).reshape(2, 3)

    def fit():
        draws = rng.normal(centres, 1, (2, 30, 2, 3))
        if form == "labelled":
            return xr.DataArray(
                draws, dims=("chain", "draw", "i", "j"), coords={"j": [7, 3, 5]}, name="b"
            )
        if form == "from one":
            return {f"b[{i + 1},{j + 1}]": draws[..., i, j] for j in range(3) for i in range(2)}
        return {"b": draws}

    truths = {"b": rng.normal(centres, 1, (40, 2, 3)), "y": np.zeros((40, 9))}
    report = ew.check_sbc(truths, (fit() for _ in range(40)), prob=0.9999)
    assert (len(report), report.flagged, list(report.skipped)) == (6, (), ["y"])


def test_hurried_calls_are_explained(rng):
    truths, fits = simulate(rng, 10)
    for arguments, error, message in [
        ((truths, fits[:9]), ValueError, "10 simulations, but fits has 9"),
        ((truths, iter(fits * 2)), ValueError, "fits has more"),
        ((truths, iter(fits[:4])), ValueError, "fits has 4"),
        ((truths, fits[0]), TypeError, "one fit for each"),
        ((truths["mu"], fits), TypeError, "Pass a dict"),
        (({"nu": truths["mu"]}, fits), ValueError, "share no name"),
        (({"mu": np.ones((10, 3))}, fits), ValueError, r"shape \(10, 3\)"),
        ((truths, [{"mu": np.ones((100, 2))}] * 10), ValueError, r"In fits\[0\]: .*Transpose"),
    ]:
        with pytest.raises(error, match=message):
            ew.check_sbc(*arguments)
    with pytest.raises(ValueError, match="check_sbc"):
        ew.rank(np.ones((10, 3)), np.ones((10, 3, 50)))
    with pytest.raises(ValueError, match="check_sbc"):
        ew.check_ranks(np.ones((10, 3)), 50)
