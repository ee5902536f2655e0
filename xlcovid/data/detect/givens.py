"""What is settled before any guess: by the user's options, then by a plan, then by a known system."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from xlcovid.data.detect.naming import ANY, find_header, find_named
from xlcovid.data.options import COUNTS, OUTCOMES, ReadOptions
from xlcovid.data.plan import OWN_VALUES, Decision, Plan
from xlcovid.data.plan_file import SETTINGS, parse_plans, read_plans
from xlcovid.data.words import headers
from xlcovid.text import fold, message

TIME_ROLES = ("date", "year", "week", "month", "report", "onset")
TRAIT_ROLES = ("age", "sex", "new_hospitalised", "new_severe")  # their columns may be strata as well
KEY_ROLES = ("region", "region_code", "neighbourhood", "stratum")
_DISPLACED = {
    "date": TIME_ROLES,
    "week": ("date", "month", "report", "onset"),
    "month": ("date", "week", "report", "onset"),
    "report": ("date", "year", "week", "month"),
    "region": ("region_code", "neighbourhood"),
}


def given_plans(options: ReadOptions) -> list[Plan]:
    """Those of --plan, or else those that the workbook keeps."""
    if options.plan:
        return read_plans(options.plan)
    name = message("el plan que guarda el libro", "the plan that the workbook keeps")
    return parse_plans(options.kept_plan, name) if options.kept_plan else []


def rival_roles(role: str) -> tuple[str, ...]:
    """The roles that answer the same question, as `cases` and `new_cases` do."""
    measure = role.removeprefix("new_")
    return (measure, f"new_{measure}") if measure in COUNTS else TIME_ROLES if role in TIME_ROLES else (role,)


def choices_of(decision: Decision) -> tuple[str, ...]:
    """The headers that a role may have. Of a list, the first that the table holds is taken."""
    return tuple(map(str, decision.value)) if isinstance(decision.value, tuple) else (str(decision.value),)


def _is_displaced(role: str, name: str, above: Mapping[str, Decision], header: Sequence[object]) -> bool:
    """Whether a decision of higher rank answers the same question, or gives its column another use."""
    own = find_named(header, name).positions
    for other, decision in above.items():
        theirs = find_named(header, str(decision.value)).positions
        displaced = _DISPLACED.get(other, ()) if decision.value or other in ("date", "region") else ()
        if role in (other, *displaced) or (role not in TIME_ROLES and role in rival_roles(other)):
            return True
        if {role, other} & {"cases", "new_cases"} and "event" in (role, other):
            counts, diseases = (theirs, own) if role == "event" else (own, theirs)
            pattern = (name if role == "event" else str(decision.value)).startswith(ANY)
            if (len(diseases) > 1 or pattern) and (counts or (role != "event" and name != OWN_VALUES)):
                return True
        shared = {role, other} & {*TRAIT_ROLES, "new_deaths"}
        if set(own) & set(theirs) and not shared:
            return True
    return False


def lacking_roles(plan: Plan, options: ReadOptions, header: Sequence[object]) -> dict[str, str]:
    """The plan's columns that the table does not have, by role, unless an option takes their place."""
    asked = _of_options(options).columns
    return {
        role: names[0]
        for role, decision in plan.columns.items()
        if (names := choices_of(decision))
        and (len(names) > 1 or find_named(plan.headers, names[0]).positions)
        and not any(find_named(header, name).positions for name in names)
        and not _is_displaced(role, names[0], asked, plan.headers)
    }


def plan_for(plans: Sequence[Plan], path: Path, sheet: str, header: Sequence[object]) -> Plan:
    """Of the plans of several tables, the one that is most like this table."""
    held, meant = {fold(str(cell)) for cell in header}, headers.meaning_of_name(path.stem)

    def likeness(plan: Plan) -> tuple[object, ...]:
        named = headers.meaning_of_name(Path(plan.source).stem)
        return (
            not lacking_roles(plan, ReadOptions(), header),
            plan.source == path.name,
            "sheet" in plan.settings and plan.settings["sheet"].value == sheet,
            (named and named.measure) == (meant and meant.measure),
            -len(held ^ set(map(fold, plan.headers))),
        )

    return max(plans, key=likeness, default=Plan())


def with_own_codes(plan: Plan, known: Sequence[Plan]) -> Plan:
    """The plan less the codes that it copied from a known system, whose other forms may differ in them."""
    copied = [(fold(name), each) for system in known for name, each in system.codes.items()]
    return replace(
        plan, codes={name: each for name, each in plan.codes.items() if (fold(name), each) not in copied}
    )


