import pickle
from itertools import combinations

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import ar1, assert_rate
from pictures import assert_drawn
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.charts.views import panel
from ecdfwidget.checks.results import finding_of


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def inside(bands, counts):
    """`counts` is (sample, ..., point)."""
    return np.all(
        [(b.lower <= c) & (c <= b.upper) for b, c in zip(bands, counts, strict=True)], (0, -1)
    )


def counts_of(owners, samples, z):
    """(sample, permutation, point), from who owns each pooled rank."""
    heights = np.pad(owners == np.arange(samples)[:, None, None], ((0, 0), (0, 0), (1, 0)))
    return heights.cumsum(axis=2, dtype=np.int16)[..., np.rint(z * owners.shape[1]).astype(int)]


@pytest.mark.parametrize(
    ("first", "second", "points"), [(4, 14, None), (13, 5, 7), (1, 30, None), (7, 8, 15)]
)
def test_two_samples_have_the_coverage_and_p_values_of_enumeration(rng, first, second, points):
    total = first + second
    owners = (
        np.array([~np.isin(np.arange(total), ranks) for ranks in combinations(range(total), first)])
        * 1
    )

    def check(permutation):
        values = np.arange(total)
        return ew.check_samples(
            {"a": values[permutation == 0], "b": values[permutation == 1]}, prob=0.9, points=points
        )

    bands = check(owners[0]).bands
    counts = counts_of(owners, 2, bands[0].z)
    assert 0.9 <= inside(bands, counts).mean() == pytest.approx(bands[0].coverage, abs=1e-10)
    law = stats.hypergeom(total, first, counts[:, 0].sum(axis=0)[1:-1])
    tails = np.minimum(law.cdf(counts[0][:, 1:-1]), law.sf(counts[0][:, 1:-1] - 1)).min(axis=1)
    for place in rng.integers(len(owners), size=5):
        expected = np.mean(tails <= tails[place] * (1 + 1e-9)) if tails[place] < 0.499 else 1
        assert check(owners[place]).p_value == pytest.approx(expected)


@pytest.mark.parametrize("sizes", [(200, 200, 15), (90, 40, 20, 10)])
def test_more_samples_have_one_gamma_and_their_coverage_within_0_005(rng, sizes):
    bands = ew.check_samples({str(i): rng.random(n) for i, n in enumerate(sizes)}).bands
    for band, n in zip(bands, sizes, strict=True):
        law = stats.hypergeom(sum(sizes), n, np.rint(band.z[1:-1] * sum(sizes)))
        assert np.array_equal(band.lower[1:-1], law.ppf(bands[0].gamma / 2))
    owners = rng.permuted(
        np.tile(np.repeat(np.arange(len(sizes), dtype=np.int8), sizes), (40_000, 1)), axis=1
    )
    stayed = inside(bands, counts_of(owners, len(sizes), bands[0].z))
    assert stayed.mean() == pytest.approx(0.95, abs=0.005)


def test_equal_sizes_get_the_band_for_chains(rng):
    draws = rng.normal(size=(3, 80))
    check = ew.check_samples(dict(enumerate(draws)))
    assert check.p_value == ew.check_chains(draws, method="independent").p_value
    assert len(ew.check_chains(draws).bands) == 3 and check.band is check.bands[0]


def test_ties_are_randomised(rng):
    pairs = zip(rng.poisson(0.5, (700, 30)), rng.poisson(0.5, (700, 200)), strict=True)
    assert_rate([ew.check_samples({"a": a, "b": b}, points=20).rejected for a, b in pairs], 0.05)


@pytest.mark.slow
@pytest.mark.parametrize("other", [(0.2, (2, 200)), (0, (60,))])
def test_autocorrelation_is_allowed_for(rng, other):
    pairs = zip(ar1(rng, 0.8, (400, 4, 500)), ar1(rng, other[0], (400, *other[1])), strict=True)
    p = np.array([ew.check_samples({"a": a, "b": b}, points=50).p_value for a, b in pairs])
    assert_rate(p <= 0.05, 0.05)
    assert_rate(p <= 0.3, 0.3)


