import json
import os
import signal
import subprocess
import sys

import pytest

from kijun.tables import listing

HEAD = "id,calc,b [cm],d [cm],As [cm2],M [t*m],sigma_28 [kgf/cm2]"
G1 = "G1,rc1931.rect,30,55,15.205,6.5,160"
G2 = "G2,rc1931.rect,35,70,24.544,19.5,160"
WAIVERS = "".join(f",waive.{check}.{part}" for check in ("concrete", "steel") for part in ("by", "reason"))
KIJUN = [sys.executable, "-m", "kijun"]


@pytest.fixture
def table(tmp_path):
    def write(*rows, head=HEAD):
        (tmp_path / "t.csv").write_text("\n".join([head, *rows]) + "\n", encoding="utf-8")
        return tmp_path / "t.csv"

    return write


def beams(count):
    return [G1.replace("G1", f"B{number}") for number in range(count)]


def lines(text):
    return [" ".join(line.split()) for line in text.splitlines()]


@pytest.mark.parametrize("name", ["beams.csv", "beams-excel-cp932.csv", "beams-si-unit-row.tsv"])
def test_the_office_files_give_the_known_stresses(cli, office_inputs, name):
    ran = cli("check", office_inputs / name, "--json")
    members = ran.json["members"]
    assert (ran.code, ran.json["format"]) == (1, 1)
    assert [(each["id"], each["status"]) for each in members] == [("G1", "ok"), ("G2", "ng"), ("007", "ok")]
    stresses = [each["values"][value]["value"] for each in members for value in ("sigma_c", "sigma_s")]
    assert stresses == pytest.approx([40.85, 898.7, 63.19, 1318.8, 37.33, 837.2], rel=5e-4)


def test_the_table_names_every_check_that_fails(cli, table):
    assert lines(cli("check", table(G1, G2), "--values", "sigma_s").out)[2:] == [
        "G1 rc1931.rect OK 0.77 Concrete stress rc1931:73.1 898.71",
        "G2 rc1931.rect NG 1.18 Concrete stress rc1931:73.1 1318.8",
        "NG 1.10 Steel stress rc1931:74",
        "",
        "2 checked: 1 OK, 1 NG",
    ]


@pytest.mark.parametrize("others", [0, listing.ALL_ROWS], ids=["short", "long"])
def test_a_waiver_shows_wherever_the_status_does(cli, table, others):
    ran = cli("check", table(*beams(others), G2 + ",担当,補強済み" * 2, head=HEAD + WAIVERS))
    assert ran.code == 0
    assert lines(ran.out)[2] == "G2 rc1931.rect With waiver"
    assert "G2: 'Steel stress' is waived (担当: 補強済み). Without the waiver: NG" in ran.out
    assert ran.out.splitlines()[-1].partition(": ")[2].startswith(f"{others:,} OK, " * bool(others) + "1 With waiver")


def test_a_long_table_shows_the_first_that_need_attention(cli, table):
    failing = [G2.replace("G2", f"N{number}") for number in range(40)]
    ran = cli("check", table(*beams(6000), G1.replace("55", "5S"), *failing))
    shown = [line.split()[0] for line in ran.out.splitlines() if "rc1931.rect" in line]
    assert shown == ["G1", *(f"N{number}" for number in range(listing.SOME_ROWS - 1))]
    assert "6,041 checked: 6,000 OK, 40 NG, 1 Error. Above are the first 30" in ran.out
    assert "t.csv, row 6002, column D: G1: d: Unknown unit 'S'" in ran.err


