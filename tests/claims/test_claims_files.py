"""The reference's example, and mistakes in a claims file."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

import fracepi
from fracepi.claims.assessment import Assessment
from fracepi.claims.loader import load_claims
from fracepi.claims.lookup import Lookup
from fracepi.stages.reproduction.compute import threshold_tables

TESTS = Path(__file__).parents[1]
(EXAMPLE,) = re.findall(r"```yaml\n(.*?)```", (TESTS.parent / "docs" / "claims.md").read_text("utf-8"), re.DOTALL)


@pytest.fixture
def study(tmp_path):
    return fracepi.load(shutil.copytree(TESTS / "workflow" / "school", tmp_path / "school") / "study.yaml")


def test_the_example(study):
    study.companion("claims.yaml").write_text(EXAMPLE)
    objectives = {name: fracepi.optimal_control(study, name).objective for name in study.strategies()}
    strategies = pd.DataFrame({"variant": "base", "strategy": list(objectives), "objective": objectives.values()})
    lookup = Lookup({**threshold_tables(study), "strategies": strategies})
    assessment = Assessment(study, load_claims(study), lookup, strict=True)
    rows = assessment.verdicts()
    assert [row["verdict"] for row in rows] == ["reproduced", "reproduced", "contradicted"]
    assert [row["variant"] for row in rows] == ["base", "base", ""]
    assert rows[2]["reason"].endswith("The ratio is 2.349.")
    # 1.66 / 0.44 * 762 / 763
    assert assessment.findings() == ["The model gives R0 = 3.768, against the printed 3.77."]


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("computed: r0.r0", "computed: ro.r0", 5, "unknown result table 'ro'"),
        ('"3.77"', '"3,77"', 5, "is not a printed number"),
        ("{printed:r0}", "{printed:r1}", 3, "unknown claim 'r1'"),
        ("id: own-ratio", "id: r0", 10, "the id 'r0' is repeated"),
        (" <= ", " ", 9, "needs a comparison"),
        ("computed: cost / effect", "computed: cost / efect", 14, "did you mean 'effect'"),
        ("computed: cost / effect", "computed: __import__('os')", 14, "is not a function"),
        ("expect: reproduced", "expect: reproduce", 5, "did you mean 'reproduced'"),
        ("expect: reproduced", "settings: horizon", 5, "unknown assumed or recovered setting 'horizon'"),
    ],
)
def test_a_mistake_names_its_line(study, old, new, line, cause):
    assert old in EXAMPLE
    study.companion("claims.yaml").write_text(EXAMPLE.replace(old, new))
    with pytest.raises(fracepi.StudyError, match=cause) as raised:
        load_claims(study)
    assert (Path(raised.value.file).name, raised.value.line) == ("claims.yaml", line)
