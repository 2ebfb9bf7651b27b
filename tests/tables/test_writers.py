"""`kijun check -o`."""

import codecs
import csv
import subprocess

import openpyxl
import polars as pl
import pytest

from kijun.cli import check
from kijun.members import decoding, delimited, read

HEAD = ["id", "case", "calc", "b [cm]", "d [cm]", "As", "M [t*m]", "σ28 [kg/cm2]", "waive.concrete.by", "waive.concrete.reason"]  # fmt: skip
G1 = ["rc1931.rect", 30, 55, "4-φ22", 6.5, 160]
G2 = ["rc1931.rect", 35, 70, "5-φ25", 19.5, 160]
ROWS = [
    ["主桁①", "常時", *G1],
    ["G2", "", *G2],
    ["007", "", *G1[:4], "", 160],
    ["1-2", "", *G1[:2], "5S", *G1[3:]],
    ["G5", "", "rc1931.rcet"],
    ["G6", "", *G1, "照査担当者", "補強済み"],
]
COLUMNS = ["id", "case", "calc", "status", "ratio", "governing", "clause", "waived", "problems"]
FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(1)", "＝1+1", '=HYPERLINK("x")', "{=1+1}", "<r><t>x</t></r>", "mailto:x"]
SUFFIXES = ["csv", "xlsx", "parquet"]


def rows_in(path):
    if path.suffix == ".xlsx":
        header, *rows = openpyxl.load_workbook(path).active.values
        return [dict(zip(header, row, strict=True)) for row in rows]
    if path.suffix == ".csv":
        return pl.read_csv(path, schema_overrides={"id": pl.String}, infer_schema_length=None).to_dicts()
    return pl.read_parquet(path).to_dicts()