@settings(max_examples=25)
@given(
    seed=st.integers(0, 10**6),
    shapes=st.lists(
        st.sampled_from([(1,), (7,), (60,), (2, 9), (3, 50), (1, 41)]), min_size=2, max_size=3
    ),
    shift=st.floats(0, 2),
    prob=st.floats(0.5, 0.9999),
    digits=st.sampled_from([0, 6]),
)
def test_picture_verdict_and_p_value_agree(seed, shapes, shift, prob, digits):
    rng = np.random.default_rng(seed)
    samples = {
        str(i): rng.normal(shift * i, 1, shape).round(digits) for i, shape in enumerate(shapes)
    }
    check = ew.check_samples(samples, prob=prob, points=12)
    assert (not inside(check.bands, check.counts)) == check.rejected == (check.log_gamma_ratio < 0)
    assert check.counts[:, -1].tolist() == [np.prod(shape) for shape in shapes]
    assert pickle.loads(pickle.dumps(check)).summary() == check.summary()


@pytest.mark.parametrize("function", [ew.compare, ew.check_samples])
def test_two_samples_without_names_are_refused_with_the_call_to_make(function):
    with pytest.raises(TypeError, match=rf"{function.__name__}\(\{{'a': a, 'b': b\}}\)"):
        function(np.arange(50.0), np.arange(50.0))


def test_the_larger_of_shift_and_spread_is_told_first():
    even = stats.norm.ppf((np.arange(4000) + 0.5) / 4000)
    summary = ew.check_samples({"a": even, "b": even[2::4] + 0.5}).summary()
    assert "b is higher than a: the medians differ by 0.5 sd; its central 80%" in summary


def test_the_summary_gives_sizes_and_names():
    even = stats.norm.ppf((np.arange(4000) + 0.5) / 4000)
    summary = ew.check_samples({"nuts": even, "advi": 0.1 + 0.6 * even[2::4]}).summary()
    assert (
        "advi is narrower than nuts: its central 80% is 0.6 times as wide; "
        "the medians differ by 0.1 sd." in summary
    )
    three = {"odd": even[::3] - 0.5, "b": even, "c": even[1::5]}
    assert "odd is lower than b" in ew.check_samples(three).summary()
    binary = {"a": np.arange(1000) < 200, "b": np.arange(500) < 200}
    assert "b is higher than a: its mean is 0.4 against 0.2" in ew.check_samples(binary).summary()


def test_a_sample_whose_own_chains_disagree_makes_it_inconclusive(rng):
    draws = rng.normal(size=(4, 500)) + np.c_[[0, 0, 0, 2]]
    check = ew.check_samples({"fine": rng.normal(size=900), "torn": draws})
    assert check.summary().startswith("Inconclusive: the chains of torn disagree")
    assert ew.Report({"x": check}).status == "inconclusive"


def test_flattened_chains_are_not_taken_as_independent_but_sorted_values_are(rng):
    check = ew.check_samples(
        {"flat": ar1(rng, 0.8).ravel(), "sorted": np.sort(rng.normal(size=99))}
    )
    assert [note.split()[0] for note in check.notes] == ["flat"]
    assert "allowing for autocorrelation" in check.summary()


def test_each_band_is_drawn_in_its_samples_colour_and_on_its_scale(rng):
    check = ew.check_samples({"constructor": rng.random(400), '"</b>': rng.random(20)})
    drawn = panel(finding_of(check), "ecdf").tables
    assert drawn["bands"]["y2"].reshape(2, -1) == pytest.approx(
        np.array([b.upper / b.n for b in check.bands])
    )
    assert np.array_equal(drawn["bands"]["style"], drawn["curves"]["style"])
    widget = ew.ECDFWidget(check, pointwise=True, brush=(0, 0.5))
    assert sum(map(len, widget.brushed)) == 210
    assert_drawn(widget._repr_mimebundle_()[0])
    widget.chart().to_dict()


@pytest.mark.parametrize("form", [lambda x: x, lambda x: np.tile(x, (500, 1))])
def test_one_reference_sample_is_a_two_sample_problem(rng, form):
    y, reference = rng.normal(size=500), rng.normal(size=100)
    check = ew.check_predictive(y, form(reference))
    assert check.p_value == ew.check_samples({"reference": reference, "y": y}).p_value
    assert "check_samples" in check.notes[0]


