"""The grid, in Chromium. In these beams σc is 6.285 kgf/cm² for each t·m, against 53.33, so 8.48 t·m is the most."""

import re

from playwright.sync_api import expect
from studio.using import HEADER

ROWS = "".join(f"G{n}\t30\t55\t4-φ22\t{moment}\t160\r\n" for n, moment in enumerate((6.5, 12, 3, 9), 1))
CASES = "G1\t常時\t30\t55\t4-φ22\t3\t160\r\nG1\t群集\t30\t55\t4-φ22\t8\t160\r\n"


def test_a_section_is_shared_by_its_load_cases_and_a_force_is_not(tab):
    tab.paste_beams(CASES, HEADER.replace("id", "id\tcase"))
    tab.type(d="45")
    tab.expect_rows("OK", "NG")
    tab.enter(1, "d", "60")
    tab.enter(0, "M", "4")
    expect(tab.column("d")).to_have_text(["60", "60"])
    expect(tab.column("M")).to_have_text(["4", "8"])

    tab.find("#member-b").focus()
    tab.find("[data-field=b] .alone input").check()
    tab.type(b="35")
    expect(tab.column("b")).to_have_text(["30", "35"])
    expect(tab.cell(0, "b")).to_have_class(re.compile("differs"))
    tab.press("この値にそろえる")
    tab.press("＋ 荷重ケース")
    expect(tab.column("b")).to_have_text(["35", "35", "35"])
    tab.expect_rows("OK", "OK", "入力不足")
    tab.cell(0, "d").click()
    tab.paste("70\r\n60\r\n")  # a case that is given the value it has keeps it
    expect(tab.column("d")).to_have_text(["70", "60", "70"])


def test_where_the_rules_do_not_say_what_is_shared_the_user_is_asked(office, tab):
    tab.add("office:1", sigma_28="150", sigma_c="40")
    tab.press("＋ 荷重ケース")
    tab.enter(1, "sigma_c", "60")
    tab.answer("このケースだけ")
    tab.expect_rows("OK", "NG")
    tab.enter(0, "sigma_28", "190")
    tab.answer("すべてのケース")
    tab.expect_rows("OK", "OK")
    expect(tab.column("sigma_c")).to_have_text(["40", "60"])


def test_keys_ranges_and_undoing_work_as_in_a_spreadsheet(tab):
    tab.paste_beams(ROWS)
    expect(tab.page.get_by_role("grid", name="部材")).to_have_attribute("aria-rowcount", "6")
    tab.cell(0, "b").click()
    tab.keys(["35"], "Tab", ["60"], "Enter", ["40"], "ArrowRight", ["99"], "Escape")
    expect(tab.column("b")).to_have_text(["35", "40", "30", "30"])
    expect(tab.column("d")).to_have_text(["60", "55", "55", "55"])
    expect(tab.find("#verdict")).to_contain_text("G2")

    tab.keys("ArrowUp", "Shift+ArrowLeft", "Shift+ArrowDown")
    assert tab.copied() == "35\t60\n40\t55\n"
    tab.keys("ControlOrMeta+Shift+ArrowDown", "ControlOrMeta+D")
    expect(tab.column("d")).to_have_text(["60"] * 4)
    tab.keys("Delete")
    tab.expect_rows(*["入力不足"] * 4)
    tab.keys("ControlOrMeta+Z", "ControlOrMeta+Z")
    expect(tab.column("b")).to_have_text(["35", "40", "30", "30"])

    tab.cell(3, "b").click()
    tab.paste("３２\t570 mm\r\n33\t58\r\n")  # past the last row
    expect(tab.column("d")).to_have_text(["60", "55", "55", "570 mm", "58"])
    tab.cell(0, "seismic").click(position={"x": 5, "y": 12})
    tab.keys("Alt+ArrowDown", "ArrowDown", "Enter", ["×"], "Enter")
    expect(tab.column("seismic")).to_have_text(["はい", "いいえ", "", "", ""])

    # All of it, with its headers, reads back as the same members.
    tab.expect_rows("OK", "NG", "OK", "OK", "入力不足")
    tab.keys("ControlOrMeta+A")
    whole, ratios = tab.copied(), tab.column("ratio").all_text_contents()
    tab.paste(whole)
    tab.answer("置き換える")
    expect(tab.find("#notice")).to_contain_text("読み込んだ行数: 5")
    expect(tab.column("ratio")).to_have_text(ratios)


def test_an_ime_types_into_a_cell_from_its_first_key(tab):
    tab.paste_beams(ROWS)
    tab.cell(0, "id").click()
    for reading in ("s", "し", "しゅげた"):
        tab.compose(reading)
    tab.find("#grid textarea").dispatch_event("keydown", {"key": "Enter", "isComposing": True, "bubbles": True})
    tab.settle("主桁")
    tab.compose("いち")
    tab.settle("一")
    tab.keys("Enter")
    expect(tab.column("id")).to_have_text(["主桁一", "G2", "G3", "G4"])


def test_sorting_and_filtering_keep_a_mended_row_in_view(tab):
    tab.paste_beams(ROWS)
    expect(tab.find("#tally .badge")).to_have_text(["NG 2", "OK 2"])
    tab.press("照査比 並べ替え")
    expect(tab.column("id")).to_have_text(["G2", "G4", "G1", "G3"])
    tab.press("NG 2")
    tab.enter(0, "M", "1")
    tab.expect_rows("OK", "NG")
    expect(tab.find("#tally .badge")).to_have_text(["NG 1", "OK 3"])
    tab.enter(1, "M", "1")
    tab.press("NG 0")  # the filter that is on can still be seen, and taken off
    tab.keys(*["ControlOrMeta+Z"] * 3)
    tab.expect_rows("OK", "NG", "OK", "NG")


def test_a_long_table_sends_only_the_member_that_changed(tab):
    tab.paste_beams("".join(f"G{n}\t30\t55\t4-φ22\t6.5\t160\n" for n in range(500)))
    expect(tab.find("#tally .badge")).to_have_text(["OK 500"])
    assert tab.column("id").count() < 50
    tab.keys("ControlOrMeta+ArrowDown")
    with tab.page.expect_request("**/api/verdicts*") as sent:
        tab.enter(499, "M", "9")
    assert [each["id"] for each in sent.value.post_data_json["document"]["members"]] == ["G499"]
    expect(tab.cell(499, "standing")).to_have_text("NG")
    tab.keys("ControlOrMeta+End")
    expect(tab.cell(499, "standing")).to_be_in_viewport(ratio=0.9)


def test_a_value_is_taken_from_another_member_and_a_linked_copy_follows_its_model(tab):
    tab.add("steel1956.simple_span")
    tab.add_beam()
    tab.find("#member-M").focus()
    tab.find("[data-field=M] [data-does=take]").click()
    tab.answer("使う", value="M")
    expect(tab.find("#member-M")).to_have_value("←M1!M")
    expect(tab.verdict).not_to_have_text("OK")  # its source has no number yet
    tab.type(M="6.5")
    tab.press("連動して複製")
    tab.enter(2, "d", "45")
    tab.enter(1, "M", "8")
    tab.expect_rows("入力不足", "OK", "NG")
    tab.cell(1, "id").click()
    tab.press("行を削除")
    tab.expect_rows("入力不足", "NG")
