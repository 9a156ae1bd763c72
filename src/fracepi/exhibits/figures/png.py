"""PNG files. Pillow tries five filters on every row, which takes four times as long and makes a chart no smaller."""

import struct
import zlib
from pathlib import Path

import numpy as np
from PIL import Image

SIGNATURE = b"\x89PNG\r\n\x1a\n"
INCH = 0.0254


def as_png(rgba: np.ndarray, dpi: int) -> bytes:
    """An opaque picture in eight-bit colour."""
    height, width, _ = rgba.shape
    # Each row starts with 0, for no filter. Pillow can put one at the end of each.
    rows = b"\0" + Image.fromarray(rgba).tobytes("raw", "RGB", 3 * width + 1)[:-1]
    chunks = [
        b"IHDR" + struct.pack(">2I5B", width, height, 8, 2, 0, 0, 0),
        b"pHYs" + struct.pack(">2IB", round(dpi / INCH), round(dpi / INCH), 1),
        b"IDAT" + zlib.compress(rows, 3),
        b"IEND",
    ]
    framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return SIGNATURE + b"".join(framed)


def width_of(file: Path) -> int:
    with Image.open(file) as picture:
        return picture.width
