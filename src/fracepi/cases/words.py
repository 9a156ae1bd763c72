"""The words that case files use for months, units and totals, and how labels are compared."""

import re
import unicodedata
from functools import lru_cache

_MONTH_NAMES = (
    "january jan januari enero ene janeiro janvier janv januar gennaio gen มกราคม ม.ค.",
    "february feb februari pebruari peb febrero fevereiro fev fevrier fevr februar febbraio กุมภาพันธ์ ก.พ.",
    "march mar maret marzo marco mars marz mrz maart mac มีนาคม มี.ค.",
    "april apr abril abr avril avr aprile เมษายน เม.ย.",
    "may mei mayo maio mai maggio mag พฤษภาคม พ.ค.",
    "june jun juni junio junho juin giugno giu มิถุนายน มิ.ย.",
    "july jul juli julio julho juillet juil juill luglio lug julai กรกฎาคม ก.ค.",
    "august aug agustus agu agt ags agosto ago aout aou augustus ogos สิงหาคม ส.ค.",
    "september sep sept septiembre setiembre setembro set septembre settembre กันยายน ก.ย.",
    "october oct oktober okt octubre outubro out octobre ottobre ott ตุลาคม ต.ค.",
    "november nov nopember nop noviembre novembro novembre พฤศจิกายน พ.ย.",
    "december dec desember des diciembre dic dezembro dez decembre dezember dicembre disember ธันวาคม ธ.ค.",
)
MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, start=1) for name in names.split()}

# Finest first. A "stretch" is a part of the year that has no calendar of its own here.
_UNIT_NAMES = {
    "stretch": "fortnight biweek biweekly quincena quinzena quinzaine bimestre bimester dekad dekade pentad",
    "week": "week weeks weekly wk wks w ww ew epiwk woy minggu pekan mingguan semana semanas semanal sem se "
    "semaine hebdomadaire woche meldewoche kalenderwoche kw settimana tuan hafta vecka uge uke 週 周 สัปดาห์ неделя",
    "month": "month months monthly mon mth mnth mo mm bulan bln bulanan mes meses mensual mensal mois mensuel "
    "monat mese maand thang 月 เดือน месяц",
    "quarter": "quarter quarters quarterly qtr qrt qrtr qr q trimestre trimestral trimestriel trimester trim "
    "triwulan tw kuartal quartal kwartaal quy 季 ไตรมาส квартал",
    "half-year": "half halfyear semester semestre semestral halbjahr",
    "day": "day days daily hari harian dia diario jour quotidien",
    "date": "date tanggal tgl fecha data datum dt 日 วันที่",
    "season": "season seasons temporada saison musim",
    "year": "year years yearly annual yr tahun thn tahunan ano anio anual annee annuel jahr anno 年 ปี год",
}
UNITS = {name: unit for unit, names in _UNIT_NAMES.items() for name in names.split()}
RESOLUTIONS = ("day", "week", "month", "quarter", "half-year", "year")
# These are also found inside a word, as in WEEKNO, epiweek and yearquarter.
_STEMS = re.compile(r"(?<!bi)week(?!day)|semana|semaine|minggu|month|quarter|trimestre|qtr|^wk|wk$|ww$")

_TOTAL_WORD = r"(?:grand |sub ?-?|sous[- ])?(?:totals?|totales?|totais|totaux|jumlah)"
_TOTAL = re.compile(
    rf"{_TOTAL_WORD}\b.*|.*\b{_TOTAL_WORD}\W*|sum|suma|soma|annual|anual|tahunan|overall|semua|todos|todas"
    r"|all|all (?:ages|age groups|regions|sexes|genders)|both|both sexes|ambos|ambos (?:os )?sexos"
    r"|todas (?:las edades|as idades)|tous|tous (?:les )?ages|insgesamt|gesamt|合計|合计|總計|总计|総数|รวม|รวมทั้งหมด"
)
_NOTE = re.compile(r"(?:sources?|sumber|fontes?|fuentes?|notes?|notas?|catatan|keterangan|updated) ?:")
_INVISIBLE = dict.fromkeys(map(ord, "\0\ufeff\u200b\u200e\u200f"))


def tidy(cell: str) -> str:
    """A cell without the differences that nobody sees: spacing, invisible marks, composition of accents."""
    return " ".join(unicodedata.normalize("NFC", cell).translate(_INVISIBLE).split())


def fold(text: str) -> str:
    """The form in which names are compared: tidy, in lower case, and without accents on Latin letters."""
    if text.isascii() and text.isprintable():
        return " ".join(text.lower().split())
    plain = re.sub(r"(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", text.casefold()))
    return tidy(plain)


def words_of(name: str) -> list[str]:
    """The words of a heading, however they are joined: WeekNo, week_no and 'Week no.' are alike."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200])
    spaced = re.sub(r"\b(\w)\.(\w)\b", r"\1\2", spaced)  # S.E.
    return re.findall(r"[a-z]+|[^\x00-\x7f]+", fold(spaced))


@lru_cache(4096)
def mentions(name: str, vocabulary: str) -> bool:
    """Whether a heading has one of these words. Scripts that do not space their words match inside one."""
    known = vocabulary.split()
    unspaced = [word for word in known if not word.isascii()]
    return any(word in known or any(part in word for part in unspaced) for word in words_of(name))


@lru_cache(4096)
def unit_of(name: str) -> str | None:
    """The unit of time that a column's name speaks of; the finest one for a name such as 'year_week'."""
    stems = {UNITS[stem] for word in words_of(name) for stem in _STEMS.findall(word)}
    return next((unit for unit, names in _UNIT_NAMES.items() if unit in stems or mentions(name, names)), None)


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
