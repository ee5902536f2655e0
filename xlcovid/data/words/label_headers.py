"""What a header says of a column of labels: places, strata, events, codes."""

import re

from xlcovid.data.words.headers import (
    AGE,
    CODE,
    CUMULATIVE,
    DISEASES,
    FILLER,
    GENERIC,
    TOTAL,
    is_other_quantity,
    meaning,
    measures_in,
    spaced,
    words,
    words_of,
)
from xlcovid.data.words.time_headers import has_date_word, says_week, says_year
from xlcovid.text import fold

_KINDS_OF_CASE = re.compile(
    r"\b(sospech\w*|suspe\w*|probab\w*|provave\w*|notif\w*|import\w*|autoc\w*|local\w*|graves?|sever\w*|"
    r"leves?|mild|alarma|as[iy]m?n?p?tom\w*|s[iy]m?n?p?tom\w*|est|estim\w*|reinfec\w*|nexo|clinic\w*)\b"
)
# From the smallest area to the largest. A header of these words alone puts its place in a region's name.
_REGION_LEVELS = (
    words("municipio municipality municipi comune admin2 county ciudad city distrito district comarca"),
    words("provincia province departamento department"),
    words(
        "region regione regio regiao ccaa comunidad comunitat state estado uf territorio area entidad zona"
    ),
    words("pais country paese stato countries location entity"),
)
_MORE_PLACES = (
    words(
        "mn mun nmun municip mpio comuna canton concelho parroquia parish localidad barrio bairro landkreis "
        "kreis commune gemeente town village ubigeo fips adm2 lga borough ward"
    ),
    words("dep dpto depto ndep prov departement prefecture governorate oblast adm1 admin1"),
    words("bundesland ent jurisdiction jurisdiccion territory division diresa lugar place"),
    words("nation countryname continent continente adm0"),
)
COUNTRY = len(_REGION_LEVELS) - 1
_VAGUE_PLACES = words("area zona estado state stato location entity entidad lugar place")
_REGION_FILLER = FILLER | words("name nom nome denominazione autonoma and territories residencia iso")
# Whose place it is, from the first choice to the last.
_WHOSE_PLACE = (
    re.compile(r"\b(resi\w*|res|r)\b"),
    re.compile(r"\b(ocu\w*|o|proce|ubicacion|infec\w*)\b"),
    re.compile(r"\b(not\w*|n|carga|report\w*|um|atencion)\b"),
    re.compile(r"\b(orig\w*|procedencia|viaj\w*|travel\w*|nac\w*|nasc\w*|birth|expos\w*)\b"),
)
_PLACE_ADJECTIVE = re.compile(
    r"^(lower|upper|long) (?!(bound|limit|ci|threshold|quartile|range|band)s?\b)", re.IGNORECASE
)
_SEX = words("sex sexo sexe sesso gender genero geschlecht")
_STRATUM = (
    AGE
    | _SEX
    | words(
        "clasificacion classification classificacao clasif serotipo serotype sorotipo subtype subtipo "
        "severity gravedad ethnicity etnia race raza raca outcome desenlace evolucion origen origin imported "
        "importado travel vacunacion vaccination nationality nacionalidad diagnostico diagnostic dx "
        "confirmacion variant variante lineage"
    )
)
_EVENT = words("evento event eve enfermedad disease agravo doenca pathogen patogeno virus malattia patologia")
_BESIDES = re.compile(
    r"\b(base|previ\w+|pre ?exist\w*|ch?roni\w+|underlying|comorb\w*|anteced\w*|concom\w*|asociad\w*|"
    r"otr[oa]s?|other)\b"
)
_INDICATOR = words("indicator indicador variable metric metrica measure medida statistic unit unidad target")
_SOURCE = words("source fuente fonte version scenario escenario model modelo")
_PERSON = words("caso case paciente patient persona person individuo notificacion")
_TOTAL_LABEL = re.compile(r"\b(sub)?(total(es|e|i|s)?|totais|suma?|soma|media|promedio|average|mean)\b")
_WHOLE = re.compile(
    r"((grand |gran )?total(es|e)?( (nacional|general|pais|espana))?|nacional|national|all|todos|todas|world)"
)


def may_name_a_place(header: str) -> bool:
    """Whether no word of it belongs to a quantity or a disease."""
    header = _PLACE_ADJECTIVE.sub("", header)
    said = words_of(header)
    quantity = is_other_quantity(header) or measures_in(header) or _KINDS_OF_CASE.search(spaced(header))
    return bool(said) and not quantity and not said & (DISEASES | CUMULATIVE | GENERIC - TOTAL | {"num"})


