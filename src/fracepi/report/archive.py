"""The report as one file to send."""

from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

ALREADY_COMPRESSED = (".png", ".pdf")


def write_archive(folder: Path, target: Path) -> None:
    """A zip that unpacks to one folder, `report`. It holds no dates, so the same report gives the same bytes."""
    files = sorted(path for path in folder.rglob("*") if path.is_file() and path != target)
    with ZipFile(target, "w") as archive:
        for file in files:
            entry = ZipInfo(f"report/{file.relative_to(folder).as_posix()}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(
                entry, file.read_bytes(), ZIP_STORED if file.suffix in ALREADY_COMPRESSED else ZIP_DEFLATED
            )
