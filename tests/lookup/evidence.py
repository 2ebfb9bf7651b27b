"""Holds a pack against its transcriptions. Each function yields a line for everything that it finds wrong."""

import math
import re

from kijun.language.formulas import Formula, Infix, Literal
from kijun.language.statements import InputLine
from kijun.lookup.parts import cited_lines, origins_in, within
from kijun.lookup.spelling import hiragana, modern, with_digits

LONGEST_SHARED_RUN = 24  # characters; headings and lists of technical terms reach about twenty
SHORTEST_SENTENCE = 12
_OF_STATICS = {0.5, 2, 3, 4, 6, 8, 12}  # as in wl²/8 and bh³/12


def clauses(pack):
    return [block for block in pack.blocks() if not block.is_calc]


def kind_of(block, line=None):
    kinds = [origin.kind for origin in (*getattr(line, "origins", ()), *block.origins[:1]) if origin.kind]
    return kinds[0] if kinds else ""


def _at(span, block):
    return f"rules/{span.source.name}:{span.line} ({block.number})"


def _transcript(transcripts, block, origin):
    files = transcripts[block.pack]
    return files[origin.file or (block.origins[0].file if block.origins else "") or next(iter(files))]


def _article_of(block, transcript):
    known = [*transcript.articles, *transcript.contents]
    return max((name for name in known if f"{block.number}.".startswith(f"{name}.")), key=len, default=None)


def misplaced_lines(book, pack, transcripts):
    """The main source lies in the clause's own article; any other there, or in one that the clause uses or cites."""
    for block in clauses(pack):
        if kind_of(block) in ("provision", "commentary") and not block.origins[0].lines:
            yield f"{_at(block.span, block)}: its source gives no lines"
        if equation := re.fullmatch(r"ref\.([1-9]\d*)", block.number):
            texts = (_transcript(transcripts, block, each).text(*span) for each in block.origins for span in each.lines)
            if not any(re.search(rf"\(\s*{equation[1]}\s*\)", text) for text in texts):
                yield f"{_at(block.span, block)}: its lines do not hold equation ({equation[1]})"
        cited = [book.named_block(name, block.pack) for line in cited_lines(block) for name in line.cites]
        for origin in (*origins_in(block), *block.errata):
            transcript = _transcript(transcripts, block, origin)
            own = _article_of(block, transcript)
            others = [] if origin is block.origins[0] else [*book.used_by(block), *cited]
            allowed = [own, *(_article_of(other, transcript) for other in others if other.pack == block.pack)]
            for first, last in origin.lines:
                place = f"{_at(origin.span, block)}: lines {first}-{last}"
                if not 1 <= first <= last <= len(transcript.lines):
                    yield f"{place} do not exist"
                elif origin in block.errata or kind_of(block) in ("mechanics", "external"):
                    continue
                elif not any(transcript.holds(article, first, last) for article in allowed):
                    yield f"{place} run from {transcript.article_at(first)} to {transcript.article_at(last)}, not in {own}"


def numbers_in(text):
    """Also 8.1 × 10⁶ as one number, 1/2 as 0.5 and 15 % as 0.15. The numbers of equations and items do not count."""
    text = re.sub(r"10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)", r"10^\1", text)
    text = modern(re.sub(r"(?<![\^⁻⁰¹²³⁴⁵⁶⁷⁸⁹])[²³⁴]|[₀-₉]", " ", text)).replace("⁄", "/").replace("−", "-")
    text = re.sub(
        r"(?m)^[-\s]*\(\d+\)|\(\d+\)\W*$|第[^\n]{1,6}?[条図表章]|_\{?\d+|m\}?\^\{?\d|<sup>\d</sup>", " ", text
    )
    text = re.sub(r"(?<=\d)(?:,|\{,\}|\\,)(?=\d{3}(?!\d))", "", with_digits(text.replace("一般", "")))
    text = re.sub(r"\\frac\{([\d.]+)\}\{([\d.]+)\}", r"\1/\2", text)
    number = r"(\d+(?:\.\d+)?)"
    found = {float(each) for each in re.findall(number, text)}
    found |= {float(each.replace(" ", "")) for each in re.findall(r"\d+(?:\.\d+)?(?: \d{3})+", text)}
    found |= {float(a) / float(b) for a, b in re.findall(rf"{number} ?/ ?{number}", text) if float(b)}
    found |= {float(each) / 100 for each in re.findall(rf"{number}[\s$\\]*%", text)}
    scaled = re.findall(rf"{number}\s*(?:×|\\times)\s*10(?:\^|<sup>)\{{?(-?\d+)", text)
    found |= {float(f"{digits}e{power}") for digits, power in scaled}
    return found | ({2, 0.5} if "半" in text else set())


