import datetime
import io
import zipfile

import openpyxl
import polars as pl
import pytest
import xlsxwriter

from kijun.problems import KijunError

HEAD = ["id", "calc", "b [cm]", "d [cm]", "As", "M [t*m]", "σ28 [kg/cm2]", "As_c [cm2]"]
G1 = ["G1", "rc1931.rect", 30, 55, "4-φ22", 6.5, 160]
G2 = ["G2", "rc1931.rect", 35, 70, "5-φ25", 19.5, 160]
CLEAN = "\n".join(",".join(map(str, row)) for row in (HEAD, G1, G2))


def workbook(*sheets, change=lambda sheet: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets:
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book.worksheets[0])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def with_cell(reference, value, number_format="General", rows=(HEAD, G1, G2)):
    def change(sheet):
        sheet[reference], sheet[reference].number_format = value, number_format

    return workbook(("桁", rows), change=change)


def rewritten(content, old, new):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
        parts = {name: source.read(name) for name in source.namelist()}
        assert any(old.encode() in part for part in parts.values())
        for name, part in parts.items():
            target.writestr(name, part.replace(old.encode(), new.encode()))
    return result.getvalue()


def test_the_same_as_a_clean_file(read):
    rows = [["試験橋"], [], [None, *HEAD], [None, *map(str, G1)], [], [None, *G2, "―"]]
    assert read(workbook(("桁", rows)), "t.xlsx").results == read(CLEAN).results


def test_it_says_which_sheets_were_read_and_which_were_not(read):
    sheets = [("旧版", [HEAD, G1]), ("表紙", [["試験橋"]]), ("A", [HEAD, G1]), ("B", [[], HEAD, G2])]
    sheets += [("結果", [["部材名", "判定"], ["G1", "OK"]]), ("Sheet3", [])]

    def hide(sheet):
        sheet.sheet_state = "hidden"
        sheet.parent.active = 1

    table = read(workbook(*sheets, change=hide), "t.xlsx")
    assert table.statuses == ["ok", "ng"]
    assert table.members.place(1).en == "t.xlsx, sheet 'B', row 3"
    said = [note.en.split(": ")[1][:4] for note in table.members.notes]
    assert said == ["skip", "skip", "skip", "skip", "read", "read"]


def test_an_id_repeated_on_another_sheet(read):
    assert read(workbook(("A", [HEAD, G1, G2]), ("B", [HEAD, G1])), "t.xlsx").statuses == ["error", "ng", "error"]


def test_merged_cells_count_for_each_of_their_rows(read):
    rows = [
        ["部材名", "照査", "荷重ケース", "寸法", None, "As", "M", "σ28", "備考"],
        [None, None, None, "b", "d"],
        [None, None, None, "cm", "cm", None, "t·m", "kg/cm2"],
        ["G1", "rc1931.rect", "常時", 30, 55, "4-φ22", 6.5, 160],
        [None, None, "群集", None, None, None, 12],
    ]

    def merge(sheet):
        for cells in ("A1:A3", "B1:B3", "C1:C3", "D1:E1", "F1:F3", "G1:G2", "H1:H2", "I1:I3"):
            sheet.merge_cells(cells)
        for column in "ABDEFH":
            sheet.merge_cells(f"{column}4:{column}5")

    table = read(workbook(("桁", rows), change=merge), "t.xlsx")
    assert (table.ids, table.statuses, table.given("b")) == (["G1", "G1"], ["ok", "ng"], [30, 30])


@pytest.mark.parametrize(
    ("reference", "value", "number_format", "said"),
    [
        ("H2", "=2*3", "General", "no saved result"),
        ("H2", "#DIV/0!", "General", "#DIV/0!"),
        ("C2", datetime.date(2024, 1, 2), "yyyy-mm-dd", "is a date"),
        ("C2", True, "General", "as a number"),
        ("A2", datetime.date(2024, 1, 2), 'm"月"d"日"', "into a date"),
        ("A2", datetime.date(2001, 2, 3), "mm-dd-yy", "into a date"),
        ("A2", '="G"&1', "General", "no saved result"),
        ("C2", 30000, "#,##0,", "shows thousands"),
        ("J2", 5, "General", "under no header"),
    ],
)
def test_cells_that_are_not_what_they_seem(read, reference, value, number_format, said):
    table = read(with_cell(reference, value, number_format), "t.xlsx")
    assert table.statuses == ["error", "ng"]
    assert said in table.said()


def test_a_formula_counts_by_its_saved_result_but_not_by_a_placeholder(read):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate((HEAD, G1, G2)):
            sheet.write_row(number, 0, row)
        sheet.write_formula("F2", "=13/2", None, 6.5)
        sheet.write_formula("F3", "=39/2")  # saved with a result of 0, which would pass
    assert read(content.getvalue(), "t.xlsx").statuses == ["ok", "error"]


