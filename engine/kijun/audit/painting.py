"""Reads what a page paints: its pieces of text and its filled areas, in order.

pypdf's own extraction guesses at spaces and differs between its releases, and stored reports must read the same for good.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from kijun.audit.streams import TooLarge, content_of

Matrix = tuple[float, float, float, float, float, float]
Box = tuple[float, float, float, float]

_LARGEST_PAGE = 20_000_000
_DEEPEST_FORM = 12
_IDENTITY: Matrix = (1, 0, 0, 1, 0, 0)
_TOKEN = re.compile(rb"\[[^\[\]]*\]|<[0-9A-Fa-f\s]*>|\((?:[^()\\]|\\.)*\)|/?[^\s/\[\]<>()]+", re.DOTALL)
_STRING = re.compile(rb"<([0-9A-Fa-f\s]*)>|\(((?:[^()\\]|\\.)*)\)", re.DOTALL)
_CHARACTERS = re.compile(rb"beginbfchar(.*?)endbfchar", re.DOTALL)
_PAIR = re.compile(rb"<([0-9A-Fa-f]+)>\s*<([0-9A-Fa-f]*)>")
_FILLS = (b"f", b"f*", b"F", b"B", b"B*", b"b", b"b*")


@dataclass
class Piece:
    """The text that follows one setting of the text position."""

    origin: tuple[float, float]  # as the content stream gives it, which for WeasyPrint is in CSS px
    point: tuple[float, float]  # a point inside its first character, on the sheet
    size: float  # the height of its type on the sheet, in points; 0 if it is set not to show
    text: str = ""


@dataclass
class Painting:
    pieces: list[Piece] = field(default_factory=list)
    areas: list[tuple[int, Box]] = field(default_factory=list)  # each with the number of pieces painted before it

    def hides(self, index: int, sheet: list[float], smallest: float) -> bool:
        """Whether a piece is too small, off the sheet, or under something painted after it."""
        piece = self.pieces[index]
        (x, y), (left, bottom, right, top) = piece.point, sheet
        if piece.size < smallest or not (left <= x <= right and bottom <= y <= top):
            return True
        return any(earlier > index and x0 < x < x1 and y0 < y < y1 for earlier, (x0, y0, x1, y1) in self.areas)


class Painter:
    def __init__(self) -> None:
        self._fonts: dict[int, dict[bytes, str]] = {}

    def read(self, page: Any) -> Painting:
        self._painting, self._allowance = Painting(), _LARGEST_PAGE
        contents = _entry(page, "/Contents", [])
        streams = [each.get_object() for each in contents] if isinstance(contents, list) else [contents]
        self._run(streams, _entry(page, "/Resources", {}), _IDENTITY, 0)
        return self._painting

    def _run(self, streams: list[Any], resources: Any, matrix: Matrix, depth: int) -> None:
        content = b"\n".join(map(self._unpacked, streams))
        painting, characters, size, mode = self._painting, dict[bytes, str](), 0.0, b"0"
        saved: list[tuple[Matrix, dict[bytes, str], float, bytes]] = []
        operands: list[bytes] = []
        outlines: list[list[tuple[float, float]]] = []
        position, piece = _IDENTITY, None
        for token in _TOKEN.findall(content):
            if not token[:1].isalpha() and token not in (b"'", b'"'):
                operands.append(token)
                continue
            if token in (b"TJ", b"Tj", b"'", b'"'):
                if piece is None:
                    placed = _times(position, matrix)
                    height = abs(size) * abs(complex(*placed[2:4])) * (mode not in (b"3", b"7"))
                    piece = Piece(position[4:], _at(placed, 0.2 * size, 0.35 * size), height)
                    painting.pieces.append(piece)
                piece.text += _decoded(b"".join(operands), characters)
            elif token == b"Tm":
                position, piece = _matrix(operands), None
            elif token in (b"Td", b"TD"):
                position, piece = _times(_matrix([1, 0, 0, 1, *operands]), position), None
            elif token == b"BT":
                position, piece = _IDENTITY, None
            elif token == b"Tf":
                characters, size = self._characters(_named(resources, "/Font", operands[0])), float(operands[1])
            elif token == b"Tr":
                mode = operands[0]
            elif token == b"q":
                saved.append((matrix, characters, size, mode))
            elif token == b"Q" and saved:
                matrix, characters, size, mode = saved.pop()
            elif token == b"cm":
                matrix = _times(_matrix(operands), matrix)
            elif token == b"re":
                x, y, width, height = map(float, operands)
                outlines.append([_at(matrix, x, y), _at(matrix, x + width, y + height)])
            elif token in (b"m", b"l", b"c", b"v", b"y"):
                if token == b"m" or not outlines:
                    outlines.append([])
                outlines[-1].append(_at(matrix, float(operands[-2]), float(operands[-1])))
            elif token in (*_FILLS, b"n", b"S", b"s"):
                # WeasyPrint paints a border as one outline inside another, which leaves the middle clear.
                if token in _FILLS and not (token.endswith(b"*") and len(outlines) > 1):
                    painting.areas += [(len(painting.pieces), _around(points)) for points in outlines]
                outlines = []
            elif token == b"Do":
                self._object(_named(resources, "/XObject", operands[0]), resources, matrix, depth)
            operands = []

    def _object(self, thing: Any, resources: Any, matrix: Matrix, depth: int) -> None:
        if _entry(thing, "/Subtype", "") == "/Image":
            self._painting.areas.append((len(self._painting.pieces), _around([_at(matrix, 0, 0), _at(matrix, 1, 1)])))
        elif thing:
            if depth > _DEEPEST_FORM:
                raise TooLarge
            inner = _times(_matrix(_entry(thing, "/Matrix", _IDENTITY)), matrix)
            self._run([thing], _entry(thing, "/Resources", resources), inner, depth + 1)

    def _unpacked(self, stream: Any) -> bytes:
        content = content_of(stream, self._allowance)
        self._allowance -= len(content) + 100
        return content

    def _characters(self, font: Any) -> dict[bytes, str]:
        if "/ToUnicode" not in font:
            return {}
        if id(font) not in self._fonts:
            blocks = _CHARACTERS.findall(self._unpacked(font["/ToUnicode"]))
            self._fonts[id(font)] = {
                code.lower(): bytes.fromhex(text.decode()).decode("utf-16-be", "replace")
                for block in blocks
                for code, text in _PAIR.findall(block)
            }
        return self._fonts[id(font)]


def _decoded(shown: bytes, characters: dict[bytes, str]) -> str:
    text = ""
    for codes, literal in _STRING.findall(shown):
        digits = b"".join(codes.split()).lower()
        text += "".join(characters.get(digits[at : at + 4], "\ufffd") for at in range(0, len(digits), 4))
        text += literal.decode("latin-1")
    return text


def _entry(owner: Any, key: str, otherwise: Any) -> Any:
    return owner[key] if key in owner else otherwise  # noqa: SIM401  # `get` would not follow a reference


def _named(resources: Any, kind: str, name: bytes) -> Any:
    return _entry(_entry(resources, kind, {}), name.decode("latin-1"), {})


def _matrix(numbers: Any) -> Matrix:
    a, b, c, d, e, f = map(float, numbers)
    return a, b, c, d, e, f


def _times(first: Matrix, then: Matrix) -> Matrix:
    a, b, c, d, e, f = first
    g, h, i, j, _, _ = then
    return a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, *_at(then, e, f)


def _at(matrix: Matrix, x: float, y: float) -> tuple[float, float]:
    return x * matrix[0] + y * matrix[2] + matrix[4], x * matrix[1] + y * matrix[3] + matrix[5]


def _around(points: list[tuple[float, float]]) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)
