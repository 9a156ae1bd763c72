"""The compile cache, as separate processes meet it."""

import os
import shutil
import subprocess
import sys
from math import exp

import pytest

import fracepi
from fracepi.cache import cache_root

STUDY = """
model: {order: 1, states: {x: 1}, parameters: {k: 1}, controls: {u: [0, 1]}, equations: {x: -k * x + u}}
control: {horizon: 1, cost: x^2 + u^2}
"""
SCRIPT = """
import sys, fracepi
final = fracepi.simulate(fracepi.load(sys.argv[1]), order=1, horizon=1)["x"].iloc[-1]
print(final, *(name for name in ("numba", "sympy") if name in sys.modules))
"""


@pytest.fixture
def cache(tmp_path):
    """A cache with the kernels and no model."""
    import fracepi.kernels.compiled  # noqa: F401

    for folder in cache_root().glob("kernels-*/"):
        shutil.copytree(folder, tmp_path / "cache" / folder.name)
    return tmp_path / "cache"


def start(cache, text=STUDY, name="study.yaml"):
    (cache.parent / name).write_text(text)
    command, environment = [sys.executable, "-c", SCRIPT, cache.parent / name], {"FRACEPI_CACHE": str(cache)}
    return subprocess.Popen(command, env=os.environ | environment, stdout=subprocess.PIPE, text=True)


def finish(process):
    """The final state, and the compilers that the process imported."""
    value, *compilers = process.communicate()[0].split() or ["nan"]
    assert process.returncode == 0
    return float(value), compilers


def test_a_changed_value_compiles_nothing_and_a_changed_equation_does(cache):
    assert finish(start(cache)) == (pytest.approx(exp(-1), rel=1e-4), ["sympy"])
    changes = {"order: 1": "order: 0.8", "x: 1": "x: 3", "k: 1": "k: 2", "[0, 1]": "[0, 5]", "horizon: 1": "horizon: 4"}
    changed = STUDY
    for old, new in changes.items():
        changed = changed.replace(old, new)
    assert finish(start(cache, changed)) == (pytest.approx(3 * exp(-2), rel=1e-4), [])
    assert finish(start(cache, STUDY.replace("-k * x", "-k * x^2"))) == (pytest.approx(0.5, rel=1e-4), ["sympy"])


def test_a_damaged_model_is_compiled_again(cache):
    finish(start(cache))
    (code,) = cache.glob("model-*/code.o")
    code.write_bytes(code.read_bytes()[:100])
    assert finish(start(cache)) == (pytest.approx(exp(-1), rel=1e-4), ["sympy"])


def test_two_processes_share_a_cache_with_no_model_and_damaged_kernels(cache):
    for code in cache.glob("kernels-*/code.o"):
        code.write_bytes(b"not object code")
    results = [finish(process) for process in [start(cache, name="a.yaml"), start(cache, name="b.yaml")]]
    assert [value for value, _ in results] == pytest.approx([exp(-1)] * 2, rel=1e-4)
    assert sorted(compilers for _, compilers in results) == [[], ["sympy"]]


def test_a_cache_that_cannot_be_made_is_replaced_by_a_temporary_one(system, tmp_path, monkeypatch):
    fracepi.simulate(system("-x", 1), horizon=1)
    (tmp_path / "file").touch()
    monkeypatch.setenv("FRACEPI_CACHE", str(tmp_path / "file" / "cache"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert fracepi.simulate(system("1.2345", 0), horizon=1)["x"].iloc[-1] == pytest.approx(1.2345)
    assert list(tmp_path.glob("fracepi-*/model-*/code.o"))