def _literals(line):
    """Other than 0 and 1, squares, and the ranges of inputs, which guard against slips and are not the standard's."""
    formulas = filter(None, [line.default]) if isinstance(line, InputLine) else within(line)
    parts = [part for formula in formulas if isinstance(formula, Formula) for part in formula.walk()]
    squares = {id(p.right) for p in parts if isinstance(p, Infix) and p.op == "^" and p.right.span.text == "2"}
    return [p for p in parts if isinstance(p, Literal) and abs(p.value) not in (0, 1) and id(p) not in squares]


def _known_numbers(block, origins, transcripts, name=None):
    ranges = [(_transcript(transcripts, block, origin), span) for origin in origins for span in origin.lines]
    known = set().union(*(numbers_in(transcript.text(*span)) for transcript, span in ranges))
    for erratum in block.errata:
        if name is None or not erratum.affects or name in [each.name for each in erratum.affects]:
            known |= numbers_in(erratum.used)
    return known | {abs(number) for derived in block.derived for number in derived.numbers}


def unsourced_numbers(book, pack, transcripts):
    """A statement with lines of its own is held to those; any other to all those of its clause."""
    for block in pack.blocks():
        for line in (*cited_lines(block), *block.applies, *block.performs):
            own = [origin for origin in getattr(line, "origins", ()) if origin.lines]
            known = _known_numbers(block, own or block.origins, transcripts, getattr(line, "name", None))
            cited = [book.named_block(name, block.pack) for name in getattr(line, "cites", ())]
            for other in cited:
                known |= _known_numbers(other, origins_in(other), transcripts)
            kinds = {kind_of(block, line), *map(kind_of, cited)}
            if "external" in kinds:
                continue
            if "mechanics" in kinds:
                known |= _OF_STATICS
            missing = [n for n in _literals(line) if not any(math.isclose(abs(n.value), each) for each in known)]
            if missing:
                written = ", ".join(dict.fromkeys(each.digits.text for each in missing))
                yield f"{_at(missing[0].span, block)}: {written} not in the cited lines, an erratum's `used` or `derived`"


def _letters(text):
    return re.sub(r"[\W_]", "", hiragana(modern(text)))


def repeated_sentences(book, pack, transcripts):
    whole = "\n".join(line for transcript in transcripts[pack.name].values() for line in transcript.lines)
    letters = _letters(whole)
    sentences = {_letters(re.sub(r"^[-\s]*\(\w+\)", "", each)) for each in re.findall(r"[^。．\n]+[。．]", whole)}
    runs = {letters[at : at + LONGEST_SHARED_RUN + 1] for at in range(len(letters))}
    for block in pack.blocks():
        for sentence in map(_letters, block.summary.text.ja.split("。") if block.summary else ()):
            pieces = (sentence[at : at + LONGEST_SHARED_RUN + 1] for at in range(len(sentence) - LONGEST_SHARED_RUN))
            is_whole = len(sentence) >= SHORTEST_SENTENCE and sentence in sentences
            if shared := sentence if is_whole else next((piece for piece in pieces if piece in runs), ""):
                yield f"{_at(block.span, block)}: the summary repeats the source: {shared}"


def articles_without_clause(book, pack, transcripts):
    for transcript in transcripts[pack.name].values():
        for article in {**transcript.articles, **transcript.contents}:
            if not any(f"{number}.".startswith(f"{article}.") for number in pack.numbers):
                yield f"{pack.name}: article {article} has no clause"


def computed_without_example(pack):
    for block in pack.blocks():
        if block.state == "computed" and not block.examples:
            yield f"{_at(block.span, block)}: computes, but has no example"


FINDERS = (misplaced_lines, unsourced_numbers, repeated_sentences, articles_without_clause)
