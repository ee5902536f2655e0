"""A large file is sampled, then read by DuckDB, with the results of reading it row by row."""

import gzip
import subprocess
import sys
import tempfile

import numpy as np
import pytest

from xlcovid.data.detect import sampling
from xlcovid.data.options import ReadOptions
from xlcovid.data.reading import read_dataset
from xlcovid.data.source import large_text, text
from xlcovid.data.source.sources import sheets
from xlcovid.errors import ChoiceNeeded, UserError

SAMPLE, ROWS = 150, 600
SINAN = "NU_NOTIFIC,ID_AGRAVO,DT_NOTIFIC,DT_SIN_PRI,SG_UF,"
SINAN += "ID_MN_RESI,NU_IDADE_N,CS_SEXO,FEBRE,HOSPITALIZ,CLASSI_FIN"
OWN = "id_caso,evento,fecha_notificacion,fecha_sintomas,provincia,"
OWN += "municipio,edad,sexo,tos,hospitalizado,resultado"


def line_list(header, late=None):
    """Its lines. `late` gives other cells to the last row, by position."""
    rng, coded = np.random.default_rng(5), header == SINAN
    rows = []
    for at in range(ROWS):
        onset, town = np.datetime64("2024-01-01") + at // 8, rng.integers(6)
        age, admitted = rng.integers(90), rng.integers(2)
        rows.append(
            [
                *(1000 + at, "A90" if coded else "Dengue", onset + rng.integers(5), onset),
                *(
                    (31 + town // 3, 310010 + town)
                    if coded
                    else ("Río" if town < 3 else "Sur", f"Ñuble {town}")
                ),
                *(4000 * coded + age, "FM"[rng.integers(2)], rng.integers(1, 3)),
                *((admitted + 1, 10) if coded else (("si", "no")[admitted], "confirmado")),
            ]
        )
    for at, cell in (late or {}).items():
        rows[-1][at] = cell
    return [header, *(",".join(map(str, row)) for row in rows)]


def counts():
    days = np.datetime64("2024-01-01") + np.arange(ROWS // 4)
    rows = (
        f"{day},{town},{sex},{(at * 7 + n) % 11 if at != 140 else ''}"
        for at, day in enumerate(days)
        for n, (town, sex) in enumerate(zip("AABB", "FMFM", strict=True))
    )
    return ["fecha,municipio,sexo,casos_nuevos", *rows]


@pytest.fixture
def asked(monkeypatch):
    """Makes every file large, and lists the positions that DuckDB is asked for."""
    calls, read = [], large_text.read_columns

    def spy(source, separator, width, positions):
        calls.append(positions)
        return read(source, separator, width, positions)

    monkeypatch.setattr(large_text, "read_columns", spy)
    monkeypatch.setattr(sampling, "SAMPLED_ROWS", SAMPLE)
    monkeypatch.setattr(text, "LARGE_BYTES", 0)
    return calls


def read(folder, lines, **options):
    (folder / "a.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return read_dataset([folder / "a.csv"], ReadOptions(every_event=True, **options), print)


def facts(dataset):
    found = dataset.breakdown
    return {
        "series": (dataset.start, dataset.regions, dataset.cases.total, dataset.notes, dataset.reading),
        "plans": dataset.plans,
        "names": (found.places, found.events, found.ages, found.notified),
        "counts": (vars(found.by_place), vars(found.by_people)),
    }


@pytest.mark.parametrize(
    ("lines", "options", "columns"),
    [
        (line_list(SINAN), {}, 9),
        (line_list(SINAN, {1: "A920"}), {"period": "week"}, 9),
        (line_list(SINAN, {10: 11}), {"where": [("CLASSI_FIN", "11")]}, 9),
        (line_list(OWN), {}, 9),
        (line_list(OWN, {1: "Malaria", 5: "Último", 2: ""}), {"columns": {"date": "fecha_sintomas"}}, 9),
        ([*line_list(OWN), ",Fuente: la oficina"], {}, 9),
        (counts(), {}, 4),
    ],
)
def test_both_paths_give_the_same_tally(tmp_path, asked, monkeypatch, lines, options, columns):
    by_engine = facts(read(tmp_path, lines, **options))
    monkeypatch.setattr(text, "LARGE_BYTES", 10**9)
    np.testing.assert_equal(by_engine, facts(read(tmp_path, lines, **options)))
    assert [len(positions) for positions in asked] == [columns]


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        (line_list(SINAN, {10: 5}), "not cases"),
        (line_list(OWN, {10: "descartado"}), "not cases"),
        (line_list(OWN, {2: "2024-13-45"}), f"line {ROWS + 1}"),
        ([*counts(), "2024-06-01,A,F,many"], f"line {ROWS + 2}"),
        ([*counts(), "2024-06-01,A,F,1,234"], "5 cells under 4 headers"),
    ],
)
def test_the_last_row_is_checked_too(tmp_path, asked, lines, said):
    with pytest.raises(UserError, match=said):
        read(tmp_path, lines)
    assert len(asked) == 1


def test_a_choice_that_the_first_rows_show_is_asked_at_once(tmp_path, asked):
    lines = line_list(SINAN)
    lines[9] = lines[9].removesuffix("10") + "5"
    with pytest.raises(ChoiceNeeded, match=f"first {SAMPLE} rows") as caught:
        read(tmp_path, lines)
    assert (asked, len(caught.value.answers)) == ([], 2)


BODY = "x,1,\n" * 70
FORMS = {
    "plain": f"a,b,c\n{BODY}y,2,z\n",
    "no last break": f"a,b,c\n{BODY}y,2,z",
    "blank lines at the end": f"a,b,c\n{BODY}y,2,z\n\n\n".replace("\n", "\r\n"),
    "spaces and quotes": f'a,b,c\n{BODY}  y,"2,5","it\'s ""so""\nand so"\n',
    "a break in the header": f'a,"b\nb",c\n{BODY}y,2,z\n',
    "titles": f'# "a note\n\nsep\na,b,c\n{BODY}y,2,z\n',
    "nul": f"a,b,c\n{BODY}\0,ñ,#1\n",
    "mark": f"\ufeffa;b;c\n{BODY.replace(',', ';')}y;2,5;NULL\n",
}
ODD_FORMS = {
    "blank line": f"a,b,c\n{BODY}\ny,2,z\n",
    "short row": f"a,b,c\n{BODY}Source: ours\n",
    "comment": f"a,b,c\n{BODY}# y,2,z\n",
    "stray quote": f'a,b,c\n{BODY}"y,2,z\n',
}


def columns_and_rows(path, skipped=1):
    sheet = next(sheets(path, ReadOptions(), print))
    read = sheet.columns([2, 0, 1], skipped)
    return read and [[cells[code] for code in codes] for cells, codes in read], sheet.rows


@pytest.mark.parametrize("packing", ["utf-8", "utf-16", "cp1252", "gzip"])
@pytest.mark.parametrize("form", FORMS)
def test_the_engines_cells_are_those_of_the_rows(tmp_path, asked, form, packing):
    content = FORMS[form].removeprefix("\ufeff") if packing in ("utf-16", "cp1252") else FORMS[form]
    path = tmp_path / "it's [a].csv"
    path.write_bytes(gzip.compress(content.encode()) if packing == "gzip" else content.encode(packing))
    (tmp_path / "it's a.csv").write_text("a,b,c\n7,8,9\n")
    skipped = 4 if form == "titles" else 1
    columns, rows = columns_and_rows(path, skipped)
    below = [row or [""] * 3 for row in rows][skipped:]
    assert columns == [[row[at] for row in below] for at in (2, 0, 1)]


@pytest.mark.parametrize("form", ODD_FORMS)
def test_odd_rows_are_left_to_be_read_one_by_one(tmp_path, asked, form):
    (tmp_path / "a.csv").write_text(ODD_FORMS[form])
    assert columns_and_rows(tmp_path / "a.csv")[0] is None


@pytest.mark.parametrize(("less", "large"), [(0, True), (1, False)])
def test_a_file_is_large_from_six_megabytes(tmp_path, less, large):
    (tmp_path / "a.csv").write_bytes((b"a,bbbbbbb\n" * 600_000)[less:])
    assert (next(sheets(tmp_path / "a.csv", ReadOptions(), print)).columns is not None) == large


def test_an_interruption_stops_the_run_and_leaves_no_copy(tmp_path, monkeypatch):
    def interrupted(*_):
        raise RuntimeError("Query interrupted")  # as DuckDB reports Ctrl+C

    monkeypatch.setattr(large_text, "_coded", interrupted)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(KeyboardInterrupt):
        large_text.read_columns(iter(["a,b\n"]), ",", 2, [0])
    assert list(tmp_path.iterdir()) == []


def test_a_small_file_does_not_import_the_engine(tmp_path):
    (tmp_path / "a.csv").write_text("\n".join(counts()))
    program = "import sys, xlcovid; xlcovid.table(sys.argv[1]); sys.exit('duckdb' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program, tmp_path / "a.csv"]).returncode == 0


@pytest.mark.parametrize(("different", "by_duckdb"), [(40, True), (80, False)])
def test_a_table_whose_cells_seldom_repeat_is_read_by_rows(tmp_path, asked, different, by_duckdb):
    """With 50 dates and 3 towns in the sample, its 450 cells are then 21% or 30% distinct."""
    days = np.datetime64("2024-01-01") + np.arange(ROWS) // 3
    lines = [f"{day},{'ABC'[at % 3]},{at % different}" for at, day in enumerate(days)]
    (tmp_path / "a.csv").write_text("\n".join(["fecha,municipio,casos_nuevos", *lines, ""]))
    found = read_dataset([tmp_path / "a.csv"], ReadOptions(), print)
    assert (bool(asked), found.cases.new.sum()) == (by_duckdb, sum(at % different for at in range(ROWS)))
