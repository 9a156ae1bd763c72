"""The regenerated tables hold the right numbers, and the figures plot the right data."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fracepi
from fracepi.exhibits.results import Results
from fracepi.stages.catalogue import exhibits
from fracepi.study.printed import read_printed

STUDIES = {path.parent.name: path for path in sorted(Path(__file__).parents[2].glob("studies/*/study.yaml"))}
FIGURES = {
    f"{name} {exhibit.stem}": exhibit
    for name, path in STUDIES.items()
    for exhibit in exhibits(fracepi.load(path))
    if exhibit.is_figure and exhibit.key.isdigit()
}
# By variant, numbers that a table must hold to the digits given: the paper's own, or a separate implementation's.
NUMBERS = {
    "dengue-sex 1": {"base": "9e8 328,323 1.3819 0.7784 14.6 0.0087"},
    "dengue-sex 2": {"stated": "1.5471 0.1547 2.000 0.30 0.0010"},
    "dengue-sex 3": {"base": "1 8"},
    "dengue-sex 4": {"base": "9 16"},
    "dengue-sex 5": {"base": "0.5000 -0.2709 -0.2291 0.2625 -1.000"},
    "dengue-sex 6": {"base": "13,673 143,309 143,869 336,528 335,150", "as_run": "13,661 429,440 0.0451 0.6564 0.6599"},
    "dengue-sex 7": {"base": "13,673 336,528", "as_run": "31.44 -0.717 2.349"},
    "dengue-sex-fractional 1": {"base": "5e7 21,788,900 10,320 8,819"},
    "dengue-sex-fractional 2": {"base": "1e9 0.9997 0.9826 0.0165"},
    "dengue-sex-fractional 3": {"fit_start": "0.9718 0.9826 328,323"},
    "dengue-sex-fractional 4": {"base": "0.50 -0.31 -0.19 0.24 -0.11 0.30"},
    "dengue-sex-fractional 5": {"base": "1.410e6 2.585e6 8.602e6 5.101e5", "as_run": "1.33e6 2.20e6 4.80e6 5.48e5"},
    "dengue-sex-fractional 6": {"base": "6.025e5 2.523e6", "as_run": "3.4297e5 1.9165e6 6.4 -1.06 0.27"},
    "dengue-logistic 1": {"base": "1,106 100", "reduced": "39,500,851"},
    "dengue-logistic 2": {"base": "0.3848 0.3632 0.0198 59,229,000"},
    "dengue-logistic 3": {"reduced": "0.3848 0.3252 98,782,000"},
    "dengue-logistic 4": {"reduced": "1.000 -0.028 -0.472 -1.251e-8"},
    "dengue-logistic 5": {"base": "31,130 43,947 3.146e9", "as_run": "31,124.06 43,946.82 3.1460e9 5.0813e9"},
    "dengue-logistic 6": {"base": "1.2904 2.2589", "as_run": "1.2901 2.2588 1.0108e5 4.4650e4"},
    "dengue-logistic 7": {"base": "1.011e5", "as_run": "1.0108e5 1.5095e5 -0.9232e5"},
    "dengue-vertical 1": {"base": "6.218 0.028 341,120 0.0607 0.000016"},
    "leishmaniasis 1": {"base": "100 20 1,000 0.1"},
    "leishmaniasis 2": {"base": "0.014 0.07 0.25 0.081"},
    "leishmaniasis 3": {"base": "0.9 -0.96"},
    "leishmaniasis 4": {"base": "0 1"},
    "leishmaniasis 5": {"as_run": "490.9330 1995.7209 494.8612 481.1943 1919.9739 487.1221"},
    "leishmaniasis 6": {"as_run": "1901.04 -0.1286 36595.8 0.0039 -1.34429e7 -0.0503"},
}


@pytest.mark.parametrize("item", NUMBERS)
def test_a_table_holds_its_numbers(finished, item):
    name, number = item.split()
    stem = f"table{int(number):02}"
    table = pd.read_csv(finished.printed_table(name, stem, "csv"))
    text = finished.printed_table(name, stem, "md").read_text("utf-8").replace("−", "-")
    shown = np.array([float(word.replace(",", "")) for word in re.findall(r"-?\d[\d,]*\.?\d*(?:e-?\d+)?", text)])
    for variant, numbers in NUMBERS[item].items():
        cells = table[table["variant"] == variant].select_dtypes("number").to_numpy().ravel()
        for value, half_unit in map(read_printed, numbers.split()):
            assert np.nanmin(np.abs(cells - value)) <= half_unit, (variant, value)
            assert np.abs(shown - value).min() <= half_unit + 1e-3 * abs(value), (variant, value)
    assert ("not a verified solution" in text) == ("as_run" in NUMBERS[item])


def of_kind(*kinds):
    return pytest.mark.parametrize("item", [item for item, exhibit in FIGURES.items() if exhibit.spec.kind in kinds])


@pytest.fixture
def drawn(item, papers, finished):
    """A figure's entry, the study's results, and the points that it plots."""
    name, stem = item.split()
    points = pd.read_csv(finished.file(name, f"plotted/{stem}.csv"), keep_default_na=False)
    return FIGURES[item], Results(papers[name], finished), points


def assert_curves(points, areas, ends=None, slack=1e-6):
    """Each area, with its end value, has a curve of its own. The plotted points are few, so their area is rough."""
    curves = [curve for _, curve in points.groupby(["panel", "series"]) if len(curve) > 1]
    found = [(np.trapezoid(curve["y"], curve["x"]), curve["y"].iloc[-1]) for curve in curves]
    assert len(areas)
    for index, area in enumerate(areas):
        ending = [pair for pair in found if ends is None or pair[1] == pytest.approx(ends.iloc[index], rel=1e-5)]
        nearest = min(ending, key=lambda pair: abs(pair[0] - area))
        assert nearest[0] == pytest.approx(area, rel=0.02, abs=slack)
        found.remove(nearest)


def assert_holds(values, wanted):
    assert len(wanted)
    assert [value for value in wanted if not np.isclose(values, value, rtol=1e-5, atol=0).any()] == []


def shown_rows(results, exhibit, table, section):
    rows, spec = results.rows(table, exhibit), exhibit.spec
    if "state" in rows and spec.states:
        rows = rows[rows["state"].isin(spec.states)]
    if spec.compare == "order" or (spec.kind == "uncontrolled" and not spec.compare) or spec.orders:
        return rows
    return rows[rows["order"] == results.study.main_order(section, exhibit.variant)]


@of_kind("controlled")
def test_the_controlled_courses(drawn):
    exhibit, results, points = drawn
    rows = shown_rows(results, exhibit, "courses", "control").query("run == 'controlled'")
    assert_curves(points, rows["integral"], rows["final"])


@of_kind("uncontrolled")
def test_the_uncontrolled_courses(drawn):
    exhibit, results, points = drawn
    rows = shown_rows(results, exhibit, "runs", "simulate")
    rows = rows[(rows["scenario"] != "") == (exhibit.spec.compare == "scenario")]
    assert_curves(points, rows["integral"], rows["final"])


@of_kind("controls")
def test_the_control_profiles(drawn):
    exhibit, results, points = drawn
    horizon = results.study.section("control", exhibit.variant).horizon
    assert_curves(points, shown_rows(results, exhibit, "efforts", "control")["mean"] * horizon, slack=1e-3 * horizon)


@of_kind("objective")
def test_the_costs_by_order(drawn):
    exhibit, results, points = drawn
    assert_holds(points["y"], results.rows("strategies", exhibit)["objective"])


@of_kind("fit")
def test_the_fit(drawn):
    _, results, points = drawn
    assert_holds(points["y"], results["fit_curves"][["observed", "stated", "refitted"]].to_numpy().ravel())


@of_kind("data")
def test_the_reported_cases(drawn, home):
    assert_holds(drawn[2]["y"], pd.read_csv(home / "data" / "raw" / "west-java-cases-by-sex.csv")["cases"])


@of_kind("prcc")
def test_the_rank_correlations(drawn):
    exhibit, results, points = drawn
    assert_holds(points[["x", "y"]].to_numpy(), results.rows("prcc", exhibit).query("output == 'formula'")["prcc"])


@of_kind("phase_plane")
def test_the_phase_plane(drawn):
    """The starts, and the endemic state by the paper's closed form."""
    _, results, points = drawn
    endemic = results["formulas"].query("variant == 'reduced' and quantity == 'endemic' and state == 'I_h'")["formula"]
    assert_holds(points["y"], [1106, 2e5, 9e5, endemic.item()])


@of_kind("r0_contour")
def test_the_contours(drawn):
    """The study's own values are marked, and the plane behind them is R0."""
    exhibit, results, points = drawn
    study = results.study
    for name in exhibit.spec.contours:
        axes = list(study.spec.reproduction.contours[name])
        given = study.model(exhibit.variant).values().given
        assert_holds(points[["x", "y"]].to_numpy(), [given[axis] for axis in axes])
        corner = results["contours"].query("contour == @name").iloc[-1]
        values = dict(zip(axes, corner[["x", "y"]], strict=True))
        assert corner["r0"] == pytest.approx(fracepi.r0(study, values=values))


@of_kind("flow_diagram", "sweep_flowchart")
def test_the_diagrams(drawn):
    exhibit, results, points = drawn
    words = re.sub(r"[^a-z0-9]", "", "".join(points["series"]).lower())
    states = [name.replace("_", "").lower() for name in results.study.model(exhibit.variant).states]
    wanted = states if exhibit.spec.kind == "flow_diagram" else ["forward", "backward"]
    assert [word for word in wanted if word not in words] == []
