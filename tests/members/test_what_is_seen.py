"""What a person sees in a sheet is what is read. Read rightly, G2 is NG 1.185."""

import io
import struct
import subprocess
import zipfile

import pytest
import xlsxwriter

from kijun.problems import KijunError

HEAD = ["id", "calc", "b [cm]", "d [cm]", "As [cm2]", "M [t*m]", "σ28 [kg/cm2]", "地震時", "#Md", "#Ml"]
G2 = ["G2", "rc1931.rect", 35, 70, "5-φ25", 19.5, 160, None, 9, 10.5]
B, AS, M, SEISMIC = 2, 4, 5, 7
NG = pytest.approx(1.185, rel=1e-3)


def workbook(change=None, rows=(HEAD, G2), settings=""):
    """As Excel saves one, but for `settings`."""
    plain, content = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(plain, {"in_memory": True}) as book:
        sheet = book.add_worksheet("桁")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        if change:
            change(sheet, lambda **style: book.add_format(style))
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(content, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b'fullCalcOnLoad="1"', settings.encode()))
    return content.getvalue()


def cell(column, value, **style):
    return lambda sheet, styled, row=1: sheet.write(row, column, value, styled(**style))


def rich(column, first, style, second):
    return lambda sheet, styled, row=1: sheet.write_rich_string(row, column, first, styled(**style), second)


def across(sheet, styled, row=1):
    sheet.merge_range(row, B, row, B + 1, 70, styled())


def ruled(**style):
    def change(sheet, styled):
        sheet.write(1, SEISMIC, "○")
        sheet.conditional_format("H2:H9", {"type": "formula", "criteria": "=$C2>30", "format": styled(**style)})

    return change


# Each is NG 1.185, or an error that says this.
CELLS = {
    "a scale in the format": (cell(M, 0.0195, num_format='0.0000"×10³"'), NG),
    "a scale and a unit": (cell(M, 1950, num_format='0"×10³ kg·cm"'), NG),
    "a unit in the format": (cell(B, 350, num_format='"b="0" mm"'), NG),
    "a unit in the format of text": (cell(B, "350", num_format='@"mm"'), NG),
    "a unit for large numbers": (cell(B, 350, num_format='[>=100]0"mm";0"cm"'), NG),
    "bars in the format": (cell(AS, 25, num_format='"5-φ"0'), NG),
    "a count in the format": (cell(AS, 5, num_format='0"-φ25"'), NG),
    "an accountant's format": (cell(M, 19.5, num_format='_ * #,##0.0_ ;_ * "△"#,##0.0_ ;_ * "-"_ ;_ @_ '), NG),
    "rounding": (cell(M, 19.5, num_format="0"), NG),
    "white on blue": (cell(M, 19.5, font_color="white", bg_color="navy"), NG),
    "a raised power": (rich(M, "1.95×10", {"font_script": 1}, "1"), NG),
    "a hidden no": (cell(SEISMIC, "×", font_color="white"), NG),
    "a word for a number": (cell(SEISMIC, 1, num_format='"×";;"○"'), NG),
    "a struck remark": (cell(8, 9, font_strikeout=True), NG),
    "a count as an area": (cell(AS, 40, num_format='0"本"'), "本"),
    "an unknown scale": (cell(M, 1.95, num_format='0.00"万"'), "万"),
    "thousands": (cell(B, 35000, num_format="#,##0,"), "shows"),
    "a sign that is not shown": (cell(M, -19.5, num_format="0.0;0.0"), "shows otherwise"),
    "white": (cell(SEISMIC, "○", font_color="white"), "(○) that is hidden"),
    "the colour of its fill": (cell(SEISMIC, "○", font_color="yellow", bg_color="yellow"), "hidden"),
    "tiny": (cell(SEISMIC, "○", font_size=1), "hidden"),
    "an empty format": (cell(SEISMIC, 1, num_format=";;;"), "hidden"),
    "a white digit": (rich(B, "35", {"font_color": "white"}, "0"), "(350) that is hidden"),
    "struck": (cell(M, 6.5, font_strikeout=True), "(6.5) is struck out"),
    "a struck digit": (rich(B, "35", {"font_strikeout": True}, "0"), "struck out"),
    "a struck id": (cell(0, "G9", font_strikeout=True), "(G9) is struck out"),
    "crossed": (cell(SEISMIC, "○", diag_type=3, diag_border=1), "struck out"),
    "merged across": (across, "across several headers"),
    "an error": (lambda sheet, _, row=1: sheet.write_formula(row, SEISMIC, "=1/0", None, "#DIV/0!"), "error"),
}
XLSX_CELLS = {
    "figures among words": (cell(AS, 525, num_format='0"-φ"00'), NG),
    "a point among figures": (cell(M, 195, num_format='0"."0'), NG),
    "white in the format": (cell(SEISMIC, 1, num_format="[White]0"), "hidden"),
    "text in an empty format": (cell(SEISMIC, "○", num_format=";;;"), "hidden"),
    "a zero that is not shown": (cell(M, 0, num_format="#,###"), "hidden"),
    "no zeros": (lambda sheet, _: (sheet.hide_zero(), sheet.write(1, M, 0)), "hidden"),
    "white by a condition": (ruled(font_color="white"), "hidden"),
    "struck by a condition": (ruled(font_strikeout=True), "struck out"),
    "a struck header": (lambda sheet, styled: sheet.write(0, M, HEAD[M], styled(font_strikeout=True)), "header"),
    "a text box": (lambda sheet, _: sheet.insert_textbox("L1", "単位: kN·m"), "disagrees"),
    "a printed header": (lambda sheet, _: sheet.set_header("&R(×1000)"), "multiplier"),
}


