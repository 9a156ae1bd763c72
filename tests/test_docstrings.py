"""Every public function explains itself, and its example runs beside the studies that `fracepi new` writes."""

import doctest
import inspect

import numpy as np
import pandas as pd
import pytest

import fracepi
import fracepi.robustness
from fracepi.cli.scaffold import example_names, write_example

PUBLIC = {
    f"{package.__name__}.{name}": (package, name)
    for package in (fracepi, fracepi.robustness)
    for name in getattr(package, "__all__", [])
    if name.islower()
}


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring(name, tmp_path, monkeypatch):
    function = getattr(*PUBLIC[name])
    text = inspect.getdoc(function)
    assert [part for part in ("Args:", "Returns:", "Raises:", "Example:") if part not in text] == []
    assert [argument for argument in inspect.signature(function).parameters if f"{argument}:" not in text] == []
    monkeypatch.chdir(tmp_path)
    write_example(tmp_path / "flu")
    for example in example_names():
        write_example(tmp_path / example, example)
    test = doctest.DocTestParser().get_doctest(text, {"fracepi": fracepi, "np": np, "pd": pd}, name, None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(test)
    assert tried
    assert not failed