def test_what_a_format_shows_is_what_is_read(read):
    assert read(with_cell("A2", 7, "000"), "t.xlsx").ids[0] == "007"
    assert read(with_cell("A2", 12), "t.xlsx").ids[0] == "12"
    for number_format in ('0" mm"', '0"(mm)"', '"b="0"mm"'):
        assert read(with_cell("C2", 300, number_format), "t.xlsx").given("b")[0] == 30
    for number_format in ("#,##0", "0.00E+00", '0.0_ ;[Red]"△"0.0', "[$-411]General"):
        assert read(with_cell("C2", 30.25, number_format), "t.xlsx").given("b")[0] == 30.25
    rows = [
        ["id", "calc", "grade", "t [mm]", "A_n [cm2]", "phi_t [%]"],
        ["T", "composite1997.tension", "SS400", 12, 30],
    ]
    assert read(with_cell("F2", 0.92, "0%", rows), "t.xlsx").given("phi_t") == [0.92]


@pytest.mark.parametrize(
    ("first", "second", "cell", "status"),
    [
        ({"font_strikeout": True}, {"bold": True}, {}, "error"),
        (None, {"bold": True}, {"font_strikeout": True}, "error"),  # Excel leaves the first part in the cell's font
        (None, {"font_script": 1}, {}, "error"),
        (None, {"font_color": "red"}, {}, "ok"),
    ],
)
def test_struck_or_raised_digits_do_not_join_a_number(read, first, second, cell, status):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEAD)
        sheet.write_row(1, 0, G1)
        start = [book.add_format(first)] if first else []
        sheet.write_rich_string("C2", *start, "35", book.add_format(second), "30", book.add_format(cell))
    assert read(content.getvalue(), "t.xlsx").statuses == [status]


def test_readings_and_rich_text(read):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEAD)
        sheet.write_row(1, 0, G1)
    text = '<r><t>主</t></r><r><t>桁</t></r><rPh sb="0" eb="2"><t>シュゲタ</t></rPh>'
    assert read(rewritten(content.getvalue(), "<t>G1</t>", text), "t.xlsx").ids == ["主桁"]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        pytest.param(CLEAN.encode(), "not an Excel workbook", id="text"),
        pytest.param(workbook(("A", [HEAD, G1]))[:900], "damaged", id="cut short"),
        pytest.param(rewritten(workbook(("A", [HEAD, G1])), "</sheetData>", ""), "damaged", id="bad XML"),
        pytest.param(workbook(("表紙", [["試験橋"]])), "sheet '表紙': skipped", id="no table"),
        pytest.param(workbook(("A", [HEAD])), "no members", id="no rows"),
        pytest.param(workbook(("A", [["id", "b [cm]"], ["G1", 30]])), "--calc", id="no calc"),
    ],
)
def test_workbooks_that_cannot_be_read_as_members(read, content, said):
    with pytest.raises(KijunError, match=said):
        read(content, "t.xlsx")


def parquet(frame):
    content = io.BytesIO()
    frame.write_parquet(content)
    return content.getvalue()


def test_parquet_is_the_same_as_a_clean_file(read):
    frame = pl.read_csv(CLEAN.encode()).with_columns(
        pl.col("calc").cast(pl.Categorical), pl.col("b [cm]").cast(pl.Decimal(6, 1))
    )
    assert read(parquet(frame), "t.parquet").results == read(CLEAN).results


def test_in_parquet_null_is_missing_and_nan_is_an_error(read):
    columns = dict(zip(HEAD, G1, strict=False)) | {
        "id": [1, 2, 3],
        "M [t*m]": [6.5, None, float("nan")],
        "seismic": [True, None, False],
    }
    table = read(parquet(pl.DataFrame(columns)), "t.parquet")
    assert (table.ids, table.statuses) == (["1", "2", "3"], ["ok", "incomplete", "error"])


def test_lists_in_parquet(read):
    frame = pl.DataFrame(
        {"delta_f [kgf/cm2]": [[900.0, 600.0], None], "cycles": [[10, 50], [1]], "m": 3, "delta_F [kgf/cm2]": 660}
    )
    table = read(parquet(frame), "t.parquet", "composite1997.fatigue")
    assert (table.given("delta_f"), table.statuses[1]) == ([[900, 600], None], "incomplete")


@pytest.mark.parametrize("content", [b"", b"PAR1", b"PAR1" + b"x" * 50 + b"PAR1", CLEAN.encode()])
def test_damaged_parquet(read, content):
    with pytest.raises(KijunError, match="as Parquet"):
        read(content, "t.parquet")
