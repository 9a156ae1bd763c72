"""The size at which a page shows a picture."""

from pathlib import Path
from typing import IO, Any

from PIL import Image

PIXELS_PER_INCH = 120
"""On a page. It makes a figure's labels as large as the text round it."""


def picture(file: Path | IO[bytes], address: str) -> dict[str, Any]:
    with Image.open(file) as image:
        scale = PIXELS_PER_INCH / (image.info.get("dpi", [0])[0] or PIXELS_PER_INCH)
        return {"address": address, "width": round(scale * image.width), "height": round(scale * image.height)}
