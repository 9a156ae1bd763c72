"""Seeded epidemic models of several families, and their solutions by SciPy.

A family's equations are fixed and only its numbers are drawn, so a thousand models need few compilations.
"""

import math
import re
import warnings
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.integrate import odeint

# Each flow is (from, to, rate). The infected states of one strain share a name's last digit, if they have one.
FAMILIES = {
    "sis": [("S", "I", "c * b * S * I / N"), ("I", "S", "g * I")],
    "sirs": [("S", "I", "c * b * S * I / N"), ("I", "R", "g * I")],
    "seirs": [("S", "E", "c * b * S * I / N"), ("E", "I", "k * E"), ("I", "R", "g * I")],
    "treatment": [("S", "I", "c * b * S * I / N"), ("I", "R", "g * I + 0.5 * g * I / (1 + I / K)")],
    "vector": [
        *(("S", "I", "c * b * S * Y / N"), ("I", "R", "g * I")),
        *(("", "X", "k * N"), ("X", "Y", "k * X * I / N"), ("X", "", "k * X"), ("Y", "", "k * Y")),
    ],
    "water": [
        *(("S", "I", "c * b * S * B / (1e6 * N + B)"), ("I", "R", "g * I")),
        *(("", "B", "1e6 * fast * I"), ("B", "", "fast * B")),
    ],
    "two-strain": [
        *(("S", "I", "c * b * S * I / N"), ("I", "R", "g * I")),
        *(("S", "I2", "c * 0.9 * b * S * I2 / N"), ("I2", "R", "0.85 * g * I2")),
    ],
}
STRAINS = (("E", "I", "Y", "B"), ("I2",))
# What multiplies the contact rate, and the rate of vaccination.
FORCINGS = {
    "none": ("1", "0"),
    "season": ("1 + season * cos(2 * pi * (t - first) / year)", "0"),
    "pulses": ("1", "(large * exp(-((t - first) / width)^2) + small * exp(-((t - second) / width)^2)) / width"),
    "lockdown": ("1 - 0.3 * (tanh((t - first) / width) - tanh((t - first - length) / width))", "0"),
    "campaign": ("1", "large / width * max(0, 1 - abs(t - second) / width)"),
    "switch": ("1 - 0.7 / (1 + exp(-steep * (I - K) / K))", "0"),
}
RATES = ("b", "g", "k", "fast", "mu", "w")
TIMES = ("year", "first", "second", "width", "length")
PEOPLE = ("N", "K")


@dataclass(frozen=True)
class Drawn:
    family: str
    forcing: str
    order: float
    horizon: float
    parameters: dict
    initial: dict

    def numbers(self):
        """The `p` of `python_rates`."""
        return np.array([*self.parameters.values(), list(FORCINGS).index(self.forcing)])

    def in_units(self, time, people):
        """The same model where a day is `time` and a person is `people`."""
        factors = dict.fromkeys(RATES, time**-self.order) | dict.fromkeys(TIMES, time) | dict.fromkeys(PEOPLE, people)
        factors |= dict.fromkeys(("large", "small"), time ** (1 - self.order))
        return replace(
            self,
            horizon=self.horizon * time,
            parameters={name: value * factors.get(name, 1) for name, value in self.parameters.items()},
            initial={name: value * people for name, value in self.initial.items()},
        )


def flows(family):
    own = FAMILIES[family]
    if family == "sis":
        return [*own, ("I", "S", "v * I")]
    hosts = [name for name in ("S", "E", "I", "I2", "R") if any(name in flow[:2] for flow in own)]
    deaths = [(name, "", f"mu * {name}") for name in hosts]
    return [*own, ("", "S", "mu * N"), *deaths, ("S", "R", "v * S"), ("R", "S", "w * R")]


def states(family):
    return list(dict.fromkeys(name for flow in flows(family) for name in flow[:2] if name))


def equation(family, state):
    terms = [f"+ ({rate})" for _, to, rate in flows(family) if to == state]
    return " ".join(terms + [f"- ({rate})" for origin, _, rate in flows(family) if origin == state])


def draw(seed, family=None, forcing=None, order=1.0, longest=36_500):
    """Times are in days. Populations run from 1 to 1e9, and horizons from 100 days to `longest`."""
    random = np.random.default_rng(seed)

    def spread(low, high):
        return float(math.exp(random.uniform(math.log(low), math.log(high))))

    family, forcing = family or str(random.choice(list(FAMILIES))), forcing or str(random.choice(list(FORCINGS)))
    horizon, people, recovery = round(spread(100, longest)), spread(1, 1e9), spread(0.05, 0.5)
    parameters = {
        **{"N": people, "K": people * spread(1e-3, 3e-2), "b": recovery * spread(0.8, 8), "g": recovery},
        **{"k": spread(0.07, 1), "fast": spread(0.1, 1e4), "mu": spread(3e-5, 1e-4)},
        **{"w": float(random.choice([0, spread(3e-4, 2e-2)])), "season": random.uniform(0.02, 0.4), "year": 365.0},
        **{"first": random.uniform(0.05, 0.9) * horizon, "second": random.uniform(0.05, 0.9) * horizon},
        **{"width": spread(0.02, 10), "length": spread(3, 100), "steep": spread(10, 1e4)},
        **{"large": spread(0.1, 1), "small": spread(1e-3, 0.05)},
    }
    cases = min(spread(1, 100), people * spread(1e-5, 1e-2))
    start = {"S": people - cases, "I": cases, "I2": cases / 3, "X": people}
    return Drawn(family, forcing, order, horizon, parameters, {name: start.get(name, 0.0) for name in states(family)})


