"""R0 and the equilibria over samples of the parameters."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np
import pandas as pd

from fracepi.analysis.equilibria import Landscape
from fracepi.analysis.reproduction import reproduction_number, reproduction_numbers
from fracepi.analysis.sampling import latin_hypercube, prcc, sampling_ranges
from fracepi.errors import FracepiError, SolverError
from fracepi.numerics.steady import with_totals
from fracepi.stages.reproduction.compute import with_definitions
from fracepi.stages.task import Tables, Task
from fracepi.study.expressions import evaluate, parse
from fracepi.study.model import Model
from fracepi.study.study import Study

SEARCH_STARTS = 6
FAR_STARTS = 3


def sample_r0(task: Task) -> Tables:
    return sampling_tables(task.study, task.settings["seed"])


def sampling_tables(study: Study, seed: int) -> dict[str, pd.DataFrame]:
    section, variants = study.spec.reproduction, study.variants("reproduction")
    tables = {}
    if section.sampling:
        tables["prcc"] = pd.concat([table for name in variants for table in _correlations(study, name, seed)])
    if section.threshold:
        tables["threshold"] = pd.concat([_threshold(study, name, seed) for name in variants])
    return tables


@contextmanager
def _naming(draw: Mapping[str, float]) -> Iterator[None]:
    try:
        yield
    except FracepiError as failure:
        listed = ", ".join(f"{name} = {value:.6g}" for name, value in draw.items())
        raise SolverError(f"in the draw {listed or 'of the stated values'}: {failure}") from None


def _correlations(study: Study, variant: str, seed: int) -> list[pd.DataFrame]:
    model, section = study.model(variant), study.spec.reproduction
    assert section.sampling
    sample = latin_hypercube(sampling_ranges(model, section.sampling), section.sampling.draws, seed)
    draws = sample.to_dict("records")
    outputs = {"model": reproduction_numbers(model, draws)}
    for index in np.flatnonzero(np.isnan(outputs["model"])):
        with _naming(draws[index]):
            reproduction_number(model, draws[index])
    if (formulas := section.formulas) and formulas.r0:
        values = (model.values(changes=draw) for draw in draws)
        parameters = pd.DataFrame({"order": each.order, **each.entering} for each in values)
        known = with_definitions(formulas, {str(name): column.to_numpy() for name, column in parameters.items()})
        outputs["formula"] = np.broadcast_to(evaluate(parse(formulas.r0), known), len(draws))
    tables = []
    for name, output in outputs.items():
        table = prcc(sample, output).reset_index()
        reach = {f"{r}_interval": (table[f"{r}_upper"] - table[f"{r}_lower"]) / 2 for r in ("prcc", "spearman")}
        tables.append(pd.DataFrame({"variant": variant, "output": name, **table, **reach}))
    return tables


def _threshold(study: Study, variant: str, seed: int) -> pd.DataFrame:
    """A numerical check of stability theorems: the first draw is the study's own values."""
    model, sampling = study.model(variant), study.spec.reproduction.threshold
    assert sampling
    sample = latin_hypercube(sampling_ranges(model, sampling), sampling.draws, seed).to_dict("records")
    random = np.random.default_rng(seed)
    stated: dict[str, float] = {}
    rows = [_examine(model, draw, random) for draw in [stated, *sample]]
    return pd.DataFrame({"variant": variant, "draw": range(len(rows)), **pd.DataFrame(rows)})


def _examine(model: Model, draw: dict[str, float], random: np.random.Generator) -> dict[str, object]:
    with _naming(draw):
        number, at = reproduction_number(model, draw), Landscape(model, draw)
        free, *endemic = at.equilibria(SEARCH_STARTS)
    expected = (endemic[0] if endemic and number > 1 else free).state.to_numpy()[at.moving]
    usual = np.where(at.system.initial > 0, at.system.initial, np.minimum(1.0, at.sizes))
    starts = (usual * 10 ** random.uniform(-1, 0, len(usual)) for _ in range(FAR_STARTS))
    reached = (at.balance.settle(with_totals(start, at.totals, at.totals_from)) for start in starts)
    allowed = 1e-4 * np.abs(expected) + 1e-9 * at.sizes[at.moving]
    return {
        "r0": number,
        "side": "above" if number > 1 else "below",
        "disease_free_stable": free.stable,
        "endemic": len(endemic),
        "endemic_stable": sum(state.stable for state in endemic),
        "attracts": all(x is not None and (np.abs(x[at.moving] - expected) <= allowed).all() for x in reached),
    }
