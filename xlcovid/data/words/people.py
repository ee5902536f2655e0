"""What headers and cells say of a person: age, sex, admission, severity and death."""

import math
import re
from collections.abc import Sequence

from xlcovid.data.words import categories, label_headers
from xlcovid.data.words.headers import FILLER, spaced, words, words_of
from xlcovid.text import fold

YEARS_IN = {"years": 1.0, "months": 1 / 12, "weeks": 7 / 365.25, "days": 1 / 365.25, "hours": 0, "minutes": 0}
_UNITS = {
    "years": words("years year yrs yr y anos ano anios anio a anni ans"),
    "months": words("months month mo m meses mes mesi mois"),
    "weeks": words("weeks week w semanas semana"),
    "days": words("days day d dias dia giorni jours"),
    "hours": words("hours hour h horas hora"),
    "minutes": words("minutes minutos"),
}
_UNIT_HEADER = words("unidad unidade uni unit units tipo tp type medida med")
_GROUP = re.compile(r"gr(o?u)?p|faixa|\bfx\b|rango|range|band|categ|quinquen")
_NOT_THE_PATIENTS = re.compile(r"\b(gest\w*|ges|madre|mae|mother|matern\w*|padre|pai|contact\w*|parc?e\w*)\b")
_BIRTH = re.compile(r"birth|\bnac(im\w*)?\b|\bnasc|\bnto\b|\bdob\b|naissance")
_FEMALE = words("f w fem female females woman women mujer mujeres femenino feminino dona dones femmine femme")
_MALE = words(
    "h v masc male males man men hombre hombres masculino varon varones home homes maschi mannlich homme"
)
_YES = words("si s yes y sim true verdadero verdadeiro oui ja x 1")
_NO = words("no n nao false falso non nein 0")
_OUTCOME_HEADERS = {
    "deaths": re.compile(
        r"\b(fallec\w*|defun\w*|def|muert\w*|obitos?|deaths?|died|dead|deceased|decesos?|exitus|mortes?)\b"
    ),
    "hospitalised": re.compile(
        r"\b(hospitali[sz]\w*|hosp|internad[oa]s?|interna(cion|cao|coes)|admitted|admissions?|ingresad[oa]s?)\b"
    ),
    "severe": re.compile(r"\b(graves?|sever[eoa]s?)\b"),
}
_OUTCOME_VALUES = {
    "deaths": re.compile(
        r"fallecid[oa]|fallecio|muert[oa]|muerte|defuncion|difunt[oa]|obito( pelo agravo)?|dead|died|death|"
        r"deceased|exitus|decede"
    ),
    "hospitalised": re.compile(r"hospitali[sz](ad[oa]|ed)|internad[oa]|admitted|inpatient|ingresad[oa]"),
    "severe": re.compile(r"(dengue |caso )?(grave|sever[eoa])|severe dengue|malaria (grave|complicada)"),
}
_BESIDE_AN_OUTCOME = FILLER | words(
    "fecha fec date dt data on yn y o si is was fue foi paciente pac patient caso casos case cases covid "
    "ocorreu"
)
_STATE = words(
    "outcome desenlace evolucion evolucao condicion condition estado status situacion situacao egreso final "
    "resultado gravedad severity clasificacion classification classificacao tipo type atencion manejo"
)


def age_unit(text: str) -> str | None:
    """The key of YEARS_IN that a cell names."""
    said = fold(text).removesuffix(" s").removesuffix(" es")  # as in "Año(s)"
    return next((unit for unit, names in _UNITS.items() if said in names), None)


def unit_of_header(header: str) -> str:
    """The unit of the ages under a header such as "edad_meses"; years unless it says."""
    said = {word for word in words_of(header) if len(word) > 2}
    return next((unit for unit, names in _UNITS.items() if said & names), "years")


def is_age_unit(header: str) -> bool:
    said = words_of(header)
    return bool(said & _UNIT_HEADER) and (label_headers.is_age(header) or said == {"uni", "med"})


def is_own_age(header: str) -> bool:
    """Whether it heads the patient's age, and not a mother's or a pregnancy's."""
    return label_headers.is_age(header) and not (
        is_age_unit(header) or _NOT_THE_PATIENTS.search(spaced(header))
    )


def is_age_group(header: str) -> bool:
    return bool(_GROUP.search(spaced(header)))


def is_birth(header: str) -> bool:
    return bool(_BIRTH.search(spaced(header))) and not _NOT_THE_PATIENTS.search(spaced(header))


def is_own_sex(header: str) -> bool:
    return label_headers.is_sex(header) and not _NOT_THE_PATIENTS.search(spaced(header))


def years_of_age(text: str, unit: str = "years") -> float:
    """The years in "25", "25 años" or "3 meses"; NaN for anything else."""
    found = re.fullmatch(r"(\d{1,5}(?:[.,]\d+)?) ?([^\W\d]*)(?:\W.*)?", text.strip())
    if not found or categories.age_band(text) or (found[2] and age_unit(found[2]) is None):
        return math.nan
    return float(found[1].replace(",", ".")) * YEARS_IN[age_unit(found[2]) or unit]


def band_of_years(name: str) -> tuple[float, float] | None:
    """The first and last whole year of a band: 0 and 4 for "under 5", 0 and 0 for one in months."""
    if categories.is_months_old(name):
        return (0, 0) if max(map(int, re.findall(r"\d+", name))) <= 12 else None
    band = categories.age_band(name)
    if band and len(re.findall(r"\d+", name)) == 1 and band[0] == 0 and band[1] < math.inf:
        return 0, band[1] - (
            not re.search(r"≤|<=|hasta|igual|(and|or) (under|less)|[yo] menos", name.lower())
        )
    return band


def sexes(names: Sequence[str], header: str) -> list[str]:
    """ "F", "M" or "" for each name. "M" is mujer beside H or V, unless F is there too, as in French."""
    said = [fold(name) for name in names]
    mujer = "f" not in said and ("h" in said or ("v" in said and "sexo" in words_of(header)))
    if "v" in said and "m" in said and not mujer and "f" not in said:  # Dutch, or Spanish
        return [""] * len(names)
    female, male = _FEMALE | {"weiblich"} | {"m"} if mujer else _FEMALE | {"weiblich"}, _MALE | {"m"}
    return ["F" if word in female else "M" if word in male else "" for word in said]


def is_yes(name: str) -> bool:
    return fold(name) in _YES


def is_no(name: str) -> bool:
    return fold(name) in _NO


def outcome_in(header: str) -> str | None:
    """The outcome that a header mentions: a name of options.OUTCOMES."""
    return next((name for name, form in _OUTCOME_HEADERS.items() if form.search(spaced(header))), None)


def words_beside_outcome(header: str) -> set[str]:
    """The words that narrow an outcome, as "men5" and "icu" do."""
    text = spaced(header)
    for form in _OUTCOME_HEADERS.values():
        text = form.sub("", text)
    return set(text.split()) - _BESIDE_AN_OUTCOME


def names_outcome(name: str, outcome: str) -> bool:
    """Whether a cell such as "Fallecido" says so by itself."""
    return bool(_OUTCOME_VALUES[outcome].fullmatch(fold(name)))


def may_give_a_state(header: str) -> bool:
    return bool(words_of(header) & _STATE) and not _NOT_THE_PATIENTS.search(spaced(header))
