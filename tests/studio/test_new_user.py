"""Things that someone does on a first day, in Chromium."""

import docx
import openpyxl
from playwright.sync_api import expect
from studio.using import ALLOWABLES, BEAM, HEADER, pdf_text

from kijun.files import bundled

SHIPPED = (bundled("rules") / ALLOWABLES).read_bytes()


def test_a_beam_is_checked_traced_to_its_article_and_reported(tab, tmp_path):
    tab.add("rc1931.rect")
    expect(tab.verdict).to_have_text("入力不足")
    tab.type(id="G1", **BEAM)
    expect(tab.verdict).to_have_text("OK")
    expect(tab.find("#verdict")).to_contain_text("0.77")
    expect(tab.find("#result svg").first).to_contain_text("b = 30 cm")

    tab.find("#result span[data-name=sigma_ca]").first.click()
    expect(tab.find("#why")).to_contain_text("53.33")
    tab.find("#why").get_by_role("link", name="第73条(1)").click()
    expect(tab.find("#page h1")).to_contain_text("コンクリートの許容応力度")
    expect(tab.find("#page")).to_contain_text("RC 1931 第73条(1)")

    tab.go("照査")
    word = docx.Document(tab.report("Word", tmp_path / "beam.docx")).element.xml
    assert "G1" in word and "40.85" in word


def test_an_office_workbook_goes_in_one_ng_is_mended_and_a_report_comes_out(tab, folder, tmp_path, cli):
    workbook = openpyxl.Workbook()
    workbook.active.append(["試験橋 主桁一覧"])
    workbook.active.append(["符号", "桁幅(mm)", "有効高さ", "主鉄筋", "曲げモーメント(t・m)", "強度(kg/cm2)", "担当"])
    workbook.active.append(["G1", 300, 550, "4-φ22", 6.5, 160, "一係"])
    workbook.active.append(["G2", 300, 550, "4-φ22", 9.5, 160, "二係"])  # σc is 59.7 against 53.33
    workbook.save(folder / "主桁.xlsx")
    tab.drop(folder / "主桁.xlsx")
    tab.choose("rc1931.rect")
    depth = tab.find("#mapping tr[data-header=有効高さ]")
    expect(depth).to_contain_text("推定")
    expect(depth.locator("[data-part=input]")).to_have_value("d")
    expect(tab.find("#bench")).to_be_hidden()  # nothing is read by a guess until it has been seen
    depth.locator("[data-part=unit]").select_option("mm")
    tab.answer("この対応で読み込む")
    tab.expect_rows("OK", "NG")
    mapped = cli("check", folder / "主桁.xlsx", "--columns", folder / "主桁.columns.toml", "--json")
    assert [each["status"] for each in mapped.json["members"]] == ["ok", "ng"]

    tab.press("NG 1")
    expect(tab.column("id")).to_have_text(["G2"])
    tab.enter(0, "d", "650")
    tab.expect_rows("OK")
    tab.save("主桁")
    assert '"# 担当" = "二係"' in (folder / "主桁.toml").read_text(encoding="utf-8")
    exported = tab.download("Excel に書き出す", tmp_path / "out.xlsx")
    assert "二係" in list(openpyxl.load_workbook(exported).active.values)[-1]

    pdf = tab.report("PDF", tmp_path / "beams.pdf")
    assert "G2" in pdf_text(pdf) and "40.85" in pdf_text(pdf)
    tab.drop(pdf)
    expect(tab.find("#verdict-on-pdf")).to_contain_text("検証成功")


