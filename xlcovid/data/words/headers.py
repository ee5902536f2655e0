"""The measure that a header names, chiefly in Spanish, English, Italian, Catalan and Portuguese."""

import functools
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from xlcovid.text import fold

CHOSEN, LOOSE, UNNAMED = -1, 5, 9  # ranks: named by --column; with words we do not know; a bare "value"


class Meaning(NamedTuple):
    measure: str  # cases, deaths, recovered, tests, active, incidence, population, filled; "value" if unnamed
    cumulative: bool | None  # None: the header does not say
    rank: int  # among rivals for a measure, the lowest wins


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_CASES = words(
    "casos caso cases case casi cas confirmados confirmadas confirmado confirmed confermati confirmats "
    "conf confirmat confirmes positivos positivas positivi positius positives positive contagios contagiados "
    "contagi contagis infectados infected infections diagnosticados diagnosticats pcr fall falle faelle "
    "fallzahl detections infektionen neuinfektionen"
)
_WEAK = words("pcr fall")  # only some cases; and German for a case, but also short for "fallecidos"
_PROBABLE, _AND = words("probable probables provaveis probabili"), words("and or y o e")
_MEASURES = {
    "active": words("activos active actius attivi ativos attualmente"),
    "deaths": words(
        "fallecidos fallecidas fallecimientos muertes muertos defunciones defun def decesos deaths death "
        "dead deceased fatalities deceduti decessi morti defuncions morts difunts obitos mortes mortos "
        "falecidos exitus deces todesfall todesfalle todesfaelle verstorbene"
    ),
    "recovered": words(
        "recuperados recuperadas altas curados recovered recoveries guariti dimessi recuperats altes curats "
        "gueris genesene"
    ),
    "tests": words("pruebas tests test tested muestras tamponi proves testes amostras"),
    "population": words(
        "poblacion population popolazione poblacio populacao habitantes habitants abitanti pop"
    ),
    "cases": _CASES,
}
CUMULATIVE = words(
    "acumulados acumuladas acumulado acumulada acum cumulative cum cumul ncumul cumulated accumulated "
    "cumulati cumulativi cumulativo acumulats acumulat acumulades cumulados"
)
TOTAL = words("total totales totale totali totals totais tot totalt gesamt")
_DAILY = words(
    "nuevos nuevas nuevo new daily diarios diarias diario dia day nuovi nuove giornalieri giorno nous noves "
    "diaris diaries novos novas weekly semanales semanal hoy incidentes incident nouveaux neu neue"
)
FILLER = words(
    "de del la el en por al do da dos das di dei the of per n no num numero nombre number count cantidad "
    "covid 19 covid19 reported notificados registrados personas people data realizadas totalmente nro nb "
    "cant anzahl antal aantal conteo"
)
GENERIC = TOTAL | words("value valor valore count counts n cantidad conteo recuento frecuencia freq anzahl")
_EXACT = {
    "totale positivi": Meaning("active", None, 0),  # Italy's active cases, despite the words
    "rellenado": Meaning("filled", None, 0),
    "filled": Meaning("filled", None, 0),
}
DISEASES = words(
    "dengue zika chikungunya chik malaria influenza flu gripe cholera colera measles sarampion mpox "
    "monkeypox ebola covid covid19 sars cov ili eti sari irag ira eda rsv vrs pertussis hepatitis "
    "leptospirosis tuberculosis"
)
# These name a disease as a label or among several columns, but are too vague to make a lone column the cases.
_ILLNESSES = DISEASES | words(
    "neumonia neumonias pneumonia pneumonias bronquiolitis bronchiolitis diarrea diarreas diarrhoea diarrhea "
    "varicela varicella chickenpox rubeola rubella meningitis parotiditis mumps tosferina coqueluche sarampo "
    "typhoid tifoidea leishmaniasis leishmaniose chagas rabia rabies oropouche tetanus tetanos difteria "
    "diphtheria sifilis syphilis salmonelosis salmonellosis brucelosis brucellosis tuberculose polio"
)
_HARMLESS = DISEASES | words("ag lab laboratory laboratorio antigen antigeno fever 2 week semana this s")
# A column with one of these is neither a count of cases nor a place.
_OTHER_QUANTITY = re.compile(
    r"\b(hosp\w*|ingres\w*|\w*admis\w*|\w*inpatients?|admit\w*|ricover\w*|intern(ad|am)\w*|uci|icu|uti|cti|intensiv\w*|vent|"
    r"ventila\w*|camas|beds|vac[cu]\w*|dos[ei]s|rates?|tasas?|taxa|tasso|taux|in[cz]iden(ce|cia|za?)|"
    r"preval\w*|ratio|razon|cfr|letal\w*|mortal\w*|pct|perc\w*|porc\w*|prop|propor\w*|positivi(ty|dad)|"
    r"avg|average|mean|media|median\w*|promedio|smooth\w*|rolling|movil|100\w*|mill(i?on|ones)|capita|"
    r"ia|(ia|in[cz]|ma|r)?(7|14|28)(d|days?|dias)?|last|ultim[oa]s|prev|previous|change|cambio|variaz\w*|variac\w*|diff|growth|"
    r"temp|temperat\w*|rain\w*|lluvia|precip\w*|hum[ie]d\w*|lat|latitud\w*|lon|lng|long|longitud\w*|"
    r"negativ\w*|descart\w*|discard\w*|pending|contact\w*|cuarentena|quarant\w*|index|indice|rt|km2?|"
    r"atenciones|egresos|spec|specimens|min|max|lower|upper|providers|patients|visits|consultas|delay|retraso|duration|days|dias)\b"
)


