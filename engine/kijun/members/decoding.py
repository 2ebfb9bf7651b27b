"""Bytes to text, in the encodings that Japanese offices save."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from typing import BinaryIO

from kijun.members import limits
from kijun.members.table import Tell
from kijun.problems import KijunError, refusal
from kijun.text import Text

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_JAPANESE = {"cp932": "Shift_JIS (CP932)", "euc_jp": "EUC-JP", "euc_jis_2004": "EUC-JP"}
# What the wrong one of them makes of Japanese: half-width kana, private use and control characters.
_UNLIKELY = "[\x80-\x9f\ue000-\uf8ff\uff61-\uff9f]"
PIECE_BYTES = 8 * limits.MB


def decoded_pieces(stream: BinaryIO, name: str, tell: Tell) -> Iterator[str]:
    """The text of `stream` in pieces, with every line ending in `\\n`."""
    decoder: codecs.IncrementalDecoder | None = None
    line, held, is_first = 1, "", True
    while True:
        piece = stream.read(PIECE_BYTES)
        encoding = _marked(piece) if is_first else None
        if decoder is None and (encoding or not piece.isascii()):
            decoder = codecs.getincrementaldecoder(encoding or _guessed(piece, name, tell))()
        try:
            text = held + (decoder.decode(piece, final=not piece) if decoder else piece.decode("ascii"))
        except UnicodeDecodeError as error:
            raise _undecodable(name, line + error.object.count(b"\n", 0, error.start)) from error
        text, held = (text[:-1], "\r") if piece and text.endswith("\r") else (text, "")
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        if "\0" in text:
            raise _undecodable(name, line + text.count("\n", 0, text.index("\0")))
        yield (text.lstrip("\ufeff") if is_first else text).removesuffix("\x1a")  # old programs end a file with Ctrl-Z
        if not piece:
            return
        line, is_first = line + text.count("\n"), False


def _marked(start: bytes) -> str | None:
    if marked := next((encoding for mark, encoding in _MARKS if start.startswith(mark)), None):
        return marked
    even, odd = start[0:4096:2].count(0), start[1:4096:2].count(0)
    if max(even, odd) > min(len(start), 4096) / 16 and min(even, odd) * 4 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guessed(piece: bytes, name: str, tell: Tell) -> str:
    readings = {}
    for encoding in ("utf-8", *_JAPANESE):
        try:
            readings[encoding] = codecs.getincrementaldecoder(encoding)().decode(piece, final=len(piece) < PIECE_BYTES)
        except UnicodeDecodeError:
            continue
        if encoding == "utf-8":
            return encoding
    salvaged = piece.decode("utf-8", "replace")
    if not readings or len(re.findall("[\u3000-\u9fff]", salvaged)) > 2 * salvaged.count("\ufffd"):
        return _least_broken(piece)  # so that the message names the line of the damage
    best = min(readings, key=lambda encoding: len(re.findall(_UNLIKELY, readings[encoding])))
    if best != "cp932" or len(set(readings.values())) > 1:  # Korean and Chinese pass for EUC-JP, too
        label = _JAPANESE[best]
        tell(Text(f"{name}: 文字コードを {label} として読みました。", f"{name}: read as {label}."))
    return best


def _least_broken(piece: bytes) -> str:
    return min(("utf-8", *_JAPANESE), key=lambda encoding: piece.decode(encoding, "replace").count("\ufffd"))


def _undecodable(name: str, line: int) -> KijunError:
    return refusal(
        Text(f"{name} {line} 行目", f"{name}, line {line}"),
        Text("文字として読めないバイトがあります。", "There are bytes here that are not text."),
        Text(
            "UTF-8、Shift_JIS、EUC-JP か UTF-16 で保存し直してください（Excel では「CSV UTF-8」）。",
            "Save it as UTF-8, Shift_JIS, EUC-JP or UTF-16 (in Excel, 'CSV UTF-8').",
        ),
    )
