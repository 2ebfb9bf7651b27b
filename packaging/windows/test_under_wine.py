import json
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from zipfile import ZipFile

import docx
import httpx
import openpyxl
import pytest
from pins import CONDA, ROOT, WHEELS, pinned
from pypdf import PdfReader

HOLD = "import sys; held = open(sys.argv[1]); print(flush=True); sys.stdin.readline()"


@pytest.fixture
def table(windows, request):
    """Three beams, of which G2 fails, as Japanese Excel saves them."""
    folder = windows.home / "案件 2026" / re.sub(r"\W", "", request.node.name)[-20:]
    folder.mkdir(parents=True)
    return shutil.copy(ROOT / "tests/answers/inputs/beams-excel-cp932.csv", folder / "主桁 (表).csv")


def on_linux(*arguments):
    return subprocess.run([sys.executable, "-m", "kijun", *arguments], capture_output=True, text=True)


def text_of(report):
    if report.suffix == ".pdf":
        return "".join(page.extract_text() for page in PdfReader(report).pages)
    if report.suffix == ".docx":
        return "".join(docx.Document(report).element.xpath("//w:t/text()"))
    if report.suffix == ".xlsx":
        return str([list(sheet.values) for sheet in openpyxl.load_workbook(report, data_only=True)])
    return report.read_text(encoding="utf-8")


@contextmanager
def held(windows, path):
    """Open in another program, which lets nobody replace it."""
    with windows.start(*windows.python(HOLD, path)) as holder:
        holder.stdout.readline()
        yield


def test_the_zip_has_every_licence_and_names_that_any_tool_unpacks(archive):
    with ZipFile(archive) as opened:
        names = opened.namelist()
        assert ("makes no PDF" in opened.read("kijun/README.txt").decode()) != any("/pango/" in each for each in names)
    assert {each.split("/")[2] for each in names if each.startswith("kijun/licenses/")} > {
        *pinned(WHEELS),
        *pinned(CONDA),
    }
    assert all(each.isascii() and len(each) < 150 for each in names)  # a whole path may have 260 characters
    assert len({each.lower() for each in names}) == len(names)


def test_the_machine_is_japanese(windows):
    asked = "import locale, tempfile; print(ascii((locale.getencoding(), tempfile.gettempdir())))"
    assert re.match(r"\('cp932', .*\\U00020bb7", windows.run(*windows.python(asked)).out)


def test_check(windows, table):
    ran = windows.kijun("check", table, "--json", "-o", table.with_name("結果.parquet"))
    members = json.loads(ran.out)["members"]
    assert (ran.code, [each["status"] for each in members]) == (1, ["ok", "ng", "ok"])
    assert members[0]["checks"]["concrete"]["demand"] == pytest.approx(40.85, rel=0.003)
    assert "結果.parquet に書き出しました" in ran.err


@pytest.mark.parametrize("suffix", [".html", ".docx", ".xlsx", ".pdf"])
def test_each_kind_of_report(windows, table, suffix):
    report = table.with_name(f"計算書{suffix}")
    ran = windows.kijun("report", table, "-o", report)
    if suffix == ".pdf" and not windows.has_pango:
        assert (ran.code, "Pango" in ran.err, "docx" in ran.err, report.exists()) == (2, True, True, False)
        return
    assert (ran.code, "OK 2" in ran.out, "警告" in ran.err, "Fontconfig" in ran.err) == (1, True, False, False), ran.err
    assert all(each in text_of(report) for each in ("G2", "40.8", "第73条"))
    if suffix == ".pdf":
        assert on_linux("verify", report).returncode == 0
        left = [*windows.drive.rglob("kijun-fonts-*"), *windows.drive.rglob("weasyprint-*")]
        assert [each for each in left if each.suffix != ".dist-info"] == []


def test_a_workbook_is_read_and_written(windows, table):
    book = openpyxl.Workbook()
    for line in (ROOT / "tests/answers/inputs/beams.csv").read_text(encoding="utf-8").splitlines():
        book.active.append(line.split(","))
    book.save(table.with_suffix(".xlsx"))
    ran = windows.kijun("check", table.with_suffix(".xlsx"), "-o", table.with_name("結果.xlsx"))
    assert ran.code == 1 and "G2" in text_of(table.with_name("結果.xlsx"))


def test_a_pdf_made_on_linux_verifies(windows, table):
    report = table.with_suffix(".pdf")
    assert on_linux("report", table, "-o", report).returncode == 1
    ran = windows.kijun("verify", report, "--json")
    assert (ran.code, json.loads(ran.out)["checked"]["redrawn"]) == (0, "same_text"), ran.out
    assert windows.run(*windows.launcher("make-report.cmd", report)).code == 0


