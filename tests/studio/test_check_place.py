"""The form and its verdict, in Chromium."""

import re

from playwright.sync_api import expect
from studio.using import BEAM, OFFICE

SHOWN_OK = "#check .ok:visible:not(#verdict)"


def hold(tab, pattern):
    """Keeps requests from the server until the test lets each go."""
    held = []
    tab.page.route(pattern, lambda route: held.append(route))
    return held


def until(tab, has_happened):
    for _ in range(1200):
        if has_happened():
            return
        tab.page.wait_for_timeout(50)
    raise AssertionError("it never happened")


def test_no_ok_is_shown_from_the_moment_that_an_input_changes(tab):
    tab.add_beam()
    tab.expect_rows("OK")
    tab.find("#result [data-check=concrete]").first.click(position={"x": 5, "y": 5})
    expect(tab.find("#reasons strong.ok").first).to_be_visible()
    hold(tab, re.compile("/api/(result|verdicts|why)"))
    tab.type(M="65")
    assert tab.find(SHOWN_OK).count() == tab.find("#reasons strong:visible").count() == 0


def test_a_late_answer_never_stands_for_newer_input(tab):
    tab.add_beam()
    tab.expect_rows("OK")
    held = hold(tab, re.compile("/api/verdicts"))
    tab.type(M="6")
    until(tab, lambda: len(held) == 1)
    tab.type(M="60")
    held[0].continue_()
    until(tab, lambda: len(held) == 2)
    assert tab.find(SHOWN_OK).count() == 0
    held[1].continue_()
    expect(tab.verdict).to_have_text("NG")
    tab.expect_rows("NG")


def test_a_failed_request_leaves_no_verdict_and_is_tried_again(tab):
    tab.add_beam()
    tab.page.route("**/api/**", lambda route: route.abort())
    tab.type(M="60")
    expect(tab.find("#result")).to_contain_text("応答がありません")
    expect(tab.find("#offline")).to_be_visible()
    assert tab.find(SHOWN_OK).count() == 0
    tab.page.unroute("**/api/**")
    expect(tab.verdict).to_have_text("NG")
    tab.expect_rows("NG")
    expect(tab.find("#offline")).to_be_hidden()


def test_rules_changed_in_a_text_editor_change_the_verdict_on_screen(office, tab):
    tab.add("office:1", sigma_28="240", sigma_c="60")
    expect(tab.verdict).to_have_text("OK")
    office.write_text(OFFICE.replace("at most 65", "at most 40"), encoding="utf-8")
    expect(tab.verdict).to_have_text("NG")
    office.write_text(OFFICE.replace("at most", "at mots"), encoding="utf-8")
    expect(tab.find("#result .problem")).to_contain_text("office/clauses.rule:9")
    assert tab.find(SHOWN_OK).count() == 0
    tab.find("#result .problem a").click()
    expect(tab.find("#coloured [data-error]")).to_contain_text("at mots")
    tab.retype("at mots", "at most")
    tab.save_rules()
    tab.go("照査")
    expect(tab.verdict).to_have_text("OK")


def test_the_unit_menu_converts_the_number(tab):
    tab.add_beam()
    tab.find("[data-field=d] [data-part=unit]").select_option("mm")
    expect(tab.find("#member-d")).to_have_value("550")
    expect(tab.cell(0, "d")).to_have_text("550")
    tab.find("#grid [data-column=M] select").select_option("kN*m")
    expect(tab.find("#member-M")).to_have_value("63.743225")  # 6.5 × 9.80665
    expect(tab.find("#verdict")).to_contain_text("0.77")
    tab.keys("ControlOrMeta+Z")
    expect(tab.cell(0, "M")).to_have_text("6.5")


def test_choices_bad_cells_and_notices(tab):
    tab.add_beam()
    tab.type(d="５５")
    tab.find("#member-seismic").select_option(label="はい")
    expect(tab.find("#verdict")).to_contain_text("0.51")  # the allowable is 1.5 times
    tab.type(M="6.5 kg·cm")
    expect(tab.find("#result .notice")).to_contain_text("単位を確かめて")
    expect(tab.find("#tally")).to_contain_text("注意あり 1")
    tab.type(b="30 kg")
    expect(tab.verdict).to_have_text("エラー")
    expect(tab.find("[data-field=b] .fault")).to_contain_text("次元")
    expect(tab.cell(0, "b")).to_have_class(re.compile("bad"))
    colour = "badge => getComputedStyle(badge).backgroundColor"
    of_error = tab.verdict.evaluate(colour)
    tab.type(b="30", M="20 t·m")
    expect(tab.verdict).to_have_text("NG")
    assert tab.verdict.evaluate(colour) != of_error


