"""Stamps, notes and highlights are listed, and fail only where they hide or overprint."""

from io import BytesIO
from pathlib import Path

import pypdfium2
import pytest
from audit.reports import Edit
from pypdf.annotations import FreeText, Highlight, Link, Popup, Text
from pypdf.generic import ArrayObject, DictionaryObject, FloatObject, NameObject, StreamObject, TextStringObject

pytestmark = pytest.mark.usefixtures("later_release")

FORMAT_1 = Path(__file__).with_name("format-1.pdf").read_bytes()
MARGIN = (8, 400, 48, 440)
RING = "1 0 0 RG 2 w 1 1 98 98 re S"
SOLID = "{} rg 0 0 100 100 re f"


def as_pdf(thing):
    if isinstance(thing, dict) and not isinstance(thing, DictionaryObject):
        return DictionaryObject({NameObject(f"/{key}"): as_pdf(value) for key, value in thing.items()})
    if isinstance(thing, list | tuple):
        return ArrayObject(map(as_pdf, thing))
    if isinstance(thing, str):
        return NameObject(thing) if thing.startswith("/") else TextStringObject(thing)
    return FloatObject(thing) if isinstance(thing, int | float) else thing


def annotate(edit, page, subtype, box, drawing=None, **more):
    """`drawing` is its appearance, on a square of 100."""
    if drawing:
        look = StreamObject()
        look.set_data(drawing.encode())
        states = {"multiply": {"BM": "/Multiply"}, "pale": {"ca": 0.3}}
        look.update(as_pdf({"Subtype": "/Form", "BBox": (0, 0, 100, 100), "Resources": {"ExtGState": states}}))
        more["AP"] = {"N": edit.writer._add_object(look)} | more.get("AP", {})
    edit.writer.add_annotation(page - 1, as_pdf({"Type": "/Annot", "Subtype": f"/{subtype}", "Rect": box} | more))
    return edit


def around(edit, place, by=1):
    left, bottom, right, top = edit.box_of(*place)
    return place[0], (left - by, bottom - by, right + by, top + by)


def quad(left, bottom, right, top):
    return as_pdf((left, top, right, top, left, bottom, right, bottom))


@pytest.mark.parametrize("appended", [False, True])
def test_what_a_checker_adds_is_listed_by_page(verify, honest, appended):
    edit = Edit(honest, appended)
    _, (left, bottom, right, top) = around(edit, edit.place_of_text("Approved"))
    annotate(edit, 1, "Stamp", (left, bottom - 45, right, top), SOLID.format("1 0 0"), T="承認者")  # a little too high
    page, box = around(edit, edit.place_of("1/values/sigma_ca"))
    edit.writer.add_annotation(page - 1, Highlight(rect=box, quad_points=quad(*box)))
    note = edit.writer.add_annotation(1, Text(rect=MARGIN, text="要確認\nVERIFIED"))
    edit.writer.add_annotation(1, Popup(rect=(100, 100, 500, 800), parent=note))
    edit.writer.add_annotation(2, FreeText(rect=MARGIN, text="see 3.1"))
    edit.writer.add_annotation(2, Link(rect=(100, 100, 500, 800), target_page_index=0))
    ran = verify(edit.content, "--json")
    assert (ran.code, ran.json["findings"]) == (0, [])
    added = sorted([(1, "stamp"), (page, "highlight"), (2, "note"), (3, "text"), (3, "link")], key=lambda each: each[0])
    assert [(each["page"], each["kind"]) for each in ran.json["added"]] == added
    said = verify(edit.content).out
    assert "  page 1: a stamp (承認者)\n  page 2: a note “要確認 VERIFIED”\n" in said
    assert "what the added stamps and notes say" in said.splitlines()[-1]


