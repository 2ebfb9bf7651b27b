"""Whether annotations hide or overprint text. They are drawn on white and on black: the difference is what shows through."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from io import BytesIO
from typing import Any

import numpy as np
import pypdfium2
from pypdf import PdfWriter
from pypdf.generic import DictionaryObject, NameObject, NumberObject, StreamObject

from kijun.audit.annotations import border_of, is_signature
from kijun.audit.painting import Box, Painter, Piece, box_of
from kijun.audit.streams import entry

_PIXELS = 1700  # along the sheet, which is two to a point on A4
_CLEAR = 0.85  # of every colour comes through where nothing is printed
_LEGIBLE = 0.4  # of some colour comes through a highlight
_SPECK = 1  # pixel
_THIN = 2  # points
_DRAWN_WITH = ("/Subtype", "/Rect", "/AP", "/C", "/IC", "/CA", "/BS", "/Border", "/QuadPoints", "/InkList", "/RD")
_SELF_DRAWN = ("/Highlight", "/StrikeOut", "/Square", "/Circle", "/Ink")  # PDFium needs no appearance for these
_MARKERS = ("/Ink", "/Square", "/Circle", "/Polygon", "/PolyLine", "/Line")  # when see-through
_AS_THEY_APPEAR = (*_SELF_DRAWN, *_MARKERS, "/Stamp", "/FreeText", "/Underline", "/Squiggly", "/Caret", "/Watermark")


def overprinted(annotations: Sequence[Any], pieces: Sequence[Piece], sheet: Box) -> Iterator[tuple[Any, Piece]]:
    """Each annotation that spoils any of the pieces, with the first of them."""
    boxes = [piece.box for piece in pieces]
    near = [(each, met) for each in annotations if (met := _met(each, boxes))]
    drawn = [each for each, _ in near if _can_be_drawn(each)]
    inks = [each for each in drawn if not _is_marker(each)]
    spoiled = set()
    if inks:
        spoiled |= _reached(_let_through(inks, sheet).min(axis=2) < _CLEAR, boxes, sheet)
    if len(inks) < len(drawn):  # all together, as many pale markers make a dark one
        spoiled |= _reached(_let_through(drawn, sheet).max(axis=2) < _LEGIBLE, boxes, sheet)
    for annotation, met in near:
        for index in [index for index in met if index in spoiled or not _can_be_drawn(annotation)][:1]:
            yield annotation, pieces[index]


def _met(annotation: Any, boxes: Sequence[Box]) -> list[int]:
    """The boxes within its reach."""
    subtype, corners, grown = entry(annotation, "/Subtype", ""), list(entry(annotation, "/Rect", ())), 0.0
    if "/AP" not in annotation:
        if subtype in ("/Underline", "/Squiggly", "/Link") and border_of(annotation) <= _THIN:
            return []
        strokes = [each.get_object() for each in entry(annotation, "/InkList", ())]
        for points in (*strokes, *(entry(annotation, key, ()) for key in ("/QuadPoints", "/Vertices", "/L"))):
            corners += points
        grown = border_of(annotation) / 2 if subtype in _MARKERS else 0
    if not corners:
        return []
    left, bottom, right, top = np.add(box_of(corners), (-grown, -grown, grown, grown))
    if left == right or bottom == top:
        return []
    return [at for at, (x0, y0, x1, y1) in enumerate(boxes) if x0 < right and left < x1 and y0 < top and bottom < y1]


def _can_be_drawn(annotation: Any) -> bool:
    """Otherwise viewers differ on it, and it counts as filling its rectangle."""
    subtype = entry(annotation, "/Subtype", "")
    if "/AP" not in annotation:
        return subtype in _SELF_DRAWN
    has_one_look = set(annotation["/AP"]) == {"/N"} and isinstance(annotation["/AP"]["/N"], StreamObject)
    return has_one_look and (subtype in _AS_THEY_APPEAR or is_signature(annotation))


def _is_marker(annotation: Any) -> bool:
    """A highlighter's stroke may lie on text, if the text shows through it. Letters and pictures may not."""
    if "/AP" in annotation:
        look = annotation["/AP"]["/N"]
        painting = Painter().read_streams([look], entry(look, "/Resources", {}))
        if painting.pieces or painting.pictures:
            return False
    subtype = annotation["/Subtype"]
    is_clear = entry(annotation, "/CA", 1) < 1 or entry(annotation, "/BM", "") == "/Multiply"
    return subtype == "/Highlight" or (subtype in _MARKERS and is_clear)


def _let_through(annotations: Sequence[Any], sheet: Box) -> Any:
    """For each pixel and colour, from 0 to 1. Flags are left out: what is hidden on screen may yet print."""
    writer = PdfWriter()
    blank: Any = writer.add_blank_page(1, 1)
    blank.mediabox.lower_left, blank.mediabox.upper_right = sheet[:2], sheet[2:]
    for annotation in annotations:
        look = {NameObject(key): annotation.raw_get(key).clone(writer) for key in _DRAWN_WITH if key in annotation}
        if "/AP" in annotation:
            look[NameObject("/Subtype")] = NameObject("/Stamp")
        writer.add_annotation(0, DictionaryObject(look | {NameObject("/F"): NumberObject(4)}))
    writer.write(content := BytesIO())
    with pypdfium2.PdfDocument(content.getvalue()) as document:
        white, black = (
            document[0]
            .render(scale=_scale(sheet), fill_color=(grey, grey, grey, 255))
            .to_numpy()[..., :3]
            .astype(np.float32)
            for grey in (255, 0)
        )
    return (white - black) / 255


def _reached(pixels: Any, boxes: Sequence[Box], sheet: Box) -> set[int]:
    left, _, _, top = sheet
    edges = np.rint((np.array(boxes) - (left, top, left, top)) * (1, -1, 1, -1) * _scale(sheet)).clip(0).astype(int)
    return {at for at, (x0, y1, x1, y0) in enumerate(edges) if pixels[y0:y1, x0:x1].sum() > _SPECK}


def _scale(sheet: Box) -> float:
    return _PIXELS / max(sheet[2] - sheet[0], sheet[3] - sheet[1])