@pytest.mark.parametrize(
    ("row", "code"), [(G1, 0), (G2, 1), (G1.replace("6.5", ""), 1), (G1.replace("30", "-30"), 1), ("", 2), ('"G1', 2)]
)
def test_exit_status(cli, table, row, code):
    for options in ([], ["--json"]):
        ran = cli("check", table(row), *options)
        assert (ran.code, bool(ran.out)) == (code, code < 2)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["-o", "t.csv"], "overwrite the input"),
        (["-o", "out.xls"], ".csv, .xlsx, .parquet"),
        (["-o", "t.csv/out.csv"], "Cannot be written"),
        (["--values", "sigma_x"], "Did you mean sigma_"),
        (["--calc", "rect"], "Did you mean rc1931.rect"),
    ],
)
def test_bad_usage(cli, table, monkeypatch, options, said):
    path = table(G1)
    monkeypatch.chdir(path.parent)
    ran = cli("check", path, *options)
    assert (ran.code, ran.out, list(path.parent.iterdir())) == (2, "", [path])
    assert said in ran.err
    assert G1 in path.read_text()


@pytest.mark.parametrize(("name", "said"), [("none.csv", "no such file"), ("", "is a folder")])
def test_what_is_not_a_file(cli, tmp_path, name, said):
    ran = cli("check", tmp_path / name)
    assert ran.code == 2
    assert said in ran.err


def test_the_language_is_the_locales_unless_one_is_named(cli, table, monkeypatch):
    path = table(G1.replace("6.5", ""))
    monkeypatch.setenv("LC_ALL", "ja_JP.UTF-8")
    japanese, english = cli("check", path), cli("check", path, "--lang", "en")
    assert "全 1 件: 入力不足 1" in japanese.out
    assert "2 行目" in japanese.err
    assert (english.out + english.err).replace(str(path), "").isascii()


def test_text_from_a_file_cannot_steer_the_terminal(cli, table):
    ran = cli("check", table(G1.replace("G1", "\x1b[2JG1").replace("55", "\x1b]0;x\x07")))
    assert "G1" in ran.out
    assert "\x1b" not in ran.out + ran.err


def test_a_cp932_console(table):
    path = table(G1.replace("G1", "𠮷田橋·主桁"), G2.replace("70", "70 cm²"))

    def run(*options):
        command = [*KIJUN, "check", path, "--lang", "ja", *options]
        done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp932"})
        assert done.returncode == 1
        return done.stdout.decode("cp932"), done.stderr.decode("cp932")

    out, err = run()
    assert "田橋*主桁" in out
    assert "次元が合いません" in err
    assert json.loads(run("--json")[0])["members"][0]["id"] == "𠮷田橋·主桁"


def test_a_small_table_needs_no_heavy_library(table):
    done = subprocess.run([sys.executable, "-X", "importtime", *KIJUN[1:], "check", table(G1)], capture_output=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.decode().splitlines()}
    assert (done.returncode, "numpy" in imported) == (0, True)
    assert not imported & {"polars", "rich", "xlsxwriter", "jinja2", "weasyprint"}


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_an_interrupted_run_leaves_the_output_as_it_was(table, tmp_path, name):
    output = tmp_path / "out.csv"
    output.write_text("earlier results")
    command = [*KIJUN, "check", table(*beams(500)), "-o", output, "--json"]
    # A suite that runs in the background hands down SIGINT as ignored.
    heeding = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.default_int_handler)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **heeding) as process:
        process.stdout.read(1000)  # the rows are written, and it now waits for its JSON to be read
        process.send_signal(getattr(signal, name))
        _, err = process.communicate(timeout=60)
    assert process.returncode in (130, -signal.SIGKILL)
    assert b"Traceback" not in err
    assert output.read_text() == "earlier results"
    assert name == "SIGKILL" or len(list(tmp_path.iterdir())) == 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_large_file_shows_progress_on_a_terminal(table):
    screen, terminal = os.openpty()
    command = [*KIJUN, "check", table(*beams(2000)), "--lang", "en"]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, env=os.environ | {"TERM": "xterm"})
    drawn = os.read(screen, 100_000)
    for end in (screen, terminal):
        os.close(end)
    assert b"Checking" in drawn
    assert done.stdout == b"2,000 checked: 2,000 OK\n"