def _of_options(options: ReadOptions) -> Plan:
    where: dict[str, tuple[str, ...]] = {}
    for name, value in options.where:
        where[name] = (*where.get(name, ()), value)
    said = {key: getattr(options, key, None) for key in SETTINGS}
    return Plan(
        settings={key: Decision(value, "user") for key, value in said.items() if value is not None},
        columns={role: Decision(name, "user") for role, name in options.columns.items()},
        where={name: Decision(values, "user") for name, values in where.items()},
    )


def _held(decision: Decision, header: Sequence[object], filled: Sequence[object]) -> Decision | None:
    """The first choice whose columns are not blank. A system's that the table lacks is no decision."""
    names = choices_of(decision)
    if decision.origin != "system" and len(names) == 1:
        return replace(decision, value=names[0])
    held = (
        name
        for row in (filled, header)
        for name in names
        if name in ("", OWN_VALUES) or find_named(row, name).positions
    )
    name = next(held, None)
    return None if name is None else replace(decision, value=name)


def _without_orphans(
    own: dict[str, Decision | None], above: Mapping[str, Decision], header: Sequence[object]
) -> dict[str, Decision | None]:
    """The decisions, less the outcomes of columns of diseases that others of higher rank have replaced."""
    diseases = str(event.value) if (event := own.get("event")) else ""
    same = "event" in above and above["event"].value == diseases
    if (
        len(find_named(header, diseases).positions) < 2
        or same
        or not _is_displaced("event", diseases, above, header)
    ):
        return own
    return {role: each for role, each in own.items() if role.removeprefix("new_") not in OUTCOMES}


def _credited(decision: Decision, known: Decision | None) -> Decision:
    """A plan's decision that nobody made, and that is the known system's too, has that origin again."""
    same = known and not decision.trusted and fold(str(decision.value)) in map(fold, choices_of(known))
    return replace(decision, origin="system") if same else decision


def settled(
    options: ReadOptions, plan: Plan, system: Plan | None, header: Sequence[object], filled: Sequence[object]
) -> Plan:
    """The decisions that hold for a table. `filled` are its headers with something under them."""
    system = system or Plan()
    layers = (_of_options(options), plan, system)
    columns: dict[str, Decision] = {}
    where: dict[str, Decision] = {}
    for layer in layers:
        above, picked = dict(columns), {fold(name) for name in where}
        held_columns = {role: _held(listed, header, filled) for role, listed in layer.columns.items()}
        for role, decision in _without_orphans(held_columns, above, header).items():
            if decision and not _is_displaced(role, str(decision.value), above, header):
                columns[role] = _credited(decision, system.columns.get(role))
        held = {
            name: each
            for name, each in layer.where.items()
            if each.trusted or find_header(header, name) is not None
        }
        where |= {name: each for name, each in held.items() if fold(name) not in picked}
    codes = {name: each for layer in layers[::-1] for name, each in layer.codes.items()}
    return Plan(
        system.system or plan.system,
        {
            key: _credited(decision, system.settings.get(key))
            for layer in layers[::-1]
            for key, decision in layer.settings.items()
        },
        columns,
        where,
        {
            str(header[at]): each
            for name, each in codes.items()
            if (at := find_header(header, name)) is not None
        },
        plan.headers,
    )


def as_options(options: ReadOptions, given: Plan, path: Path, header: Sequence[object]) -> ReadOptions:
    """The options that read a table as is settled. A guess that each file must bear out is not among them."""

    def is_obeyed(role: str, decision: Decision) -> bool:
        if decision.trusted or (decision.origin == "system" and decision.value == OWN_VALUES):
            return True
        left_out = decision.value == "" and role != "new_cases"
        return left_out or (role not in KEY_ROLES and bool(find_named(header, str(decision.value)).positions))

    settings: dict[str, Any] = {
        key: each.value
        for key, each in given.settings.items()
        if (each.trusted or key == "duplicates") and hasattr(options, key)
    }
    return replace(
        options,
        columns={
            role: path.name if decision.value == OWN_VALUES else str(decision.value)
            for role, decision in given.columns.items()
            if is_obeyed(role, decision)
        },
        where=tuple((name, value) for name, each in given.where.items() for value in choices_of(each)),
        **settings,
    )
