"""A copy of the checkout, in a path with a space, that has run the workflow on a small study."""

import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pytest
from filelock import FileLock

from fracepi.claims.record import RECORD, write_record
from fracepi.tabular import read_table

HOME = Path(__file__).parents[2]
PARTS = ("Snakefile", "environment.yml", "profiles", "workflow", "scripts", "notebooks", "src")
CONFIG = "studies: [school]\nrobustness: {enabled: false, draws: 6}\n"
NOT_RESULTS = ("results/logs/", "results/.lock")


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

    def start(self, *arguments, **environment):
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", *arguments, "--cores", "2"],
            cwd=self.root,
            env=os.environ | {"PYTHONPATH": str(self.root / "src")} | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def snakemake(self, *arguments, succeeds=True, **environment):
        """All that it prints."""
        with self.start(*arguments, **environment) as run:
            printed = run.stdout.read()
        assert (run.returncode == 0) == succeeds, printed
        return printed

    def wait_for(self, run, file):
        while not (self.root / file).exists():
            assert run.poll() is None, run.stdout.read()
            time.sleep(0.01)

    def pending(self, *arguments):
        """The rules that a run would execute."""
        lines = self.snakemake(*arguments, "--dry-run").splitlines()
        return {line.split()[1].rstrip(":") for line in lines if line.startswith(("rule ", "localrule "))}

    def edit(self, file, old, new):
        text = (self.root / file).read_text(encoding="utf-8")
        assert old in text
        (self.root / file).write_text(text.replace(old, new), encoding="utf-8")

    def products(self):
        """The bytes of every result. Logs hold timings, so they are left out."""
        files = (path for folder in ("results", "figures") for path in (self.root / folder).rglob("*"))
        names = (path.relative_to(self.root).as_posix() for path in files if path.is_file())
        return {name: (self.root / name).read_bytes() for name in names if not name.startswith(NOT_RESULTS)}

    def from_nothing(self):
        """What a first run of the same files gives."""
        other = Checkout(self.root.with_name("from nothing"))
        shutil.rmtree(other.root, ignore_errors=True)
        shutil.copytree(self.root, other.root, ignore=shutil.ignore_patterns("results", ".snakemake", "fracepi-kept"))
        shutil.rmtree(other.root / "figures", ignore_errors=True)
        other.snakemake()
        return other.products()


@pytest.fixture(scope="session")
def snapshot(tmp_path_factory):
    """Built once, however many processes run the tests."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    checkout, printed = Checkout(shared / "a checkout"), shared / "printed.txt"
    with FileLock(shared / "snapshot.lock"):
        if not printed.exists():
            shutil.rmtree(checkout.root, ignore_errors=True)
            Checkout.create(checkout.root).snakemake("results/claims.csv")
            rows = read_table(checkout.root / "results" / "claims.csv").to_dict("records")
            write_record(checkout.root / "studies" / "school" / RECORD, rows)
            printed.write_text(checkout.snakemake(), encoding="utf-8")
    return checkout, printed.read_text(encoding="utf-8")


@pytest.fixture
def checkout(snapshot, tmp_path):
    """A copy of the snapshot under another name, which must not make it stale."""
    return Checkout(shutil.copytree(snapshot[0].root, tmp_path / "a copy"))


@pytest.fixture
def fresh_checkout(tmp_path):
    return Checkout.create(tmp_path / "another")
