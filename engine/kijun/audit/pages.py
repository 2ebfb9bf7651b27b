"""Compares the pages of a PDF with the record's account of them, and collects what they print and what was added."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from kijun.audit.annotations import Addition, annotations_of, is_jump, is_plain_link, runs_something
from kijun.audit.claims import Claim, letters
from kijun.audit.digests import Digests
from kijun.audit.files import PAGES
from kijun.audit.findings import Finding, quoted
from kijun.audit.opened import Opened
from kijun.audit.painting import Box, Painter, Painting, Piece, box_of
from kijun.audit.stored import StoredHead, StoredPage, read_head, read_page
from kijun.audit.streams import entry
from kijun.report.record import shortened
from kijun.text import Text

_MOST_PAGES = 100_000
_FINGERPRINT = re.compile(r"[0-9a-f]{4}(?:-[0-9a-f]{4}){3}")
_SEAL_WORDS = ("設計", "照査", "承認", "Designed", "Checked", "Approved")  # a title can happen to contain them
# What signing and saving add to the catalogue. None of it changes what a page shows.
_ADDED_BY_OFFICES = frozenset(
    [
        "/AcroForm",
        "/Perms",
        "/DSS",
        "/Legal",
        "/Extensions",
        "/PageMode",
        "/PageLayout",
        "/ViewerPreferences",
        "/OpenAction",
        "/MarkInfo",
        "/StructTreeRoot",
        "/PieceInfo",
        "/OCProperties",
        "/Names/AP",
    ]
)
_CHANGED = {
    "content": Text(
        "描画が変わっています（文字の移動、図形や画像の重ね書きなど）。",
        "what is drawn has changed: text is moved, or a shape or picture is laid over it.",
    ),
    "resources": Text("フォントか画像が変わっています。", "the fonts or pictures have changed."),
    "annotations": Text("リンクが変更されたか、削除されています。", "a link is changed or removed."),
    "sheet": Text(
        "用紙の大きさ、向きなどの設定が変わっています。",
        "the size, rotation or another setting of the sheet has changed.",
    ),
}


@dataclass
class Page:
    number: int
    digests: dict[str, str]
    body: str = ""  # in the order of the HTML
    labels: str = ""  # of its drawings
    heads: list[str] = field(default_factory=list)
    covered: list[str] = field(default_factory=list)  # pieces of the body


class Pages:
    def __init__(self, opened: Opened) -> None:
        self.claims: dict[str, list[Claim]] = {}  # by the first part of their path: a position, `count` or `rules`
        self.additions: list[Addition] = []
        self._opened, self._short = opened, shortened(opened.fingerprint)
        self._by_cause: dict[Text, list[int]] = {}
        self._others: list[Finding] = []
        head, self._stored = self._account(opened)
        # Its digests of links and bookmarks hold coordinates, and do not outlast saving. Those show nothing on a page.
        self._is_format_1 = opened.record.format == 1
        self.layout = head.layout if head else None
        self.can_be_read = all(page.reading is not None for page in self._stored)
        with opened.reading():
            self.digests, painter, sheets = Digests(opened.reader), Painter(), list(opened.reader.pages)
            self.pages = [Page(number, self.digests.of_page(sheet)) for number, sheet in enumerate(sheets, 1)]
            origins = self._origins()
            for page, sheet, origin in zip(self.pages, sheets, origins, strict=True):
                self._read(page, sheet, painter.read(sheet), origin)
            if head:
                self._compare_order(origins)
                self._compare_document(head)
            self.anchors = _anchors(opened.reader.root_object, sheets)

    @property
    def findings(self) -> list[Finding]:
        grouped = [Finding(kind="page", cause=cause, pages=tuple(pages)) for cause, pages in self._by_cause.items()]
        return [*sorted(grouped, key=lambda each: each.pages[0]), *self._others]

    def _account(self, opened: Opened) -> tuple[StoredHead | None, list[StoredPage]]:
        lines = opened.lines(PAGES)
        try:
            return read_head(next(lines, b"")), list(map(read_page, islice(lines, _MOST_PAGES)))
        except (ValueError, TypeError, RecursionError):
            cause = Text("ページの記録がないか、壊れています。", "the account of the pages is missing or damaged.")
            self._others.append(Finding(kind="record", field=PAGES.name, cause=cause))
            return None, []

    def _origins(self) -> list[int | None]:
        """For each page, the position of the recorded page that it is, or that it stands in place of."""
        known = {page.digests.get("content"): index for index, page in enumerate(self._stored)}
        origins = [known.get(page.digests["content"]) for page in self.pages]
        free = set(range(len(self._stored))) - set(origins)
        for index, origin in enumerate(origins):
            earlier = origins[index - 1] if index else -1
            if origin is None and earlier is not None and earlier + 1 in free:
                origins[index] = earlier + 1
                free.remove(earlier + 1)
        return origins

    def _note(self, number: int, cause: Text) -> None:
        self._by_cause.setdefault(cause, []).append(number)

    def _read(self, page: Page, sheet: Any, painting: Painting, origin: int | None) -> None:
        text, edges = [piece.text for piece in painting.pieces], box_of(sheet.mediabox)
        if self._short not in (whole := "".join(text)):
            found = _FINGERPRINT.search(whole)
            bears = (
                Text(f"指紋が {found[0]} で、", f"bears the fingerprint {found[0]}, ")
                if found
                else Text("指紋がなく、", "bears no fingerprint, ")
            )
            due = Text(f"記録の指紋 {self._short} と合いません。", f"but the record's is {self._short}.")
            self._note(page.number, bears + due)
        if origin is None:
            if self._stored:
                self._note(page.number, Text("記録にないページです。", "added: the record has no such page."))
            return
        stored = self._stored[origin]
        added = self._added(page, sheet, stored)
        if text != stored.text:
            self._note(page.number, _reworded(stored.text, text))
        for part, cause in _CHANGED.items():
            if page.digests[part] != stored.digests.get(part) and (part != "content" or text == stored.text):
                self._note(page.number, cause)
        if text[: len(stored.text)] == stored.text or len(text) == len(stored.text):
            hidden = painting.hidden(box_of(entry(sheet, "/CropBox", sheet.mediabox)))
            marked = self._collect(page.number, stored, text, hidden)
            if stored.reading is not None:
                _sort_text(page, stored.reading, painting, hidden, edges)
            if added:
                self._look_under(page.number, added, painting.pieces, marked, edges)

    def _added(self, page: Page, sheet: Any, stored: StoredPage) -> list[Any]:
        """The annotations that the page was not made with. Its own are plain links, and come before any added."""
        annotations = list(annotations_of(sheet))
        links = list(filter(is_plain_link, annotations))
        own, due = len(links), stored.digests.get("annotations")
        if self._is_format_1:
            page.digests["annotations"] = due or ""
        elif page.digests["annotations"] != due:
            own = next((count for count in range(own) if self.digests.of_links(links[:count]) == due), own)
            page.digests["annotations"] = self.digests.of_links(links[:own])
        made = set(map(id, links[:own]))
        # A pop-up is the window in which a viewer shows a note.
        added = [each for each in annotations if id(each) not in made and entry(each, "/Subtype", "") != "/Popup"]
        self.additions += [Addition.of(page.number, each) for each in added]
        if any(map(runs_something, added)):
            self._note(
                page.number,
                Text("注釈にスクリプトなどの動作があります。", "an annotation runs a script or other action."),
            )
        return added

    def _look_under(self, number: int, added: list[Any], pieces: list[Piece], marked: set[int], edges: Box) -> None:
        from kijun.audit.overprint import overprinted  # it brings PDFium

        project = self._opened.record.inputs.get("project")
        particulars = [letters(str(each)) for each in project.values()] if isinstance(project, dict) else []

        def matters(piece: Piece) -> bool:
            if self._short in piece.text or piece.is_in_margin(edges):
                return self._short in piece.text
            # On the cover, a seal may run over the words around its box.
            own = letters(piece.text)
            return number > 1 or any(
                own == each or (own in each and own not in _SEAL_WORDS) for each in particulars if own
            )

        kept = [piece for at, piece in enumerate(pieces) if piece.text.strip() and (at in marked or matters(piece))]
        for annotation, piece in overprinted(added, kept, edges):
            text = quoted(piece.text.strip())
            cause = Text(f"が「{text}」を隠しているか、重なっています。", f" hides or overprints “{text}”.")
            self._others.append(
                Finding(kind="page", pages=(number,), cause=Addition.of(number, annotation).name + cause)
            )

    def _collect(self, number: int, stored: StoredPage, text: list[str], hidden: set[int]) -> set[int]:
        """Gives the pieces that stand for results."""
        shown, marked = set(range(len(text))) - hidden, set[int]()
        for path, unit, indices in stored.marks:
            if not (indices and shown.issuperset(indices) and marked.isdisjoint(indices)):
                cause = Text(
                    "この結果が隠されているか、ページにありません。", "this result is hidden, or is not on the page."
                )
                self._others.append(Finding(kind="page", pages=(number,), field=quoted(path), cause=cause))
                continue
            marked.update(indices)
            owner, _, inner = path.partition("/")
            self.claims.setdefault(owner, []).append(Claim(number, inner, unit, "".join(text[at] for at in indices)))
        return marked

    def _compare_order(self, origins: list[int | None]) -> None:
        if missing := sorted(set(range(len(self._stored))) - set(origins)):
            cause = Text("記録にあるページが欠けています。", "removed: the record has it, and the PDF does not.")
            self._others.append(Finding(kind="page", cause=cause, pages=tuple(index + 1 for index in missing)))
        for number, origin in _out_of_order(origins):
            self._note(
                number,
                Text(
                    f"順序が違います。記録では {origin + 1} ページです。",
                    f"out of order: in the record it is page {origin + 1}.",
                ),
            )

    def _compare_document(self, head: StoredHead) -> None:
        if head.fingerprint != self._opened.fingerprint:
            cause = Text(
                "記録が変更されたか、別の計算書のものです。",
                "the record has been changed, or belongs to another report.",
            )
            self._others.insert(0, Finding(kind="record", cause=cause))
        root, document = self._opened.reader.root_object, self.digests.of_document(_ADDED_BY_OFFICES)
        changed = {key for key in {*document, *head.document} if document.get(key) != head.document.get(key)}
        changed -= _ADDED_BY_OFFICES | ({"/Outlines", "/Names/Dests"} if self._is_format_1 else set())
        changed |= {"/XFA"} if "/XFA" in entry(root, "/AcroForm", {}) else set()
        changed |= set() if is_jump(entry(root, "/OpenAction", [])) else {"/OpenAction"}
        if changed:
            cause = Text(
                "しおり、リンク先、スクリプトなど文書全体の設定が変わっています。",
                "bookmarks, link targets, scripts or other settings of the whole file have changed.",
            )
            self._others.append(Finding(kind="page", field=quoted(" ".join(sorted(changed))), cause=cause))
        for name in self._opened.other_attachments:
            cause = Text("後から添付されたファイルです。", "this file was attached afterwards.")
            self._others.append(Finding(kind="record", field=quoted(name), cause=cause))


def _sort_text(page: Page, reading: list[int], painting: Painting, hidden: set[int], edges: Box) -> None:
    """`reading` is the account's word, so each piece is taken once, and one that it leaves out is still compared."""
    left = dict(enumerate(painting.pieces))
    body = [(index, left.pop(index).text) for index in reading if index in left]
    unseen = hidden | painting.covered()
    page.body = "".join(text for _, text in body)
    page.covered = [
        text for index, text in body if index in unseen and text != "√"
    ]  # it is there only to be searched for
    page.heads = [piece.text for piece in left.values() if piece.is_in_margin(edges)]
    page.labels = "".join(piece.text for piece in left.values() if not piece.is_in_margin(edges))


