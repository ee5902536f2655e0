"""Putting a choice to the person at a terminal."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from xlcovid.api import values
from xlcovid.api.options import checked
from xlcovid.cli.desktop import on_terminal
from xlcovid.data.options import Say
from xlcovid.errors import Answer, ChoiceNeeded
from xlcovid.text import fold, message

_Result = TypeVar("_Result")
_SHOWN = 25  # answers that fit on a screen


def _listed(answers: Sequence[Answer]) -> str:
    lines = [f"{number:4}. {answer.label}" for number, answer in enumerate(answers[:_SHOWN], 1)]
    if (more := len(answers) - _SHOWN) > 0:
        lines.append(
            message(
                f"      … y {more} más: escriba parte de un nombre para verlos",
                f"      … and {more} more: type part of a name to see them",
            )
        )
    return "\n".join(lines)


def _picked(choice: ChoiceNeeded, say: Say) -> Answer | None:
    """Nothing is picked by default, and a name only narrows the list: Enter alone gives up."""
    offered = choice.answers
    while True:
        say(f"\n{choice.question}\n{_listed(offered)}")
        try:
            typed = input(
                message("Escriba un número, o Intro para cancelar: ", "Type a number, or Enter to cancel: ")
            ).strip()
        except EOFError:  # Windows calls NUL a terminal
            return None
        if not typed:
            return None
        numbered = {str(number): answer for number, answer in enumerate(offered[:_SHOWN], 1)}
        if answer := numbered.get(typed.removesuffix(".")):
            return answer
        named = tuple(answer for answer in choice.answers if fold(typed) in fold(answer.label))
        if not named:
            say(message(f"«{typed}» no está en la lista.", f"'{typed}' is not on the list."))
        offered = named or choice.answers


def _as_keywords(options: dict[str, Any]) -> dict[str, Any]:
    """With the texts of --column and --where as mappings, which an answer can join."""
    kept: dict[str, list[str]] = {}
    for header, value in checked("--where", values.conditions, options.get("where") or []):
        kept.setdefault(header, []).append(value)
    columns = checked("--column", values.columns, options.get("column") or [])
    return options | {"where": kept or None, "column": columns or None}


def with_answers(call: Callable[[dict[str, Any]], _Result], options: dict[str, Any], say: Say) -> _Result:
    """Calls with the options, and again with each answer. With nobody there, or no answer, it raises."""
    options = _as_keywords(options)
    while True:
        try:
            return call(options)
        except ChoiceNeeded as choice:
            answer = _picked(choice, say) if choice.answers and on_terminal() else None
            if answer is None:
                raise
            options = answer.added_to(options)