CODE = words("cod code codigo codi codice cve id iso iso2 iso3 fips ubigeo ibge ine pcode uid geocode key")
AGE = words("edad edades age ages agegroup idade eta edat alter altersgruppe etario etaria agegrp")


_GLUED = frozenset().union(
    *_MEASURES.values(), CUMULATIVE, TOTAL, _DAILY, DISEASES, {"num", "count", "sem", "semana"}
)


def _unglued(word: str) -> tuple[str, ...]:
    """ "Totalcases" as two words."""
    cuts = () if word in _GLUED else range(3, len(word) - 2)
    return next(
        ((word[:at], word[at:]) for at in cuts if word[:at] in _GLUED and word[at:] in _GLUED), (word,)
    )


@functools.lru_cache(maxsize=4096)
def _tokens(header: str) -> tuple[str, ...]:
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[a-z])(?=\d{4})", " ", header)
    found = (word for word in fold(parted).split() if not re.fullmatch(r"(19|20)\d\d", word))
    return tuple(part for word in found for part in _unglued(word))


def words_of(header: object) -> set[str]:
    return set(_tokens(str(header)))


def spaced(header: object) -> str:
    return " ".join(_tokens(str(header)))


def _kind(said: set[str]) -> bool | None:
    if said & CUMULATIVE:
        return True
    return False if said & _DAILY else True if said & TOTAL else None


def says_only_total(header: str) -> bool:
    """Whether no word says cumulative: "total" may as well add up the sexes as the days."""
    return not words_of(header) & CUMULATIVE


def meaning(header: object) -> Meaning | None:
    """The measure that a header names; None unless every word is understood, unlike `cases_per_million`."""
    said = words_of(header)
    if exact := _EXACT.get(spaced(header)):
        return exact
    if "%" in str(header):
        return None
    if said & {"incidencia", "incidence", "tasa"} and said & {"millon", "million"} and "14" in said:
        return Meaning("incidence", None, 0)
    rest = said - CUMULATIVE - TOTAL - _DAILY - FILLER
    if rest & _PROBABLE and "confirm" in spaced(header) and rest <= _CASES | _PROBABLE | _AND:
        return Meaning("cases", _kind(said), 1)
    for measure, names in _MEASURES.items():
        # "Confirmed deaths" are deaths, but "positive tests" are not tests.
        allowed = names | (_CASES - {"pcr"} if measure in ("active", "deaths", "recovered") else set())
        allowed |= {"pcr"} if measure == "tests" else set()
        if said & names and rest <= allowed:
            if measure == "active" and said & (_DAILY - {"dia", "day"}):
                return None
            may_count_tests = rest == {"pcr"} and "+" not in str(header)
            return Meaning(measure, _kind(said), LOOSE + 1 if may_count_tests else int(bool(said & _WEAK)))
    if rest <= GENERIC and said & (GENERIC | CUMULATIVE | {"nuevos", "new", "novos"}):
        return Meaning("value", _kind(said - TOTAL), UNNAMED)
    return None


def coded_places(names: Sequence[str]) -> set[str]:
    """Headers such as LA_cases and DE_cases beside TX_cases, where "la" and "de" are no small words."""
    families = defaultdict(list)
    for name in names:
        for code in re.finditer(r"(?<![^\W_])[A-Za-z]{2}(?![^\W_])", name):
            capitals = code[0].isupper() and not name.isupper()
            families[name[: code.start()], name[code.end() :], capitals].append(name)
    return {
        name
        for (*_, capitals), family in families.items()
        if sum(meaning(each) is None for each in family) >= (1 if capitals else 2)
        for name in family
    }


def is_other_quantity(header: str) -> bool:
    return "%" in header or bool(_OTHER_QUANTITY.search(spaced(header)))


def measures_in(header: object) -> list[str]:
    return [measure for measure, names in _MEASURES.items() if words_of(header) & names]


def loose_meaning(header: str) -> Meaning | None:
    """The measure that a header mentions among other words, unless those make it something else."""
    found, said = measures_in(header), words_of(header)
    if not found and said & DISEASES and other_words(header) <= DISEASES:
        found = ["cases"]
    if not found or is_other_quantity(header) or said & CODE or found[0] == "population":
        return None
    if found[0] == "tests" and said & (_CASES - {"pcr"}):
        found = ["cases"]
    return Meaning(found[0], _kind(said), LOOSE)


def other_words(header: str) -> set[str]:
    """The words beside the measure's own."""
    return words_of(header).difference(*_MEASURES.values(), CUMULATIVE, TOTAL, _DAILY, FILLER)


def unknown_words(header: str) -> set[str]:
    """The words that may narrow a measure to some of its cases."""
    return other_words(header) - _HARMLESS


def mentions_counts(header: str) -> bool:
    said = words_of(header)
    return bool(said & (GENERIC | CUMULATIVE | {"casos", "cases"})) and not said & (CODE | AGE)


def meaning_of_name(name: str) -> Meaning | None:
    """The measure that a file's or a sheet's name mentions."""
    found = [measure for measure in measures_in(name) if measure != "population"]
    return Meaning(found[0], _kind(words_of(name) - TOTAL), 0) if found else None


def diseases_in(text: str) -> set[str]:
    return words_of(text) & _ILLNESSES


def names_a_disease(text: str) -> bool:
    return bool(diseases_in(text))
