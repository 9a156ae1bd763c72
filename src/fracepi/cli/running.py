"""`fracepi run`: Snakemake in this process, so that one signal stops both."""

import getpass
import io
import json
import os
import sys
from argparse import ArgumentParser, Namespace
from contextlib import redirect_stderr, redirect_stdout
from itertools import pairwise, takewhile
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path
from snakemake.cli import args_to_api, get_profile_dir, parse_args, parse_config
from snakemake.utils import available_cpu_count, update_config

from fracepi.cache import cache_root, is_writable
from fracepi.claims.summary import summary
from fracepi.cli.monitor import Monitor
from fracepi.cli.places import HOME, bundled_studies, in_installed_package, names_a_study, study_file
from fracepi.errors import FracepiError, suggest
from fracepi.layout import Layout
from fracepi.pipeline.config import Config, load_config
from fracepi.stages.registry import NOTEBOOKS, STAGES
from fracepi.study.document import read_document

INTERRUPTED = 130
SPARE_JOBS = 2
"""So that no core is idle while jobs wait for another to compile a kernel."""


def run_workflow(arguments: list[str], out: Path, verbose: bool) -> int:
    """Returns the exit status."""
    _suit_the_account()
    parser, options, config = _settle(arguments, out)
    layout = Layout((out / config.output).absolute())
    if in_installed_package(out) or in_installed_package(layout.root):
        raise FracepiError(f"{layout.root} is inside the installed package; name another folder with --out")
    out.mkdir(parents=True, exist_ok=True)
    # Held back until the progress bar has gone: the workflow's summary, or what an option such as --dag prints.
    printed, succeeded = io.StringIO(), False
    with Monitor(verbose, options.dryrun) as monitor, redirect_stdout(printed):
        succeeded = args_to_api(options, parser)
    if monitor.planned and not options.dryrun and layout.results.is_dir() and monitor.full_log:
        layout.log("run").parent.mkdir(exist_ok=True)
        layout.log("run").write_text(monitor.full_log, encoding="utf-8")
    if monitor.interrupted:
        print("Stopped. The same command goes on from here.", file=sys.stderr)
        return INTERRUPTED
    print(printed.getvalue(), end="", flush=True)
    if not succeeded:
        if word := monitor.unknown_target:
            known = [*bundled_studies(), *STAGES, *NOTEBOOKS]
            raise FracepiError(f"'{word}' is not a study, or a stage or output of this run{suggest(word, known)}")
        monitor.explain_failure()
        return 1
    if monitor.planned and not options.dryrun and not printed.getvalue():
        whole = set(options.targets) <= {"all"} and not (options.until or options.omit_from)
        print(summary(layout) if whole and layout.passed.is_file() else f"Results: {layout.results.resolve()}")
    return 0


def _suit_the_account() -> None:
    """Snakemake needs a user name and a cache folder, which a container's account may lack."""
    try:
        getpass.getuser()
    except (KeyError, OSError):
        os.environ["LOGNAME"] = "unknown"
    if not is_writable(user_cache_path("snakemake")):
        os.environ["XDG_CACHE_HOME"] = str(cache_root())


def _settle(arguments: list[str], out: Path) -> tuple[ArgumentParser, Namespace, Config]:
    """Snakemake's own parser says which words are the values of its options. The rest are studies or targets."""
    words = list(takewhile(lambda word: not word.startswith("-"), arguments))
    parser, options = _parse(arguments[len(words) :])
    if options.directory:
        raise FracepiError("name the folder with --out, not --directory")
    entries = options.config or []
    words += [*options.targets, *(entry for entry in entries if "=" not in entry and names_a_study(entry))]
    entries = [entry for entry in entries if entry not in words]
    if studies := [str(study_file(word).absolute()) for word in words if names_a_study(word)]:
        entries.append(_entry("studies", studies))
    config = _config([HOME / "config.yaml", *(options.configfile or [])], entries)
    # Snakemake gets the outcome: it reads fewer forms of YAML, and would take the user's paths from `out`.
    settled = config.model_dump(mode="json", exclude_none=True)
    options.config, options.configfile = [_entry(key, value) for key, value in settled.items()], []
    options.targets = [word for word in words if not names_a_study(word)]
    options.directory = out.absolute()
    if options.cores is None and options.jobs is None:
        options.cores = available_cpu_count() + SPARE_JOBS
    return parser, options, config


def _parse(arguments: list[str]) -> Any:
    own = ["--snakefile", str(HOME / "Snakefile"), "--workflow-profile", str(HOME / "profiles" / "default")]
    own += [_profile(word) if before == "--profile" else word for before, word in pairwise(["", *arguments])]
    complaints = io.StringIO()
    try:
        with redirect_stderr(complaints):
            return parse_args(own)
    except SystemExit as stop:
        if not stop.code:
            raise
        # The cause comes after a hundred lines of usage.
        raise FracepiError(complaints.getvalue().rpartition("rror: ")[2].strip()) from None
    except Exception as failure:
        raise FracepiError(f"Snakemake cannot read its options: {failure}") from None


def _profile(name: str) -> str:
    """The workflow's own profile of that name, unless the user has one."""
    bundled = HOME / "workflow" / "profiles" / name
    return str(bundled) if bundled.is_dir() and not get_profile_dir(name) else name


def _entry(key: str, value: Any) -> str:
    return f"{key}={value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)}"


def _config(files: list[Path], entries: list[str]) -> Config:
    merged: dict[str, Any] = {}
    for file in files:
        document = read_document(file)
        document.validate(Config)
        update_config(merged, document.data)
    try:
        update_config(merged, parse_config(entries))
    except ValueError as failure:
        raise FracepiError(f"--config: {failure}") from None
    return load_config(merged, files)
