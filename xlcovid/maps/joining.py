"""Which place each shape of a map is, and the names that the map gives to coded places."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from xlcovid.data import advice
from xlcovid.data.breakdown import Breakdown, Place
from xlcovid.data.options import Say
from xlcovid.data.series import names
from xlcovid.errors import UserError
from xlcovid.maps import reading
from xlcovid.maps.outlines import Outlines
from xlcovid.text import Text, message

_LISTED = 10
_NO_SHAPE = Text(
    "Lugares sin contorno en el mapa ({count}): {some}.", "Places with no shape on the map ({count}): {some}."
)
_NO_PLACE = Text(
    "Contornos que no son de ningún lugar de los datos ({count}): {some}.",
    "Shapes that are of no place in the data ({count}): {some}.",
)
_NOT_BY_PLACE = Text(
    "los datos no nombran ningún lugar, así que no hay nada que poner en el mapa: quite --map",
    "the data name no place, so there is nothing to put on the map: leave out --map",
)
_NONE = Text(
    "{path} no nombra ningún lugar de los datos, como {place}: necesita su código o su nombre. Su primer "
    "contorno tiene {attributes}",
    "{path} names no place in the data, such as {place}: it needs their codes or their names. Its first "
    "shape has {attributes}",
)


@dataclass(frozen=True)
class Joined:
    breakdown: Breakdown  # with the map's names for its codes
    level: Sequence[Place]  # what the shapes are: the breakdown's places, or larger areas
    of_areas: bool
    shapes: list[int | None]  # each one's position in `level`
    outlines: Outlines

    @classmethod
    def of(cls, breakdown: Breakdown, outlines: Outlines) -> "Joined":
        rows = outlines.rows
        level, joined = names.join_level(breakdown.places, rows)
        of_areas, named = level is not breakdown.places, names.labelled(level, outlines.headers, rows, joined)
        owners = {own[0]: at for at, own in enumerate(joined) if len(own) == 1}
        shapes = list(map(owners.get, range(len(rows))))
        return cls(
            breakdown if of_areas else replace(breakdown, places=named), named, of_areas, shapes, outlines
        )

    @classmethod
    def to_file(cls, breakdown: Breakdown, path: Path, say: Say) -> "Joined":
        """It says what did not join, and refuses a map of which nothing did."""
        if not any(place.name for place in breakdown.places):
            raise UserError(message(*_NOT_BY_PLACE))
        outlines = reading.read(path)
        joined = cls.of(breakdown, outlines)
        if all(at is None for at in joined.shapes):
            first = [
                f"{header}={cell}" for header, cell in zip(outlines.headers, outlines.rows[0], strict=True)
            ]
            place, attributes = breakdown.places[-1].shown, advice.listed(first, _LISTED, "; ")
            raise UserError(message(*_NONE.format(path=path, place=place, attributes=attributes or "–")))
        for words in (*joined.without_shape(), *joined.without_place()):
            say(f"{path.name}: {message(*words)}")
        return joined

    def without_shape(self) -> list[Text]:
        drawn = set(self.shapes)
        return _counted(_NO_SHAPE, [place.shown for at, place in enumerate(self.level) if at not in drawn])

    def without_place(self) -> list[Text]:
        spare = (row for row, at in zip(self.outlines.rows, self.shapes, strict=True) if at is None)
        return _counted(_NO_PLACE, [" ".join(filter(None, row[:3])) for row in spare])


def _counted(words: Text, listed: list[str]) -> list[Text]:
    return [words.format(count=len(listed), some=advice.listed(listed, _LISTED, "; "))] if listed else []
