"""What the user is told after reading: the notes, folded by kind, and then how the files were read."""

from collections import defaultdict
from collections.abc import Iterable

from xlcovid.data.dataset import Dataset, Note
from xlcovid.data.series.repairs import NAMES
from xlcovid.text import Text, message

_MOST_UNFOLDED, _NAMED = 2, 3
_NOT_WEEKLY = tuple(f"{words.en}:" for name, words in NAMES.items() if name not in ("cases", "population"))


def for_weeks(notes: Iterable[Note]) -> list[Note]:
    """Weekly results rest on the cases alone."""
    return [note for note in notes if not note.kind.en.startswith(_NOT_WEEKLY)]


def _line(note: Note) -> str:
    return f"{message('aviso', 'note')}: " + (f"{note.region}: " if note.region else "") + message(*note.text)


def _folded(notes: list[Note]) -> str:
    others = list(dict.fromkeys(str(note.region) for note in notes[1:]))
    names = "; ".join(others[:_NAMED]) + ("…" if len(others) > _NAMED else "")
    return _line(notes[0]) + message(
        f" Hay avisos así en {len(others)} regiones más ({names}): --region NOMBRE da los de una.",
        f" {len(others):,} more regions have such a note ({names}): --region NAME lists one's.",
    )


def note_lines(dataset: Dataset, period: str | None = None) -> list[str]:
    """A line a note; one line for a kind that many regions share."""
    kinds: dict[tuple[Text, bool], list[Note]] = defaultdict(list)
    weekly = period == "week" if period else dataset.numbered_weeks
    for note in for_weeks(dataset.notes) if weekly else dataset.notes:
        kinds[note.kind, note.region is None].append(note)
    return [
        line
        for notes in kinds.values()
        for line in (
            [_folded(notes)] if len({note.region for note in notes}) > _MOST_UNFOLDED else map(_line, notes)
        )
    ]
