"""A map file's outlines and attributes: GeoJSON or a shapefile, alone or in a zip."""

import contextlib
import io
import json
import lzma
import re
import struct
import warnings
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import numpy as np

from xlcovid import files
from xlcovid.errors import UserError
from xlcovid.maps.outlines import Outlines, Points, simplified
from xlcovid.text import Text, message

MOST_SHAPES = 20_000
_MOST_COLUMNS, _LONGEST_CELL = 100, 120  # of the attributes: no name or code is longer
_SHAPEFILE_MAGIC = b"\0\0\x27\x0a"
_SHAPEFILE_PARTS = (".shp", ".dbf", ".shx", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qpj", ".qmd")
_BROKEN_ZIP = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError)

_NO_MAP = Text(
    "{path} no es un mapa que xlcovid lea: --map admite GeoJSON, o un shapefile (.shp con su .dbf), suelto "
    "o en un .zip",
    "{path} is not a map that xlcovid reads: --map takes GeoJSON, or a shapefile (.shp with its .dbf), "
    "loose or in a .zip",
)
_TOPOJSON = Text(
    "{path} es TopoJSON: conviértalo en GeoJSON, por ejemplo con QGIS",
    "{path} is TopoJSON: convert it to GeoJSON, with QGIS for example",
)
_DAMAGED = Text(
    "el mapa {path} está dañado o incompleto ({cause})", "the map {path} is damaged or incomplete ({cause})"
)
_SEVERAL = Text(
    "{path} contiene varios mapas ({names}): descomprímalo y elija uno",
    "{path} holds several maps ({names}): unpack it and choose one",
)
_LACKS_PART = Text(
    "al shapefile {path} le falta su archivo {suffix}, que debe estar a su lado con el mismo nombre",
    "the shapefile {path} lacks its {suffix} file, which must lie beside it under the same name",
)
_NO_AREAS = Text(
    "el mapa {path} no tiene polígonos: se necesitan los contornos de los lugares, no puntos ni líneas",
    "the map {path} has no polygons: the places' outlines are needed, not points or lines",
)
_NO_NAMES = Text(
    "los polígonos de {path} no tienen nombres ni códigos con los que unirlos a los lugares",
    "the polygons of {path} have no names or codes by which to join them to the places",
)
_TOO_MANY = Text(
    "el mapa {path} tiene {count} polígonos, y el límite es {limit}: use uno de lugares mayores",
    "the map {path} has {count} shapes, and the limit is {limit}: use one of larger places",
)
_COORDINATES = Text("hay coordenadas que no son pares de números", "some coordinates are no pair of numbers")
_UNEQUAL = Text("su .dbf no tiene una fila por polígono", "its .dbf has not one row for each shape")


class _Feature(NamedTuple):
    attributes: Mapping[str, object]
    rings: Sequence[Points]


def _refusal(words: Text, path: Path, **values: object) -> UserError:
    return UserError(message(*words.format(path=path, **values)))


def _decoded(content: bytes, encoding: str = "cp1252") -> str:
    """UTF-8 is tried first: text in another encoding is hardly ever valid in it."""
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return content.decode("utf-16", "replace")
    for each in ("utf-8-sig", encoding):
        with contextlib.suppress(ValueError, LookupError):
            return content.decode(each)
    return content.decode("cp1252", "replace")


def _points(written: Any) -> Points:
    """Without their heights."""
    try:
        points = np.array([point[:2] for point in written], float).reshape(len(written), 2)
    except (TypeError, ValueError, KeyError, OverflowError):
        points = np.full((1, 2), np.nan)
    if not (np.abs(points) < 1e12).all():
        raise ValueError(message(*_COORDINATES))
    return points


class _Rings(list[Points]):
    """Stands for a geometry in what JSON gives."""


def _compacted(member: dict[str, Any]) -> dict[str, Any] | _Rings:
    """Each geometry becomes arrays as it is parsed, since lists of numbers take ten times the memory."""
    kind = member.get("type")
    if kind in ("Polygon", "MultiPolygon") and "coordinates" in member:
        written = [member["coordinates"]] if kind == "Polygon" else member["coordinates"]
        rings = (_points(ring) for polygon in written or () for ring in polygon or ())
        return _Rings(ring for ring in rings if len(ring) > 2)
    if kind == "GeometryCollection" and "geometries" in member:
        return _Rings(each for part in member["geometries"] if type(part) is _Rings for each in part)
    return member


def _of_geojson(content: bytes, path: Path) -> Iterator[_Feature]:
    if not (text := _decoded(content).lstrip()).startswith(("{", "[")):
        raise _refusal(_NO_MAP, path)
    whole = json.loads(text, object_hook=_compacted)
    kind = whole.get("type") if isinstance(whole, dict) else None
    if kind not in ("FeatureCollection", "Feature"):
        raise _refusal(
            _TOPOJSON if kind == "Topology" else _NO_NAMES if type(whole) is _Rings else _NO_MAP, path
        )
    for feature in [whole] if kind == "Feature" else whole.get("features") or ():
        if isinstance(feature, dict) and type(feature.get("geometry")) is _Rings:
            stated = feature.get("properties")
            attributes = stated if isinstance(stated, dict) else {}
            yield _Feature(attributes | {"id": attributes.get("id", feature.get("id"))}, feature["geometry"])


