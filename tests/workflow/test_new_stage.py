"""A new stage costs its folder, a notebook and its study keys."""

import os
import subprocess
import sys

import pytest

from fracepi.tabular import read_table

pytestmark = pytest.mark.workflow
FILES = {
    "src/fracepi/stages/herd/__init__.py": "",
    "src/fracepi/stages/herd/stage.py": """
from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Stage, Step, Table

STAGE = Stage(
    name="herd",
    title="Herd immunity",
    position=35,
    notebook="herd",
    when="efficacies",
    steps=[
        Step("find_coverage", {"coverage": Table(["variant", "efficacy"])}, reads=["efficacies"], needs=["analyse_r0"])
    ],
    figures={"coverage": Kind(caption="Coverage that stops an outbreak.", tables=["coverage"])},
)
""",
    "src/fracepi/stages/herd/compute.py": """
def find_coverage(task):
    immune = 1 - 1 / task.table("r0")["r0"].item()
    rows = [{"variant": "base", "efficacy": e, "coverage": immune / e} for e in task.study.spec.efficacies]
    return {"coverage": rows}
""",
    "src/fracepi/stages/herd/show.py": """
from fracepi.exhibits.figures import style

def coverage_figure(results, exhibit):
    figure, (ax,) = style.panels(1)
    ax.plot(results["coverage"]["efficacy"], results["coverage"]["coverage"], label="Coverage")
    return figure

def notes(results):
    yield f"At least {results['coverage']['coverage'].min():.0%} must be vaccinated."
""",
    "notebooks/herd.py": """# %% tags=["parameters"]
results = ""
study_file = ""

# %%
from fracepi.stages.herd import show
from fracepi.stages.page import Page

page = Page(results, "herd", study_file)
page.show(show.coverage_figure)
""",
}


def test_a_toy_stage_gets_its_rule_target_schema_manifest_and_report_section(checkout):
    root = checkout.root
    for name, text in FILES.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(text)
    checkout.edit("src/fracepi/study/schema.py", "    budgets: ", "    efficacies: list[float] = []\n    budgets: ")
    checkout.edit("studies/school/study.yaml", "uncertainty: {}", "uncertainty: {}\nefficacies: [0.8, 1]")
    checkout.snakemake("herd", "all")

    immune = 1 - 0.44 / 1.66 * 763 / 762
    assert read_table(root / "results/school/coverage.csv")["coverage"].tolist() == pytest.approx(
        [immune / 0.8, immune]
    )
    assert read_table(root / "results/school/plotted/coverage.csv")["y"].tolist() == pytest.approx(
        [immune / 0.8, immune]
    )
    assert "draw_stage.school.herd" in read_table(root / "results/manifest.csv")["rule"].tolist()
    page = (root / "results/report/school/index.html").read_text(encoding="utf-8")
    assert "Herd immunity" in page
    assert "At least 73% must be vaccinated." in page
    command, environment = [sys.executable, "-m", "fracepi", "schema"], os.environ | {"PYTHONPATH": str(root / "src")}
    assert '"coverage"' in subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout
