"""The commands and their help. Values stay text: the Python calls check them."""

import argparse
from collections.abc import Sequence
from typing import Any

from xlcovid import __version__
from xlcovid.choices import DISEASES, PERIODS, TABLE_KINDS
from xlcovid.cli.parser import Parser
from xlcovid.data.options import (
    DATE_ORDERS,
    DUPLICATE_POLICIES,
    HOMES_OF_WEEK_53,
    MISSING_ROWS,
    ROLES,
    WEEK_ENDS,
    WEEK_SYSTEMS,
)
from xlcovid.errors import UserError
from xlcovid.text import LANGUAGES, Text, message

_NAME, _DAY, _BOOK = Text("NOMBRE", "NAME"), Text("N|FECHA", "N|DATE"), Text("LIBRO", "BOOK")
_DATA, _FILE = Text("DATOS", "DATA"), Text("ARCHIVO", "FILE")
# Each option's value (a placeholder, or the words it takes; None for no value), and its help.
_Options = dict[str, tuple[Text | Sequence[str] | None, str, str]]
_ANALYSIS: _Options = {
    "--region": (
        _NAME,
        "un lugar de los datos, de cualquier nivel; Total es el conjunto",
        "one place in the data, at any level; Total is all of them together",
    ),
    "--event": (
        _NAME,
        "la enfermedad de las hojas principales (por defecto en un libro: la de más casos este año)",
        "the disease on the main sheets (default in a workbook: the one with most cases this year)",
    ),
    "--ages": (
        Text("EDAD,EDAD", "AGE,AGE"),
        "dónde empieza cada grupo de edad (por defecto: 0,5,15,30,45,60)",
        "where each age band starts (default: 0,5,15,30,45,60)",
    ),
    "--map": (
        _FILE,
        "los contornos de los lugares: GeoJSON o un shapefile, comprimido o no",
        "the places' outlines: GeoJSON, or a shapefile, zipped or not",
    ),
    "--population": (
        Text("N|ARCHIVO", "N|FILE"),
        "habitantes, o un archivo de regiones y poblaciones",
        "inhabitants, or a file of regions and populations",
    ),
    "--day": (_DAY, "el día del análisis (por defecto: el último)", "the analysis day (default: the latest)"),
    "--reference-day": (
        _DAY,
        "el IAE no mira los días anteriores (por defecto: 1)",
        "the IAE ignores earlier days (default: 1)",
    ),
    "--indicator": (
        Text("1-4|NOMBRE", "1-4|NAME"),
        "1 activos, 2 confirmados (por defecto), 3 fallecidos, 4 incidencia",
        "1 active, 2 confirmed (default), 3 deaths, 4 incidence",
    ),
    "--week-start": (
        Text("DÍA", "DAY"),
        "primer día de las ventanas de Rg (por defecto: viernes)",
        "first day of the weekly windows of Rg (default: friday)",
    ),
    "--incomplete-days": (
        ("N",),
        "los últimos N días aún se están notificando (por defecto: 7 con solo fecha de inicio; si no, 0)",
        "the last N days are still being reported (default: 7 for data by onset date alone, else 0)",
    ),
    "--disease": (
        DISEASES,
        "fija el intervalo serial de Rt (por defecto: covid; un libro semanal no supone ninguno)",
        "sets Rt's serial interval (default: covid; a weekly workbook assumes none)",
    ),
    "--serial-interval": (
        Text("MEDIA,DE", "MEAN,SD"),
        "su media y su desviación en días, como 3.96,4.75",
        "its mean and deviation in days, such as 3.96,4.75",
    ),
    "--period": (
        PERIODS,
        "libro diario o semanal (por defecto: semanal si los datos traen año y semana)",
        "a daily or a weekly workbook (default: weekly if the data give year and week)",
    ),
    "--exclude-years": (
        Text("AÑO,AÑO", "Y,Y"),
        "años epidémicos que no entran en el canal endémico",
        "epidemic years to leave out of the endemic channel",
    ),
}
_READING: _Options = {
    "--plan": (
        ("PLAN.toml",),
        "lee según ese plan, como los que escribe inspect; las demás opciones prevalecen",
        "reads by that plan, such as inspect writes; the other options outrank it",
    ),
    "--where": (
        Text("COLUMNA=VALOR", "COLUMN=VALUE"),
        "conserva solo esas filas, o con != todas las demás; se puede repetir",
        "keeps only those rows, or with != all the others; repeatable",
    ),
    "--column": (
        Text("PAPEL=ENCABEZADO", "ROLE=HEADER"),
        f"dice qué es una columna; se puede repetir. Papeles: {' '.join(ROLES)}",
        f"says what a column is; repeatable. Roles: {' '.join(ROLES)}",
    ),
    "--weeks": (
        WEEK_SYSTEMS,
        "cómo se numeran las semanas: mmwr empieza en domingo; iso, en lunes",
        "how weeks are numbered: mmwr starts on Sunday, iso on Monday",
    ),
    "--week-53": (
        HOMES_OF_WEEK_53,
        "la semana a la que se suma una semana 53 que el año no tiene",
        "the week that takes the cases of a week 53 that its year does not have",
    ),
    "--dated": (
        WEEK_ENDS,
        "si la fecha de una fila semanal es el primer día (start) o el último (end)",
        "which day of its week a weekly row's date is",
    ),
    "--missing": (
        MISSING_ROWS,
        "si un día sin fila tuvo cero casos (zero) o no se notificó (unreported)",
        "whether a day with no row had no cases, or no report",
    ),
    "--suppressed": (("N",), "el número que sustituye a <5, * y -99", "the number to use for <5, * and -99"),
    "--date-order": (DATE_ORDERS, "para fechas como 01/02/2020", "for dates such as 01/02/2020"),
    "--decimal": ((".", ","), "el signo decimal", "the decimal mark"),
    "--encoding": (
        _NAME,
        "la de un texto que no es UTF-8, UTF-16 ni Windows-1252",
        "of a text file that is not UTF-8, UTF-16 or Windows-1252",
    ),
    "--sheet": (_NAME, "la hoja que contiene los datos", "the sheet of a workbook that holds the data"),
    "--duplicates": (
        DUPLICATE_POLICIES,
        "qué hacer si una fecha se repite con valores distintos",
        "what to do when a date stands twice with different values",
    ),
}
_BULLETIN: _Options = {
    "--title": (Text("TEXTO", "TEXT"), "el título del resumen", "the heading of the summary"),
    "--pdf": (
        None,
        "escribe también el boletín en PDF, junto al libro",
        "also writes the bulletin as a PDF, beside the workbook",
    ),
}
_FORCE: _Options = {
    "--force": (
        None,
        "carga los datos aunque borren buena parte del pasado; queda una copia del libro",
        "loads the data even if they remove much of the past; a copy of the workbook is kept",
    )
}
_EACH_REGION: _Options = {
    "--each-region": (
        None,
        "un libro por región: -o informe.xlsx da informe_Norte.xlsx, etc.",
        "a workbook for each region: -o report.xlsx gives report_North.xlsx and so on",
    )
}
_KIND: _Options = {
    "--kind": (
        TABLE_KINDS,
        "una fila por día (por defecto), ventana de Rg, región, semana epidemiológica, lugar, edad y sexo, o "
        "señal",
        "a row for each day (default), window of Rg, region, epidemiological week, place, age and sex, or "
        "signal",
    )
}


