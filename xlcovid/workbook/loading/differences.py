"""Telling the user what a load changed: on standard error, and on AVISOS where it touches their work."""

from collections.abc import Iterator

from xlcovid.data.dataset import Note
from xlcovid.data.options import Say
from xlcovid.data.series.repairs import NAMES
from xlcovid.text import Text, message
from xlcovid.workbook.loading.merging import Difference, Fate, Merged
from xlcovid.workbook.loading.rows import DAY, Rows

_SAID, _TO_A_NOTE = 10, 20
_FATES: dict[Fate, tuple[Text, Text, Text]] = {  # the kind, the sentence, and each cell in it
    "overruled": (
        Text("Corrección sustituida", "Correction replaced"),
        Text(
            "Los datos han cambiado donde usted corrigió a mano, y se toma su nuevo valor: {cells}.",
            "The data have changed where you corrected by hand, and their new value is taken: {cells}.",
        ),
        Text("{when} {name}: usted puso {held}, ahora {given}", "{when} {name}: yours {held}, now {given}"),
    ),
    "kept": (
        Text("Corrección conservada", "Correction kept"),
        Text(
            "Se conserva lo corregido a mano, pues los datos no han cambiado ahí: {cells}. Borre la celda "
            "para volver al valor de los datos.",
            "Your correction is kept, as the data have not changed there: {cells}. Clear the cell to have "
            "the data's value back.",
        ),
        Text("{when} {name}: {held}, y no {given}", "{when} {name}: {held}, not {given}"),
    ),
    "unsourced": (
        Text("Valor sustituido", "Value replaced"),
        Text(
            "Los datos sustituyen valores que pudieron escribirse a mano: {cells}.",
            "The data replace values that may have been typed by hand: {cells}.",
        ),
        Text("{when} {name}: {held} → {given}", "{when} {name}: {held} -> {given}"),
    ),
}
_WAS_CORRECTED = Text("{name}: se había corregido a {held}", "{name}: had been corrected to {held}")


def tell(say: Say, words: Text) -> None:
    say(message(f"aviso: {words.es}", f"note: {words.en}"))


def _fields(rows: Rows, each: Difference) -> dict[str, object]:
    held, given = (
        Text("vacío", "blank") if value != value else f"{value:.15g}" for value in (each.held, each.given)
    )
    name = Text(NAMES[each.name].es.lower(), each.name)
    return {"when": rows.label(each.row), "name": name, "held": held, "given": given}


def notes(merged: Merged) -> Iterator[Note]:
    """Every number that is, or may be, the user's."""
    for fate, (kind, sentence, cell) in _FATES.items():
        cells = [cell.format(**_fields(merged.rows, d)) for d in merged.differences if d.fate == fate]
        for at in range(0, len(cells), _TO_A_NOTE):
            listed = Text(*map("; ".join, zip(*cells[at : at + _TO_A_NOTE], strict=True)))
            yield Note(kind, sentence.format(cells=listed))


def remarks(merged: Merged) -> Iterator[tuple[int, Text]]:
    """For the note beside a row, which outlasts AVISOS: the next load renews that sheet."""
    for each in merged.differences:
        if each.fate == "overruled":
            yield each.row, _WAS_CORRECTED.format(**_fields(merged.rows, each))


def report(merged: Merged, added: int, given: int, say: Say) -> None:
    """`given` is the number of rows in the data."""
    rows, plural = merged.rows, merged.rows.period.plural
    revised = [each for each in merged.differences if each.fate != "kept"]
    end = rows.label(len(rows) - 1)
    say(
        message(
            f"{added} {'días añadidos' if rows.period is DAY else 'semanas añadidas'}, {len(revised)} "
            f"valores revisados; los datos terminan ahora en {end}",
            f"{added} {plural.en} added, {len(revised)} values revised; the data now end on {end}",
        )
    )
    line = "  {when} {name}: {held} -> {given}"
    for each in revised[:_SAID]:
        say(message(*Text(line, line).format(**_fields(rows, each))))
    if (more := len(revised) - _SAID) > 0:
        say(message(f"  y {more} más", f"  and {more} more"))
    if (uncovered := len(rows) - given) > 0:
        say(
            message(
                f"{uncovered} {plural.es} que los datos no cubren quedan como estaban",
                f"{uncovered} {plural.en} that the data do not cover are kept as they were",
            )
        )
    for note in notes(merged):
        if note.kind != _FATES["unsourced"][0]:
            tell(say, note.text)
    if unsourced := sum(each.fate == "unsourced" for each in revised):
        words = Text(
            "{count} de los valores revisados pudieron escribirse a mano: AVISOS los enumera",
            "{count} of the revised values may have been typed by hand: the sheet of notes lists them",
        )
        tell(say, words.format(count=unsourced))
    if merged.active_stops:
        words = Text(
            "los casos activos del libro no se derivan de sus recuentos y los datos no los traen, así que "
            "los días nuevos quedan en blanco",
            "the workbook's active cases are not derived from its counts and the data have none, so new "
            "days are left blank",
        )
        tell(say, words)
