"""Editing rules and reading clauses, in Chromium."""

import re

from playwright.sync_api import expect
from studio.using import OFFICE


def test_a_table_cell_is_changed_in_the_form(tab):
    tab.open_rule("steel1956:9.1", "L荷重")
    row = tab.find("#rule-form [data-item=P] tr", has_text="一等橋")
    row.locator("input").fill("五千")
    expect(row.locator(".fault")).to_contain_text("数として読めません")
    expect(tab.find("#save-rules")).to_be_disabled()
    row.locator("input").fill("５，５００")
    expect(tab.find("#typeset")).to_contain_text("5,500")
    assert re.search(r"\| first +\| alpha \* 5500 \[kgf/m\]", tab.source.input_value())


def test_an_ime_types_into_the_form_and_the_text(office, tab):
    tab.open_office_rule()
    label = tab.page.get_by_label("許容曲げ圧縮応力度、名称、ja")
    label.fill("")
    for reading in ("せ", "せんだん"):
        tab.compose(reading)
        expect(tab.find("#typeset")).to_contain_text(f"{reading} [")
    tab.settle("剪断")
    expect(tab.find("#changes ins")).to_contain_text("剪断")
    expect(label).to_have_value("剪断")

    tab.show_text()
    before = tab.source.input_value()
    tab.retype('"剪断"', '"剪断の"')
    tab.page.keyboard.press("ArrowLeft")
    for reading in ("き", "きょようち"):
        tab.compose(reading)
        expect(tab.find("#typeset")).to_contain_text(f"剪断の{reading} [")
    tab.settle("許容値")
    expect(tab.find("#coloured")).to_contain_text('"剪断の許容値"')
    tab.save_rules()
    assert office.read_text(encoding="utf-8") == before.replace('"剪断"', '"剪断の許容値"')


def test_a_change_saved_in_another_tab_is_a_conflict(office, folder, new_tab):
    mine, theirs = new_tab(), new_tab()
    for tab in (mine, theirs):
        tab.open_office_rule()
    with mine.page.expect_response("**/drafts/keep*"):
        mine.cap.fill("60")
    theirs.cap.fill("55")
    expect(theirs.find("#notice")).to_contain_text("別のタブの下書き")
    assert any("at most 60" in each.read_text(encoding="utf-8") for each in folder.glob(".kijun/set-aside/*"))
    theirs.save_rules()
    expect(mine.find("#conflict .removed")).to_contain_text("at most 55")
    expect(mine.find("#conflict .added")).to_contain_text("at most 60")
    expect(mine.find("#save-rules")).to_be_disabled()
    with mine.page.expect_download() as download:
        mine.press("下書きをダウンロード")
    assert "/ 3, at most 60" in download.value.path().read_text(encoding="utf-8")
    mine.press("今の内容を開く")
    mine.answer("はい")
    expect(mine.cap).to_have_value("55")
    assert "/ 3, at most 55" in office.read_text(encoding="utf-8")


def test_a_change_on_disk_while_signing_is_not_overwritten(office, tab):
    tab.open_office_rule()
    tab.cap.fill("60")
    tab.find("#save-rules").click()
    theirs = office.read_text(encoding="utf-8") + "# checked\n"
    office.write_text(theirs, encoding="utf-8")
    tab.answer("保存", by="照査担当", reason="試験")
    expect(tab.dialog).to_contain_text("ほかで変更されました")
    tab.answer("キャンセル")
    expect(tab.find("#conflict")).to_contain_text("# checked")
    expect(tab.cap).to_have_value("60")
    assert office.read_text(encoding="utf-8") == theirs


def test_a_draft_is_kept_on_leaving_at_once_and_can_be_discarded(office, tab, new_tab):
    tab.open_office_rule()
    tab.cap.fill("60")
    tab.open_rule("steel1956:9.1", "L荷重")
    tab.page.close()
    again = new_tab()
    again.go("規則")
    again.find("#rule-list").get_by_role("link", name="下書き office/clauses.rule").click()
    expect(again.cap).to_have_value("60")
    again.press("破棄")
    again.answer("はい")
    expect(again.cap).to_have_value("65")
    expect(again.find("#rule-list .draft")).to_have_count(0)
    assert office.read_text(encoding="utf-8") == OFFICE


def test_a_draft_that_cannot_be_kept_stays_on_screen(office, tab):
    tab.open_office_rule()
    tab.page.route("**/api/drafts/keep*", lambda route: route.fulfill(status=422, json={"html": "<p>満杯</p>"}))
    tab.cap.fill("60")
    tab.find("#find-rule").fill("steel1956:9.1")
    tab.find("#rule-list").get_by_role("link", name="L荷重").first.click()
    expect(tab.find("#notice")).to_contain_text("満杯")
    expect(tab.cap).to_have_value("60")
    tab.press("破棄")
    tab.answer("はい")
    expect(tab.cap).to_have_value("65")


