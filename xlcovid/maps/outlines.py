"""The shapes of a map, projected, with no more detail than a printed page can show."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]  # a row of x and y for each
Ring = NDArray[np.int64]  # likewise, with y downwards; its last point leads back to its first

MOST_POINTS = 200_000  # in all, so that a workbook stays small
_GRID = 200_000  # steps along the map's longer side
_FINEST = 1 / 1500  # of a shape's size: a smaller bend cannot be seen


@dataclass(frozen=True, eq=False)
class Outlines:
    """Each shape has a row of attributes, and its rings, the largest first.

    A ring inside another is a hole. What a file says of that is not kept, since many call an island a hole.
    """

    headers: tuple[str, ...]
    rows: list[tuple[str, ...]]
    shapes: list[list[Ring]]


def _area(ring: Ring) -> float:
    x, y = (ring - ring[0]).T.astype(float)
    return abs(float(x[:-1] @ y[1:] - x[1:] @ y[:-1])) / 2


def _projected(points: Points) -> Points:
    """Degrees are made true to scale at the middle latitude. Anything else is projected already."""
    x, y = points.T
    if np.abs(x).max() <= 360.1 and np.abs(y).max() <= 90.1:
        around = x % 360
        x = around if np.ptp(x) > 180 > np.ptp(around) else x  # the land lies across the 180th meridian
        x = x * np.cos(np.radians(min(abs(y.min() + y.max()) / 2, 80)))
    flat = np.stack([x - x.min(), y.max() - y], axis=1)
    return np.asarray(flat * (_GRID / (flat.max() or 1)))


def _bends(points: Points, ends: NDArray[np.int64], finest: Points) -> Points:
    """How far the line would stray without each point, by Douglas and Peucker, for all rings at once.

    `ends` are the positions of the rings' first and last points. A bend under `finest` counts as 0.
    """
    bends, z = np.zeros(len(points)), points[:, 0] + 1j * points[:, 1]
    first, last = ends[0::2], ends[1::2]
    bends[ends], limit = np.inf, np.full(len(first), np.inf)
    while (wide := last - first > 1).any():
        first, last, limit = first[wide], last[wide], limit[wide]
        counts = last - first - 1
        starts, stretch = np.cumsum(counts) - counts, np.repeat(np.arange(len(counts)), counts)
        inner = np.arange(len(stretch)) + (first + 1 - starts)[stretch]
        chord, offset = (z[last] - z[first])[stretch], z[inner] - z[first][stretch]
        along = (offset * chord.conj()).real / np.maximum(np.abs(chord) ** 2, 1e-12)
        distance = np.abs(offset - chord * np.clip(along, 0, 1))
        most = np.maximum.reduceat(distance, starts)
        farthest = np.maximum.reduceat(np.where(distance == most[stretch], inner, 0), starts)
        seen = most > finest[farthest]
        farthest, limit = farthest[seen], np.minimum(most, limit)[seen]
        bends[farthest] = limit
        first, last, limit = np.r_[first[seen], farthest], np.r_[farthest, last[seen]], np.r_[limit, limit]
    return bends


def _thinned(rings: list[Points], sizes: list[float]) -> list[Ring]:
    """`sizes` are those of the rings' shapes. A small shape keeps finer bends than a large one."""
    lengths = np.array([len(ring) for ring in rings])
    stops, size = np.cumsum(lengths), np.repeat(sizes, lengths)
    worth = np.empty(stops[-1])
    for batch in np.array_split(np.arange(len(rings)), min(len(rings), stops[-1] // 100_000 + 1)):
        start, stop = stops[batch[0]] - lengths[batch[0]], stops[batch[-1]]
        ends = np.stack([stops[batch] - lengths[batch], stops[batch] - 1], axis=1).ravel() - start
        points, own = np.concatenate([rings[at] for at in batch]), size[start:stop]
        worth[start:stop] = _bends(points, ends, own * _FINEST) / np.sqrt(own)
    # A point that neighbours share is kept by both or by neither, so that their border stays one line.
    snapped = np.concatenate(rings).round().astype(np.int64)
    same = np.unique(snapped @ [_GRID + 1, 1], return_inverse=True)[1]
    np.maximum.at(shared := np.zeros(len(same)), same, worth)
    worth = shared[same]
    finite = np.sort(worth[np.isfinite(worth)])
    least = finite[-MOST_POINTS] if len(finite) > MOST_POINTS else 0
    kept = (worth > least) & np.diff(snapped, axis=0, append=-1).any(axis=1)
    kept[stops - 1] = False
    return np.split(snapped[kept], np.cumsum(kept)[stops[:-1] - 1])


def simplified(shapes: Sequence[Sequence[Points]]) -> list[list[Ring]]:
    """Islets and holes too small to see are dropped. A shape that is too small itself becomes a speck."""
    listed = [(number, ring) for number, rings in enumerate(shapes) for ring in rings]
    stops = np.cumsum([len(ring) + 1 for _, ring in listed])
    closed = np.concatenate([part for _, ring in listed for part in (ring, ring[:1])])
    rings = np.split(_projected(closed), stops[:-1])
    sizes, corners = np.zeros(len(shapes)), np.zeros((len(shapes), 2), np.int64)
    for (number, _), ring in zip(listed, rings, strict=True):
        if (size := np.ptp(ring, axis=0).max() + 1) > sizes[number]:
            sizes[number], corners[number] = size, ring[0]
    found: list[dict[bytes, Ring]] = [{} for _ in shapes]  # a file may repeat a feature
    for (number, _), thin in zip(listed, _thinned(rings, [sizes[at] for at, _ in listed]), strict=True):
        if len(thin) > 2 and _area(thin):
            found[number][thin.tobytes()] = thin
    speck = np.array([[0, 0], [1, 0], [0, 1]])
    return [
        sorted(own.values(), key=_area, reverse=True) or [corner + speck]
        for own, corner in zip(found, corners, strict=True)
    ]
