"""Each known system, on a few invented rows in its form."""
# ruff: noqa: E501

import re
from pathlib import Path

import numpy as np
import pytest

from tests.support.plans import read_twice
from xlcovid.data import systems
from xlcovid.data.inspection import plan_text
from xlcovid.data.options import ReadOptions
from xlcovid.data.plan_file import to_toml
from xlcovid.errors import ChoiceNeeded, UserError

SINAN = "ID_AGRAVO,DT_NOTIFIC,ID_MUNICIP,ID_MN_RESI,NU_IDADE_N,CS_SEXO,HOSPITALIZ,EVOLUCAO,CLASSI_FIN"
DGE = "SEXO,EDAD_ANOS,ENTIDAD_RES,MUNICIPIO_RES,FECHA_SIGN_SINTOMAS,TIPO_PACIENTE,DEFUNCION,ESTATUS_CASO"
# The system, its file, the cases of each place, and its girls under five, admissions and deaths.
EXPORTS = [
    (
        "SINAN",
        f"""{SINAN}
A90,2024-03-01,990010,990020,3006,F,1,2,10
A90,2024-03-02,990010,990020,4006,F,2,3,12
A90,2024-03-02,990010,990030,2020,M,9,1,11""",
        {"990020": 2, "990030": 1},
        (1, 1, 1),
    ),
    (
        "SINAN",
        """DT_NOTIFIC,ID_MN_RESI,NU_IDADE_N,CS_SEXO,HOSPITALIZ,DIAG_PAR_N,EVOLUCAO
2024-03-01,990020,4002,F,1,1,2
2024-03-02,990020,4030,M,2,1,2
2024-03-02,990030,4040,M,2,1,3""",
        {"990020": 2, "990030": 1},
        (1, 1, 1),
    ),
    (
        "Sivigila",
        """cod_eve,fec_not,edad_,uni_med_,sexo_,localidad_,pac_hos_,con_fin_,ajuste_,nmun_resi,nmun_notif
210,2024-03-01,11,2,F,CENTRO,1,2,0,ORNA,VALDORNA
210,2024-03-02,11,1,F,LA LOMA,2,1,3,ORNA,VALDORNA
210,2024-03-02,20,3,F,CENTRO,1,1,7,LIRIO,VALDORNA""",
        {"ORNA": 2, "LIRIO": 1},
        (2, 2, 1),
    ),
    (
        "DGE",
        f"""{DGE}
1,3,91,001,2023-04-01,2,1,2
2,3,91,001,2023-04-02,1,2,1
1,40,91,002,2023-04-02,1,2,2""",
        {"001": 2, "002": 1},
        (1, 1, 1),
    ),
    (
        "CDC Perú",
        """departamento,provincia,distrito,localidad,enfermedad,ano,semana,diagnostic,edad,tipo_edad,sexo
NORTE,ALTA,ORNA,A,DENGUE SIN SIGNOS DE ALARMA,2024,1,A97.0,10,M,F
NORTE,ALTA,ORNA,B,DENGUE CON SIGNOS DE ALARMA,2024,2,A97.1,10,A,F
NORTE,ALTA,LIRIO,C,DENGUE GRAVE,2024,2,A97.2,10,D,M""",
        {"ORNA": 2, "LIRIO": 1},
        (1, None, None),
    ),
    (
        "SNVS",
        """departamento_nombre,provincia_nombre,año,semanas_epidemiologicas,evento_nombre,grupo_edad_desc,cantidad_casos
Orna,Norte,2024,1,Dengue,De 10 a 14 años,2
Orna,Norte,2024,1,Dengue,De 10 a 14 años,2
Lirio,Norte,2024,3,Dengue,De 15 a 19 años,5""",
        {"Orna": 4, "Lirio": 5},
        None,
    ),
    (
        "TabNet",
        """Dengue
Período:2023
"Município de residência";"Jan";"Fev";"Mar";"Total"
"990010 ORNA";4;-;2;6
"990020 LIRIO";-;3;-;3""",
        {"990010 ORNA": 6, "990020 LIRIO": 3},
        None,
    ),
    (
        "InfoDengue",
        """data_iniSE,SE,casos_est,casos,municipio_nome,notif_accum_year
2024-01-14,202403,90.5,30,Orna,60
2024-01-07,202402,25.0,20,Orna,60
2023-12-31,202401,10.0,10,Orna,60""",
        {"Orna": 60},
        None,
    ),
    (
        "InfoGripe",
        """Casos semanais reportados até a última atualização;Semana epidemiológica;Ano epidemiológico;DS_UF_SIGLA;escala
3,80e+01;1;2024;VA;casos
4,00e+01;2;2024;VA;casos
1,90e+00;1;2024;VA;incidência
2,00e+00;2;2024;VA;incidência""",
        {"VA": 78},
        None,
    ),
    (
        "DHIS2",
        """periodid,periodname,organisationunitid,organisationunitname,Malaria cases
202401,January 2024,aB3,Orna,7
202402,February 2024,aB3,Orna,4
202403,March 2024,aB3,Orna,9""",
        {"Orna": 20},
        None,
    ),
    (
        "SORMAS",
        """disease;caseClassification;reportDate;person.sex;person.approximateAge;person.approximateAgeType;responsibleDistrict;outcome;hospitalization.admittedToHealthFacility
CHOLERA;SUSPECT;2024-03-01;FEMALE;8;MONTHS;Orna;DECEASED;YES
CHOLERA;CONFIRMED;2024-03-02;FEMALE;8;YEARS;Orna;RECOVERED;UNKNOWN
CHOLERA;PROBABLE;2024-03-02;MALE;2;YEARS;Lirio;NO_OUTCOME;NO""",
        {"Orna": 2, "Lirio": 1},
        (1, 1, 1),
    ),
    (
        "ERVISS",
        """countryname,yearweek,pathogen,pathogentype,pathogensubtype,indicator,age,value
Orna,2024-W01,RSV,RSV-A,NA,detections,total,3
Orna,2024-W01,RSV,RSV-B,NA,detections,total,5
Orna,2024-W02,RSV,RSV-A,NA,detections,total,1
Orna,2024-W02,RSV,RSV untyped,NA,detections,total,2""",
        {"Orna": 11},
        None,
    ),
    (
        "NNDSS",
        """Reporting Area,MMWR Year,MMWR Week,"Mumps, Current week","Mumps, Current week, flag","Mumps, Cum 2021"
ORNA,2021,1,4,,9
ORNA,2021,2,,-,15
LIRIO,2021,1,,-,2
LIRIO,2021,2,,-,2""",
        {"ORNA": 4, "LIRIO": 0},
        None,
    ),
    (
        "Sentinelles",
        """week,indicator,inc,inc_low,inc100,geo_name
201902,3,60,50,6,Orna
201901,3,80,70,8,Orna""",
        {"Orna": 140},
        None,
    ),
]


