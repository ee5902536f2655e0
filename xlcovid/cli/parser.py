"""argparse, speaking the user's language and raising our error."""

import argparse
from collections.abc import Iterable
from typing import Any, NoReturn

from xlcovid.errors import UserError
from xlcovid.text import message

# Python ships no translation of these.
_SPANISH = {
    "the following arguments are required": "faltan estos argumentos",
    "unrecognized arguments": "argumentos desconocidos",
    "expected one argument": "necesita un valor",
    "expected at least one argument": "necesita al menos un valor",
    "ignored explicit argument": "no admite el valor",
    "ambiguous option": "opción ambigua",
    " could match ": " puede ser ",
    "invalid choice": "valor no válido",
    "maybe you meant": "quizá quiso decir",
    "(choose from": "(elija entre",
    "argument ": "argumento ",
}
# Scripts shorten these, as in --week for --week-start, so a newer option never makes them ambiguous.
_FIRST_OPTIONS = (
    *("--data", "--date-order", "--day", "--decimal", "--duplicates", "--encoding", "--indicator"),
    *("--missing", "--population", "--sheet", "--week-start"),
)


class _Formatter(argparse.HelpFormatter):
    def add_usage(
        self, usage: str | None, actions: Iterable[Any], groups: Iterable[Any], prefix: str | None = None
    ) -> None:
        super().add_usage(usage, actions, groups, message("uso: ", "usage: ") if prefix is None else prefix)


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings, add_help=False, formatter_class=_Formatter)
        self._positionals.title = message("argumentos", "arguments")
        self._optionals.title = message("opciones", "options")
        self.add_argument("-h", "--help", action="help", help=message("muestra esta ayuda", "show this help"))

    def error(self, english: str) -> NoReturn:
        spanish = english
        for phrase, translation in _SPANISH.items():
            spanish = spanish.replace(phrase, translation)
        raise UserError(message(f"{spanish} (vea {self.prog} --help)", f"{english} (see {self.prog} --help)"))

    def _get_option_tuples(self, option_string: str) -> list[Any]:
        matches = super()._get_option_tuples(option_string)
        return [match for match in matches if match[1] in _FIRST_OPTIONS] or matches
