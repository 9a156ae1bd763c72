import pytest
import yaml

import fracepi


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    """Load a study from its text or its sections, with any data files beside it."""

    def load(text="", files=None, **sections):
        folder = tmp_path_factory.mktemp("study")
        for name, content in (files or {}).items():
            (folder / name).write_text(content)
        (folder / "study.yaml").write_text(text + (yaml.safe_dump(sections, sort_keys=False) if sections else ""))
        return fracepi.load(folder / "study.yaml")

    return load


@pytest.fixture(scope="session")
def system(study):
    """A study of bare equations. One equation and one start stand for x, and one pair of bounds for u."""

    def load(equations, start, bounds=None, **control):
        if isinstance(equations, str):
            equations, start = {"x": equations}, {"x": start}
        controls = {"u": bounds} if isinstance(bounds, list) else bounds or {}
        model = {"states": start, "controls": controls, "equations": equations}
        return study(model=model, **({"control": {"horizon": 1, **control}} if control else {}))

    return load
