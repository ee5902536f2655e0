"""A map of coloured places, with their names, signals and legend, as a picture."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlcovid.maps import labels
from xlcovid.maps.canvas import Box, Canvas, Point, text_width
from xlcovid.maps.legend import DARK, NO_DATA, Entry, Legend, Mark
from xlcovid.maps.outlines import Outlines, Points

WIDTH = 880  # pixels, as are all sizes here
_TALLEST, _MARGIN = 1020, 14  # of the map, without its legend
_INK, _PALE, _BORDER, _RED, _WHITE = "#1A202C", "#B8C7E0", "#6B7785", "#C8190D", "#FFFFFF"
_LEGEND_TEXT, _LEGEND_LINE, _SWATCH = 14, 28, (26, 16)
_CIRCLE = np.array([(np.cos(turn), np.sin(turn)) for turn in np.linspace(0, 2 * np.pi, 12)])
_MOST_NAMES = 150  # that are tried, besides the signals'


class Picture(NamedTuple):
    png: bytes
    width: int
    height: int


class _Shape(NamedTuple):
    rings: list[Points]  # the largest first
    mark: Mark | None
    colour: str


def _in_view(outlines: Outlines, marks: Sequence[Mark | None], legend: Legend) -> tuple[list[_Shape], int]:
    """The shapes to draw, in pixels and the largest first, and the map's height.

    Where the places are a small part of the map, as a department's are of its country, only that is shown.
    """
    points = [np.concatenate(rings) for rings in outlines.shapes]
    lows, highs = np.array([each.min(0) for each in points]), np.array([each.max(0) for each in points])
    joined = np.array([mark is not None for mark in marks])
    low, size = lows.min(0), highs.max(0) - lows.min(0)
    if joined.any():
        part = highs[joined].max(0) - lows[joined].min(0)
        low, size = (lows[joined].min(0), part) if part.prod() < size.prod() / 2 else (low, size)
    scale = ((np.array([WIDTH, _TALLEST]) - 2 * _MARGIN) / np.maximum(size, 1)).min()
    frame = np.array([WIDTH, max(round(size[1] * scale) + 2 * _MARGIN, 200)])
    origin = low - (frame / scale - size) / 2
    seen = ((highs > origin) & (lows < origin + frame / scale)).all(axis=1)
    shapes = []
    for at in sorted(np.flatnonzero(seen).tolist(), key=lambda at: -(highs[at] - lows[at]).prod()):
        rings = [(ring - origin) * scale for ring in outlines.shapes[at]]
        shapes.append(_Shape(rings, marks[at], legend.colour(marks[at])))
    return shapes, int(frame[1])


def _paint(canvas: Canvas, shapes: Sequence[_Shape]) -> None:
    fine = len(shapes) > 300
    for shape in shapes:
        hatching = (_PALE if shape.colour in DARK else _BORDER) if shape.mark and shape.mark.silent else None
        canvas.fill(shape.rings, shape.colour, hatching)
    for shape in sorted(shapes, key=lambda each: (bool(each.mark), bool(each.mark and each.mark.signal))):
        colour, width = (_BORDER, 0.25 if fine else 0.75) if shape.mark else (_WHITE, 0.75)
        if shape.mark and shape.mark.signal:
            colour, width = _RED, 1 if fine else 2.25
        for ring in shape.rings:
            canvas.line(ring, colour, width, closed=True)


def _flag(canvas: Canvas, at: Point, size: float) -> Box:
    """A signal's triangle, which also shows in black and white. Gives the room that it takes."""
    corners = np.array([(0, -1.15), (1, 0.58), (-1, 0.58)])
    for radius, colour in ((size + 2.5, _WHITE), (size, _RED)):
        canvas.polygon(corners * radius + at, colour)
    return labels.around(at, 2 * size, 2 * size)


def _write(canvas: Canvas, box: Box, lines: Sequence[str], size: float, shape: _Shape) -> None:
    """On a halo of its shape's colour, so that it can be read wherever it strays."""
    ink = _WHITE if shape.colour in DARK else _INK
    step, signal = (box[3] - box[1]) / len(lines), bool(shape.mark and shape.mark.signal)
    for at, line in enumerate(lines):
        left = (box[0] + box[2] - text_width(line, size, signal)) / 2
        canvas.text((left, box[1] + (at + 0.5) * step), line, size, ink, signal, shape.colour)


