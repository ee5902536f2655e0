"""Plans as TOML: read with every value checked, and written with each decision's reason as a comment."""

import difflib
import json
import re
import textwrap
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from xlcovid import files
from xlcovid.data import options
from xlcovid.data.plan import Account, Decision, LeftOut, Origin, Plan, Value
from xlcovid.errors import UserError
from xlcovid.text import Lang, Text, message

MAX_BYTES = 4_000_000
_WIDTH = 100
ORIGINS: dict[Origin, Text] = {
    "user": Text("opción", "option"),
    "plan": Text("plan", "plan"),
    "system": Text("sistema", "system"),
    "guess": Text("deducido", "guess"),
}
_TEXT = Text("un texto entre comillas", "text in quotes")
_Check = tuple[Callable[[Any], bool], Text]


def _one_of(allowed: Sequence[str]) -> _Check:
    listed = ", ".join(f'"{each}"' for each in allowed)
    return lambda value: value in allowed, Text(f"uno de {listed}", f"one of {listed}")


def _is_text(value: object) -> bool:
    return isinstance(value, str)


def _are_ages(value: object) -> bool:
    whole = isinstance(value, list) and all(type(each) is int for each in value)
    return whole and isinstance(value, list) and value[:1] == [0] and value == sorted(set(value))


SETTINGS: dict[str, _Check] = {
    "sheet": (_is_text, _TEXT),
    "encoding": (_is_text, _TEXT),
    "separator": (
        lambda value: isinstance(value, str) and len(value) == 1 and value not in '"\r\n ',
        Text("un solo carácter, que no sea un espacio", "a single character, other than a space"),
    ),
    "header_row": (lambda v: type(v) is int and v > 0, Text("un número desde 1", "a number from 1")),
    "date_order": _one_of(options.DATE_ORDERS),
    "decimal": _one_of((".", ",")),
    "weeks": _one_of(options.WEEK_SYSTEMS),
    "week_53": _one_of(options.HOMES_OF_WEEK_53),
    "dated": _one_of(options.WEEK_ENDS),
    "omits_zeros": (lambda value: isinstance(value, bool), Text("true o false", "true or false")),
    "zero_mark": (_is_text, _TEXT),
    "missing": _one_of(options.MISSING_ROWS),
    "duplicates": _one_of(options.DUPLICATE_POLICIES),
    "suppressed": (
        lambda value: type(value) in (int, float) and 0 <= value < float("inf"),
        Text("un número desde 0", "a number from 0"),
    ),
    "event": (_is_text, _TEXT),
    "ages": (_are_ages, Text("una lista de edades que suben desde 0", "a list of ages that rise from 0")),
}
_OTHER_KEYS = ("system", "source", "headers", "guessed", "columns", "where", "codes", "account")


def _mark(section: str, key: str, value: Value) -> str:
    """A checksum of a decision, which tells whether someone has changed it. It must never change."""
    return f"{zlib.crc32(json.dumps([section, key, value]).encode()) & 0xFFFFFF:06x}"


