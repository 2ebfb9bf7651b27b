"""Reads what a page paints: its pieces of text and its filled areas, in order.

pypdf's own extraction guesses at spaces and differs between its releases, and stored reports must read the same for good.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from kijun.audit.glyphs import Glyphs
from kijun.audit.streams import TooLarge, content_of, entry

Matrix = tuple[float, float, float, float, float, float]
Box = tuple[float, float, float, float]  # left, bottom, right and top, in points

_LARGEST_PAGE = 20_000_000
_MOST_PAIRS = 50_000_000  # of a piece and an area
_DEEPEST_FORM = 12
_SMALLEST_TYPE = 2.5  # points
_HEIGHT_OF_DIGITS = 0.75  # em
_MARGIN = 48  # points, at the top and bottom of the sheet: where the running heads are
_IDENTITY: Matrix = (1, 0, 0, 1, 0, 0)
# Most of a page is the clips and outlines of WeasyPrint's borders. They hide nothing, and are passed over in one match.
_BORDER = rb"(?:[-\d. ]++[ml]\n){1,8}+W\*\nn\n|(?:[-\d. ]++re\n){2}f\*\n|[-\d. ]++rg\n|/[\w.]++ gs\n"
_OPERAND = rb"""[^A-Za-z'"/\[(<]++|/[^\s/\[\]<>()]*+|\[[^\[\]]*+\]|<[^<>]*+>|\((?:[^()\\]|\\.)*+\)"""
_OPERATION = re.compile(rb"""\s*+(?:%b)*+((?:%b)*+)([A-Za-z'"][\w*]*+)?""" % (_BORDER, _OPERAND), re.DOTALL)
_SHOWS = frozenset((b"TJ", b"Tj", b"'", b'"'))
_FILLS = frozenset((b"f", b"f*", b"F", b"B", b"B*", b"b", b"b*"))
_ENDS_PATH = _FILLS | {b"n", b"S", b"s"}


@dataclass(slots=True)
class Piece:
    """The text that follows one setting of the text position."""

    origin: tuple[float, float]  # as the content stream gives it, which for WeasyPrint is in CSS px
    placed: Matrix  # on the sheet
    em: float  # 0 if it is set not to show
    text: str = ""
    width: float = 0  # in em

    @property
    def size(self) -> float:
        """The height of its type on the sheet, in points."""
        return abs(self.em * complex(*self.placed[2:4]))

    @property
    def point(self) -> tuple[float, float]:
        """Inside its first character."""
        return _at(self.placed, 0.2 * self.em, 0.35 * self.em)

    @property
    def box(self) -> Box:
        return around([_at(self.placed, 0, 0), _at(self.placed, self.width * self.em, _HEIGHT_OF_DIGITS * self.em)])

    def is_in_margin(self, sheet: Box) -> bool:
        return not sheet[1] + _MARGIN < self.placed[5] < sheet[3] - _MARGIN


@dataclass
class Painting:
    pieces: list[Piece] = field(default_factory=list)
    areas: list[tuple[int, Box]] = field(default_factory=list)  # each with the number of pieces painted before it
    pictures: int = 0

    def hidden(self, sheet: Box) -> set[int]:
        """The pieces that are too small, off the sheet, or start under something painted after them."""
        if not self.pieces:
            return set()
        x, y, size = np.array([(*piece.point, piece.size) for piece in self.pieces]).T
        shown = (size >= _SMALLEST_TYPE) & (sheet[0] <= x) & (x <= sheet[2]) & (sheet[1] <= y) & (y <= sheet[3])
        return set(np.flatnonzero(~shown).tolist()) | self._under(x, y, x, y)

    def covered(self) -> set[int]:
        """The pieces with something painted over any part of the middle of their line."""
        if not self.pieces:
            return set()
        left, bottom, right, top = np.array([piece.box for piece in self.pieces]).T
        inset = (top - bottom) / 4
        return self._under(left + inset, bottom + inset, right - inset, top - inset)

    def _under(self, *edges: Any) -> set[int]:
        if len(self.pieces) * len(self.areas) > _MOST_PAIRS:
            raise TooLarge
        left, bottom, right, top = (edge[:, None] for edge in edges)
        earlier, x0, y0, x1, y1 = np.array([(count, *box) for count, box in self.areas]).reshape(-1, 5).T
        is_later = earlier > np.arange(len(self.pieces))[:, None]
        meets = is_later & (x0 < right) & (left < x1) & (y0 < top) & (bottom < y1)
        return set(np.flatnonzero(meets.any(axis=1)).tolist())


class Painter:
    def __init__(self) -> None:
        self._fonts: dict[int, Glyphs] = {}

    def read(self, page: Any) -> Painting:
        contents = entry(page, "/Contents", [])
        streams = [each.get_object() for each in contents] if isinstance(contents, list) else [contents]
        return self.read_streams(streams, entry(page, "/Resources", {}))

    def read_streams(self, streams: list[Any], resources: Any) -> Painting:
        self._painting, self._allowance = Painting(), _LARGEST_PAGE
        self._run(streams, resources, _IDENTITY, 0)
        return self._painting

    def _run(self, streams: list[Any], resources: Any, matrix: Matrix, depth: int) -> None:
        content = b"\n".join(map(self._unpacked, streams))
        painting, glyphs, size, shows = self._painting, Glyphs(), 0.0, True
        fonts: dict[bytes, Glyphs] = {}
        saved: list[tuple[Matrix, Glyphs, float, bool]] = []
        outlines: list[list[tuple[float, float]]] = []
        position, piece = _IDENTITY, None
        for operands, operator in _OPERATION.findall(content):
            if operator == b"q":
                saved.append((matrix, glyphs, size, shows))
            elif operator == b"Q":
                matrix, glyphs, size, shows = saved.pop() if saved else (matrix, glyphs, size, shows)
            elif operator in _SHOWS:
                if piece is None:
                    piece = Piece(position[4:], _times(position, matrix), size * shows)
                    painting.pieces.append(piece)
                text, width = glyphs[operands]
                piece.text += text
                piece.width += width
            elif operator == b"Tm":
                position, piece = _matrix(operands.split()), None
            elif operator == b"Tf":
                name, points = operands.split()
                if name not in fonts:
                    fonts[name] = self._glyphs(_named(resources, "/Font", name))
                glyphs, size = fonts[name], float(points)
            elif operator == b"BT":
                position, piece = _IDENTITY, None
            elif operator in (b"Td", b"TD"):
                position, piece = _times(_matrix([1, 0, 0, 1, *operands.split()]), position), None
            elif operator == b"Tr":
                shows = int(operands) not in (3, 7)
            elif operator == b"cm":
                matrix = _times(_matrix(operands.split()), matrix)
            elif operator == b"re":
                x, y, width, height = map(float, operands.split())
                outlines.append([_at(matrix, x, y), _at(matrix, x + width, y + height)])
            elif operator in (b"m", b"l", b"c", b"v", b"y"):
                if operator == b"m" or not outlines:
                    outlines.append([])
                outlines[-1].append(_at(matrix, *map(float, operands.split()[-2:])))
            elif operator in _ENDS_PATH:
                # WeasyPrint paints a border as one outline inside another, which leaves the middle clear.
                if operator in _FILLS and not (operator.endswith(b"*") and len(outlines) > 1):
                    painting.areas += [(len(painting.pieces), around(points)) for points in outlines]
                outlines = []
            elif operator == b"Do":
                self._object(_named(resources, "/XObject", operands.strip()), resources, matrix, depth)
            elif operator == b"BI":
                self._picture(matrix)

    def _picture(self, matrix: Matrix) -> None:
        self._painting.pictures += 1
        self._painting.areas.append((len(self._painting.pieces), around([_at(matrix, 0, 0), _at(matrix, 1, 1)])))

    def _object(self, thing: Any, resources: Any, matrix: Matrix, depth: int) -> None:
        if entry(thing, "/Subtype", "") == "/Image":
            self._picture(matrix)
        elif thing:
            if depth > _DEEPEST_FORM:
                raise TooLarge
            inner = _times(_matrix(entry(thing, "/Matrix", _IDENTITY)), matrix)
            self._run([thing], entry(thing, "/Resources", resources), inner, depth + 1)

    def _unpacked(self, stream: Any) -> bytes:
        content = content_of(stream, self._allowance)
        self._allowance -= len(content) + 100
        return content

    def _glyphs(self, font: Any) -> Glyphs:
        if "/ToUnicode" not in font:
            return Glyphs()
        if id(font) not in self._fonts:
            self._fonts[id(font)] = Glyphs(self._unpacked(font["/ToUnicode"]), entry(font, "/DescendantFonts", ()))
        return self._fonts[id(font)]


def around(points: Sequence[tuple[float, float]]) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def box_of(numbers: Any) -> Box:
    """Of a PDF array of x and y by turns."""
    values = [float(each.get_object()) for each in numbers]
    return around(list(zip(values[::2], values[1::2], strict=True)))


def _named(resources: Any, kind: str, name: bytes) -> Any:
    return entry(entry(resources, kind, {}), name.decode("latin-1"), {})


def _matrix(numbers: Any) -> Matrix:
    a, b, c, d, e, f = map(float, numbers)
    return a, b, c, d, e, f


def _times(first: Matrix, then: Matrix) -> Matrix:
    a, b, c, d, e, f = first
    g, h, i, j, k, m = then
    return a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, e * g + f * i + k, e * h + f * j + m


def _at(matrix: Matrix, x: float, y: float) -> tuple[float, float]:
    return x * matrix[0] + y * matrix[2] + matrix[4], x * matrix[1] + y * matrix[3] + matrix[5]
