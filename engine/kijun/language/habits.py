"""What to write in place of what spreadsheets and programming languages have taught."""

from __future__ import annotations

import re

from kijun.text import Text

_CASES = Text(
    "場合ごとに1行ずつ書きます: 「= 1200 when l <= 110」、次の行に「= 900 otherwise」",
    "Write a line for each case: '= 1200 when l <= 110', and under it '= 900 otherwise'",
)
_POWER = Text("累乗は ^ で書きます: x^2", "Write a power with ^, like x^2")
_TABLE = Text("表は table by の下に書きます。", "Write the table under a 'table by' line.")
_LOGIC = Text("条件は a and b、a or b、not a と書きます。", "Join conditions like: a and b, a or b, not a")
_ANGLE = Text(
    "角度は自動で換算されます。単位を付けてください: 30 [deg]", "Angles convert by themselves. Write: 30 [deg]"
)
_FUNCTIONS = {
    **dict.fromkeys(("if", "ifs", "iif", "switch", "choose"), _CASES),
    **dict.fromkeys(("pow", "power"), _POWER),
    **dict.fromkeys(("vlookup", "hlookup", "xlookup", "lookup"), _TABLE),
    **dict.fromkeys(("and", "or", "not"), _LOGIC),
    **dict.fromkeys(("radians", "degrees"), _ANGLE),
}
_SIGNS = {
    "**": _POWER,
    "==": Text("等しいことは = で書きます。", "Write = for 'equals'."),
    "<>": Text("等しくないことは != で書きます。", "Write != for 'differs from'."),
}
_CONDITIONAL = re.compile(r"(?i)(?<![\w.])(if|then|else)\b")


def instead_of(function: str) -> Text | None:
    return _FUNCTIONS.get(function.lower())


def mend_of_habit(before: str, after: str) -> Text | None:
    """For a syntax error between `before` and `after`."""
    if sign := _SIGNS.get(before[-1:] + after[:1]) or _SIGNS.get(after[:2]):
        return sign
    unquoted = re.sub(r'"(?:[^"\\\n]|\\.)*"|#.*', "", before)
    return _CASES if _CONDITIONAL.search(unquoted) or _CONDITIONAL.match(after) else None
