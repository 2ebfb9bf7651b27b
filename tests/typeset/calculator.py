"""Reads printed mathematics as a checking engineer does: from the page alone, with a calculator."""

import math
import re
from decimal import Decimal

import tinyhtml5

_NUMBER = re.compile(r"(−?[\d,]+(?:\.\d+)?)(?:×10\^\((−?\d+)\))?")
_UNIT = re.compile(r" ?«[^»]*»$| (?:1/)?[A-Za-z%°][^ ]*$|°$")
_RELATIONS = {"≦": float.__le__, "≧": float.__ge__, "<": float.__lt__, ">": float.__gt__, "≠": float.__ne__}
_SIGNS = str.maketrans({"×": "*", "·": "*", "−": "-", "²": "^(2)", "³": "^(3)", "⁴": "^(4)"})
_WORD = {"f": "(({num})/({den}))", "sSup": "{e}^({sup})", "sSub": "{e}_{sub}", "d": "{open}{e}{close}"}
_KEYS = {
    **{name: getattr(math, name) for name in ("sqrt", "cbrt", "sin", "cos", "tan", "exp", "floor", "ceil", "log10")},
    **{f"arc{name}": getattr(math, f"a{name}") for name in ("sin", "cos", "tan")},
    "π": math.pi,
    "ln": math.log,
    "abs": abs,
    "min": lambda *numbers: min(numbers),
    "max": lambda *numbers: max(numbers),
    "round": lambda number: math.floor(number + 0.5),
    "figures": lambda number, count: float(f"{number:.{count}g}"),
}


def parsed(html):
    return tinyhtml5.parse(str(html), namespace_html_elements=False)


def of_class(root, name):
    return [element for element in root.iter() if name in element.get("class", "").split()]


def words_of(element):
    return " ".join("".join(element.itertext()).split())


def on_one_line(element):
    """`(2 × 3)/(4^(2)) = 0.375 «cm»`."""
    return " ".join(_flattened(element).split()).replace("∛sqrt", "cbrt").replace("log_10", "log10")


def _flattened(element):
    kinds = set(element.get("class", "").split())
    if kinds & {"ghost", "surd", "tag", "en"}:
        return ""
    inner = (element.text or "") + "".join(_flattened(child) + (child.tail or "") for child in element)
    forms = {"frac": "({}))", "over": "({})/(", "root": "sqrt({})", "unit": "«{}»", "degree": "∛"}
    if "si" in kinds:
        return f"; {inner[1:-1]};"
    plain = {"sup": "^({})", "sub": "_{}", "br": " "}.get(element.tag, "{}")
    return next((forms[kind] for kind in kinds & forms.keys()), plain).format(inner)


def from_word(element):
    """Word's mathematics on one line."""
    tag = element.tag.partition("}")[2]
    parts = {child.tag.partition("}")[2]: from_word(child) for child in element}
    if tag == "rad":
        return f"{'cbrt' if parts['deg'] == '3' else 'sqrt'}({parts['e']})"
    if tag in _WORD:
        marks = [next(iter(mark.attrib.values())) for mark in element.findall("./{*}dPr/*")]
        return _WORD[tag].format(**parts, **dict(zip(("open", "close"), marks, strict=False)))
    if tag == "t":
        return " = " if element.text == "=" else element.text
    return "".join(map(from_word, element))


def from_text(line):
    """A number with an exponent holds together in plain text, so it gets brackets unless it stands alone."""
    forms = (re.sub(r"([\d.]+)e(-?\d+)", r"(\1×10^(\2))", form).replace("-", "−") for form in line.split(" = "))
    return " = ".join(re.sub(r"^(−?)\(([\d.]+×10\^\(−?\d+\))\)( \w+)?$", r"\1\2\3", form) for form in forms)


def keyed_in(form, **symbols):
    """What a calculator shows; None if the form holds anything but numbers and `symbols`."""
    keys = _KEYS | symbols
    text = re.sub(r"(?<=\d),(?=\d{3})", "", form).translate(_SIGNS).replace("^", "**")
    text = re.sub(r"(?<=[\d)])(?=[a-zπ(])", "*", text.replace("log10", "lg")).replace("lg", "log10")
    while (opened := re.sub(r"(^|[-+*/(,] ?)\|", r"\1abs(", text)) != text:
        text = opened
    text = text.replace("|", ")")
    if not re.fullmatch(r"[-+*/(), .\d]*", re.sub(r"[^\W\d]\w*", lambda word: "" if word[0] in keys else "?", text)):
        return None
    return float(eval(text, {"__builtins__": {}}, keys)) if text else None


def number_in(form):
    """A bare number, and the size of its last digit."""
    if not (match := _NUMBER.fullmatch(_UNIT.sub("", form))):
        return None
    number = Decimal(match[1].replace(",", "").replace("−", "-")).scaleb(int((match[2] or "0").replace("−", "-")))
    return float(number), 10.0 ** number.as_tuple().exponent


def audit(line):
    """Each thing in a line that can be checked, and whether it holds."""
    for statement in re.split(r";|→|\[", line):
        sides = re.split(r" ([≦≧<>≠]) ", statement.strip())
        chains = [side.split(" = ") for side in sides[::2]]
        for chain in chains:
            yield from _audit_chain(chain)
        for left, sign, right in zip(chains, sides[1::2], chains[1:], strict=False):
            if (first := number_in(left[-1])) and (second := number_in(right[-1])):
                yield statement, _RELATIONS[sign](first[0], second[0])


def _audit_chain(forms):
    for index, form in enumerate(forms):
        result = next(filter(None, map(number_in, forms[index + 1 :])), None)
        if result and not number_in(form) and (worked := keyed_in(form)) is not None:
            yield f"{form} = {worked!r}, printed as {result[0]!r}", abs(worked - result[0]) <= 0.5 * result[1]
