"""Counts are made by NumPy around means from closed forms or SciPy's integrator."""

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.integrate import solve_ivp
from scipy.special import rgamma

from fracepi import SolverError, StudyError
from fracepi.analysis import search
from fracepi.robustness.dependence import dependence
from fracepi.robustness.identifiability import identify
from fracepi.robustness.likelihood import Likelihood, log_probability
from fracepi.robustness.profiles import Estimated, profile_intervals

DECAY = """
model:
  states: {I: 2000}
  parameters: {a: 0.2, b: 1}
  equations: {I: -a * b * I}
fit:
  data: {file: cases.csv, time: day, value: cases}
  start: 0
  observe: {cases: I}
  estimate: {%s}
"""
SIR = """
model:
  states: {S: 99900, I: 100, R: 0}
  parameters: {beta: 0.6, gamma: 0.25}
  flows:
    - {from: S, to: I, rate: beta * S * I / 1e5, infection: true}
    - {from: I, to: R, rate: gamma * I}
  infected: [I]
fit:
  data: {file: cases.csv, time: day, value: cases}
  observe: {cases: {running_sum: I}}
  estimate: {beta: [0.1, 2], gamma: [0.05, 1]}
identifiability:
  incidence: {cases: beta * S * I / 1e5}
"""
DAYS = np.arange(1, 13)
SIR_DAYS = np.arange(0, 51, 3)


def noisy(means, dispersion, seed):
    return np.random.default_rng(seed).negative_binomial(1 / dispersion, 1 / (1 + dispersion * means))


def decay(order=1.0):
    """2000 times the Mittag-Leffler function of -0.2 t^order."""
    terms = np.arange(60)
    return np.array([2000 * ((-0.2 * t**order) ** terms * rgamma(order * terms + 1)).sum() for t in DAYS])


def sir_incidence(beta=0.6, gamma=0.25):
    def rates(t, x):
        return [-beta * x[0] * x[1] / 1e5, beta * x[0] * x[1] / 1e5 - gamma * x[1]]

    susceptible = solve_ivp(rates, (0, SIR_DAYS[-1]), [99900, 100], t_eval=SIR_DAYS, rtol=1e-9).y[0]
    return -np.diff(susceptible)


def least_loss(counts, means):
    """The negative log-likelihood at the best dispersion."""
    return optimize.minimize_scalar(
        lambda size: -stats.nbinom.logpmf(counts, size, size / (size + means)).sum(), bounds=(0.1, 1e3)
    ).fun


def intervals_of(likelihood):
    quantities = {name: Estimated(likelihood, name) for name in likelihood.space.names}
    return profile_intervals(likelihood, quantities, [search.maximise(likelihood, likelihood.space.start)])[0]


@pytest.mark.parametrize("dispersion", [1e-8, 0.01, 3])
def test_the_error_model_is_the_negative_binomial(dispersion):
    counts, means = np.array([0, 3, 250, 18000]), np.array([0.4, 5, 200, 17900])
    expected = stats.nbinom.logpmf(counts, 1 / dispersion, 1 / (1 + dispersion * means)).sum()
    assert log_probability(counts, means, dispersion) == pytest.approx(expected, abs=1e-4)


def test_an_interval_matches_a_direct_profile_of_the_closed_form(load_study):
    counts = noisy(decay(), 0.05, seed=1)
    found = intervals_of(Likelihood(load_study(DECAY % "a: [0.01, 2]", DAYS, counts), "as_fitted"))["a"]

    def loss(rate):
        return least_loss(counts, 2000 * np.exp(-rate * DAYS))

    best = optimize.minimize_scalar(loss, bounds=(0.1, 0.3))
    limit = best.fun + 6 * np.log(1 + stats.t.ppf(0.975, 11) ** 2 / 11)
    ends = [optimize.brentq(lambda rate: loss(rate) - limit, best.x, far) for far in (0.1, 0.3)]
    assert [found.estimate, found.lower.value, found.upper.value] == pytest.approx([best.x, *ends], rel=2e-3)


