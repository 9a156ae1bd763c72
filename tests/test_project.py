"""The layering, and the three lists of dependencies."""

import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from fracepi.pipeline.code import PACKAGE, modules_behind

HOME = Path(__file__).parents[1]
PROJECT = tomllib.loads((HOME / "pyproject.toml").read_text())["project"]
PRESENTING = {"draw_stage", "judge_claims", "gather_claims", "check_claims", "write_manifest", "build_report"}


def behind(*files):
    return {path.relative_to(PACKAGE).as_posix() for path in modules_behind(*files)}


def test_numerics_import_nothing_above_them():
    packages = {name.partition("/")[0] for name in behind(*PACKAGE.glob("numerics/*.py"))}
    assert packages <= {"numerics", "kernels", "errors.py", "cache.py"}


@pytest.mark.parametrize("script", sorted({path.stem for path in HOME.glob("scripts/*.py")} - PRESENTING))
def test_no_computing_job_imports_plotting_or_claims(script):
    modules = behind(HOME / "scripts" / f"{script}.py")
    assert modules
    assert [name for name in modules if name.startswith(("exhibits/", "claims/", "report/"))] == []


def test_an_edit_to_any_solver_module_reruns_the_optima():
    solver = {
        f"{p.parent.name}/{p.name}" for name in ("kernels", "numerics") for p in PACKAGE.glob(f"{name}/[a-z]*.py")
    }
    assert solver - behind(HOME / "scripts" / "solve_control.py") <= {"numerics/steady.py"}


def test_the_conda_environment_has_the_dependencies():
    *conda, from_pip = yaml.safe_load((HOME / "environment.yml").read_text())["dependencies"]
    assert conda == [f"python{PROJECT['requires-python']}", "pip"]
    assert from_pip == {"pip": PROJECT["dependencies"]}


def test_each_dependency_is_pinned_within_its_range():
    pins = [Requirement(line) for line in (HOME / "requirements.txt").read_text().splitlines()]
    for wanted in map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]):
        pinned = [pin for pin in pins if canonicalize_name(pin.name) == canonicalize_name(wanted.name)]
        assert pinned, wanted
        assert all(next(iter(pin.specifier)).version in wanted.specifier for pin in pinned), wanted
