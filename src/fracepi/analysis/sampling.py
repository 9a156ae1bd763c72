"""Latin hypercube samples and rank correlations."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from fracepi.errors import StudyError
from fracepi.study.model import Model
from fracepi.study.sections.reproduction import Sampling

Ranges = Mapping[str, tuple[float, float]]


def latin_hypercube(ranges: Ranges, draws: int, seed: int, logarithmic: Collection[str] = ()) -> pd.DataFrame:
    # The draws of scipy.stats.qmc.LatinHypercube, whose import takes longer than most jobs that need them.
    random = np.random.default_rng(seed).spawn(1)[0]
    within = random.uniform(size=(draws, len(ranges)))
    strata = np.array([random.permutation(draws) + 1 for _ in ranges]).reshape(len(ranges), draws)
    unit = (strata.T - within) / draws
    columns = {
        name: lower * (upper / lower) ** share if name in logarithmic else lower + (upper - lower) * share
        for (name, (lower, upper)), share in zip(ranges.items(), unit.T, strict=True)
    }
    return pd.DataFrame(columns)


def sampling_ranges(model: Model, sampling: Sampling) -> Ranges:
    """A parameter that is zero, or derived from others, varies only if it is given a range."""
    given = model.values().given
    varied = sampling.parameters or model.free_parameters
    spread = {
        name: (given[name] * (1 - sampling.spread), given[name] * (1 + sampling.spread))
        for name in varied
        if given[name]
    }
    return {**spread, **sampling.ranges}


def prcc(inputs: Any, output: Any, confidence: float = 0.95) -> pd.DataFrame:
    """Partial rank correlations of each input column with the output, beside plain rank correlations.

    A partial rank correlation is that of the ranks of one input and of the output, once the linear effect of
    the other inputs' ranks is taken out of both. With n draws and k other inputs, intervals use Fisher's z with
    variance 1 / (n - 3 - k), and p-values Student's t with n - 2 - k degrees of freedom.

    Args:
        inputs: A DataFrame or array, with a row for each draw and a column for each input.
        output: A number for each draw.
        confidence: Of the intervals.

    Returns:
        A row for each input, with `prcc` and `spearman`, and for each of them `_lower`, `_upper` and `_p`.

    Raises:
        StudyError: There are too few draws, the lengths differ, or a column is constant or not finite.

    Example:
        >>> draws = pd.DataFrame(np.random.default_rng(1).uniform(1, 2, (200, 2)), columns=["beta", "gamma"])
        >>> fracepi.prcc(draws, draws["beta"] / draws["gamma"])["prcc"].round(1).to_dict()
        {'beta': 1.0, 'gamma': -1.0}
    """
    from scipy import special

    if not 0 < confidence < 1:
        raise StudyError(f"the confidence must be between 0 and 1, found {confidence}")
    try:
        table = pd.DataFrame(inputs)
        data = np.column_stack([table.to_numpy(float), np.asarray(output, dtype=float).reshape(len(table))])
    except (TypeError, ValueError):
        raise StudyError("expected a table of numbers, and one number as the output of each of its rows") from None
    draws, controlled = len(data), table.shape[1] - 1
    if draws < controlled + 5:
        raise StudyError(f"partial correlations of {controlled + 1} inputs need {controlled + 5} draws or more")
    for name, column in zip([*table.columns, "the output"], data.T, strict=True):
        if not np.isfinite(column).all() or not np.ptp(column):
            raise StudyError(f"{name} is constant or not finite, so it has no rank correlation")
    ranks = np.corrcoef(pd.DataFrame(data).rank(), rowvar=False)
    # The ridge keeps the inverse defined when one input alone fixes the output's ranks.
    precision = np.linalg.inv(ranks + 1e-13 * np.eye(len(ranks)))
    partial = -precision[:-1, -1] / np.sqrt(np.diag(precision)[:-1] * precision[-1, -1])
    columns: dict[str, np.ndarray] = {}
    for name, found, lost in (("prcc", partial, controlled), ("spearman", ranks[:-1, -1], 0)):
        r = np.clip(found, -1 + 1e-15, 1 - 1e-15)
        reach, freedom = special.ndtri((1 + confidence) / 2) / np.sqrt(draws - 3 - lost), draws - 2 - lost
        columns |= {
            name: r,
            f"{name}_lower": np.tanh(np.arctanh(r) - reach),
            f"{name}_upper": np.tanh(np.arctanh(r) + reach),
            f"{name}_p": 2 * special.stdtr(freedom, -np.abs(r) * np.sqrt(freedom / (1 - r**2))),
        }
    return pd.DataFrame(columns, index=pd.Index(table.columns, name="parameter"))
