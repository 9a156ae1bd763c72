import pandas as pd
import pytest

import fracepi


@pytest.fixture
def load_study(tmp_path):
    """Load a study from its text, with `cases.csv` beside it if counts are given."""

    def load(text, times=None, counts=None):
        if counts is not None:
            pd.DataFrame({"day": times, "cases": counts}).to_csv(tmp_path / "cases.csv", index=False)
        (tmp_path / "study.yaml").write_text(text)
        return fracepi.load(tmp_path / "study.yaml")

    return load
