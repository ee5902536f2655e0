"""What a map's colours and marks mean."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from xlcovid.maps import classes
from xlcovid.text import Lang, Text

# From ColorBrewer's YlGnBu, by Cynthia Brewer. It has no red, which is kept for signals.
_SHADES = ("#FFFFCC", "#C7E9B4", "#7FCDBB", "#41B6C4", "#2C7FB8", "#253494")
_SHADES_USED = {1: [2], 2: [1, 4], 3: [0, 2, 4], 4: [0, 2, 4, 5], 5: [0, 1, 3, 4, 5]}
DARK = _SHADES[4:]
NO_CASES, NO_DATA = "#FFFFFF", "#E2E5E9"

_RATE, _CASES = Text("Casos por {base} habitantes", "Cases per {base} people"), Text("Casos", "Cases")
_NONE, _UNKNOWN = Text("Sin casos", "No cases"), Text("Sin datos", "No data")
_NO_RATE = Text("Sin datos o sin población", "No data or no population")
_UNDER, _UP_TO = Text("Menos de {high}", "Under {high}"), Text("{low} a < {high}", "{low} to < {high}")
_FROM_TO = Text("{low} a {high}", "{low} to {high}")
_HINT = Text("Entre paréntesis, cuántos lugares", "In brackets, how many places")
_SIGNAL = Text("Señal en la semana", "Signal this week")
_SILENT = Text("No notificó la semana", "No report this week")


class Mark(NamedTuple):
    """What the map says of one place."""

    label: str
    value: float  # NaN where it is unknown
    signal: bool = False
    silent: bool = False


class Entry(NamedTuple):
    words: str
    colour: str
    signal: bool = False
    silent: bool = False


class Legend:
    def __init__(self, marks: Sequence[Mark], is_rate: bool, lang: Lang, sample: str) -> None:
        """`sample` is one thousand with one decimal, as the reader's spreadsheet writes it."""
        self._marks, self._is_rate, self._lang = marks, is_rate, lang
        self._punctuation = str.maketrans({",": sample[1:-5], ".": sample[-2]})
        self._values = np.array([mark.value for mark in marks if 0 < mark.value < math.inf])
        self._whole = not is_rate and bool((self._values % 1 == 0).all())
        most = min(max(_SHADES_USED), 2 + len(self._values) // 4)
        self._limits = classes.limits(self._values, most, self._whole)
        self._shades = [_SHADES[at] for at in _SHADES_USED[len(self._limits) + 1]]
        self.title = (_RATE.format(base=self.number(100_000)) if is_rate else _CASES).of(lang)
        self.hint = _HINT.of(lang)

    def number(self, value: float, rounding: Callable[[float], int] = round) -> str:
        """Three figures, or all its whole ones."""
        decimals = max(0, 2 - math.floor(math.log10(value))) if value > 0 else 0
        digits = f"{rounding(round(value * 10**decimals, 6)) / 10**decimals:,.{decimals}f}"
        return (digits.rstrip("0").rstrip(".") if decimals else digits).translate(self._punctuation)

    def colour(self, mark: Mark | None) -> str:
        if mark is None or not 0 <= mark.value < math.inf:
            return NO_DATA
        return self._shades[np.searchsorted(self._limits, mark.value, "right")] if mark.value else NO_CASES

    def _range(self, at: int) -> Text:
        """A class's values. The last ends at the highest of them."""
        least, most = self._values.min(), self._values.max()
        low = self.number([least, *self._limits][at], math.floor)
        if at == len(self._limits):
            high = self.number(most)
        elif self._whole:
            high = self.number(self._limits[at] - 1)
        else:
            return (_UP_TO if at else _UNDER).format(low=low, high=self.number(self._limits[at]))
        return Text(high, high) if low == high or least == most else _FROM_TO.format(low=low, high=high)

    def entries(self, has_unjoined: bool) -> tuple[list[Entry], list[Entry]]:
        """The classes and the other marks, as far as the map has them, each with its number of places."""
        counts = Counter(map(self.colour, self._marks))

        def counted(words: Text, count: int) -> str:
            return f"{words.of(self._lang)} ({self.number(count)})"

        scale = [Entry(counted(_NONE, counts[NO_CASES]), NO_CASES)] * (NO_CASES in counts) + [
            Entry(counted(self._range(at), counts[shade]), shade)
            for at, shade in enumerate(self._shades)
            if shade in counts
        ]
        signals, silent = (sum(getattr(mark, kind) for mark in self._marks) for kind in ("signal", "silent"))
        unknown = _NO_RATE if self._is_rate and NO_DATA in counts else _UNKNOWN
        return scale, [
            *[Entry(counted(_SIGNAL, signals), NO_CASES, signal=True)] * bool(signals),
            *[Entry(counted(_SILENT, silent), NO_CASES, silent=True)] * bool(silent),
            *[Entry(unknown.of(self._lang), NO_DATA)] * (has_unjoined or NO_DATA in counts),
        ]
