"""What figures show, on results that are written down and not solved."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.patches import Polygon
from matplotlib.path import Path
from PIL import Image

import fracepi
from fracepi.exhibits.figures import style
from fracepi.exhibits.figures.draw import draw
from fracepi.exhibits.figures.flow_layout import infectors
from fracepi.exhibits.results import Results
from fracepi.layout import Layout
from fracepi.stages.catalogue import exhibits
from fracepi.tabular import write_records, write_table

STUDY = """
time_unit: day
model:
  states: {S: 99, I: {value: 1, unit: people}, X: 500, Y: 0}
  parameters: {b: 0.3, g: 0.1, m: 0.2}
  controls: {u: [0, 1], v: [0, 1]}
  define: {N: S + I, force: b * Y / N}
  flows:
    - {from: S, to: I, rate: (1 - u) * force * S, infection: true}
    - {from: I, to: S, rate: (g + v) * I}
    - {from: X, to: Y, rate: b * X * I / N, infection: true}
    - {from: X, rate: v * X}
    - {from: Y, rate: m * Y}
  infected: [I, Y]
control: {horizon: 10, cost: I + u^2 + v^2, strategies: {one: [u], two: {fixed: {v: 1}}}}
figures:
  1: flow_diagram
  2: {kind: controlled, states: [I], uncontrolled: false}
"""
TIMES = np.linspace(0, 10, 101)


@pytest.fixture
def results(tmp_path):
    (tmp_path / "study.yaml").write_text(STUDY)
    return Results(fracepi.load(tmp_path / "study.yaml"), Layout(tmp_path))


def drawn(results, stem):
    return draw(results, next(found for found in exhibits(results.study) if found.stem == stem))


def with_courses(results, gap):
    """Strategy `two` lies `gap` times t below `one`, which falls from 100 to 0."""
    name, rows = results.study.name, []
    for strategy, course in {"one": 100 - 10 * TIMES, "two": 100 - (10 + gap) * TIMES}.items():
        write_table(results.layout.file(name, f"{strategy}.csv"), pd.DataFrame({"t": TIMES, "I": course}))
        rows.append({"variant": "base", "strategy": strategy, "order": 1, "file": f"{strategy}.csv"})
    write_records(results.layout.table(name, "strategies"), rows)
    return drawn(results, "figure02")


def test_only_the_second_diagram_has_controls(results):
    boxes = {"$S$", "$I$", "$X$", "$Y$"}
    plain, controlled = (
        {text.get_text() for text in drawn(results, stem).axes[0].texts} - boxes
        for stem in ("figure01", "control_diagram")
    )
    assert plain == {r"$\mathrm{force}$", "$g$", r"$\dfrac{b\, I}{N}$", "$m$"}
    assert {"$g + v$", "$v$"} <= controlled


def test_each_population_infects_the_other_by_a_line_that_crosses_no_box_or_label(results):
    model = results.study.model()
    assert [infectors(model, flow.rate) for flow in model.section.flows if flow.infection] == [["Y"], ["I"]]
    (ax,) = drawn(results, "figure01").axes
    lines = [Path(patch.get_xy()) for patch in ax.patches if isinstance(patch, Polygon)]
    labels = [text.get_window_extent().transformed(ax.transData.inverted()) for text in ax.texts]
    assert len(lines) == 2
    assert not any(line.intersects_bbox(label, filled=False) for line in lines for label in labels)


def test_a_hidden_curve_gets_a_panel_of_its_difference(results):
    courses, difference = with_courses(results, gap=0.01).axes
    np.testing.assert_allclose(difference.lines[-1].get_ydata(), -0.01 * TIMES, atol=1e-9)
    assert (courses.get_xlabel(), difference.get_ylabel()) == ("Time (days)", "$I$ (people)")


@pytest.mark.parametrize("gap", [0, 5])
def test_equal_and_distinct_curves_differ_by_more_than_colour(results, gap):
    (ax,) = with_courses(results, gap).axes
    for look in ("get_linestyle", "get_marker", "get_markevery"):
        assert len({getattr(line, look)() for line in ax.lines}) == 2


def test_a_constraint_on_a_state_is_drawn(results):
    results.study.path.write_text(STUDY.replace("{horizon", "{constraints: [400 * m >= I, u * S <= 5], horizon"))
    (ax,) = with_courses(Results(fracepi.load(results.study.path), results.layout), gap=5).axes
    assert [line.get_ydata()[0] for line in ax.lines if line.get_label() == "Limit"] == [80]


def test_files_are_fit_for_a_journal_and_the_same_each_time(results, tmp_path):
    paths = [[tmp_path / f"{run}.{suffix}" for suffix in ("png", "pdf", "svg")] for run in "ab"]
    for files in paths:
        style.save(with_courses(results, 0.01), files)
    assert [file.read_bytes() for file in paths[0]] == [file.read_bytes() for file in paths[1]]
    with Image.open(paths[0][0]) as picture:
        assert (picture.mode, round(picture.info["dpi"][0]), picture.width) == ("RGB", 300, 1890)
    assert b"/Type3" not in paths[0][1].read_bytes()
    in_one_column = style.STYLE["xtick.labelsize"] * 89 / (25.4 * style.WIDTH)
    assert in_one_column >= 5
