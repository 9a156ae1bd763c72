"""Where a run's files go."""

import hashlib
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path


def slug(name: str) -> str:
    """A user's name as one harmless part of a path. Different names stay different."""
    if re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}", name):
        return name
    readable = re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")[:40]
    return f"{readable or 'x'}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def order_text(order: float) -> str:
    """One spelling for each order, so that 1 and 1.0, or 0.9 and 0.90, are one job."""
    return repr(float(order)).removesuffix(".0")


@dataclass(frozen=True)
class Layout:
    root: Path

    @cached_property
    def results(self) -> Path:
        return self.root / "results"

    @property
    def claims(self) -> Path:
        return self.results / "claims.csv"

    @property
    def check(self) -> Path:
        return self.results / "check.json"

    @property
    def passed(self) -> Path:
        return self.results / "check.passed"

    @property
    def manifest(self) -> Path:
        return self.results / "manifest.csv"

    @property
    def report(self) -> Path:
        return self.results / "report"

    @property
    def archive(self) -> Path:
        return self.results / "report.zip"

    @property
    def receipts(self) -> Path:
        return self.results / "_receipts"

    @property
    def drafts(self) -> Path:
        """Where jobs write until their files are complete."""
        return self.results / ".drafts"

    @property
    def kept(self) -> Path:
        """Gets the files that are in a result's way and are not fracepi's to delete."""
        return self.root / "fracepi-kept"

    @property
    def run_name(self) -> Path:
        return self.drafts / "run"

    def current_run(self) -> str:
        """The name of the run that last started here."""
        return self.run_name.read_text(encoding="utf-8") if self.run_name.is_file() else ""

    def log(self, job: str) -> Path:
        return self.results / "logs" / f"{job}.log"

    @property
    def captions(self) -> Path:
        return self.results / "captions"

    def caption(self, study: str, exhibit: str) -> Path:
        """For `snakemake --report`."""
        return self.captions / slug(study) / f"{exhibit}.rst"

    def table(self, study: str, name: str) -> Path:
        return self.file(study, f"{name}.csv")

    def file(self, study: str, name: str) -> Path:
        return self.results.joinpath(study, name)

    def notebook(self, study: str, stage: str) -> Path:
        return self.file(study, f"notebooks/{stage}.ipynb")

    def figure(self, study: str, stem: str, suffix: str) -> Path:
        return self.root.joinpath("figures", study, f"{stem}.{suffix}")

    def printed_table(self, study: str, stem: str, suffix: str) -> Path:
        return self.file(study, f"tables/{stem}.{suffix}")
