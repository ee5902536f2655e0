"""What a header says of a column of dates, weeks or years."""

import re

from xlcovid.data.words.headers import (
    AGE,
    DISEASES,
    FILLER,
    GENERIC,
    measures_in,
    spaced,
    words,
    words_of,
)

_DATE_WORDS = words("fecha date data dia day giorno daterep fec ini week datum time timestamp dt semana jour")
_REPORT = re.compile("confirm|diagn|report|not|melde|result")
_ONSET = re.compile(r"onset|s[iy][nm]p?tom|\bini sin|\bsin pri|\bsem pri|\bfis\b|refdatum|erkrank")
_OTHER_DATE = re.compile(r"death|muert|fallec|\bdef|obito|birth|\bnac|\bnasc|\bnto|recup|recov|outcome|alta")
_ISSUE_DATE = re.compile(r"corte|actualiz|updat|\bas of|publi|datenstand|version|issue|extrac|descarga")
_START = words("start starting begin beginning commencing inicio inicial ini inici inizio desde from debut")
_END = words("end ending ended fin final fi fim fine hasta to until cierre termino weekendingdate weekend")
_WEEK = words(
    "week weeks wk semana semanas se sem epiweek epiweeks epiwk eweek ew weekofyear yearweek yearwk "
    "isoweek mmwrweek weeknum weekno settimana setmana semaine woche meldewoche kalenderwoche kw semepi sepi"
)
_YEAR = words("year yr ano anio anyo anho any anno annee jahr epiyear isoyear season temporada saison")
_MONTH = words("month mes mese mois monat")
_CALENDAR = _MONTH | words("weekday quarter trimestre periodo period yyyymmdd")


def has_date_word(header: object) -> bool:
    return bool(words_of(header) & _DATE_WORDS)


PLAIN_DATE, REPORT_DATE, ONSET_DATE, SOME_DATE, UNKNOWN_DATE, ISSUE_DATE, OTHER_DATE = range(7)


def date_rank(header: str) -> int:
    """What a column of dates or weeks dates. The lowest is the likeliest date of report."""
    text = spaced(header)
    for pattern, rank in (
        (_ONSET, ONSET_DATE),
        (_OTHER_DATE, OTHER_DATE),
        (_REPORT, REPORT_DATE),
        (_ISSUE_DATE, ISSUE_DATE),
    ):
        if pattern.search(text):
            return rank
    return UNKNOWN_DATE if not has_date_word(header) else SOME_DATE if " " in text else PLAIN_DATE


def may_say_onset(header: str) -> bool:
    """Whether it speaks of a start that is no week's, as "fecha de inicio" does."""
    return bool(words_of(header) & {"inicio", "ini", "inici", "inizio"}) and not says_week(header)


def end_of_period(header: str) -> str | None:
    """ "start" or "end", if the header says which day of a period its dates are."""
    said = words_of(header)
    if _ONSET.search(spaced(header)) and not said & _WEEK:
        return None
    if said & _START or "weekstart" in said or spaced(header) == "week of":
        return "start"
    return "end" if said & _END else None


def says_week(header: object) -> bool:
    return bool(words_of(header) & _WEEK)


def says_month(header: object) -> bool:
    """Whether it speaks of a month and of no year: "year + month + date" is a day."""
    return bool(words_of(header) & _MONTH) and not says_year(header)


def may_say_month(header: object) -> bool:
    return bool(
        words_of(header) & (_MONTH | {"period", "periodo", "periodid", "periodcode", "yearmonth", "yyyymm"})
    )


def says_year(header: object) -> bool:
    return bool(words_of(header) & _YEAR) and not _OTHER_DATE.search(spaced(header))


def is_calendar(header: str) -> bool:
    said = words_of(header)
    return bool(said & (_DATE_WORDS | _WEEK | _YEAR | _CALENDAR)) and not (
        measures_in(header) or said & (AGE | GENERIC - {"n"} | DISEASES)
    )


def is_only_calendar(header: str) -> bool:
    said = {word for word in words_of(header) if not word.startswith("epi")}
    return is_calendar(header) and said <= _DATE_WORDS | _WEEK | _YEAR | _CALENDAR | FILLER | {"iso", "mmwr"}
