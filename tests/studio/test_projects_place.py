"""Getting members in and out, in Chromium."""

import openpyxl
import pytest
from playwright.sync_api import expect
from studio.using import HEADER

ROWS = "G1\t30\t55\t4-φ22\t6.5\t160\r\nG2\t30\t55\t4-φ22\t20\t160\r\nG3\t30\t55\t4-φ22\t\t160\r\n"


def test_rows_pasted_from_excel_even_into_a_field(tab):
    tab.add_beam()
    tab.find("#member-b").focus()
    tab.paste(f"{HEADER}\r\n{ROWS}")
    tab.choose("rc1931.rect")
    tab.answer("後ろに追加する")
    tab.expect_rows("OK", "OK", "NG", "入力不足")
    expect(tab.find("#member-M")).to_have_value("6.5")
    expect(tab.find("[data-field=M] [data-part=unit]")).to_have_value("tf*m")

    tab.find("#member-M").select_text()
    tab.paste("20\r\n")  # one cell is only text
    tab.expect_rows("OK", "NG", "NG", "入力不足")
    tab.page.get_by_label("OK 以外だけ表示").check()
    expect(tab.find("#rows .row:visible")).to_have_count(3)


def test_a_dropped_workbook_and_one_that_cannot_be_read(tab, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["calc", *HEADER.split("\t")])
    workbook.active.append(["rc1931.rect", "主桁", 30, 55, "4-φ22", 6.5, 160])
    workbook.active.append(["rc1931.rect", "横桁", 30, 55, "4-φ22", "六", 160])
    workbook.save(tmp_path / "床組.xlsx")
    tab.drop(tmp_path / "床組.xlsx")
    tab.expect_rows("OK", "エラー")
    expect(tab.find("#project-name")).to_have_text("床組")

    (tmp_path / "old.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    tab.drop(tmp_path / "old.xls")
    expect(tab.find("#notice")).to_contain_text(".xlsx か CSV で保存し直して")
    tab.expect_rows("OK", "エラー")


def test_a_shift_jis_table_is_chosen_and_comes_back_as_a_workbook(tab, tmp_path):
    (tmp_path / "beams.csv").write_bytes(f"{HEADER}\r\n{ROWS}".replace("\t", ",").replace("·", "・").encode("cp932"))
    tab.press("表を読み込む")
    tab.dialog.locator("[type=file]").set_input_files(tmp_path / "beams.csv")
    tab.answer("読み込む")
    tab.choose("rc1931.rect")
    tab.expect_rows("OK", "NG", "入力不足")
    sheets = openpyxl.load_workbook(tab.report("Excel", tmp_path / "out.xlsx"), data_only=True)
    cells = [cell for sheet in sheets for row in sheet.values for cell in row]
    assert "G2" in cells and pytest.approx(40.85, abs=0.01) in cells


def test_a_saved_project_serves_the_commands_and_is_never_overwritten(tab, folder, cli):
    tab.add_beam()
    tab.press("表紙")
    tab.answer("設定", title_ja="試験橋")
    tab.press("保存")
    tab.answer("保存", name="../試験橋")
    expect(tab.dialog).to_contain_text("この名前はファイルに使えません")
    tab.answer("保存", name="試験橋")
    expect(tab.find("#unsaved")).to_be_hidden()
    file = folder / "試験橋.toml"
    assert 'title = "試験橋"' in file.read_text(encoding="utf-8")
    assert cli("check", file, "--json").json["members"][0]["ratio"] == pytest.approx(0.766, abs=1e-3)

    theirs = file.read_text(encoding="utf-8").replace("30 cm", "35 cm")
    file.write_text(theirs, encoding="utf-8")
    tab.type(M="7")
    tab.press("保存")
    expect(tab.dialog).to_contain_text("ほかで変更されました")
    tab.answer("保存", name="試験橋2")
    expect(tab.find("#project-name")).to_have_text("試験橋2")
    assert file.read_text(encoding="utf-8") == theirs
    tab.open("試験橋.toml")
    expect(tab.find("#member-b")).to_have_value("35")


def test_unsaved_work_outlives_its_tab_and_is_not_dropped_unasked(tab, new_tab):
    tab.add_beam()
    with tab.page.expect_response(lambda done: "/keep" in done.url and "7 tf" in done.request.post_data):
        tab.type(M="7")
    tab.page.close()
    again = new_tab()
    expect(again.find("#member-M")).to_have_value("7")
    again.press("新規")
    again.answer("キャンセル")
    again.expect_rows("OK")
    again.press("新規")
    again.answer("はい")
    expect(again.find("#welcome")).to_be_visible()
