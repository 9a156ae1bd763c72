import shutil

from fracepi.cli.up_to_date import summary_if_up_to_date
from fracepi.pipeline.checksums import MEMORY


def test_a_finished_run_is_up_to_date(replication):
    assert "leishmaniasis" in summary_if_up_to_date(replication)


def test_receipts_without_their_files_are_not(replication, tmp_path):
    assert summary_if_up_to_date(tmp_path) == ""
    shutil.copytree(replication / "results/_receipts", tmp_path / "results/_receipts")
    (tmp_path / MEMORY).parent.mkdir()
    shutil.copy(replication / MEMORY, tmp_path / MEMORY)
    assert summary_if_up_to_date(tmp_path) == ""