def test_a_dropped_table_gets_a_report_beside_it_and_an_earlier_one_is_kept(windows, table):
    suffix = ".pdf" if windows.has_pango else ".docx"
    earlier = table.with_name(f"主桁 (表)-計算書{suffix}")
    earlier.write_text("signed")
    ran = windows.run(*windows.launcher("make-report.cmd", table), folder=windows.drive / "windows")
    assert (ran.code, "Pango" in ran.err) == (1, not windows.has_pango), ran.err
    assert "G2" in text_of(table.with_name(f"主桁 (表)-計算書-2{suffix}"))
    assert earlier.read_text() == "signed"


def test_a_large_calculation_is_cached_for_the_user(windows, table):
    example = windows.app / "examples/rc1931-tee-beam.toml"
    cache = windows.home / "AppData/Local/kijun/Cache"
    shutil.rmtree(cache, ignore_errors=True)
    first = windows.kijun("check", example, "--json")
    written = {path: path.stat().st_mtime_ns for path in cache.glob("*.linked")}
    assert windows.kijun("check", example, "--json") == first
    assert written and all(path.stat().st_mtime_ns == time for path, time in written.items())


def test_a_worker_lays_out_its_share_of_a_pdf(windows, table):
    """Without Pango, that it starts and finds kijun."""
    spy = """
import sys, threading
from kijun.cli import main
from kijun.report.pdf import workers
workers.cores = lambda: 2
if sys.argv[1] == "no pango":
    workers._START = workers._START.replace("; serve()", "; print('started')")
    with workers.Workers() as started:
        started.start(2)
        sys.exit(print(started._processes[0].stdout.read().decode()))
take, start = workers.Workers._next, workers.Workers.start
workers.Workers.start = lambda self, parts: start(self, 2)
workers.Workers._next = lambda self: None if threading.current_thread() is threading.main_thread() else take(self)
paint = workers.Workers.paint
def painted(self, *given):
    result = paint(self, *given)
    print("started" if any(self._done.values()) else "no worker answered")
    return result
workers.Workers.paint = painted
main(sys.argv[1:])
"""
    arguments = ["report", table, "-o", table.with_suffix(".pdf")] if windows.has_pango else ["no pango"]
    assert "started" in windows.run(*windows.python(spy, *arguments)).out


def test_a_report_that_is_open_elsewhere_is_left_and_the_new_one_is_kept(windows, table):
    report = table.with_name("計算書.xlsx")
    report.write_text("earlier")
    with held(windows, report):
        ran = windows.kijun("report", table, "-o", report)
    assert (ran.code, "開かれている" in ran.err, "計算書-2.xlsx" in ran.err) == (2, True, True), ran.err
    assert report.read_text() == "earlier" and "G2" in text_of(table.with_name("計算書-2.xlsx"))


def test_a_read_only_file_is_left_and_the_results_are_kept(windows, table):
    results = table.with_name("結果.csv")
    results.write_text("earlier")
    results.chmod(0o444)
    ran = windows.kijun("check", table, "-o", results)
    assert (ran.code, "読み取り専用" in ran.err) == (2, True), ran.err
    assert {each.name for each in table.parent.iterdir()} == {table.name, "結果.csv", "結果-2.csv"}


def test_a_file_that_is_held_for_a_moment_is_waited_for(windows, table):
    code = """
import pathlib, sys, threading
from kijun.files import write_file
threading.Timer(0.3, open(sys.argv[1]).close).start()
write_file(pathlib.Path(sys.argv[1]), "new")
"""
    assert (windows.run(*windows.python(code, table)).code, table.read_text()) == (0, "new")


@pytest.mark.parametrize("arguments", [["calcs"], ["--help"], ["check", "{}", "--json", "-o", "out.csv"]], ids=str)
def test_a_pipe_that_closes_early_ends_it_quietly(windows, table, arguments):
    code = """
import os, subprocess, sys
reader, writer = os.pipe()
os.close(reader)
sys.exit(subprocess.call([sys.executable, "-m", "kijun", *sys.argv[1:]], stdout=writer))
"""
    ran = windows.run(*windows.python(code, *(each.format(table.name) for each in arguments)), folder=table.parent)
    assert (ran.code, ran.err) == (1, "")


def test_the_studio_opens_on_a_folder_under_documents(windows):
    """It serves until Wine is stopped."""
    studio = windows.start(*windows.launcher("studio.cmd", "--no-browser"))
    address = studio.stdout.readline().decode().strip()
    assert address.startswith("http://127.0.0.1:"), studio.stderr.read()
    with httpx.Client(follow_redirects=True, trust_env=False, timeout=120) as browser:
        page = browser.get(address)
        assert (page.status_code, 'lang="ja"' in page.text, "照査" in page.text) == (200, True, True)
        script = browser.get(page.url.join(re.search(r'<script[^>]* src="([^"]+)"', page.text)[1]))
        assert "javascript" in script.headers["content-type"]
    assert (windows.home / "Documents/kijun").is_dir()