def read(folder, text, **options):
    (folder / "a.csv").write_text(text + "\n", encoding="utf-8")
    return read_twice([folder / "a.csv"], ReadOptions(every_event=True, period="day", **options))


def totals(dataset):
    return dict(zip(dataset.regions, np.nanmax(dataset.cases.total, axis=1).tolist(), strict=True))


@pytest.mark.parametrize(("name", "text", "cases", "people"), EXPORTS, ids=[each[0] for each in EXPORTS])
def test_system(tmp_path, name, text, cases, people):
    dataset = read(tmp_path, text)
    assert (dataset.plans[0].system, totals(dataset)) == (name, cases)
    assert f"({name})" in dataset.reading[0]
    if people:
        entries = dataset.breakdown.by_people
        outcomes = [None if each is None else each.sum() for each in (entries.hospitalised, entries.deaths)]
        assert (entries.cases[(entries.age == 0) & (entries.sex == 0)].sum(), *outcomes) == people


def test_every_system_has_an_export_here():
    assert {each.system for each in systems.known_systems()} - {"SIVEP-Gripe"} == {
        each[0] for each in EXPORTS
    }


def sinan(*classes, header=SINAN):
    return "\n".join(
        [header, *(f"A90,2024-03-0{at + 1},1,990020,4020,F,2,1,{c}" for at, c in enumerate(classes))]
    )


def test_discarded_cases_are_asked_about_and_tomorrows_new_kinds_still_count(tmp_path):
    with pytest.raises(ChoiceNeeded, match="5 = Descartado") as stop:
        read(tmp_path, sinan(10, 5, ""))
    probable, confirmed = (
        [(h, v) for h, vs in a.options["where"].items() for v in vs] for a in stop.value.answers
    )
    tomorrow = sinan(10, 5, "", 12, 8)
    assert totals(read(tmp_path, tomorrow, where=confirmed)) == {"990020": 2}
    assert totals(read(tmp_path, tomorrow, where=probable)) == {"990020": 4}
    assert totals(read(tmp_path, sinan(10, 11), where=probable)) == {"990020": 2}


