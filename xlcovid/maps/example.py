"""An invented map, for the demo."""

import json
from collections.abc import Sequence

import numpy as np

from xlcovid.maps.outlines import Points

_STEPS = 60  # points along each border of a cell
_DEGREES = 0.5  # the land lies in the ocean, where the equator meets the first meridian


def _cell(seeds: Points, own: int) -> Points:
    """The part of a round land that is nearest to one seed."""
    turns = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    corners = np.stack([np.cos(turns), 1.15 * np.sin(turns)], axis=1)
    for other in np.delete(seeds, own, axis=0):
        side = (corners - (seeds[own] + other) / 2) @ (other - seeds[own])
        kept = []
        for at, (here, there) in enumerate(zip(side, np.roll(side, -1), strict=True)):
            kept += [corners[at]] * bool(here <= 0)
            if here * there < 0:
                kept.append(
                    corners[at] + (corners[(at + 1) % len(side)] - corners[at]) * here / (here - there)
                )
        corners = np.array(kept)
    return np.linspace(corners, np.roll(corners, -1, axis=0), _STEPS, endpoint=False, axis=1).reshape(-1, 2)


def _bent(points: Points) -> Points:
    """Every point moves by where it is, so neighbours still share their borders."""
    random = np.random.RandomState(7)  # its stream is frozen
    for frequency in np.geomspace(2, 60, 16):
        direction, phase = random.uniform(0, 2 * np.pi, 2)
        along = np.array([np.cos(direction), np.sin(direction)])
        wave = np.sin(frequency * points @ along + phase) * 0.22 / frequency
        points = points + np.outer(wave, [-along[1], along[0]])
    return points


def invented(names: Sequence[str]) -> str:
    """GeoJSON with a shape for each name, from north to south."""
    order = np.arange(len(names))
    radius, turn = 0.8 * np.sqrt((order + 0.5) / len(names)), order * np.pi * (3 - np.sqrt(5))
    seeds = np.stack([radius * np.cos(turn), 1.15 * radius * np.sin(turn)], axis=1)
    seeds = seeds[np.argsort(-seeds[:, 1])]
    rings = ((_bent(_cell(seeds, own)) * _DEGREES).round(5).tolist() for own in range(len(names)))
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": {"type": "Polygon", "coordinates": [[*ring, ring[0]]]},
        }
        for name, ring in zip(names, rings, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})