class _Reader:
    def __init__(self, name: str) -> None:
        self._name = name

    def unfit(self, key: str, wanted: Text) -> UserError:
        start = f"{self._name}: {key}"
        return UserError(message(f"{start} debe ser {wanted.es}", f"{start} must be {wanted.en}"))

    def table(self, value: object, key: str, allowed: Sequence[str] | None = None) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise self.unfit(key, Text(f"una sección, [{key}]", f"a section, [{key}]"))
        for name in value if allowed else ():
            if allowed and name not in allowed:
                near = ", ".join(difflib.get_close_matches(name, allowed, 2) or allowed)
                where = f"{self._name}: {name!r}"
                es, en = (f" bajo [{key}]", f" under [{key}]") if key else ("", "")
                raise UserError(
                    message(f"{where} no existe{es}. Pruebe {near}", f"{where} is not a key{en}. Try {near}")
                )
        return value

    def texts(self, value: object, key: str) -> tuple[str, ...]:
        listed = value if isinstance(value, list) else [value]
        if not all(type(each) in (str, int) for each in listed):
            raise self.unfit(key, Text("un texto o una lista de textos", "text or a list of texts"))
        return tuple(map(str, listed))

    def text(self, value: object, key: str) -> str:
        if type(value) not in (str, int):
            raise self.unfit(key, _TEXT)
        return str(value)

    def setting(self, key: str, value: Any) -> Value:
        value = str(value) if key == "week_53" else value
        fits, wanted = SETTINGS[key]
        if not fits(value):
            raise self.unfit(key, wanted)
        return tuple(value) if isinstance(value, list) else float(value) if key == "suppressed" else value

    def plan(self, given: object) -> Plan:
        held = self.table(given, "", (*SETTINGS, *_OTHER_KEYS))
        guessed = self.text(held.get("guessed", ""), "guessed").split()

        def decided(section: str, values: Mapping[str, Value]) -> dict[str, Decision]:
            return {
                key: Decision(value, "guess" if _mark(section, key, value) in guessed else "plan")
                for key, value in values.items()
            }

        columns = self.table(held.get("columns", {}), "columns", options.ROLES)
        where, codes = (self.table(held.get(key, {}), key) for key in ("where", "codes"))
        return Plan(
            self.text(held.get("system", ""), "system"),
            decided("", {key: self.setting(key, held[key]) for key in SETTINGS if key in held}),
            decided(
                "columns",
                {k: self.texts(v, k) if isinstance(v, list) else self.text(v, k) for k, v in columns.items()},
            ),
            decided("where", {header: self.texts(values, header) for header, values in where.items()}),
            {
                header: {k: self.text(v, k) for k, v in self.table(each, f"codes.{header}").items()}
                for header, each in codes.items()
            },
            self.texts(held.get("headers", []), "headers"),
            self.text(held.get("source", ""), "source"),
        )


def parse_plans(text: str, name: str) -> list[Plan]:
    """A plan for each table that the TOML describes. Errors speak of it as `name`."""
    import tomllib

    try:
        held = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise UserError(
            message(f"{name} no es un plan en TOML: {error}", f"{name} is not a plan in TOML: {error}")
        ) from None
    reader, tables = _Reader(name), held.pop("tables", [{}])
    if not isinstance(tables, list) or not tables:
        raise reader.unfit("tables", Text("una serie de [[tables]]", "a series of [[tables]]"))
    shared = reader.plan(held)  # what stands above the tables holds for all of them
    return [
        replace(
            own,
            system=own.system or shared.system,
            settings={**shared.settings, **own.settings},
            columns={**shared.columns, **own.columns},
            where={**shared.where, **own.where},
            codes={**shared.codes, **own.codes},
            headers=own.headers or shared.headers,
            source=own.source or shared.source,
        )
        for own in map(reader.plan, tables)
    ]


def read_plans(path: Path) -> list[Plan]:
    """The plans in a file, which Notepad or a redirection in PowerShell may have saved."""
    head = files.first_bytes(path)
    if path.stat().st_size > MAX_BYTES:
        raise UserError(
            message(f"{path} es demasiado grande para ser un plan", f"{path} is too large to be a plan")
        )
    content = path.read_bytes()
    try:
        text = content.decode("utf-16" if head.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeError:
        text = content.decode("cp1252", "replace")
    return parse_plans(text, str(path))


def _written(value: object) -> str:
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_written, value))}]"
    whole = isinstance(value, float) and value.is_integer()
    text = json.dumps(int(value) if whole else value, ensure_ascii=False)  # type: ignore[call-overload]
    return re.sub("[\x7f\x85\u2028\u2029]", lambda found: f"\\u{ord(found[0]):04x}", text)


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _written(name)


def _comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return [f"# {line}" for line in textwrap.wrap(printable, _WIDTH)]


