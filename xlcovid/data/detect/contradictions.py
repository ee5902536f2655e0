"""A new file that does not fit the plan made from an earlier one."""

from collections.abc import Sequence

from xlcovid.data import advice
from xlcovid.data.detect.givens import rival_roles
from xlcovid.data.detect.table import Table
from xlcovid.data.plan import OWN_VALUES, Plan
from xlcovid.errors import Answer, ChoiceNeeded, ColumnNeeded
from xlcovid.text import Text, message

_QUESTION = Text("{cause}. ¿Cómo se lee?", "{cause}. How is it to be read?")


def contradiction(table: Table, cause: Text, answers: Sequence[Answer]) -> ChoiceNeeded:
    """The error that says what the file denies, and the options that settle it."""
    start = message(
        f"{table.source} contradice el plan: {cause.es}", f"{table.source} contradicts the plan: {cause.en}"
    )
    return advice.choice(start, message(*_QUESTION.format(cause=start)), answers)


def lacking_columns(table: Table, afresh: Plan | None) -> ColumnNeeded:
    """The error for a table that lacks columns of its plan. `afresh` is how it would be read with none."""
    names = advice.listed(f"{name!r} ({role})" for role, name in table.lacking.items())
    start = message(
        f"{table.source} contradice el plan: le falta {names}",
        f"{table.source} contradicts the plan: it lacks {names}",
    )
    columns: dict[str, str] = {}
    for role in table.lacking:
        rivals = rival_roles(role)
        if afresh is None:
            columns[role] = message("ENCABEZADO", "HEADER")
        else:
            found = {rival: str(afresh.columns[rival].value) for rival in rivals if rival in afresh.columns}
            columns |= found or {rivals[0]: ""}
    columns = {role: table.path.name if name == OWN_VALUES else name for role, name in columns.items()}
    options = " ".join(advice.column_option(role, name) for role, name in columns.items())
    label = "; ".join(f"{role} = {name or '—'}" for role, name in columns.items())
    return ColumnNeeded(
        message(
            f"{start}. Si ahora se lee así, diga {options}; o haga otro plan con xlcovid inspect, y délo con "
            "--plan",
            f"{start}. If it is now to be read so, say {options}; or make a new plan with xlcovid inspect, "
            "and "
            "give it with --plan",
        ),
        message(*_QUESTION.format(cause=start)),
        [Answer(label, {"column": columns})] if afresh else [],
    )
