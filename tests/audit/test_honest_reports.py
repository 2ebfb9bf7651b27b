"""Whatever kijun writes verifies, and gives back a project that runs."""

import shlex
import subprocess
import sys

import pytest
from audit.reports import BEAM, Edit, made

from kijun.audit.claims import Claim, contradiction, prints_as
from kijun.files import bundled
from kijun.report.render import printed_html
from kijun.report.versions import versions

TABLE = """id,calc,b [cm],d [cm],As,M [t*m],sigma_28 [kg/cm2]
主桁1,rc1931.rect,30,55,4-φ22,6.5,160
007,rc1931.rect,30,55,4-φ22,16,160
G3,rc1931.rect,30,55,4-φ22,,160
G4,rc1931.rect,abc,55,4-φ22,6.5,160
G5,,30,55,4-φ22,6.5,160
"""
NAMES = [
    "=1+1",
    "<b>",
    "{{ 7*7 }}",
    "髙﨑𠮷",
    "😀桁",
    "مرحبا 1",
    "a*b[c]?",
    "長" * 60,
    "ﾊﾞｼﾞ①",
    "office",
    "1～2〜3 葛\U000e0100 か\u3099",
]


def extracted_command(ran):
    return shlex.split(ran.err.partition("To run it: ")[2])[1:]


def test_a_report_verifies_though_a_member_fails(verify, honest):
    ran = verify(honest, "--json", "--deep")
    assert (ran.code, ran.json["verified"], ran.json["findings"]) == (0, True, [])
    assert ran.json["statuses"] == {"ok": 1, "ng": 1}
    assert ran.json["checked"]["redrawn"] == "identical"
    assert ran.json["rules"] == [
        {"pack": "rc1931", "state": "built_in", "differs": []},
        {"pack": "statics", "state": "built_in", "differs": []},
    ]


def test_another_release_verifies_it_saved_again_and_says_what_it_left_unchecked(verify, honest, later_release):
    edit = Edit(honest)
    for page in edit.writer.pages:
        page.compress_content_streams(1)
    ran = verify(edit.content)
    assert ran.code == 0, ran.out
    assert all(words in ran.out for words in ("VERIFIED", "OK 1, NG 1", "NOT checked against", "no signature"))
    assert "署名ではありません" in verify(honest, "--lang", "ja").out


def test_it_verifies_the_quick_way_and_the_last_line_says_how_far(verify, honest, no_pango):
    """If this fails, the templates print text that is not in their HTML, or in another order, and verifying is slow."""
    ran = verify(honest)
    assert ran.code == 0, ran.out
    relied, _, not_compared = ran.out.splitlines()[-1].partition("Not compared: ")
    assert relied.startswith("You may rely on this: the printed verdicts, numbers, formulas and wording")
    assert ("Not OK: 1 of 2" in relied, "the inputs" in not_compared) == (True, True)
    assert verify(honest, "--deep", "--json").json["checked"]["redrawn"] == "no_pango"


def test_text_that_the_layout_itself_puts_out_of_order_is_cleared_by_laying_out(verify, honest, monkeypatch):
    monkeypatch.setattr("kijun.audit.redraw.printed_html", lambda *given: printed_html(*given)[::-1])
    ran = verify(honest, "--json")
    assert (ran.code, ran.json["checked"]["redrawn"]) == (0, "identical")


def test_another_build_with_the_same_templates_still_compares_the_formulas(verify, honest, monkeypatch):
    monkeypatch.setitem(versions(), "build", "later")
    assert verify(honest, "--json").json["checked"]["redrawn"] == "same_text"


def test_an_unsigned_report_needs_no_library_for_signatures_or_layout(honest, tmp_path):
    (tmp_path / "r.pdf").write_bytes(honest)
    script = (
        "import sys, pathlib; from kijun.audit.opened import open_report; from kijun.audit.verify import verify;"
        "print(verify(open_report(pathlib.Path(sys.argv[1]))).printed > 0, *sys.modules)"
    )
    said = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "r.pdf"], capture_output=True, text=True
    ).stdout.split()
    assert (said[0], {"pyhanko", "pypdfium2", "weasyprint"} & set(said)) == ("True", set())


def test_a_table_with_bad_rows_verifies_and_its_extract_gives_the_same_report(cli, tmp_path, no_pango):
    (tmp_path / "beams.csv").write_bytes(TABLE.encode("cp932"))
    options = ("--detail", "none", "--lang", "ja")
    cli("report", tmp_path / "beams.csv", "-o", tmp_path / "r.pdf", *options)
    ran = cli("verify", tmp_path / "r.pdf", "--extract", tmp_path / "out", "--json")
    assert (ran.code, ran.json["checked"]["redrawn"]) == (0, "same_text")
    command = extracted_command(ran)
    statuses = [member["status"] for member in cli(*command, "--json").json["members"]]
    assert statuses == ["ok", "ng", "incomplete", "error", "error"]
    cli("report", *command[1:], "-o", tmp_path / "again.pdf", *options)
    assert (tmp_path / "again.pdf").read_bytes() == (tmp_path / "r.pdf").read_bytes()


def test_a_solved_report_verifies_and_its_extract_solves(verify, cli, book, tmp_path, no_pango):
    content = made(book, [BEAM | {"id": "G1", "M": None}], wanted="M", detail="none", units="si")
    ran = verify(content, "--extract", tmp_path / "out")
    assert ran.code == 0, ran.out
    # The concrete governs: 6.5 tf·m uses 0.766 of its allowable stress.
    solved = cli(*extracted_command(ran), "--json").json["members"][0]["solved"]
    assert solved["max"] == pytest.approx(650_000 / 0.766, rel=1e-3)


def test_odd_names_cases_and_waivers_verify(verify, book, no_pango):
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


@pytest.mark.parametrize(
    ("path", "unit", "text", "holds"),
    [
        ("values/x/1", "", "250", True),
        ("values/x/1", "m", "2.50", True),
        ("values/x/0", "", "250", False),
        ("values/x/2", "", "250", False),
        ("inputs/plates/0/b", "mm", "300", True),
        ("values/unit", "", "7", True),
        ("standing", "", "計算のみ Computed", True),
        ("standing", "", "OK", False),
    ],
)
def test_any_place_in_the_results_can_be_printed(path, unit, text, holds):
    member = {
        "standing": "computed",
        "inputs": {"plates": {"value": [{"b": {"value": 30.0, "unit": "cm"}}], "unit": ""}},
        "values": {"x": {"value": [100.0, 250.0], "unit": "cm"}, "unit": {"value": 7.0, "unit": ""}},
    }
    assert (contradiction(Claim(1, path, unit, text), member) is None) is holds
