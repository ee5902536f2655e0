"""What was decided about a table, as a plan with its reasons and its account, and in a few lines."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlcovid.data import advice
from xlcovid.data.detect import givens
from xlcovid.data.detect.keys import Key
from xlcovid.data.detect.measures import Measures
from xlcovid.data.detect.naming import find_named
from xlcovid.data.detect.periods import Periods
from xlcovid.data.detect.table import Table
from xlcovid.data.detect.values import Values
from xlcovid.data.options import COUNTS
from xlcovid.data.plan import OWN_VALUES, Account, Decision, LeftOut, Plan, Value
from xlcovid.data.plan_file import SETTINGS
from xlcovid.text import Text, fold, message

_LINES_SHOWN = 5
# These hold on through a file that shows nothing of them.
_CARRIED = ("event", "date_order", "decimal", "zero_mark", "duplicates")
_BLANK = Text("están en blanco", "are blank")
_REASONS = {
    "sheet": Text("es la que mejor parece tener los casos", "it is the likeliest to hold the cases"),
    "encoding": Text("así lo indican sus bytes", "its bytes show that"),
    "separator": Text(
        "corta las líneas en celdas con sentido", "it cuts the lines into cells that make sense"
    ),
    "header_row": Text("es la fila que nombra las columnas", "it is the row that names the columns"),
    "date_order": Text("las fechas solo encajan en ese orden", "the dates fit only that order"),
    "decimal": Text("así lo indican los números", "the numbers show that"),
    "weeks": Text(
        "sus semanas encajan en él; de dos que encajen, el usual",
        "its weeks fit it; of two that fit, the usual one",
    ),
    "dated": Text("por su encabezado y su día de la semana", "by its header and its day of the week"),
    "omits_zeros": Text(
        "según tenga ceros o solo baje hasta 1", "by whether it has zeros or only runs down to 1"
    ),
    "date": Text("es la que mejor fecha cada fila", "it is the likeliest to date each row"),
    "report": Text("su encabezado habla de notificación", "its header speaks of report"),
    "onset": Text("su encabezado habla de síntomas", "its header speaks of onset"),
    "year": Text("tiene años", "it holds years"),
    "week": Text("tiene números de semana", "it holds numbers of weeks"),
    "month": Text("cada fila es un mes", "each row is a month"),
    "region": Text(
        "el lugar más pequeño, y los que lo contienen", "the smallest place, and those that hold it"
    ),
    "region_code": Text("distingue lugares de igual nombre", "it tells apart places of one name"),
    "stratum": Text(
        "reparte los casos de un lugar y un día: se suman", "it splits a place's day: they are added"
    ),
    "event": Text("nombra enfermedades", "it names diseases"),
    "age": Text("tiene edades", "it holds ages"),
    "sex": Text("tiene sexos", "it holds sexes"),
    "new_cases": Text("cada fila es un caso", "each row is one case"),
}
_BY_HEADER = Text("lo dice su encabezado", "its header says so")
_AS_BEFORE = Text("así era en un archivo anterior", "so it was in an earlier file")
_AS_KNOWN = Text("así es en {system}", "so it is in {system}")
_NOT_USED = Text("no se usa", "it is not used")


def _decided(
    given: Mapping[str, Decision], found: Mapping[str, Value], reasons: Mapping[str, Text], system: str
) -> dict[str, Decision]:
    """What a person said stays in their words. The rest is as it was found, by a system or by a guess."""
    decided = {}
    for key, value in found.items():
        before = given.get(key)
        if before and before.origin == "system" and fold(str(before.value)) == fold(str(value)):
            decided[key] = Decision(value, "system", _AS_KNOWN.format(system=system))
        else:
            left_out = value == "" and key != "new_cases"
            reason = _NOT_USED if left_out else reasons.get(key) or _REASONS.get(key, _BY_HEADER)
            decided[key] = Decision(value, "guess", reason)
    return decided | {key: each for key, each in given.items() if each.trusted}


def _rows_left_out(whole: Table, table: Table) -> tuple[LeftOut, ...]:
    """Each row of the file that gave no row to `table`, under the first cause that it met."""
    first = whole.first_line
    left = np.ones(whole.rows_read, bool)
    left[table.line - first] = False
    found = []
    for cause, lines in [*whole.left_out, (_BLANK, np.flatnonzero(left).astype(np.int32) + first)]:
        if len(lines := np.unique(lines[left[lines - first]])):
            found.append(LeftOut(cause, len(lines), tuple(map(str, lines[:_LINES_SHOWN]))))
            left[lines - first] = False
    return tuple(found)


def _key_roles(table: Table, key: Key) -> dict[str, str]:
    roles = {"region": key.levels, "region_code": [key.code] if key.code else [], "stratum": key.strata}
    own = {
        role: [c.header for c in each if c.header in table.headers and c.role != "event"]
        for role, each in roles.items()
    }
    return {role: "+".join(names) for role, names in own.items() if names}


def plan_of(
    whole: Table,
    table: Table,
    periods: Periods,
    key: Key,
    chosen: Mapping[str, Values],
    traits: Mapping[str, str],
    settings: Mapping[str, Value],
) -> Plan:
    """The plan that reads the same table in the same way. `whole` is the table as it was loaded."""
    roles = {**periods.roles, **_key_roles(table, key)}
    reasons = {}
    for name, each in chosen.items():
        role = f"new_{name}" if name in COUNTS and not each.cumulative else name
        roles[role] = OWN_VALUES if each.name == table.path.name else each.name if each.has_column else ""
        reasons[role] = each.reason
    given = whole.given
    columns = _decided(
        given.columns, roles | dict(traits), {k: v for k, v in reasons.items() if v}, given.system
    )
    for role, decision in list(columns.items()):
        if decision.trusted and decision.value == table.path.name:
            columns[role] = replace(decision, value=OWN_VALUES)
    carried = {key: each.value for key, each in given.settings.items() if key in _CARRIED}
    found = _decided(
        given.settings,
        {**carried, **whole.form, **periods.settings, **settings},
        dict.fromkeys(carried.keys() - {*periods.settings, *settings}, _AS_BEFORE),
        given.system,
    )
    named = [name for each in columns.values() for name in givens.choices_of(each)] + list(given.where)
    used = {whole.headers[at] for name in named for at in find_named(whole.headers, name).positions}
    account = Account(
        table.source,
        whole.rows_read,
        _rows_left_out(whole, table),
        tuple(name for name in whole.headers if name not in used and name not in whole.used),
        whole.unread_sheets,
    )
    return Plan(
        given.system,
        {name: found[name] for name in SETTINGS if name in found},
        columns,
        {
            name: each
            if each.trusted
            else Decision(each.value, "system", _AS_KNOWN.format(system=given.system))
            for name, each in given.where.items()
        },
        given.codes,
        tuple(whole.headers),
        table.path.name,
        account,
    )


def reading_lines(
    table: Table,
    periods: Periods,
    key: Key,
    measures: Measures,
    chosen: Mapping[str, Values],
    traits: Mapping[str, str],
) -> Sequence[str]:
    """The plan's chief decisions, for the last lines of a run."""
    role = "onset" if periods.by_onset else "date" if periods.onset is None else "report"
    taken = [f"{role} = {periods.header}"]
    if periods.onset is not None:
        taken.append(f"onset = {periods.onset_header}")
    if key.levels:
        taken.append(f"region = {' + '.join(column.header for column in key.place_columns)}")
    by_period = message("diario", "daily") if periods.spans is None else message("semanal", "weekly")
    by_period = message("mensual", "monthly") if periods.monthly else by_period
    for name, each in chosen.items():
        shown = table.shown(each.name)
        if name not in COUNTS:
            taken.append(f"{name} = {shown}")
        elif each.cumulative:
            taken.append(f"{name} = {shown} ({message('acumulado', 'cumulative')})")
        else:
            taken.append(f"new_{name} = {shown} ({by_period})")
    taken += [f"{role} = {name}" for role, name in traits.items()]
    used = {each.name for each in chosen.values()}
    unused = advice.listed([each.name for each in measures.found if each.name not in used] + measures.unused)
    rest = message(f". Sin usar: {unused} (véase --column)", f". Not used: {unused} (see --column)")
    system = f" ({table.given.system})" * bool(table.given.system)
    return [f"{table.source}{system}: {'; '.join(taken)}{rest if unused else ''}", *periods.reading]