def _list(key: str, values: Sequence[str]) -> Iterator[str]:
    """Over as many lines as it takes."""
    line = f"{key} = ["
    for value in map(_written, values):
        if len(line) + len(value) > _WIDTH:
            yield line.rstrip()
            line = "  "
        line += f"{value}, "
    yield line.removesuffix(", ") + "]"


def _decisions(decisions: Mapping[str, Decision], lang: Lang) -> Iterator[str]:
    for key, decision in decisions.items():
        why = ": ".join(filter(None, (ORIGINS[decision.origin].of(lang), decision.reason.of(lang))))
        yield (
            f"{_key(key)} = {_written(decision.value)}".ljust(34)
            + "  "
            + " ".join(_comment(why)).replace(" # ", " ")
        )


def _left_out(key: str, count: str, examples: str, listed: Sequence[LeftOut], lang: Lang) -> Iterator[str]:
    yield f"{key} = [" + "]" * (not listed)
    for each in listed:
        shown = f", {examples} = {_written(each.examples)}" * bool(each.examples)
        yield f"  {{ {count} = {each.count}, cause = {_written(each.cause.of(lang))}{shown} }},"
    yield from ["]"] * bool(listed)


def _account(account: Account, lang: Lang) -> Iterator[str]:
    yield f"source = {_written(account.source)}"
    yield f"rows_read = {account.rows_read}"
    yield f"rows_used = {account.rows_used}"
    if account.cases is not None:
        yield f"cases = {_written(account.cases)}"
    yield from _left_out("rows_left_out", "rows", "first_lines", account.rows_left_out, lang)
    if account.unread_sheets:
        yield from _left_out("sheets_not_read", "sheets", "names", account.unread_sheets, lang)
    yield from _list("columns_not_used", account.unused_columns)


_INTRODUCTION = Text(
    "Cómo lee xlcovid {sources}. Cambie lo que esté mal, y lea con --plan. Lo que borre se vuelve a deducir.",
    "How xlcovid reads {sources}. Change what is wrong, and read with --plan. What you delete is guessed "
    "anew.",
)
_GUESSED = Text(
    "Las marcas de lo que nadie ha dicho: con ello se coteja cada archivo nuevo. Lo que usted cambie se "
    "cree.",
    "The marks of what nobody has said: each new file is checked against that. What you change is trusted.",
)
_ACCOUNT = Text(
    "Qué fue del archivo. --plan no lee esta parte.", "What became of the file. --plan skips this."
)


def _lines(plan: Plan, prefix: str, lang: Lang) -> Iterator[str]:
    yield f"source = {_written(plan.source)}"
    if plan.system:
        yield f"system = {_written(plan.system)}"
    yield from _decisions(plan.settings, lang)
    yield from _list("headers", plan.headers)
    sections = {"": plan.settings, "columns": plan.columns, "where": plan.where}
    marks = [
        _mark(name, k, d.value) for name, each in sections.items() for k, d in each.items() if not d.trusted
    ]
    yield from _comment(_GUESSED.of(lang))
    yield f'guessed = "{" ".join(marks)}"'
    yield from ("", f"[{prefix}columns]", *_decisions(plan.columns, lang))
    if plan.where:
        yield from ("", f"[{prefix}where]", *_decisions(plan.where, lang))
    for header, meanings in plan.codes.items():
        yield from ("", f"[{prefix}codes.{_key(header)}]")
        yield from (f"{_key(code)} = {_written(meaning)}" for code, meaning in meanings.items())
    if plan.account:
        yield from ("", *_comment(_ACCOUNT.of(lang)), f"[{prefix}account]", *_account(plan.account, lang))


def to_toml(plans: Sequence[Plan], lang: Lang) -> str:
    """The text that `parse_plans` reads. Several tables each have a `[[tables]]` of their own."""
    sources = ", ".join(dict.fromkeys(plan.source for plan in plans))
    lines = _comment(_INTRODUCTION.of(lang).format(sources=sources))
    for plan in plans:
        several = len(plans) > 1
        lines += ["", *["[[tables]]"] * several, *_lines(plan, "tables." * several, lang)]
    return "\n".join(lines) + "\n"
