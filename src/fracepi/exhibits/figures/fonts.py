"""Small copies of matplotlib's fonts. With the whole ones, embedding takes half of the time of drawing a figure."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import matplotlib
from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib.font_manager import fontManager

from fracepi.cache import cache_entry, digest

FAMILIES = ["DejaVu Sans", "DejaVu Sans, whole"]
"""A letter that the small copy lacks is taken from the whole font."""
FONT_FILES = ("DejaVuSans.ttf", "DejaVuSans-Oblique.ttf")
LETTERS = [*range(0x20, 0x180), *range(0x391, 0x3F6), *range(0x2010, 0x20A0), *range(0x2190, 0x2266)]
"""Latin, Greek, punctuation, arrows and mathematical signs."""


@cache
def lighten_fonts() -> None:
    with cache_entry(f"fonts-{digest([matplotlib.__version__, Path(__file__).read_bytes()])}") as folder:
        if not any(folder.iterdir()):
            for name in FONT_FILES:
                _cut_down(Path(matplotlib.get_data_path(), "fonts", "ttf", name), folder / name)
    fontManager.ttflist = [
        replace(entry, name=FAMILIES[1]) if Path(entry.fname).name in FONT_FILES else entry
        for entry in fontManager.ttflist
    ]
    for name in FONT_FILES:
        fontManager.addfont(folder / name)


def _cut_down(whole: Path, small: Path) -> None:
    # Kerning stays, since these fonts have it in a table of its own too.
    options = subset.Options(glyph_names=True, legacy_kern=True, name_IDs=["*"], name_legacy=True, notdef_outline=True)
    options.drop_tables += ["GPOS", "GSUB", "GDEF", "MATH", "FFTM"]
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=LETTERS)
    with TTFont(whole, recalcTimestamp=False) as font:
        subsetter.subset(font)
        font.save(small)
