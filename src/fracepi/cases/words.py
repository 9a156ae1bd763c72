"""The words of case files in English, Indonesian, Spanish and Portuguese, and how labels are compared."""

import re
import unicodedata

_MONTH_NAMES = (
    "january januari enero janeiro",
    "february februari pebruari febrero fevereiro",
    "march maret marzo marco",
    "april abril",
    "may mei mayo maio",
    "june juni junio junho",
    "july juli julio julho",
    "august agustus agosto agt ags",
    "september septiembre setiembre setembro sept",
    "october oktober octubre outubro",
    "november nopember noviembre novembro",
    "december desember diciembre dezembro",
)
MONTHS = {
    spelling: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for spelling in (name, name[:3])
}

_UNIT_NAMES = {
    "week": "week weeks wk w epiweek isoweek ew minggu pekan semana sem se",
    "month": "month months bulan bln mes",
    "day": "day days hari dia",
    "date": "date tanggal tgl fecha data",
    "year": "year years yr tahun thn ano anio",
}
UNITS = {name: unit for unit, names in _UNIT_NAMES.items() for name in names.split()}

_TOTAL_WORD = r"(?:grand |sub ?-?)?(?:totals?|totales|totais|jumlah)"
_TOTAL = re.compile(
    rf"{_TOTAL_WORD}\b.*|.*\b{_TOTAL_WORD}\W*|sum|suma|soma|annual|anual|tahunan|overall|semua|todos|todas"
    r"|all|all (?:ages|regions|sexes)|both|both sexes|ambos|ambos (?:os )?sexos"
)
_NOTE = re.compile(r"(?:sources?|sumber|fontes?|fuentes?|notes?|notas?|catatan|keterangan|updated) ?:")
_INVISIBLE = dict.fromkeys(map(ord, "\0\ufeff\u200b\u200e\u200f"))


def tidy(cell: str) -> str:
    """A cell without the differences that nobody sees: spacing, invisible marks, composition of accents."""
    return " ".join(unicodedata.normalize("NFC", cell).translate(_INVISIBLE).split())


def fold(text: str) -> str:
    """The form in which names are compared: tidy, in lower case, and without accents on Latin letters."""
    plain = re.sub(r"(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", text.casefold()))
    return tidy(plain)


def unit_of(name: str) -> str | None:
    """The unit of time that a column's name speaks of; the finest one for a name such as 'year_week'."""
    units = {UNITS.get(word) for word in re.findall(r"[a-z]+", fold(name))}
    return next((unit for unit in _UNIT_NAMES if unit in units), None)


def names_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(fold(label[:200])))


def starts_note(label: str) -> bool:
    return ":" in label and bool(_NOTE.match(fold(label)))


def indent(label: str) -> int:
    """The number of leading dots, by which tabulators such as TabNet mark the parts of a subtotal."""
    dots = len(label) - len(label.lstrip("."))
    return dots if 2 <= dots < len(label) else 0


def unindented(label: str) -> str:
    return label[indent(label) :].lstrip()