def _name(
    canvas: Canvas, room: labels.Room, shape: _Shape, at: Point, words: tuple[str, str], urgent: bool
) -> None:
    """Inside its shape. An `urgent` name that does not fit there goes near it, at the end of a line."""
    signal, (name, value) = bool(shape.mark and shape.mark.signal), words
    options = [
        (lines, size, max(text_width(line, size, signal) for line in lines) + 3, size * 1.05 * len(lines))
        for size in ((17, 13, 11) if np.ptp(shape.rings[0], axis=0).min() > 200 else (13, 11, 10))
        for lines in ([*wrapped, *[value] * bool(value)] for wrapped in labels.wrappings(name))
    ]
    for lines, size, width, height in options:
        boxes = labels.beside(at, width, height, (9,)) if signal else [labels.around(at, width, height)]
        least = 1 if size > 11 else 0.85 if size > 10 else 0.6
        for box in boxes:
            if room.is_free(box) and labels.share_inside(shape.rings, box) >= least:
                room.take(box)
                _write(canvas, box, lines, size, shape)
                return
    lines, size, width, height = options[-1]
    for box in labels.beside(at, width, height, (9 if signal else 14, 24, 40, 65)) if urgent else ():
        if room.is_free(box):
            room.take(box)
            end = np.clip(at, box[:2], box[2:])
            if not signal or np.hypot(*(end - at)) > 12:
                for colour, line, dot in ((_WHITE, 2.5, 3), (_INK, 0.75, 2)):
                    canvas.line(np.array([at, end]), colour, line)
                    canvas.polygon(dot * _CIRCLE + at, colour)
            _write(canvas, box, lines, size, shape)
            return


def _label(canvas: Canvas, shapes: Sequence[_Shape], height: int, legend: Legend) -> None:
    """The signals have first claim on the room, and then the highest values."""
    largest = {id(shape.mark): (shape, shape.mark) for shape in reversed(shapes) if shape.mark}
    ranked = sorted(largest.values(), key=lambda each: (not each[1].signal, -np.nan_to_num(each[1].value)))
    signals, room = sum(mark.signal for _, mark in ranked), labels.Room(WIDTH, height)
    roomy = [each for each in ranked[signals + 5 :] if np.ptp(each[0].rings[0], axis=0).min() > 22]
    placed = [(*each, labels.heart(each[0].rings)) for each in ranked[: signals + 5] + roomy[:_MOST_NAMES]]
    capitals = labels.in_capitals([mark.label for _, mark in ranked])
    size = 7 if len(shapes) <= 300 else 4
    for _, _, at in placed[:signals]:
        room.take(labels.around(at, 2 * size, 2 * size))
    for number, (shape, mark, at) in enumerate(placed):
        value = "" if shape.colour == NO_DATA else legend.number(mark.value)
        urgent = number < min(signals, 25) or (0 <= number - signals < 5 and mark.value > 0)
        _name(canvas, room, shape, at, (labels.shown(mark.label, capitals), value), urgent)
    for _, _, at in placed[:signals]:
        _flag(canvas, at, size)


def _legend_lines(groups: Sequence[Sequence[Entry]]) -> list[list[tuple[float, Entry]]]:
    """Each entry with its left edge. A group starts a line."""
    lines: list[list[tuple[float, Entry]]] = []
    for group in groups:
        left: float = WIDTH
        for entry in group:
            width = _SWATCH[0] + 7 + text_width(entry.words, _LEGEND_TEXT)
            if left + width > WIDTH - _MARGIN:
                left, lines = _MARGIN, [*lines, []]
            lines[-1].append((left, entry))
            left += width + 18
    return lines


def _explain(canvas: Canvas, left: float, middle: float, entry: Entry) -> None:
    centre = (left + _SWATCH[0] / 2, middle)
    swatch = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * _SWATCH / 2 + centre
    _paint(canvas, [_Shape([swatch], Mark("", 0, entry.signal, entry.silent), entry.colour)])
    if entry.signal:
        _flag(canvas, (centre[0], middle + 1), 4.5)
    canvas.text((left + _SWATCH[0] + 7, middle), entry.words, _LEGEND_TEXT, _INK)


def picture(outlines: Outlines, marks: Sequence[Mark | None], legend: Legend, subtitle: str) -> Picture:
    """`marks` has one for each shape, or None where no place was joined to it."""
    shapes, top = _in_view(outlines, marks, legend)
    lines = _legend_lines(legend.entries(any(shape.mark is None for shape in shapes)))
    height = top + 14 + _LEGEND_LINE * (len(lines) + 1)
    canvas = Canvas(WIDTH, height)
    _paint(canvas, shapes)
    _label(canvas, shapes, top, legend)
    canvas.polygon([(0, top), (WIDTH, top), (WIDTH, height), (0, height)], _WHITE)
    canvas.line([(_MARGIN, top + 4), (WIDTH - _MARGIN, top + 4)], NO_DATA, 1)
    heading = ", ".join(filter(None, (legend.title, subtitle)))
    after = _MARGIN + text_width(heading, _LEGEND_TEXT + 2, bold=True) + 12
    canvas.text((after, top + 24), legend.hint, _LEGEND_TEXT - 1, _BORDER)
    canvas.text((_MARGIN, top + 24), heading, _LEGEND_TEXT + 2, _INK, bold=True)
    for number, line in enumerate(lines, 1):
        for left, entry in line:
            _explain(canvas, left, top + 24 + number * _LEGEND_LINE, entry)
    return Picture(canvas.png(), WIDTH, height)
