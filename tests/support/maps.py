"""Maps of squares."""

import json


def square(left, bottom, side):
    return [[left + side * x, bottom + side * y] for x, y in ((0, 0), (0, 1), (1, 1), (1, 0), (0, 0))]


def feature(rings, **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": "Polygon", "coordinates": rings},
    }


def write_features(path, features):
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path
