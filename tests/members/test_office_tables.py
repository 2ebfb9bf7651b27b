"""Tables laid out as offices keep them: own headers, a member in each column, and sheets joined by id."""

import csv
import io

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
import xlsxwriter

from kijun.evaluate.results import Results
from kijun.members.column_map import parse_column_map
from kijun.members.frames import batch_from_columns
from kijun.members.project import members_from_document, project_document
from kijun.members.suggestions import suggest_columns
from kijun.problems import KijunError
from kijun.tables.form_sheet import xlsx_form
from kijun.tables.forms import csv_form, toml_form

RATIOS = pytest.approx([0.766, 1.185], rel=2e-3)
OFFICE = """試験橋 主桁照査表
,,,,,,,(単位: mm)
No.,桁名,荷重状態,桁幅,有効高,主鉄筋,設計曲げモーメント,コンクリート強度,担当
1,G1,常時,300,550,4-φ22,63.74,160,甲
2,G2,常時,350,700,5-φ25,191.2,160,甲
"""
MAP = {"桁名": "id", "荷重状態": "case", "桁幅": "b [mm]", "有効高": "d [mm]", "主鉄筋": "As"}
MAP |= {"設計曲げモーメント": "M [kN*m]", "コンクリート強度": "sigma_28 [kgf/cm2]", "担当": ""}


def ratios(table):
    return [member["ratio"] for member in table.results]


