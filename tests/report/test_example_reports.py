"""Every example's report, read as its checker would. The languages and units take turns."""

import itertools
import re

import pypdfium2
import pytest
from report.samples import MM, TOP, outside_the_margins, text_boxes
from typeset.calculator import audit, of_class, on_one_line, parsed

from kijun.audit.opened import Opened
from kijun.audit.seal import sealed
from kijun.audit.verify import verify
from kijun.files import bundled
from kijun.members.read import read_members
from kijun.report.render import Options, make_report

ARITHMETIC = re.compile(r"(?<![\w,.])\d[\d,.]* [×+−] \d|\d\)/\(\d")
EXAMPLES = sorted(bundled("docs/examples").glob("*.toml"))
TURNS = [
    (path, *(("both", "both") if path.stem == "rc1931-tee-beam" else turn))  # its length is held in both languages
    for path, *turn in zip(
        EXAMPLES, itertools.cycle(("both", "ja", "en")), itertools.cycle(("both", "both", "si", "source"))
    )
]
# The slab bridge has every kind of block that these have, in a fraction of the pages.
LONG = ("rc1931-girder", "rc1931-tee-bridge", "steel1956-bridge", "steel1956-riveted-girder")
SHORTER = [turn for turn in TURNS if turn[0].stem not in LONG]
each_example = pytest.mark.parametrize(("path", "lang", "units"), TURNS, ids=[path.stem for path in EXAMPLES])


def report(book, path, lang, units, suffix):
    wanted = re.search(r"^#.* --for (\S+)", path.read_text(encoding="utf-8"), re.MULTILINE)
    options = Options(lang=lang, units=units, wanted=wanted and wanted[1])
    return sealed(make_report(read_members(path, book), book, options, suffix)).content


@each_example
def test_every_substitution_gives_its_result_and_every_link_leads_somewhere(book, path, lang, units):
    page = parsed(report(book, path, lang, units, ".html").decode())
    findings = [(line, list(audit(line))) for line in map(on_one_line, of_class(page, "math"))]
    assert [claim for _, claims in findings for claim, holds in claims if not holds] == []
    assert [line for line, claims in findings if ARITHMETIC.search(line) and not claims] == []
    assert sum(len(claims) for _, claims in findings) > 20
    targets = [f"#{each.get('id')}" for each in page.iter() if each.get("id")]
    assert len(targets) == len(set(targets))
    assert {link.get("href") for link in page.iter("a")} <= set(targets)
    assert all(of_class(check, "cites") for check in of_class(page, "check"))
    assert all(figure.findall(".//{*}text") for figure in page.iter("figure"))


@pytest.mark.parametrize(("path", "lang", "units"), SHORTER, ids=[path.stem for path, *_ in SHORTER])
def test_the_pdf_verifies_and_no_text_leaves_the_margins_or_is_hidden(book, monkeypatch, path, lang, units):
    content = report(book, path, lang, units, ".pdf")
    monkeypatch.setattr("kijun.audit.redraw.layout_engine", lambda: None)  # the quick comparison must be enough
    assert verify(Opened(content, path.name)).findings == []
    assert outside_the_margins(content) == []
    pdf = pypdfium2.PdfDocument(content)
    heads, feet = set(), set()
    for number, page in enumerate(pdf, 1):
        text = page.get_textpage()
        heads.add(text.get_text_bounded(bottom=TOP + 3 * MM).strip()[:4])
        foot = re.match(rf"([0-9a-f-]{{19}}) {number} / {len(pdf)}", text.get_text_bounded(top=11 * MM))
        feet.add(foot[1])
        left, bottom, right, top = min(
            (box for box in text_boxes(page) if box[2] - box[0] > 20), key=lambda box: box[1]
        )
        last_line = page.render(crop=(left, bottom, page.get_width() - right, page.get_height() - top), grayscale=True)
        assert last_line.to_pil().getextrema()[0] < 200, f"the end of page {number} is blank"
        assert bottom < TOP - 25 * MM, f"page {number} is nearly empty"
    assert len(heads) == len(feet) == 1
    assert path.stem != "rc1931-tee-beam" or len(pdf) <= 10