@pytest.fixture
def write(cli, tmp_path):
    def write(suffix, *more, rows=ROWS, head=HEAD, code=1):
        with (tmp_path / "in.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([head, *rows])
        ran = cli("check", tmp_path / "in.csv", "-o", tmp_path / f"out.{suffix}", *more)
        assert ran.code == code, ran.err
        return tmp_path / f"out.{suffix}"

    return write


@pytest.fixture(params=["whole", "in parts"])
def either_way(request, monkeypatch):
    if request.param == "in parts":
        monkeypatch.setattr(decoding, "PIECE_BYTES", 160)
        monkeypatch.setattr(delimited, "SMALL_CHARACTERS", 0)
        monkeypatch.setattr(read, "KEPT_BYTES", 0)


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_row_for_each_member_in_order(write, suffix):
    rows = rows_in(write(suffix, "--values", "sigma_c,seismic", "--values", "sigma_s"))
    assert list(rows[0]) == [
        *COLUMNS,
        "sigma_c [kgf/cm2]",
        "seismic",
        "sigma_s [kgf/cm2]",
        "checked",
        "verdict",
        "notices",
    ]
    found = {name: [row[name] for row in rows] for name in rows[0]}
    assert found["id"] == [row[0] for row in ROWS]
    assert found["case"] == ["常時", *[None] * 5]
    assert found["status"] == ["ok", "ng", "incomplete", "error", "error", "ok"]
    assert [each and round(each, 3) for each in found["ratio"]] == [0.766, 1.185, None, None, None, 0.749]
    assert found["governing"] == ["concrete", "concrete", "concrete", None, None, "steel"]
    assert found["clause"] == [*["rc1931:73.1"] * 3, None, None, "rc1931:74"]
    assert found["waived"] == [*[None] * 5, "concrete (照査担当者: 補強済み)"]
    assert [each and each.split(":")[0] for each in found["problems"]] == [None, None, "M", "d", "calc", None]
    assert [each and round(each, 1) for each in found["sigma_s [kgf/cm2]"]] == [898.7, 1318.8, None, None, None, 898.7]
    assert found["seismic"][0] is False


def test_a_csv_is_marked_as_utf8_for_excel(write):
    content = write("csv", "--lang", "ja").read_bytes()
    assert content.startswith(codecs.BOM_UTF8 + b"id,case,")
    assert content.count(b"\r\n") == content.count(b"\n") == 1 + len(ROWS)
    assert "という計算はありません" in content.decode()


def test_a_sheet_marks_the_rows_that_need_attention(write):
    sheet = openpyxl.load_workbook(write("xlsx")).active
    fills = [{cell.fill.fgColor.rgb for cell in row} for row in sheet.iter_rows(min_row=2)]
    plain, red, amber, violet = {"00000000"}, {"FFFFC7CE"}, {"FFFFEB9C"}, {"FFE4D7F5"}
    assert fills == [plain, red, amber, violet, violet, amber]
    assert sheet.auto_filter.ref == "A1:L7"


def test_a_ratio_just_over_one_is_not_shown_as_one(write):
    sheet = openpyxl.load_workbook(write("xlsx", rows=[["G", "", *G1[:4], 8.487, 160]])).active
    assert (sheet["D2"].value, sheet["E2"].number_format) == ("ng", "0.0000")


def test_values_of_different_calculations(write):
    head = [*HEAD[:8], "bridge_class", "span [m]", "w [m]"]
    rows = [["G1", "", *G1], ["L", "", "steel1956.l_load", *[""] * 5, "一等橋", 30, 5.5]]
    beam, load = rows_in(write("parquet", "--values", "bridge_class,span,b", rows=rows, head=head, code=0))
    assert list(beam.values())[9:12] == [None, None, 30]
    assert list(load.values())[9:12] == ["first", 30, None]


def hostile(write, suffix):
    rows = [[text, text, *G1, text, text] for text in FORMULAS] + [["G", "", text] for text in FORMULAS[:1]]
    return write(suffix, rows=[*rows, ["H", "", *G1, "", "", 1]], head=[*HEAD, "=1+1 [cm]"])


def test_text_in_a_sheet_is_text(write):
    sheet = openpyxl.load_workbook(hostile(write, "xlsx")).active
    assert [cell.value.strip() for cell in sheet["A"][1:-2]] == FORMULAS
    assert not any(cell.data_type == "f" or cell.hyperlink for row in sheet for cell in row)


def test_text_in_a_csv_cannot_start_a_formula(write):
    with hostile(write, "csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    assert [row[0].removeprefix("'") for row in rows[1:-2]] == FORMULAS
    assert rows[-1][8].startswith("'=1+1")
    assert not any(cell.lstrip().startswith(tuple("=+-@＝")) for row in rows for cell in row)


def test_a_spreadsheet_program_opens_the_csv_with_no_formula(write, soffice, tmp_path):
    path = write("csv", rows=[["主桁①", "=1+1", *G2]])
    command = [
        soffice,
        f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}",
        "--headless",
        "--infilter=CSV:44,34,76",
    ]
    subprocess.run([*command, "--convert-to", "xlsx", path], cwd=tmp_path, check=True, capture_output=True, timeout=180)
    name, case, *_ = openpyxl.load_workbook(tmp_path / "out.xlsx").active[2]
    assert (name.value, case.value, case.data_type) == ("主桁①", "'=1+1", "s")


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize(("fault", "code"), [(KeyboardInterrupt(), 130), (OSError(28, "No space left on device"), 2)])
def test_a_run_that_stops_leaves_the_output_as_it_was(write, tmp_path, monkeypatch, suffix, fault, code):
    before = write(suffix).read_bytes()
    monkeypatch.setattr(decoding, "PIECE_BYTES", 160)
    runs, made = check.Run, []

    def second_fails(*arguments):
        if made:
            raise fault
        made.append(runs(*arguments))
        return made[0]

    monkeypatch.setattr(check, "Run", second_fails)
    assert write(suffix, rows=ROWS[::-1], code=code).read_bytes() == before
    assert {path.name for path in tmp_path.iterdir()} == {"in.csv", f"out.{suffix}"}


def test_more_members_than_a_sheet_holds(write, monkeypatch):
    monkeypatch.setattr(check, "_SHEET_ROWS", len(ROWS) - 1)
    assert not write("xlsx", code=2).exists()
