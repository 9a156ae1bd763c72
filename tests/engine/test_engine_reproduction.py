"""R0, its indices, equilibria and stability, against closed forms."""

from math import atan, exp, pi, sqrt

import numpy as np
import pytest
from scipy.stats import qmc

import fracepi
from fracepi.analysis.disease_free import ReproductionWarning
from fracepi.analysis.polynomial import endemic_polynomial, positive_root_counts
from fracepi.analysis.reproduction import reproduction_numbers
from fracepi.analysis.sampling import latin_hypercube
from fracepi.stages.reproduction.compute import reproduction_tables
from fracepi.stages.sampling.compute import sampling_tables

SEIR = """
model:
  states: {S: 9e6, E: 0, I: 10, R: 0}
  parameters: {births: 2e5, beta: 500, sigma: 45, gamma: 70, mu: 0.02, unused: 1}
  raise_to_order: [beta, gamma]
  define: {force: beta * I / 1e7}
  infected: [E, I]
  flows:
    - {to: S, rate: births}
    - {from: S, to: E, rate: force * S, infection: true}
    - {from: E, to: I, rate: sigma * E}
    - {from: I, to: R, rate: gamma * I}
    - {from: S, rate: mu * S}
    - {from: E, rate: mu * E}
    - {from: I, rate: mu * I}
    - {from: R, rate: mu * R}
"""
SEIR_R0 = 500 * 45 / (45.02 * 70.02)
CLOSED = """
model:
  states: {S: 900, I: 100, R: 0}
  parameters: {beta: 2, gamma: 0.5, waning: 0}
  infected: [I]
  flows:
    - {from: S, to: I, rate: beta * S * I / (S + I + R), infection: true}
    - {from: I, to: R, rate: gamma * I}
    - {from: R, to: S, rate: waning * R}
"""
LEAKY_VACCINE = """
model:
  states: {S: 0.9, V: 0, I: 0.1}
  parameters: {beta: 3}
  infected: [I]
  define: {force: beta * I}
  new_infections: {I: force * (S + 0.2 * V)}
  equations:
    S: 0.01 - force * S - 0.31 * S + I
    V: 0.3 * S - 0.2 * force * V - 0.01 * V
    I: force * (S + 0.2 * V) - 1.01 * I
"""


def test_two_risk_groups(study):
    groups = study("""
model:
  states: {H: 0.01, L: 0}
  infected: [H, L]
  flows:
    - {to: H, rate: (10 * H + 0.1 * L) * (0.2 - H), infection: true}
    - {to: L, rate: (0.1 * H + L) * (0.8 - L), infection: true}
    - {from: H, rate: H}
    - {from: L, rate: L}
""")
    assert fracepi.r0(groups) == pytest.approx(2.0013319, abs=5e-8)


def test_host_and_vector_give_a_square_root(study):
    equations, new = {"x": "a*y*(1 - x) - x", "y": "b*x*(1 - y) - y"}, {"x": "a*y*(1 - x)", "y": "b*x*(1 - y)"}
    model = {"states": {"x": 0.01, "y": 0}, "parameters": {"a": 2, "b": 3}, "infected": ["x", "y"]}
    ross = study(model={**model, "equations": equations, "new_infections": new})
    assert fracepi.r0(ross) == pytest.approx(sqrt(6))
    assert fracepi.sensitivity(ross).tolist() == pytest.approx([0.5, 0.5])
    assert fracepi.equilibria(ross)[1].state.tolist() == pytest.approx([5 / 9, 5 / 8])


@pytest.mark.parametrize("order", [0.7, 1])
def test_seir_r0_and_indices_of_the_parameters_as_they_enter(study, order):
    beta, gamma = 500**order, 70**order
    through_deaths = -1 - 0.02 / 45.02 - 0.02 / (gamma + 0.02)
    indices = [1, 1, 0.02 / 45.02, -gamma / (gamma + 0.02), through_deaths, 0]
    assert fracepi.r0(study(SEIR), order) == pytest.approx(beta * 45 / (45.02 * (gamma + 0.02)), rel=1e-12)
    assert fracepi.sensitivity(study(SEIR), order).tolist() == pytest.approx(indices, rel=1e-8)


