"""Seeded models of many families against their closed forms, in any units and either way of writing them.

FRACEPI_FAMILY_DRAWS sets the number of models for each family and form.
"""

import os
import re
from math import sqrt
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import expit

import fracepi

DRAWS = int(os.environ.get("FRACEPI_FAMILY_DRAWS", "2"))
FAMILIES = {}
pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def family(states, infected, *flows):
    """A flow is `from > to: rate`, with ! for an infection. The function gives R0 and the endemic values of I."""

    def register(answers):
        FAMILIES[answers.__name__] = SimpleNamespace(
            states=states, infected=infected.split(), flows=flows, answers=answers
        )
        return answers

    return register


def deaths(states):
    return [f"{state} > : mu * {state}" for state in states]


def positive_roots(*coefficients):
    return [root.real for root in np.roots(coefficients) if not root.imag and root.real > 0]


SIR = {"S": "N - seed", "I": "seed", "R": 0}
RECOVERY = "I > R: g * I"


@family({**SIR, "E": 0}, "E I", " > S: mu * N", "S ! E: b * S * I / N", "E > I: s * E", RECOVERY, *deaths("SEIR"))
def seir(p):
    number = p.b * p.s / ((p.s + p.mu) * (p.g + p.mu))
    return number, [p.mu * p.N * (number - 1) / p.b]


@family({"S": "N - seed", "I": "seed"}, "I", "S ! I: b * S * I / N", "I > S: g * I")
def closed_sis(p):
    return p.b / p.g, [p.N * (1 - p.g / p.b)]


@family(SIR, "I", "S ! I: b * S * I / (S + I + R)", RECOVERY, "R > S: w * R")
def closed_sirs(p):
    return p.b / p.g, [p.N * (1 - p.g / p.b) * p.w / (p.w + p.g)]


@family(SIR, "I", " > S: mu * (S + I + R)", "S ! I: b * S * I / N", RECOVERY, *deaths("SIR"))
def births_that_match_deaths(p):
    number = p.b / (p.g + p.mu)
    return number, [p.mu * p.N * (number - 1) / p.b]


@family({"I": "seed"}, "I", " ! I: b * I * (N - I) / N", "I > : g * I")
def infected_alone(p):
    return p.b / p.g, [p.N * (1 - p.g / p.b)]


@family(
    {**SIR, "D": 0},
    "I",
    *(" > S: mu * N", "S ! I: b * S * I / (S + I + R)", "I > R: (1 - q) * g * I", "I > D: q * g * I", *deaths("SIR")),
)
def fatal_with_a_tally(p):
    number = p.b / (p.g + p.mu)
    return number, [p.mu * p.N * (number - 1) / (p.b - p.q * p.g) if number > 1 else 0]


@family(
    {**SIR, "B": 0},
    "I B",
    *(" > S: mu * N", "S ! I: w * S * B / (K + B)", RECOVERY, " > B: b * K * s / (w * N) * I", "B > : s * B"),
    *deaths("SIR"),
)
def cholera(p):
    number = p.b / (p.g + p.mu)
    return number, [p.mu * p.N * (number - 1) * p.w / (p.b * (p.w + p.mu))]


@family(
    {"S": "N - seed", "I": "seed", "U": "(1 - q) * K", "Y": "q * K"},
    "I Y",
    *(
        "S ! I: b * S * Y / K",
        "I > S: g * I",
        "U ! Y: s * U * I / N",
        " > U: s * (U + Y)",
        "U > : s * U",
        "Y > : s * Y",
    ),
)
def closed_hosts_and_vectors(p):
    return sqrt(p.b / p.g), [p.N * (p.b - p.g) / (p.b + p.g)]


@family(
    {"S": "N - seed", "V": 0, "I": "seed"},
    "I",
    *(" > S: mu * N", "S > V: w * S", "S ! I: 3 * b * S * I / N", "V ! I: 3 * q * b * V * I / N", "I > S: g * I"),
    *deaths("SVI"),
)
def leaky_vaccine(p):
    b, leaving = 3 * p.b, p.g + p.mu
    number = b * (p.mu + p.q * p.w) / ((p.mu + p.w) * leaving)
    shares = positive_roots(p.q * b, p.mu + p.q * (p.w + leaving - b), leaving * (p.mu + p.w) * (1 - number) / b)
    return number, [p.N * share for share in shares]


@family(SIR, "I", " > S: mu * N", "S ! I: b * S * I / N", RECOVERY, "I > R: g * I / (1 + I / beds)", *deaths("SIR"))
def saturated_treatment(p):
    # b mu N (beds + I) = (mu N + b I) ((g + mu) (beds + I) + g beds)
    right = np.polymul([p.b, p.mu * p.N], [p.g + p.mu, (2 * p.g + p.mu) * p.beds])
    return p.b / (2 * p.g + p.mu), positive_roots(*np.polysub(right, p.b * p.mu * p.N * np.array([1, p.beds])))


@family(
    {**SIR, "J": 0},
    "I J",
    *(" > S: mu * N", "S ! I: b * S * I / N", "S ! J: 2 * q * b * S * J / N", RECOVERY, "J > R: g * J"),
    *deaths("SIJR"),
)
def two_strains(p):
    """Where the second strain is alone, I is listed as the smallest positive number."""
    first, second = p.b / (p.g + p.mu), 2 * p.q * p.b / (p.g + p.mu)
    return max(first, second), [p.mu * p.N * (first - 1) / p.b, 1e-300 if second > 1 else 0]


