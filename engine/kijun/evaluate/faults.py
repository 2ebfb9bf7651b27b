"""The wording of the faults that evaluation can meet."""

from __future__ import annotations

from kijun.evaluate.status import Fault, Status
from kijun.graph.functions import FUNCTIONS
from kijun.graph.model import Calculation, Input, Quantity, Remark, Value
from kijun.graph.nodes import Bound, Expr, constant
from kijun.graph.plain import plain_text
from kijun.text import NO_TEXT, Text

_CHECK_INPUTS = Text("入力を確かめてください。", "Check the inputs.")


def missing(quantity: Input) -> Fault:
    label = quantity.label
    if quantity.gap:
        cause = Text(f"「{label.ja}」は原文に欠けています。", f"The source lacks '{label.en}'. ") + quantity.gap.reason
        mend = Text("根拠のある値を入力してください。", "Supply a value that you can justify.")
    elif quantity.role == "decide":
        cause = Text(
            f"「{label.ja}」は責任技術者が定める値です。", f"'{label.en}' is for the responsible engineer to decide."
        )
        mend = Text("定めた値を入力してください。", "Enter the value decided.")
    elif quantity.role == "confirm":
        cause = Text(f"「{label.ja}」が未確認です。", f"'{label.en}' is not confirmed.")
        mend = Text("○ か × で答えてください。", "Answer yes or no.")
    else:
        cause = Text(f"「{label.ja}」が入力されていません。", f"'{label.en}' is not given.")
        mend = Text("値を入力してください。", "Enter it.")
    return Fault(Status.INCOMPLETE, quantity.name, cause, mend)


def out_of_range(quantity: Quantity, bound: Bound) -> Fault:
    rule = f"{quantity.name} {bound.op} {_limit(bound.limit, quantity)}"
    cause = Text(
        f"「{quantity.label.ja}」が範囲外です。{rule} でなければなりません。",
        f"'{quantity.label.en}' is outside its range: {rule} must hold.",
    )
    return Fault(
        Status.ERROR,
        quantity.name,
        cause,
        Text("値、符号と単位を確かめてください。", "Check its value, sign and unit."),
    )


def _limit(limit: Expr, quantity: Quantity) -> str:
    if (value := constant(limit)) is not None:
        return f"{value:g} {quantity.unit.pretty if value else ''}".strip()
    return plain_text(limit)


def unmet(remark: Remark, facts: Text) -> Fault:
    head = Text(f"{remark.group.ja}: ", f"{remark.group.en}: ") if remark.group else NO_TEXT
    stated = Text(f"（{facts.ja}）", f" ({facts.en})") if facts else NO_TEXT
    cause = Text(
        f"「{remark.label.ja}」が成り立ちません{stated.ja}。", f"This does not hold: {remark.label.en}{stated.en}."
    )
    return Fault(
        Status.ERROR,
        remark.name,
        head + cause,
        Text("これらの入力を図面と照らして直してください。", "Check these inputs against the drawing."),
    )


def bad_input(quantity: Input, cause: Text, mend: Text = _CHECK_INPUTS) -> Fault:
    return Fault(Status.ERROR, quantity.name, cause, mend)


def nothing_to_do(calculation: Calculation) -> Fault:
    cause = Text(
        f"{calculation.name} には計算する値も照査もありません。", f"{calculation.name} has no value and no check."
    )
    mend = Text("kijun calcs の一覧から計算を選んでください。", "Choose a calculation from the list: kijun calcs")
    return Fault(Status.ERROR, "calc", cause, mend)


def outside(scope: Value) -> Fault:
    where = Text.join(cite.label for cite in scope.cites) if scope.cites else Text("この計算", "this calculation")
    cause = Text(
        f"{where.ja} の適用範囲外です（条件: {scope.label.ja}）。",
        f"Outside the scope of {where.en} (it needs: {scope.label.en}).",
    )
    return Fault(Status.OUT_OF_SCOPE, scope.name, cause)


def no_items(step: str, label: Text = NO_TEXT) -> Fault:
    which = Text(f"「{label.ja}」", f"'{label.en}'") if label else Text("並び", "The list")
    cause = Text(f"{which.ja}に該当する項目がありません。", f"{which.en} has no item to go by.")
    return Fault(Status.INCOMPLETE, step, cause, Text("項目を入力してください。", "Enter its items."))


def no_alternative(step: str) -> Fault:
    return Fault(Status.OUT_OF_SCOPE, step, Text("当てはまる候補がありません。", "None of the alternatives applies."))


def undefined(step: str, operation: str) -> Fault:
    causes = {
        "/": Text("0 で割ることになります。", "This divides by zero."),
        **{name: row.undefined for name, row in FUNCTIONS.items() if row.undefined},
        "solve": Text("指定の範囲に方程式の解がありません。", "The equation has no root within its bracket."),
        "lists": Text("並びの長さがそろっていません。", "Its lists differ in length."),
        "item": Text("並びにその番号の項がありません。", "The list has no item of that number."),
        "length": Text("並びが長すぎます。", "The list is too long."),
        "parts": Text(
            "等分の数は、1 以上 100,000 未満の整数です。", "The number of parts must be whole, from 1 to 99,999."
        ),
        "interval": Text("区間の始点が終点を越えています。", "The interval starts beyond its end."),
    }
    other = Text(f"{operation} の結果が数になりません。", f"The operation {operation} gives no finite number.")
    return Fault(Status.ERROR, step, causes.get(operation, other), _CHECK_INPUTS)