def test_seir_equilibria(study):
    free, endemic = fracepi.equilibria(study(SEIR))
    infectious = 1e7 * 0.02 * (SEIR_R0 - 1) / 500
    assert free.state.tolist() == pytest.approx([1e7, 0, 0, 0])
    assert endemic.state.tolist() == pytest.approx(
        [1e7 / SEIR_R0, infectious * 70.02 / 45, infectious, infectious * 3500]
    )
    assert (free.stable, endemic.stable) == (False, True)


def test_below_threshold_only_a_stable_disease_free_state(study):
    (free,) = fracepi.equilibria(study(SEIR).with_values({"beta": 69}))
    assert (free.kind, free.stable) == ("disease-free", True)


def test_a_closed_population_is_endemic_only_if_immunity_wanes(study):
    with pytest.warns(ReproductionWarning, match="not unique.*S = 900, R = 0"):
        assert fracepi.r0(study(CLOSED)) == pytest.approx(4)
    with pytest.warns(ReproductionWarning, match="not unique"):
        assert [state.kind for state in fracepi.equilibria(study(CLOSED))] == ["disease-free"]
    endemic = fracepi.equilibria(study(CLOSED).with_values({"waning": 0.1}))[1]
    assert endemic.state.tolist() == pytest.approx([250, 125, 625])
    assert endemic.stable


def test_tallies_of_cases_and_deaths_change_nothing(study):
    tallied = SEIR.replace("R: 0}", "R: 0, C: 0, D: 0}").replace("{from: S, rate", "{from: S, to: D, rate")
    tallied = study(tallied + "    - {to: C, rate: force * S}\n")
    endemic = fracepi.equilibria(tallied)[1]
    assert fracepi.r0(tallied) == pytest.approx(SEIR_R0)
    assert endemic.state["S"] == pytest.approx(1e7 / SEIR_R0)
    assert endemic.state[["C", "D"]].isna().all()
    assert endemic.stable


def test_backward_bifurcation(study):
    """Brauer (2004): the endemic levels solve a quadratic, which here has two positive roots below R0 = 1."""
    leaky = study(LEAKY_VACCINE)
    quadratic = [0.2 * 3, 0.01 + 0.2 * 0.3 + 0.2 * 1.01 - 0.2 * 3, 1.01 * 0.31 / 3 - 0.07]
    levels = np.sort(np.roots(quadratic))[::-1]
    found = fracepi.equilibria(leaky)
    assert fracepi.r0(leaky) == pytest.approx(3 * 0.07 / (0.31 * 1.01))
    assert [state.state["I"] for state in found] == pytest.approx([0, *levels])
    assert [state.stable for state in found] == [True, True, False]
    assert np.sort(np.roots(endemic_polynomial(leaky.model(), ["force"])))[::-1] == pytest.approx(3 * levels)
    assert positive_root_counts("+-+") == [0, 2]


def test_a_spiral_that_is_unstable_at_order_one_is_stable_at_a_lower_order(study):
    """At the endemic state (1, 1) the Jacobian is [[1/2, -1], [1, 0]]."""
    equations = {"S": "S * (S * (5 - S) / 6 + 1/3 - I)", "I": "S * I - I"}
    model = {"states": {"S": 4, "I": 1}, "infected": ["I"], "new_infections": {"I": "S * I"}}
    spiral = study(model={**model, "equations": equations})
    critical = atan(sqrt(15)) / (pi / 2)
    below, above = (fracepi.equilibria(spiral, critical + change)[1] for change in (-1e-3, 1e-3))
    assert below.state.tolist() == pytest.approx([1, 1])
    assert (below.stable, above.stable) == (True, False)


@pytest.mark.parametrize(
    ("old", "new", "error", "message"),
    [
        ("rate: births", "rate: 2 * mu * S", fracepi.SolverError, "no disease-free steady state"),
        ("force * S,", "force * S + 1,", fracepi.SolverError, "E fills even when nobody is infected"),
        ("force * S,", "force * S * (2 + sin(t)),", fracepi.StudyError, "do not depend on t"),
    ],
)
def test_an_undefined_r0_is_explained(study, old, new, error, message):
    with pytest.raises(error, match=message):
        fracepi.r0(study(SEIR.replace(old, new)))


