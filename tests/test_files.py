import os
import subprocess
import sys
from pathlib import Path

import pytest

from kijun import KijunError
from kijun.files import replacing, write_file


def test_an_interrupted_write_leaves_the_old_file_and_no_scrap(tmp_path):
    path = tmp_path / "out.csv"
    write_file(path, "old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("out.csv", "old")]


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(KijunError, match=r"out\.csv: Cannot be written"):
        write_file(tmp_path / "file" / "out.csv", "text")


@pytest.fixture
def held(monkeypatch):
    """As on Windows, where a file that another program has open cannot be replaced: for so many tries."""
    replace = Path.replace
    monkeypatch.setattr("time.sleep", lambda seconds: None)

    def hold(tries):
        left = iter(range(tries))

        def refusing(scratch, path):
            if next(left, None) is not None:
                raise PermissionError(13, "Access is denied")
            return replace(scratch, path)

        monkeypatch.setattr(Path, "replace", refusing)

    return hold


def contents(folder):
    return {each.name: each.read_text() for each in folder.iterdir()}


def test_a_file_that_is_held_for_a_moment_is_replaced(tmp_path, held):
    write_file(tmp_path / "out.csv", "old")
    held(3)
    write_file(tmp_path / "out.csv", "new", rescue=True)
    assert contents(tmp_path) == {"out.csv": "new"}


def test_a_result_that_cannot_replace_an_open_file_is_kept_under_a_free_name(tmp_path, held):
    for name in ("out.csv", "out-2.csv"):
        write_file(tmp_path / name, "old")
    held(100)
    with pytest.raises(KijunError, match=r"open in another program.*The new result is in .*out-3\.csv"):
        write_file(tmp_path / "out.csv", "new", rescue=True)
    assert contents(tmp_path) == {"out.csv": "old", "out-2.csv": "old", "out-3.csv": "new"}


def test_a_read_only_rule_file_is_left_with_no_copy_beside_it(tmp_path):
    write_file(tmp_path / "a.rule", "old")
    (tmp_path / "a.rule").chmod(0o444)
    with pytest.raises(KijunError, match="read-only"):
        write_file(tmp_path / "a.rule", "new")
    assert contents(tmp_path) == {"a.rule": "old"}


@pytest.mark.parametrize(("command", "name"), [("check", "out.csv"), ("report", "out.html")])
def test_a_command_keeps_its_result_and_its_warnings(cli, tmp_path, command, name):
    table = tmp_path / "t.csv"
    table.write_text("id,calc,b [cm],d [cm],As [cm2],M [t*m],sigma_28 [kgf/cm2]\nG1,rc1931.rect,wide,55,15,6,160\n")
    (tmp_path / name).touch(0o444)
    ran = cli(command, table, "-o", tmp_path / name)
    assert (ran.code, "wide" in ran.err, "read-only" in ran.err) == (2, True, True)
    assert "G1" in (tmp_path / name.replace(".", "-2.")).read_text(encoding="utf-8")


def test_a_closed_pipe_is_not_blamed_on_the_file_being_written(tmp_path, office_inputs):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-u", "-m", "kijun", "check", office_inputs / "beams.csv", "--json", "-o", "out.csv"]
    done = subprocess.run(command, cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr, contents(tmp_path)) == (1, b"", {})
