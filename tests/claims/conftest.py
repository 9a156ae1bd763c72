import pytest
import yaml

import fracepi


@pytest.fixture
def written(tmp_path):
    """Loads a study from a dictionary, with a claims file beside it if one is given."""

    def load(study, claims=None):
        for name, content in (("study", study), ("claims", claims)):
            if content:
                (tmp_path / f"{name}.yaml").write_text(yaml.safe_dump(content, sort_keys=False))
        return fracepi.load(tmp_path / "study.yaml")

    return load
