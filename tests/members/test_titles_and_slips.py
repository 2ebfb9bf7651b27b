"""Units and scales that stand outside a column's own header, cells that slip, and columns that must not be skipped."""

import pytest

from kijun.problems import KijunError

pytestmark = pytest.mark.usefixtures("either_reader")

HEAD = "id,calc,b [cm],d [cm],As,σ28 [kg/cm2],M [kg·m]"
G2 = "G2,rc1931.rect,35,70,5-φ25,160,19500"  # NG 1.185
SMALL = G2.replace("19500", "1950")  # OK, if a scale is lost


@pytest.mark.parametrize(
    "scale",
    [
        "×10³",
        "(x 10^3)",
        "×103",
        "M は ×1,000",
        "単位: 千kg·m",
        "単位：1000 kg·m",
        "10倍",
        "(10³ kg·m)",
        "in thousands",
    ],
)
@pytest.mark.parametrize("where", ['"{}"\n\n{head}\n{row}', ',,,,,,"{}"\n{head}\n{row}', '{head}\n{row}\n"※ {}"'])
def test_a_multiplier_in_a_title_a_group_header_or_a_note(read, scale, where):
    table = read(where.format(scale, head=HEAD, row=SMALL))
    assert table.statuses == ["error"]
    assert "multiplier" in table.said()


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD}\n,,,,,,10³\n{SMALL}",
        f"{HEAD},備考\n{SMALL},×10",
        f"{HEAD},\n{SMALL},×10",
        f"{HEAD}\n#,,,,,,×10\n{SMALL}",
        f"断面力 (kN·m),2024/4/1\n{HEAD}\n{SMALL}",
        f",,,,,,断面力,\n{HEAD},支点\n{SMALL},19500",
        f"{HEAD},倍率\n{SMALL},10",
        f"{HEAD},単位\n{SMALL},kN·m",
        f"（単位：kN・m）\n{HEAD}\n{SMALL}",
        f"断面力表 (kN)\n{HEAD}\n{SMALL}",
        f"Units: mm\n{HEAD}\n{SMALL}",
        f",,,,,,断面力 (t·m)\n{HEAD}\n{SMALL}",
        f"{HEAD}\n{SMALL}\n注) M の単位は tf·m",
        f"{HEAD}\n{SMALL}\n,,,,,,(単位: tf·m)",
        f"id,calc,b [cm],d [cm],As,σ28 [kg/cm2],断面力 (×10),\n,,,,,,As_c,M [kg·m]\n{SMALL.replace(',1950', ',,1950')}",
    ],
)
def test_a_unit_or_scale_that_the_columns_do_not_follow(read, text):
    assert read(text).statuses == ["error"]


@pytest.mark.parametrize(
    "title",
    [
        "千歳橋 3径間×10連 S=1/100",
        "Es = 2.1×10⁶ kg/cm², σck=24 N/mm2, 断面 300×1000, H-300×100",
        "支間 (m),10,幅員,6500,mm",
        '"単位: kg, cm"',
        "特記なき寸法の単位は mm",
        "※鉄筋の径は mm",
        "Girders in span 2 (N), t=12, CM業務, 繰返し 10⁶ 回",
        "単位系: 重力単位",
    ],
)
def test_ordinary_titles(read, title):
    assert read(f"{title}\n{HEAD}\n{G2}\n").statuses == ["ng"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [("備考", "19,500"), ("remarks", "19,5"), ("担当", "19,500"), ("As_c [cm2]", "19,050"), ("備考,地震時", "19,500,")],
)
def test_a_comma_that_splits_a_number(read, header, cells):
    table = read(f"{HEAD},{header}\n{G2.replace('19500', cells)}\n{G2.replace('G2', 'G3')}\n")
    assert table.statuses == ["error", "ng"]
    assert "split at its comma" in table.said()


