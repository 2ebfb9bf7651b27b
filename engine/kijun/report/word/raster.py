"""A drawing as PNG. It reads only what `typeset.drawing` writes: straight paths, circles, rectangles and text."""

from __future__ import annotations

import io
import itertools
import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from xml.etree import ElementTree

import noto_cjk_sans_jp_regular
from PIL import Image, ImageColor, ImageDraw, ImageFont

from kijun.report.word.runs import clean

Point = tuple[float, float]
_PER_MM, _FINER = 12, 2  # pixels, about 300 to the inch; drawn finer and reduced, which smooths the lines
_POINT = re.compile(r"(-?[\d.]+) (-?[\d.]+)")


def png_of(svg: str) -> bytes:
    root = ElementTree.fromstring(clean(svg))
    left, top, width, height = map(float, root.attrib["viewBox"].split())
    scale = _PER_MM * _FINER
    image = Image.new("L", (math.ceil(width * scale), math.ceil(height * scale)), 255)
    draw = ImageDraw.Draw(image)

    def at(x: float | str, y: float | str) -> Point:
        return (float(x) - left) * scale, (float(y) - top) * scale

    for element in root:
        tag, given = element.tag.partition("}")[2], element.attrib
        fill, stroke = _grey(given.get("fill", "none")), _grey(given.get("stroke", "none"))
        thickness = max(1, round(float(given.get("stroke-width", 0)) * scale))
        if tag == "path":
            dashes = [float(each) * scale for each in given.get("stroke-dasharray", "").replace(",", " ").split()]
            for piece in given["d"].split("M")[1:]:
                points = [at(*pair) for pair in _POINT.findall(piece)]
                if fill is not None and len(points) > 2:
                    draw.polygon(points, fill)
                for line in _dashed(points + points[:1] * piece.endswith("Z"), dashes) if stroke is not None else ():
                    draw.line(line, stroke, thickness, "curve")
        elif tag == "circle":
            (x, y), radius = at(given["cx"], given["cy"]), float(given["r"]) * scale + thickness / 2
            draw.ellipse((x - radius, y - radius, x + radius, y + radius), fill, stroke, thickness)
        elif tag == "rect":
            x, y = at(given["x"], given["y"])
            draw.rectangle((x, y, x + float(given["width"]) * scale, y + float(given["height"]) * scale), fill)
        elif tag == "text":
            x, y = at(given["x"], given["y"])
            for span in (element, *element):
                font = _font(round(float(span.get("font-size", given["font-size"])) * scale))
                y += float(span.get("dy", 0)) * scale
                draw.text((x, y), span.text or "", 0, font, "ls")
                x += font.getlength(span.text or "")
        else:
            raise ValueError(f"A drawing holds <{tag}>, which Word's pictures do not know")
    image.reduce(_FINER).save(content := io.BytesIO(), "PNG", compress_level=3)
    return content.getvalue()


def _grey(colour: str) -> int | None:
    return None if colour == "none" else sum(ImageColor.getrgb(colour)[:3]) // 3


@lru_cache(maxsize=8)
def _font(size: int) -> ImageFont.FreeTypeFont:
    # As a file object, because FreeType on Windows cannot open every path.
    with noto_cjk_sans_jp_regular.FONT_PATH.open("rb") as file:
        return ImageFont.truetype(file, size, layout_engine=ImageFont.Layout.BASIC)


def _dashed(points: Sequence[Point], dashes: Sequence[float]) -> Iterator[Sequence[Point]]:
    if not dashes:
        yield points
        return
    pattern = zip(itertools.cycle(dashes), itertools.cycle((True, False)))
    left, is_drawn = next(pattern)
    for start, end in itertools.pairwise(complex(*point) for point in points):
        while (rest := abs(end - start)) > 1e-6:
            reached = start + (end - start) * min(1, left / rest)
            if is_drawn:
                yield (start.real, start.imag), (reached.real, reached.imag)
            start, (left, is_drawn) = reached, (left - rest, is_drawn) if left > rest else next(pattern)
