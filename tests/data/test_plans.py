"""A plan says how a file was read, reads the next one alike, and stops where that one denies it."""

import datetime as dt
import itertools
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter

from tests.support.plans import read_twice
from xlcovid.api.options import Settings
from xlcovid.data.inspection import plan_text
from xlcovid.data.options import ReadOptions
from xlcovid.data.reading import read_dataset
from xlcovid.errors import ChoiceNeeded, UserError

CASES = Path(__file__).with_name("cases")
NEW = [5, 9, 4, 12, 7, 15, 6, 11, 3, 14] * 4
TOTALS = list(itertools.accumulate(NEW))


def day(number):
    return dt.date(2024, 1, 1) + dt.timedelta(number)


def series(values, header="fecha,casos", form="%Y-%m-%d"):
    return "\n".join([header, *(f"{day(at):{form}},{value}" for at, value in enumerate(values))])


class Files:
    def __init__(self, folder):
        self.folder = folder

    def write(self, text, name="a.csv"):
        (self.folder / name).write_text(text + "\n", encoding="utf-8")
        return self.folder / name

    def plan(self, text, name="a.csv", **options):
        return plan_text([self.write(text, name)], ReadOptions(**options), print)

    def read(self, text, plan, name="b.csv", **keywords):
        options = Settings.of(keywords, keywords).reading
        planned = replace(options, plan=self.write(plan, "plan.toml"))
        return read_dataset([self.write(text, name)], planned, print)

    def settled(self, text, plan, says):
        """The dataset after the first answer to a contradiction, whose message names that option."""
        with pytest.raises(ChoiceNeeded) as stop:
            self.read(text, plan)
        assert says in str(stop.value)
        return self.read(text, plan, **stop.value.answers[0].options)


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)


def total(dataset):
    return np.nansum(np.nanmax(dataset.cases.total, axis=1))


@pytest.mark.parametrize("path", sorted(CASES.glob("**/*.[cdxz][sbli][vfsp]*")), ids=lambda path: path.name)
def test_a_plan_reads_its_own_file_alike_and_accounts_for_it(path):
    try:
        dataset = read_twice([path], ReadOptions(every_event=True))
    except UserError:
        with pytest.raises(UserError):  # so it was not the plan that failed
            read_dataset([path], ReadOptions(every_event=True), print)
        return
    assert all(0 < plan.account.rows_used <= plan.account.rows_read for plan in dataset.plans)


def test_every_decision_has_its_origin_and_reason(files):
    text = files.plan("Casos de dengue\n\n" + series(TOTALS, form="%d/%m/%Y").replace(",", ";"), weeks="iso")
    plan = tomllib.loads(text)
    assert (plan["separator"], plan["header_row"], plan["date_order"]) == (";", 3, "dmy")
    assert plan["columns"] == {"date": "fecha", "cases": "casos"}
    lines = {line.split()[0]: line.partition("#")[2].strip() for line in text.splitlines() if " # " in line}
    assert lines["cases"] == "guess: it hardly ever falls: it is a running total"
    assert lines["weeks"] == "option"


def test_the_account_adds_up(files):
    rows = [f"{day(at)},{sex},{at % 5 + 2},x" for at in range(30) for sex in "FM"]
    text = "\n".join(["fecha,sexo,casos nuevos,nota", *rows, "", "2031-01-01,F,1,x", "Fuente: inventada,,,"])
    account = tomllib.loads(files.plan(text, where=[("sexo", "F"), ("sexo", "")]))["account"]
    assert (account["rows_read"], account["rows_used"], account["cases"]) == (63, 30, 120)
    assert [(each["rows"], each["cause"], each["first_lines"][0]) for each in account["rows_left_out"]] == [
        (30, "do not meet --where on sexo", "3"),
        (1, "have no date or no data", "64"),
        (1, "have an isolated or future date", "63"),
        (1, "are blank", "62"),
    ]
    assert account["columns_not_used"] == ["nota"]


