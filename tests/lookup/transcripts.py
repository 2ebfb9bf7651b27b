"""The transcriptions, cut into articles by their own headings and not by anything that the rules say."""

import re
from dataclasses import dataclass

from kijun.lookup.spelling import modern, with_digits

# Pages of rc1931 are lost, and these headings with them: the line at which what remains of each begins.
LOST_HEADINGS = {"rc1931.txt": {"89": 2482, "91": 2530, "93": 2601, "app.39": 2946}}
LAW_ARTICLES = ("order.3", "ordinance.1", "ordinance.2")
_LONGEST_HEADING = 40


@dataclass
class Transcript:
    lines: list
    articles: dict  # its number as clause ids write it: (first line, last line)
    contents: dict  # the line of an article in the contents list

    def text(self, first, last):
        return "\n".join(self.lines[first - 1 : last])

    def holds(self, article, first, last):
        """Blank lines at either end of a range belong to both neighbours."""
        start, end = self.articles.get(article, (0, -2))
        filled = [n for n in range(first, last + 1) if self.lines[n - 1].strip()]
        if filled == [self.contents.get(article)]:
            return True
        return start <= filled[0] and filled[-1] <= end if filled else start - 1 <= first and last <= end + 1

    def article_at(self, line):
        inside = [name for name, (start, end) in self.articles.items() if start <= line <= end]
        return inside[-1] if inside else "no article"


def read_transcript(path):
    lines = path.read_text(encoding="utf-8").removesuffix("\n").split("\n")
    if path.stem.startswith("vehicle-"):
        return _law(lines, path.stem.removeprefix("vehicle-"))
    starts, contents = dict(LOST_HEADINGS.get(path.name, {})), {}
    part = listed_part = ""
    for number, line in enumerate(lines, 1):
        plain = with_digits(modern(re.sub(r"[ #\u3000]", "", line)))
        if len(plain) > _LONGEST_HEADING or plain.endswith(("。", "参照", "参照)")):
            continue
        article = re.match(r"第(\d+)条", plain) or re.search(r"(\d+)条$", plain)
        if "\t" in plain:
            if article:
                contents[listed_part + article[1]] = number
        elif plain.startswith("付録試験方法"):
            part, listed_part = "app." if listed_part else "", "app."
        elif plain == "参考篇":
            part, starts["ref"] = "tab.", number
        elif part == "tab.":
            if table := re.fullmatch(r"第(\d)表", plain):
                starts[part + table[1]] = number
        elif article:
            starts.setdefault(part + article[1], number)
        elif path.name.startswith("composite") and (section := re.match(r"\d(\.\d)+(?=[^\d.])", line.replace(" ", ""))):
            starts.setdefault(section[0], number)
    return Transcript(lines, _extents(starts, len(lines)), contents)


def _law(lines, part):
    """Only the articles that the pack holds. A decimal point in kanji is a middle dot."""
    headings = ((re.match(r"\*\*第(\d+)条（", with_digits(line)), number) for number, line in enumerate(lines, 1))
    starts = {f"{part}.{found[1]}": number for found, number in reversed(list(headings)) if found}
    articles = {name: span for name, span in _extents(starts, len(lines)).items() if name in LAW_ARTICLES}
    digits = str.maketrans("〇一二三四五六七八九", "0123456789")
    pointed = [
        re.sub("・([〇一二三四五六七八九]+)", lambda found: "." + found[1].translate(digits), line) for line in lines
    ]
    return Transcript(pointed, articles, {})


def _extents(starts, length):
    """An article runs to the next heading that is not one of its own parts."""

    def is_part(other, name):
        return other.startswith(f"{name}.") or (name == "ref" and other.startswith("tab."))

    ordered = sorted(starts.items(), key=lambda item: item[1])
    return {
        name: (start, next((at - 1 for other, at in ordered if at > start and not is_part(other, name)), length))
        for name, start in ordered
    }
