"""Past each limit, the command answers clearly within a cap on its memory and processor time."""

import io
import os
import subprocess
import sys
import zipfile

import polars as pl
import pytest
import xlsxwriter

from kijun.members import limits
from kijun.problems import KijunError

HEAD = "id,calc,b [cm],d [cm],As [cm2],M [t*m],sigma_28 [kgf/cm2]"
G1 = "G1,rc1931.rect,30,55,15.2,6.5,160"
CAPPED = """
import resource
resource.setrlimit(resource.RLIMIT_DATA, (800 << 20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
from kijun.cli import main
main()
"""
MB = limits.MB


def text(content):
    return lambda path: path.write_text(content(), encoding="utf-8")


def hollow(size):
    def write(path):
        with path.open("wb") as file:
            file.truncate(size)

    return write


def sheet(pieces, start="<worksheet><sheetData>", end="</sheetData></worksheet>", level=1):
    """A workbook whose one sheet is this XML."""

    def write(path):
        plain = io.BytesIO()
        xlsxwriter.Workbook(plain, {"in_memory": True}).close()
        with (
            zipfile.ZipFile(plain) as old,
            zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=level) as new,
        ):
            for name in old.namelist():
                with new.open(name, "w") as part:
                    for piece in (start, *pieces(), end) if name.endswith("sheet1.xml") else [old.read(name).decode()]:
                        part.write(piece.encode())

    return write


def many_cells():
    rows = "".join("<row>" + f"<c><v>{number}</v></c>" * 10 + "</row>" for number in range(10_000))
    return [rows] * 101


def many_rows(path):
    pl.select(id=pl.repeat(None, limits.ROWS + 1, dtype=pl.Boolean)).write_parquet(path)


def declared_large(path):
    sheet(list)(path)
    with zipfile.ZipFile(path, "a") as archive:
        archive.getinfo("xl/worksheets/sheet1.xml").file_size = limits.WORKBOOK_BYTES + 1
        archive.writestr("more", "")  # so that the list of parts is written again


ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
REFUSED = {
    "large.csv": (hollow(limits.TABLE_BYTES + 1), "size of the file is over the limit of 4,096 MB"),
    "large.toml": (hollow(limits.PROJECT_BYTES + 1), "size of the file is over the limit of 32 MB"),
    "long-row.csv": (text(lambda: f"{HEAD}\n{G1}\n" + "x" * 30 * MB), "row 3: The length of a row"),
    "long-row-that-ends.csv": (text(lambda: f"{HEAD}\n{G1}\n" + "x," * 3 * MB + "\n"), "row 3: The length of a row"),
    "wide.csv": (text(lambda: HEAD + ",x" * 100_000 + f"\n{G1}"), "number of columns"),
    "many-rows.parquet": (many_rows, "number of rows"),
    "deep.json": (text(lambda: "[" * MB), "depth of nesting"),
    "deep.toml": (text(lambda: "a = " + "[" * MB), "depth of nesting"),
    "deep-key.toml": (text(lambda: "a." * MB + "a = 1"), "depth of nesting"),
    "wide.toml": (text(lambda: "[[members]]\n" + "".join(f"k{n} = 1\n" for n in range(50_000))), "columns or keys"),
    "large.xlsx": (declared_large, "unpacked size is over the limit of 512 MB"),
    "expands.xlsx": (sheet(lambda: [" " * MB] * 40, level=6), "factor by which it unpacks"),
    "deep.xlsx": (sheet(lambda: ["<a>" * MB]), "depth of nesting"),
    "many-cells.xlsx": (sheet(many_cells), "number of cells"),
    "far-cells.xlsx": (sheet(lambda: (f'<c r="XFD{n + 1}"><v>1</v></c>' for n in range(99_999))), "number of cells"),
    "entities.xlsx": (sheet(lambda: ["&e10;"], f'<!DOCTYPE w [<!ENTITY e0 "x">{ENTITIES}]><w>', "</w>"), "damaged"),
}


@pytest.fixture
def capped(tmp_path):
    if sys.platform != "linux":
        pytest.skip("memory is capped in this way only on Linux")

    def check(name, write):
        write(tmp_path / name)
        threads = dict.fromkeys(("POLARS_MAX_THREADS", "OPENBLAS_NUM_THREADS"), "2")  # each has a stack
        command = [sys.executable, "-c", CAPPED, "check", tmp_path / name, "--lang", "en"]
        done = subprocess.run(command, capture_output=True, text=True, env=os.environ | threads, timeout=120)
        (tmp_path / name).unlink()
        assert "Traceback" not in done.stderr
        assert len(done.stdout + done.stderr) < 5000
        return done

    return check


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_past_a_limit_is_refused(capped, name):
    write, said = REFUSED[name]
    done = capped(name, write)
    assert (done.returncode, done.stdout) == (2, "")
    assert name in done.stderr
    assert said in done.stderr


def test_a_cell_past_a_limit_marks_its_own_row(capped):
    rows = [
        HEAD + ",delta_f [kgf/cm2]",
        G1,
        G1.replace("G1", "G" * 500_000),
        G1.replace("G1", "G3").replace("55", "5" * 500_000),
        "F,composite1997.fatigue,,,,,," + "1;" * limits.LIST_ITEMS + "1",
    ]
    done = capped("t.csv", text(lambda: "\n".join(rows)))
    assert done.returncode == 1
    assert "4 checked: 1 OK, 3 Error" in done.stdout
    assert done.stderr.count("limit of 32,767 characters") == 2
    assert "over 10,000 items" in done.stderr


def test_blank_lines_under_a_wide_header_cost_little(capped):
    header = HEAD + "".join(f",note{n}" for n in range(1900))
    done = capped("t.csv", text(lambda: header + "\n" * 3 * MB + G1))
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "1 checked: 1 OK")


def test_the_rows_of_a_text_file_are_counted(read, monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 2)
    assert len(read("\n".join([HEAD, G1, G1])).results) == 2
    with pytest.raises(KijunError, match="number of rows"):
        read("\n".join([HEAD, G1, G1, G1]))
