"""The as-run schemes and sweep, against closed forms and plain loops."""

import math

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import fracepi

LINEAR_QUADRATIC = math.tanh(1) / 2
"""The least integral of (x² + u²)/2 over [0, 1], with x' = u and x(0) = 1."""


def regulator(changes=None, control=None, **as_run):
    model = {"states": {"x": 1}, "parameters": {"a": 0}, "controls": {"u": [-5, 5]}, "equations": {"x": "u - a * x"}}
    return {
        "model": model,
        "control": {"horizon": 1, "cost": "(x^2 + u^2) / 2", "strategies": {"steer": ["u"]}, **(control or {})},
        "variants": {"as_run": {"model": changes or {}, "as_run": as_run}},
    }


def test_a_settled_sweep_finds_the_known_optimum(written):
    found = fracepi.as_run(written(regulator(sweep={"tolerance": 1e-9})), "steer")
    assert found.objective == approx(LINEAR_QUADRATIC, rel=1e-6)
    assert found.adjoints["x"].iloc[0] == approx(math.tanh(1), rel=1e-6)


def test_the_last_states_are_reported_with_the_updated_control(written):
    """From u = 0 the first pass has x = 1 and an adjoint of 1 - t. The second pass already meets a tolerance of 0.9."""
    found = fracepi.as_run(written(regulator(sweep={"relaxation": 0.25, "tolerance": 0.9})), "steer")
    first = -0.25
    assert found.passes == 2
    assert found.trajectory["x"].iloc[-1] == approx(1 + first / 2)
    assert found.trajectory["u"].iloc[0] == approx(first + 0.25 * (-(1 + first / 3) - first))


@pytest.mark.parametrize("seed", range(4))
def test_any_weights_give_the_plain_sum(written, seed):
    order, shift, rate = np.random.default_rng(seed).uniform(0.2, 1, 3).tolist()
    study = written(regulator(steps=30, weights=f"h^order / (k + {shift})", fixed={"u": "sin(t)"}))
    states, step = [1.0], 1 / 30
    for n in range(1, 31):
        states.append(
            1 + sum(step**order / (n - j + shift) * (math.sin(j * step) - rate * states[j]) for j in range(n))
        )
    found = fracepi.as_run(study, "steer", order, values={"a": rate})
    assert list(found.trajectory["x"]) == approx(states, rel=1e-12)
    assert found.passes == 0


@pytest.mark.parametrize(("order", "exact", "error"), [(1, math.exp(-1), 1e-12), (0.5, math.e * math.erfc(1), 5e-4)])
def test_the_default_schemes_solve_the_equation(written, order, exact, error):
    found = fracepi.as_run(written(regulator()), order=order, values={"a": 1})
    assert found.trajectory["x"].iloc[-1] == approx(exact, abs=error)


def test_a_strategy_keeps_its_own_fixed_controls(written):
    study = written(regulator(control={"strategies": {"ramp": {"fixed": {"u": "2 * t"}}}}))
    assert fracepi.as_run(study, "ramp").trajectory["x"].iloc[-1] == approx(2)


def test_a_terminal_cost_starts_the_adjoint(written):
    """With cost u²/2 + x(1)²/2 the optimum is u = -1/2."""
    control = {"cost": "u^2 / 2", "terminal_cost": "x^2 / 2"}
    assert fracepi.as_run(written(regulator(control=control, sweep={"tolerance": 1e-9})), "steer").objective == approx(
        0.25
    )


@pytest.mark.parametrize("printed", [{"adjoints": {"x": "-4 * x"}}, {"laws": {"u": "-4 * lambda_1"}}])
def test_a_printed_formula_solves_another_problem_until_it_is_undone(written, printed):
    """Either slip gives the control that is optimal for (4 x² + u²)/2."""
    departures = {"slip": {"label": "a slip", "undo": list(printed)}}
    study = written(regulator(sweep={"tolerance": 1e-9, "relaxation": 0.3}, departures=departures, **printed))
    assert fracepi.as_run(study, "steer").trajectory["u"].iloc[0] == approx(-2 * math.tanh(2), rel=1e-5)
    assert fracepi.as_run(study, "steer", undo="slip").objective == approx(LINEAR_QUADRATIC, rel=1e-6)


def test_one_departure_is_undone_at_a_time(written):
    departures = {name: {"label": name, "undo": [key]} for name, key in (("a", "parameters.a"), ("x", "states.x"))}
    study = written(regulator({"parameters": {"a": 1}, "states": {"x": 3}}, departures=departures))
    ends = [fracepi.as_run(study, undo=name).trajectory["x"].iloc[-1] for name in (None, "a", "x")]
    assert ends == approx([3 / math.e, 3, 1 / math.e])


def test_it_never_passes_as_an_optimum_or_a_solution(written):
    study = written(regulator())
    found = fracepi.as_run(study, "steer")
    assert (found.as_run, found.converged, found.trajectory.attrs["as_run"]) == (True, False, True)
    assert "not a verified solution" in repr(found)
    assert study.variant_label("as_run") == found.label
    for solver in (fracepi.optimal_control, fracepi.simulate):
        with pytest.raises(fracepi.StudyError, match=r"fracepi\.as_run"):
            solver(study, variant="as_run")


@pytest.mark.parametrize(
    ("options", "message"),
    [({"sweep": {"passes": 2}}, "did not settle in 2 passes"), ({"weights": "1e200 * k"}, "no finite value")],
)
def test_a_failed_run_is_an_error(written, options, message):
    with pytest.raises(fracepi.SolverError, match=message):
        fracepi.as_run(written(regulator(**options)), "steer", values={"a": 1})


@pytest.mark.parametrize(
    ("study", "message"),
    [
        (regulator(weights="h * x"), "'x' cannot be used here"),
        (regulator(weights="h / (k - 1)"), "k = 1 is not a finite number"),
        (regulator(fixed={"v": 1}), "unknown control 'v'"),
        (regulator(fixed={"u": 1}, laws={"u": 1}), "both `fixed` and `laws`"),
        (regulator(adjoints={"x": "lambda_x^2"}), "linear in the adjoints"),
        (regulator(adjoints={"x": "lambda_2"}), "unknown name 'lambda_2'"),
        (regulator(of="as_run"), "unknown correctly solved variant"),
        (regulator(departures={"d": {"label": "d", "undo": ["parameters.a"]}}), "unknown option or change"),
        (regulator(control={"budget": 1}), "cannot have `control.budget`"),
        (regulator(control={"strategies": {"steer": {"fixed": {"u": "-x"}}}}), "depends on a state"),
        (regulator(control={"variants": ["as_run", "base"]}), "cannot be the first"),
        (regulator() | {"simulate": {"horizon": 1, "variants": ["as_run"]}}, "`simulate` cannot use"),
    ],
)
def test_a_mistake_is_explained(written, study, message):
    with pytest.raises(fracepi.StudyError, match=message):
        fracepi.as_run(written(study), "steer")