MASS_ACTION = CLOSED.replace("(S + I + R)", "1000")


def test_a_given_disease_free_state_follows_the_parameters(study):
    given = study(MASS_ACTION.replace("waning: 0", "waning: 0, all: 1000") + "reproduction: {disease_free: {S: all}}")
    assert fracepi.r0(given) == pytest.approx(4)
    assert fracepi.r0(given, values={"all": 500}) == pytest.approx(2)
    assert fracepi.sensitivity(given)["all"] == pytest.approx(1)
    assert fracepi.r0(study(MASS_ACTION + "reproduction: {disease_free: {S: S + I}}")) == pytest.approx(4)


def test_a_given_state_that_is_not_steady_is_used_and_named(study):
    with pytest.warns(ReproductionWarning, match="not steady in S"):
        assert fracepi.r0(study(SEIR + "reproduction: {disease_free: {S: 5e6}}")) == pytest.approx(SEIR_R0 / 2)


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ("disease_free: {I: 1}", "'I' is infected"),
        ("disease_free: {S: t}", "'t' cannot be used"),
        ("bifurcation: {parameter: bta, range: [1, 2]}", "did you mean 'beta'"),
        ("contours: {plane: {beta: [1, 2], order: [0.5, 2]}}", r"in \(0, 1\]"),
    ],
)
def test_mistakes_in_the_section(study, section, message):
    with pytest.raises(fracepi.StudyError, match=message):
        study(SEIR + f"reproduction: {{{section}}}")


def test_each_total_is_kept_only_if_its_members_settle_in_one_way(study):
    """The immune hosts could be any number, but every mosquito is susceptible in the end."""
    model = study("""
model:
  states: {S: 70, I: 30, R: 0, U: 0, Y: 500}
  infected: [I, Y]
  flows:
    - {from: S, to: I, rate: S * Y / 100, infection: true}
    - {from: I, to: R, rate: I}
    - {from: U, to: Y, rate: U * I / (S + I + R), infection: true}
    - {from: Y, to: U, rate: 2 * Y}
""")
    with pytest.warns(ReproductionWarning, match="S = 70, R = 0, U = 500"):
        assert fracepi.r0(model) == pytest.approx(sqrt(0.7 / 2 * 500 / 70))


def test_far_starts_keep_the_total_of_a_closed_population(study):
    closed = study(CLOSED.replace("waning: 0", "waning: 0.1") + "reproduction: {threshold: {draws: 5}}")
    assert sampling_tables(closed, 1)["threshold"]["attracts"].all()


def test_indices_that_exist_are_given_and_the_others_explained(study):
    apart = study(SEIR.replace("rate: births", "rate: nu * (S + E + I + R)").replace("births: 2e5", "nu: 0.02"))
    with pytest.warns(ReproductionWarning, match="nu has no sensitivity index"):
        indices = fracepi.sensitivity(apart)
    assert indices[["beta", "gamma"]].tolist() == pytest.approx([1, -70 / 70.02])
    assert set(indices.attrs["notes"]) == set(indices.index[indices.isna()]) == {"nu", "mu"}


def test_indices_beside_a_kink_and_on_it(study):
    capped = study(SEIR.replace("beta * I / 1e7", "'min(beta, cap) * I / 1e7'").replace("unused: 1", "cap: 500.5"))
    assert fracepi.sensitivity(capped)[["beta", "cap"]].tolist() == pytest.approx([1, 0])
    with pytest.warns(ReproductionWarning, match="kink"):
        assert np.isnan(fracepi.sensitivity(capped.with_values({"cap": 500}))["beta"])


def test_growth_that_is_not_marked_as_infection_has_no_r0(study):
    growing = study(SEIR + "    - {to: I, rate: unused * I}\n")
    with pytest.raises(fracepi.SolverError, match="grow even without new infections"):
        fracepi.r0(growing, values={"unused": 80})
    numbers = reproduction_numbers(growing.model(), [{"unused": 0}, {"unused": 80}, {"mu": 0}])
    assert numbers == pytest.approx([SEIR_R0, np.nan, np.nan], nan_ok=True)


