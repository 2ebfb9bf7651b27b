"""Compares the pages of a PDF with the record's account of them, and collects what they print of the results."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from pydantic import ValidationError

from kijun.audit.claims import Claim
from kijun.audit.digests import Digests
from kijun.audit.files import PAGES
from kijun.audit.findings import Finding, quoted
from kijun.audit.opened import Opened
from kijun.audit.painting import Painter, Painting
from kijun.audit.stored import StoredHead, StoredPage
from kijun.report.record import shortened
from kijun.text import Text

_MOST_PAGES = 100_000
_SMALLEST_TYPE = 2.5  # points
_FINGERPRINT = re.compile(r"[0-9a-f]{4}(?:-[0-9a-f]{4}){3}")
_CHANGED = {
    "content": Text(
        "描画が変わっています（文字の移動、図形や画像の重ね書きなど）。",
        "what is drawn has changed: text is moved, or a shape or picture is laid over it.",
    ),
    "resources": Text("フォントか画像が変わっています。", "the fonts or pictures have changed."),
    "annotations": Text(
        "注釈（コメント、スタンプ、リンクなど）が変わっています。",
        "an annotation (a comment, a stamp, a link) is added or changed.",
    ),
    "sheet": Text(
        "用紙の大きさ、向きなどの設定が変わっています。",
        "the size, rotation or another setting of the sheet has changed.",
    ),
}


@dataclass
class Page:
    digests: dict[str, str]
    text: list[str]
    paths: list[str] = field(default_factory=list)


class Pages:
    def __init__(self, opened: Opened) -> None:
        self.pages: list[Page] = []
        self.claims: dict[str, list[Claim]] = {}  # by the first part of their path: a position, `count` or `rules`
        self.layout: str | None = None
        self._short = shortened(opened.fingerprint)
        self._by_cause: dict[Text, list[int]] = {}
        self._others: list[Finding] = []
        head, self._stored = self._account(opened)
        with opened.reading():
            digests, painter = Digests(opened.reader), Painter()
            self.pages = [Page(digests.of_page(page), []) for page in opened.reader.pages]
            origins = self._origins()
            for number, page in enumerate(opened.reader.pages, 1):
                self._read(number, page, painter.read(page), origins[number - 1])
            document = digests.of_document()
        if head:
            self._compare_whole(opened, head, document, origins)

    @property
    def findings(self) -> list[Finding]:
        grouped = [Finding(kind="page", cause=cause, pages=tuple(pages)) for cause, pages in self._by_cause.items()]
        return [*sorted(grouped, key=lambda each: each.pages[0]), *self._others]

    def _account(self, opened: Opened) -> tuple[StoredHead | None, list[StoredPage]]:
        lines = opened.lines(PAGES)
        try:
            head = StoredHead.model_validate_json(next(lines, b""))
            return head, [StoredPage.model_validate_json(line) for line in islice(lines, _MOST_PAGES)]
        except ValidationError:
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

    def _read(self, number: int, sheet: Any, painting: Painting, origin: int | None) -> None:
        page = self.pages[number - 1]
        page.text = [piece.text for piece in painting.pieces]
        if self._short not in (whole := "".join(page.text)):
            found = _FINGERPRINT.search(whole)
            bears = (
                Text(f"指紋が {found[0]} で、", f"bears the fingerprint {found[0]}, ")
                if found
                else Text("指紋がなく、", "bears no fingerprint, ")
            )
            self._note(
                number, bears + Text(f"記録の指紋 {self._short} と合いません。", f"but the record's is {self._short}.")
            )
        if origin is None:
            if self._stored:
                self._note(number, Text("記録にないページです。", "added: the record has no such page."))
            return
        stored = self._stored[origin]
        if page.text != stored.text:
            self._note(number, _reworded(stored.text, page.text))
        for part, cause in _CHANGED.items():
            if page.digests[part] != stored.digests.get(part) and (part != "content" or page.text == stored.text):
                self._note(number, cause)
        if page.text[: len(stored.text)] == stored.text or len(page.text) == len(stored.text):
            self._collect(number, stored, painting, [float(edge) for edge in sheet.cropbox])

    def _collect(self, number: int, stored: StoredPage, painting: Painting, sheet: list[float]) -> None:
        unclaimed = set(range(len(painting.pieces)))
        for path, unit, indices in stored.marks:
            if (
                not indices
                or not unclaimed.issuperset(indices)
                or any(painting.hides(at, sheet, _SMALLEST_TYPE) for at in indices)
            ):
                cause = Text(
                    "この結果が隠されているか、ページにありません。", "this result is hidden, or is not on the page."
                )
                self._others.append(Finding(kind="page", pages=(number,), field=quoted(path), cause=cause))
                continue
            unclaimed.difference_update(indices)
            owner, _, inner = path.partition("/")
            text = "".join(painting.pieces[index].text for index in indices)
            self.claims.setdefault(owner, []).append(Claim(number, inner, unit, text))
            self.pages[number - 1].paths.append(path)

    def _compare_whole(
        self, opened: Opened, head: StoredHead, document: dict[str, str], origins: list[int | None]
    ) -> None:
        self.layout = head.layout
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
        if head.fingerprint != opened.fingerprint:
            cause = Text(
                "記録が変更されたか、別の計算書のものです。",
                "the record has been changed, or belongs to another report.",
            )
            self._others.insert(0, Finding(kind="record", cause=cause))
        if changed := sorted(key for key in {*document, *head.document} if document.get(key) != head.document.get(key)):
            cause = Text(
                "しおり、リンク先、フォームなど文書全体の設定が変わっています。",
                "bookmarks, link targets, forms or other settings of the whole file have changed.",
            )
            self._others.append(Finding(kind="page", field=quoted(" ".join(changed)), cause=cause))
        for name in opened.other_attachments:
            self._others.append(
                Finding(
                    kind="record",
                    field=quoted(name),
                    cause=Text("後から添付されたファイルです。", "this file was attached afterwards."),
                )
            )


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