@pytest.mark.parametrize("chief", ["Casos", "DATOS"])
def test_no_sheet_is_dropped_unsaid(tmp_path, chief):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet("Portada").write(0, 0, "Informe")
        for name, header in ((chief, "casos"), ("Lluvia", "mm")):
            sheet = book.add_worksheet(name)
            for row, line in enumerate(series(NEW, f"fecha,{header}").split("\n")):
                sheet.write_row(row, 0, line.split(","))
    account = tomllib.loads(plan_text([tmp_path / "a.xlsx"], ReadOptions(), print))["account"]
    assert {name for each in account["sheets_not_read"] for name in each["names"]} == {"Portada", "Lluvia"}


def test_a_short_file_is_read_as_the_long_one_was(files):
    assert total(files.read(series([3, 5, 8, 13, 21, 34, 55, 89]), files.plan(series(NEW)))) == 228
    assert total(files.read(series([400, 405, 409]), files.plan(series(TOTALS)))) == 409


def test_ambiguous_dates_keep_their_order_through_a_file_that_shows_none(files):
    plan = files.plan(series(NEW, form="%m/%d/%Y"))
    plan = plan_text([files.write(series(NEW))], ReadOptions(kept_plan=plan), print)
    assert files.read("fecha,casos\n02/03/2024,4\n02/04/2024,1", plan).start == dt.date(2024, 2, 3)


def test_the_form_of_a_file_may_change(files):
    text = "Informe del lunes\n\n" + series(NEW).replace(",", ";")
    assert total(files.read(text, files.plan(series(NEW)))) == sum(NEW)


@pytest.mark.parametrize(
    ("before", "after", "says"),
    [
        (series(TOTALS), series(NEW), "--column new_cases=casos"),
        (series(NEW), series(TOTALS), "--column cases=casos"),
        (series(NEW), series(NEW, "fecha,confirmados"), "--column new_cases=confirmados"),
        (series(NEW), series(NEW, "dia,casos"), "--column date=dia"),
        (series([f"{n},0" for n in NEW], "fecha,casos,fallecidos"), series(NEW), "--column deaths="),
        (series(NEW, form="%d/%m/%Y"), series(NEW, form="%m/%d/%Y"), "--date-order mdy"),
    ],
)
def test_a_contradiction_names_the_option_that_settles_it(files, before, after, says):
    assert total(files.settled(after, files.plan(before), says)) == sum(NEW)


def test_thousands_do_not_become_decimals(files):
    before, after = (series([f'"{n}{mark}250"' for n in NEW]) for mark in ".,")
    assert total(files.settled(after, files.plan(before), "--decimal .")) == 1000 * sum(NEW) + 250 * 40


def test_weeks_do_not_change_their_system_unasked(files):
    before = "año,semana,casos\n" + "\n".join(f"2026,{week},{NEW[week]}" for week in range(1, 20))
    after = "año,semana,casos\n2015,51,4\n2015,52,2\n2015,53,3"
    assert files.settled(after, files.plan(before), "--weeks iso").week_system == "iso"


def test_a_line_list_that_has_been_grouped_is_not_counted_by_rows(files):
    people = [f"{day(at % 9)},{20 + at},{'FM'[at % 2]}" for at in range(40)]
    plan = files.plan("\n".join(["fecha,edad,sexo", *people]))
    grouped = "\n".join(["fecha,edad,sexo,casos", *(f"{row},3" for row in people)])
    assert total(files.settled(grouped, plan, "--column new_cases=casos")) == 120


def test_a_planned_stratum_is_still_searched_for_discarded_cases(files):
    def table(*kinds):
        rows = (f"{day(at)},{kind},{NEW[at + more]}" for at in range(20) for more, kind in enumerate(kinds))
        return "\n".join(["fecha,clasificacion,casos", *rows])

    with pytest.raises(ChoiceNeeded, match="not cases"):
        files.read(table("Confirmado", "Probable", "Descartado"), files.plan(table("Confirmado", "Probable")))


