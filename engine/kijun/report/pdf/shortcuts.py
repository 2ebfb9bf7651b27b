"""Spares WeasyPrint from measuring and drawing the same words again. The pages look the same without this.

It stands in for private functions while a part is painted; tests/report/test_weasyprint.py holds what it relies on.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from importlib import import_module
from typing import Any

_MOST_REMEMBERED = 100_000
# Besides those that choose the font, the properties that decide the glyphs of a text and where it breaks.
_TEXT_PROPERTIES = (
    *("direction", "hyphens", "hyphenate_character", "letter_spacing", "overflow_wrap"),
    *("tab_size", "white_space", "word_break", "word_spacing"),
)
_Measured = tuple[Any, int, int | None, float, float, float]  # a layout, its length, the rest, width, height, baseline


class _Line:
    """In place of a Pango layout, which is then made only to draw the text for the first time."""

    def __init__(self, layout: Any) -> None:
        self.layout, self.text, self.first_line_direction = layout, layout.text, layout.first_line_direction
        self.drawn: tuple[tuple[str, float], list[bytes]] | None = None  # its font, and the operators

    def reactivate(self, style: Any) -> None:
        pass

    def deactivate(self) -> None:
        pass


class Shortcuts:
    """For one font configuration. `is_repeatable` says whether drawing on a stream has left its fonts as they were."""

    def __init__(self, is_repeatable: Callable[[Any], bool]) -> None:
        names = ("text.line_break", "layout.inline", "layout.block", "layout.table", "layout.preferred", "draw.text")
        breaking, inline, block, table, preferred, drawing = (import_module(f"weasyprint.{name}") for name in names)
        self._is_repeatable = is_repeatable
        self._font_key, self._real_strut = breaking._font_style_cache_key, breaking.strut
        self._real_split, self._real_draw = breaking.split_first_line, drawing.draw_first_line
        self._real_resolve = inline.resolve_percentages
        painting, boxes = import_module("weasyprint.draw"), inline.boxes
        self._real_border, self._colour = painting.draw_border, import_module("weasyprint.draw.color").get_color
        self._plain_kinds = {boxes.TextBox, boxes.InlineBox, boxes.LineBox, boxes.BlockBox, boxes.TableCellBox}
        self._measured: dict[Hashable, _Measured] = {}
        self._text_styles: dict[Hashable, int] = {}
        can_break = lru_cache(maxsize=_MOST_REMEMBERED)(breaking.can_break_text)
        self._stand_ins: list[tuple[Any, str, Any]] = [
            *((module, "split_first_line", self._split) for module in (breaking, inline, preferred)),
            *((module, "can_break_text", can_break) for module in (inline, preferred)),
            (inline, "strut", self._strut),
            *((module, "resolve_percentages", self._resolve) for module in (inline, block, table)),
            (drawing, "draw_first_line", self._draw),
            (painting, "draw_border", self._border),
        ]

    @contextmanager
    def taken(self) -> Iterator[None]:
        if len(self._measured) > _MOST_REMEMBERED:
            self._measured.clear()
        originals = [(module, name, getattr(module, name)) for module, name, _ in self._stand_ins]
        try:
            for module, name, stand_in in self._stand_ins:
                setattr(module, name, stand_in)
            yield
        finally:
            for module, name, original in originals:
                setattr(module, name, original)

    def _text_style(self, style: Any) -> int:
        """A number for all styles that set text alike; 0 for those with a decoration, which needs the real layout."""
        key = (self._font_key(style, True), *(style[name] for name in _TEXT_PROPERTIES))
        is_plain = style["text_decoration_line"] == "none"
        style.kijun_text = number = self._text_styles.setdefault(key, len(self._text_styles) + 1) if is_plain else 0
        return number

    def _split(
        self,
        text: str,
        style: Any,
        context: Any,
        max_width: float | None,
        justification_spacing: float,
        is_line_start: bool = True,
        minimum: bool = False,
    ) -> Any:
        kind = getattr(style, "kijun_text", None) or self._text_style(style)
        if not kind or justification_spacing or "\n" in text:
            return self._real_split(text, style, context, max_width, justification_spacing, is_line_start, minimum)
        if (whole := self._measured.get((kind, text))) is None:
            whole = self._remember((kind, text), self._real_split(text, style, context, None, 0))
        if max_width is None or style["white_space"] == "nowrap" or (whole[2] is None and whole[3] < max_width - 0.01):
            return whole
        key = (kind, text, max_width, is_line_start, minimum)
        return self._measured.get(key) or self._remember(
            key, self._real_split(text, style, context, max_width, 0, is_line_start, minimum)
        )

    def _remember(self, key: Hashable, measured: _Measured) -> _Measured:
        self._measured[key] = kept = (_Line(measured[0]), *measured[1:])
        return kept

    def _draw(self, stream: Any, box: Any, text_overflow: str, block_ellipsis: str, matrix: Any) -> Any:
        line = box.pango_layout
        if not isinstance(line, _Line):
            return self._real_draw(stream, box, text_overflow, block_ellipsis, matrix)
        is_whole = text_overflow != "ellipsis" and block_ellipsis == "none"
        if line.drawn and is_whole and self._is_repeatable(stream):
            stream.set_text_matrix(*matrix.values)
            stream.set_font_size(*line.drawn[0])
            stream.stream.extend(line.drawn[1])
            return []
        start, box.pango_layout = len(stream.stream), line.layout
        line.layout.reactivate(box.style)
        line.layout.max_width = line.layout.max_width or getattr(box, "width", math.inf)
        emojis = self._real_draw(stream, box, text_overflow, block_ellipsis, matrix)
        line.layout.deactivate()
        line.layout.text, box.pango_layout = line.text, line
        added = stream.stream[start:]
        if added and is_whole and self._is_repeatable(stream):
            shown = added[1 + added[1].endswith(b" Tf") :]
            if not any(operator.endswith(b" Tf") for operator in shown):
                line.drawn = (stream._current_font, shown)
        return emojis

    def _border(self, stream: Any, box: Any) -> None:
        """A rule under a cell or a step is one rectangle, where WeasyPrint would clip a whole frame down to it."""
        style = box.style
        has_more = box.border_top_width or box.border_left_width or box.border_right_width
        if has_more or style["border_image_source"][0] != "none" or style["column_rule_width"]:
            self._real_border(stream, box)
        elif thickness := box.border_bottom_width:
            is_square = box.border_bottom_left_radius == box.border_bottom_right_radius == (0, 0)
            if is_square and style["border_bottom_style"] == "solid" and style["visibility"] == "visible":
                stream.set_color(self._colour(style, "border_bottom_color"))
                top = box.border_box_y() + box.border_height() - thickness
                stream.rectangle(box.border_box_x(), top, box.border_width(), thickness)
                stream.fill()
            else:
                self._real_border(stream, box)

    def _strut(self, style: Any) -> Any:
        try:
            return style.kijun_strut
        except AttributeError:
            style.kijun_strut = self._real_strut(style)
            return style.kijun_strut

    def _resolve(self, box: Any, containing_block: Any) -> None:
        """The margins, padding and borders of a box follow from its style and the room around it."""
        is_plain = type(box) in self._plain_kinds and not (box.is_flex_item or box.is_grid_item)  # their styles change
        if not is_plain or type(containing_block) is tuple or box.style["border_collapse"] == "collapse":
            self._real_resolve(box, containing_block)
            return
        known = vars(box.style).setdefault("kijun_lengths", {})
        if (lengths := known.get(room := (containing_block.width, containing_block.height))) is None:
            blank = _Blank(box.style)
            self._real_resolve(blank, containing_block)
            lengths = known[room] = {name: length for name, length in vars(blank).items() if name != "style"}
        vars(box).update(lengths)


class _Blank:
    def __init__(self, style: Any) -> None:
        self.style = style