def test_rank_warns_of_one_reference_sample(rng):
    with pytest.warns(UserWarning, match="check_samples"):
        ew.rank(rng.random(50), np.tile(rng.random(100), (50, 1)))


def test_a_large_cut_of_chains_is_inconclusive_and_points_here(rng):
    check = ew.check_chains([rng.normal(size=4000), rng.normal(size=600)], prob=0.999)
    assert (check.status, check.band.n) == ("inconclusive", 600)
    assert "use check_samples" in check.summary()


@pytest.mark.parametrize(
    ("samples", "error", "message"),
    [
        ([[1, 2], [3, 4]], TypeError, "Name them in a dict"),
        ({"a": [1, 2]}, ValueError, "Pass 2 to"),
        ({"a": [1, 2], "b": []}, ValueError, r"samples\['b'\] is empty"),
        ({"a": [1, 2], "b": {"mu": [1], "tau": [2]}}, TypeError, "use compare"),
        ({"a": [1, 2], "b": np.ones((50, 2))}, ValueError, "Transpose"),
    ],
)
def test_bad_samples(samples, error, message):
    with pytest.raises(error, match=message):
        ew.check_samples(samples)


def test_compare_lists_the_largest_differences_and_skips_with_reasons(rng):
    def fit(draws, **more):
        return {"mu": rng.normal(size=(2, draws)), "theta": rng.normal(size=(2, draws, 3)), **more}

    nuts, advi = (
        fit(1000, lp__=rng.random((2, 1000)), extra=rng.random((2, 1000))),
        fit(400, lp__=rng.random((2, 400))),
    )
    advi["theta"] *= [1, 0.7, 0.3]
    report = ew.compare({"nuts": nuts, "advi": advi}, prob=0.99)
    assert set(report.flagged) == {"theta[1]", "theta[2]"}
    first, second, *_ = report.summary().splitlines()
    assert first.startswith("Fail: in theta[2], advi is narrower than nuts")
    assert second.startswith("In theta[1], advi is narrower")
    assert report.skipped["extra"] == "It is not in advi." and "constant" in report.skipped["lp__"]
    assert ew.ECDFWidget(report).variable == "theta[2]"
    assert report["mu"].p_value == ew.check_samples({"n": nuts["mu"], "a": advi["mu"]}).p_value
    assert set(ew.compare({"nuts": nuts, "advi": advi}, variables="mu")) == {"mu"}


def test_compare_matches_elements_by_label_or_else_by_place(rng):
    def draws():
        return rng.normal([0, 5, 10], 1, (2, 300, 3))

    stan = {f"b[{i + 1}]": b for i, b in reversed(list(enumerate(np.moveaxis(draws(), 2, 0))))}
    report = ew.compare({"python": {"b": draws()}, "stan": stan}, prob=0.999)
    assert (report.status, len(report)) == ("pass", 3) and "b[0] = b[1]" in report.summary()

    def labelled():
        return xr.DataArray(
            draws(), dims=("chain", "draw", "k"), coords={"k": list("xyz")}, name="b"
        )

    report = ew.compare({"a": labelled(), "b": labelled().sel(k=["z", "x"])}, prob=0.999)
    assert (report.status, set(report), set(report.skipped)) == ("pass", {"b[x]", "b[z]"}, {"b[y]"})
    short = ew.compare({"python": {"b": draws()[..., :2]}, "stan": stan})
    assert short.status == "inconclusive" and "shape differs" in short.skipped["b"]


def test_diagnose_points_several_fits_to_compare(rng):
    fits = {name: {"mu": rng.normal(size=(2, 50))} for name in "ab"}
    with pytest.raises(TypeError, match="compare"):
        ew.diagnose(list(fits.values()))
    assert "use compare()" in ew.diagnose(fits).summary()


def test_resampled_bands_are_no_finer_than_their_resamples():
    rng = np.random.default_rng(0)
    samples = {name: rng.normal(size=(4, 1000)) for name in "ab"}
    fine, capped = (ew.check_samples(samples, points=points) for points in (3000, 500))
    assert len(fine.band.z) == 501
    assert fine.p_value == capped.p_value
