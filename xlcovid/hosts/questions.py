"""A choice as the load button puts it: a list in LibreOffice, and numbered lines in Excel's input box."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlcovid.errors import Answer
from xlcovid.text import fold, message

_LETTERS = 950  # Excel's input box shows 1,023
_WIDTH = 52  # it does not wrap well, and LibreOffice's not at all
_QUESTION_LETTERS, _LABEL_LETTERS, _MOST_LINES = 450, 100, 15


def shortened(words: str, letters: int) -> str:
    return textwrap.shorten(words, letters, placeholder="…") if len(words) > letters else words


@dataclass(frozen=True)
class Question:
    words: str
    answers: Sequence[Answer]
    first_is_likely: bool = False  # else nothing is offered, so that no slip settles it
    matching: Sequence[Answer] = ()  # those that hold what was typed
    unknown: str = ""  # what was typed, if none does

    @property
    def listed(self) -> Sequence[Answer]:
        return self.matching or self.answers

    def given(self, typed: str) -> "Answer | Question":
        """A number or a whole label settles it. Part of a label narrows the list."""
        numbered = {str(number): answer for number, answer in enumerate(self.listed, 1)}
        # A list box answers "#3". Typed, a place's code may look like a number that is not on show.
        shown = {str(number) for number in range(1, len(self._lines()) + 1)}
        if typed[1:] in numbered and typed.startswith("#"):
            return numbered[typed[1:]]
        if typed in shown:
            return numbered[typed]
        if named := [answer for answer in self.answers if fold(answer.label) == fold(typed)]:
            return named[0]
        matching = [answer for answer in self.answers if fold(typed) in fold(answer.label)]
        return replace(self, matching=matching, unknown="" if matching else typed)

    def _asked(self) -> str:
        unknown = shortened(self.unknown, 40)
        missed = message(f"«{unknown}» no está en la lista. ", f"'{unknown}' is not on the list. ")
        return missed * bool(unknown) + shortened(self.words, _QUESTION_LETTERS)

    def _lines(self) -> list[str]:
        lines: list[str] = []
        room = _LETTERS - len(self._asked()) - 120  # which the last sentences take
        for number, answer in enumerate(self.listed[:_MOST_LINES], 1):
            line = f"{number}. {shortened(answer.label, _LABEL_LETTERS)}"
            if (room := room - len(line) - 1) < 0:
                break
            lines.append(line)
        return lines

    def as_row(self) -> list[str]:
        """For the macro: the input box's words and what it offers, then a list box's words and labels."""
        lines = self._lines()
        how = message("Escriba un número.", "Type a number.")
        if more := len(self.listed) - len(lines):
            how = message(
                f"… y {more} más. Escriba un número, o parte de un nombre para buscarlo.",
                f"… and {more} more. Type a number, or part of a name to find it.",
            )
        prompt = "\n".join(textwrap.fill(line, _WIDTH) for line in (self._asked(), "", *lines, "", how))
        offered = "1" if self.first_is_likely and not self.matching else ""
        return ["question", prompt, offered, self._asked(), *(f"'{each.label}" for each in self.listed)]
