"""Whatever kijun writes verifies, and gives back a project that runs."""

import shlex
from types import SimpleNamespace

import pytest
from audit.reports import BEAM, Edit, made

from kijun.audit.claims import prints_as
from kijun.audit.pages import Page
from kijun.audit.redraw import _other_words
from kijun.files import bundled
from kijun.report.versions import versions

TABLE = """id,calc,b [cm],d [cm],As,M [t*m],sigma_28 [kg/cm2]
主桁1,rc1931.rect,30,55,4-φ22,6.5,160
007,rc1931.rect,30,55,4-φ22,16,160
G3,rc1931.rect,30,55,4-φ22,,160
G4,rc1931.rect,abc,55,4-φ22,6.5,160
G5,,30,55,4-φ22,6.5,160
"""
NAMES = ["=1+1", "<b>", "{{ 7*7 }}", "髙﨑𠮷", "😀桁", "مرحبا 1", "a*b[c]?", "長" * 60, "ﾊﾞｼﾞ①", "office"]


def extracted_command(ran):
    return shlex.split(ran.err.partition("To run it: ")[2])[1:]


def test_a_report_verifies_though_a_member_fails(verify, honest):
    ran = verify(honest, "--json")
    assert (ran.code, ran.json["verified"], ran.json["findings"]) == (0, True, [])
    assert ran.json["statuses"] == {"ok": 1, "ng": 1}
    assert ran.json["checked"]["redrawn"] == "identical"
    assert ran.json["rules"] == [{"pack": "rc1931", "state": "built_in", "differs": []}]


def test_another_release_verifies_it_saved_again_and_says_what_it_left_unchecked(verify, honest, later_release):
    edit = Edit(honest)
    for page in edit.writer.pages:
        page.compress_content_streams(1)
    ran = verify(edit.content)
    assert ran.code == 0, ran.out
    assert all(words in ran.out for words in ("VERIFIED", "OK 1, NG 1", "NOT checked against", "no signature"))
    assert "署名ではありません" in verify(honest, "--lang", "ja").out


def test_it_verifies_where_it_comes_out_a_little_differently(verify, honest, monkeypatch):
    monkeypatch.setitem(versions(), "pypdf", "0.1")  # another fingerprint on every page, and another appendix
    ran = verify(honest, "--json")
    assert (ran.code, ran.json["checked"]["redrawn"]) == (0, "same_text"), ran.json["findings"]


def test_words_are_compared_however_lines_and_pages_break():
    def pages(*texts):
        return SimpleNamespace(pages=[Page({}, list(text)) for text in texts])

    fresh = pages(["Head", "The stress is"], ["Head", "within its limit."])
    assert list(_other_words(pages(["Head", "The stress is within", "its limit."]), fresh)) == []
    (finding,) = _other_words(pages(["Head"], ["The stress is beyond", "its limit."]), fresh)
    assert finding.words.en == "page 2: “The stress is beyond” is not in a report made afresh."


def test_it_verifies_where_no_pdf_can_be_made(verify, honest, monkeypatch):
    monkeypatch.setattr("kijun.audit.redraw.layout_engine", lambda: None)
    ran = verify(honest, "--json")
    assert (ran.code, ran.json["checked"]["redrawn"]) == (0, "no_pango")


def test_a_table_with_bad_rows_verifies_and_its_extract_gives_the_same_report(cli, tmp_path):
    (tmp_path / "beams.csv").write_bytes(TABLE.encode("cp932"))
    options = ("--detail", "none", "--lang", "ja")
    cli("report", tmp_path / "beams.csv", "-o", tmp_path / "r.pdf", *options)
    ran = cli("verify", tmp_path / "r.pdf", "--extract", tmp_path / "out", "--json")
    assert (ran.code, ran.json["checked"]["redrawn"]) == (0, "identical")
    command = extracted_command(ran)
    statuses = [member["status"] for member in cli(*command, "--json").json["members"]]
    assert statuses == ["ok", "ng", "incomplete", "error", "error"]
    cli("report", *command[1:], "-o", tmp_path / "again.pdf", *options)
    assert (tmp_path / "again.pdf").read_bytes() == (tmp_path / "r.pdf").read_bytes()


def test_a_solved_report_verifies_and_its_extract_solves(verify, cli, book, tmp_path):
    content = made(book, [BEAM | {"id": "G1", "M": None}], wanted="M", detail="none", units="si")
    ran = verify(content, "--extract", tmp_path / "out")
    assert ran.code == 0, ran.out
    # The concrete governs: 6.5 tf·m uses 0.766 of its allowable stress.
    solved = cli(*extracted_command(ran), "--json").json["members"][0]["solved"]
    assert solved["max"] == pytest.approx(650_000 / 0.766, rel=1e-3)


def test_odd_names_cases_and_waivers_verify(verify, book, later_release):
    waiver = {"M": "9 t*m", "waive": {"concrete": {"by": "照査担当者", "reason": "別途検討"}}}
    members = [BEAM | {"id": name, "case": name} for name in NAMES] + [BEAM | {"id": NAMES[0], "case": "2"} | waiver]
    content = made(book, members, detail="none")
    assert verify(content, "--json").json["findings"] == []


def test_an_offices_templates_verify_without_their_folder(verify, book, tmp_path):
    (tmp_path / "cover.html").write_text("<h1>{{ title }}</h1>")
    (tmp_path / "style.css").write_text("td { background: #eee } .status { text-transform: lowercase }")
    ran = verify(made(book, [BEAM | {"id": "G1"}], detail="none", templates=tmp_path), "--json")
    assert (ran.code, ran.json["checked"]["redrawn"]) == (0, "own_templates")


def test_templates_that_hide_a_verdict_are_refused_when_the_report_is_made(cli, tmp_path):
    (tmp_path / "style.css").write_text(".status { display: none !important }")
    demo = bundled("docs/examples") / "demo.toml"
    ran = cli("report", demo, "-o", tmp_path / "r.pdf", "--templates", tmp_path, "--detail", "none")
    assert (ran.code, (tmp_path / "r.pdf").exists()) == (2, False)
    assert "would not verify" in ran.err
    assert "no page prints its verdict" in ran.err


@pytest.mark.parametrize(
    ("number", "text", "holds"),
    [
        (40.854, "40.85", True),
        (40.854, "40.87", False),
        (-1234.56, "−1,235", True),
        (1234.56, "−1,235", False),
        (1.23456e-7, "123.5×10−9", True),
        (848_548, "848540", True),
        (848_548, "848500", False),
        (650_090, "650,000", False),
        (1.4, "1", False),
        (1.0, "one", False),
    ],
)
def test_a_printed_number_is_held_to_its_last_digit(number, text, holds):
    assert prints_as(number, text) is holds
