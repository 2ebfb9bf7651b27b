import re
import zipfile
from dataclasses import replace
from io import BytesIO

import openpyxl
import pytest
from workbook.recalculation import STATE, laid_out, named, run_of, sheets_of

from kijun.evaluate.run import Run
from kijun.evaluate.status import Standing
from kijun.members.project import members_from_document
from kijun.problems import KijunError
from kijun.report.garbage_collection import collector_paused
from kijun.text import Text
from kijun.workbook import workbook_bytes
from kijun.workbook.cache import Cache

BEAM = {"calc": "rc1931.rect", "b": "30 cm", "d": "55 cm", "As": "4-φ22", "M": "6.5 t*m", "sigma_28": "160 kg/cm2"}
NAMES = ["=1+1", "<r><t>x</t></r>", "{=1+1}", "http://localhost/", "a'b[c]:*?/\\!", "𠮷" * 40, "長" * 50, "&A'"]


def made(book, document, lang="both"):
    return workbook_bytes(Run(members_from_document(document, book, "test")), book, lang)


def formulas(workbook):
    return [cell.value for sheet in workbook for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]


def test_users_text_stays_text(book):
    members = [BEAM | {"id": name, "case": "=2+2", "b": "=3+3"} for name in NAMES]
    content = made(book, {"project": {"title": "=4+4"}, "members": members})
    workbook = openpyxl.load_workbook(BytesIO(content))
    texts = {cell.value.strip() for row in workbook.worksheets[0].iter_rows() for cell in row if cell.data_type == "s"}
    assert {*NAMES, "=2+2", "=4+4"} <= texts
    assert not [
        each
        for each in formulas(workbook)
        if re.search(r"(\d)\+\1", re.sub("'.*'!", "", each).replace("$", "").partition("(")[0])
    ]
    assert all(
        len(name.encode("utf-16-le")) <= 62 and not re.search(r"[][:*?/\\']", name) for name in workbook.sheetnames
    )
    assert not [name for name in zipfile.ZipFile(BytesIO(content)).namelist() if "worksheets/_rels" in name]


def test_the_same_members_give_the_same_bytes(book):
    content = made(book, {"members": [BEAM | {"id": "G1"}]})
    assert content == made(book, {"members": [BEAM | {"id": "G1"}]})
    assert b"2000-01-01" in zipfile.ZipFile(BytesIO(content)).read("docProps/core.xml")


def test_every_calculation_has_formulas_that_reach_the_engines_verdict_with_no_inputs(book):
    run = run_of([{"calc": name} for name in book.calc_names()], book)
    with collector_paused():
        for position, layout, entries in laid_out(run):
            assert Cache(entries)(layout.verdict.code) == run.standings[position], layout.calculation.name


def test_what_a_reader_skipped_is_on_the_summary(book):
    members = replace(run_of([BEAM], book).members, notes=[Text.same("Column Q was skipped.")])
    assert "Column Q was skipped." in str(sheets_of(workbook_bytes(Run(members), book, "en"))["Summary"])


def test_a_sheet_never_passes_a_member_that_the_engine_does_not(book):
    run = run_of([BEAM], book)
    run.standings[0] = Standing.NG
    sheets = sheets_of(workbook_bytes(run, book, "en"))
    assert named(sheets["1 M1"])["status"][STATE] == "NG"
    assert "do not reach kijun's verdict" in str(sheets["1 M1"])


def test_a_sheet_has_labels_units_citations_drop_downs_and_a_print_area(book):
    sheet = openpyxl.load_workbook(BytesIO(made(book, {"members": [BEAM | {"id": "G1"}]}, "ja"))).worksheets[1]
    rows = {row[1].value: row for row in sheet.iter_rows()}
    label, _, _, _, value, unit, _, citation = (cell.value for cell in rows["sigma_ca"][:8])
    assert ("許容" in label, value[0], unit, "第73条" in citation) == (True, "=", "kgf/cm²", True)
    assert any(rows["seismic"][3].coordinate in each.sqref for each in sheet.data_validations.dataValidation)
    assert sheet.print_area.endswith(f"$H${max(cell.row for cell in sheet['A'] if cell.value)}")


def test_a_member_of_an_unknown_calculation_is_an_error_on_the_summary(book):
    summary = openpyxl.load_workbook(
        BytesIO(made(book, {"members": [BEAM | {"id": "G1"}, {"id": "G2", "calc": "no.such"}]}, "en")), data_only=True
    ).worksheets[0]
    rows = {row[1]: row for row in summary.iter_rows(values_only=True)}
    assert (rows["G2"][4], rows["Error"][3], rows["OK"][3]) == ("Error", 1, 1)
    assert "no.such" in rows["G2"][6]


def test_edited_rules_are_named_on_the_summary(make_book):
    rule = 'clause 1 "条" / "C"\n  source provision, shall, page 1\n  summary "要" / "S"\n'
    book = make_book(rule + "  amend bar_area of rc1931:bar.1: times 2\n")
    summary = openpyxl.load_workbook(BytesIO(made(book, {"members": [BEAM | {"id": "G1"}]}, "en"))).worksheets[0]
    assert [cell.font.bold for cell in summary["A"] if cell.value == "test: Test [EDITED RULES]"] == [True]


def test_too_many_members_are_refused(book):
    with pytest.raises(KijunError, match="kijun check -o"):
        workbook_bytes(run_of([BEAM] * 1001, book), book, "en")
