"""The layering, the tracking of code, and the lists of dependencies."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from fracepi.pipeline.code import PACKAGE, modules_behind
from fracepi.stages.registry import STAGES

HOME = Path(__file__).parents[1]
PROJECT = tomllib.loads((HOME / "pyproject.toml").read_text())["project"]
LAYERS = (
    *("kernels", "numerics", "cases", "study", "engine", "analysis", "robustness"),
    *("exhibits", "stages", "claims", "report", "pipeline", "cli"),
)


def behind(*files):
    return {path.relative_to(PACKAGE).as_posix() for path in modules_behind(*files)}


def imports(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_every_package_has_its_layer():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_package_imports_only_those_below_it(layer):
    above = tuple(f"fracepi.{name}." for name in LAYERS[LAYERS.index(layer) + 1 :])
    files = (PACKAGE / layer).rglob("*.py")
    assert [(file.name, name) for file in files for name in imports(file) if f"{name}.".startswith(above)] == []


@pytest.mark.parametrize("stage", STAGES)
def test_no_computation_imports_plotting_claims_or_a_caption(stage):
    modules = behind(HOME / "scripts" / "compute.py", PACKAGE / "stages" / stage / "compute.py")
    assert modules
    assert [name for name in modules if re.match(r"exhibits/|claims/|report/|stages/.*/(stage|show)\.py", name)] == []


@pytest.mark.parametrize("stage", STAGES)
def test_a_declaration_imports_no_solver_or_plotting(stage):
    modules = behind(PACKAGE / "stages" / stage / "stage.py")
    assert [name for name in modules if re.match(r"kernels/|engine/|analysis/|exhibits/figures/", name)] == []


@pytest.mark.parametrize("text", ["import fracepi\nfracepi.optimal_control(s)", "from fracepi import optimal_control"])
def test_tracking_follows_a_public_name(text, tmp_path):
    (tmp_path / "notebook.py").write_text(text)
    modules = behind(tmp_path / "notebook.py")
    assert {"analysis/control.py", "numerics/sweep.py", "kernels/trapezoid.py"} <= modules
    assert "analysis/fitting.py" not in modules


def test_every_imported_library_is_declared():
    declared = [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["parquet"]]
    names, homes = {canonicalize_name(Requirement(line).name) for line in declared}, packages_distributions()
    files = [*PACKAGE.rglob("*.py"), *HOME.glob("scripts/*.py"), *HOME.glob("notebooks/*.py")]
    libraries = {name.partition(".")[0] for file in files for name in imports(file)} - {
        *sys.stdlib_module_names,
        "fracepi",
    }
    assert [name for name in libraries if not names & set(map(canonicalize_name, homes.get(name, [name])))] == []


def test_the_conda_environment_has_the_dependencies():
    *conda, from_pip = yaml.safe_load((HOME / "environment.yml").read_text())["dependencies"]
    listed = {line.replace("matplotlib-base", "matplotlib") for line in [*conda, *from_pip["pip"]]}
    assert {f"python{PROJECT['requires-python']}", *PROJECT["dependencies"]} <= listed


@pytest.mark.parametrize(("file", "extras"), [("requirements.txt", []), ("requirements-dev.txt", ["dev"])])
def test_each_dependency_is_pinned_within_its_range(file, extras):
    pins = [Requirement(line) for line in (HOME / file).read_text().splitlines()]
    lines = PROJECT["dependencies"] + [line for extra in extras for line in PROJECT["optional-dependencies"][extra]]
    for wanted in map(Requirement, lines):
        pinned = [pin for pin in pins if canonicalize_name(pin.name) == canonicalize_name(wanted.name)]
        assert pinned, wanted
        assert all(next(iter(pin.specifier)).version in wanted.specifier for pin in pinned), wanted