def _of_shapefile(part: Callable[[str], bytes | None], path: Path) -> Iterator[_Feature]:
    """`part` gives the file with an extension, if there is one."""
    import shapefile

    found = {}
    for suffix in ("shp", "dbf"):
        if (content := part(f".{suffix}")) is None:
            raise _refusal(_LACKS_PART, path, suffix=f".{suffix}")
        found[suffix] = content
    if not found["shp"].startswith(_SHAPEFILE_MAGIC):
        raise _refusal(_NO_MAP, path)
    encoding = re.sub(r"^(?:ANSI |OEM )?(\d+)$", r"cp\1", _decoded(part(".cpg") or b"1252").strip())

    def text(cell: Any) -> object:
        return _decoded(cell.encode("latin-1"), encoding) if isinstance(cell, str) else cell

    try:
        with warnings.catch_warnings(action="ignore"):
            shp, dbf = map(io.BytesIO, found.values())
            reader = shapefile.Reader(shp=shp, dbf=dbf, encoding="latin-1")
            names = [str(text(field[0])) for field in reader.fields[1:]]
            records = [reader.record(at) for at in range(len(reader))]  # None for a deleted one
            shapes = [_of_shape(shape) for shape in reader.iterShapes()]
    except (shapefile.ShapefileException, struct.error, LookupError, AssertionError) as error:
        raise ValueError(error) from None
    if len(records) != len(shapes):
        raise ValueError(message(*_UNEQUAL))
    for record, rings in zip(records, shapes, strict=True):
        if record is not None:
            yield _Feature(dict(zip(names, map(text, record), strict=False)), rings)


def _of_shape(shape: Any) -> list[Points]:
    if not (shape.shapeTypeName.startswith("POLYGON") and shape.points):
        return []
    return [ring for ring in np.split(_points(shape.points), list(shape.parts[1:])) if len(ring) > 2]


def _maps_in(archive: zipfile.ZipFile) -> list[PurePosixPath]:
    """A zip from a Mac has a hidden twin of each file."""
    members = [each for each in map(PurePosixPath, archive.namelist()) if not each.name.startswith(".")]
    kinds = (
        [each for each in members if each.suffix.lower() == end] for end in (".shp", ".geojson", ".json")
    )
    return next(filter(None, kinds), [])


def _of_zip(path: Path) -> Iterator[_Feature]:
    with zipfile.ZipFile(path) as archive:
        files.check_unpacked_size(archive, path)
        if len(maps := _maps_in(archive)) != 1:
            raise _refusal(_SEVERAL if maps else _NO_MAP, path, names=", ".join(map(str, maps[:8])))
        names = {PurePosixPath(name.lower()): name for name in archive.namelist()}

        def part(suffix: str) -> bytes | None:
            name = names.get(PurePosixPath(str(maps[0]).lower()).with_suffix(suffix))
            return None if name is None else archive.read(name)

        if (suffix := maps[0].suffix.lower()) == ".shp":
            yield from _of_shapefile(part, path)
        else:
            yield from _of_geojson(part(suffix) or b"", path)


def _beside(path: Path, suffix: str) -> Path | None:
    return next(filter(Path.is_file, map(path.with_suffix, (suffix, suffix.upper()))), None)


def _features(path: Path) -> Iterator[_Feature]:
    head = files.first_bytes(path)
    if head.startswith(files.ZIP_MAGIC):
        return _of_zip(path)
    if path.suffix.lower() in _SHAPEFILE_PARTS:
        return _of_shapefile(lambda end: part.read_bytes() if (part := _beside(path, end)) else None, path)
    return _of_geojson(path.read_bytes(), path)


def _cell(value: object) -> str:
    """Only what could be a name or a code: a measure, such as an area, is blank."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = str(value).strip(" \0") if type(value) in (str, int) else ""
    return text if len(text) <= _LONGEST_CELL else ""


def read(path: Path) -> Outlines:
    """Features with the same names and codes, such as a place's islands, become one shape."""
    try:
        features = [feature for feature in _features(path) if feature.rings]
    except (ValueError, TypeError, RecursionError, OSError, *_BROKEN_ZIP) as error:
        raise _refusal(_DAMAGED, path, cause=error) from None
    if not features:
        raise _refusal(_NO_AREAS, path)
    named = (name for each in features for name, value in each.attributes.items() if _cell(value))
    if not (headers := list(dict.fromkeys(named))[:_MOST_COLUMNS]):
        raise _refusal(_NO_NAMES, path)
    shapes: dict[tuple[str, ...], list[Points]] = defaultdict(list)
    for attributes, rings in features:
        shapes[tuple(_cell(attributes.get(name)) for name in headers)] += rings
    if len(shapes) > MOST_SHAPES:
        raise _refusal(_TOO_MANY, path, count=len(shapes), limit=MOST_SHAPES)
    return Outlines(
        tuple(name[:_LONGEST_CELL] for name in headers), list(shapes), simplified([*shapes.values()])
    )


def is_map(path: Path) -> bool:
    """Whether the file is meant as a map, or is one of a shapefile's. `read` takes any of those."""
    suffix = path.suffix.lower()
    if suffix in (".geojson", ".topojson", ".shp") or (suffix in _SHAPEFILE_PARTS and _beside(path, ".shp")):
        return True
    with contextlib.suppress(UserError, OSError, ValueError, *_BROKEN_ZIP):
        if suffix == ".zip":
            with zipfile.ZipFile(path) as archive:
                return any(each.suffix.lower() != ".json" for each in _maps_in(archive))
        return suffix == ".json" and bool(re.search(rb'"(Feature\w*|Topology)"', files.first_bytes(path)))
    return False