def test_intervals_cover_the_truth_at_about_their_nominal_rate(load_study):
    runs, covered = 100, {"a": 0, "I": 0}
    for seed in range(runs):
        study = load_study(DECAY % "a: [0.01, 2], I: [100, 1e5]", DAYS, noisy(decay(), 0.1, seed))
        for name, found in intervals_of(Likelihood(study, "as_fitted")).items():
            assert found.lower.closed
            assert found.upper.closed
            covered[name] += found.lower.value <= {"a": 0.2, "I": 2000}[name] <= found.upper.value
    fewest, most = stats.binom.interval(0.99, runs, 0.95)
    assert all(fewest <= count <= most for count in covered.values()), covered


@pytest.mark.parametrize("bounds", ["a: [0.02, 2], b: [0.1, 10]", "a: [1e-3, 100], b: [0.5, 2]"])
def test_parameters_that_enter_as_a_product_are_flagged(load_study, bounds):
    """With the second bounds the profile of `a` does rise on both sides, but only as `b` meets its own."""
    study = load_study(DECAY % f"{bounds}, I: [100, 1e5]", DAYS, noisy(decay(), 0.01, seed=2))
    verdicts = identify(study, "as_fitted", 4, seed=0)["identifiability"].set_index("parameter")["verdict"]
    assert verdicts[["a", "b", "I"]].tolist() == ["unidentified", "unidentified", "identified"]


def test_an_interval_that_meets_a_bound_is_one_sided(load_study):
    study = load_study(DECAY % "a: [0.01, 0.2]", DAYS, decay().round() + 60 * (-1) ** DAYS)
    row = identify(study, "as_fitted", 2, seed=0)["identifiability"].iloc[0]
    assert (row["verdict"], row["open_side"], row["upper"]) == ("one-sided", "upper", 0.2)
    assert 0.15 < row["lower"] < 0.2


@pytest.mark.parametrize("estimate", ["a: [0, .inf]", "a: [0.01, 2], order: [0.3, 1]"])
@pytest.mark.parametrize("order", [0.8, 1])
def test_a_fractional_order_is_found_only_where_there_is_one(load_study, order, estimate):
    study = load_study(DECAY % estimate, DAYS, noisy(decay(order), 0.001, seed=3))
    tables = identify(study, "as_fitted", 3, seed=0)
    comparison = tables["model_comparison"].iloc[0]
    row = tables["identifiability"].set_index("parameter").loc["order"]
    assert comparison["supports_fractional"] == (order < 1)
    assert row["lower"] <= order <= row["upper"]
    assert comparison["order_estimate"] == pytest.approx(order, abs=0.05)


def test_incidence_recovers_an_epidemic_and_its_r0(load_study):
    """R0 is beta / gamma times the susceptible share, 0.999."""
    counts = noisy(sir_incidence(), 0.01, seed=4)
    study = load_study(SIR, SIR_DAYS, [100, *counts])
    tables = identify(study, "incidence", 4, seed=0)
    rows = tables["identifiability"].set_index("parameter")
    for name, truth in {"beta": 0.6, "gamma": 0.25, "R0": 0.999 * 0.6 / 0.25}.items():
        assert rows.loc[name, "verdict"] == "identified"
        assert rows.loc[name, "lower"] < truth < rows.loc[name, "upper"]
        assert rows.loc[name, "stated"] == pytest.approx(truth)
    assert all(list(table.columns[:2]) == ["variant", "observation"] for table in tables.values())
    starts = tables["multistart"]
    assert starts["r0"].tolist() == pytest.approx((0.999 * starts["beta"] / starts["gamma"]).tolist())

    def profile(gamma):
        return optimize.minimize_scalar(
            lambda beta: least_loss(counts, sir_incidence(beta, gamma)), bounds=(0.4, 0.9)
        ).fun

    lower, best, upper = (profile(gamma) for gamma in rows.loc["gamma", ["lower", "estimate", "upper"]])
    threshold = tables["profiles"].loc[0, "threshold"]
    assert [2 * (lower - best), 2 * (upper - best)] == pytest.approx([threshold] * 2, abs=0.1)

    # The same model with beta / gamma as a parameter must give R0 the same interval.
    direct = SIR.replace("beta * S", "beta * gamma * S").replace("0.6", "2.4").replace("[0.1, 2]", "[1, 9]")
    found = intervals_of(Likelihood(load_study(direct), "incidence"))["beta"]
    ends = rows.loc["R0", ["lower", "upper"]].tolist()
    assert ends == pytest.approx([0.999 * found.lower.value, 0.999 * found.upper.value], rel=3e-3)


