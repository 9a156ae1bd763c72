"""The likelihood, which the fit shares, is in `fracepi.analysis.likelihood` and `fracepi.analysis.error_models`."""

from fracepi.analysis.error_models import LOG_DISPERSIONS, best_dispersion, deviance_residuals, log_probability
from fracepi.analysis.likelihood import CONFIDENCE, OBSERVATIONS, Likelihood

__all__ = [
    "CONFIDENCE",
    "LOG_DISPERSIONS",
    "OBSERVATIONS",
    "Likelihood",
    "best_dispersion",
    "deviance_residuals",
    "log_probability",
]
