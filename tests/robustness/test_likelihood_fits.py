"""Counts are drawn by NumPy around closed forms, and the right answers come from SciPy."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import fracepi
from fracepi import SolverError, StudyError
from fracepi.analysis.error_models import best_dispersion, count_quantiles
from fracepi.analysis.observation import check_fit
from fracepi.robustness import identify

DECAY = """
model:
  states: {I: 2000}
  parameters: {a: 0.2, b: 1}
  equations: {I: -a * b * I}
fit:
  data: {file: cases.csv, time: day, value: cases, missing: keep}
  start: 0
  observe: {cases: I}
  estimate: {a: [0.01, 2], I: [100, 1e5]}
"""
WAVE = """
model:
  period: 12
  states: {x: 100}
  parameters: {shift: 1, size: 0.5}
  equations: {x: 0}
fit:
  data: {file: cases.csv, time: day, value: cases, missing: keep}
  start: 0
  observe: {cases: x * (1 + size * cos(2 * pi * (t - shift) / 12))}
  estimate: {shift: [0, 12], size: [0.1, 0.9], x: [10, 1000]}
"""
DAYS, MONTHS = np.arange(1, 21), np.arange(1, 49)
POISSON, NEGATIVE_BINOMIAL = "  likelihood: poisson\n", "  likelihood: negative-binomial\n"


def noisy(means, dispersion, seed=0):
    return np.random.default_rng(seed).negative_binomial(1 / dispersion, 1 / (1 + dispersion * means))


def wave(shift=8):
    return 100 * (1 + 0.6 * np.cos(2 * np.pi * (MONTHS - shift) / 12))


def distribution(means, dispersion):
    return stats.nbinom(1 / dispersion, 1 / (1 + dispersion * means)) if dispersion else stats.poisson(means)


def greatest(counts, means_of, dispersed):
    """The rate, the first value and the dispersion, and their log-likelihood."""

    def loss(logs):
        rate, first, dispersion = np.exp(logs)
        return -np.nansum(distribution(means_of(rate, first), dispersion if dispersed else 0).logpmf(counts))

    found = optimize.minimize(loss, np.log([0.2, 2000, 0.1]), method="Nelder-Mead", options={"xatol": 1e-7})
    return np.exp(found.x), -found.fun


@pytest.mark.parametrize("likelihood", [POISSON, NEGATIVE_BINOMIAL])
def test_a_fit_and_its_intervals_have_the_maximum_that_scipy_finds(load_study, likelihood):
    counts, dispersed = noisy(2000 * np.exp(-0.2 * DAYS), 0.1), likelihood == NEGATIVE_BINOMIAL
    study = load_study(DECAY + likelihood, DAYS, counts)
    found = fracepi.fit(study)
    (rate, first, dispersion), top = greatest(counts, lambda a, first: first * np.exp(-a * DAYS), dispersed)
    assert found.parameters == pytest.approx({"a": rate, "I": first}, rel=1e-5)
    assert found.log_likelihood == pytest.approx(top, abs=1e-6)
    assert found.dispersion == pytest.approx(dispersion if dispersed else 0, rel=1e-3)
    assert found.aic == pytest.approx(2 * (3 if dispersed else 2) - 2 * top)
    expected = distribution(found.predicted[:, 0], found.dispersion).ppf([[0.025], [0.975]])
    assert found.forecast[["lower", "upper"]].to_numpy().T.tolist() == expected.tolist()

    tables = identify(study, starts=2)
    assert tables["identifiability"]["estimate"][:2].tolist() == pytest.approx([rate, first], rel=1e-5)
    assert tables["model_comparison"].loc[0, "log_likelihood"] == pytest.approx(top, abs=1e-6)
    assert ("Poisson count's variance" in tables["identifiability"].loc[0, "note"]) != dispersed


def test_intervals_for_least_squares_are_those_of_linear_regression(load_study):
    text = DECAY.replace("-a * b * I", "a").replace("a: [0.01, 2]", "a: [-9, 9]") + "  likelihood: least-squares\n"
    counts = 500 + 3 * DAYS + np.random.default_rng(1).normal(0, 5, 20)
    study, line = load_study(text, DAYS, counts), stats.linregress(DAYS, counts)
    row = identify(study, starts=2)["identifiability"].iloc[0]
    half = stats.t.ppf(0.975, 18) * line.stderr
    assert [row["lower"], row["estimate"], row["upper"]] == pytest.approx(
        line.slope + half * np.array([-1, 0, 1]), 2e-3
    )
    assert fracepi.fit(study).parameters["a"] == pytest.approx(line.slope, rel=1e-6)


@pytest.mark.parametrize("form", ["keep", "skip", "cumulative"])
def test_the_count_after_a_missing_one_covers_only_its_own_period(load_study, form):
    def means_of(rate, first):
        return -np.diff(first * np.exp(-rate * np.arange(21)))

    counts = noisy(means_of(0.2, 2000), 0.01).astype(float)
    text = DECAY.replace("{cases: I}", "{cases: {incidence: a * I}}") + POISSON
    listed = np.cumsum(counts) if form == "cumulative" else counts.copy()
    text = text + "  counts: cumulative\n" if form == "cumulative" else text.replace("keep", form)
    found = fracepi.fit(load_study(text, np.delete(DAYS, 4), np.delete(listed, 4)), starts=0)
    counts[[4, 5] if form == "cumulative" else 4] = np.nan
    assert found.log_likelihood == pytest.approx(greatest(counts, means_of, False)[1], abs=1e-5)


def test_a_start_in_the_wrong_season_does_not_decide_the_fit(load_study):
    study = load_study(WAVE, MONTHS, noisy(wave(), 0.01))
    found, local = fracepi.fit(study), fracepi.fit(study, starts=0)
    assert found.parameters["shift"] == pytest.approx(8, abs=0.2)
    assert found.from_start == local.parameters
    assert local.parameters["shift"] == 0
    assert 3 <= found.agreeing == found.starts["agrees"].sum() < len(found.starts)
    assert fracepi.fit(study).starts.equals(found.starts)


def test_the_own_start_is_kept_on_a_tie(load_study):
    study = load_study(DECAY.replace("I: [100, 1e5]", "b: [0.1, 10]"), DAYS, noisy(2000 * np.exp(-0.3 * DAYS), 0.01))
    assert fracepi.fit(study).parameters == fracepi.fit(study, starts=0).parameters


def test_a_failed_start_is_never_a_result(load_study):
    """x' = k x² from 1 blows up at t = 1 / k."""
    text = DECAY.replace("I: 2000", "I: 1").replace("-a * b * I", "a * I^2").replace(", I: [100, 1e5]", "")
    study = load_study(text, DAYS, 1 / (1 - 0.02 * DAYS))
    found = fracepi.fit(study)
    assert found.parameters["a"] == pytest.approx(0.02, rel=1e-6)
    assert found.from_start == {}
    assert found.starts.loc[~found.starts["converged"], ["a", "log_likelihood"]].isna().all(axis=None)
    with pytest.raises(SolverError, match="blows up"):
        fracepi.fit(study, starts=0)


