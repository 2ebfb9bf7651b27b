"""The parts of a clause in an engineer's words, for differences and forms."""

from __future__ import annotations

from typing import Any

from kijun.language import formulas as f
from kijun.language import statements as s
from kijun.language.outline import STRING_OR_COMMENT
from kijun.language.source import Span
from kijun.text import NO_TEXT, Text
from kijun.units import Unit

# By field of the syntax tree: the kind of change, and what the field is called.
_ASPECTS = {
    "title": ("wording", "見出し", "heading"),
    "summary": ("wording", "要約", "summary"),
    "label": ("wording", "名称", "label"),
    "symbol": ("wording", "記号", "symbol"),
    "topic": ("wording", "比較の項目", "topic"),
    "cited_as": ("source", "引用の表記", "citation"),
    "origins": ("source", "出典", "source"),
    "cites": ("source", "根拠の条文", "cited clauses"),
    "errata": ("source", "正誤", "erratum"),
    "gaps": ("source", "欠落", "gap"),
    "derived": ("source", "導いた数値", "derived numbers"),
    "inputs": ("input", "入力", "input"),
    "role": ("input", "入力の種類", "kind of input"),
    "options": ("input", "選択肢", "options"),
    "bars": ("input", "鉄筋の読み方", "reading of bars"),
    "is_list": ("input", "リスト", "list"),
    "fields": ("input", "項目の欄", "field"),
    "is_ordered": ("input", "順序に意味がある", "ordered"),
    "is_whole": ("input", "整数", "whole number"),
    "is_flag": ("input", "はい・いいえ", "yes/no"),
    "bounds": ("range", "範囲", "range"),
    "default": ("default", "既定値", "default"),
    "unit": ("unit", "単位", "unit"),
    "empirical": ("unit", "式の中の単位", "units of the formula"),
    "values": ("formula", "値", "value"),
    "cases": ("formula", "式", "formula"),
    "caps": ("formula", "上限・下限", "limits"),
    "table": ("table", "表", "table"),
    "checks": ("check", "照査", "check"),
    "condition": ("check", "照査式", "condition"),
    "when": ("check", "照査する場合", "where it applies"),
    "is_confirmation": ("check", "確認事項", "confirmation"),
    "performs": ("check", "行う照査", "checks performed"),
    "remarks": ("check", "入力の条件・注意・照査しない事項", "requirement, notice or omission"),
    "loops": ("formula", "繰返し", "loop"),
    "loop": ("formula", "属する繰返し", "its loop"),
    "conditional_results": ("reuse", "条件付きの結果", "conditional result"),
    "directions": ("direction", "不利・有利の向き", "direction of harm"),
    "per_case": ("input", "荷重ケースごとの入力", "inputs of a load case"),
    "headings": ("wording", "入力のまとまり・章", "group or chapter"),
    "shows": ("drawing", "示す図", "drawings shown"),
    "scopes": ("scope", "適用範囲", "scope"),
    "amends": ("amendment", "値の修正", "amendment"),
    "uses": ("reuse", "使う条文", "clauses used"),
    "extends": ("reuse", "照査を加える計算", "calculations extended"),
    "applies": ("reuse", "条文の適用", "clause applied"),
    "block": ("reuse", "適用する条文", "clause applied"),
    "bindings": ("reuse", "渡す値", "values passed"),
    "results": ("reuse", "結果とする値", "results"),
    "is_calc": ("reuse", "条文でなく計算", "calculation rather than clause"),
    "figures": ("drawing", "図", "drawing"),
    "examples": ("example", "例", "example"),
}


def aspect(field: str) -> tuple[str, Text]:
    kind, ja, en = _ASPECTS.get(field, ("formula", field, field))
    return kind, Text(ja, en)


def one_line(text: str) -> str:
    """Rule text without its comments and line breaks."""
    return " ".join(STRING_OR_COMMENT.sub(lambda found: found[0] if found[0][0] == '"' else "", text).split())


def label_of(item: object) -> Text:
    words = getattr(item, "label", None) or getattr(item, "title", None)
    return words.text if isinstance(words, f.Words) else words or NO_TEXT


