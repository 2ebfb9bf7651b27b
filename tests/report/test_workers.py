"""Laying out on several cores, and what is left on the machine afterwards."""

import importlib
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest
from report.samples import BEAM

from kijun.problems import KijunError
from kijun.report.pdf import binding, workers

MEMBERS = [BEAM, BEAM | {"id": "G2"}]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
UNGUARDED = f"""
from kijun.graph.rulebook import Rulebook
from kijun.members.project import members_from_document
from kijun.report.pdf import binding, workers
from kijun.report.render import Options, make_report
binding.PART_SIZE, workers.cores = 1, lambda: 2
print("started", flush=True)
book = Rulebook.open()
make_report(members_from_document({{"members": [{BEAM} | {{"id": str(n)}} for n in range(60)]}}, book, ""), book, Options(), ".pdf")
"""


@pytest.fixture(scope="module")
def alone(report_on):
    return report_on(*MEMBERS, suffix=".pdf").content


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path


@pytest.fixture
def started(monkeypatch):
    """The workers of a machine with two cores, on which every report is large. This process waits for their first part."""
    processes, popen, take = [], subprocess.Popen, workers.Workers._next

    def start(*arguments, **options):
        processes.append(popen(*arguments, **options))
        return processes[-1]

    def after_the_worker(self):
        is_here = workers.threading.current_thread() is workers.threading.main_thread()
        while is_here and not self._done and any(thread.is_alive() for thread in self._threads):
            time.sleep(0.02)
        return take(self)

    monkeypatch.setattr(binding, "PART_SIZE", 1)
    monkeypatch.setattr(workers, "cores", lambda: 2)
    monkeypatch.setattr(workers.subprocess, "Popen", start)
    monkeypatch.setattr(workers.Workers, "_next", after_the_worker)
    return processes


def test_the_bytes_do_not_depend_on_the_cores(report_on, alone, started, temporary):
    assert report_on(*MEMBERS, suffix=".pdf").content == alone
    assert [process.returncode not in (None, 1) for process in started] == [True]  # ended by its parent, not by a fault
    assert list(temporary.iterdir()) == []


def test_a_small_report_starts_no_worker(report_on, monkeypatch):
    monkeypatch.setattr(workers, "cores", lambda: 8)
    monkeypatch.setattr(workers.subprocess, "Popen", lambda *_, **__: pytest.fail("a worker was started"))
    assert report_on(BEAM, suffix=".pdf", detail="none").content.startswith(b"%PDF")


def test_the_part_of_a_worker_that_dies_is_taken_over(report_on, alone, started, temporary, monkeypatch):
    reads = "import pickle, sys; read = lambda: pickle.load(sys.stdin.buffer); sys.path[:] = read(); read(); "
    dies = "sys.stdout.buffer.write(pickle.dumps(None)); sys.stdout.flush(); read(); sys.exit(9)"
    monkeypatch.setattr(workers, "_START", reads + dies)
    assert report_on(*MEMBERS, suffix=".pdf").content == alone
    assert [process.returncode for process in started] == [9]
    assert list(temporary.iterdir()) == []


@linux_only
def test_ctrl_c_in_a_script_without_a_main_guard_leaves_nothing(tmp_path):
    (script := tmp_path / "script.py").write_text(UNGUARDED, encoding="utf-8")
    (scratch := tmp_path / "tmp").mkdir()
    process = subprocess.Popen(
        [sys.executable, script],
        env=os.environ | {"TMPDIR": str(scratch)},
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while len(list(scratch.glob("*/*"))) < 2:  # each press has a folder
        assert process.poll() is None
        time.sleep(0.05)
    (worker,) = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    process.send_signal(signal.SIGINT)
    assert process.communicate()[0] == b"started\n"
    assert process.returncode == -signal.SIGINT
    assert not Path(f"/proc/{worker}").exists()
    assert list(scratch.iterdir()) == []


@pytest.fixture
def japanese_windows(monkeypatch):
    """There WeasyPrint names a font's file to fontconfig in CP932."""
    monkeypatch.setattr(importlib.import_module("weasyprint.text.fonts"), "PREFERRED_ENCODING", "cp932")


def test_neither_a_japanese_user_name_nor_the_lack_of_harfbuzz_subset_changes_a_byte(
    report_on, alone, japanese_windows, tmp_path, monkeypatch
):
    (home := tmp_path / "𠮷田").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(home))
    monkeypatch.setattr(importlib.import_module("weasyprint.pdf.fonts"), "harfbuzz_subset", None)
    assert report_on(*MEMBERS, suffix=".pdf").content == alone
    assert list(home.iterdir()) == []


@pytest.mark.parametrize("name", ["𠮷田", "山田"])
def test_fonts_that_do_not_load_are_a_refusal(report_on, japanese_windows, tmp_path, monkeypatch, name):
    (home := tmp_path / name).mkdir()
    monkeypatch.setattr("kijun.report.pdf.scratch._made", lambda: home)
    with pytest.raises(KijunError, match="fonts could not be loaded"):
        report_on(BEAM, suffix=".pdf", detail="none")
    assert not home.exists()