def test_the_order_as_a_contour_axis(study):
    rows = reproduction_tables(study(SEIR + "reproduction: {contours: {a: {beta: [9, 900], order: [0.5, 1]}}}"))
    x, y, found = rows["contours"][["x", "y", "r0"]].to_numpy().T
    assert found == pytest.approx(x**y * 45 / (45.02 * (70**y + 0.02)))


@pytest.mark.filterwarnings("ignore:`orders` by state")
@pytest.mark.parametrize("key", ["operator: atangana-baleanu", "orders: {I: 0.7}", "fractal_dimension: 0.9"])
def test_r0_and_equilibria_do_not_depend_on_the_operator(study, key):
    other = study(SEIR.replace("raise_to_order: [beta, gamma]", f"order: 0.9999\n  {key}"))
    assert fracepi.r0(other) == pytest.approx(SEIR_R0)
    assert fracepi.equilibria(other)[1].state["S"] == pytest.approx(1e7 / SEIR_R0)


LATENT = """
model:
  states: {S: 0.9, E: 0, I: 0.1}
  parameters: {beta: 3, gamma: 1, mu: 0.1, tau: 2}
  infected: [E, I]
  flows:
    - {to: S, rate: mu}
    - {from: S, to: E, rate: beta * S * I, infection: true}
    - {from: E, to: I, rate: "exp(-mu * tau) * beta * lag(S, tau) * lag(I, tau)"}
    - {from: I, rate: gamma * I}
    - {from: S, rate: mu * S}
    - {from: E, rate: mu * E}
"""


@pytest.mark.parametrize("beta", [0.5, 3])
def test_a_fixed_latent_period(study, beta):
    latent, number = study(LATENT).with_values({"beta": beta}), beta * exp(-0.2)
    free, *endemic = fracepi.equilibria(latent)
    assert fracepi.r0(latent) == pytest.approx(number)
    assert fracepi.sensitivity(latent)["tau"] == pytest.approx(-0.2)
    assert free.stable == (number < 1)
    assert [each.state["S"] for each in endemic] == pytest.approx([1 / number] if number > 1 else [])


def test_what_only_the_history_fixes_is_not_guessed(study):
    immune = study(CLOSED.replace("rate: waning * R", 'rate: "gamma * lag(I, 3)"'))
    with pytest.warns(ReproductionWarning, match="depend on the history"):
        assert len(fracepi.equilibria(immune)) == 1
    model = {"states": {"I": 0.1}, "infected": ["I"], "new_infections": {"I": "I * (1 - I)"}}
    fixed = study(model={**model, "equations": {"I": "I * (1 - I) - lag(I, 2) * (1 - lag(I, 2))"}})
    with pytest.raises(fracepi.SolverError, match="after a fixed time"):
        fracepi.r0(fixed)


def test_a_closed_ring_of_patches(study):
    """People move to the next patch, so there is one total, and each patch ends with an equal share."""
    patches, flows = range(16), []
    for p in patches:
        flows += [
            {"from": f"S{p}", "to": f"I{p}", "rate": f"3e-6 * S{p} * I{p}", "infection": True},
            {"from": f"I{p}", "to": f"S{p}", "rate": f"I{p}"},
            *({"from": f"{kind}{p}", "to": f"{kind}{(p + 1) % 16}", "rate": f"0.1 * {kind}{p}"} for kind in "SI"),
        ]
    states = {f"{kind}{p}": 0 for kind in "SI" for p in patches} | {"S0": 15e6, "I7": 1e6}
    ring = study(model={"states": states, "flows": flows, "infected": [f"I{p}" for p in patches]})
    free, endemic = fracepi.equilibria(ring)
    assert fracepi.r0(ring) == pytest.approx(3)
    assert endemic.state.to_numpy() == pytest.approx(np.repeat([1e6 / 3, 2e6 / 3], 16))
    assert (free.stable, endemic.stable) == (False, True)


def test_the_latin_hypercube_is_scipys():
    ours = latin_hypercube(dict.fromkeys("abc", (0, 1)), 50, seed=7)
    assert ours.to_numpy() == pytest.approx(qmc.LatinHypercube(3, rng=7).random(50), abs=1e-15)
