"""The plan that a workbook keeps, and LECTURA, which shows it."""

import itertools
import json
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlcovid.data import advice
from xlcovid.data.plan import OWN_VALUES, Account, Decision, Plan
from xlcovid.data.plan_file import ORIGINS, to_toml
from xlcovid.errors import UserError
from xlcovid.text import Lang, Text, message
from xlcovid.workbook.loading import contents
from xlcovid.workbook.saved import long_lists
from xlcovid.workbook.saved.package import Book

_Row = tuple[str, str, str, str]
_PIECE = 5_000  # characters of the plan in a cell; escaped, they stay within Excel's 32,767
_WIDTHS = (30, 56, 12, 60)  # letters in each column
_MOST_LISTED = 300
_NO_FILE = Text("Aún no se ha cargado ningún archivo.", "No file has been loaded yet.")
_NAMES = {
    "sheet": Text("Hoja", "Sheet"),
    "encoding": Text("Codificación", "Encoding"),
    "separator": Text("Separador", "Separator"),
    "header_row": Text("Fila del encabezado", "Header row"),
    "date_order": Text("Orden de las fechas", "Order of the dates"),
    "decimal": Text("Signo decimal", "Decimal mark"),
    "weeks": Text("Sistema de semanas", "System of weeks"),
    "week_53": Text("La semana 53 va a la", "Week 53 goes to week"),
    "dated": Text("Cada fecha es, de su semana", "Each date is its week's"),
    "omits_zeros": Text("Omite los ceros", "Omits zeros"),
    "zero_mark": Text("Vale cero", "Stands for zero"),
    "missing": Text("Una fila que falta es", "A missing row is"),
    "duplicates": Text("Filas repetidas", "Repeated rows"),
    "suppressed": Text("Un valor suprimido vale", "A suppressed value is"),
    "ages": Text("Los grupos de edad empiezan en", "Age bands start at"),
    "date": Text("Fecha", "Date"),
    "year": Text("Año", "Year"),
    "week": Text("Semana", "Week"),
    "month": Text("Mes", "Month"),
    "onset": Text("Inicio de síntomas", "Onset"),
    "report": Text("Notificación", "Report"),
    "region": Text("Lugar", "Place"),
    "region_code": Text("Código del lugar", "Code of the place"),
    "neighbourhood": Text("Barrio", "Neighbourhood"),
    "stratum": Text("Se suman las filas de", "Rows added up over"),
    "event": Text("Enfermedad", "Disease"),
    "age": Text("Edad", "Age"),
    "sex": Text("Sexo", "Sex"),
    "cases": Text("Casos acumulados", "Cumulative cases"),
    "new_cases": Text("Casos nuevos", "New cases"),
    "deaths": Text("Fallecidos acumulados", "Cumulative deaths"),
    "new_deaths": Text("Fallecidos", "Deaths"),
    "recovered": Text("Recuperados acumulados", "Cumulative recoveries"),
    "new_recovered": Text("Recuperados nuevos", "New recoveries"),
    "tests": Text("Pruebas acumuladas", "Cumulative tests"),
    "new_tests": Text("Pruebas nuevas", "New tests"),
    "new_hospitalised": Text("Hospitalizados", "Admissions"),
    "new_severe": Text("Casos graves", "Severe cases"),
    "active": Text("Casos activos", "Active cases"),
    "population": Text("Población", "Population"),
}
_MAIN_EVENT = Text("Enfermedad principal", "Main disease")
_VALUES: dict[object, Text] = {
    ",": Text("coma", "comma"),
    ".": Text("punto", "point"),
    ";": Text("punto y coma", "semicolon"),
    "\t": Text("tabulador", "tab"),
    "|": Text("barra vertical", "vertical bar"),
    "dmy": Text("día, mes y año", "day, month and year"),
    "mdy": Text("mes, día y año", "month, day and year"),
    "ymd": Text("año, mes y día", "year, month and day"),
    "mmwr": Text("MMWR, de domingo a sábado", "MMWR, Sunday to Saturday"),
    "iso": Text("ISO, de lunes a domingo", "ISO, Monday to Sunday"),
    "start": Text("el primer día", "first day"),
    "end": Text("el último día", "last day"),
    "zero": Text("un cero", "a zero"),
    "unreported": Text("una falta de informe", "no report"),
    "first": Text("vale la primera", "the first counts"),
    "last": Text("vale la última", "the last counts"),
    "sum": Text("se suman", "they are added"),
    "True": Text("sí", "yes"),
    "False": Text("no", "no"),
}
_OWN_VALUES = Text("los valores de la tabla", "the table's values")
_ONE_EACH, _BLANK = Text("una fila por caso", "one row a case"), Text("(en blanco)", "(blank)")


def _shown(decision: Decision, words: Mapping[object, Text], lang: Lang) -> str:
    values = decision.value if isinstance(decision.value, tuple) else (decision.value,)
    texts = (f"{each:g}" if isinstance(each, float) else str(each) for each in values)
    return ", ".join(words[text].of(lang) if text in words else text for text in texts)


