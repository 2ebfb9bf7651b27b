import builtins
import re
import sys

import pytest
from report.samples import page_texts, texts
from typeset.calculator import parsed, words_of

from kijun.members.read import read_members
from kijun.report.pdf.pango import how_to_install
from kijun.report.render import Options, report_bytes

TABLE = "id,calc,b [cm],d [cm],As,M [t*m],sigma_28 [kg/cm2]\nG1,rc1931.rect,30,55,4-φ22,6.5,160\n"


@pytest.fixture
def table(tmp_path):
    (tmp_path / "beams.csv").write_text(TABLE, encoding="utf-8")
    return tmp_path / "beams.csv"


@pytest.fixture
def no_pango(monkeypatch):
    """Without the library, importing WeasyPrint raises OSError."""
    real = builtins.__import__

    def failing(name, *rest, **named):
        if name.partition(".")[0] == "weasyprint":
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real(name, *rest, **named)

    monkeypatch.setattr(builtins, "__import__", failing)


def test_the_office_table_gives_its_known_stresses(cli, office_inputs, tmp_path):
    ran = cli("report", office_inputs / "beams.csv", "-o", tmp_path / "beams.pdf", "--units", "source")
    assert (ran.code, ran.out.endswith("OK 2, NG 1\n")) == (1, True)
    text = " ".join(page_texts((tmp_path / "beams.pdf").read_bytes()))
    for stress in ("40.85", "898.7", "63.19", "1,319", "37.33", "837.2"):
        assert f"{stress} kgf/cm²" in text


def test_options_reach_the_report_and_json_goes_to_stdout(cli, table):
    output = table.with_suffix(".HTML")
    ran = cli(
        "report", table, "-o", output, "--lang", "ja", "--units", "si", "--detail", "none", "--for", "M", "--json"
    )
    assert ran.code == 0
    assert ran.json["members"][0]["solved"]["max"] == pytest.approx(848_550, rel=1e-3)
    assert "detail = none, lang = ja, units = si, wanted = M" in words_of(parsed(output.read_text(encoding="utf-8")))


def test_a_member_without_a_verdict_is_named_and_the_report_still_written(cli, table):
    table.write_text(TABLE + "G🌉,rc1931.rect,30,55,4-φ22,,160\n", encoding="utf-8")
    ran = cli("report", table, "-o", table.with_suffix(".html"))
    assert (ran.code, table.with_suffix(".html").exists()) == (1, True)
    assert re.search("beams.csv.*G🌉: M: 'Bending moment' is not given", ran.err)
    assert "U+1F309" in ran.err


@pytest.mark.parametrize(
    ("output", "options", "said"),
    [
        ("out.doc", [], ".pdf, .html, .docx or .xlsx"),
        ("beams.csv", [], "replace its own input"),
        ("out.html", ["--templates", "nowhere"], "nowhere"),
        ("out.html", ["--for", "Ass"], "Ass"),
        ("out.xlsx", ["--for", "M"], "--for"),
    ],
)
def test_bad_usage_writes_nothing(cli, table, output, options, said):
    ran = cli("report", table, "-o", table.parent / output, *options)
    assert ran.code == 2
    assert said in ran.err
    assert [path.read_text(encoding="utf-8") for path in table.parent.iterdir()] == [TABLE]


def test_progress_only_rises_and_ends_complete(book, table):
    shares = []
    report_bytes(read_members(table, book), book, Options(), ".pdf", lambda done, total: shares.append(done / total))
    assert shares == sorted(shares)
    assert len(set(shares)) > 4
    assert shares[-1] == 1


def test_without_pango_it_says_how_to_install_it_and_html_works(cli, table, no_pango):
    ran = cli("report", table, "-o", table.with_suffix(".pdf"))
    assert ran.code == 2
    assert how_to_install(sys.platform).en in ran.err
    assert "HTML and Word output work" in ran.err
    assert cli("report", table, "-o", table.with_suffix(".html")).code == 0


@pytest.mark.parametrize(("system", "command"), [("win32", "pacman -S"), ("darwin", "brew install pango")])
def test_the_advice_fits_the_system(system, command):
    assert command in how_to_install(system).ja
    assert command in how_to_install(system).en


def test_the_demo_writes_a_project_that_runs_and_its_report(cli, tmp_path):
    assert cli("demo", tmp_path / "例題").code == 0
    assert "照査結果一覧" in page_texts((tmp_path / "例題/report.pdf").read_bytes())[1]
    assert cli("check", tmp_path / "例題/project.toml").code == 0
    (bridge,) = cli("check", tmp_path / "例題/bridge.toml", "--json").json["members"]
    summary = texts(parsed((tmp_path / "例題/bridge.html").read_text(encoding="utf-8")), "summary")[0]
    assert f"= {bridge['values']['rating']['value']:.3f}" in summary


def test_the_demo_prints_json_and_takes_edited_rules(cli, tmp_path, no_pango):
    rules = tmp_path / "rules"
    cli("rules", "init", rules)
    for path in (rules / "rc1931").rglob("*.rule"):
        path.write_text(path.read_text("utf-8").replace("= 1200 [kgf/cm2]", "= 120 [kgf/cm2]"), "utf-8")
    ran = cli("demo", tmp_path, "--json", "--rules", rules)
    assert (ran.code, "report.html" in ran.err) == (1, True)
    assert ran.json == cli("check", tmp_path / "project.toml", "--json", "--rules", rules).json


def test_the_demo_falls_back_to_html_and_keeps_what_the_user_changed(cli, tmp_path, no_pango):
    (tmp_path / "project.toml").write_text("mine")
    for _ in range(2):
        ran = cli("demo", tmp_path)
        assert (ran.code, "Pango" in ran.err) == (0, True)
    assert {path.name for path in tmp_path.iterdir()} == {
        "project.toml",
        "project-2.toml",
        "report-2.html",
        "bridge-2.toml",
        "bridge-2.html",
    }
    assert (tmp_path / "project.toml").read_text() == "mine"
