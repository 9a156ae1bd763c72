"""A simulation to a tolerance beside compiled peers, each told its cheapest setting that meets the tolerance.

    python benchmarks/simulation.py [ordinary|caputo]

The ratio is the peer's CPU time over fracepi's. The time of fracepi includes reading the model's numbers, choosing
the steps, estimating the error and making the frame. The error is the largest over states and times, relative to
each state's peak.
"""

import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import yaml
from compiled_peers import Peer
from timing import best_of, heading, in_turns, load, row

import fracepi

TOLERANCES = (1e-4, 1e-6)
MOST_STEPS = 100_000
PAPERS = ("dengue-sex", "dengue-logistic", "dengue-vertical", "dengue-sex-fractional", "leishmaniasis")
SEIRS = {
    "S": "mu * N + w * R - contact * S * I / N - mu * S",
    "E": "contact * S * I / N - (0.25 + mu) * E",
    "I": "0.25 * E - (0.15 + mu) * I",
    "R": "0.15 * I - (w + mu) * R",
}


def seirs(contact, horizon):
    model = {
        "states": {"S": 999_990, "E": 0, "I": 10, "R": 0},
        "parameters": {"N": 1e6, "mu": 4e-5, "w": 0.003},
        "define": {"contact": contact},
        "equations": SEIRS,
    }
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "study.yaml"
        file.write_text(yaml.safe_dump({"model": model, "simulate": {"horizon": horizon}}, sort_keys=False))
        return fracepi.load(file)


def studies():
    yield from ((name, load(name)) for name in PAPERS)
    yield "SEIRS, one outbreak", seirs("0.45", 200)
    yield "SEIRS, 20 seasons", seirs("0.45 * (1 + 0.15 * cos(2 * pi * t / 365))", 7300)


def error(states, exact, peaks):
    return (np.abs(states - exact) / peaks).max()


def cheapest_lsoda(peer, values, times, exact, tolerance):
    """The quickest of the loosest sufficient settings, with an absolute tolerance tied to the peaks or far below."""
    peaks, found = np.abs(exact).max(axis=0), []
    for scale in (1e-3 * peaks, 1e-9 * peaks):
        for setting in 10 * tolerance * 0.5 ** np.arange(25):
            work = partial(peer.lsoda, values, times, setting, scale)
            if error(work(), exact, peaks) <= tolerance:
                found.append((best_of(3, work)[0], work))
                break
    return min(found, key=lambda timed: timed[0])[1]


def ordinary():
    heading("Model", "Tolerance", "Rows", "fracepi ms", "LSODA ms", "Ratio", "fracepi error")
    for name, study in studies():
        model = study.model(study.variants("simulate")[0])
        peer, values = Peer(model), model.values(1)
        for tolerance in TOLERANCES:
            ours = partial(fracepi.simulate, study, 1, tolerance=tolerance)
            run = ours()
            times, peaks = run.index.to_numpy(), run.abs().max().to_numpy()
            exact = peer.lsoda(values, times, 1e-13, 1e-12 * peaks)
            time, peer_time = in_turns(ours, cheapest_lsoda(peer, values, times, exact, tolerance))
            cells = f"{1e3 * time:.2f}", f"{1e3 * peer_time:.2f}", f"{peer_time / time:.1f}"
            row(name, f"{tolerance:.0e}", f"{len(run):,}", *cells, f"{error(run.to_numpy(), exact, peaks):.0e}")


def fewest_steps(peer, values, horizon, exact, tolerance):
    """Within a factor of 1.3, for the error at the 100 evenly spaced times of `exact`."""
    for multiple in np.unique(np.round(1.3 ** np.arange(np.log(MOST_STEPS / 100) / np.log(1.3)))).astype(int):
        states = peer.product_rule(values, horizon, 100 * int(multiple))[::multiple]
        if error(states, exact, np.abs(exact).max(axis=0)) <= tolerance:
            return 100 * int(multiple)
    return None


def caputo(order=0.9):
    heading("Model", "Tolerance", "Steps", "Peer's steps", "fracepi ms", "Peer ms", "Ratio", "fracepi error")
    for name, study in studies():
        model = study.model(study.variants("simulate")[0])
        peer, values = Peer(model), model.values(order)
        finest = fracepi.simulate(study, order, tolerance=5e-8)
        times = np.linspace(0, finest.index[-1], 101)

        def sampled(run, times=times):
            return np.column_stack([np.interp(times, run.index, run[state]) for state in run])

        exact = sampled(finest)
        for tolerance in TOLERANCES:
            ours = partial(fracepi.simulate, study, order, tolerance=tolerance)
            run, steps = ours(), fewest_steps(peer, values, times[-1], exact, tolerance)
            time, peer_time = in_turns(ours, partial(peer.product_rule, values, times[-1], steps or MOST_STEPS))
            counts = f"{len(run) - 1:,}", f"{steps:,}" if steps else f"over {MOST_STEPS:,}"
            cells = f"{1e3 * time:.2f}", f"{1e3 * peer_time:.2f}", f"{peer_time / time:.1f}"
            own_error = error(sampled(run), exact, np.abs(exact).max(axis=0))
            row(name, f"{tolerance:.0e}", *counts, *cells, f"{own_error:.0e}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for table in (ordinary, caputo):
        if table.__name__ in (sys.argv[1:] or [table.__name__]):
            table()