def test_a_split_number_that_pushes_others_along(read):
    assert (
        "split"
        in read("id,calc,b [cm],d [cm],As,M [kg·m],σ28 [kg/cm2],備考\nG2,rc1931.rect,35,70,5-φ25,19,500,160").said()
    )


@pytest.mark.parametrize(("header", "cell"), [("備考", "1935"), ("備考", "2 径間"), ("No.", "500"), ("# 旧", "500")])
def test_numbers_beside_the_inputs_that_are_no_slip(read, header, cell):
    assert read(f"{HEAD},{header}\n{G2},{cell}\n").statuses == ["ng"]


@pytest.mark.parametrize(
    "rows",
    [
        f'{SMALL},"\n{G2},"\n',
        f'{SMALL},"\n{G2},\n{G2},"\n',
        'G1,rc1931.rect,",70,5-φ25,160,1950,\nG2,rc1931.rect,",70,5-φ25,160,19500,\n',
        f'{SMALL},"同上\n{G2},径 1"\n',
    ],
)
def test_a_quote_as_a_ditto_mark_swallows_no_row(read, rows):
    with pytest.raises(KijunError, match="row 2: From a quote"):
        read(f"{HEAD},備考\n{rows}")


@pytest.mark.parametrize(
    "header",
    ["Mmin", "mmin", "Mwind", "M2", "M_L", "M(負)", "N", "Smax", "活荷重", "負の曲げ", "Axial force", "地震時M"],
)
def test_a_column_that_looks_like_a_force_is_not_skipped(read, header):
    table = read(f"{HEAD},{header}\n{SMALL},-19500\n{G2},0\n{G2.replace('G2', 'G3')},\n".replace("G2", "G1", 1))
    assert (table.statuses[0], table.statuses[2]) == ("error", "ng")


def test_a_force_under_any_header_is_not_skipped(read):
    assert read(f"{HEAD},その他\n{SMALL},19.5 t·m\n").statuses == ["error"]


@pytest.mark.parametrize("header", ["Span", "Page", "荷重番号", "応力度比", "架設年", "Type"])
def test_other_columns_of_numbers_are_skipped(read, header):
    table = read(f"{HEAD},{header}\n{G2},2\n")
    assert table.statuses == ["ng"]
    assert header in table.notes


@pytest.mark.parametrize(
    ("header", "bars", "said"),
    [
        ("As", "4-φ22@150", "4 bars in all, or 4 at each spacing"),
        ("As", "φ25×2本@150", "in all"),
        ("As", "①5-φ25", "Cannot read"),
        ("As", "16φ125", "φ"),
        ("As [cm2/m]", "10-φ25", "cannot be applied"),
        ("As (本/m)", "10-φ25", "cannot be applied"),
    ],
)
def test_bars_that_could_mean_two_things(read, header, bars, said):
    table = read(f"{HEAD.replace('As', header)}\n{G2.replace('5-φ25', bars)}\n")
    assert table.statuses == ["error"]
    assert said in table.said()


@pytest.mark.parametrize("total", ["合計,,70,140,,320,39000", "Total,,,,,,39000", ",,小計,,,,39000"])
def test_a_row_of_totals_is_skipped_and_said(read, total):
    table = read(f"{HEAD}\n{G2}\n{G2.replace('G2', 'G3')}\n{total}\n")
    assert (table.statuses, table.notes) == (["ng", "ng"], "t.csv, row 4: skipped as a row of totals.")


def test_a_section_under_the_sum_of_its_loads_is_checked(read):
    head, section = HEAD.replace("calc", "case"), "35,70,5-φ25,160"
    by_id = f"死荷重,,{section},9000\n活荷重,,{section},10500\n合計,,{section},19500"
    by_case = f"G2,死荷重,{section},9000\n,活荷重,{section},10500\n,合計,{section},19500"
    for rows in (by_id, by_case):
        assert read(f"{head}\n{rows}", calc="rc1931.rect").statuses == ["ok", "ok", "ng"]