def outcome(table, position, expected):
    if isinstance(expected, str):
        return (
            expected
            if table.statuses[position] == "error" and expected in table.said(position)
            else table.said(position)
        )
    return table.results[position]["ratio"] or table.said(position)


@pytest.mark.parametrize("name", CELLS | XLSX_CELLS)
def test_a_cell_is_read_as_shown_or_is_an_error(read, name):
    change, expected = (CELLS | XLSX_CELLS)[name]
    assert outcome(read(workbook(change), "t.xlsx"), 0, expected) == expected


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_the_same_holds_in_other_formats(read, soffice, tmp_path, tmp_path_factory, suffix):
    def change(sheet, styled):
        for row, (alter, _) in enumerate(CELLS.values(), 1):
            alter(sheet, styled, row)
        sheet.write_formula(last - 1, M, f"=I{last}+J{last}", None, 19.5)
        sheet.write(last - 1, 10, "5 cm2")
        sheet.write(0, 10, "As_c")
        sheet.set_column(10, 10, None, None, {"hidden": True})
        sheet.write_formula(last - 2, M, f"=SUM(I{last - 1}:J{last - 1})", None, 19.5)
        sheet.write_formula(last, M, f"=MAX(I{last + 1},1)+SUM(J{last + 1}:K{last + 1})*1.5/1.5", None, 6.5)
        sheet.set_row(last - 2, None, None, {"hidden": True})

    last = len(CELLS) + 3
    (tmp_path / "t.xlsx").write_bytes(workbook(change, [HEAD, *([f"G{n}0", *G2[1:]] for n in range(last))]))
    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", suffix, "t.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=180)
    table = read((tmp_path / f"t.{suffix}").read_bytes(), f"t.{suffix}")
    expected = {name: each for name, (_, each) in CELLS.items()} | {"hidden row": NG, "hidden column": "hidden column"}
    expected["stale"] = "(6.5) may be stale"
    assert {name: outcome(table, at, each) for at, (name, each) in enumerate(expected.items())} == expected
    assert "hidden in its sheet" in table.noticed(len(CELLS))
    assert ("stale formulas" in table.notes) == (suffix == "xls")


