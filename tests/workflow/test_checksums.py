import hashlib
import os

from fracepi.pipeline import checksums


def test_an_edit_that_keeps_the_size_and_the_date_is_seen(tmp_path, monkeypatch):
    monkeypatch.setattr(checksums, "SETTLED", -1)
    (file := tmp_path / "table.csv").write_bytes(b"1")
    before = file.stat()
    assert checksums.checksum(file) == hashlib.sha256(b"1").hexdigest()
    while file.stat().st_ctime_ns == before.st_ctime_ns:
        file.write_bytes(b"2")
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert checksums.checksum(file) == hashlib.sha256(b"2").hexdigest()


def test_a_file_that_was_just_written_is_not_remembered_and_a_damaged_memory_is_none(tmp_path):
    (file := tmp_path / "table.csv").write_bytes(b"just written")
    found = checksums.checksum(file)
    checksums.remember(memory := tmp_path / "memory.json")
    assert found not in memory.read_text()
    memory.write_text('{"cut')
    checksums.recall(memory)
    assert checksums.checksum(file) == found
