import io
import os
import re
import shutil
import subprocess
import sys

import pytest
from conftest import need
from PIL import Image
from pypdf import PdfReader
from report.samples import BEAM, FAILING, outside_the_margins, page_texts

from kijun.files import bundled
from kijun.report.html import pages as html_pages

PROJECT = {"title": "試験橋", "client": "髙﨑𠮷", "document": "D-7", "revision": "B", "date": "2026-04-01"}


@pytest.fixture(scope="module")
def report(report_on):
    return report_on(
        BEAM, FAILING, suffix=".pdf", project=PROJECT | {"structure": "葛\U000e0100城 ⚠\ufe0f"}, lang="both"
    )


@pytest.fixture(scope="module")
def pdf(report):
    return PdfReader(io.BytesIO(report.content))


def bookmarks(pdf, items=None, level=1):
    for item in pdf.outline if items is None else items:
        if isinstance(item, list):
            yield from bookmarks(pdf, item, level + 1)
        else:
            yield level, item.title, pdf.get_destination_page_number(item) + 1


def test_the_cover_has_the_particulars_and_rare_name_characters(report):
    cover = page_texts(report.content)[0]
    for words in (*PROJECT.values(), "設計 Designed", "照査 Checked", "承認 Approved"):
        assert words in cover
    assert report.warnings == ()


def test_it_has_the_structure_of_pdf_a_3b(pdf):
    root = pdf.root_object
    metadata = root["/Metadata"].get_data().decode()
    assert re.search(r"pdfaid:part\W+3\b", metadata)
    assert re.search(r"pdfaid:conformance\W+B\b", metadata)
    (intent,) = root["/OutputIntents"]
    assert intent["/S"] == "/GTS_PDFA1"
    assert intent["/DestOutputProfile"].get_data()[36:40] == b"acsp"  # an ICC profile
    assert len(pdf.trailer["/ID"]) == 2
    assert not pdf.is_encrypted
    assert len(root["/AF"]) == len(pdf.attachments) > 0
    assert all(each["/AFRelationship"] and each["/EF"]["/F"]["/Subtype"] for each in root["/AF"])
    assert all(link["/F"] & 4 for page in pdf.pages for link in page.get("/Annots", ()))  # printable


def test_verapdf_finds_it_to_be_pdf_a_3b(report, report_on, tmp_path):
    """With an office's translucent logo too, which is painted another way."""
    verapdf = need(shutil.which("verapdf"), "veraPDF is not installed")
    Image.new("RGBA", (37, 11), "#0088").save(tmp_path / "logo.png")
    (tmp_path / "plain.pdf").write_bytes(report.content)
    (tmp_path / "logo.pdf").write_bytes(report_on(BEAM, suffix=".pdf", detail="none", templates=tmp_path).content)
    command = [verapdf, "--flavour", "3b", "--format", "text", "--verbose", "plain.pdf", "logo.pdf"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert [line.split()[0] for line in said.splitlines()] == ["PASS", "PASS"], said


def test_only_the_bundled_fonts_are_used_and_they_are_embedded(pdf):
    fonts = [font["/DescendantFonts"][0] for page in pdf.pages for font in page["/Resources"]["/Font"].values()]
    assert {font["/BaseFont"].partition("+")[2] for font in fonts} == {"Kijun-Sans", "Kijun-Sans-Bold"}
    assert all("/FontFile3" in font["/FontDescriptor"] for font in fonts)


def test_the_date_is_the_projects(pdf):
    assert pdf.metadata.creation_date.date().isoformat() == "2026-04-01"


def test_formulas_are_text(report):
    text = "".join(page_texts(report.content)).replace(" ", "")
    assert "2×650,000" in text
    assert "σc=40.85≦σca=53.33kgf/cm²" in text
    assert "√" in text


def test_bookmarks_have_three_levels(pdf):
    marks = [(level, title) for level, title, _ in bookmarks(pdf)]
    start = marks.index((2, "3.1 G1"))
    assert [level for level, _ in marks[start - 1 : start + 3]] == [1, 2, 3, 3]


def test_contents_summary_and_bookmarks_give_the_true_pages_across_parts(report_on, monkeypatch):
    monkeypatch.setattr(html_pages, "PART_SIZE", 1)
    monkeypatch.setattr(html_pages, "PART_ROWS", 1)
    names = [f"B{number}" for number in range(1, 6)]
    content = report_on(*(BEAM | {"id": name} for name in names), suffix=".pdf").content
    pdf, pages = PdfReader(io.BytesIO(content)), page_texts(content)
    marked = {title: page for _, title, page in bookmarks(pdf)}
    listed = " ".join(pages)
    for number, name in enumerate(names, 1):
        page = marked[f"3.{number} {name}"]
        assert f"3.{number} {name}" in pages[page - 1]
        assert re.search(rf"3\.{number}\s+{name}\D+{page}\b", listed)
        assert re.search(rf"{name} Concrete stress[^B]* OK {page}\b", listed)
        assert pdf.get_destination_page_number(pdf.named_destinations[f"member-{number - 1}"]) == page - 1


def test_a_long_formula_and_long_names_stay_on_the_page(report_on, make_book):
    terms = " + ".join(f"sqrt(x^2 + {number}) / (x + {number})" for number in range(1, 25))
    rule = 'clause 1 "長" / "Long"\n  source mechanics\n  summary "長。" / "Long."\n  input x "x" / "x"\n'
    rule += f'  y "y" / "y"\n    = sqrt({terms}) / ({terms})\n'
    member = {"id": "W" * 150, "case": "長" * 90, "calc": "test:1", "x": 1234.5678}
    content = report_on(member, suffix=".pdf", rules=make_book(rule), project={"title": "題" * 120}).content
    assert outside_the_margins(content) == []


def test_a_character_that_the_fonts_lack_gives_a_warning(report_on):
    report = report_on(BEAM | {"id": "G🌉1"}, suffix=".pdf", detail="none")
    assert "🌉 (U+1F309)" in report.warnings[0].en
    assert "G〓1" in page_texts(report.content)[1]


def test_the_same_inputs_give_the_same_bytes(tmp_path):
    """In another process, folder, time zone and order of hashing."""
    project = (bundled("docs/examples") / "demo.toml").read_bytes()
    runs = []
    for seed, zone in (("1", "Asia/Tokyo"), ("2", "America/Lima")):
        (folder := tmp_path / seed).mkdir()
        (folder / f"{seed}.toml").write_bytes(project)
        command = [sys.executable, "-m", "kijun", "report", f"{seed}.toml", "-o", "report.pdf"]
        runs.append(subprocess.Popen(command, cwd=folder, env=os.environ | {"PYTHONHASHSEED": seed, "TZ": zone}))
    assert [run.wait() for run in runs] == [0, 0]
    assert (tmp_path / "1/report.pdf").read_bytes() == (tmp_path / "2/report.pdf").read_bytes()
