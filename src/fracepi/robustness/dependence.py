"""How far a fit's residuals belie its error model, and how much wider its intervals must be for that."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import special

from fracepi.analysis.forecast import correlation
from fracepi.analysis.likelihood import CONFIDENCE, Likelihood

GREATEST_CORRELATION = 0.95


@dataclass(frozen=True)
class Dependence:
    inflation: float = 1.0
    """How many times the variance of an estimate exceeds what the error model implies."""
    note: str = ""


def dependence(likelihood: Likelihood, means: np.ndarray, dispersion: float) -> Dependence:
    """The product of three factors. Each is 1 unless the residuals reject its absence at the 5% level.

    A lag-1 correlation r gives (1 + r) / (1 - r), as for the mean of a first-order autoregression. Correlations
    between k columns give 1 + (k - 1) times their mean. Poisson counts that scatter more give Pearson's ratio.
    """
    table = np.full(likelihood.used.shape, np.nan)
    table[likelihood.used] = likelihood.error_model.residuals(likelihood.counts, means, dispersion)
    columns = dict(zip(likelihood.observations.observe, table.T, strict=True))
    serial = {f"successive periods of {name}": correlation(x[:-1], x[1:]) for name, x in columns.items()}
    crossed = {f"{a} and {b}": correlation(columns[a], columns[b]) for a, b in combinations(columns, 2)}
    level = (1 - CONFIDENCE) / (len(serial) + len(crossed))
    # A curve that is fitted through the counts takes up some of their correlation, which is added back.
    taken_up = len(likelihood.space.names) / len(columns)
    unbiased = {what: r + (taken_up + (2 + taken_up) * r) / pairs for what, (r, pairs) in serial.items() if pairs}
    serial = {what: found for what, found in serial.items() if _chance(*found) < level}
    crossed = {what: found for what, found in crossed.items() if _chance(*found) < level}

    strongest = min(max((unbiased[what] for what in serial), default=0.0), GREATEST_CORRELATION)
    # A short series cannot tell a long memory from a wrong curve. It keeps one independent period more than it fits.
    memory, most = (1 + strongest) / (1 - strongest), max(len(table) / (taken_up + 1), 1.0)
    inflation = min(memory, most) * (1 + 2 * sum(r for r, _ in crossed.values()) / len(columns))
    correlated = [f"{what} (r = {r:.2f})" for what, (r, _) in (serial | crossed).items()]
    causes = [f"residuals are correlated between {'; '.join(correlated)}"] if correlated else []
    if likelihood.error_model.name == "poisson":
        pearson = float(np.sum((likelihood.counts - means) ** 2 / means))
        if special.chdtrc(likelihood.freedom, pearson) < 1 - CONFIDENCE:
            inflation *= pearson / likelihood.freedom
            causes.append(f"the counts have {pearson / likelihood.freedom:.3g} times a Poisson count's variance")
    if not causes:
        return Dependence()
    note = f"Intervals are about {math.sqrt(inflation):.1f} times wider, as {', and '.join(causes)}."
    if memory > most:
        note += " The series is too short to measure so strong a correlation, so they may still be too narrow."
    return Dependence(inflation, note)


def _chance(r: float, pairs: int) -> float:
    """Of so large a correlation between independent numbers, by Student's t."""
    if not r > 0:
        return 1.0
    return float(special.stdtr(pairs - 2, -r * math.sqrt((pairs - 2) / max(1 - r**2, 1e-300))))
