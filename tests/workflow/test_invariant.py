"""After any edits, copies, deletions, failures and kills, a run that succeeds equals a run from nothing.

FRACEPI_SEEDS=20 tries more sequences than the one that every test run does.
"""

import os
import random
import re
import shutil
import signal
import time

import pytest

pytestmark = pytest.mark.workflow
STUDY = "studies/school/study.yaml"
ROUNDS = 2


class Events:
    """Each method is something that happens to a project between two runs."""

    def __init__(self, checkout, seed):
        self.checkout, self.root, self.random, self.own_files = checkout, checkout.root, random.Random(seed), {}

    def _substitute(self, file, pattern, new):
        path = self.root / file
        dates = path.stat()
        text, found = re.subn(pattern, new, path.read_text(encoding="utf-8"), count=1)
        assert found
        path.write_text(text, encoding="utf-8")
        os.utime(path, (dates.st_atime, dates.st_mtime + self.random.choice([-7, 0, 1]) * 86400))

    def _some_result(self):
        return self.root / self.random.choice(sorted(self.checkout.products().keys() - self.own_files.keys()))

    def edit_a_rate(self):
        self._substitute(STUDY, r"gamma: [\d.]+", f"gamma: {self.random.uniform(0.4, 0.5):.3f}")

    def edit_a_weight(self):
        self._substitute(STUDY, r"C: \d+", f"C: {self.random.randrange(400, 600)}")

    def replace_the_data(self):
        self._substitute("studies/school/cases.csv", r"\n6,\d+", f"\n6,{self.random.randrange(280, 310)}")

    def rename_a_strategy(self):
        self._substitute(STUDY, r"\w+: \[u, v\]", f"s{self.random.randrange(100)}: [u, v]")

    def renumber_a_figure(self):
        self._substitute(STUDY, r"\d+: controls", f"{self.random.randrange(2, 9)}: controls")

    def edit_the_code(self):
        length = self.random.randrange(20, 900)
        self._substitute("src/fracepi/analysis/courses.py", r"MAX_ROWS = \d+", f"MAX_ROWS = {length}")
        shutil.rmtree(self.root / "src/fracepi/analysis/__pycache__", ignore_errors=True)

    def delete_results(self):
        for _ in range(3):
            self._some_result().unlink()

    def damage_a_table(self):
        tables = sorted(self.root.glob("results/school/*.csv"))
        if tables:
            self.random.choice(tables).write_text("variant\n")

    def keep_a_file_among_the_results(self):
        path = self._some_result().with_name(f"mine-{len(self.own_files)}.txt")
        path.write_text("mine")
        self.own_files[path.relative_to(self.root).as_posix()] = b"mine"

    def lose_the_hidden_folder(self):
        shutil.rmtree(self.root / ".snakemake", ignore_errors=True)

    def fail_a_run(self):
        self.checkout.edit(STUDY, "cost: I +", "cost: log(-1 - I) +")
        self.checkout.snakemake("results/school/strategies.csv", succeeds=False)
        self.checkout.edit(STUDY, "cost: log(-1 - I) +", "cost: I +")

    def kill_a_run(self):
        self.edit_a_weight()
        (self.root / "results/logs/school/solve_control/base.log").unlink(missing_ok=True)
        with self.checkout.start() as run:
            self.checkout.wait_for(run, "results/logs/school/solve_control/base.log")
            time.sleep(self.random.uniform(0, 3))
            self.random.choice([os.kill, os.killpg])(run.pid, signal.SIGKILL)


@pytest.mark.parametrize("seed", range(int(os.environ.get("FRACEPI_SEEDS", 1))))
def test_a_run_that_succeeds_equals_a_run_from_nothing(checkout, seed):
    for name in ("claims.yaml", "record.csv"):
        (checkout.root / "studies/school" / name).unlink()
    events = Events(checkout, seed)
    names = [name for name in vars(Events) if not name.startswith("_")]
    events.random.shuffle(names)
    for number in range(ROUNDS):
        for name in names[number::ROUNDS]:
            getattr(events, name)()
        checkout.snakemake()
        found, expected = checkout.products(), checkout.from_nothing() | events.own_files
        assert sorted(name for name in found | expected if found.get(name) != expected.get(name)) == [], names
