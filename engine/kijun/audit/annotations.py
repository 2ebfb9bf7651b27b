"""What an office has laid on the pages: stamps, notes, highlights and the boxes of signatures."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from kijun.audit.findings import quoted
from kijun.audit.streams import TooLarge, entry
from kijun.text import NO_TEXT, Text

_MOST_ON_A_PAGE = 5_000
_KINDS = {
    "stamp": (Text("スタンプ", "a stamp"), "/Stamp /Watermark"),
    "note": (Text("付箋", "a note"), "/Text /Caret"),
    "text": (Text("書き込み", "typed text"), "/FreeText"),
    "highlight": (Text("ハイライト", "a highlight"), "/Highlight"),
    "drawing": (
        Text("線や図形", "a line or shape"),
        "/Underline /Squiggly /StrikeOut /Ink /Line /Square /Circle /Polygon /PolyLine",
    ),
    "link": (Text("リンク", "a link"), "/Link"),
    "file": (Text("添付ファイル", "an attached file"), "/FileAttachment"),
    "field": (Text("入力欄", "a form field"), "/Widget"),
    "signature": (Text("署名欄", "a signature's box"), ""),
    "other": (Text("注釈", "an annotation"), ""),
}


@dataclass(frozen=True)
class Addition:
    page: int
    kind: str
    author: str  # as the annotation has it
    text: str

    @classmethod
    def of(cls, page: int, annotation: Any) -> Addition:
        subtype = entry(annotation, "/Subtype", "")
        kind = next((kind for kind, (_, subtypes) in _KINDS.items() if subtype in subtypes.split()), "other")
        author = "" if kind == "field" else entry(annotation, "/T", "")  # a field has its name there
        return cls(
            page,
            "signature" if is_signature(annotation) else kind,
            str(author),
            str(entry(annotation, "/Contents", "")),
        )

    @property
    def name(self) -> Text:
        return _KINDS[self.kind][0]

    @property
    def words(self) -> Text:
        author, text = quoted(self.author), quoted(self.text)
        return (
            Text(f"{self.page} ページ: ", f"page {self.page}: ")
            + self.name
            + (Text(f"（{author}）", f" ({author})") if author else NO_TEXT)
            + (Text(f"「{text}」", f" “{text}”") if text else NO_TEXT)
        )


def annotations_of(page: Any) -> Iterator[Any]:
    listed = entry(page, "/Annots", None) or ()
    if len(listed) > _MOST_ON_A_PAGE:
        raise TooLarge
    return (annotation for each in listed if isinstance(annotation := each.get_object(), dict))


def is_plain_link(annotation: Any) -> bool:
    """Such as a report has of its own: it draws nothing, and leads to another place in the file."""
    return (
        entry(annotation, "/Subtype", "") == "/Link"
        and not border_of(annotation)
        and not {"/AP", "/AA"} & annotation.keys()
        and ("/A" not in annotation or is_jump(annotation["/A"]))
    )


def is_jump(action: Any) -> bool:
    return isinstance(action, list) or (entry(action, "/S", "") == "/GoTo" and "/Next" not in action)


def border_of(annotation: Any) -> float:
    return float(
        entry(annotation["/BS"], "/W", 1) if "/BS" in annotation else entry(annotation, "/Border", (0, 0, 1))[2]
    )


def is_signature(annotation: Any) -> bool:
    return bool(entry(annotation, "/FT", entry(entry(annotation, "/Parent", {}), "/FT", "")) == "/Sig")


def runs_something(annotation: Any) -> bool:
    """A script could change what a viewer shows."""
    action = entry(annotation, "/A", [])
    return "/AA" in annotation or not (is_jump(action) or (entry(action, "/S", "") == "/URI" and "/Next" not in action))