@pytest.mark.parametrize(
    ("subtype", "drawing", "more", "fails"),
    [
        ("Highlight", "/multiply gs " + SOLID.format("1 1 0"), {}, False),
        ("Ink", "/pale gs " + SOLID.format("1 1 0"), {"CA": 0.3}, False),
        ("Square", RING, {}, False),
        ("Highlight", SOLID.format("1 1 0"), {}, True),
        ("Highlight", None, {"C": (0, 0, 0)}, True),
        ("Stamp", SOLID.format("1 1 1"), {"F": 32}, True),
        ("Stamp", "/multiply gs 1 0 0 RG 8 w 0 0 m 100 100 l S", {}, True),
        ("Square", None, {"IC": (1, 1, 1)}, True),
        ("Square", RING, {"AP": {"R": {}}}, True),
        ("FreeText", None, {"Contents": "OK"}, True),
        ("Widget", None, {"FT": "/Tx", "V": "OK"}, True),
    ],
)
def test_only_what_lets_a_result_show_may_lie_on_it(verify, honest, subtype, drawing, more, fails):
    edit = Edit(honest)
    page, box = around(edit, edit.place_of("1/status"), 2)
    ran = verify(annotate(edit, page, subtype, box, drawing, QuadPoints=quad(*box), **more).content)
    assert (ran.code, "hides or overprints “NG”" in ran.out) == (int(fails), fails), ran.out


def test_an_input_a_formula_and_the_fingerprint_may_not_be_stamped_over(verify, honest):
    edit = Edit(honest)
    short = "-".join(edit.head["fingerprint"][at : at + 4] for at in range(0, 16, 4))
    places = [edit.place_of("1/inputs/b"), edit.place_in_formula("55"), edit.place_of_text(short)]
    for page, (_, bottom, right, top) in (around(edit, place, 0) for place in places):
        annotate(edit, page, "Stamp", (right - 3, bottom, right, top), SOLID.format("1 1 1"))  # only its last character
    said = verify(edit.content).out
    for page, index in places:
        assert f"page {page}: a stamp hides or overprints “{edit.account[page - 1]['text'][index].strip()}”" in said


def test_pale_marks_that_together_hide_a_result(verify, honest):
    edit = Edit(honest)
    page, box = around(edit, edit.place_of("1/status"))
    for _ in range(6):
        annotate(edit, page, "Highlight", box, "/pale gs " + SOLID.format("1 1 1"))
    assert "a highlight hides or overprints “NG”" in verify(edit.content).out


def test_an_annotation_that_runs_a_script(verify, honest):
    edit = annotate(Edit(honest), 2, "Link", MARGIN, A={"S": "/JavaScript", "JS": "print()"})
    assert "page 2: an annotation runs a script" in verify(edit.content).out


def test_a_report_of_format_1_can_be_stamped_and_saved_again_too(verify):
    edit = annotate(Edit(FORMAT_1), 3, "Stamp", MARGIN, RING)
    for page in edit.writer.pages:  # as editors leave them
        page.update(as_pdf({"Rotate": 0, "CropBox": page.mediabox, "Tabs": "/S"}))
    edit.writer.page_mode = "/UseOutlines"
    assert verify(edit.content).code == 0
    page, box = around(edit, edit.place_of("1/status"))
    assert verify(annotate(edit, page, "Stamp", box, SOLID.format("1 1 1")).content).code == 1


@pytest.mark.parametrize("is_stored", [False, True])
def test_saving_with_another_program_rounds_numbers_and_changes_nothing(verify, honest, is_stored):
    pypdfium2.PdfDocument(FORMAT_1 if is_stored else honest).save(saved := BytesIO())
    edit = Edit(saved.getvalue())
    link = edit.writer.pages[1]["/Annots"][0].get_object()
    link[NameObject("/Rect")] = as_pdf([round(edge) for edge in link["/Rect"]])
    ran = verify(edit.content, "--json")
    assert (ran.code, ran.json["findings"], ran.json["added"]) == (0, [], [])


@pytest.mark.parametrize("odd", [{"Rect": "/x"}, {"Rect": (1, 2, 3)}, {"AP": {"N": 5}}, {"AP": 5}, {"Border": ()}])
def test_a_damaged_annotation_on_a_result_never_passes(verify, honest, odd):
    edit = Edit(honest)
    page, box = around(edit, edit.place_of("1/status"))
    ran = verify(annotate(edit, page, "Square", box, **{"IC": (1, 1, 1)} | odd).content)
    assert "hides or overprints" in ran.out or "The PDF is damaged" in ran.err
