"""A copy of the checkout, in a path with a space, that has run the workflow on a small study."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from fracepi.claims.record import RECORD, write_record
from fracepi.tabular import read_table

HOME = Path(__file__).parents[2]
PARTS = ("Snakefile", "environment.yml", "profiles", "workflow", "scripts", "notebooks", "src")
CONFIG = "studies: [school]\nrobustness: {enabled: false, draws: 6}\n"


@dataclass(frozen=True)
class Checkout:
    root: Path

    @classmethod
    def create(cls, root):
        root.mkdir()
        for part in PARTS:
            (shutil.copytree if (HOME / part).is_dir() else shutil.copy2)(HOME / part, root / part)
        shutil.copytree(Path(__file__).with_name("school"), root / "studies" / "school")
        (root / "config.yaml").write_text(CONFIG)
        return cls(root)

    def snakemake(self, *arguments, succeeds=True):
        """All that it prints."""
        done = subprocess.run(
            [sys.executable, "-m", "snakemake", *arguments, "--cores", "2"],
            cwd=self.root,
            env=os.environ | {"PYTHONPATH": str(self.root / "src")},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert (done.returncode == 0) == succeeds, done.stdout
        return done.stdout

    def pending(self, *arguments):
        """The rules that a run would execute."""
        lines = self.snakemake(*arguments, "--dry-run").splitlines()
        return {line.split()[1].rstrip(":") for line in lines if line.startswith(("rule ", "localrule "))}

    def edit(self, file, old, new):
        text = (self.root / file).read_text(encoding="utf-8")
        assert old in text
        (self.root / file).write_text(text.replace(old, new), encoding="utf-8")

    def products(self):
        """The bytes of each figure and table."""
        patterns = ("figures/**/*.*", "results/**/*.csv", "results/**/*.md", "results/**/*.tex")
        return {p.relative_to(self.root): p.read_bytes() for pattern in patterns for p in self.root.glob(pattern)}


@pytest.fixture(scope="session")
def snapshot(tmp_path_factory):
    checkout = Checkout.create(tmp_path_factory.mktemp("workflow") / "a checkout")
    checkout.snakemake("results/claims.csv")
    rows = read_table(checkout.root / "results" / "claims.csv").to_dict("records")
    write_record(checkout.root / "studies" / "school" / RECORD, rows)
    printed = checkout.snakemake()
    shutil.copytree(checkout.root, checkout.root.with_name("saved"))
    return checkout, printed


@pytest.fixture
def checkout(snapshot):
    """Put back afterwards at the same path, since Snakemake's records hold paths."""
    root = snapshot[0].root
    yield snapshot[0]
    shutil.rmtree(root)
    shutil.copytree(root.with_name("saved"), root)


@pytest.fixture
def fresh_checkout(tmp_path):
    return Checkout.create(tmp_path / "another")