@family({"S": "q * N", "I": "seed"}, "I", " > S: w * S * (1 - S / N)", "S ! I: b * S * I / N", "I > : g * I")
def logistic_hosts(p):
    return p.b / p.g, [p.w * p.N * (1 - p.g / p.b) / p.b]


@family(SIR, "I", " > S: mu * N", "S ! I: b * min(S, 2 * N) * max(I, 0) / N", "I > R: g * abs(I)", *deaths("SIR"))
def guarded_rates(p):
    number = p.b / (p.g + p.mu)
    return number, [p.mu * p.N * (number - 1) / p.b]


SWITCH = "I > R: g * I / (1 + exp(200 * (I / beds - 1)))"


@family(SIR, "I", " > S: mu * N", "S ! I: b * S * I / N", RECOVERY, SWITCH, *deaths("SIR"))
def treatment_that_collapses(p):
    """The roots of one equation in I, each bracketed on a fine grid."""

    def growth(level):
        return p.b * p.mu * p.N / (p.mu * p.N + p.b * level) - p.mu - p.g * (1 + expit(200 * (1 - level / p.beds)))

    grid = p.N * np.geomspace(1e-14, 1, 50_000)
    crossings = np.flatnonzero(np.diff(growth(grid) > 0))
    return p.b / (2 * p.g + p.mu), [brentq(growth, grid[i], grid[i + 1], xtol=1e-300) for i in crossings]


@family(SIR, "I", "S ! I: b * S * I / N", RECOVERY, SWITCH, "R > S: w * R")
def closed_with_treatment_that_collapses(p):
    def growth(level):
        recovery = p.g * (1 + expit(200 * (1 - level / p.beds)))
        return p.b * (1 - level * (1 + recovery / p.w) / p.N) - recovery

    grid = p.N * np.geomspace(1e-14, 1, 50_000)
    crossings = np.flatnonzero(np.diff(growth(grid) > 0))
    return p.b / (2 * p.g), [brentq(growth, grid[i], grid[i + 1], xtol=1e-300) for i in crossings]


def draw_parameters(random):
    def decades(lower, upper):
        return float(10 ** random.uniform(lower, upper))

    population, recovery = decades(0, 9), decades(-6, 3)
    return {
        "N": population,
        "K": population * decades(-3, 12),
        "seed": population * decades(-9, -0.1),
        "beds": population * decades(-8, -1),
        "g": recovery,
        "b": recovery * decades(-0.5, 1.2),
        "s": recovery * decades(-1, 2),
        "w": recovery * decades(-3, 0),
        "mu": recovery * decades(-5, -1),
        "q": float(random.uniform(0.02, 0.9)),
    }


def parsed(flow):
    origin, kind, to, rate = re.fullmatch(r"(\w*) ([>!]) (\w*): (.*)", flow).groups()
    return origin, to, rate, kind == "!"


def as_flows(kind, parameters, random):
    flows = [
        {"from": origin or None, "to": to or None, "rate": rate, "infection": infection}
        for origin, to, rate, infection in map(parsed, kind.flows)
    ]
    return {"states": kind.states, "parameters": parameters, "flows": flows, "infected": kind.infected}, 1.0


def as_equations(kind, parameters, random):
    """With the states in reverse order, and each in a unit of its own."""
    units = {f"unit_{state}": float(10 ** random.uniform(-6, 6)) for state in kind.states}
    equations, new = dict.fromkeys(kind.states, "0"), {}
    for origin, to, rate, infection in map(parsed, kind.flows):
        rate = re.sub(rf"\b({'|'.join(kind.states)})\b", r"(\1 * unit_\1)", rate)
        if origin:
            equations[origin] += f" - ({rate}) / unit_{origin}"
        if to:
            equations[to] += f" + ({rate}) / unit_{to}"
        if infection:
            new[to] = new.get(to, "0") + f" + ({rate}) / unit_{to}"
    states = {state: f"({kind.states[state]}) / unit_{state}" for state in reversed(kind.states)}
    model = {"states": states, "parameters": parameters | units, "equations": equations, "new_infections": new}
    return {**model, "infected": kind.infected[::-1]}, units["unit_I"]


@pytest.mark.parametrize("form", [as_flows, as_equations])
@pytest.mark.parametrize("name", FAMILIES)
def test_r0_and_every_endemic_state(study, name, form):
    kind, random = FAMILIES[name], np.random.default_rng([*name.encode(), *form.__name__.encode()])
    wrong, loaded = [], None
    for _ in range(DRAWS):
        parameters = draw_parameters(random)
        model, unit = form(kind, parameters, random)
        loaded = loaded.with_values(model["parameters"]) if loaded else study(model=model)
        number, levels = kind.answers(SimpleNamespace(**parameters))
        free, *endemic = fracepi.equilibria(loaded)
        found = [fracepi.r0(loaded), free.stable, *sorted(unit * each.state["I"] for each in endemic)]
        wanted = [number, number < 1, *sorted(level for level in levels if level > 0)]
        if len(found) != len(wanted) or not np.allclose(found, wanted, rtol=1e-6, atol=1e-200):
            wrong.append((found, wanted, model["parameters"]))
    assert not wrong, f"{len(wrong)} of {DRAWS}, such as {wrong[0]}"
