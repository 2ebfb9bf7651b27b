"""What `kijun rules probe` prints."""

from __future__ import annotations

from collections.abc import Sequence

from kijun.cli import terminal
from kijun.members.documents import toml_key, toml_value
from kijun.probe.findings import Finding
from kijun.probe.run import Probed
from kijun.text import Text

_MEND = Text(
    "規則を直してください。基準そのものに段差があるなら、notice とその下の excuses で示します。",
    "Mend the rule. If the standard itself has this step, say so with a notice and 'excuses' under it.",
)


def say_findings(probed: Probed) -> None:
    for finding in probed.findings:
        terminal.say(Text.same(f"{probed.calculation.name}: ") + finding.words)
        if finding.pair:
            _say_pair(finding)
        if finding.kind == "direction":
            terminal.say(Text.same("  → ") + _MEND)
        terminal.say()


def _say_pair(finding: Finding) -> None:
    first, second = (each.entry for each in finding.pair)
    same = {name: value for name, value in first.items() if second.get(name) == value}

    def listed(entry: dict[str, object]) -> str:
        return ", ".join(f"{toml_key(name)} = {toml_value(value)}" for name, value in entry.items())

    for each in finding.pair:
        ratio = "" if each.ratio is None else f" {each.ratio:.4f}"
        own = listed({name: value for name, value in each.entry.items() if name not in same})
        terminal.say(Text.same("  ") + each.status.label + Text.same(f"{ratio}: {own}"))
    if same:
        terminal.say(Text("  共通: ", "  Both: ") + Text.same(listed(same)))


def say_summary(all_probed: Sequence[Probed]) -> None:
    """What could not be tried is said too, so that a clean probe is not taken for more than it is."""
    if unprobed := ", ".join(each.calculation.name for each in all_probed if not each.members):
        terminal.tell(Text(f"出発点になる例がありません: {unprobed}", f"No example to start from: {unprobed}"))
    probed = [each for each in all_probed if each.members]
    for each in (each for each in probed if each.untried):
        name, inputs = each.calculation.name, ", ".join(each.untried[:8]) + " …" * (len(each.untried) > 8)
        terminal.tell(
            Text(
                f"{name}: 合格する例がどれも使わないため未試験: {inputs}",
                f"{name}: not tried, as no passing example needs them: {inputs}",
            )
        )
    if silent := ", ".join(e.calculation.name for e in probed if e.calculation.checks and not e.calculation.directions):
        terminal.tell(
            Text(f"harms も helps も宣言されていません: {silent}", f"No 'harms' or 'helps' is declared: {silent}")
        )
    directions = sum(len(each.calculation.directions) for each in probed)
    count = sum(len(each.findings) for each in probed)
    terminal.say(
        Text(
            f"計算 {len(probed)} 件、方向 {directions} 件を試験: 指摘 {count} 件",
            f"Probed {len(probed)} calculation(s) in {directions} direction(s): {count} finding(s)",
        )
    )


def probed_json(all_probed: Sequence[Probed], seed: int) -> dict[str, object]:
    calculations = [
        {
            "calc": each.calculation.name,
            "members": each.members,
            "directions": len(each.calculation.directions),
            "untried": list(each.untried),
        }
        for each in all_probed
    ]
    findings = [_finding_json(each.calculation.name, finding) for each in all_probed for finding in each.findings]
    return {"format": 1, "seed": seed, "findings": findings, "calculations": calculations}


def _finding_json(calc: str, finding: Finding) -> dict[str, object]:
    return {
        "calc": calc,
        "kind": finding.kind,
        "input": finding.input or None,
        "check": finding.check or None,
        "message": {"ja": finding.words.ja, "en": finding.words.en},
        "members": [{"id": name, "calc": calc, **each.entry} for name, each in zip("AB", finding.pair, strict=False)],
        "statuses": [each.status.word for each in finding.pair],
        "ratios": [each.ratio for each in finding.pair],
    }