def model_section(drawn, as_flows):
    """Written as flows, or as equations with the states in reverse."""
    contact, vaccination = FORCINGS[drawn.forcing]
    section = {"parameters": drawn.parameters, "define": {"c": contact, "v": vaccination}}
    if not as_flows:
        equations = {name: equation(drawn.family, name) for name in drawn.initial}
        return {**section, "states": dict(reversed(drawn.initial.items())), "equations": equations}
    listed = [dict(zip(("from", "to", "rate"), flow, strict=True)) for flow in flows(drawn.family)]
    return {**section, "states": drawn.initial, "flows": [{k: v for k, v in flow.items() if v} for flow in listed]}


@cache
def python_rates(family, wrap):
    """`rates(x, t, p)`, and the same with the infected states as logarithms, each passed through `wrap` if given.

    The last of `p` is the number of the forcing.
    """
    names = states(family)
    lines = [f"{', '.join(names)} = x", f"{', '.join(draw(0).parameters)}, forcing = p", "c, v = 1.0, 0.0"]
    for number, terms in enumerate(FORCINGS.values()):
        contact, vaccination = (re.sub(r"exp\((.*K)\)", r"exp(min(\1, 700.0))", term) for term in terms)
        lines.append(f"if forcing == {number}: c, v = {contact}, {vaccination}")
    lines.append(f"return np.array([{', '.join(equation(family, name) for name in names)}])")
    scope = {**vars(math), "np": np}
    exec("\n    ".join(["def rates(x, t, p):", *lines]).replace("^", "**"), scope)
    rates = wrap(scope["rates"]) if wrap else scope["rates"]

    def in_logarithms(z, t, p, strain):
        # A strain below exp(-100) acts linearly, so it can be raised to that level as a whole.
        x, highest = z.copy(), [-math.inf, -math.inf]
        for i in range(len(z)):
            if strain[i] >= 0:
                highest[strain[i]] = max(highest[strain[i]], z[i])
        for i in range(len(z)):
            if strain[i] >= 0:
                x[i] = math.exp(min(z[i] + max(0.0, -100 - highest[strain[i]]), 100.0))
        slopes = rates(x, t, p)
        for i in range(len(z)):
            if strain[i] >= 0:
                slopes[i] /= x[i] + 1e-300
        return slopes

    return rates, wrap(in_logarithms) if wrap else in_logarithms


def reference(drawn, times, tolerance, wrap=None):
    """By LSODA in the logarithms of the infected states, restarted around each pulse. `times` start at 0."""
    rates, in_logarithms = python_rates(drawn.family, wrap)
    given, p = drawn.parameters, drawn.numbers()
    strain = np.array([next((k for k, own in enumerate(STRAINS) if name in own), -1) for name in drawn.initial])
    centres = given["first"], given["second"], given["first"] + given["length"]
    events = [centre + k * given["width"] for centre in centres for k in (-8, -1, 0, 1, 8)]
    # Some infected states start at zero, so the first half day is solved without logarithms.
    edges = np.unique([0, 0.5, times[-1], *(event for event in events if 0.5 < event < times[-1])])
    x, rows = np.array(list(drawn.initial.values())), []
    for start, end in pairwise(edges):
        inside = times[(times >= start) & (times < end)]
        if start == 0:
            function, extra, floor = rates, (p,), 1e-6 * drawn.initial["I"]
        else:
            function, extra, floor = in_logarithms, (p, strain), np.where(strain >= 0, 1, 1e-6 * drawn.initial["I"])
        options = {"rtol": tolerance, "atol": tolerance * floor, "mxstep": 10**6, "hmax": 20, "tcrit": [end]}
        with warnings.catch_warnings(action="ignore"):
            piece = odeint(function, x, [start, *inside, end], extra, **options)
            if start == 0:
                piece[:, strain >= 0] = np.log(piece[:, strain >= 0])
        rows, x = [*rows, piece[1:-1]], piece[-1]
    found = np.vstack([*rows, x])
    found[:, strain >= 0] = np.exp(found[:, strain >= 0])
    return found


def distance(found, exact):
    """The largest over states and times, relative to each state's peak."""
    return float((np.abs(found - exact) / np.abs(exact).max(axis=0)).max())