def region_level(header: object) -> int | None:
    """The size of the place that a header names, from 0; None unless every word is understood."""
    said = words_of(header)
    if not said <= frozenset().union(*_REGION_LEVELS, _REGION_FILLER) or said == {"country", "iso"}:
        return None
    if said >= {"country", "region"}:
        return COUNTRY
    return next((level for level, names in enumerate(_REGION_LEVELS) if said & names), None)


def place_level(header: str) -> int | None:
    """As `region_level`, for any header that mentions a kind of place."""
    said = words_of(re.sub(r"(?i)\b(adm)[ _](\d)", r"\1\2", header))
    if (level := region_level(header)) is not None:
        return level
    if is_other_quantity(header) or measures_in(header) or said & (_STRATUM - {"origen", "origin", "travel"}):
        return None
    levels = (at for at, names in enumerate(_REGION_LEVELS) if said & (names | _MORE_PLACES[at]))
    return None if said & {"type", "tipo", "level", "nivel"} else max(levels, default=None)


def place_words(header: str) -> frozenset[str]:
    return frozenset().union(*_REGION_LEVELS, *_MORE_PLACES) & words_of(header)


def is_vague_place(header: str) -> bool:
    """Whether it may name something else: "estado" may be a state of health, and "zona" urban or rural."""
    return place_words(header) <= _VAGUE_PLACES


def whose_place(header: str) -> int:
    """0 for the plain place or that of residence; more for that of infection, of report, of origin."""
    return next((rank for rank, pattern in enumerate(_WHOSE_PLACE) if pattern.search(spaced(header))), 0)


def is_code(header: str) -> bool:
    said = words_of(header)
    return bool(said & CODE) or any(re.fullmatch(r"cod[a-z]{2,4}|(object|geo|f)id", word) for word in said)


def is_age(header: str) -> bool:
    return any(word.rstrip("0123456789") in AGE for word in words_of(header))


def is_sex(header: str) -> bool:
    return bool(words_of(header) & _SEX)


def is_stratum(header: str) -> bool:
    said = words_of(header)
    return (
        bool(said & _STRATUM)
        or is_age(header)
        or is_final_class(header)
        or bool(said & {"tipo", "tip", "type", "status"} and said & {"cas", *_PERSON})
    )


def is_final_class(header: str) -> bool:
    text = spaced(header)
    classifies = re.search(r"\bclass?i\w* fin(al)?\b|\bfinal (case )?classif", text)
    return bool(classifies and not has_date_word(header)) or text in ("resultado", "estatus caso")


def is_event(header: str) -> bool:
    return bool(words_of(header) & _EVENT) and not words_of(header) & _PERSON


def is_comorbidity(header: str) -> bool:
    """Whether it speaks of the diseases that a patient had besides."""
    return bool(_BESIDES.search(spaced(header)))


def is_only_event(header: str) -> bool:
    """Whether it names no kind of disease, as "cod_eve" does not and "enfermedad_renal" does."""
    return words_of(header) <= _EVENT | CODE | FILLER | {"name", "nom", "tipo", "type"}


def is_indicator(header: str) -> bool:
    return words_of(header) - {"name", "names", "nombre", "de"} <= _INDICATOR and bool(
        words_of(header) & _INDICATOR
    )


def is_source(header: str) -> bool:
    return words_of(header) - {"data", "datos", "de"} - DISEASES <= _SOURCE and bool(
        words_of(header) & _SOURCE
    )


def names_a_person(header: str) -> bool:
    said = words_of(header)
    return bool(said & _PERSON) and said <= _PERSON | CODE | FILLER | _EVENT


def is_known(header: object) -> bool:
    return (
        meaning(header) is not None
        or has_date_word(header)
        or says_week(header)
        or says_year(header)
        or region_level(header) is not None
    )


def is_total_label(cell: object) -> bool:
    return isinstance(cell, str) and bool(_TOTAL_LABEL.search(fold(cell)))


def names_the_whole(region: str) -> bool:
    return bool(_WHOLE.fullmatch(fold(region)))


def is_coordinate(header: str) -> bool:
    return bool(re.search(r"\b(lat|lon|lng|long|(lat|long)itud\w*)\b", spaced(header))) or header in (
        "x",
        "y",
        "X",
        "Y",
    )


def is_row_number(header: str) -> bool:
    return bool(
        re.fullmatch(
            r"(column|unnamed) \d+|n|no|nro|num|numero|item|row|fila|index|orden|consecutiv[eo]|x|",
            spaced(header),
        )
    )


def may_classify(header: str, values: list[str]) -> bool:
    """Whether a column says which rows are cases. One of many laboratory results does not."""
    said = words_of(header)
    final = said & {
        "clasificacion",
        "classification",
        "classificacao",
        "clasif",
        "status",
        "estado",
        "estatus",
    }
    return (
        bool(final)
        or said <= {"resultado", "result", "tipo", "type", *_PERSON, *FILLER}
        or any(re.search("descart|discard", fold(value)) for value in values)
    )