def test_a_plan_does_not_carry_one_forms_codes_to_another(tmp_path):
    dengue = read(tmp_path, sinan("10,1", "2,1", header=f"{SINAN},RESUL_NS1"))
    with pytest.raises(UserError, match="has codes"):
        read(tmp_path, sinan(1, 2), kept_plan=to_toml(dengue.plans, "en"))


def test_a_mistyped_exclusion_does_not_let_the_discarded_in(tmp_path):
    with pytest.raises(ChoiceNeeded, match="not cases"):
        read(tmp_path, sinan(10, 5), where=[("CLASSI_FIN!", "55")])


@pytest.mark.parametrize("text", [sinan(1, 2), sinan(4, 5, header=SINAN.replace("ID_MUNICIP", "TP_IDADE"))])
def test_a_code_that_differs_between_forms_is_given_no_meaning(tmp_path, text):
    with pytest.raises(UserError, match="has codes") as stop:
        read(tmp_path, text)
    assert "Descartado" not in str(stop.value)


def test_a_systems_rows_that_someone_has_grouped_are_not_counted_as_one_each(tmp_path):
    rows = (f"210,2024-03-{day:02d},{day + 20},{day % 4 + 1}" for day in range(1, 21))
    assert totals(read(tmp_path, "\n".join(["cod_eve,fec_not,edad,casos", *rows]))) == {"": 50}


def test_the_nation_and_its_divisions_are_not_added_to_their_states(tmp_path):
    areas = {"MAINE": 3, "UNITED STATES": 12, "OHIO": 4, "NEW ENGLAND": 8, "E.N. CENTRAL": 4, "VERMONT": 5}
    rows = (f"{area},2017,{week},{cases}" for week in (1, 2) for area, cases in areas.items())
    text = "\n".join(['Reporting Area,MMWR Year,MMWR Week,"Mumps, Current week"', *rows])
    dataset = read(tmp_path, text)
    assert (dataset.breakdown.by_place.cases.sum(), dataset.plans[0].account.cases) == (24, 24)
    assert list(totals(read(tmp_path, text, region="Total")).values()) == [24]
    assert totals(read(tmp_path, text, region="New England")) == {"NEW ENGLAND": 16}


def test_a_region_is_not_added_to_the_towns_indented_under_it(tmp_path):
    text = """Período:2023
Região/Mun Res;Semana 01;Semana 02;Semana 03;Total
91001 Norte;1;2;-;3
..... ORNA;1;-;-;1
..... LIRIO;-;2;-;2
91002 Sur;-;-;1;1
..... VEGA;-;-;1;1"""
    dataset = read(tmp_path, text)
    assert (dataset.breakdown.by_place.cases.sum(), dataset.plans[0].account.rows_used) == (4, 3)
    assert list(totals(read(tmp_path, text, region="91001 Norte")).values()) == [3]


def test_a_flag_that_is_no_zero_leaves_the_week_unreported(tmp_path):
    text = 'MMWR Year,MMWR Week,Current week,"Current week, flag"\n2021,1,4,\n2021,2,,-\n2021,3,,U'
    assert np.isfinite(read(tmp_path, text).cases.total).sum() == 14


def test_a_user_adds_a_system_by_saving_a_plan(tmp_path, monkeypatch):
    monkeypatch.setattr(systems, "own_folder", lambda: tmp_path)
    text = "jour,a,b,aire\n2024-03-01,5,1,X\n2024-03-02,3,1,X"
    with pytest.raises(UserError):
        read(tmp_path, text)
    plan = plan_text([tmp_path / "a.csv"], ReadOptions({"new_cases": "a", "region": "aire"}), print)
    (tmp_path / "Notre registre.toml").write_text(plan, encoding="utf-8")
    dataset = read(tmp_path, text)
    assert (dataset.plans[0].system, totals(dataset)) == ("Notre registre", {"X": 8})


def test_the_system_that_the_manual_shows_how_to_add(tmp_path, monkeypatch):
    monkeypatch.setattr(systems, "own_folder", lambda: tmp_path)
    manual = (Path(__file__).parents[2] / "docs" / "input.md").read_text(encoding="utf-8")
    (tmp_path / "Valdorna.toml").write_text(re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)[-1], "utf-8")
    dataset = read(tmp_path, "F_AVISO,COMARCA_RES,SX,FINAL\n2024-03-01,Orna,2,3\n2024-03-02,Orna,1,1")
    entries = dataset.breakdown.by_people
    assert (totals(dataset), entries.deaths[entries.sex == 0].sum()) == ({"Orna": 2}, 1)