def workbook(hidden=(), **sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_numbers": True}) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(csv.reader(text.splitlines())):
                sheet.write_row(number, 0, row)
                sheet.set_row(number, None, None, {"hidden": (name, number + 1) in hidden})
    return content.getvalue()


def test_a_map_reads_an_offices_own_headers_and_says_so(read):
    table = read(OFFICE, calc="rc1931.rect", columns=MAP)
    assert (table.ids, table.results[0]["case"], ratios(table)) == (["G1", "G2"], "常時", RATIOS)
    assert "桁幅 → b [mm]" in table.notes
    assert table.members.remarks(0) == {"No.": "1", "担当": "甲"}


def test_remarks_survive_in_a_project(read, book):
    document = project_document(read(OFFICE, calc="rc1931.rect", columns=MAP).members, remarks=True)
    assert members_from_document(document, book, "p").remarks(1) == {"No.": "2", "# 担当": "甲"}


@pytest.mark.parametrize(
    ("header", "target", "said"),
    [
        ("桁幅(cm)", "b [mm]", "two units"),
        ("桁幅(×10)", "b [mm]", "multiplier"),
        ("桁幅", "width_ [mm]x", "has no input"),
        ("桁幅", "b [cm]", ""),  # the title says mm, and d follows it
    ],
)
def test_a_map_does_not_overrule_what_the_header_shows(read, header, target, said):
    table = read(OFFICE.replace("桁幅", header), calc="rc1931.rect", columns=MAP | {"桁幅": target})
    assert (table.statuses[0] == "error") == bool(said)
    assert said in table.said()


def test_headers_of_two_rows_are_mapped_by_both(read):
    text = "符号,断面,,鉄筋,支点,中央,強度\n,B,D,,M,M,\n,cm,cm,,t·m,t·m,kg/cm2\nG2,35,70,5-φ25,1,19.5,160"
    columns = {"符号": "id", "鉄筋": "As", "支点 / M": "", "中央 / M": "M", "強度": "sigma_28"}
    assert ratios(read(text, calc="rc1931.rect", columns=columns)) == pytest.approx([1.185], rel=1e-3)


@pytest.mark.parametrize("content", [OFFICE.encode("cp932"), workbook(桁=OFFICE)])
def test_suggestions(book, content):
    found = suggest_columns(content, "t", book, "rc1931.rect")
    assert {each.header: each.target for each in found} == MAP | {"No.": ""}
    assert [each.header for each in found if each.is_sure] == ["No."]


def test_a_guess_is_applied_only_once_it_is_confirmed(cli, tmp_path):
    table, saved = tmp_path / "t.csv", tmp_path / "columns.toml"
    table.write_text(OFFICE, encoding="utf-8")
    assert "kijun columns" in cli("check", table, "--calc", "rc1931.rect").err
    assert "M [kN*m] ?" in cli("columns", table, "--calc", "rc1931.rect", "-o", saved).out
    assert "still a guess" in cli("check", table, "--columns", saved).err
    saved.write_text(saved.read_text(encoding="utf-8").replace('?"', '"'), encoding="utf-8")
    assert cli("columns", table, "--calc", "rc1931.rect", "-o", saved).code == 2
    assert [each["ratio"] for each in cli("check", table, "--columns", saved, "--json").json["members"]] == RATIOS
    cli("rules", "init", tmp_path / "rules", "--new", "office")
    for command in (
        ("solve", table, "--for", "M"),
        ("rules", "diff", tmp_path / "rules", tmp_path / "rules", "--members", table),
    ):
        ran = cli(*command, "--columns", saved)
        assert (ran.code < 2, "by the map of columns" in ran.err) == (True, True), ran.err


@pytest.mark.parametrize(
    ("text", "said"),
    [("", "not a map"), ("[columns]\na = 1", "must be text"), ("[column]", "Did you mean"), ("format = 2", "newer")],
)
def test_files_that_are_no_map(text, said):
    with pytest.raises(KijunError, match=said):
        parse_column_map(text, "m.toml")


TURNED = "id,,G1,G2\ncalc,,rc1931.rect,rc1931.rect\n【寸法】\nb,cm,30,35\nd,cm,55,70\nAs,,4-φ22,5-φ25\nAs_c [mm2]\n"
TURNED += "M,t·m,6.5,19.5\nσ28,kg/cm2,160,160\n"


@pytest.mark.parametrize(
    "text",
    [
        TURNED,
        "試験橋\n\n" + TURNED.replace("id,,", "項目,単位,"),
        TURNED.replace("id,", ","),
        TURNED.replace("G2", "G2,備考").replace("35", "35,図面による"),
    ],
)
def test_a_member_in_each_column(read, text):
    for table in (read(text), read(workbook(桁=text), "t.xlsx")):
        assert (table.ids, ratios(table)) == (["G1", "G2"], RATIOS)
        assert "a member in each column" in table.notes


def test_a_transposed_table_is_held_to_the_same_rules(read):
    assert read(TURNED.replace("70", "7O")).members.place(1, "d").en == "t.csv, row 5, column D"
    assert read(TURNED.replace("【寸法】", "寸法 (単位: mm)")).statuses == ["error", "error"]
    assert read(workbook([("桁", 10)], 桁=TURNED + "地震時,,,○"), "t.xlsx").statuses == ["ok", "error"]
    with pytest.raises(KijunError, match="row 8: This row has more cells"):
        read(TURNED.replace("6.5", "6,5"))


SECTIONS = "id,calc,b [cm],d [cm],As,σ28 [kg/cm2]\nG1,rc1931.rect,30,55,4-φ22,160\nG2,rc1931.rect,35,70,5-φ25,160"
FORCES = "id,case,M [t·m],地震時\nG2,常時,19.5,\n,地震時,19.5,○\nG1,常時,6.5,"


@pytest.mark.parametrize("calc", [None, "rc1931.rect"])
def test_forces_on_a_second_sheet(read, calc):
    sections = SECTIONS.replace(",calc", "").replace(",rc1931.rect", "") if calc else SECTIONS
    table = read(workbook(断面力=FORCES, 断面=sections), "t.xlsx", calc)
    assert [(each["id"], each["case"]) for each in table.results] == [("G1", "常時"), ("G2", "常時"), ("G2", "地震時")]
    assert (ratios(table)[:2], table.statuses[2]) == (RATIOS, "ok")
    assert table.members.place(2, "M").en == "t.xlsx, sheet '断面力', row 3, column C"


def test_a_sheet_of_forces_for_each_case(read):
    first, second = "id,case,M [t·m]\nG1,a,6.5", "id,case,M [kN·m]\nG2,b,191.2"
    assert ratios(read(workbook(断面=SECTIONS, a=first, b=second), "t.xlsx")) == RATIOS


def test_forces_and_members_that_do_not_meet(read):
    table = read(workbook(断面=SECTIONS, 断面力=FORCES.replace("G1", "G-1")), "t.xlsx")
    assert (table.ids, table.statuses) == (["G1", "G2", "G2", "G-1"], ["incomplete", "ng", "ok", "error"])
    assert table.said(3).startswith("(id): No member has the id")


@pytest.mark.parametrize("forces", ["単位: kN·m\n" + FORCES, FORCES.replace("M [", "Mmax [")])
def test_a_joined_sheet_is_held_to_the_same_rules(read, forces):
    assert set(read(workbook(断面=SECTIONS, 断面力=forces), "t.xlsx").statuses) == {"error"}


def test_cases_on_separate_sheets_that_differ_in_the_section(read):
    rows = "id,calc,case,b [cm],d [cm],As,σ28 [kg/cm2],M [t·m]\nG1,rc1931.rect,{},{},55,4-φ22,160,{}"
    table = read(workbook(a=rows.format("a", 30, 6.5), b=rows.format("b", 35, 7)), "t.xlsx")
    assert (
        table.noticed(0)
        == table.noticed(1)
        == "'Width' (b) belongs to the member, yet its load cases give it differently."
    )


MEMBERS = "id,calc,N [t]\nS1,test.section,50\nS2,test.section,50"
PLATES = "id,部位,b [mm],h [cm],備考\nS1,フランジ,200,2,上\n,,10,50,\nS2,,40,10,"  # 90 and 40 cm²


@pytest.mark.parametrize("name", ["plates", "板", "Sheet2"])
def test_a_list_of_records_as_a_sheet(read, own_book, name):
    table = read(workbook(members=MEMBERS, **{name: PLATES}), "t.xlsx", book=own_book)
    assert (table.values("A"), table.values("A_f"), table.statuses) == ([90, 40], [40, 0], ["ok", "ng"])


@pytest.mark.parametrize(
    ("plates", "hidden", "statuses", "said"),
    [
        (PLATES.replace("50", "5O"), (), ["error", "ng"], "sheet 'plates', row 3"),
        (PLATES, [("plates", 3)], ["error", "ng"], "hidden row"),
        (PLATES.replace("備考", "t [mm]"), (), ["error", "ng"], "no input 't [mm]'"),
        ("×10\n" + PLATES, (), ["error", "error"], "multiplier"),
        (PLATES.replace("S1", "S9"), (), ["incomplete", "ng", "error"], "not given"),
    ],
)
def test_faults_in_a_sheet_of_records(read, own_book, plates, hidden, statuses, said):
    table = read(workbook(hidden, members=MEMBERS, plates=plates), "t.xlsx", book=own_book)
    assert table.statuses == statuses
    assert said in table.said()


def test_records_in_a_flat_table(read, own_book):
    text = "id,N [t],plates.part,plates.b [mm],plates.h [cm]\nS1,50,flange;,200; 10,2; 50\nS2,50,,40,10\nS3,50,,1; 2,3"
    table = read(text, calc="test.section", book=own_book)
    assert (table.values("A")[:2], table.statuses) == ([90, 40], ["ok", "ng", "error"])


def test_the_blank_forms_of_a_list_of_records_can_be_filled_in(read, own_book):
    calculation = own_book.calculation("test.section")
    book = openpyxl.load_workbook(io.BytesIO(xlsx_form(calculation, "ja")))
    assert [cell.value for cell in book["plates"][1]][:3] == ["id", "b [cm]", "h [cm]"]
    book["members"]["D4"] = 50
    book["plates"].append(["M1", 20, 3, "フランジ"])
    book.save(content := io.BytesIO())
    rows = csv_form(calculation, "en").decode("utf-8-sig").splitlines()[:3]
    toml = toml_form(calculation).replace('N = ""', 'N = "50 t"').replace("# {", "{")
    filled = {
        "t.xlsx": content.getvalue(),
        "t.csv": "\n".join([*rows, "M1,test.section,,50,,20,3"]),
        "t.toml": toml.replace('b = ""', 'b = "20 cm"').replace('h = ""', 'h = "3 cm"'),
    }
    for name, each in filled.items():
        table = read(each, name, book=own_book)
        assert (table.values("A"), table.statuses) == ([60], ["ok"]), name


ITEMS = {"id": ["S2", "S1", "S1"], "part": ["web", "flange", "web"], "b [mm]": [40, 200, 10], "h [cm]": [10.0, 2, 50]}
RAGGED = {"part": [["flange", "web"], ["web"]], "b [mm]": [[200, 10], [40]], "h [cm]": [[2, 50], [10]]}
RECORDS = [
    [dict(zip(RAGGED, item, strict=True)) for item in zip(*row, strict=True)]
    for row in zip(*RAGGED.values(), strict=True)
]


@pytest.mark.parametrize(
    "plates",
    [
        {"plates": RAGGED},
        {f"plates.{key}": pl.Series(column) for key, column in RAGGED.items()},
        {"plates": RECORDS},
        {"plates": pl.Series(RECORDS)},
        {"plates": pd.Series(RECORDS)},
        {"plates": ITEMS},
        {"plates": pl.DataFrame(ITEMS)},
        {"plates": pd.DataFrame(ITEMS)},
        {
            "plates.part": np.array([["flange", "web"], ["web", "web"]]),
            "plates.b [mm]": np.array([[200, 10], [40, 40]]),
            "plates.h [cm]": np.array([[2, 50], [5, 5]]),
        },
    ],
)
def test_records_from_python(own_book, plates):
    batch = batch_from_columns(own_book.calculation("test.section"), {"id": ["S1", "S2"], "N [t]": 50, **plates})
    results = Results(batch)
    assert (list(results["A"]), list(results["A_f"]), list(results.status)) == ([90, 40], [40, 0], ["ok", "ng"])


def test_one_list_of_records_for_all_and_a_bad_item(own_book):
    section = own_book.calculation("test.section")
    assert list(Results(batch_from_columns(section, {"N [t]": [1, 99], "plates": RECORDS[0]})).status) == ["ok", "ng"]
    plates = {"b [cm]": [[20, "x"], [], [20]], "h": "3 cm"}
    assert list(Results(batch_from_columns(section, {"N [t]": 50, "plates": plates})).status) == [
        "error",
        "incomplete",
        "ok",
    ]


@pytest.mark.parametrize(
    ("plates", "said"),
    [
        (RAGGED | {"h [cm]": [[2], [10]]}, "other numbers of items"),
        (RAGGED | {"h [cm]": [2, 10]}, "list of items for each member"),
        ({"b [kg]": [[1], [1]]}, r"plates.b \[kg\]"),
        (ITEMS | {"id": ["S1", "S1", "S9"]}, "No member has the id S9"),
    ],
)
def test_faults_in_whole_columns_of_records(own_book, plates, said):
    with pytest.raises(KijunError, match=said):
        batch_from_columns(own_book.calculation("test.section"), {"id": ["S1", "S2"], "plates": plates})


def test_dates_from_sheets_and_arrays(read, own_book):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "date_1904": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "calc", "built"])
        sheet.write_row(
            1, 0, ["F1", "test.load", 29738 - 1462], book.add_format({"num_format": '[$-411]ggge"年"m"月"d"日"'})
        )
    assert read(content.getvalue(), "t.xlsx", book=own_book).members.entry(0)["built"] == "1981-06-01"
    for column in (np.array(["1981-06-01"], "datetime64[ns]"), pl.Series(["1981-06-01"]).str.to_date()):
        assert (
            batch_from_columns(own_book.calculation("test.load"), {"built": column}).columns["built"].data[0] == 29738
        )
