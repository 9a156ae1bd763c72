"""A folder of the report. What a page links to is copied beside it, so the report needs nothing outside itself."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote


@dataclass
class Folder:
    path: Path
    _addresses: dict[bytes, str] = field(default_factory=dict)

    def write(self, name: str, content: bytes | str) -> str:
        """Returns the file's address from this folder."""
        content = content.encode() if isinstance(content, str) else content
        target = self.path / name
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(content)
        self._addresses.setdefault(hashlib.sha256(content).digest(), quote(name))
        return quote(name)

    def copy(self, file: Path, subfolder: str = "") -> str:
        """Returns the copy's address, which is empty if the run did not make the file."""
        return self.write(Path(subfolder, file.name).as_posix(), file.read_bytes()) if file.is_file() else ""

    def address_of(self, content: bytes) -> str:
        """Of a file that has these bytes already, if there is one."""
        return self._addresses.get(hashlib.sha256(content).digest(), "")