def asked_language(words: Sequence[str]) -> str | None:
    """Needed before the grammar is, to write its help."""
    early = Parser()
    early.add_argument("--lang")
    try:
        lang: str | None = early.parse_known_args([w for w in words if not w.startswith(("-h", "--h"))])[
            0
        ].lang
    except UserError:
        return None
    return lang


def _add(group: Any, options: _Options) -> None:
    for flag, (value, es, en) in options.items():
        if value is None:
            group.add_argument(flag, action="store_true", default=None, help=message(es, en))
        else:
            metavar = message(*value) if isinstance(value, Text) else "|".join(value)
            action = "append" if flag in ("--where", "--column") else "store"
            group.add_argument(flag, action=action, metavar=metavar, help=message(es, en))


def _add_language(command: argparse.ArgumentParser, also: Text | None = None) -> None:
    words = message(
        "idioma de los mensajes (por defecto: el del sistema)", "language of messages (default: the system's)"
    )
    if also:
        words += message(f" y {also.es} (por defecto: es)", f" and {also.en} (default: es)")
    command.add_argument("--lang", choices=LANGUAGES, metavar="|".join(LANGUAGES), help=words)


def parser() -> argparse.ArgumentParser:
    main = Parser(
        prog="xlcovid",
        description=message(
            "Vigilancia de epidemias en la hoja de cálculo.", "Epidemic monitoring for spreadsheets."
        ),
        epilog=message(
            "Para empezar: xlcovid demo. Las opciones de una orden: xlcovid build --help",
            "To begin: xlcovid demo. A command's options: xlcovid build --help",
        ),
    )
    main.add_argument(
        "--version",
        action="version",
        version=f"xlcovid {__version__}",
        help=message("muestra la versión", "show the version"),
    )
    _add_language(main)
    commands = main.add_subparsers(dest="command", required=True, metavar=message("ORDEN", "COMMAND"))
    book, data, labels = message(*_BOOK), message(*_DATA), Text("del libro", "of the workbook")
    formats = message(
        "CSV, TSV, .xlsx, .xlsm, .xls, .ods, .dbf, .gz o .zip",
        "CSV, TSV, .xlsx, .xlsm, .xls, .ods, .dbf, .gz or .zip",
    )
    editions = message(
        ".xlsm tiene las funciones de Python y los botones; .xlsx no necesita macros ni Python",
        ".xlsm has the Python functions and the buttons; .xlsx needs neither macros nor Python",
    )

    def command(name: str, usage: str, es: str, en: str, also: Text | None = None) -> argparse.ArgumentParser:
        usage = " ".join(filter(None, ("%(prog)s", usage, message("[opciones]", "[options]"))))
        added = commands.add_parser(name, help=message(es, en), description=message(es, en), usage=usage)
        _add_language(added, also)
        return added

    demo = command(
        "demo",
        f"[-o {book}]",
        "crea un libro terminado con datos simulados",
        "make a finished workbook from simulated data",
        labels,
    )
    plain = message("; .csv es solo la tabla de datos", "; .csv is the plain table of data")
    demo.add_argument("-o", "--output", metavar=book, default="xlcovid_demo.xlsm", help=editions + plain)
    _add(demo, {"--period": (PERIODS, "diario (por defecto) o semanal", "daily (default) or weekly")})

    build = command(
        "build",
        f"{data}... -o {book}",
        "crea un libro nuevo a partir de archivos de datos",
        "make a new workbook from data files",
        labels,
    )
    build.add_argument("data", metavar=data, nargs="+", help=formats)
    build.add_argument("-o", "--output", metavar=book, required=True, help=editions)
    _add(build, _BULLETIN | _EACH_REGION)

    refresh = command(
        "refresh",
        f"{book} [--data {data}...]",
        "recalcula un libro, y antes carga datos nuevos si se le dan",
        "recalculate a workbook, and first load new data if given",
    )
    any_book = message(
        "cualquier .xlsx o .xlsm que use las funciones", "any .xlsx or .xlsm that uses the functions"
    )
    refresh.add_argument("book", metavar=book, help=any_book)
    to_load = message("archivos que se cargan en la hoja DATOS", "files to load into the data sheet")
    refresh.add_argument("--data", metavar=data, nargs="+", help=to_load)
    elsewhere = message("escribe aquí, y no sobre LIBRO", "write here, not over BOOK")
    refresh.add_argument("-o", "--output", metavar=message("SALIDA", "OUT"), help=elsewhere)
    _add(refresh, _BULLETIN | _FORCE)

    levels = Text("de los niveles de alarma y las zonas", "of alarm levels and zones")
    table = command("table", f"{data}...", "escribe las cifras como CSV", "print the numbers as CSV", levels)
    table.add_argument("data", metavar=data, nargs="+", help=formats)
    _add(table, _KIND)
    table.set_defaults(kind="daily")

    inspect = command(
        "inspect",
        f"{data}... [-o PLAN.toml]",
        "muestra cómo se leerían unos archivos, y por qué",
        "show how files would be read, and why",
    )
    inspect.add_argument("data", metavar=data, nargs="+", help=formats)
    to_correct = message("guarda el plan, para corregirlo", "save the plan, to correct it")
    inspect.add_argument("-o", "--output", metavar="PLAN.toml", help=to_correct)

    for reader in (build, refresh, table, inspect):
        _add(reader.add_argument_group(message("análisis", "analysis")), _ANALYSIS)
        _add(reader.add_argument_group(message("lectura de los datos", "reading the data")), _READING)
    command(
        "install",
        "",
        "conecta Excel y LibreOffice con este Python",
        "connect Excel and LibreOffice to this Python",
        Text("de la ayuda de las funciones", "of the functions' help"),
    )
    command("uninstall", "", "quita lo que añadió install", "remove what install added")
    command(
        "doctor",
        "",
        "prueba cada enlace con Excel y LibreOffice, e indica los remedios",
        "test each link to Excel and LibreOffice, and name the remedies",
    )
    return main
