"""Adaptive steps, pulses, troughs and switches, against closed forms and SciPy."""

import warnings

import families
import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.special import erf, gamma

import fracepi
from fracepi.analysis.settings import ToleranceWarning, TroughWarning
from fracepi.engine.compiled import dynamics
from fracepi.numerics.adaptive import TooManySteps, solve_path

pytestmark = pytest.mark.filterwarnings("ignore::fracepi.analysis.settings.TroughWarning")
PAIRS = [
    *(("sis", "campaign"), ("sirs", "season"), ("seirs", "pulses"), ("treatment", "lockdown")),
    *(("vector", "season"), ("water", "switch"), ("two-strain", "none")),
]


def equations(loaded, order=None):
    return dynamics(loaded.model(), loaded.model().values(order))


@pytest.fixture(scope="module")
def solved(study):
    studies = {}

    def solve(drawn, as_flows=True, **options):
        key = drawn.family, drawn.forcing, as_flows
        if key not in studies:
            studies[key] = study(model=families.model_section(drawn, as_flows))
        values = drawn.parameters | drawn.initial
        return fracepi.simulate(studies[key], drawn.order, drawn.horizon, values=values, **options)[list(drawn.initial)]

    return solve


@pytest.mark.parametrize(("family", "forcing"), PAIRS)
def test_drawn_models_agree_with_lsoda(solved, family, forcing):
    for seed in (0, 3, 4):  # the last has a horizon of 71 years
        drawn = families.draw(seed, family, forcing)
        run = solved(drawn)
        some = run.iloc[np.unique(np.linspace(0, len(run) - 1, 200).astype(int))]
        exact = families.reference(drawn, some.index.to_numpy(), 1e-12)
        assert run.attrs["converged"]
        assert (np.abs(some - exact).max() <= 1e-4 * run.max()).all()


def test_the_rows_are_right_where_steps_are_at_the_edge_of_stability(solved):
    drawn = families.draw(174)
    early = solved(drawn).loc[:100]
    assert families.distance(early.to_numpy(), families.reference(drawn, early.index.to_numpy(), 1e-12)) <= 2e-5


@pytest.mark.parametrize("order", [1, 0.85])
@pytest.mark.parametrize(("family", "forcing"), [("seirs", "pulses"), ("water", "switch")])
def test_units_the_order_of_states_and_flows_do_not_matter(solved, family, forcing, order):
    for seed, (time, people) in enumerate([(1 / 365, 1e-9), (24, 1e3), (1 / 7, 1)]):
        drawn = families.draw(seed, family, forcing, order, longest=1000)
        run, other = solved(drawn), solved(drawn.in_units(time, people), as_flows=False)
        assert (run.attrs["converged"], other.attrs["converged"]) == (True, True)
        read = np.column_stack([np.interp(run.index * time, other.index, other[state]) for state in run])
        assert families.distance(read / people, run.to_numpy()) <= 2e-4


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-9])
@pytest.mark.parametrize("people", [1, 1e9])
def test_the_estimate_bounds_the_error_of_logistic_growth(system, people, tolerance):
    sis = system("0.5 * x * (1 - x / 1e9) - 0.2 * x", 1)
    run = fracepi.simulate(sis, horizon=150, tolerance=tolerance, values={"x": people})

    def exact(t):
        return 6e8 / (1 + (6e8 / people - 1) * np.exp(-0.3 * t))

    t, x = run.index.to_numpy(), run["x"].to_numpy()
    assert np.abs(x - exact(t)).max() <= run.attrs["error"] * x.max() <= tolerance * x.max()
    assert np.abs((x[1:] + x[:-1]) / 2 - exact((t[1:] + t[:-1]) / 2)).max() <= tolerance * x.max()
    assert set(range(151)) <= set(t)


def test_a_named_method_keeps_its_grid(system, study):
    named = study(model={"states": {"x": 1}, "equations": {"x": "-x"}}, solver={"method": "trapezoid"})
    assert fracepi.simulate(system("-x", 1), horizon=1).attrs["method"] == "adaptive"
    assert fracepi.simulate(system("-x", 1), horizon=1, method="trapezoid").attrs["method"] == "trapezoid"
    assert fracepi.simulate(named, horizon=1).attrs["method"] == "trapezoid"


def test_a_stiff_model_takes_few_steps(system):
    path = solve_path(equations(system("-1e8 * (x - cos(t)) - sin(t)", 2)), 20, 1e-6)
    times = np.linspace(0.01, 20, 500)
    assert path.at(times)[:, 0] == pytest.approx(np.cos(times), abs=2e-6)
    assert len(path.times) < 1000


PULSES = {
    "5e3 * exp(-((t - 7001.3) / 0.01)^2) + exp(-((t - 1234.56) / 0.05)^2)": 50.05 * np.sqrt(np.pi),
    "max(0, 1 - abs(t - 4321.7) / 0.1)": 0.1,
    "tanh(500 * (t - 77.7)) - tanh(500 * (t - 77.9))": 0.4,
    "max(0, t - 5000.5) * exp(-20 * max(0, t - 5000.5))": 1 / 400,
    "exp(-1e6 * sin(pi * (t - 50.5) / 1000)^2)": 10 / np.sqrt(np.pi),
}