def _anchors(root: Any, sheets: list[Any]) -> dict[str, int]:
    """The page of each target of a link."""
    numbers = {sheet.indirect_reference.idnum: number for number, sheet in enumerate(sheets, 1)}
    listed = entry(entry(entry(root, "/Names", {}), "/Dests", {}), "/Names", [])
    targets = zip(listed[::2], (each.get_object()[0] for each in listed[1::2]), strict=True)
    return {str(name): numbers.get(getattr(page, "idnum", 0), 0) for name, page in targets}


def _out_of_order(origins: list[int | None]) -> Iterator[tuple[int, int]]:
    known = [(number, origin) for number, origin in enumerate(origins, 1) if origin is not None]
    seen = set()
    for (number, origin), due in zip(known, sorted(origin for _, origin in known), strict=True):
        if origin != due or origin in seen:
            yield number, origin
        seen.add(origin)


def _reworded(stored: list[str], found: list[str]) -> Text:
    """The first stretch in which they differ."""
    start = next(
        (at for at, (old, new) in enumerate(zip(stored, found, strict=False)) if old != new),
        min(len(stored), len(found)),
    )
    old, new = stored[start:], found[start:]
    while old and new and old[-1] == new[-1]:
        old.pop(), new.pop()
    was, now = (quoted(" ".join(part)) for part in (old, new))
    if not old:
        return Text(f"文字「{now}」が加えられています。", f"the text “{now}” is added.")
    return Text(f"「{was}」が「{now}」に変わっています。", f"the text “{was}” has become “{now}”.")
