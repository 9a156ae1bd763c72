"""Each notebook runs as a reader opens it: in its own folder, on a real kernel, what-ifs and all."""

from pathlib import Path

import jupytext
import pytest
from nbclient import NotebookClient

from fracepi.pipeline.notebook import prepared
from fracepi.stages.registry import NOTEBOOKS

FOLDER = Path(__file__).parents[1] / "notebooks"


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_runs_as_opened_and_changes_no_result(name, replication, tmp_path, monkeypatch):
    def dates():
        return {path: path.stat().st_mtime_ns for path in replication.glob("figures/*/*")}

    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))  # so that `python3` is this interpreter
    notebook, before = jupytext.read(FOLDER / f"{name}.py"), dates()
    NotebookClient(notebook, kernel_name="python3", timeout=600, resources={"metadata": {"path": FOLDER}}).execute()
    first, last = notebook.cells[0], notebook.cells[-1]
    assert first.source.splitlines()[0].endswith("?")
    assert last.metadata["tags"] == ["explore"]
    assert last.outputs
    assert dates() == before


def test_cells_that_need_an_absent_table_are_left_out_with_those_that_follow_from_them(tmp_path):
    cells = ['# %% tags=["parameters"]\nresults = ""', "# %% [markdown]\n# About a", '# %%\na = f"{results}/a.csv"']
    (tmp_path / "n.py").write_text("\n\n".join([*cells, "# %%\nb = a", "# %%\nprint(b)", "# %%\nc = 1"]))
    notebook = prepared(tmp_path / "n.py", {"results": "it's"}, ["a.csv"])
    assert [cell.source for cell in notebook.cells] == ['results = "it\'s"', "c = 1"]
    with pytest.raises(ValueError, match="no parameter reslts"):
        prepared(tmp_path / "n.py", {"reslts": ""}, [])