def xlsb(rows, hidden_column):
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 9)) + record(390)
    sheet += record(60, struct.pack("<4IH", hidden_column, hidden_column, 2000, 0, 1)) + record(391) + record(145)
    for number, row in enumerate(rows):
        sheet += record(0, struct.pack("<IIH7x", number, 0, 300))
        for column, value in ((column, value) for column, value in enumerate(row) if value is not None):
            kind, body = (6, text(value)) if isinstance(value, str) else (5, struct.pack("<d", value))
            kind, body = (3, b"\x07") if value == "#DIV/0!" else (kind, body)
            sheet += record(kind, struct.pack("<II", column, 0) + body)
    link = '<Relationships><Relationship Id="r1" Type="http://x/{}" Target="{}"/></Relationships>'
    book = record(131) + record(143) + record(156, struct.pack("<II", 0, 1) + text("r1") + text("桁")) + record(144)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("_rels/.rels", link.format("officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/workbook.bin", book + record(157, bytes(26)) + record(132))
        archive.writestr("xl/_rels/workbook.bin.rels", link.format("worksheet", "worksheets/sheet1.bin"))
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))
    return content.getvalue()


def test_a_binary_workbook_says_what_could_not_be_seen(read):
    rows = [HEAD, G2, ["G3", *G2[1:7], "○"], ["G4", *G2[1:7], "#DIV/0!"]]
    table = read(xlsb(rows, SEISMIC), "t.xlsb")
    assert (table.statuses, table.results[0]["ratio"]) == (["ng", "error", "error"], NG)
    assert "hidden column" in table.said(1)
    assert "number formats" in table.notes


def test_an_old_workbook_whose_sectors_run_in_a_loop(read):
    def entry(name, kind, child, first, size):
        title = name.encode("utf-16-le")
        return struct.pack("<64sHBx3i36xii4x", title, len(title) + 2, kind, -1, -1, child, first, size)

    def sector(*numbers):
        return struct.pack(f"<{len(numbers)}i", *numbers).ljust(512, b"\xff")

    head = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H10x9i", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, 2, 1, -2, 0, 0
    )
    directory = (entry("Root Entry", 5, 1, 3, 512) + entry("Workbook", 2, -1, 0, 128)).ljust(512, b"\0")
    content = head.ljust(512, b"\xff") + sector(-3, -2, -2, -2) + directory + sector(1, 0) + bytes(512)
    with pytest.raises(KijunError, match="damaged") as raised:
        read(content, "t.xls")
    assert "without end" in str(raised.value.__cause__)


@pytest.mark.parametrize("cut", [100, 600])
def test_a_damaged_binary_workbook(read, cut):
    with pytest.raises(KijunError, match="damaged"):
        read(xlsb([HEAD, G2], 0)[:cut], "t.xlsb")


@pytest.mark.parametrize("options", [(None, None, {"hidden": True}), (0.1,)])
def test_a_hidden_column_may_supply_a_required_input_but_not_override_a_default(read, options):
    def hide(sheet, _):
        sheet.set_column(M, M, *options)
        sheet.set_column(SEISMIC, SEISMIC, *options)

    table = read(workbook(hide, [HEAD, G2, ["G3", *G2[1:7], "×"], ["G4", *G2[1:7], "○"]]), "t.xlsx")
    assert table.statuses == ["ng", "ng", "error"]
    assert table.notes == "t.xlsx, sheet '桁': column 'F M [t*m]' is hidden, and is read because its input is required."
    assert table.members.place(2, table.results[2]["problems"][0]["field"]).en.endswith("row 4, column H")


def test_a_hidden_column_waives_nothing(read):
    rows = [[*HEAD, "waive.concrete.by", "waive.concrete.reason"], [*G2, "担当者", "補強済み"]]
    table = read(workbook(lambda sheet, _: sheet.set_column("K:L", None, None, {"hidden": True}), rows), "t.xlsx")
    assert table.statuses == ["error"]


def test_filtered_rows_are_read_and_named(read):
    def filtered(sheet, _):
        sheet.autofilter("A1:J3")
        sheet.set_row(1, None, None, {"hidden": True})

    table = read(workbook(filtered, [HEAD, G2, ["G3", *G2[1:]]]), "t.xlsx")
    assert (table.statuses, table.noticed()) == (["ng", "ng"], "")
    assert "a filter hides were read too: 1 (G2)" in table.notes


@pytest.mark.parametrize(("top", "under", "status"), [("", "○", "error"), ("×", "○", "error"), ("×", "×", "ng")])
def test_a_value_under_a_merge(read, top, under, status):
    def merge(sheet, styled):
        sheet.merge_range("H2:H3", top, styled())
        sheet.write("H3", under)

    assert read(workbook(merge, [HEAD, G2, ["G3", *G2[1:]]]), "t.xlsx").statuses == ["ng", status]


