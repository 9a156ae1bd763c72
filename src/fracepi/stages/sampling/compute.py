"""R0 and the equilibria over samples of the parameters."""

import numpy as np
import pandas as pd

from fracepi.analysis.equilibria import find_equilibria
from fracepi.analysis.reproduction import reproduction_number, without_tallies
from fracepi.analysis.sampling import latin_hypercube, prcc, sampling_ranges
from fracepi.engine.compiled import dynamics
from fracepi.numerics.steady import settle
from fracepi.stages.reproduction.compute import formula_values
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


def _correlations(study: Study, variant: str, seed: int) -> list[pd.DataFrame]:
    model, section = study.model(variant), study.spec.reproduction
    assert section.sampling
    sample = latin_hypercube(sampling_ranges(model, section.sampling), section.sampling.draws, seed)
    draws = sample.to_dict("records")
    outputs = {"model": [reproduction_number(model, draw) for draw in draws]}
    if (formulas := section.formulas) and formulas.r0:
        outputs["formula"] = [evaluate(parse(formulas.r0), formula_values(model, formulas, draw)) for draw in draws]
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
    number = reproduction_number(model, draw)
    free, *endemic = find_equilibria(model, draw, SEARCH_STARTS)
    moving = without_tallies(model)
    expected = (endemic[0] if endemic and number > 1 else free).state.to_numpy()[moving]
    system = dynamics(model, model.values(changes=draw))
    starts = (
        np.where(system.initial > 0, system.initial, 1.0) * 10 ** random.uniform(-1, 0, len(model.states))
        for _ in range(FAR_STARTS)
    )
    reached = (settle(system, start, moving) for start in starts)
    return {
        "r0": number,
        "side": "above" if number > 1 else "below",
        "disease_free_stable": free.stable,
        "endemic": len(endemic),
        "endemic_stable": sum(state.stable for state in endemic),
        "attracts": all(
            x is not None and np.allclose(x[moving], expected, 1e-4, 1e-9 * expected.max()) for x in reached
        ),
    }
