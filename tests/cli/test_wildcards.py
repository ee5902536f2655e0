from pathlib import Path

from tests.support.tables import wave, write_days


def test_a_pattern_stands_for_its_files(run):
    Path("datos [1]").mkdir()
    cases, deaths = wave(30), wave(30, seed=2)
    write_days("datos [1]/spain_cases.csv", new_cases=cases)
    write_days("datos [1]/spain_deaths.csv", new_deaths=deaths)
    Path("datos [1]/~$spain_cases.csv").write_text("Excel's lock")
    named = run("table", "datos [1]/spain_cases.csv", "datos [1]/spain_deaths.csv")
    assert named.column("new_cases") == list(cases)
    assert run("table", "datos [1]/*spain*.cs?") == named


def test_no_match_and_too_many_are_named(run):
    for name in ("a.csv", "b.csv"):
        write_days(name, new_cases=wave(30))
    assert run("table", "spain*.csv")[::2] == (2, "xlcovid: no file matches spain*.csv\n")
    assert "must be one file" in run("table", "a.csv", "--population", "*.csv").err
