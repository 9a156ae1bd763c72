"""The five studies against values from a separate implementation."""

import pytest
from pytest import approx  # noqa: PT013

import fracepi
from fracepi.stages.control.compute import solve
from fracepi.stages.data.compute import data_tables
from fracepi.stages.fit.compute import stated_errors


def numbers(study, strategy, order=1, variant="base"):
    return {name: found.value for name, found in solve(study, variant, strategy, order).numbers.items()}


@pytest.mark.parametrize(
    ("variant", "strategy", "objective", "averted"),
    [
        ("base", "fumigation", 429_428, 13_673),
        ("base", "prevention", 336_528, 143_309),
        ("base", "combined", 335_151, 143_869),
        ("stated", "fumigation", 430_266, 13_740),
        ("stated", "prevention", 336_952, 143_899),
        ("stated", "combined", 335_573, 144_457),
    ],
)
def test_dengue_by_sex(papers, variant, strategy, objective, averted):
    found = numbers(papers["dengue-sex"], strategy, variant=variant)
    assert found["objective"] == approx(objective, rel=1e-4)
    assert found["averted"] == approx(averted, rel=1e-3)


def test_extra_protection_is_measured_against_the_base_run(papers):
    assert numbers(papers["dengue-sex"], "combined", variant="zeta")["averted"] == approx(152_480, rel=1e-3)


@pytest.mark.parametrize(
    ("order", "objectives"),
    [(0.95, (1.410e6, 5.101e5, 5.089e5)), (0.9718, (2.585e6, 5.261e5, 5.242e5)), (1, (8.602e6, 5.506e5, 5.477e5))],
)
def test_fractional_dengue(papers, order, objectives):
    study = papers["dengue-sex-fractional"]
    found = [fracepi.optimal_control(study, name, order).objective for name in ("fumigation", "prevention", "combined")]
    assert found == approx(objectives, rel=1e-3)


@pytest.mark.parametrize(
    ("strategy", "averted", "cost", "iar"),
    [
        ("fumigation", 31_129.52, 3.1462e9, 1.2904),
        ("prevention", 43_946.81, 1.9622e9, 2.2589),
        ("combined", 43_945.26, 5.0813e9, 2.2588),
    ],
)
def test_logistic_dengue(papers, strategy, averted, cost, iar):
    found = numbers(papers["dengue-logistic"], strategy)
    assert (found["averted"], found["cost"], found["iar"]) == approx((averted, cost, iar), rel=1e-4)


@pytest.mark.parametrize(("order", "peak", "day"), [(1, 461.2, 94), (0.8, 72.6, 97), (0.6, 26, 0)])
def test_vertical_transmission_without_control(papers, order, peak, day):
    infectious = fracepi.simulate(papers["dengue-vertical"], order)["H_i"]
    assert infectious.max() == approx(peak, abs=0.05)
    assert infectious.idxmax() == approx(day, abs=0.5)


@pytest.mark.parametrize(
    ("strategy", "objective"),
    [("none", 3013.6), ("S4", 3013.6), ("S1", 1510.2), ("S2", 1869.8), ("S3", 843.7), ("u2_u3", 558.9), ("S8", 546.8)],
)
def test_leishmaniasis(papers, strategy, objective):
    """The reference has every weight at 1, and a relative infectivity of 0.7."""
    values = {**{f"{weight}{n}": 1 for weight in "wC" for n in range(1, 5)}, "eta_a": 0.7}
    found = fracepi.optimal_control(papers["leishmaniasis"], strategy, steps=4000, values=values)
    assert found.objective == approx(objective, abs=0.05)


@pytest.mark.parametrize(
    ("name", "variant", "reference"),
    [
        ("dengue-sex", None, "1.09602"),
        ("dengue-sex-fractional", None, "1.8045"),
        ("dengue-logistic", None, "1.0692"),
        ("leishmaniasis", None, "0.4714"),
        ("leishmaniasis", "equal_infectivity", "0.4714"),
    ],
)
def test_r0(papers, name, variant, reference):
    assert f"{fracepi.r0(papers[name], variant=variant):.{len(reference) - 2}f}" == reference


def test_r0_with_less_infectious_carriers(papers):
    assert fracepi.r0(papers["leishmaniasis"], values={"eta_a": 0.7}) == approx(0.4387, abs=5e-5)


@pytest.mark.parametrize(
    ("name", "variant", "reference"),
    [("dengue-sex", "stated", ["4.26", "4.61"]), ("dengue-sex-fractional", "fit_start", ["4.320", "4.503", "4.411"])],
)
def test_errors_at_the_printed_values(papers, name, variant, reference):
    errors = stated_errors(papers[name]).query("variant == @variant")["mape"]
    assert [f"{x:.{len(text) - 2}f}" for x, text in zip(errors, reference, strict=False)] == reference


def test_rates_derived_from_the_data(papers):
    found = data_tables(papers["dengue-sex"])["data_quantities"].set_index("quantity")["value"]
    assert list(found[["life_male", "life_female"]]) == approx([71.048, 74.864], abs=1e-9)
    assert list(found[["recruitment_male", "recruitment_female"]]) == approx([328_323.06, 301_673.14], abs=0.005)
    assert list(found[["fatality_male", "fatality_female"]]) == approx([0.00687, 0.00862], abs=5e-6)


def test_the_missing_month_is_derived_and_flagged(papers):
    derived = data_tables(papers["dengue-logistic"])["data"].query("derived")
    assert derived[["period", "value"]].to_numpy().tolist() == [["2020-09", 229]]


@pytest.mark.parametrize("recovery", [0.004952280891641673, 0.005, 0.02, 0.3])
def test_a_vanished_population_is_no_endemic_state(papers, recovery):
    """Near the refitted values R0 is below 1, where the paper's closed form has no positive endemic state."""
    refitted = {"B": 1, "beta_mh": 1, "beta_hm": 0.001, "eta_h": recovery, "K": 79_001_702, "N_m": 79_001_702}
    found = fracepi.equilibria(papers["dengue-logistic"].with_values(refitted))
    assert [state.kind for state in found] == ["disease-free"]
