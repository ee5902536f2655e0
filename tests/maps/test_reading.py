import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
import shapefile
from pytest import approx

from tests.support.maps import feature, square, write_features
from xlcovid.errors import UserError
from xlcovid.maps import outlines, reading

PLACES = {"Ibagué": [square(0, 0, 4), square(1, 1, 1)[::-1]], "Peñón": [square(4, 0, 2), square(7, 0, 1)]}


def write_shapefile(folder, encoding="utf-8", stem="towns"):
    with shapefile.Writer(folder / stem, encoding=encoding) as writer:
        writer.field("NAME", "C")
        writer.field("CODE", "N", decimal=0)
        writer.field("AREA", "N", decimal=2)
        for code, (name, rings) in enumerate(PLACES.items(), 73001):
            writer.poly(rings)
            writer.record(name, code, 2.5)
        writer.null()
        writer.record("Sin contorno", 0, 0)
    (folder / f"{stem}.cpg").unlink(missing_ok=True)
    return folder / f"{stem}.shp"


def zipped(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, source in members.items():
            archive.write(source, name)
    return path


def parts(shp, name):
    return {f"{name}{end}": shp.with_suffix(end.lower()) for end in (".SHP", ".shx", ".dbf")}


@pytest.fixture
def geojson(tmp_path):
    features = (
        feature(rings, NAME=name, CODE=float(code), AREA=2.5)
        for code, (name, rings) in enumerate(PLACES.items(), 73001)
    )
    return write_features(tmp_path / "towns.geojson", [*features, {"type": "Feature", "geometry": None}])


def reencoded(path, encoding):
    path.write_bytes(json.dumps(json.loads(path.read_text()), ensure_ascii=False).encode(encoding))
    return path


def with_code_page(shp):
    shp.with_suffix(".cpg").write_text("850\r\n")
    return shp


FORMS = {
    "GeoJSON": lambda folder, geojson: geojson,
    "with a BOM": lambda folder, geojson: reencoded(geojson, "utf-8-sig"),
    "in Latin-1": lambda folder, geojson: reencoded(geojson, "latin-1"),
    "in UTF-16": lambda folder, geojson: reencoded(geojson, "utf-16"),
    "named .json": lambda folder, geojson: geojson.rename(folder / "a.json"),
    "zipped GeoJSON": lambda folder, geojson: zipped(folder / "a.zip", {"a/b.geojson": geojson}),
    "shapefile": lambda folder, geojson: write_shapefile(folder),
    "by its .dbf": lambda folder, geojson: write_shapefile(folder, stem="v1").with_suffix(".dbf"),
    "in cp1252": lambda folder, geojson: write_shapefile(folder, "cp1252"),
    "with a .cpg": lambda folder, geojson: with_code_page(write_shapefile(folder, "cp850")),
    "zipped on a Mac": lambda folder, geojson: zipped(
        folder / "a.zip", parts(write_shapefile(folder), "Map/Towns") | {"__MACOSX/._Towns.shp": geojson}
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_places(tmp_path, geojson, form):
    path = FORMS[form](tmp_path, geojson)
    read = reading.read(path)
    assert reading.is_map(path)
    assert [row[:2] for row in read.rows] == [("Ibagué", "73001"), ("Peñón", "73002")]
    assert read.headers == ("NAME", "CODE"), "an area is neither a name nor a code"
    widths = [[np.ptp(ring[:, 0]) for ring in rings] for rings in read.shapes]
    assert np.divide(widths, widths[0][0]) == approx(np.array([[1, 0.25], [0.5, 0.25]]), abs=1e-4)


def test_data_files_are_no_maps(tmp_path):
    (data := tmp_path / "cases.dbf").write_text("a")
    (listed := tmp_path / "cases.json").write_text('[{"cases": 1}]')
    assert not any(map(reading.is_map, (data, listed, zipped(tmp_path / "a.zip", {"a.dbf": data}))))


def test_the_parts_of_one_place_become_one_shape_and_a_repeated_one_counts_once(tmp_path):
    rings = (square(0, 0, 2), square(5, 0, 1), square(0, 0, 2))
    features = [feature([ring], name="Isla", area=at + 0.5) for at, ring in enumerate(rings)]
    read = reading.read(write_features(tmp_path / "a.geojson", features))
    assert (read.rows, len(read.shapes[0])) == ([("Isla",)], 2)


def size_of(tmp_path, *rings):
    read = reading.read(write_features(tmp_path / "a.geojson", [feature(rings, name="A")]))
    return np.ptp(np.concatenate(read.shapes[0]), axis=0)


@pytest.mark.parametrize(
    ("rings", "proportion"),
    [
        ([square(10, 59.5, 1)], 0.5),  # a degree of longitude is half as long at 60 degrees
        ([square(500_000, 4_000_000, 9000)], 1),  # metres
        ([square(179, -0.5, 1), square(-180, -0.5, 1)], 2),  # across the 180th meridian
    ],
)
def test_shapes_keep_their_true_proportions(tmp_path, rings, proportion):
    assert np.divide(*size_of(tmp_path, *rings)) == approx(proportion, rel=1e-3)


def test_a_detailed_map_is_thinned_and_neighbours_keep_one_border(monkeypatch):
    monkeypatch.setattr(outlines, "MOST_POINTS", 300)
    y = np.linspace(0, 1000, 20_000)
    border = np.stack([1000 + 50 * np.sin(y / 40) + np.random.default_rng(0).normal(0, 1, len(y)), y], axis=1)
    (west,), (east,) = outlines.simplified(
        [[np.r_[border, [[0, 1000], [0, 0]]]], [np.r_[border[::-1], [[1200, 0], [1200, 1000]]]]]
    )
    assert 200 < len(west) + len(east) < 310
    assert len({*map(tuple, west)} ^ {*map(tuple, east)}) == 4, "only their outer corners are their own"
    x, down = (west[west[:, 0] > 0] * 1200 / east[:, 0].max()).T
    assert np.interp(1000 - y, np.sort(down), x[np.argsort(down)]) == approx(border[:, 0], abs=15)


def collection(geometry, properties='{"name": "A"}'):
    member = f'{{"type": "Feature", "properties": {properties}, "geometry": {geometry}}}'
    return f'{{"type": "FeatureCollection", "features": [{member}]}}'


def polygon(coordinates):
    return f'{{"type": "Polygon", "coordinates": {coordinates}}}'


TRIANGLE = polygon("[[[0,0],[1,0],[0,1],[0,0]]]")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        ("name,cases\nA,1\n", "not a map"),
        ("<kml></kml>", "not a map"),
        ('[{"name": "A"}]', "not a map"),
        ('{"type": "Topology", "objects": {}}', "TopoJSON"),
        (collection(TRIANGLE)[:-20], "damaged or incomplete"),
        ("[" * 100_000, "damaged or incomplete"),
        ('{"type": "FeatureCollection", "features": 7}', "damaged or incomplete"),
        ('{"type": "FeatureCollection", "features": []}', "no polygons"),
        (collection('{"type": "Point", "coordinates": [1, 2]}'), "no polygons"),
        (collection(polygon("[]")), "no polygons"),
        (collection(polygon('[[["a","b"],[1,0],[0,1]]]')), "no pair of numbers"),
        (collection(polygon("[[[NaN,0],[1,0],[0,1]]]")), "no pair of numbers"),
        (collection(polygon("[[0,0],[1,0],[0,1]]")), "no pair of numbers"),
        (collection(TRIANGLE, "null"), "no names or codes"),
        (TRIANGLE, "no names or codes"),
        ("PK\x03\x04 cut short", "damaged or incomplete"),
    ],
    ids=lambda each: each[-30:],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, content, words):
    (path := tmp_path / "bad.geojson").write_text(content)
    with pytest.raises(UserError, match=words) as refusal:
        reading.read(path)
    assert "bad.geojson" in str(refusal.value)


@pytest.mark.parametrize(
    ("suffix", "change", "words"),
    [
        (".dbf", Path.unlink, r"lacks its \.dbf"),
        (".shp", lambda path: path.write_text("text"), "not a map"),
        (".shp", lambda path: path.write_bytes(path.read_bytes()[:150]), "damaged or incomplete"),
        (".shp", lambda path: path.write_bytes(path.read_bytes()[:-12]), "damaged or incomplete"),
        (".dbf", lambda path: path.write_bytes(path.read_bytes()[:-150]), "damaged or incomplete"),
        (".dbf", lambda path: path.write_text("name,code\n" * 20), "damaged or incomplete"),
    ],
)
def test_a_bad_shapefile_too(tmp_path, suffix, change, words):
    change((path := write_shapefile(tmp_path)).with_suffix(suffix))
    with pytest.raises(UserError, match=words):
        reading.read(path)


def test_a_zip_of_several_maps_names_them(tmp_path):
    shp = write_shapefile(tmp_path)
    with pytest.raises(UserError, match=r"several maps \(adm1.SHP, adm2.SHP\)"):
        reading.read(zipped(tmp_path / "a.zip", parts(shp, "adm1") | parts(shp, "adm2")))
