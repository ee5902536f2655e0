"""Filling one of the bulletin's lists: its rows, its words, and what of it is shown and printed."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from xlcovid.analysis.bulletin import Bulletin
from xlcovid.analysis.places import Figures
from xlcovid.methods import channel
from xlcovid.text import Lang, Text
from xlcovid.workbook.saved import column_hiding
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import Value
from xlcovid.workbook.sheets.constants import METHOD_NAMES

Row = Sequence[Value]
_SILENT = Text("⚠ Sin notificar", "⚠ No report")
_INCOMPLETE = Text("Incompleta", "Incomplete")
_NO_CHANNEL = Text("Sin canal", "No channel")
_WEEKS_SO_FAR = Text("semanas 1 a {week} de {year}", "weeks 1 to {week} of {year}")


@dataclass(frozen=True)
class Lists:
    """A workbook, and the bulletin that goes into its lists."""

    book: Book
    bulletin: Bulletin
    lang: Lang
    disease: str  # the main event's name, if it has one

    @property
    def so_far(self) -> Text:
        return _WEEKS_SO_FAR.format(week=self.bulletin.week, year=self.bulletin.year)

    @property
    def method(self) -> Text:
        return METHOD_NAMES[self.bulletin.method]

    def event_name(self, event: int) -> str:
        breakdown = self.bulletin.breakdown
        return self.disease if event == breakdown.main_event else breakdown.events[event]

    def titled(self, title: Text) -> Text:
        """With the name of the disease."""
        return Text(*(f"{words}: {self.disease}" for words in title)) if self.disease else title

    def zone(self, figures: Figures, row: int) -> str:
        """Its name, or why there is none."""
        if not np.isnan(figures.zone[row]):
            return channel.ZONES[int(figures.zone[row])].of(self.lang)
        why = (
            _SILENT if not figures.reported[row] else _INCOMPLETE if figures.incomplete[row] else _NO_CHANNEL
        )
        return why.of(self.lang)

    def fill(
        self,
        name: str,
        title: Text,
        about: Sequence[Text],
        rows: Sequence[Row],
        optional: Collection[int] = (),
        printed: int | None = None,
    ) -> None:
        """`optional` columns, counted from 0, are hidden while blank. Only `printed` rows go on paper."""
        book, area = self.book, self.book.area(f"out_{name}")
        sheet, rows = book.sheets[area.sheet], rows[: area.shape[0]]
        sheet.write_block(area, rows)
        for column in optional:
            blank = all(_is_blank(row[column]) for row in rows if row)
            column_hiding.set_hidden(sheet, area.left + column, blank)
        book[f"source_{name}_title"] = title.of(self.lang)
        book[f"source_{name}_about"] = " ".join(words.of(self.lang) for words in about)
        book.set_print_area(area._replace(top=1, bottom=area.top + max(len(rows[:printed]), 1) - 1))


def _is_blank(value: Value) -> bool:
    return value in (None, "") or value != value
