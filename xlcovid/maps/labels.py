"""Finding room for the places' names on a map."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlcovid.maps.canvas import Box, Point
from xlcovid.maps.outlines import Points

_SMALL_WORDS = {"de", "del", "la", "las", "los", "el", "y", "da", "das", "do", "dos", "e", "of", "and"}
_LONGEST = 40  # letters


def inside(rings: list[Points], points: Points) -> np.ndarray:
    """Whether each point lies in the shape."""
    (x1, y1), (x2, y2) = np.concatenate(rings).T, np.concatenate([np.roll(each, 1, 0) for each in rings]).T
    x, y = points.T[:, :, None]
    crosses = ((y1 > y) != (y2 > y)) & (((x - x1) * (y2 - y1) < (y - y1) * (x2 - x1)) == (y2 > y1))
    return np.asarray(crosses.sum(axis=1) % 2 == 1)


def heart(rings: list[Points]) -> Point:
    """The point deepest inside the first ring, with more regard for room at its sides, as text needs."""
    low, high = rings[0].min(axis=0), rings[0].max(axis=0)
    grid = np.stack(np.meshgrid(*np.linspace(low, high, 17)[1:-1].T), axis=-1).reshape(-1, 2)
    if not len(grid := grid[inside(rings, grid)]):
        return float(rings[0][0, 0]), float(rings[0][0, 1])
    starts, ends = np.concatenate(rings), np.concatenate([np.roll(each, 1, 0) for each in rings])
    border = np.linspace(starts, ends, 1 + 300 // len(starts), endpoint=False).reshape(-1, 2)
    z, edge = (each @ [0.6, 1j] for each in (grid, border[:: 1 + len(border) // 600]))
    x, y = grid[(np.abs(z[:, None] - edge).min(axis=1) - 0.1 * np.abs(z - z.mean())).argmax()]
    return float(x), float(y)


def in_capitals(names: Sequence[str]) -> bool:
    """Whether that is how these names are written. Among others, one in capitals is an abbreviation."""
    return 2 * sum(name.isupper() and len(name) > 3 for name in names) > len(names)


def shown(name: str, capitals: bool) -> str:
    """Capitals take more room, and are harder to read."""
    if capitals and name.isupper() and not any(map(str.isdigit, name)):
        first, *rest = name.title().split()
        name = " ".join([first, *(word.lower() if word.lower() in _SMALL_WORDS else word for word in rest)])
    return name if len(name) <= _LONGEST else f"{name[: _LONGEST - 3]}..."


def wrappings(name: str) -> Iterator[list[str]]:
    """On one line, and on two that are as even as can be."""
    yield [name]
    words = name.split()
    halves = ([" ".join(words[:at]), " ".join(words[at:])] for at in range(1, len(words)))
    if len(words) > 1:
        yield min(halves, key=lambda lines: max(map(len, lines)))


def around(at: Point, width: float, height: float) -> Box:
    return at[0] - width / 2, at[1] - height / 2, at[0] + width / 2, at[1] + height / 2


def beside(at: Point, width: float, height: float, distances: tuple[float, ...]) -> Iterator[Box]:
    """Boxes at each distance from a point: under it, over it, at its sides, and at its corners."""
    for distance in distances:
        for x, y in ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)):
            gap = distance / np.hypot(x, y)
            yield around((at[0] + x * (gap + width / 2), at[1] + y * (gap + height / 2)), width, height)


def share_inside(rings: list[Points], box: Box) -> float:
    x, y = np.meshgrid(np.linspace(box[0], box[2], 7), np.linspace(box[1], box[3], 5)[1:-1])
    return float(inside(rings, np.stack([x.ravel(), y.ravel()], axis=1)).mean())


class Room:
    """What of the map is still free."""

    def __init__(self, width: int, height: int) -> None:
        self._taken = np.zeros((height, width), bool)

    def _part(self, box: Box) -> np.ndarray:
        left, top, right, bottom = (max(round(edge), 0) for edge in box)
        return self._taken[top:bottom, left:right]

    def is_free(self, box: Box) -> bool:
        height, width = self._taken.shape
        return min(box) >= 0 and box[2] <= width and box[3] <= height and not self._part(box).any()

    def take(self, box: Box) -> None:
        self._part(box)[:] = True
