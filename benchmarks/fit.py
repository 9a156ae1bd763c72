"""The fit of the dengue example with all its starts, beside 17 starts by SciPy with numba rates.

python benchmarks/fit.py
"""

import warnings
from pathlib import Path

import numpy as np
from numba import njit
from scipy.integrate import odeint
from scipy.optimize import least_squares
from timing import best_of, heading, row

import fracepi
from fracepi.analysis.error_models import best_dispersion, deviance_residuals, log_probability
from fracepi.analysis.likelihood import Likelihood
from fracepi.analysis.search import starting_positions

STUDY = Path(fracepi.__file__).parent / "cli" / "examples" / "dengue" / "study.yaml"
FIXED = ("N", "mu", "sigma", "gamma", "sigma_v", "mu_v", "omega", "m")


@njit
def rates(x, t, p):
    people, mu, sigma, gamma, sigma_v, mu_v, omega, m, b, a, phase = p
    s, e, i, r, s_v, e_v, i_v, _ = x
    infected, infected_v = b * i_v * s / people, b * s_v * i / people
    emergence = mu_v * m * people * (1 + a * np.cos(2 * np.pi * (t - phase) / 12))
    return (
        mu * people - infected + omega * r - mu * s,
        infected - (sigma + mu) * e,
        sigma * e - (gamma + mu) * i,
        gamma * i - (omega + mu) * r,
        emergence - infected_v - mu_v * s_v,
        infected_v - (sigma_v + mu_v) * e_v,
        sigma_v * e_v - mu_v * i_v,
        sigma * e,
    )


def scipy_fit(likelihood: Likelihood) -> float:
    """LSODA inside trust-region least squares on the deviance residuals, in turn with the dispersion."""
    counts, times = likelihood.counts, np.append(0, likelihood.observations.times)

    def means(position):
        values = likelihood.model.values(changes=likelihood.values(position))
        p = np.array([values.given[name] for name in (*FIXED, "b", "a", "phase")])
        counted = odeint(rates, np.append(values.initial, 0), times, (p,), rtol=1e-6, atol=1e-6)[:, -1]
        return np.fmax(values.given["rho"] * np.diff(counted)[likelihood.used[:, 0]], 1e-9)

    def residuals(position, dispersion):
        return deviance_residuals(counts, means(position), dispersion)

    heights = []
    for position in starting_positions(likelihood, 17, seed=0):
        for _ in range(2):
            spread = (best_dispersion(counts, means(position)),)
            position = least_squares(residuals, position, bounds=(0, 1), diff_step=1e-4, ftol=1e-5, args=spread).x
        top = means(position)
        heights.append(log_probability(counts, top, best_dispersion(counts, top)))
    return max(heights)


def main() -> None:
    study = fracepi.load(STUDY)
    fracepi.fit(study, starts=0)  # compiles the model
    rates(np.ones(8), 0.0, np.ones(11))
    ours, found = best_of(1, lambda: fracepi.fit(study))
    with warnings.catch_warnings(action="ignore"):
        theirs, height = best_of(1, lambda: scipy_fit(Likelihood(study, "as_fitted")))
    heading("Fit", "Starts", "Log-likelihood", "CPU s", "Ratio")
    row("fracepi", str(len(found.starts)), f"{found.log_likelihood:.3f}", f"{ours:.1f}", "1")
    row("SciPy with numba rates", "17", f"{height:.3f}", f"{theirs:.1f}", f"{theirs / ours:.1f}")


if __name__ == "__main__":
    main()