@pytest.mark.parametrize("method", [None, "trapezoid"])
@pytest.mark.parametrize("pulses", PULSES)
def test_every_pulse_is_counted(system, pulses, method):
    run = fracepi.simulate(system(pulses, 0), horizon=10_000, method=method)
    assert run.attrs["converged"]
    assert run["x"].iloc[-1] == pytest.approx(PULSES[pulses], rel=1e-4)


def test_a_small_pulse_is_counted_below_order_one(system):
    run = fracepi.simulate(system(next(iter(PULSES)), 0), 0.9, 7000)
    exact = quad(lambda s: np.exp(-((s / 0.05) ** 2)) * (7000 - 1234.56 - s) ** -0.1, -1, 1, points=[0])[0] / gamma(0.9)
    assert run["x"].iloc[-1] == pytest.approx(exact, abs=1e-4 * run["x"].max())


@pytest.mark.parametrize("method", [None, "trapezoid"])
def test_a_pulse_that_a_clock_sets_off_is_counted(system, method):
    study = system({"x": "exp(-((age - 2489.12) / 0.1)^2)", "age": "2"}, {"x": 0, "age": 20})
    run = fracepi.simulate(study, horizon=10_000, method=method)
    assert run["x"].iloc[-1] == pytest.approx(0.05 * np.sqrt(np.pi), rel=1e-4)


def test_below_order_one_a_clock_follows_a_power_of_the_time(system):
    study = system({"x": "exp(-((clock - 600) / 0.05)^2)", "clock": "1"}, {"x": 0, "clock": 0})
    run, centre = fracepi.simulate(study, 0.9, 7000), (600 * gamma(1.9)) ** (1 / 0.9)

    def rate(s):
        return np.exp(-(((s**0.9 / gamma(1.9) - 600) / 0.05) ** 2)) * (7000 - s) ** -0.1 / gamma(0.9)

    exact = quad(rate, centre - 2, centre + 2, points=[centre])[0]
    assert run["x"].iloc[-1] == pytest.approx(exact, abs=1e-4 * run["x"].max())


@pytest.fixture(scope="module")
def valley(system):
    """log x = (t - 100)^2 - 10000, so x falls to 1e-4343 and is 1 again at t = 200."""
    return system({"x": "2 * (clock - 100) * x", "clock": "1"}, {"x": 1000, "clock": 0})


def test_a_trough_below_the_smallest_double_is_followed_and_named(valley):
    with pytest.warns(TroughWarning, match="x falls to almost nothing .* far below one person"):
        run = fracepi.simulate(valley, horizon=200)
    assert run.attrs["converged"]
    assert run["x"].iloc[-1] == pytest.approx(1000, rel=1e-4)


def test_a_grid_that_loses_a_trough_says_so(system):
    shorter = system({"x": "2 * (clock - 30) * x", "clock": "1"}, {"x": 1000, "clock": 0})
    with pytest.warns(ToleranceWarning):
        assert fracepi.simulate(shorter, horizon=60, method="trapezoid", tolerance=1e-2).attrs["converged"] is False


def test_an_outbreak_that_ends_for_good_gives_no_warning(system):
    with warnings.catch_warnings(action="error"):
        run = fracepi.simulate(system({"S": "-S*I/1e6", "I": "S*I/1e6 - I/2"}, {"S": 1e6, "I": 1}), horizon=36_500)
    assert run["S"].iloc[-1] == pytest.approx(203_187.2, rel=1e-4)  # the final size equation


@pytest.mark.parametrize("order", [1, 0.9])
@pytest.mark.parametrize(
    "switch",
    [
        "1 / (1 + exp(-0.5 * (x - 5000)))",
        "exp(x - 5000) / (1 + exp(x - 5000))",
        "x^900 / (K^900 + x^900)",
        "min(1, max(0, 1e3 * (x - 5000) + 0.5))",
    ],
)
def test_a_steep_switch_holds_a_state_at_its_threshold(study, switch, order):
    """Growth turns into equal decay, so x comes to rest where the switch is half on."""
    model = {"states": {"x": 10}, "parameters": {"K": 5000}, "equations": {"x": f"0.3 * x * (1 - 2 * {switch})"}}
    run = fracepi.simulate(study(model=model), order, 100)
    assert run.attrs["converged"]
    assert run["x"].iloc[-1] == pytest.approx(5000, rel=1e-4)


def test_a_switch_that_is_all_but_a_jump_is_followed(system):
    run = fracepi.simulate(system("1 - 2 * min(1, max(0, 1e13 * (x - 1)))", 0), 0.9, 3, tolerance=5e-3)
    assert run.attrs["converged"]
    assert run["x"].to_numpy() == pytest.approx(np.minimum(run.index**0.9 / gamma(1.9), 1), abs=5e-3)