def test_an_infinite_bound_is_no_limit(load_study):
    text = DECAY.replace("a: 0.2", "a: 1e-6").replace("[0.01, 2]", "[0, .inf]")
    found = fracepi.fit(load_study(text, DAYS, 2000 * np.exp(-0.2 * DAYS)))
    assert (found.parameters["a"], found.at_bounds) == (pytest.approx(0.2, rel=1e-6), [])


def test_held_out_counts_are_predicted_and_bear_on_nothing(load_study):
    counts = noisy(wave(), 0.02).astype(float)
    counts[30] = np.nan
    short = fracepi.fit(load_study(WAVE + NEGATIVE_BINOMIAL, MONTHS[:36], counts[:36]))
    counts[36:] = counts[24:36] + 1
    counts[42] = 500
    found = fracepi.fit(load_study(WAVE + NEGATIVE_BINOMIAL + "  holdout: 12\n", MONTHS, counts))
    assert found.parameters == short.parameters
    assert [found.sse, found.log_likelihood, found.aic] == pytest.approx([short.sse, short.log_likelihood, short.aic])
    assert found.predicted[36:] == pytest.approx(found.predicted[:12])

    # The month with no count a season earlier is left out of every error.
    checks, compared = found.checks.iloc[0], np.delete(np.arange(12), 6)
    by_season = np.nanmean(counts[:36].reshape(3, 12), axis=0)
    for name, forecast in {"model": found.predicted[36:, 0], "seasonal_mean": by_season}.items():
        assert checks[f"mae_{name}"] == pytest.approx(np.abs(forecast - counts[36:])[compared].mean())
    assert checks[["mae_last_season", "winner", "fitted", "held_out"]].tolist() == [1, "last_season", 35, 12]
    assert checks["held_out_inside"] < 12


