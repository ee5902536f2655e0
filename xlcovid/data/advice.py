"""Options as a user can paste them, and short lists for messages."""

import re
from collections.abc import Iterable, Mapping, Sequence

from xlcovid.errors import Answer, ChoiceNeeded
from xlcovid.text import Text, message

MOST_VALUES, MOST_HEADERS, MOST_OFFERED = 25, 40, 4  # that a message lists


def option(flag: str, value: object) -> str:
    """In double quotes where needed: every shell, Windows' included, takes those."""
    text = str(value)
    return f"{flag} {text}" if re.fullmatch(r"[\w=.:/+-]+", text) else f'{flag} "{text}"'


def column_option(role: str, header: str) -> str:
    return option("--column", f"{role}={header}")


def where_option(header: str, *values: str) -> str:
    return " ".join(option("--where", f"{header}={value}") for value in values)


def kind_options(measure: str, header: str) -> str:
    total, new = column_option(measure, header), column_option(f"new_{measure}", header)
    return message(
        f"{total} (acumulados) o {new} (de cada día o semana)",
        f"{total} (cumulative) or {new} (daily or weekly)",
    )


def if_parts(role: str, headers: Iterable[str]) -> Text:
    added = column_option(role, "+".join(headers))
    return Text(
        f"Solo si cada caso está en una de esas columnas y en ninguna más, súmelas con {added}",
        f"Only if each case is in one of those columns and no other, add them up with {added}",
    )


def listed(items: Iterable[object], most: int = 8, mark: str = ", ") -> str:
    words = [str(item) for item in items]
    return mark.join(words[:most]) + ("…" if len(words) > most else "")


def column_answer(label: str, role: str, header: str) -> Answer:
    return Answer(label, {"column": {role: header}})


def where_answer(label: str, header: str, *values: str) -> Answer:
    return Answer(label, {"where": {header: list(values)}})


def kind_answers(measure: str, header: str) -> list[Answer]:
    """The two ways to take a column of counts."""
    own = message("lo de cada día o semana", "each day's or week's own count")
    total = message("un total acumulado", "a running total")
    return [
        column_answer(f"{header}: {own}", f"new_{measure}", header),
        column_answer(f"{header}: {total}", measure, header),
    ]


def _options_of(answer: Answer) -> str:
    words = []
    for name, value in answer.options.items():
        flag = "--" + name.replace("_", "-")
        if not isinstance(value, Mapping):
            words.append(option(flag, str(value)))
            continue
        for key, held in value.items():
            words += [option(flag, f"{key}={each}") for each in ([held] if isinstance(held, str) else held)]
    return " ".join(words)


def choice(cause: str, question: str, answers: Sequence[Answer]) -> ChoiceNeeded:
    """The error that asks a person, and gives a run that nobody watches each answer's options to paste."""
    offered = message(" o ", " or ").join(f"{_options_of(each)} ({each.label})" for each in answers)
    return ChoiceNeeded(f"{cause}. {message('Diga', 'Say')} {offered}", question, answers)
