"""Latin hypercube samples and rank correlations."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from fracepi.errors import StudyError
from fracepi.study.model import Model
from fracepi.study.sections.reproduction import Sampling

Ranges = Mapping[str, tuple[float, float]]


def latin_hypercube(ranges: Ranges, draws: int, seed: int, logarithmic: Collection[str] = ()) -> pd.DataFrame:
    unit = stats.qmc.LatinHypercube(len(ranges), rng=seed).random(draws)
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

    Intervals use Fisher's z, and p-values Student's t with n - 2 - (inputs controlled for) degrees of freedom.
    """
    table = pd.DataFrame(inputs)
    data = np.column_stack([table.to_numpy(float), np.asarray(output, dtype=float)])
    draws, controlled = len(data), table.shape[1] - 1
    if draws < controlled + 5:
        raise StudyError(f"partial correlations of {controlled + 1} inputs need {controlled + 5} draws or more")
    for name, column in zip([*table.columns, "the output"], data.T, strict=True):
        if not np.isfinite(column).all() or not np.ptp(column):
            raise StudyError(f"{name} is constant or not finite, so it has no rank correlation")
    ranks = np.corrcoef(stats.rankdata(data, axis=0), rowvar=False)
    # The ridge keeps the inverse defined when one input alone fixes the output's ranks.
    precision = np.linalg.inv(ranks + 1e-13 * np.eye(len(ranks)))
    partial = -precision[:-1, -1] / np.sqrt(np.diag(precision)[:-1] * precision[-1, -1])
    columns: dict[str, np.ndarray] = {}
    for name, found, lost in (("prcc", partial, controlled), ("spearman", ranks[:-1, -1], 0)):
        r = np.clip(found, -1 + 1e-15, 1 - 1e-15)
        reach, freedom = stats.norm.ppf((1 + confidence) / 2) / np.sqrt(draws - 3 - lost), draws - 2 - lost
        columns |= {
            name: r,
            f"{name}_lower": np.tanh(np.arctanh(r) - reach),
            f"{name}_upper": np.tanh(np.arctanh(r) + reach),
            f"{name}_p": 2 * stats.t.sf(np.abs(r) * np.sqrt(freedom / (1 - r**2)), freedom),
        }
    return pd.DataFrame(columns, index=pd.Index(table.columns, name="parameter"))