BEHIND, BY_A_PROGRAM = 'calcMode="manual" calcOnSave="0"', 'fullCalcOnLoad="1"'


@pytest.mark.parametrize(
    ("formula", "saved", "settings", "status"),
    [
        *(("I2+J2", 6.5, settings, "error") for settings in ("", BEHIND, BY_A_PROGRAM, 'calcMode="manual"')),
        ("I2+J2", 19.5, BEHIND, "ng"),
        ("K2", 6.5, BEHIND, "error"),  # right in itself, but from a cell that is stale
        ("VLOOKUP(A2,A1:J2,9,0)+J2", 19.5, "", "ng"),
        ("VLOOKUP(A2,A1:J2,9,0)+J2", 19.5, BEHIND, "error"),
        ("VLOOKUP(A2,A1:J2,9,0)+J2", 19.5, 'calcCompleted="0"', "error"),
        ("IF(AND(A2=\"g2\",I2<J2),ROUND(SUM('桁'!$I$2:J2)-0.05,1),0)", 19.5, BEHIND, "ng"),
        ("-2^2*5-50%+MAX(H2,0)", 19.5, BEHIND, "ng"),
        ("F2", 19.5, BEHIND, "error"),
    ],
)
def test_a_formula_counts_unless_its_result_may_be_stale(read, formula, saved, settings, status):
    def change(sheet, _):
        sheet.write_formula("F2", formula, None, saved)
        sheet.write("K1", "#M")
        sheet.write_formula("K2", "I2+J2", None, 6.5)

    table = read(workbook(change, settings=settings), "t.xlsx")
    assert table.statuses == [status]
    assert ("stale" in table.said()) == (status == "error")


def with_xml(content, old, new):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
        assert old in source.read("xl/worksheets/sheet1.xml").decode()
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old.encode(), new.encode()))
    return result.getvalue()


def test_a_shared_formula_moves_with_its_cell(read):
    content = workbook(None, [HEAD, G2, ["G3", *G2[1:8], 10, 10], ["G4", *G2[1:]]], BEHIND)
    content = with_xml(content, '"F2">', '"F2"><f t="shared" ref="F2:F4" si="0">I2+J2</f>')
    for reference in ("F3", "F4"):
        content = with_xml(content, f'"{reference}">', f'"{reference}"><f t="shared" si="0"/>')
    assert read(content, "t.xlsx").statuses == ["ng", "error", "ng"]


def test_a_cell_that_holds_its_text_twice(read):
    content = with_xml(workbook(), '"D2"><v>70</v>', '"D2" t="inlineStr"><v>70</v><is><t>70</t></is>')
    assert read(content, "t.xlsx").given("d") == [70]


@pytest.mark.parametrize(
    ("area", "moment", "status"),
    [
        ("24,544", 19.5, "error"),
        ("24,544", "1,000,019.5", "error"),
        (24.544, "650.000", "ng"),
        ("24.54", "1,950", "ng"),
    ],
)
def test_a_number_stored_as_text_with_a_mark(read, area, moment, status):
    assert read(workbook(rows=[HEAD, [*G2[:AS], area, moment, 160]]), "t.xlsx").statuses == [status]


@pytest.mark.parametrize(("width", "depth", "ratio"), [("b", "d", NG), ("b", "d [mm]", NG), ("b", "d [cm]", None)])
@pytest.mark.parametrize("has_id_above", [False, True])
def test_the_unit_of_a_merged_group_header(read, width, depth, ratio, has_id_above):
    def group(sheet, styled):
        sheet.merge_range("C1:E1", "寸法 (mm)", styled())

    names = [width, depth, "As", *HEAD[M:7]]
    head = [HEAD[:2], [None, None, *names]] if has_id_above else [[], [*HEAD[:2], *names]]
    table = read(workbook(group, [*head, [*G2[:2], 350, 700, *G2[AS:7]]]), "t.xlsx")
    assert table.results[0]["ratio"] == ratio
    assert ("'寸法 (mm)' in C1 disagrees" in table.said()) == (ratio is None)