def test_the_count_at_time_zero_is_used_only_if_an_estimate_bears_on_it(load_study):
    counts = [100, *sir_incidence().round()]
    for observation in ("as_fitted", "incidence"):
        assert Likelihood(load_study(SIR, SIR_DAYS, counts), observation).counts.tolist() == counts[1:]
    study = load_study(SIR.replace("estimate: {", "estimate: {I: [1, 1000], "))
    assert Likelihood(study, "as_fitted").counts.tolist() == counts


def test_a_cumulative_level_is_differenced(load_study):
    text = SIR.replace("{cases: {running_sum: I}}", "{cases: 1e5 - S}\n  counts: cumulative")
    likelihood = Likelihood(load_study(text, SIR_DAYS, np.cumsum([100, *sir_incidence().round()])), "as_fitted")
    assert likelihood.counts.tolist() == sir_incidence().round().tolist()
    assert likelihood.means(likelihood.space.start, 3) == pytest.approx(sir_incidence(), rel=2e-3)


def test_correlated_residuals_are_reported(load_study):
    study = load_study(DECAY % "a: [0.01, 2]", DAYS, (decay() * (1 + 0.4 * np.sin(DAYS / 1.5))).round())
    tables = identify(study, "as_fitted", 2, 0)
    assert "successive periods" in tables["model_comparison"].loc[0, "note"]
    assert tables["identifiability"]["note"].str.contains("times wider").all()


def test_intervals_keep_their_coverage_when_the_noise_is_correlated(load_study):
    """An interval holds the truth when the deviance there is under the threshold."""
    days, runs, plain, widened = np.arange(1, 89), 60, 0, 0
    random = np.random.default_rng(0)
    root = np.linalg.cholesky(0.67 ** np.abs(np.subtract.outer(days, days)))
    for _ in range(runs):
        shares = stats.norm.cdf(root @ random.standard_normal(len(days)))
        counts = stats.nbinom.ppf(shares, 6, 6 / (6 + 2000 * np.exp(-0.03 * days)))
        likelihood = Likelihood(load_study(DECAY % "a: [0.01, 2], I: [100, 1e5]", days, counts), "as_fitted")
        truth = likelihood.space.position({"a": 0.03, "I": 2000})
        best = search.maximise(likelihood, truth)
        deviance = 2 * (best.log_likelihood - Estimated(likelihood, "a").hold(truth[0], truth, 0).log_likelihood)
        plain += deviance <= likelihood.threshold
        likelihood.inflation = dependence(likelihood, likelihood.means(best.position, 1), best.dispersion).inflation
        widened += deviance <= likelihood.threshold
    assert plain < 0.75 * runs
    assert widened >= stats.binom.ppf(0.01, runs, 0.95)


def test_a_search_that_does_not_converge_gives_no_result(load_study, monkeypatch):
    monkeypatch.setattr(search, "MAX_STEPS", 0)
    with pytest.raises(SolverError, match="no search"):
        identify(load_study(DECAY % "a: [0.01, 2]", DAYS, (decay() ** 2 / 2000).round()), "as_fitted", 2, 0)


@pytest.mark.parametrize(
    ("observation", "days", "message"),
    [("incidense", 12, "did you mean"), ("incidence", 12, "identifiability"), ("as_fitted", 2, "2 counts")],
)
def test_mistakes_are_explained(load_study, observation, days, message):
    study = load_study(DECAY % "a: [0.01, 2], b: [0.1, 9]", DAYS[:days], decay().round()[:days])
    with pytest.raises(StudyError, match=message):
        identify(study, observation, 2, 0)
