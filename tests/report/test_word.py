"""The Word file, read by python-docx and laid out by LibreOffice."""

import io
import re
import subprocess
import sys
import time
import zipfile

import docx
import pypdfium2
import pytest
from PIL import Image
from report.samples import BEAM, FAILING, MM, page_texts
from typeset.calculator import audit, from_word, of_class, words_of

from kijun.report.word.raster import png_of

NAMES = ["=1+1", "<w:b/>", "{ PAGE }", 'a&amp;"b', "髙𠮷"]
PROJECT = {"title": NAMES[1], "client": NAMES[3], "document": "D\x0b-7", "notes": "one\ntwo"}
WAIVED = FAILING | {"id": "G3", "waive": {name: {"by": NAMES[1], "reason": NAMES[2]} for name in ("concrete", "steel")}}
MEMBERS = [BEAM, FAILING, WAIVED, *(BEAM | {"id": name, "case": name, "b": name} for name in NAMES)]


@pytest.fixture(scope="module")
def content(report_on):
    return report_on(*MEMBERS, suffix=".docx", project=PROJECT).content


@pytest.fixture(scope="module")
def word(content):
    return docx.Document(io.BytesIO(content))


def part(content, name):
    return zipfile.ZipFile(io.BytesIO(content)).read(f"word/{name}.xml").decode()


def test_it_has_heading_styles_fields_and_fonts_that_windows_has(word, content):
    headings = [
        (each.style.name, " ".join(each.text.split())) for each in word.paragraphs if "Heading" in each.style.name
    ]
    assert headings[1:5] == [
        ("Heading 1", "1 Summary of checks"),
        ("Heading 1", "2 Design conditions"),
        ("Heading 1", "3 Members"),
        ("Heading 2", "3.1 G1"),
    ]
    body = part(content, "document")
    fields = [each.split() for each in re.findall("<w:instrText[^>]*>([^<]*)", body)]
    assert {code for code, *_ in fields} == {"TOC", "PAGEREF"}
    assert body.count('"begin"') == body.count('"end"') == len(fields)
    targets = {rest[0] for code, *rest in fields if code == "PAGEREF"} | set(re.findall('w:anchor="([^"]*)', body))
    assert targets <= set(re.findall('<w:bookmarkStart [^>]*w:name="([^"]*)', body))
    assert re.findall("<w:instrText[^>]*> (.*?) <", word.sections[0].footer.part.blob.decode()) == ["PAGE", "NUMPAGES"]
    assert 'w:eastAsia="MS PGothic"' in part(content, "styles")
    assert set(re.findall('Style w:val="([^"]*)', body)) <= {style.style_id for style in word.styles}
    assert "The PDF report is the one to verify" in "".join(each.text for each in word.paragraphs[:3])


def test_it_has_the_tables_and_drawings_of_the_html(word, page_on):
    page = page_on(*MEMBERS, project=PROJECT)
    for grid in (*of_class(page, "summary"), *of_class(page, "checks")):
        verdicts = [words_of(cell) for cell in of_class(grid, "verdict")]
        at = len(grid.find("thead/tr")) - 1 - ("summary" in grid.get("class"))
        tables = (table for table in word.tables if len(table.columns) > at)
        assert verdicts in ([row.cells[at].text.strip() for row in table.rows[1:]] for table in tables)
    assert len(word.inline_shapes) == len(list(page.iter("figure"))) == 3


def test_equations_are_words_own_and_give_their_results(word):
    equations = [from_word(each).replace("\u00a0", " ") for each in word.element.xpath("//m:oMath")]
    joined = "\n".join(equations).replace("\n     = ", " = ")  # one that takes several lines
    assert re.search(r"σ_c = .*\(\(2×650,000\)/\(0.4054.* = 40.85 kgf/cm²", joined)
    claims = [holds for line in joined.splitlines() for _, holds in audit(re.sub(r" +\([^()]*N/mm²\)$", "", line))]
    assert len(claims) > 15
    assert all(claims)
    assert word.element.xpath("//m:rad")


def test_users_text_stays_text(word, content):
    text = "".join(word.element.xpath("//w:t/text()"))
    assert all(f"{name}（{name}）" in text for name in NAMES)
    assert f"{NAMES[1]}: {NAMES[2]}" in text
    assert word.core_properties.title == NAMES[1]
    assert "one\ntwo" in [each.text for each in word.paragraphs]


def test_the_same_inputs_give_the_same_bytes_without_pango_and_at_another_time(report_on, content, monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    monkeypatch.setattr(time, "time", lambda: 1e9)
    assert report_on(*MEMBERS, suffix=".docx", project=PROJECT).content == content


def test_it_takes_an_offices_logo_and_says_what_it_leaves_out(report_on, tmp_path):
    Image.new("RGB", (960, 96)).save(tmp_path / "logo.png")
    (tmp_path / "style.css").write_text("h1 { color: red }")
    report = report_on(BEAM, suffix=".docx", detail="none", templates=tmp_path)
    (logo,) = docx.Document(io.BytesIO(report.content)).inline_shapes
    assert (logo.width.mm, logo.height.mm) == pytest.approx((70, 7))
    assert "does not use style.css" in report.warnings[0].en


def test_a_drawing_is_painted_where_its_svg_says():
    shapes = '<path d="M0 0L10 0L10 10Z" fill="#000"/><path d="M0 19L20 19" stroke="#000" stroke-width="1" stroke-dasharray="4 4"/>'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-10 0 30 20">{shapes}<text x="-9" y="5" font-size="5">■</text></svg>'
    picture = Image.open(io.BytesIO(png_of(svg)))
    is_dark = [
        picture.getpixel((12 * (x + 10), 12 * y)) < 99 for x, y in ((8, 2), (2, 8), (2, 19), (6, 19), (10, 19), (-7, 3))
    ]
    assert is_dark == [True, False, True, False, True, True]


def test_libreoffice_lays_it_out_within_the_page(content, soffice, tmp_path):
    (tmp_path / "a.docx").write_bytes(content)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run([soffice, profile, "--headless", "--convert-to", "pdf", "a.docx"], cwd=tmp_path, check=True)
    pdf = (tmp_path / "a.pdf").read_bytes()
    pages = page_texts(pdf)
    assert all(f"{number} / {len(pages)}" in page for number, page in enumerate(pages, 1))
    assert "650,000" in "".join(pages)
    assert "¿" not in "".join(pages)  # its sign for an equation that it cannot read
    member = next(number for number, page in enumerate(pages, 1) if "3.1 G1 Rectangular" in page)
    assert re.search(rf"0\.77 OK {member}\b", " ".join(pages))
    for page in pypdfium2.PdfDocument(pdf):
        text = page.get_textpage()
        assert max(text.get_rect(index)[2] for index in range(text.count_rects())) < 200 * MM
