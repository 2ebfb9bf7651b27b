"""The Word file around the blocks: its pages, running heads, pictures and properties."""

from __future__ import annotations

import io
import itertools
import zipfile
from datetime import datetime
from typing import Any

import docx
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.oxml.shape import CT_Inline
from docx.shared import Mm
from PIL import Image

from kijun.report.document import Document, Tick
from kijun.report.office import Office
from kijun.report.pieces import once, shortened
from kijun.report.word.blocks import Writer, paragraph
from kijun.report.word.runs import TAB, clean, field, run
from kijun.report.word.styles import styles_xml
from kijun.report.words import words

_LOGO = 70, 22  # mm, at most
_NO_CLOCK = datetime(2000, 1, 1)
_SETTINGS = (
    '<w:updateFields w:val="true"/><w:compat><w:compatSetting w:name="compatibilityMode" '
    'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>'
    '<m:mathPr><m:mathFont m:val="Cambria Math"/><m:dispDef/><m:defJc m:val="left"/></m:mathPr>'
)


def word_bytes(document: Document, office: Office, tick: Tick) -> bytes:
    file: Any = docx.Document()
    numbers = itertools.count(1)

    def embed(picture: bytes, width: float, height: float) -> str:
        relation, image = file.part.get_or_add_image(io.BytesIO(picture))
        inline = CT_Inline.new_pic_inline(next(numbers), relation, image.filename, Mm(width), Mm(height))
        return f"<w:r><w:drawing>{inline.xml}</w:drawing></w:r>"

    file.styles.element[:] = parse_xml(styles_xml())
    file.settings.element[:] = _parsed(_SETTINGS)
    _set_pages(file.sections[0], document)
    writer, end = Writer(document.options.lang, embed), file.element.body.find(qn("w:sectPr"))
    logo = embed(office.bitmap_logo, *_logo_size(office.bitmap_logo)) if office.bitmap_logo else ""
    for xml in itertools.chain([writer.cover(document.cover, logo)], map(writer.section, document.sections(tick))):
        for element in _parsed(xml):
            end.addprevious(element)
    about = file.core_properties
    about.title, about.identifier = clean(document.title.get(document.options.lang))[:255], document.record.fingerprint
    about.author, about.last_modified_by, about.comments = "", "", "kijun"
    about.created = about.modified = _NO_CLOCK
    _drop_leftovers(file)
    file.save(saved := io.BytesIO())
    return _undated(saved)


def _parsed(xml: str) -> list[Any]:
    return list(parse_xml(f"<w:body {nsdecls('w', 'm')}>{xml}</w:body>"))


def _set_pages(section: Any, document: Document) -> None:
    lang = document.options.lang
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.top_margin, section.right_margin, section.bottom_margin, section.left_margin = map(Mm, (20, 15, 18, 22))
    section.header_distance = section.footer_distance = Mm(9)
    head = run(shortened(once(document.title, lang), 72)) + TAB + run(once(words("word_head"), lang))
    pages = field("PAGE") + run(" / ") + field("NUMPAGES")
    foot = run(document.record.short) + TAB + pages + TAB + run(shortened(document.project.document, 44))
    section.header.part.element[:] = _parsed(paragraph("Header", head))
    section.footer.part.element[:] = _parsed(paragraph("Footer", foot))


def _logo_size(logo: bytes) -> tuple[float, float]:
    width, height = Image.open(io.BytesIO(logo)).size
    scale = min(25.4 / 96, _LOGO[0] / width, _LOGO[1] / height)
    return width * scale, height * scale


def _drop_leftovers(file: Any) -> None:
    """Parts of python-docx's blank document, which speak of styles that are gone."""
    for relations in (file.part.rels, file.part.package.rels):
        for key, relation in list(relations.items()):
            if relation.reltype.endswith(("/stylesWithEffects", "/numbering", "/customXml", "/thumbnail")):
                del relations[key]


def _undated(saved: io.BytesIO) -> bytes:
    """So that the same inputs give the same bytes."""
    with zipfile.ZipFile(saved) as dated, zipfile.ZipFile(undated := io.BytesIO(), "w") as copy:
        for name in dated.namelist():
            copy.writestr(zipfile.ZipInfo(name), dated.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()
