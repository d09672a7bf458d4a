import numpy as np
import pytest
from scipy import optimize, stats

import ecdfwidget as ew
from ecdfwidget.teaching import eight_schools

EFFECTS = np.array([28, 8, -3, 7, -1, 1, 18, 12])
ERRORS = np.array([15, 10, 16, 11, 9, 11, 10, 18])


@pytest.mark.parametrize("form", ["centred", "non-centred"])
def test_shapes_and_provenance(form):
    schools = eight_schools(form)
    shapes = {name: draws.shape for name, draws in schools.draws.items()}
    assert shapes == {"mu": (4, 1000), "tau": (4, 1000), "theta": (4, 1000, 8)}
    assert [len(ranks) for ranks in schools.ranks.values()] == [500] * 10
    assert max(ranks.max() for ranks in schools.ranks.values()) == schools.max_rank == 150
    shown = schools.tau_fits[schools.provenance["shown_fit"]]
    assert shown == pytest.approx(schools.draws["tau"], rel=1e-3, abs=1e-6)


def test_non_centred_draws_match_the_posterior_by_quadrature():
    tau = np.arange(0.005, 60, 0.01)
    # With mu and theta integrated out, the effects are jointly normal.
    likelihood = [
        stats.multivariate_normal.pdf(EFFECTS, cov=25 + np.diag(ERRORS**2 + t**2))
        for t in tau[::10]
    ]
    density = np.interp(tau, tau[::10], likelihood) * stats.halfcauchy.pdf(tau, scale=5)
    fits = eight_schools("non-centred").tau_fits
    for cut in (0.25, 1, 3, 8):
        shares = (fits < cut).mean(axis=(1, 2))
        exact = density[tau < cut].sum() / density.sum()
        assert shares.mean() == pytest.approx(exact, abs=4 * stats.sem(shares))


def mean_field_optimum(form):
    """The ELBO's maximum, and there the means and sds of mu, log tau and the eight effects."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)

    def normal_term(squared_distance, sd):
        return np.sum(-squared_distance / sd**2 / 2 - np.log(sd) - np.log(2 * np.pi) / 2)

    def elbo(parameters):
        mean, sd = parameters[:10], np.exp(parameters[10:])
        square = mean**2 + sd**2
        log_tau = mean[1] + sd[1] * nodes
        tau_prior = stats.halfcauchy.logpdf(np.exp(log_tau), scale=5) + log_tau  # the Jacobian
        total = normal_term(square[0], 5) + np.average(tau_prior, weights=weights)

        def tau_moment(power):
            return np.exp(power * mean[1] + (power * sd[1]) ** 2 / 2)

        if form == "centred":
            theta_mean, theta_variance = mean[2:], sd[2:] ** 2
            from_mu = (theta_mean - mean[0]) ** 2 + theta_variance + sd[0] ** 2
            total += normal_term(from_mu * tau_moment(-2), 1) - 8 * mean[1]
        else:
            effect = tau_moment(1) * mean[2:]
            theta_mean = mean[0] + effect
            theta_variance = sd[0] ** 2 + tau_moment(2) * square[2:] - effect**2
            total += normal_term(square[2:], 1)
        total += normal_term((EFFECTS - theta_mean) ** 2 + theta_variance, ERRORS)
        return total + np.sum(np.log(2 * np.pi * np.e * sd**2)) / 2

    best = optimize.minimize(lambda parameters: -elbo(parameters), np.zeros(20))
    return -best.fun, best.x[:10], np.exp(best.x[10:])


@pytest.mark.parametrize("form", ["centred", "non-centred"])
def test_variational_draws_come_from_the_optimum_of_the_elbo(form):
    schools = eight_schools(form)
    shapes = {name: draws.shape for name, draws in schools.variational.items()}
    assert shapes == {"mu": (1, 2000), "tau": (1, 2000), "theta": (1, 2000, 8)}
    mu, tau, theta = (schools.variational[name][0].T for name in ("mu", "tau", "theta"))
    fitted = np.vstack([mu, np.log(tau), theta if form == "centred" else (theta - mu) / tau])
    elbo, mean, sd = mean_field_optimum(form)
    error = 1 / np.sqrt(2000)
    assert (fitted.mean(axis=1) - mean) / sd == pytest.approx(0, abs=4 * error)
    assert fitted.std(axis=1) / sd == pytest.approx(1, abs=4 * error / np.sqrt(2))
    assert np.corrcoef(fitted) == pytest.approx(np.eye(10), abs=4 * error)
    # Every seed found that optimum. Its estimates of the ELBO are rounded to 0.01.
    fits = schools.provenance["variational"]["fits"][form]
    assert fits["elbo"] == pytest.approx([elbo] * 10, abs=0.02)
    assert fits["tau_median"][0] == pytest.approx(np.median(tau), abs=0.006)


def test_only_the_centred_form_fails_sbc():
    def tau_check(form):
        return ew.check_ranks(eight_schools(form).ranks["tau"], 150)

    assert tau_check("centred").p_value < 1e-6
    assert not tau_check("non-centred").rejected


def test_american_spelling_works_and_other_names_are_refused():
    assert eight_schools("non-centered").divergences == eight_schools("non-centred").divergences
    with pytest.raises(ValueError, match="'centred', 'non-centred'"):
        eight_schools("../eight")
