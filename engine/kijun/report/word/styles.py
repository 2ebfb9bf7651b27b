"""The styles of the Word file. Everything takes its look from one, so that an office can restyle the whole."""

from __future__ import annotations

from docx.oxml.ns import nsdecls

TEXT_WIDTH = 9808  # twips: 173 mm
_FONTS = '<w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:eastAsia="MS PGothic" w:cs="Arial"/>'
_INK = "1F3247"


def shading(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour}"/>'


def _border(side: str, size: int = 4, colour: str = "111111", kind: str = "single", space: int = 1) -> str:
    return f'<w:{side} w:val="{kind}" w:sz="{size}" w:space="{space}" w:color="{colour}"/>'


def _frame(sides: str, size: int, colour: str = "111111", space: int = 1) -> str:
    return "".join(_border(side, size, colour, space=space) for side in sides.split())


def _spacing(before: int, after: int) -> str:
    return f'<w:spacing w:before="{before}" w:after="{after}"/>'


def _type(points: float = 0, colour: str = "", is_bold: bool = False) -> str:
    return (
        "<w:b/>" * is_bold
        + f'<w:color w:val="{colour}"/>' * bool(colour)
        + f'<w:sz w:val="{round(2 * points)}"/>' * bool(points)
    )


def _tabs(leader: str = "none", *, has_centre: bool = False) -> str:
    centre = f'<w:tab w:val="center" w:pos="{TEXT_WIDTH // 2}"/>' * has_centre
    return f'<w:tabs>{centre}<w:tab w:val="right" w:leader="{leader}" w:pos="{TEXT_WIDTH}"/></w:tabs>'


def _heading(level: int, points: float, rule: str = "") -> tuple[str, str, str]:
    paragraph = f'<w:keepNext/><w:keepLines/>{rule}{_spacing(400 - 80 * level, 80)}<w:outlineLvl w:val="{level - 1}"/>'
    return f"heading {level}", paragraph, _type(points, _INK, True)


_KEPT, _CENTRED = "<w:keepNext/><w:keepLines/>", '<w:jc w:val="center"/>'
_INDENTED = '<w:ind w:left="360"/>'
# By id: the name, and the properties of the paragraph and of its text, each in the order of Word's schema.
_PARAGRAPHS = {
    "Heading1": _heading(1, 14, f"<w:pBdr>{_border('bottom', 10, _INK)}</w:pBdr>"),
    "Heading2": _heading(2, 11.5),
    "Heading3": _heading(3, 10),
    "Title": ("Title", _spacing(200, 1000) + _CENTRED, _type(22, _INK, True)),
    "Subtitle": ("Subtitle", _spacing(1600, 0) + _CENTRED, _type(13, _INK)),
    "TOCHeading": ("TOC Heading", _KEPT + _spacing(0, 120), _type(14, _INK, True)),
    **{
        f"TOC{level}": (f"toc {level}", f'{_tabs("dot")}<w:ind w:left="{300 * level - 300}"/>', "")
        for level in (1, 2, 3)
    },
    "Header": ("header", _tabs(), _type(7.5, "444444")),
    "Footer": ("footer", _tabs(has_centre=True), _type(7.5, "444444")),
    "Caption": ("caption", _spacing(0, 120) + _CENTRED, _type(8)),
    "KijunFigure": ("Kijun Figure", _KEPT + _spacing(120, 0) + _CENTRED, ""),
    "KijunSubheading": ("Kijun Subheading", _KEPT + _spacing(160, 60), _type(10, _INK, True)),
    "KijunMember": ("Kijun Member", _KEPT + shading("E4E9EE") + _tabs() + _spacing(0, 100), ""),
    "KijunStep": ("Kijun Step", _KEPT + _tabs() + _spacing(80, 0), ""),
    "KijunCheck": ("Kijun Check", _KEPT + shading("EDF1F5") + _tabs() + _spacing(80, 0), ""),
    "KijunWorking": ("Kijun Working", f"<w:keepLines/>{_tabs()}{_INDENTED}", _type(10)),
    "KijunAside": ("Kijun Aside", f"<w:keepLines/>{_tabs()}{_INDENTED}", _type(8)),
    "KijunNote": ("Kijun Note", "", _type(8)),
    "KijunCited": ("Kijun Cited", '<w:keepLines/><w:ind w:left="240" w:hanging="240"/>', _type(8)),
    "KijunHeadline": ("Kijun Headline", "", _type(12, is_bold=True)),
    "KijunNotice": (
        "Kijun Notice",
        f"<w:pBdr>{_frame('top left bottom right', 8)}</w:pBdr>{shading('FFF8E1')}{_spacing(100, 100)}",
        "",
    ),
    "KijunCell": ("Kijun Cell", _spacing(15, 15), _type(8)),
    "KijunListCell": ("Kijun List Cell", _spacing(15, 15), _type(7)),
    "KijunAfterTable": ("Kijun After Table", _spacing(0, 0), _type(3)),
}
_CHARACTERS = {
    "English": _type(7.5, "555555"),
    "Small": _type(7.5, "444444"),
    "Tag": _type(7.5) + shading("E9ECEF"),
    "Ok": _type(0, "14492C", True) + shading("DCEFE2"),
    "Ng": _type(0, "FFFFFF", True) + shading("A3161A"),
    "Error": _type(0, "4B2A7B", True) + _border("bdr", 4, "4B2A7B", "double", 0),
    "Open": _type(is_bold=True) + _border("bdr", space=0) + shading("FFE9A8"),
    "Provisional": _type(is_bold=True) + _border("bdr", kind="dashed", space=0),
}
_TABLES = {
    "Grid": _frame("bottom insideH", 4, "C4C4C4", 0),
    "Boxes": _frame("top left bottom right insideH insideV", 6, space=0),
}


def styles_xml() -> str:
    text = f'{_FONTS}{_type(9)}<w:lang w:val="en-GB" w:eastAsia="ja-JP"/>'
    defaults = f"<w:rPrDefault><w:rPr>{text}</w:rPr></w:rPrDefault><w:pPrDefault><w:pPr>{_spacing(30, 30)}</w:pPr></w:pPrDefault>"
    styles = [
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/></w:style>'
    ]
    for key, (name, paragraph, letters) in _PARAGRAPHS.items():
        head = f'<w:name w:val="{name}"/><w:basedOn w:val="Normal"/><w:next w:val="Normal"/><w:qFormat/>'
        styles.append(_style("paragraph", key, f"{head}<w:pPr>{paragraph}</w:pPr><w:rPr>{letters}</w:rPr>"))
    for key, letters in _CHARACTERS.items():
        styles.append(_style("character", f"Kijun{key}", f'<w:name w:val="Kijun {key}"/><w:rPr>{letters}</w:rPr>'))
    margins = '<w:tblCellMar><w:left w:w="60" w:type="dxa"/><w:right w:w="60" w:type="dxa"/></w:tblCellMar>'
    for key, borders in _TABLES.items():
        body = f'<w:name w:val="Kijun {key}"/><w:tblPr><w:tblBorders>{borders}</w:tblBorders>{margins}</w:tblPr>'
        styles.append(_style("table", f"Kijun{key}", body))
    return f"<w:styles {nsdecls('w')}><w:docDefaults>{defaults}</w:docDefaults>{''.join(styles)}</w:styles>"


def _style(kind: str, key: str, body: str) -> str:
    custom = ' w:customStyle="1"' * key.startswith("Kijun")
    return f'<w:style w:type="{kind}"{custom} w:styleId="{key}">{body}</w:style>'