def test_a_t_beam_shows_all_its_groups_at_once_and_the_drawing_marks_the_field(tab, book):
    tab.press("計算を選んで入力する 入力すると、図、計算過程、判定がその場で出ます。")
    for words, calc in (("鈑桁", "steel1956.plate_girder"), ("床版橋", "rc1931.slab"), ("T桁橋", "rc1931.tee_beam")):
        tab.find("#find-calculation").fill(words)
        expect(tab.find(f'#found-calculations [value="{calc}"]')).to_be_visible()
    tab.find(f'#found-calculations [value="{calc}"]').click()
    calculation = book.calculation(calc)
    expect(tab.find("#member-form fieldset .control:visible")).to_have_count(len(calculation.inputs))
    expect(tab.find("#member-form legend")).to_contain_text([each.label.ja for each in calculation.groups])
    expect(tab.find("#member-A_b")).to_be_visible()  # the bent bars
    for name in ("span", "b0", "As", "cover"):  # marked before the answers that lead to them
        expect(tab.find(f"[data-field={name}]")).to_have_class(re.compile("lacking|expected"))
    tab.find("#member-b0").focus()
    expect(tab.find("#result .key-drawing .in-hand").first).to_have_text("b0")


def test_a_list_takes_the_unit_beside_it(tab):
    tab.add("composite1997.fatigue", delta_f="1000; 1000", cycles="1000000、1000000", m="3")
    expect(tab.find("#result .entry[data-name=delta_f_e]")).to_contain_text("1,000 kgf/cm²")


def test_a_decision_keeps_who_made_it_when_its_value_changes(tab):
    tab.open("rc1931-tee-beam.toml")
    tab.type(impact="0.25")
    tab.find("#result span[data-name=impact]").first.click()
    expect(tab.find("#why")).to_contain_text(re.compile("0.25.*設計担当者", re.DOTALL))


def test_a_waiver_needs_a_name_and_a_reason_and_is_always_shown(tab):
    tab.add("rc1931.rect", **BEAM | {"sigma_28": "100"})
    expect(tab.verdict).to_have_text("NG")
    tab.page.get_by_text("照査を省略する").click()
    waiver = tab.find("[data-waives=concrete]")
    waiver.get_by_role("checkbox").check()
    waiver.get_by_label("決めた人").fill("照査担当")
    expect(tab.verdict).to_have_text("エラー")
    waiver.get_by_label("理由").fill("別途照査する")
    expect(tab.verdict).to_have_text("照査省略あり")
    expect(tab.find("#tally .badge")).to_have_text(["照査省略あり 1"])
    waiver.get_by_role("checkbox").uncheck()
    expect(tab.verdict).to_have_text("NG")


def test_rows_are_copied_and_removed_and_a_repeated_name_is_an_error(tab):
    tab.add_beam()
    tab.press("複製")
    tab.type(M="60")
    tab.expect_rows("OK", "NG")
    tab.type(M="6", id="M1")
    tab.expect_rows("エラー", "エラー")
    expect(tab.verdict).to_have_text("エラー")
    tab.press("行を削除")
    tab.expect_rows("OK")
    expect(tab.find("#member-M")).to_have_value("6.5")


def test_an_ime_neither_doubles_nor_loses_characters(tab, folder, cli):
    tab.add_beam()
    name = tab.find("#member-id")
    name.fill("")
    for reading in ("し", "しゅ", "しゅげた"):
        tab.compose(reading)
        expect(tab.find("#verdict")).to_contain_text(reading)
    # A change of rules makes the form anew, which must wait for the word.
    with tab.page.expect_response("**/api/schemas*"):
        (folder / "rules").mkdir()
        cli("rules", "init", folder / "rules", "--new", "office")
    tab.settle("主桁")
    tab.compose("いち")
    tab.settle("一")
    expect(tab.find("#verdict b").first).to_have_text("主桁一")
    expect(name).to_have_value("主桁一")


def test_what_users_type_stays_text(tab):
    markup = '"><img src=x onerror=alert(1)>{{7*7}}'
    tab.add("rc1931.rect", **BEAM, id=markup, case=markup)
    tab.type(b=markup)
    tab.press("複製")
    tab.cell(0, "id").click()
    expect(tab.find("#member-id")).to_have_value(markup)
    expect(tab.find("#verdict")).to_contain_text(markup)
    expect(tab.find("#grid")).to_contain_text(markup)
    assert tab.find("img").count() == 0


def test_solving_covers_every_load_case_and_goes_into_the_report(tab, tmp_path):
    # σs is 898.7 at 6.5 t·m and reaches 1,200 at 8.68; σc is 40.85 and reaches 53.33 at 8.486 t·m.
    tab.add_beam()
    tab.press("逆算")
    tab.find("#solver select").select_option("M")
    tab.press("逆算する")
    expect(tab.find("#solved .headline")).to_contain_text(re.compile(r"848,?[5-7]\d\d"))
    expect(tab.find("#solved .inference")).to_contain_text("第73条(1)")
    expect(tab.find("#solved .inference svg")).to_be_visible()

    tab.press("＋ 荷重ケース")
    tab.type(M="8.4")
    expect(tab.find("#solved")).to_be_empty()
    tab.cell(0, "id").click()
    tab.find("#solver select").select_option("As")
    tab.find("#solver input").fill("3-φ22, 4-φ22, 5-φ22")
    tab.press("逆算する")
    # Three bars would do for this row, but not for the other case.
    rows = tab.find("#solved .inference tr:has(.verdict)")
    expect(rows).to_have_text([re.compile(each, re.DOTALL) for each in ("4-φ22.*OK", "5-φ22.*OK", "3-φ22.*NG")])
    assert "3-φ22" in tab.report("HTML", tmp_path / "solved.html").read_text(encoding="utf-8")
    tab.type(b="31")
    expect(tab.find("#solved")).to_be_empty()