def test_a_file_of_deaths_does_not_take_the_place_of_the_cases(files):
    wide = f"provincia,{','.join(str(day(at)) for at in range(40))}\nNorte,{','.join(map(str, TOTALS))}"
    plan = files.plan(wide, "casos.csv")
    assert total(files.read(wide, plan, "casos_martes.csv")) == sum(NEW)
    with pytest.raises(UserError, match="holds only deaths"):
        files.read(wide, plan, "fallecidos.csv")
    both = read_dataset(
        [files.folder / "fallecidos.csv", files.folder / "casos.csv"], ReadOptions(kept_plan=plan), print
    )
    assert (total(both), both.deaths.total[0, -1]) == (sum(NEW), sum(NEW))


def test_each_of_several_files_finds_its_plan(files):
    one, other = files.write(series(NEW), "a.csv"), files.write(series(TOTALS, "dia,fallecidos"), "b.csv")
    plan = plan_text([one, other], ReadOptions(), print)
    dataset = read_dataset([other.rename(files.folder / "c.csv"), one], ReadOptions(kept_plan=plan), print)
    assert (total(dataset), dataset.deaths.total[0, -1]) == (sum(NEW), sum(NEW))


def test_a_new_column_of_a_disease_is_read(files):
    plan = files.plan(series([f"{n},{20 - n}" for n in NEW], "fecha,dengue,malaria"))
    after = series([f"{n},{20 - n},{n + 1}" for n in NEW], "fecha,dengue,malaria,zika")
    assert total(files.read(after, plan, event="zika")) == sum(NEW) + 40


def test_what_the_user_changes_is_trusted(files):
    plan = files.plan(series(TOTALS)).replace('\ncases = "casos"', '\nnew_cases = "casos"')
    assert total(files.read(series(TOTALS), plan)) == sum(TOTALS)


def test_an_option_outranks_the_plan(files):
    assert (
        total(files.read(series(TOTALS), '[columns]\nnew_cases = "casos"', column={"cases": "casos"})) == 344
    )


def test_a_header_row_and_a_separator_can_be_given(files):
    text = "fecha,casos\n" + series(NEW).replace(",", "~")
    assert total(files.read(text, 'header_row = 2\nseparator = "~"')) == sum(NEW)
    with pytest.raises(UserError, match="header_row"):
        files.read(series(NEW), "header_row = 90")


@pytest.mark.parametrize(
    ("plan", "says"),
    [
        ("date_order = ", "is not a plan in TOML"),
        ('date_oder = "dmy"', "Try date_order"),
        ('date_order = "dym"', 'date_order must be one of "dmy"'),
        ('[columns]\nregoin = "x"', "under [columns]. Try region"),
        ('[columns]\nregion = "zona"', 'plan, region = "zona": there is no such header'),
        ("columns = 3", "columns must be a section"),
        ("header_row = 0", "a number from 1"),
        ("ages = [5, 0]", "rise from 0"),
        ("[where]\nsexo = 1.5", "sexo must be text"),
        ("tables = []", "[[tables]]"),
        ('encoding = "klingon"', "not a known encoding"),
    ],
)
def test_a_bad_plan_names_its_fault(files, plan, says):
    with pytest.raises(UserError) as error:
        files.read(series(NEW), plan)
    assert says in str(error.value)


def test_odd_headers_survive_the_toml(files):
    header = 'fecha,"casos ""60+"" \\ #1"'
    plan = files.plan(series(NEW, header), columns={"new_cases": 'casos "60+" \\ #1'})
    assert total(files.read(series(NEW, header), plan)) == sum(NEW)


def test_a_plan_holds_nothing_about_a_person(files):
    rows = [f"Ana Zubieta {at},77{at:04d},{day(at % 9)},{20 + at},{'FM'[at % 2]}" for at in range(40)]
    text = "\n".join(["nombre,documento,fecha,edad,sexo", *rows, "Luis Zubieta,779999,,33,M"])
    plan = files.plan(text)
    assert "Zubieta" not in plan
    assert "779999" not in plan
    assert tomllib.loads(plan)["account"]["rows_used"] == 40