def shown(part: Any) -> Text:
    """A part of a clause much as it is written, with its words in one language."""
    match part:
        case None:
            return NO_TEXT
        case Text():
            return part
        case f.Words():
            return part.text
        case bool():
            return Text("はい", "yes") if part else Text("いいえ", "no")
        case Unit():
            return Text.same(part.pretty)
        case (f.Name() as name, f.Formula() as formula) if _between(name, formula) == "=":
            return Text.same(f"{name.name} = {one_line(formula.span.text)}")
        case (f.Name() as name, f.Formula() as formula) if _between(name, formula).split()[-1:] == ["when"]:
            return Text.same(f"{name.name} when {one_line(formula.span.text)}")
        case tuple():
            sign = "; " if part and isinstance(part[0], s.Case | s.Origin | s.DrawLine) else ", "
            return Text.join(filter(None, map(shown, part)), sign, sign)
        case f.Formula():
            return Text.same(one_line(part.span.text))
        case s.Statement():
            return _statement(part)
    return Text.same(str(part))


def _between(first: f.Formula, second: f.Formula) -> str:
    return one_line(Span(first.span.source, first.span.end, second.span.start).text)


def _statement(item: s.Statement, role: str = "") -> Text:
    def phrase(*pieces: Any) -> Text:
        return Text.join(filter(None, map(shown, pieces)), " ", " ")

    def after(word: str, part: Any) -> Text:
        return phrase(word, part) if part else NO_TEXT

    match item:
        case s.Limit():
            return phrase(item.op, item.limit)
        case s.Case():
            return Text.same(one_line(item.span.text).removeprefix("=").strip())
        case s.OptionLine():
            return phrase(item.name, Text.same("(") + item.label.text + Text.same(")"))
        case s.InputLine():
            fields = [Text.same("; ") + _statement(each, "field") for each in item.fields]
            role = role or item.role
            kind = "yes/no" if item.is_flag else f"[{item.unit}]" if item.unit else ""
            return phrase(
                role,
                item.name,
                kind,
                "list" * item.is_list,
                item.bounds,
                after("default", item.default),
                item.options,
                *fields,
            )
        case s.ValueLine():
            return phrase(item.name, f"[{item.unit}]" if item.unit else "", "=", item.cases or item.table, item.caps)
        case s.Table():
            header = "".join(f"| {one_line(cell.span.text)} " for cell in item.header)
            return phrase(one_line(item.span.text), header and header + "|", item.rows)
        case s.CheckLine():
            return phrase("confirm" if item.is_confirmation else "", item.condition, after("when", item.when))
        case s.RemarkLine():
            head = phrase(item.kind, item.name, Text.same("(") + item.label.text + Text.same(")"))
            return phrase(
                head, item.condition, after("when", item.when), after("excuses", item.excuses), *_citing(item)
            )
        case s.Heading():
            return phrase(item.kind, item.label.text + Text.same(":"), item.names)
        case s.Loop() | s.Performs() | s.DrawLine() if item.loop:
            return phrase(one_line(item.span.text), f"(for each {item.loop})")
        case s.Scope():
            return phrase(item.condition, Text.same("(") + item.label.text + Text.same(")"), *_citing(item))
        case s.Amend():
            orders = after("of", item.of), after("before", item.before), after("after", item.after)
            head = phrase(item.targets, *orders, item.label, after("when", item.when)) + Text.same(":")
            return phrase(head, item.op, item.operand, *_citing(item))
        case s.Apply():
            return phrase(item.block, "as", item.name, after("with", item.bindings))
        case s.Figure():
            return phrase(item.label, item.lines)
        case s.Example():
            return phrase(after("given", item.given), after("expect", item.expectations))
        case s.Erratum():
            return phrase(one_line(item.span.text), after("text", item.text), after("used", item.used), item.evidence)
        case s.Gap():
            return phrase(item.reason, item.origins, item.supplies)
    return Text.same(one_line(item.span.text))


def _citing(item: s.Cited) -> tuple[Text, ...]:
    return shown(item.origins), *((Text.same("cites"), shown(item.cites)) if item.cites else ())
