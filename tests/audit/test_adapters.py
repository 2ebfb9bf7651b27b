"""What the audit needs of pypdf and WeasyPrint that they do not promise."""

import zlib

from pypdf.generic import EncodedStreamObject, NameObject, StreamObject

from kijun.audit.streams import pieces_of
from kijun.report.marks import marks_on
from kijun.report.pdf.pango import load_weasyprint


def test_pypdf_gives_a_stream_as_stored():
    stream = EncodedStreamObject()
    StreamObject.set_data(stream, packed := zlib.compress(b"abc"))
    stream[NameObject("/Filter")] = NameObject("/FlateDecode")
    assert StreamObject.get_data(stream) == packed, "pypdf's streams have changed: mend audit/streams.py"
    assert list(pieces_of(stream, 3)) == [b"abc"]


def test_weasyprint_gives_the_place_of_each_text_in_the_order_of_the_html():
    html = """<style>@page { margin: 0 } p { position: absolute; margin: 0 }</style>
      <p style="left: 70px; top: 50px">a</p><p style="visibility: hidden">b</p>
      <p style="left: 20px; top: 10px" data-audit="0/ratio" data-unit="m">c</p>"""
    page = load_weasyprint().HTML(string=html).render().pages[0]
    advice = "WeasyPrint's boxes have changed: mend report/marks.py"
    assert hasattr(page, "_page_box"), advice
    found = marks_on(page)
    (x_a, y_a), (x_c, y_c) = found.origins
    assert (x_a, x_c, round(y_a - y_c), y_c > 10) == (70, 20, 40, True), advice
    assert [(mark.path, mark.unit, mark.texts) for mark in found.marks] == [("0/ratio", "m", [1])], advice