def _decisions(plan: Plan, lang: Lang) -> Iterator[_Row]:
    def row(name: Text, decision: Decision, words: Mapping[object, Text]) -> _Row:
        return (
            name.of(lang),
            _shown(decision, words, lang),
            ORIGINS[decision.origin].of(lang),
            decision.reason.of(lang),
        )

    for role, decision in plan.columns.items():
        nothing = _ONE_EACH if role == "new_cases" else Text("—", "—")
        yield row(_NAMES.get(role, Text(role, role)), decision, {OWN_VALUES: _OWN_VALUES, "": nothing})
    for header, decision in plan.where.items():
        name = (
            Text("Sin las filas con {0}", "Without rows with {0}")
            if header.endswith("!")
            else Text("Solo las filas con {0}", "Only rows with {0}")
        )
        yield row(Text(*(each.format(header.removesuffix("!")) for each in name)), decision, {"": _BLANK})
    for key, decision in plan.settings.items():
        yield row(_MAIN_EVENT if key == "event" else _NAMES[key], decision, _VALUES)
    for header, meanings in plan.codes.items():
        listed = "; ".join(f"{code} = {meaning}" for code, meaning in meanings.items())
        yield Text(f"Códigos de {header}", f"Codes of {header}").of(lang), listed, "", ""


def _account(account: Account, lang: Lang) -> Iterator[_Row]:
    def row(es: str, en: str, value: str | float, why: str = "") -> _Row:
        shown = value if isinstance(value, str) else f"{value:,.15g}".replace(",", "\N{NO-BREAK SPACE}")
        return Text(es, en).of(lang), shown, "", why

    yield row("Filas leídas", "Rows read", account.rows_read)
    yield row("Filas usadas", "Rows used", account.rows_used)
    for each in account.rows_left_out:
        lines = ", ".join(each.examples) + "…" * (each.count > len(each.examples))
        where = f" ({Text('línea', 'line').of(lang)} {lines})" * bool(each.examples)
        yield row("Filas que quedan fuera", "Rows left out", each.count, each.cause.of(lang) + where)
    if account.cases is not None:
        yield row("Casos en total", "Cases in all", account.cases)
    for each in account.unread_sheets:
        yield row("Hojas no leídas", "Sheets not read", ", ".join(each.examples), each.cause.of(lang))
    if account.unused_columns:
        yield row(
            "Columnas sin usar", "Columns not used", advice.listed(account.unused_columns, _MOST_LISTED)
        )


def _rows(plans: Sequence[Plan], lang: Lang) -> Iterator[_Row]:
    for number, plan in enumerate(plans):
        yield from [("", "", "", "")] * (number > 0)
        yield Text("Archivo", "File").of(lang), plan.account.source if plan.account else plan.source, "", ""
        if plan.system:
            why = Text("tiene sus encabezados", "it has that system's headers").of(lang)
            yield Text("Sistema", "System").of(lang), plan.system, "", why
        yield from _decisions(plan, lang)
        yield from _account(plan.account, lang) if plan.account else ()


def _wrapped(row: _Row) -> Iterator[tuple[str, ...]]:
    """Over as many rows as it takes, for a row's height does not follow its text."""
    cells = (textwrap.wrap(cell, width) or [""] for cell, width in zip(row, _WIDTHS, strict=True))
    return itertools.zip_longest(*cells, fillvalue="")


def keep(book: Book, plans: Sequence[Plan]) -> None:
    """Shows the plans and keeps them, in place of any others. A workbook with no LECTURA gains one."""
    lang = contents.language(book)
    if not book.find("source_plan"):
        from xlcovid.workbook.kit import added_sheets
        from xlcovid.workbook.sheets import reading

        if set(map(str.upper, book.sheet_names)) & {"LECTURA", "READING"}:
            return  # the user's own sheet
        notes = book.find("out_notes")
        added_sheets.add(book, lang, reading.add, notes and notes.sheet)
    rows = [line for row in _rows(plans, lang) for line in _wrapped(row)] or [("", _NO_FILE.of(lang), "", "")]
    text = to_toml([replace(plan, account=None) for plan in plans], lang) if plans else ""
    # Quoted, so that no program trims a piece, or takes it for a number or a formula.
    pieces = [json.dumps(text[at : at + _PIECE]) for at in range(0, len(text), _PIECE)]
    cells = [
        (*row, piece or "")
        for row, piece in itertools.zip_longest(rows + [("",) * 4] * (len(pieces) - len(rows)), pieces)
    ]
    area = book.area("source_plan")
    columns = [(np.arange(len(cells)), texts) for texts in zip(*cells, strict=True)]
    long_lists.write_columns(book, book.sheets[area.sheet], area.top, columns)


def kept_plan(book: Book) -> str:
    """The plan of the last load, as TOML; "" if the workbook has none."""
    area = book.find("source_plan")
    if not area:
        return ""
    pieces = long_lists.read_columns(book, book.sheets[area.sheet], area.top, area.left)[-1]
    try:
        return "".join(json.loads(str(piece)) for piece in pieces if piece)
    except (ValueError, TypeError):
        raise UserError(
            message(
                f"se alteró la hoja {area.sheet} de {book.label}, que guarda el plan: dé otro con --plan",
                f"the sheet {area.sheet} of {book.label}, which keeps the plan, was altered: give another "
                "with --plan",
            )
        ) from None
