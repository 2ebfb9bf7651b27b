"""The three files that a report carries."""

from __future__ import annotations

from dataclasses import dataclass

MEGABYTE = 1_000_000


@dataclass(frozen=True)
class Attachment:
    name: str
    description: str
    media_type: str
    relationship: str  # to the pages, in the words of PDF/A-3
    limit: int  # bytes, unpacked


RECORD = Attachment(
    "kijun-record.json", "Inputs, rules, options and versions", "application/json", "Source", 30 * MEGABYTE
)
RESULTS = Attachment("kijun-results.jsonl", "Results, a line for each member", "text/plain", "Data", 400 * MEGABYTE)
PAGES = Attachment("kijun-pages.jsonl", "What each page says", "text/plain", "Supplement", 200 * MEGABYTE)
