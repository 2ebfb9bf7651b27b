"""What cannot be verified is refused in words, and nothing is written."""

import json
import random
from io import BytesIO

import pytest
from audit.reports import Edit
from pypdf import PdfWriter

from kijun.audit.files import RECORD, RESULTS


@pytest.fixture
def refusal(verify, tmp_path):
    def run(content):
        ran = verify(content, "--extract", tmp_path / "deep/out")
        assert (ran.code, ran.out) == (2, ""), ran.out
        assert [path.name for path in tmp_path.iterdir()] == ["report.pdf"]
        return ran.err

    return run


def with_rule_file(content, pack, path):
    edit = Edit(content)
    record = json.loads(edit.attached(RECORD))
    record["rules"].setdefault(pack, {"built_in": False, "files": {}})["files"][path] = ""
    return edit.attach(RECORD, json.dumps(record).encode()).content


def test_a_file_that_is_missing(cli, tmp_path):
    ran = cli("verify", tmp_path / "none.pdf")
    assert (ran.code, "none.pdf: Cannot be read" in ran.err) == (2, True)


@pytest.mark.parametrize("content", [b"", b"<!doctype html>", b"PK\3\4"])
def test_a_file_that_is_no_pdf(refusal, content):
    assert "This is not a PDF" in refusal(content)


def test_a_pdf_with_no_record(refusal):
    writer = PdfWriter()
    writer.add_blank_page(100, 100)
    writer.write(content := BytesIO())
    assert "carries no kijun record" in refusal(content.getvalue())


@pytest.mark.parametrize("share", [0.01, 0.5, 0.9999])
def test_a_truncated_pdf(refusal, honest, share):
    assert "truncated" in refusal(honest[: int(len(honest) * share)])


def test_an_encrypted_pdf(refusal, honest):
    edit = Edit(honest)
    edit.writer.encrypt("secret")
    assert "encrypted" in refusal(edit.content)


def test_an_oversized_record(refusal, honest):
    said = refusal(Edit(honest).attach(RECORD, b" " * (RECORD.limit + 1)).content)
    assert "too large (the limit is kijun-record.json: 30 MB)" in said


def test_an_oversized_result(verify, honest):
    ran = verify(Edit(honest).attach(RESULTS, b" " * 6_000_000).content)
    assert (ran.code, "too large" in ran.err) == (2, True)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('{"format":2', '{"format":3', "format 3, newer than this kijun"),
        ('{"format":2', '{{"format":2', "damaged (kijun-record.json: JSON)"),
        ('"built_in":true', '"built_in":"yes"', "damaged (kijun-record.json: rules.rc1931.built_in)"),
        ('"wanted":null', '"wanted":[]', "damaged (kijun-record.json: options.wanted)"),
    ],
)
def test_a_record_that_cannot_be_read(refusal, honest, old, new, words):
    assert words in refusal(Edit(honest).replace_in(RECORD, old, new).content)


@pytest.mark.parametrize(
    ("pack", "path"),
    [("rc1931", "../../../a.rule"), ("rc1931", "..\\a.rule"), ("rc1931", "C:a.rule"), ("..", "a.rule"), ("rc1931", "")],
)
def test_a_path_outside_the_folder(refusal, honest, tmp_path, pack, path):
    assert "names a path outside its folder" in refusal(with_rule_file(honest, pack, path or str(tmp_path / "a.rule")))


@pytest.mark.parametrize("path", ["con.rule", "a.rule:b.rule", "a.bat", "PACK.toml", "pack.toml/a.rule"])
def test_a_name_that_cannot_be_written_safely(refusal, honest, path):
    assert "cannot be written safely" in refusal(with_rule_file(honest, "rc1931", path))


def test_an_extract_overwrites_nothing(verify, honest, tmp_path):
    (tmp_path / "project.toml").write_text("mine")
    ran = verify(honest, "--extract", tmp_path)
    assert (ran.code, "is not overwritten" in ran.err) == (2, True)
    assert ((tmp_path / "project.toml").read_text(), (tmp_path / "rules").exists()) == ("mine", False)


def test_a_damaged_pdf_gives_no_traceback(verify, honest, later_release):
    chance, codes = random.Random(1), set()
    for _ in range(12):
        at = chance.randrange(len(honest) - 3000)
        codes.add(verify(honest[:at] + chance.randbytes(2000) + honest[at + 2000 :]).code)
    assert codes <= {1, 2}