def start_a_clause(tab):
    tab.go("規則")
    tab.press("＋ 新しいパック")
    tab.answer("作る", name="office", title_ja="社内規定")
    tab.press("最初の条文を追加する")
    for name, text in {"number": "1", "title_ja": "上限", "summary_ja": "上限を下げる。"}.items():
        tab.dialog.locator(f"[name={name}]").fill(text)


def pick(tab, listed, words, value):
    tab.find(f".picker:has(#{listed}) [type=search]").fill(words)
    tab.find(f"#{listed} [value='{value}']").check()


def test_an_office_rule_amends_a_built_in_one_without_copying_it(tab):
    tab.add_beam()
    start_a_clause(tab)
    tab.dialog.locator("[name=kind]").select_option("amendment")
    pick(tab, "targets", "許容 曲げ 73", "rc1931:73.1 sigma_ca")
    assert tab.find("#targets label:visible").count() < 5
    tab.answer("下書きに追加", amount="40")
    expect(tab.find("body")).to_contain_text("先に適用する条文: rc1931:75")
    expect(tab.find("#effects .flips")).to_have_text(["M1 OK 0.77NG 1.02"])


def test_an_office_check_extends_the_calculations_of_the_open_project(tab, folder):
    tab.paste_beams("G1\t30\t55\t4-φ22\t6.5\t160\n")
    tab.expect_rows("OK")
    start_a_clause(tab)
    expect(tab.find("#extended :checked")).to_have_value("rc1931.rect")
    pick(tab, "quantities", "幅", "b")
    tab.answer("下書きに追加", side="at least", amount="36")
    expect(tab.find("#effects .flips")).to_have_text(["G1 OK 0.77NG 1.20"])
    tab.save_rules()
    tab.go("照査")
    tab.expect_rows("NG")
    expect(tab.find("#result")).to_contain_text("社内規定 第1条")
    expect(tab.find("#verdict")).to_contain_text("内蔵でない規則: 社内規定")
    assert [path.name for path in (folder / "rules").iterdir()] == ["office"]


def test_an_input_a_proviso_a_formula_and_a_row_are_added_without_syntax(office, tab):
    table = '\n  k  "係数" / "Factor"\n    table by sigma_28 [kgf/cm2]\n      | <= 200 | 1 |\n      | > 200  | 2 |\n'
    office.write_text(OFFICE + table, encoding="utf-8")
    tab.add("office:1", sigma_28="240", sigma_c="60")
    tab.open_office_rule()
    tab.press("＋ 行")
    tab.answer("下書きに追加", low_0="300", result_0="3")
    expect(tab.find("#rule-form [data-item=k] tr")).to_have_count(4)

    tab.press("＋ 入力")
    tab.answer("下書きに追加", label_ja="劣化率", name="loss", default="0.2")
    expect(tab.find("#rule-form")).to_contain_text("劣化率")
    tab.press("＋ 式")
    tab.answer("下書きに追加", label_ja="残存率", name="rest", formula="=1 - loss -")
    expect(tab.dialog).to_contain_text("式として読めません")
    tab.answer("下書きに追加", formula="=1 - loss")
    expect(tab.find("#rule-form")).to_contain_text("残存率")

    tab.press("＋ ただし書")
    tab.find("#names").get_by_role("button", name="劣化率").click()
    tab.keys([" > 0.1"])
    tab.dialog.locator("[name=formula]").focus()
    tab.find("#names").get_by_role("button", name="残存率").click()
    tab.answer("下書きに追加", operation="times")
    expect(tab.find("#effects .flips")).to_have_text(["M1 OK 0.92NG 1.15"])  # 60 / 65, and 60 / (65 × 0.8)


def test_a_search_leads_to_a_clause_its_comparison_and_its_form(tab):
    tab.go("条文")
    tab.find("#search input").fill("許容曲げ圧縮応力度")
    tab.press("検索")
    tab.find('#page [data-clause="rc1931:73.1"] a').click()
    tab.find("#page a[href$=concrete_bending]").click()
    expect(tab.find("#comparison svg")).to_be_visible()
    tab.find("#setting-sigma_28").fill("240")
    # A third of 240 is over the cap of each standard.
    expect(tab.find("#comparison .outcome")).to_contain_text(["65 kgf/cm²", "70 kgf/cm²"])
    tab.find("#setting-sigma_28").fill("240 cm")
    expect(tab.find("#comparison")).to_contain_text("次元が合いません")
    tab.page.go_back()
    tab.page.get_by_role("link", name="この規則を編集する").click()
    expect(tab.cap).to_have_value("65")
