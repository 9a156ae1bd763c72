"""What a reader sees of the operators: the typeset equations, the jump, and the other analyses."""

import math

import pandas as pd
import pytest
from latex2mathml.converter import convert

import fracepi
from fracepi.engine.optimality import optimality_system
from fracepi.exhibits.results import Results
from fracepi.layout import Layout
from fracepi.stages.catalogue import exhibits
from fracepi.stages.simulate import compute, show
from fracepi.stages.task import Task


def written(study):
    """Each block of the optimality system as one text, which must be valid mathematics."""
    blocks = optimality_system(study.model(), fractional=True, controlled=True)
    texts = {title: " ; ".join(f"{left} = {' '.join(terms)}" for left, terms in rows) for title, rows in blocks.items()}
    assert all(convert(text) for text in texts.values())
    return texts


def test_a_local_term_is_typeset_with_its_adjoint(described):
    control = {"horizon": 1, "cost": "x + u^2", "terminal_cost": "3 * x"}
    keys = {"states": {"x": 1}, "controls": {"u": [0, 1]}, "equations": {"x": "-u * x"}}
    texts = written(
        described({"control": control}, order=0.5, operator="atangana-baleanu", fractal_dimension=0.9, **keys)
    )
    assert texts["Model"].startswith(r"\frac{1}{m(t)}\, {}^{ABC}D_t^{\alpha}\, x")
    assert r"\frac{\alpha}{\Gamma\left(\alpha\right)}" in texts["Operator"]
    assert "m(t)" in texts["Adjoint equations"]
    assert texts["Final conditions"].endswith(r"\varphi_{x} = 3")


def test_delays_and_orders_are_typeset(described):
    keys = {"states": {"x": 1, "y": 0}, "controls": {"u": [0, 1]}, "orders": {"y": 0.5}, "history": {"x": "x + t"}}
    equations = {"x": "lag(u, 2)", "y": "5 * lag(x, 1)"}
    texts = written(described({"control": {"horizon": 4, "cost": "y + u^2"}}, equations=equations, **keys))
    assert r"D_t^{0.5}\, y = 5\, x\left(t - 1\right)" in texts["Model"]
    assert texts["History"].count("x(0) + t") == 1
    assert r"\left[t + 1 \le T\right] \left(5 \lambda_{y}\right)" in texts["Adjoint equations"]
    assert r"\left[t + 2 \le T\right] \left(\lambda_{x}\right)" in texts["Control law"]


def test_the_jump_is_in_the_results_the_notes_and_the_figure(linear, tmp_path):
    sections = {"simulate": {"horizon": 2}, "variants": {"local": {"model": {"operator": "caputo-fabrizio"}}}}
    study, layout = linear(order=0.75, sections=sections), Layout(tmp_path)
    folder = layout.table(study.name, "runs").parent
    parts = [compute.run_uncontrolled(Task(study, folder, part={"variant": name})) for name in study.all_variants]
    for table in ("runs", "jumps"):
        pd.DataFrame([row for part in parts for row in part[table]]).to_csv(folder / f"{table}.csv", index=False)
    results = Results(study, layout)
    assert results["jumps"][["variant", "after_jump"]].to_numpy().tolist() == [["local", pytest.approx(1 / 1.25)]]
    assert any("y goes from 1 to 0.8 at once" in note for note in show.notes(results))
    (exhibit,) = (exhibit for exhibit in exhibits(study) if exhibit.spec.kind == "operators")
    curves, _ = show.operators_figure(results, exhibit).axes[0].get_legend_handles_labels()
    assert [curve.get_ydata()[0] for curve in curves] == pytest.approx([1, 0.8])


def test_a_fit_finds_a_delay(described, tmp_path):
    """y' = -y(t - tau), solved by the method of steps."""

    def exact(t, tau=0.83):
        return sum((-1) ** k * (t - (k - 1) * tau) ** k / math.factorial(k) for k in range(int(t / tau) + 2))

    data = tmp_path / "levels.csv"
    data.write_text("day,level\n" + "".join(f"{t},{exact(t) + 1:.9f}\n" for t in range(1, 6)))
    source = {"file": str(data), "time": "day", "value": "level"}
    fit = {"data": source, "start": 0, "observe": {"level": "y + 1"}, "estimate": {"tau": [0.3, 1.4]}}
    study = described({"fit": fit}, states={"y": 1}, parameters={"tau": 0.5}, equations={"y": "-lag(y, tau)"})
    assert fracepi.fit(study).parameters["tau"] == pytest.approx(0.83, rel=1e-3)


def test_an_input_drives_a_model_with_memory(described, tmp_path):
    data = tmp_path / "supply.csv"
    data.write_text("day,amount\n0,2\n1,5\n2,1\n3,1\n")
    tables = {"supply": {"file": str(data), "time": "day", "value": ["amount"]}}
    inputs = {"inflow": {"table": "supply", "column": "amount"}}
    keys = {"order": 0.6, "operator": {"kind": "atangana-baleanu", "normalisation": 1}, "inputs": inputs}
    study = described({"data": {"tables": tables}}, states={"y": 0}, equations={"y": "inflow"}, **keys)
    exact = 0.4 * 1 + 0.6 * (2 * 2.5**0.6 + 3 * 1.5**0.6 - 4 * 0.5**0.6) / math.gamma(1.6)
    assert fracepi.simulate(study, horizon=2.5, steps=7)["y"].iloc[-1] == pytest.approx(exact, rel=1e-8)
