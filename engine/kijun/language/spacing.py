"""The spaces inside one statement. Its words, signs and line breaks stay as they are."""

from __future__ import annotations

from lark import Token

from kijun.language.parser import tokens
from kijun.language.source import Span

_ENDS_OPERAND = {"NUMBER", "DAY", "NAME", "CLOSE", "UNIT", "YES", "NO"}
_WORDS_FOLLOW_CLOSELY = {
    "summary", "cited", "drawing", "gap", "example", "evidence", "source", "erratum", "symbol", "text", "used",
    "given", "=", "omits", "group", "chapter", "detailing",
}  # fmt: skip


def spaced(span: Span, start: str) -> list[list[str]]:
    """Each line of the statement, without indentation or comment: its start, and what is aligned after that."""
    found = tokens(span, start)
    lines = [[str(found[0]), ""]]
    for index, token in enumerate(found[1:], 1):
        if token.line != found[index - 1].line:
            lines.append([str(token), ""])
        elif _is_aligned(found[0], token, start) and not lines[-1][1]:
            lines[-1][1] = str(token)
        else:
            lines[-1][bool(lines[-1][1])] += _gap(found, index, start) + token
    return lines


def _is_aligned(first: Token, token: Token, start: str) -> bool:
    is_condition = first == "=" and token.type in ("WHEN", "OTHERWISE")
    return is_condition or (start == "detail" and first == "option" and token.type == "STRING")


def _gap(found: list[Token], index: int, start: str) -> str:
    first, before, token = found[0], found[index - 1], found[index]
    is_shape = start == "draw"
    if token in (",", ")", ":", "^", "}") or before in ("(", "^", "{"):
        return ""
    if token == "(" and before.type == "NAME" and not (is_shape and index == 1):
        return ""
    if before == "-" and (index < 2 or found[index - 2].type not in _ENDS_OPERAND or (is_shape and index == 2)):
        return ""
    starts_words = token.type == "STRING" and before not in ("/", ",") and start in ("top", "item", "detail")
    return "  " if starts_words and first not in _WORDS_FOLLOW_CLOSELY else " "