def test_a_state_may_empty_in_finite_time(system):
    run = fracepi.simulate(system("-sqrt(x)", 4), horizon=10)
    assert run["x"].to_numpy() == pytest.approx(np.maximum(2 - run.index / 2, 0) ** 2, abs=4e-4)


def test_a_bounded_model_does_not_blow_up_below_order_one(solved):
    drawn = families.draw(4, "treatment", "lockdown", order=0.95)
    run = solved(drawn, tolerance=1e-2)
    assert drawn.horizon > 20_000
    assert run.sum(axis=1).to_numpy() == pytest.approx(drawn.parameters["N"], rel=1e-6)
    assert (run.min() >= -1e-2 * run.max()).all()


def test_derivatives_are_those_of_positive_populations_and_do_not_overflow(system):
    slopes = {
        "a": ("max(a, 0)", 0, 1),
        "b": ("abs(b) - min(0, -b)", 0, 2),
        "c": ("sqrt(2 * c) * sqrt(c)", 0, np.sqrt(2)),
        "d": ("sqrt(d)", 0, np.inf),
        "e": ("e / (1 + sqrt(e / 5))", 0, 1),
        "f": ("log(1 + exp(50 * (f - 3)))", 100, 50),
        "g": ("g / (1 + exp(-0.2 * (g - 9000)))", 0, 0),
        "h": ("h * max((h / 1e9)^50 / (1 + (h / 1e9)^50), 0)", 1e9, 13),
    }
    model = equations(system({k: v[0] for k, v in slopes.items()}, {k: v[1] for k, v in slopes.items()}))
    assert np.diag(model.jacobian(model.initial)) == pytest.approx([slope for *_, slope in slopes.values()])


def test_a_sparse_model_of_many_states_matches_the_dense_solution(system):
    """On a linear system the trapezoid rule is a matrix power. This ring is too large for straight-line factors."""
    size, matrix = 150, np.zeros((150, 150))
    for shift, rate in ((0, -3), (1, 1), (-1, 0.5), (7, 1.25)):
        matrix += rate * np.roll(np.eye(size), shift, axis=1)
    rows = {f"x{i}": " + ".join(f"{row[j]} * x{j}" for j in np.flatnonzero(row)) for i, row in enumerate(matrix)}
    start = np.random.default_rng(0).uniform(size=size)
    run = fracepi.simulate(system(rows, dict(zip(rows, start.tolist(), strict=True))), horizon=2, steps=4)
    step = np.linalg.solve(np.eye(size) - matrix / 4, np.eye(size) + matrix / 4)
    assert run.iloc[-1].to_numpy() == pytest.approx(np.linalg.matrix_power(step, 4) @ start, rel=1e-10)


def test_a_path_integrates_over_periods(system):
    path, edges = solve_path(equations(system("-2 * t * x", 1)), 3, 1e-10), np.array([0.5, 1, 3])
    points, weights, periods = path.quadrature(edges)
    totals = np.bincount(periods, weights * path.at(points)[:, 0])
    assert totals == pytest.approx(np.diff(erf(edges)) * np.sqrt(np.pi) / 2, abs=1e-10)


def test_a_cap_on_steps_is_reported(system):
    with pytest.raises(TooManySteps, match="20 steps reached only t ="):
        solve_path(equations(system({"x": "y", "y": "-x"}, {"x": 1, "y": 0})), 1000, 1e-8, max_steps=20)


def test_a_chaotic_run_is_flagged(system):
    lorenz = system({"x": "10 * (y - x)", "y": "x * (28 - z) - y", "z": "x * y - 8 / 3 * z"}, dict.fromkeys("xyz", 1))
    with pytest.warns(ToleranceWarning):
        assert fracepi.simulate(lorenz, horizon=100).attrs["converged"] is False

    def rates(t, state):
        x, y, z = state
        return [10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z]

    exact = solve_ivp(rates, (0, 10), [1, 1, 1], "DOP853", rtol=1e-12, atol=1e-12).y[:, -1]
    assert fracepi.simulate(lorenz, horizon=10).iloc[-1].to_numpy() == pytest.approx(exact, abs=2e-3)


def test_a_data_input_is_constant_within_each_period(study):
    rain = [0, 3, 0.5, 0, 2]
    table = "date,rain\n" + "".join(f"2021-03-{day:02d},{value}\n" for day, value in enumerate(rain, 1))
    model = {"states": {"x": 1}, "inputs": {"r": {"table": "weather", "column": "rain"}}, "equations": {"x": "-r * x"}}
    data = {"tables": {"weather": {"file": "w.csv", "time": "date", "value": "rain"}}}
    wet = study(files={"w.csv": table}, time_unit="day", model=model, data=data)
    run = fracepi.simulate(wet, horizon=5, tolerance=1e-8)
    assert run.attrs["method"] == "adaptive"
    assert run["x"][[1.0, 2.0, 3.0, 4.0, 5.0]].to_numpy() == pytest.approx(np.exp(-np.cumsum(rain)), abs=1e-8)