def test_a_lower_cap_is_previewed_saved_declared_and_undone(tab, folder, tmp_path):
    # σc grows with M, from 40.85 at 6.5 t·m: 53.4 at 8.5 t·m, which passes under 65 and fails under 50.
    tab.paste(f"{HEADER}\nG1\t30\t55\t4-φ22\t6.5\t210\nG2\t30\t55\t4-φ22\t8.5\t210\n")
    tab.choose("rc1931.rect")
    tab.expect_rows("OK", "OK")

    tab.open_article_73()
    expect(tab.cap).to_have_value("65")
    tab.cap.fill("50")
    expect(tab.find("#changes ins")).to_contain_text("50")
    expect(tab.find("#effects .flips")).to_have_text(["G2 OK 0.98NG 1.07"])
    expect(tab.find("#examples")).to_contain_text("上限で決まる")
    assert not (folder / "rules").exists()

    tab.save_rules()
    assert (folder / "rules" / ALLOWABLES).read_bytes() == SHIPPED.replace(b"/ 3, at most 65", b"/ 3, at most 50")
    assert (bundled("rules") / ALLOWABLES).read_bytes() == SHIPPED
    tab.go("照査")
    tab.expect_rows("OK", "NG")
    expect(tab.find("#verdict")).to_contain_text("内蔵でない規則")
    declared = tab.report("HTML", tmp_path / "edited.html").read_text(encoding="utf-8")
    assert "照査担当" in declared and "コア試験の結果による" in declared and "at most 50" in declared

    tab.go("規則")
    tab.press("この保存を取り消す")
    tab.answer("はい")
    expect(tab.cap).to_have_value("65")
    assert (folder / "rules" / ALLOWABLES).read_bytes() == SHIPPED
    tab.go("照査")
    tab.expect_rows("OK", "OK")
    expect(tab.find("#verdict")).not_to_contain_text("内蔵でない規則")


def test_a_wrong_unit_is_marked_at_its_line_and_stays_a_draft(tab, folder):
    tab.add_beam()
    tab.open_article_73()
    tab.show_text()
    expect(tab.find("#coloured .keyword").first).to_have_text("clause")
    expect(tab.find("#typeset .frac").first).to_be_visible()
    tab.retype("/ 3, at most 65 [kgf/cm2]", "/ 3, at most 65 [kgf/cm]")

    line = SHIPPED.decode().partition("/ 3, at most 65")[0].count("\n") + 1
    marked = tab.find(f"#coloured > :nth-child({line})[data-error*=次元]")
    expect(marked).to_be_visible()
    expect(tab.find("#coloured [data-error]")).to_have_count(1)
    expect(tab.find("#findings")).to_contain_text(f"{ALLOWABLES}:{line}")
    expect(tab.find("#save-rules")).to_be_disabled()
    assert not (folder / "rules").exists()

    tab.go("English")
    expect(tab.find("#findings")).to_contain_text("These rules do not load")
    tab.find("#findings").get_by_role("link").click()
    expect(tab.find(f"#coloured > :nth-child({line})[data-error]")).to_be_in_viewport()
    tab.go("Check")
    expect(tab.verdict).to_have_text("OK")


def test_a_new_pack_with_one_cited_clause_gives_a_report(tab, tmp_path):
    tab.go("規則")
    tab.press("＋ 新しいパック")
    tab.answer("作る", name="office", title_ja="社内規定", title_en="Office rules")
    tab.press("最初の条文を追加する")
    tab.answer(
        "下書きに追加",
        number="3.2",
        title_ja="たわみの制限",
        summary_ja="たわみは20 mm以下とする。",
        page="12",
        label_ja="たわみ",
        name="delta",
        unit="mm",
        amount="２０",
    )
    expect(tab.find("#rule-form h2")).to_contain_text("社内規定 第3条(2)")
    expect(tab.find("#gist")).to_contain_text("どの計算の部材にも掛かりません")
    tab.save_rules(reason="社内規定の制定")

    tab.go("照査")
    tab.add("office:3.2", delta="1.5 cm")
    expect(tab.find("#verdict")).to_contain_text("0.75")
    expect(tab.verdict).to_have_text("OK")
    report = tab.report("HTML", tmp_path / "office.html").read_text(encoding="utf-8")
    assert "社内規定 第3条(2)" in report and "たわみは20 mm以下とする。" in report
