"""Digital signatures and time stamps: whether each is unbroken, and covers the report. No certificate is trusted."""

from __future__ import annotations

import logging
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from io import BytesIO
from typing import Any

from kijun.audit.findings import quoted
from kijun.audit.streams import TooLarge
from kijun.text import NO_TEXT, Text

_MOST_SIGNATURES = 100
ABOUT_CERTIFICATES = Text(
    "確かめたのは、署名が添付の証明書の鍵で作られ、署名後に対象が変わっていないことだけです。"
    "証明書の発行元、名義、有効期間、失効は確かめていません（通信はしません）。PDF ビューアで確かめてください。",
    "Checked: that each was made with the key of the certificate that it carries, and that what it signed is unchanged. "
    "NOT checked: who issued a certificate, whose it is, or whether it has expired or been revoked (no network is used). "
    "Check those in a PDF viewer.",
)
_STATES = {
    "covers": Text(
        "作成時の計算書（全ページと記録）を対象としています。", "covers the report as made, pages and record."
    ),
    "other_content": Text(
        "この計算書を対象としていません。署名されたページか記録が異なります。",
        "does NOT cover this report: other pages or another record were signed.",
    ),
    "broken": Text(
        "壊れていて、何も保証しません。署名後に変更されたか、保存し直されています。",
        "is BROKEN and covers nothing: the file was changed or saved anew after signing.",
    ),
    "unreadable": Text("読み取れず、何も確かめていません。", "cannot be read, so nothing about it was checked."),
}


@dataclass(frozen=True)
class Signature:
    state: str  # one of _STATES
    kind: str = "signature"  # or timestamp
    name: str = ""  # as its certificate has it
    time: str = ""
    is_time_stamped: bool = False  # otherwise the time is the signer's own word

    @property
    def words(self) -> Text:
        kind = Text("タイムスタンプ", "A time stamp") if self.kind == "timestamp" else Text("電子署名", "A signature")
        name = Text(f"（証明書の名義「{quoted(self.name)}」", f" (the certificate names “{quoted(self.name)}”")
        whose = (
            Text("、タイムスタンプの時刻 ", ", stamped ")
            if self.is_time_stamped
            else Text("、署名者の申告で ", ", by the signer's clock ")
        )
        about = name + (whose + Text.same(self.time) if self.time else NO_TEXT) + Text("）", ")")
        return kind + (about if self.name else NO_TEXT) + Text("は、", " ") + _STATES[self.state]


def signatures_in(content: bytes, same_report: Collection[int]) -> Iterator[Signature]:
    """`same_report` holds the lengths at which the file, cut there, has the pages and record that it has now."""
    from pyhanko.pdf_utils.reader import PdfFileReader  # slow to import, and most reports are not signed

    for name in ("pyhanko", "pyhanko_certvalidator"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        embedded = PdfFileReader(BytesIO(content), strict=False).embedded_signatures
    except Exception:  # pyHanko and its ASN.1 parser raise errors of every kind on damaged data
        yield Signature("unreadable")
        return
    if len(embedded) > _MOST_SIGNATURES:
        raise TooLarge
    for each in embedded:
        try:
            yield _checked(each, content, same_report)
        except Exception:
            yield Signature("unreadable")


def _checked(embedded: Any, content: bytes, same_report: Collection[int]) -> Signature:
    from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature, validate_pdf_timestamp
    from pyhanko_certvalidator import ValidationContext

    offline = ValidationContext(trust_roots=[], allow_fetching=False)
    is_stamp = embedded.sig_object_type == "/DocTimeStamp"
    status: Any
    if is_stamp:
        status = stamp = validate_pdf_timestamp(embedded, offline, skip_diff=True)
    else:
        status = validate_pdf_signature(embedded, offline, offline, skip_diff=True)
        stamp = status.timestamp_validity
    is_stamped = bool(stamp and stamp.intact and stamp.valid)
    time: datetime | None = stamp.timestamp if is_stamped else getattr(status, "signer_reported_dt", None)
    signed = len(content[: sum(list(embedded.byte_range)[-2:])].rstrip())
    covers = status.coverage >= SignatureCoverageLevel.ENTIRE_REVISION and signed in same_report
    subject = status.signing_cert.subject
    return Signature(
        "broken" if not (status.intact and status.valid) else "covers" if covers else "other_content",
        "timestamp" if is_stamp else "signature",
        str(subject.native.get("common_name") or subject.human_friendly),
        f"{time.astimezone(UTC):%Y-%m-%d %H:%M} UTC" if time else "",
        is_stamped,
    )
