"""The docs, followed block by block in an empty folder.

A block marked `file=NAME` is added to that file. A `console` block's commands are run, and a `python` block is
run and compared with the `text` block after it. In shown output, `...` stands for anything.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from fracepi.cases.options import CaseOptions
from fracepi.study.schema import StudyFile

DOCS = Path(__file__).parents[2] / "docs"
BLOCK = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def assert_shows(shown, printed):
    printed = re.sub(r" +$", "", printed, flags=re.MULTILINE)
    pattern = ".*".join(re.escape(part.strip("\n")) for part in shown.split("..."))
    assert re.fullmatch(pattern, printed.strip("\n"), re.DOTALL), f"the docs show\n{shown}\nbut it printed\n{printed}"


def run_in_shell(command):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(command, shell=True, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


PAGES = {path.stem: path.read_text(encoding="utf-8") for path in sorted(DOCS.glob("*.md"))}


@pytest.mark.parametrize(
    "page",
    [name for name, text in PAGES.items() if re.search("^```(console|text)", text, re.M) and name != "architecture"],
)
def test_examples(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names, compared = {}, 0
    for language, file, text in BLOCK.findall((DOCS / f"{page}.md").read_text(encoding="utf-8")):
        if file:
            with Path(file).open("a", encoding="utf-8") as stream:
                stream.write(text)
        elif language == "python":
            exec(text, names)
        elif language == "text":
            assert_shows(text, capsys.readouterr().out)
        elif language == "console":
            command, _, shown = text.removeprefix("$ ").partition("\n")
            assert_shows(shown, run_in_shell(command))
        compared += language in ("text", "console")
    assert compared


def test_the_reference_names_every_key_and_choice():
    def words(node):
        if isinstance(node, dict):
            yield from (*node.get("properties", ()), *node.get("enum", ()))
        for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
            yield from words(child)

    page = "\n".join(PAGES.values())
    documented = set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`\n]+)`", page))))
    assert set(words(StudyFile.model_json_schema())) - set(words(CaseOptions.model_json_schema())) <= documented