def test_without_seasons_the_naive_forecast_is_the_last_count(load_study):
    counts = (2000 * np.exp(-0.2 * DAYS)).round()
    checks = fracepi.fit(load_study(DECAY + "  holdout: 5\n", DAYS, counts), starts=0).checks.iloc[0]
    assert checks["mae_last_count"] == pytest.approx(np.mean(counts[14] - counts[15:]))
    assert checks["winner"] == "model"
    assert pd.isna(checks["mae_last_season"])


def test_prediction_intervals_cover_at_about_their_nominal_rate(load_study):
    days = np.arange(1, 601)
    counts = noisy(100 * (1 + 0.6 * np.cos(2 * np.pi * (days - 8) / 12)), 0.2)
    study = load_study(WAVE.replace("shift: 1", "shift: 7") + NEGATIVE_BINOMIAL + "  holdout: 400\n", days, counts)
    found = fracepi.fit(study, starts=0)
    assert found.parameters == pytest.approx({"shift": 8, "size": 0.6, "x": 100}, rel=0.1)
    assert found.checks.loc[0, "held_out_inside"] / 400 == pytest.approx(0.95, abs=0.03)


@pytest.mark.parametrize("seed", range(12))
def test_the_dispersion_and_the_quantiles_match_scipy(seed):
    random = np.random.default_rng(seed)
    means = 10 ** random.uniform(-2, random.uniform(1, 7), 40)
    counts = noisy(means, 10 ** random.uniform(-4, 0.5), seed)
    dispersion = best_dispersion(counts, means, None if seed % 2 else 0.3)
    scanned = max(distribution(means, value).logpmf(counts).sum() for value in np.geomspace(1e-6, 100, 60))
    assert distribution(means, dispersion).logpmf(counts).sum() > scanned - 1e-3
    assert count_quantiles(0.975, means, 0.3).tolist() == distribution(means, 0.3).ppf(0.975).tolist()


@pytest.mark.parametrize(
    ("keys", "options", "message"),
    [
        (POISSON, {}, "negative value: cases in 3"),
        ("  holdout: 20\n", {}, "leaves none to fit"),
        ("  holdout: -1\n", {}, "fit.holdout"),
        ("  likelihood: poison\n", {}, "fit.likelihood"),
        ("", {"start": {"a": 5}}, "outside its bounds"),
        ("", {"start": {"alpha": 1}}, "not a parameter"),
        ("", {"starts": 1.5}, "whole number"),
    ],
)
def test_mistakes_are_explained(load_study, keys, options, message):
    with pytest.raises(fracepi.FracepiError, match=message):
        fracepi.fit(
            load_study(DECAY.replace("missing", "negative") + keys, DAYS, np.where(DAYS == 3, -1, 10)), **options
        )


@pytest.mark.parametrize(
    ("extra", "times", "key"),
    [
        ("solver: {step: 1e-7}", DAYS, "solver.step"),
        ("time_unit: fortnight", pd.date_range("2020-01-01", periods=20).date, "time_unit"),
    ],
)
def test_the_check_names_the_key_at_fault(load_study, extra, times, key):
    with pytest.raises(StudyError) as caught:
        check_fit(load_study(DECAY.replace("  start: 0\n", "") + extra, times, DAYS))
    assert caught.value.key == key
