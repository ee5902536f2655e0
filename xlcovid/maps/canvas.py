"""Smooth shapes and text on a picture, in the pixels of a screen, at a resolution fit for print."""

import contextlib
import functools
import io
import unicodedata
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image, ImageChops, ImageDraw, ImageFont

from xlcovid.maps.outlines import Points

Point = tuple[float, float]
Box = tuple[float, float, float, float]  # left, top, right, bottom

DOTS = 2  # of the picture, to a pixel
_FINE = 2 * DOTS  # shapes are drawn larger and then reduced, which smooths their edges
# The workbook's own font or the nearest to it, on Windows, Linux and macOS.
_REGULAR = ("calibri", "Carlito-Regular", "arial", "Arial", "LiberationSans-Regular", "DejaVuSans")
_BOLD = ("calibrib", "Carlito-Bold", "arialbd", "Arial Bold", "LiberationSans-Bold", "DejaVuSans-Bold")


@functools.cache
def _font(size: float, bold: bool) -> Any:
    for name in _BOLD if bold else _REGULAR:
        with contextlib.suppress(OSError):
            return ImageFont.truetype(f"{name}.ttf", size * DOTS, layout_engine=ImageFont.Layout.BASIC)
    return ImageFont.load_default(size * DOTS)


def _printable(words: str, font: Any) -> str:
    """Pillow's own font, the last resort, has no accents."""
    words = " ".join(words.split())
    if isinstance(font.path, str):
        return words
    return unicodedata.normalize("NFKD", words.replace("–", "-")).encode("ascii", "ignore").decode()


def text_width(words: str, size: float, bold: bool = False) -> float:
    font = _font(size, bold)
    return float(font.getlength(_printable(words, font))) / DOTS


def _dots(points: ArrayLike, origin: ArrayLike = 0) -> list[int]:
    return list((np.multiply(points, _FINE).round() - origin).astype(int).ravel().tolist())


class Canvas:
    """Text is drawn last, over all shapes."""

    def __init__(self, width: int, height: int) -> None:
        self._image = Image.new("P", (width * _FINE, height * _FINE), "white")
        self._pen = ImageDraw.Draw(self._image)
        self._texts: list[tuple[Point, str, Any, str, str]] = []

    def _bounds(self, points: Points) -> tuple[int, int, int, int]:
        """In dots, as far as they lie on the picture."""
        corners = np.clip([points.min(0) * _FINE, points.max(0) * _FINE + 2], 0, self._image.size)
        left, top, right, bottom = map(int, corners.ravel())
        return left, top, right, bottom

    def fill(self, rings: list[Points], colour: str, hatching: str | None = None) -> None:
        """A ring inside another is a hole."""
        left, top, right, bottom = self._bounds(np.concatenate(rings))
        mask = Image.new("1", (right - left, bottom - top))
        ImageDraw.Draw(mask).polygon(_dots(rings[0], (left, top)), 1)
        for ring in rings[1:]:
            x, y, x2, y2 = self._bounds(ring)
            own, box = Image.new("1", (x2 - x, y2 - y)), (x - left, y - top, x2 - left, y2 - top)
            ImageDraw.Draw(own).polygon(_dots(ring, (x, y)), 1)
            mask.paste(ImageChops.logical_xor(mask.crop(box), own), box)
        self._pen.bitmap((left, top), mask, colour)
        if hatching:
            lines, gap, height = Image.new("1", mask.size), 7 * _FINE, mask.height
            for x in range(-(left + top) % gap - gap, mask.width + height, gap):
                ImageDraw.Draw(lines).line((x, 0, x - height, height), 1, _FINE - 1)
            self._pen.bitmap((left, top), ImageChops.logical_and(mask, lines), hatching)

    def line(self, points: ArrayLike, colour: str, width: float, closed: bool = False) -> None:
        dots = _dots(points)
        joint = "curve" if width > 1 else None
        self._pen.line(dots + dots[:4] * closed, colour, round(width * _FINE), joint)

    def polygon(self, points: ArrayLike, colour: str) -> None:
        self._pen.polygon(_dots(points), colour)

    def text(
        self, at: Point, words: str, size: float, colour: str, bold: bool = False, halo: str = ""
    ) -> None:
        """`at` is the middle of its left end."""
        font = _font(size, bold)
        self._texts.append(((at[0] * DOTS, at[1] * DOTS), _printable(words, font), font, colour, halo))

    def png(self) -> bytes:
        image, packed = self._image.convert("RGB").reduce(_FINE // DOTS), io.BytesIO()
        pen = ImageDraw.Draw(image)
        for at, words, font, colour, halo in self._texts:
            pen.text(at, words, colour, font, "lm", stroke_width=3 * bool(halo), stroke_fill=halo or None)
        image.save(packed, "PNG", compress_level=2, dpi=(96 * DOTS, 96 * DOTS))
        return packed.getvalue()
