"""Getting members in and out, in Chromium."""

import json
import tomllib
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect
from studio.using import HEADER, LINKED, Tab, serving

from kijun.studio.server import Studio

ROWS = "G1\t30\t55\t4-φ22\t6.5\t160\r\nG2\t30\t55\t4-φ22\t20\t160\r\nG3\t30\t55\t4-φ22\t\t160\r\n"


def test_rows_pasted_with_their_header_even_into_a_field(tab):
    tab.add_beam()
    tab.find("#member-b").focus()
    tab.paste(f"{HEADER}\r\n{ROWS}")
    tab.choose("rc1931.rect")
    tab.answer("後ろに追加する")
    tab.expect_rows("OK", "OK", "NG", "入力不足")
    tab.cell(1, "id").click()
    tab.find("#member-M").select_text()
    tab.paste("20\r\n")  # one cell is only text
    tab.expect_rows("OK", "NG", "NG", "入力不足")


def test_an_import_keeps_waivers_or_says_that_they_go_and_can_be_undone(tab):
    header = f"{HEADER}\twaive.concrete.by\twaive.concrete.reason\t備考"
    tab.paste_beams("G1\t30\t55\t4-φ22\t6.5\t100\t照査担当\t増厚済み\t端桁\r\n", header)
    tab.expect_rows("照査省略あり")
    again = "id\tM [t·m]\r\nG1\t6\r\nG2\t5\r\n"
    tab.paste(again)
    tab.choose("rc1931.rect")
    tab.answer("更新する")
    tab.expect_rows("照査省略あり", "入力不足")
    expect(tab.column("M")).to_have_text(["6", "5"])

    tab.paste(again)
    tab.choose("rc1931.rect")
    expect(tab.dialog).to_contain_text("行: 2, 照査省略: 1")
    tab.answer("置き換える")
    tab.expect_rows("入力不足", "入力不足")
    tab.keys("ControlOrMeta+Z", "ControlOrMeta+Z")
    tab.expect_rows("照査省略あり")
    expect(tab.column("備考")).to_have_text(["端桁"])
    tab.keys("ControlOrMeta+Y")
    tab.expect_rows("照査省略あり", "入力不足")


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
    expect(tab.find("#notice .problem")).to_contain_text("old.xls")
    tab.expect_rows("OK", "エラー")


def test_a_shift_jis_table_is_chosen_and_comes_back_as_a_workbook(tab, tmp_path):
    (tmp_path / "beams.csv").write_bytes(f"{HEADER}\r\n{ROWS}".replace("\t", ",").replace("·", "・").encode("cp932"))
    tab.press("表を読み込む")
    tab.dialog.locator("[type=file]").set_input_files(tmp_path / "beams.csv")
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


def kept(tab, words):
    return tab.page.expect_response(lambda done: "unsaved/keep" in done.url and words in done.request.post_data)


def test_two_tabs_each_keep_their_work_and_none_is_dropped_unasked(new_tab):
    first, second = new_tab(), new_tab()
    for tab, moment in ((first, "7"), (second, "8")):
        tab.add_beam()
        with kept(tab, f"{moment} tf"):
            tab.type(M=moment)
    for tab in (first, second):
        tab.page.close()
    again = new_tab()
    expect(again.find("#member-M")).to_have_value("8")
    again.find("#left-behind").get_by_role("button", name="開く").click()
    expect(again.find("#member-M")).to_have_value("7")
    again.page.reload()
    expect(again.find("#member-M")).to_have_value("7")
    expect(again.find("#left-behind p")).to_have_count(1)
    again.press("新規")
    again.answer("キャンセル")
    again.expect_rows("OK")


def test_work_outlives_a_restart_and_can_be_taken_away_while_the_server_is_gone(tab, folder):
    tab.add_beam()
    with kept(tab, "7 tf"):
        tab.type(M="7")
    tab.page.route("**/api/**", lambda route: route.abort())
    tab.type(M="7.5")
    rescued = json.loads(tab.download("作業をダウンロード", folder.parent / "work.json").read_text(encoding="utf-8"))
    assert rescued["members"][0]["M"] == "7.5 tf*m"
    with serving(Studio(folder, "ja")) as restarted, tab.page.context.browser.new_context() as context:
        expect(Tab(context.new_page(), restarted.address).find("#member-M")).to_have_value("7")


def test_the_note_of_the_first_release_still_opens(folder, new_tab):
    member = {"id": "G1", "calc": "rc1931.rect", "M": "7 tf*m"}
    state = {"document": {"project": {}, "members": [member]}, "name": "旧", "digest": "", "row": 0, "isDirty": True}
    (folder / ".kijun").mkdir()
    (folder / ".kijun/unsaved.json").write_text(json.dumps({"format": 1, "state": state}), encoding="utf-8")
    tab = new_tab()
    expect(tab.find("#member-M")).to_have_value("7")
    expect(tab.find("#project-name")).to_have_text("旧")


def test_a_named_file_opens_and_keeps_its_structure_and_comments(studio, folder, new_tab, cli):
    (folder / "橋.toml").write_text(LINKED, encoding="utf-8")
    studio.desk.opens = "橋.toml"
    tab = new_tab()
    # 3 t alone at midspan gives 6 t·m; σc is then 37.7 against 53.33, and at 13 t·m 81.7 against 80.
    tab.expect_rows("計算のみ", "OK", "NG", "OK", "OK")
    expect(tab.cell(1, "M")).to_have_text("←F1!M_max")
    axle = tab.find("[data-field=axles] [aria-rowindex='2'] [data-column=P]")
    axle.click()
    tab.keys(["6"], "Enter")
    tab.expect_rows("計算のみ", "NG", "NG", "NG", "OK")
    tab.paste("0.5\r\n")  # a new axle, which lacks its place
    expect(tab.cell(0, "axles")).to_have_text("2 件")
    tab.keys("ControlOrMeta+Z", "ControlOrMeta+Z")
    tab.enter(0, "id", "床組")
    tab.enter(1, "b", "32")
    expect(tab.column("b")).to_have_text(["", "32", "32", "32", "32"])
    tab.keys("ControlOrMeta+S")
    expect(tab.find("#unsaved")).to_be_hidden()
    saved = (folder / "橋.toml").read_text(encoding="utf-8")
    assert tomllib.loads(saved) == tomllib.loads(LINKED.replace('"F1"', '"床組"').replace("30 cm", "32 cm"))
    assert "# 架空の橋\n" in saved and 'As = "5-φ25"  # 増設後' in saved
    assert len(cli("check", folder / "橋.toml", "--json").json["members"]) == 5


def test_a_dropped_report_is_verified(tab, tmp_path):
    tab.drop(Path(__file__).parents[1] / "audit/format-1.pdf")
    expect(tab.find("#verdict-on-pdf")).to_contain_text("検証成功")
    (tmp_path / "other.pdf").write_bytes(b"not one")
    tab.drop(tmp_path / "other.pdf")
    expect(tab.find("#verified")).to_contain_text("PDF ではありません")
