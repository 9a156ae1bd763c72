"""Seeded models of seven families, each checked against an independent solution and against itself in other units.

    python benchmarks/many_models.py [COUNT] [FIRST_SEED]

Every tenth model has an order below 1 and a horizon of up to two years. Each model is written as flows in days and
people, and again as equations with the states reversed, in other units of time and population.
"""

import sys
import tempfile
import warnings
from collections import Counter
from functools import cache
from pathlib import Path

import numba
import numpy as np
import yaml
from compiled_peers import FILL, product_rule
from timing import heading, row

import fracepi

sys.path.append(str(Path(__file__).parents[1] / "tests/engine"))
import families

TOLERANCE = 1e-4
ROWS = 300
VERDICTS = ("right", "silently wrong", "flagged", "refused", "no reference")


@cache
def study(family, forcing, as_flows):
    with tempfile.TemporaryDirectory() as folder:
        file, model = Path(folder) / "study.yaml", families.model_section(families.draw(0, family, forcing), as_flows)
        file.write_text(yaml.safe_dump({"model": model}, sort_keys=False))
        return fracepi.load(file)


@cache
def for_product_rule(family):
    """The family's rates, and their Jacobian by differences."""
    rates = families.python_rates(family, numba.njit)[0]

    def fill_rates(t, x, p, out):
        for i, rate in enumerate(rates(x, t, p)):
            out[i] = rate

    def fill_jacobian(t, x, p, out):
        base, moved = rates(x, t, p), x.copy()
        for j in range(len(x)):
            moved[j] += 1e-7 * abs(x[j]) + 1e-10 * x[0]
            for i, rate in enumerate(rates(moved, t, p)):
                out[i * len(x) + j] = (rate - base[i]) / (moved[j] - x[j])
            moved[j] = x[j]

    return [numba.cfunc(FILL, error_model="numpy")(function) for function in (fill_rates, fill_jacobian)]


def simulate(drawn, as_flows):
    loaded, values = study(drawn.family, drawn.forcing, as_flows), drawn.parameters | drawn.initial
    return fracepi.simulate(loaded, drawn.order, drawn.horizon, values=values)[list(drawn.initial)]


def references(drawn, times):
    """Two of different accuracy. Below order 1 they come from equal steps, and `times` must be even too."""
    if drawn.order == 1:
        return [families.reference(drawn, times, tolerance, numba.njit) for tolerance in (1e-12, 1e-13)]
    model = *for_product_rule(drawn.family), drawn.numbers(), drawn.order, np.array(list(drawn.initial.values()))
    return [product_rule(*model, drawn.horizon, ROWS * parts)[::parts] for parts in (100, 200)]


def judge(drawn, random):
    """The verdict, and the larger error of the two ways to write the model."""
    time, people = 10 ** random.uniform(-3, 2), 10 ** random.uniform(-9, 3)
    try:
        runs = simulate(drawn, True), simulate(drawn.in_units(time, people), False)
    except fracepi.SolverError:
        return "refused", np.nan
    if not all(run.attrs["converged"] for run in runs):
        return "flagged", np.nan
    times = np.linspace(0, drawn.horizon, ROWS + 1)
    if drawn.order == 1:  # nodes crowd where the states move
        times = np.union1d(times, runs[0].index[:: 1 + len(runs[0]) // ROWS])
    found = [
        np.column_stack([np.interp(times * unit, run.index, run[state]) for state in run]) / size
        for run, unit, size in zip(runs, (1, time), (1, people), strict=True)
    ]
    rough, exact = references(drawn, times)
    peaks = runs[0].abs().max().to_numpy()
    if not (np.abs(rough - exact) / peaks).max() <= 0.3 * TOLERANCE:
        apart = (np.abs(found[0] - found[1]) / peaks).max()
        return ("no reference", np.nan) if apart <= 2 * TOLERANCE else ("silently wrong", apart)
    error = max((np.abs(states - exact) / peaks).max() for states in found)
    return "right" if error <= TOLERANCE else "silently wrong", error


def main(count=1000, first=0):
    counts, worst = Counter(), Counter()
    for seed in range(first, first + count):
        random, kind = np.random.default_rng([seed, 1]), "Order 1" if seed % 10 else "Below order 1"
        drawn = families.draw(seed) if seed % 10 else families.draw(seed, order=random.uniform(0.6, 1), longest=730)
        verdict, error = judge(drawn, random)
        counts[kind, verdict] += 1
        if seed % 100 == 99:
            print(f"{seed + 1 - first} models done", file=sys.stderr)
        worst[kind] = np.fmax(worst[kind], error)
        if verdict != "right":
            print(
                f"seed {seed}, {drawn.family}, {drawn.forcing}, order {drawn.order:.2f}: {verdict} {error:.2g}",
                flush=True,
            )
    heading("Models", *map(str.capitalize, VERDICTS), "Largest error")
    for kind in sorted(worst, reverse=True):
        row(kind, *(str(counts[kind, verdict]) for verdict in VERDICTS), f"{worst[kind]:.1e}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main(*map(int, sys.argv[1:]))
