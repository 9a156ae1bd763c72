"""Every figure, table and claim of the five papers is accounted for."""

import re
import textwrap

import pytest
import yaml

from fracepi.claims.loader import load_claims
from fracepi.claims.record import RECORD, read_record
from fracepi.claims.summary import model_scoreboard, read_check
from fracepi.pipeline.config import load_config
from fracepi.pipeline.plan import Plan
from fracepi.stages.data.compute import data_tables
from fracepi.tabular import read_table

IN_THE_PAPERS = {
    "dengue-sex": (7, 7),
    "dengue-sex-fractional": (9, 6),
    "dengue-logistic": (11, 7),
    "dengue-vertical": (12, 1),
    "leishmaniasis": (13, 6),
}
ITEMS = {
    (name, f"{kind} {number}")
    for name, counts in IN_THE_PAPERS.items()
    for kind, count in zip(("Figure", "Table"), counts, strict=True)
    for number in range(1, count + 1)
}


def default_plan(home, **changes):
    return Plan(load_config(yaml.safe_load((home / "config.yaml").read_text()) | changes), home)


def test_the_manifest_has_all_79_items(home):
    assert len(ITEMS) == 79
    assert {(row["study"], row["item"]) for row in default_plan(home).manifest() if row["in_paper"]} == ITEMS


@pytest.mark.parametrize(("name", "item"), sorted(ITEMS))
def test_the_run_wrote_each_item(finished, name, item):
    (row,) = read_table(finished.manifest).query("study == @name and item == @item").itertuples()
    kind, number = item.split()
    patterns = {"Figure": "figures/{}/figure{:02}.png figures/{}/figure{:02}.pdf"}
    patterns["Table"] = " ".join(f"results/{{}}/tables/table{{:02}}.{suffix}" for suffix in ("csv", "md", "tex"))
    for pattern in patterns[kind].split():
        file = pattern.format(name, int(number))
        assert file in row.files.split(";")
        assert (finished.root / file).is_file()
    assert (finished.root / row.notebook).is_file()


@pytest.mark.parametrize("name", IN_THE_PAPERS)
def test_every_optimum_of_the_run_converged_and_is_verified(finished, name):
    optima = read_table(finished.table(name, "strategies"))
    assert list(optima["converged"]) == list(optima["verified"]) == list(~optima["as_run"])
    assert list(optima["as_run"]) == list(optima["variant"].str.startswith("as_run"))


@pytest.mark.parametrize("name", IN_THE_PAPERS)
def test_every_result_table_names_its_variant(finished, name):
    tables = [*(finished.results / name).glob("*.csv"), *(finished.results / name).glob("tables/*.csv")]
    assert len(tables) > 10
    assert [path.name for path in tables if "variant" not in read_table(path)] == []


def test_every_claim_has_an_expected_verdict_and_a_recorded_value(papers):
    total = 0
    for study in papers.values():
        claims = load_claims(study).spec.claims
        assert all(claim.expect for claim in claims)
        assert list(read_record(study.companion(RECORD))) == [claim.id for claim in claims]
        total += len(claims)
    assert total >= 150


def test_the_readme_scoreboard_is_true(finished, home):
    check = read_check(finished)
    table = model_scoreboard({name: check[name] for name in IN_THE_PAPERS})
    assert table in (home / "README.md").read_text(encoding="utf-8"), f"the README should have\n{table}"


def test_every_verdict_is_explained(finished):
    claims = read_table(finished.claims)
    undetermined, contradicted = (claims[claims["verdict"] == name] for name in ("undetermined", "contradicted"))
    assert len(undetermined) <= 45
    assert undetermined["needs"].str.contains(r"missing\b.*would decide it").all()
    assert (contradicted["cause"] != "").all()
    assert not (claims["cause"] + claims["reason"]).str.contains("the authors", case=False).any()


def test_the_portal_exports_can_replace_the_raw_tables(papers, home, exports):
    """With the settings that the docs give."""
    text = (home / "docs" / "workflow.md").read_text(encoding="utf-8")
    (example,) = [block for block in re.findall(r"```yaml\n(.*?)```", text, re.DOTALL) if "west_java_cases" in block]
    tables = yaml.safe_load(textwrap.dedent(example))["data"]
    for table in tables.values():
        table["file"] = str(exports / table["file"].removeprefix("exports/"))
    replaced = default_plan(home, data=tables).studies["dengue-sex"]
    assert replaced.departures == ["replaced data"]
    ours, theirs = (data_tables(study)["data"] for study in (papers["dengue-sex"], replaced.study))
    keys = ["table", "group", "period"]
    assert ours.sort_values(keys).to_dict("records") == theirs.sort_values(keys).to_dict("records")
