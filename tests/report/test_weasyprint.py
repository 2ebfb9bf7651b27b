"""What report/pdf/press.py and shortcuts.py rely on of WeasyPrint's private parts. On an upgrade, start here."""

import contextlib
import inspect
from importlib import import_module

import numpy
import pypdfium2
import pytest
from report.samples import BEAM

from kijun.report.pdf.shortcuts import Shortcuts

SIGNATURES = {
    "text.line_break:split_first_line": "text style context max_width justification_spacing is_line_start minimum",
    "text.line_break:_font_style_cache_key": "style include_size",
    "layout.inline:split_first_line": "text style context max_width justification_spacing is_line_start minimum",
    "layout.inline:can_break_text": "text lang",
    "layout.inline:strut": "style",
    "layout.inline:resolve_percentages": "box containing_block",
    "layout.block:resolve_percentages": "box containing_block",
    "layout.table:resolve_percentages": "box containing_block",
    "layout.preferred:split_first_line": "text style context max_width justification_spacing is_line_start minimum",
    "layout.preferred:can_break_text": "text lang",
    "draw.text:draw_first_line": "stream textbox text_overflow block_ellipsis matrix",
    "draw:draw_border": "stream box",
    "draw.color:get_color": "style key",
    "pdf.stream:Stream": "fonts page_rectangle resources images tags color_profiles output_intent args kwargs",
    "pdf.fonts:Font.subset": "self to_unicode hinting",
    "document:Page.paint": "self stream scale",
    ":HTML._ua_stylesheets": "self forms",
}
ATTRIBUTES = {
    "pdf.stream:Stream": "_fonts _resources _images _ctm_stack _current_font",
    "pdf.fonts:Font": "file_content family widths to_unicode missing",
    "text.fonts:FontConfiguration": "_folder",
    "document:Page": "_page_box links anchors bookmarks",
    "document:Document": "fonts pages",
    ":HTML": "wrapper_element etree_element",
}


def characters(page):
    text = page.get_textpage()
    return text.get_text_range(), [text.get_charbox(index) for index in range(text.count_chars())]


def found(place):
    module, _, path = place.partition(":")
    thing = import_module(f"weasyprint.{module}".rstrip("."))
    for name in path.split("."):
        assert hasattr(thing, name), f"WeasyPrint no longer has {place}"
        thing = getattr(thing, name)
    return thing


@pytest.mark.parametrize("place", SIGNATURES)
def test_the_functions_take_what_they_took(place):
    assert " ".join(inspect.signature(found(place)).parameters) == SIGNATURES[place]


@pytest.mark.parametrize("place", ATTRIBUTES)
def test_the_objects_hold_what_they_held(place):
    assert set(ATTRIBUTES[place].split()) <= set(found(place).__init__.__code__.co_names)


def test_the_shortcuts_change_no_page_and_are_taken_back(report_on, monkeypatch):
    members = (BEAM | {"M": "6.5 t·m"}, BEAM | {"id": "a long name, " * 9, "M": "70 kN*m"})
    short = report_on(*members, suffix=".pdf", lang="both").content
    assert all(found(place).__module__.startswith("weasyprint") for place in SIGNATURES)
    monkeypatch.setattr(Shortcuts, "taken", lambda _: contextlib.nullcontext())
    long = report_on(*members, suffix=".pdf", lang="both").content
    for ours, theirs in zip(pypdfium2.PdfDocument(short), pypdfium2.PdfDocument(long), strict=True):
        assert characters(ours) == characters(theirs)
        shades = [numpy.asarray(page.render(4, grayscale=True).to_pil().reduce(16), int) for page in (ours, theirs)]
        assert abs(shades[0] - shades[1]).max() < 16  # a rule's edge may fall on another pixel
