"""The styles of an XLSX workbook."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from kijun.members.workbooks.archive import Archive, Attributes, is_on
from kijun.members.workbooks.looks import BLACK, WHITE, Colour, Look, rgb
from kijun.members.workbooks.number_formats import BUILT_IN, formatter

Change = dict[str, Any]  # of the fields of a Look
_INDEXED: dict[str, Colour] = {"0": BLACK, "8": BLACK, "64": BLACK, "1": WHITE, "9": WHITE, "65": WHITE}


class Styles:
    def __init__(self, archive: Archive, part: str | None, counts_from_1904: bool) -> None:
        codes, styles = dict(BUILT_IN), []
        lists: dict[str, list[Change]] = {"fonts": [], "fills": [], "borders": [], "dxfs": []}
        change: Change = {}
        within, pattern, has_diagonal = "", "", False
        for tag, parent, each in archive.elements(part) if part else ():
            within = tag if parent == "styleSheet" else within
            if parent in lists:
                lists[parent].append(change := {})
            if parent == "numFmts":
                codes[int(each["numFmtId"])] = each["formatCode"]
            elif parent == "cellXfs":
                styles.append(each)
            elif within not in lists:
                continue
            elif parent == "font":
                change |= font_change(tag, each)
            elif tag == "numFmt":
                change["format"] = formatter(each.get("formatCode", ""), counts_from_1904)
            elif tag in ("patternFill", "gradientFill"):
                pattern = each.get("patternType", "solid" if within == "dxfs" else "none")
                change |= {"paper": "pattern"} if tag == "gradientFill" or pattern not in ("solid", "none") else {}
            elif pattern == "solid" and tag == ("bgColor" if within == "dxfs" else "fgColor"):
                change["paper"] = colour(each, WHITE)
            elif tag == "border":
                has_diagonal = is_on(each, "diagonalUp", "0") or is_on(each, "diagonalDown", "0")
            elif tag == "diagonal" and has_diagonal and each.get("style", "none") != "none":
                change["is_crossed"] = True

        def look(style: Attributes) -> Look:
            found = Look(formatter(codes.get(int(style.get("numFmtId", 0)), ""), counts_from_1904))
            for kind in ("font", "fill", "border"):
                index = int(style.get(f"{kind}Id", 0))
                for its in lists[f"{kind}s"][index : index + 1]:
                    found = replace(found, **its) if its else found
            return found

        self.looks = {str(index): look(style) for index, style in enumerate(styles)}
        self.conditional = lists["dxfs"]


def font_change(tag: str, attributes: Attributes) -> Change:
    if tag == "strike":
        return {"is_struck": is_on(attributes)}
    if tag == "color":
        return {"ink": colour(attributes, BLACK)}
    return {"points": float(attributes.get("val", 11))} if tag == "sz" else {}


def colour(attributes: Attributes, automatic: Colour) -> Colour:
    if "rgb" in attributes:
        return rgb(attributes["rgb"])
    if "indexed" in attributes:
        return _INDEXED.get(attributes["indexed"], f"indexed {attributes['indexed']}")
    theme, tint = attributes.get("theme"), float(attributes.get("tint", 0))
    if theme in ("0", "1") and abs(tint) <= 1:  # the paper and the ink of a theme are white and black
        grey = round(255 * (1 + min(tint, 0) if theme == "0" else max(tint, 0)))
        return grey, grey, grey
    return automatic if theme is None else f"theme {theme} {tint:.2f}"
