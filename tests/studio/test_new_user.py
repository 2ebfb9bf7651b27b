"""Four things that someone does on a first day, in Chromium."""

from playwright.sync_api import expect
from studio.using import ALLOWABLES, BEAM, HEADER, pdf_text

from kijun.files import bundled

SHIPPED = (bundled("rules") / ALLOWABLES).read_bytes()


def test_a_beam_is_checked_traced_to_its_article_and_reported(tab, tmp_path, cli):
    tab.add("rc1931.rect")
    expect(tab.verdict).to_have_text("入力不足")
    tab.type(id="G1", **BEAM)
    expect(tab.verdict).to_have_text("OK")
    expect(tab.find("#verdict")).to_contain_text("0.77")
    expect(tab.find("#result svg")).to_contain_text("b = 30 cm")

    tab.find("#result span[data-name=sigma_ca]").first.click()
    expect(tab.find("#why")).to_contain_text("53.33")
    tab.find("#why").get_by_role("link", name="第73条(1)").click()
    expect(tab.find("#page h1")).to_contain_text("コンクリートの許容応力度")
    expect(tab.find("#page")).to_contain_text("RC 1931 第73条(1)")

    tab.go("照査")
    pdf = tab.report("PDF", tmp_path / "beam.pdf")
    assert "G1" in pdf_text(pdf) and "40.85" in pdf_text(pdf)
    verified = cli("verify", pdf)
    assert verified.code == 0, verified.out + verified.err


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
    declared = pdf_text(tab.report("PDF", tmp_path / "edited.pdf"))
    assert "照査担当" in declared and "コア試験の結果による" in declared and "atmost50" in declared

    tab.go("規則")
    tab.press("この保存を取り消す")
    tab.answer("はい")
    expect(tab.cap).to_have_value("65")
    assert (folder / "rules" / ALLOWABLES).read_bytes() == SHIPPED
    tab.go("照査")
    tab.expect_rows("OK", "OK")
    assert "コア試験" not in tab.report("HTML", tmp_path / "undone.html").read_text(encoding="utf-8")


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


def test_a_new_pack_with_one_cited_clause_gives_a_report(tab, tmp_path, cli):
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
    tab.save_rules(reason="社内規定の制定")

    tab.go("照査")
    tab.add("office:3.2", delta="1.5 cm")
    expect(tab.find("#verdict")).to_contain_text("0.75")
    expect(tab.verdict).to_have_text("OK")
    pdf = tab.report("PDF", tmp_path / "office.pdf")
    assert "社内規定第3条(2)" in pdf_text(pdf) and "たわみは20mm以下とする。" in pdf_text(pdf)
    assert cli("verify", pdf).code == 0
