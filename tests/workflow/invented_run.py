"""The results of an invented paper, written without a solver, with markup wherever a user can write text."""

import base64
import json

import fracepi
from fracepi.exhibits.figures.draw import PLOTTED_COLUMNS, draw, plotted
from fracepi.exhibits.figures.style import save
from fracepi.exhibits.results import Results
from fracepi.exhibits.tables import sheet
from fracepi.exhibits.tables.present import build_sheet
from fracepi.layout import Layout
from fracepi.stages.catalogue import exhibits
from fracepi.tabular import write_records, write_rows

MARKUP = '<img src=x onerror="document.title=1"> & {{ 7 * 7 }}'
STUDY = f"""
title: 'Paper {MARKUP}'
citation: '{MARKUP}'
model:
  states: {{S: {{value: 99, label: '{MARKUP}'}}, I: 1}}
  parameters: {{beta_h: {{value: 2, source: assumed, note: '{MARKUP}'}}, gamma: 1}}
  flows:
    - {{from: S, to: I, rate: beta_h * S * I / 100, infection: true}}
    - {{from: I, to: S, rate: gamma * I}}
  infected: [I]
variants:
  slower: {{label: 'Slower {MARKUP}', model: {{parameters: {{gamma: 0.5}}}}}}
figures:
  1: {{kind: flow_diagram, variants: [base, slower], caption: '{MARKUP}'}}
tables: {{1: states, 2: parameters}}
"""
CLAIMS = [
    ("cost-a", "Table 2", "Cost of A", "1,250", 1250, 1251.4, "reproduced", "model", "Within its rounding."),
    ("cost-b", "Table 2", "Cost of B", "3.20e4", 32000, 41234.5, "contradicted", "model", f"Because {MARKUP}"),
    ("own-b", "Table 2", "Cost of B, summed", "3.20e4", 32000, 32000, "reproduced", "arithmetic", "It adds up."),
    (MARKUP, "Figures 1 and 2", "", f"It falls {MARKUP}", None, 0.3, "undetermined", "model", "No horizon is given."),
]
CHECK = {
    "departures": [],
    "differences": [],
    "summary": f"One cost is wrong. {MARKUP}",
    "findings": [MARKUP],
    "slips": [[MARKUP, MARKUP]],
    "order": ["Table 1", "Table 2", "Figure 1"],
    "recommendation": {"text": MARKUP, "status": "falls", "reason": "A costs less.", "claims": ["cost-b"]},
    "tables": {"2": {"columns": ["Strategy", MARKUP], "rows": [["A", [["cost-a"]]], ["B", [["cost-b", "own-b"]]]]}},
    "derivations": [{"where": "(4)", "equation": "S", "agrees": False, "difference": MARKUP, "extraction": True}],
    "undone": {
        "departures": [{"name": "early", "label": MARKUP}],
        "rows": [
            {"id": "cost-b", "printed": "3.20e4", "as_run": 32001, "computed": 41234.5, "values": {"early": None}}
        ],
    },
}


def write_run(root):
    """Returns the paper, a study without claims, and the layout of their results."""
    layout, studies = Layout(root / "out"), []
    for name in ("paper", "own"):
        (root / name).mkdir()
        (root / name / "study.yaml").write_text(STUDY, encoding="utf-8")
        studies.append(fracepi.load(root / name / "study.yaml"))
        write_records(layout.table(name, "r0"), [{"variant": "base", "r0": 2.0}])
        _write_exhibits(Results(studies[-1], layout))
        system = {"base": {"Model": [[r"\frac{dS}{dt}", [r"\gamma I", r"- \beta_h S I"]]]}}
        layout.file(name, "optimality.json").write_text(json.dumps(system))
        _write_notebook(layout, name)
    (root / "paper" / "claims.yaml").write_text("claims: [{id: a, where: b, printed: '2', computed: r0.r0}]")
    columns = ("id", "where", "what", "printed", "printed_value", "computed", "verdict", "basis", "reason")
    rows = [dict(zip(columns, claim, strict=True)) | {"agrees": claim[6] != "contradicted"} for claim in CLAIMS]
    rows = [row | {"tolerance": 5} for row in rows]
    rows[1]["as_run"] = 32001
    write_records(layout.table("paper", "claims"), rows)
    layout.file("paper", "check.json").write_text(json.dumps(CHECK))
    return studies, layout


def _write_exhibits(results):
    for exhibit in (found for found in exhibits(results.study) if found.stage == "model"):
        paths = exhibit.files(results.layout, results.study.name, ["png"])
        if exhibit.is_figure:
            figure = draw(results, exhibit)
            save(figure, paths[:1])
            write_rows(paths[1], PLOTTED_COLUMNS, plotted(figure))
        else:
            sheet.save(build_sheet(results, exhibit), paths, exhibit.title, "")


def _write_notebook(layout, name):
    picture = base64.b64encode(layout.figure(name, "figure01", "png").read_bytes()).decode()
    outputs = [
        {"data": {"image/png": picture}},
        {"data": {"text/html": f"<style>b {{}}</style><table><tr><th>x</th></tr><tr><td>{MARKUP}</td></tr></table>"}},
        {"data": {"text/markdown": rf"{MARKUP} ![](outside.png) $\text{{{MARKUP[:11]}>}}$"}},
        {"text": [MARKUP]},
    ]
    cells = [
        {"cell_type": "markdown", "metadata": {}, "source": "# What is $R_0$?"},
        {"cell_type": "code", "metadata": {}, "source": f'results = "{layout.results}/{name}"', "outputs": outputs},
    ]
    layout.notebook(name, "model").parent.mkdir()
    layout.notebook(name, "model").write_text(json.dumps({"cells": cells, "metadata": {}}))
