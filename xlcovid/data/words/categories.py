"""What the values of a column of labels say: ages, sexes, kinds of case, totals."""

import math
import re
from collections.abc import Sequence

from xlcovid.data.words import headers
from xlcovid.data.words.numbers import is_missing
from xlcovid.text import fold

MOSTLY_PARTS = 0.6  # of a column's values name an age, a sex or a kind of case, where it holds strata
JUDGED_NAMES = 200
_SEXES = headers.words(
    "m f h v w male female males females men women hombre mujer hombres mujeres masculino femenino feminino "
    "varon varones home dona homes dones maschi femmine mannlich weiblich homme femme"
)
_STATES = re.compile(
    r"(casos? |cases? )?(leves?|moderad[oa]s?|graves?|sever[eoa]s?|critic(al|[oa]s?)|mild|moderate|"
    r"as[iy][nm]p?tomatic\w*|s[iy][nm]p?tomatic\w*|fallecid[oa]s?|muert[oa]s?|vivos?|dead|died|death|alive|"
    r"deceased|recuperad[oa]s?|recovered|activ[eoa]s?|released|isolated|hospitali[sz]\w+|ambulatorio|casa|"
    r"uci|confirm\w+|probab\w+|provave\w+|sospech\w+|suspe\w+|descart\w+|discarded|importad[oa]s?|imported|"
    r"autocton\w+|local|urban[oa]?|rural|si|no|yes|true|false|sim|nao|provisional|definitivo|preliminar\w*|"
    r"nin[oa]s?|adolescen\w+|joven(es)?|adult[oa]?s?( mayor(es)?)?|child(ren)?|infants?|elderly|"
    r"denv? ?\d|exito|seguridad|alerta|epidemia|(un|no |not )?va(cunad[oa]s?|ccinated)|"
    r"(dengue )?(con|sin) (signos|senales) de alarma|dengue grave)( cases?)?"
)
_UNKNOWN = re.compile(
    r"(ign )?em branco|ign|nc|ns|u|i|x|unk|unknown|desconocid[oa]|ignorad[oa]|unbekannt|otr[oa]s?|others?|"
    r"missing|"
    r"(sin|no|not) (dato|datos|especificar|especificado|consta|specified|reported|stated)"
)
_ALL = re.compile(
    r"(grand |gran |sub)?tot(al(es|e|s)?)?( .*)?|.* total|all|(all|tod[oa]s|tutt[ei]|tous)( .*)?|"
    r"amb[oa]s( .*)?|both( .*)?|overall|any|casos|cases|gesamt|insgesamt|"
    r"ensemble|allages|(casos )?notificad[oa]s"
)
_NO_CASE = re.compile(
    r"\b(descart\w*|discard\w*|negativ[eoa]s?|not a case|no case|no (es )?caso|ruled out)\b"
)
_AGE_WORDS = r"(?:de|from|age[sd]?|edad|a|y|grupo)? ?"
_YEARS = r" ?(?:anos|ano|years?|yrs?|y|anni|anys|ans)?(?: old)?"
_BAND = re.compile(rf"{_AGE_WORDS}(\d{{1,3}}) (?:a |to |y |ate |hasta )?a?(\d{{1,3}}){_YEARS}")
_ONE_AGE = re.compile(r"(\D*)(\d{1,3})(\D*)")
_BELOW = re.compile(r"<|≤|menor|menos|under|less|hasta")
_ABOVE = re.compile(r">|≥|\+|mayor|\bmas\b|\bmais\b|over|older|plus|more")
_OTHER_UNITS = re.compile(r"mes|month|d[ií]a|day|week|seman|\d ?mo?\b", re.IGNORECASE)
_MONTHS_OLD = re.compile(r"(de |menor(es)? (de )?|under )?\d\d?( (a |to )?\d\d?)? ?(m|mo|meses|months?)")


def age_band(name: str) -> tuple[float, float] | None:
    """The first and last age, in years."""
    text = fold(name)
    if _OTHER_UNITS.search(name):
        return None
    if band := _BAND.fullmatch(text):
        return (int(band[1]), int(band[2])) if int(band[1]) <= int(band[2]) else None
    if one := _ONE_AGE.fullmatch(text):
        signs = f"{text} {name}"
        return (
            (0, int(one[2]))
            if _BELOW.search(signs)
            else (int(one[2]), math.inf)
            if _ABOVE.search(signs)
            else None
        )
    return None


def is_months_old(name: str) -> bool:
    return bool(_MONTHS_OLD.fullmatch(fold(name)))


def is_sex(name: str) -> bool:
    return fold(name) in _SEXES


def is_all(name: str) -> bool:
    return bool(_ALL.fullmatch(fold(name))) or age_band(name) == (0, math.inf)


def is_unknown(name: str) -> bool:
    return is_missing(name) or bool(_UNKNOWN.fullmatch(fold(name)))


def is_no_case(name: str) -> bool:
    return bool(_NO_CASE.search(fold(name)))


def is_people(name: str) -> bool:
    return bool(re.fullmatch(r"(cas\w* )?(human([oa]s?|s)?|uman[oi]|humaine?s?)( cases?)?", fold(name)))


def is_confirmed(name: str) -> bool:
    return bool(re.search(r"\b(confirm|positiv)", fold(name)))


def is_unconfirmed(name: str) -> bool:
    return bool(re.search("probab|provav|s[ou]spe", fold(name)))


def is_part(name: str) -> bool:
    """Whether it names some of the cases by what they are, not by where."""
    text = fold(name)
    return (
        is_sex(name)
        or age_band(name) is not None
        or bool(_STATES.fullmatch(text) or _MONTHS_OLD.fullmatch(text))
    )


def excludes_the_others(name: str, names: Sequence[str]) -> bool:
    """Whether it is a part whatever its numbers. "Confirmed" may include the mild, but not the probable."""
    return is_part(name) and not (
        is_confirmed(name) and not any(re.search("probab|s[ou]spe", fold(n)) for n in names)
    )


def are_strata(names: Sequence[str]) -> bool:
    telling = [name for name in names[:JUDGED_NAMES] if not is_unknown(name) and not is_all(name)]
    return bool(telling) and sum(map(is_part, telling)) > MOSTLY_PARTS * len(telling)


def are_one_disease(names: Sequence[str]) -> bool:
    """Whether they are forms of one, as "Dengue" and "Dengue grave" are. Its deaths are another event."""
    said = [headers.words_of(name) for name in names if not is_unknown(name) and not is_all(name)]
    if len(said) < 2:
        return True
    deaths = any(words & {"mortalidad", "muerte", "muertes", "deaths", "mortality"} for words in said)
    return not deaths and bool(set.intersection(*said) & headers.DISEASES - {"hepatitis"})


def disease_of(forms: Sequence[str]) -> str:
    """The name for several forms of one disease: the one that the others hold, or the words they share."""
    telling = [name for name in forms if not is_unknown(name) and not is_all(name)] or forms
    shared = set.intersection(*(set(fold(name).split()) for name in telling))
    shortest = min(telling, key=len)
    if set(fold(shortest).split()) <= shared:
        return shortest
    return (
        " ".join(word for word in shortest.split() if headers.words_of(word) & shared & headers.DISEASES)
        or shortest
    )
