"""Edits workbooks as a checker would, has LibreOffice recalculate them, and compares them with the engine."""

import re
import subprocess
import zipfile
from dataclasses import dataclass, field
from io import BytesIO
from xml.sax.saxutils import escape

import openpyxl
import pytest

from kijun.evaluate.run import Run
from kijun.evaluate.status import Status
from kijun.graph import nodes as n
from kijun.members.project import members_from_document
from kijun.workbook import workbook_bytes

NAME, ENTRY, VALUE, STATE, CODE, USED = 1, 3, 4, 6, 8, 9
RECOMPUTE = "Recompute"


class Formula(str):
    """Typed after an equals sign."""


@dataclass
class Change:
    member: dict  # as the workbook is made from it
    entries: dict = field(default_factory=dict)  # what the checker then types, by the row's name
    inputs: dict = field(default_factory=dict)  # the same, as a project would write it


def run_of(members, book):
    numbered = [member | {"id": f"M{number}"} for number, member in enumerate(members, 1)]
    return Run(members_from_document({"members": numbered}, book, "test"))


def sheets_of(content, formulas=False):
    workbook = openpyxl.load_workbook(BytesIO(content), read_only=True, data_only=not formulas)
    return [list(sheet.iter_rows(max_col=12, values_only=True)) for sheet in workbook]


def named(sheet):
    """A value inside an equation is repeated above its own row, and is indented there; the last row counts."""
    return {row[NAME]: row for row in sheet if row[NAME]}


def edited(content, cached, changes):
    """With the entries typed and every cached value removed, so that nothing can pass without being recalculated."""
    result = BytesIO()
    with zipfile.ZipFile(BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            part = source.read(name).decode()
            if sheet := re.fullmatch(r"xl/worksheets/sheet(\d+)\.xml", name):
                part = re.sub(r'(?: t="\w+")?>(<f>[^<]*</f>)<v>[^<]*</v>', r">\1", part)
                assert "</f><v" not in part
                index = int(sheet[1]) - 1
                for row, entry in changes[index - 1].entries.items() if 0 < index <= len(changes) else ():
                    number = next(at for at, cells in enumerate(cached[index], 1) if cells[NAME] == row)
                    part, count = re.subn(f'<c r="D{number}"[^>]*?(/>|>.*?</c>)', _cell(number, entry), part)
                    assert count == 1
            target.writestr(name, part)
    return result.getvalue()


def _cell(number, entry):
    if isinstance(entry, Formula):
        return f'<c r="D{number}"><f>{escape(entry)}</f></c>'
    if isinstance(entry, str):
        return f'<c r="D{number}" t="inlineStr"><is><t xml:space="preserve">{escape(entry)}</t></is></c>'
    return "" if entry is None else f'<c r="D{number}"><v>{entry!r}</v></c>'


@dataclass
class Recalculated:
    change: Change
    cached: list
    sheet: list
    summary: tuple
    before: object  # the engine's results for the member as written
    after: object  # and as changed


def recalculate(soffice, folder, book, workbooks):
    """`workbooks` holds a list of changes under each name."""
    cached, runs = {}, {}
    for name, changes in workbooks.items():
        runs[name] = run_of([change.member for change in changes], book)
        content = workbook_bytes(runs[name], book, "en")
        cached[name] = sheets_of(content)
        (folder / f"{name}.xlsx").write_bytes(edited(content, cached[name], changes))
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    files = [folder / f"{name}.xlsx" for name in workbooks]
    command = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *files]
    subprocess.run(command, check=True, capture_output=True, timeout=1200)
    results = {}
    for name, changes in workbooks.items():
        summary, *sheets = sheets_of((folder / "out" / f"{name}.xlsx").read_bytes())
        lines = {row[1]: row for row in summary}
        changed = [{k: v for k, v in (each.member | each.inputs).items() if v is not None} for each in changes]
        results[name] = [
            Recalculated(change, cached[name][at + 1], sheets[at], lines[f"M{at + 1}"], before, after)
            for at, (change, before, after) in enumerate(zip(changes, runs[name], run_of(changed, book), strict=True))
        ]
    return results


def roots_of(member):
    steps = member.trace.steps.items()
    return {name: step.base for name, step in steps if any(isinstance(node, n.Root) for node in n.walk(step.formula))}


def near(value):
    return pytest.approx(value, rel=1e-9, abs=1e-9) if isinstance(value, float) else value


def assert_follows_engine(result):
    """Recompute is right only where the engine finds a root that the workbook was not made with."""
    rows, trace, old_roots = named(result.sheet), result.after.trace, roots_of(result.before)
    worked = (row for row in result.sheet if not isinstance(result.change.entries.get(row[NAME]), Formula))
    assert not [row for row in worked if any(str(cell).startswith(("#", "Err:")) for cell in row)]
    assert result.summary[4] == rows["status"][STATE]
    moved = [name for name, root in roots_of(result.after).items() if root and near(root) != old_roots.get(name)]
    if moved:
        assert rows["status"][STATE] == RECOMPUTE, result.change.inputs
        return
    assert rows["status"][STATE] == result.after.status.label.en, result.change.inputs
    assert rows["status"][VALUE] == result.summary[5] == ("—" if trace.ratio is None else near(trace.ratio))
    for name, verdict in trace.verdicts.items():
        assert rows[f"check {name}"][STATE] == verdict.status.label.en, (name, result.change.inputs)
        if verdict.ratio is not None:
            assert rows[f"check {name}"][VALUE] == near(verdict.ratio), name
    for name, step in trace.steps.items():
        if not step.value.is_scope:
            expected = step.result.name if isinstance(step.result, n.Option) else step.result
            assert rows[name][VALUE] == ("—" if expected is None else near(expected)), name
            assert rows[name][CODE] == (0 if step.status == Status.OK else step.status), name
            assert any(row[USED] for row in result.sheet if row[NAME] == name) or step.result is None, name


def assert_cache_is_true(result):
    for cached, recalculated in zip(result.cached, result.sheet, strict=True):
        # A residual is rounding noise, which differs between programs.
        is_residual = str(cached[0]).startswith("Residual")
        for column, (old, new) in enumerate(zip(cached, recalculated, strict=True)):
            if not (is_residual and column == VALUE):
                assert ("" if new is None else new) == near("" if old is None else old), cached


def changes_of(member, result):
    """Every way to change one entry of a member: scaled, out of range, blanked, mistyped, or another choice."""
    for name, use in result.trace.inputs.items():
        quantity = use.input
        if use.origin == "bars" and name in member:
            (first, _), *others = use.bars
            if not others:
                count, spacing = (first.count or 1) + 1, f"@{first.spacing_mm}" if first.spacing_mm else ""
                bars = f"{count}-{'φ' if first.deformed else 'D'}{first.size:g}{spacing}"
                yield Change(member, {f"{name}[1].count": count}, {name: re.sub("[φD]", "φD"[first.deformed], bars)})
                kind = {f"{name}[1].count": count, f"{name}[1].deformed": "no" if first.deformed else "yes"}
                yield Change(member, kind, {name: bars})
        if use.origin == "bars" or quantity.is_list or not use.is_used:
            continue
        yield Change(member, {name: None}, {name: None})
        yield Change(member, {name: "abc"}, {name: "abc"})
        if quantity.kind == "number":
            for number in ((use.result or 1) * factor for factor in (0.5, 3, -1)):
                yield Change(member, {name: number}, {name: f"{number!r} {quantity.unit}"})
        for word in ("yes", "no") if quantity.kind == "yes/no" else [option.name for option in quantity.options]:
            yield Change(member, {name: word}, {name: word})
