"""What a column's heading says about its contents."""

import re

from fracepi.cases.words import fold, mentions, words_of

_AGE = "age ages ageyears ageyrs agegroup edad idade umur usia alter eta 年齡 年龄 年齢 อายุ"
_CODE = (
    "id uuid uid guid serial code codigo cod kode ubigeo geocode fips zip zipcode postcode caseid patientid 編號 代碼"
)
_NUMBERING = "no nr nro num number numero nomor sl sno record row index rowid folio"
_MEASUREMENT = "weight height bmi peso temperature latitude longitude lat lon lng stay 座標"
_QUALIFIERS = "year years yrs y anos ans tahun month months in at of de del do nu n onset patient paciente pasien case"
_COUNT = (
    "cases casos cas kasus count counts total jumlah deaths muertes obitos deces patients pacientes confirmed "
    "notifications admissions incidence infected cantidad quantidade nombre anzahl falle value 病例 ป่วย"
)
_PATIENT = "onset patient paciente pasien birth dob nacimiento nascimento sintomas symptom symptoms outcome 發病日"
_PLACE = (
    "country entity location area region state province district county city municipality geography place adm "
    "pais departamento provincia distrito municipio estado uf provinsi kabupaten kota pays"
)
_SEX = "sex gender sexo sexe kelamin"
_PROVENANCE = "uuid source sources fuente fonte sumber note notes comment comments flag footnote url file version"
_DEFINITION = "definition classification definicion clasificacion definicao classificacao"
_START = "start starts starting startdate begin beginning commencing from ini inicio inicial desde debut mulai awal"
_END = "end ends ending ended enddate weekending to until through thru stop fin fim final hasta akhir"
_CUMULATIVE = "cumulative cum cumul cumule ytd acumulado acumulados accum kumulatif"
_SUNDAY_WEEKS = re.compile(r"mmwr|cdc ?week|sem(?:anas?)? ?epi|^sem (?:not|pri)$")
_USUALLY_SUNDAY = re.compile(r"\bepi(?:d|demiologic|demiological)? ?(?:week|wk)|\bew\b|minggu epi")


def names_counts(heading: str) -> bool:
    return mentions(heading, _COUNT)


def names_age(heading: str) -> bool:
    return mentions(heading, _AGE)


def names_code(heading: str) -> bool:
    return mentions(heading, _CODE)


def names_numbering(heading: str) -> bool:
    return heading == "#" or (mentions(heading, _NUMBERING) and not names_counts(heading))


def attribute_in(heading: str) -> str | None:
    """What a column holds, if it describes one person and so can never be added up. 'Age 0-4' does not."""
    if names_counts(heading) or re.search(r"[\d<>+]", heading):
        return None
    rest = [word for word in words_of(heading) if word not in _QUALIFIERS.split()]
    if rest and all(names_age(word) for word in rest):
        return "ages"
    if names_code(heading):
        return "codes or serial numbers"
    return "measurements" if mentions(heading, _MEASUREMENT) else None


def names_patient(heading: str) -> bool:
    return mentions(heading, _PATIENT)


def names_place(heading: str) -> bool:
    return mentions(heading, _PLACE)


def names_population(heading: str) -> bool:
    """Whether a column's labels are different people: places, sexes or ages."""
    return names_place(heading) or names_age(heading) or mentions(heading, _SEX)


def names_definition(heading: str) -> bool:
    return mentions(heading, _DEFINITION) or {"case", "def"} <= set(words_of(heading))


def names_provenance(heading: str) -> bool:
    """Whether a column says where a number comes from, and not whom it counts."""
    return mentions(heading, _PROVENANCE) or names_definition(heading)


def names_start(heading: str) -> bool:
    return mentions(heading, _START)


def names_end(heading: str) -> bool:
    return mentions(heading, _END)


def names_cumulative(heading: str) -> bool:
    return mentions(heading, _CUMULATIVE)


def week_system(text: str, is_time: bool) -> tuple[str, bool] | None:
    """The weeks that a text names, and whether it is sure: some offices start an 'epi week' on Monday.

    Short forms count only in the heading or label of a time, since SE and ISO also name places.
    """
    plain = " ".join(words_of(text))
    if re.search(r"\biso ?(?:week|wk|year)", plain) or (is_time and re.search(r"\biso\b", plain)):
        return "iso", True
    if _SUNDAY_WEEKS.search(plain) or (is_time and re.search(r"(?<![a-z])se(?![a-z])", f"{plain} {fold(text)}")):
        return "epi", True
    return ("epi", False) if _USUALLY_SUNDAY.search(plain) else None
