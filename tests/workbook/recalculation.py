"""Edits workbooks as a checker would, has LibreOffice recalculate them, and compares them with the engine."""

import re
import subprocess
import zipfile
from dataclasses import dataclass, field
from io import BytesIO
from itertools import takewhile
from xml.sax.saxutils import escape, unescape

import pytest
from python_calamine import CalamineWorkbook
from xlsxwriter.utility import xl_rowcol_to_cell

from kijun.dates import date_of
from kijun.evaluate.frame import evaluating
from kijun.evaluate.run import Run
from kijun.evaluate.status import Status
from kijun.graph import nodes as n
from kijun.members.project import members_from_document
from kijun.report.garbage_collection import collector_paused
from kijun.units import DATE
from kijun.workbook import workbook_bytes
from kijun.workbook.book import entries_of
from kijun.workbook.cache import Cache
from kijun.workbook.choices import ChoiceSheet
from kijun.workbook.layout import Layout

NAME, ENTRY, VALUE, STATE, CODE, USED = 1, 3, 4, 6, 8, 9
RECOMPUTE = "Recompute"
# In Excel 2007, so in 2016 and in LibreOffice.
_FUNCTIONS = "IF IFERROR ISERROR ISBLANK ISNUMBER AND OR NOT NA INDEX MATCH EXACT SUM SUMPRODUCT COUNT COUNTA COUNTIF MIN MAX SMALL MOD ROWS COLUMNS ABS SIGN INT SQRT PI SIN COS TAN ASIN ACOS ATAN TANH EXP LN LOG10"
FUNCTIONS = set(_FUNCTIONS.split())


class Formula(str):
    """Typed after an equals sign."""


@dataclass
class Change:
    member: dict  # as the workbook is made from it
    entries: dict = field(default_factory=dict)  # what the checker then types, by the row's name
    inputs: dict = field(default_factory=dict)  # the same, as a project would write it


def run_of(members, book):
    numbered = [member | {"id": f"M{number}", "case": ""} for number, member in enumerate(members, 1)]
    return Run(members_from_document({"format": 2, "members": numbered}, book, "test"))


def sheets_of(content):
    """By name, in order. An empty cell is ""."""
    workbook = CalamineWorkbook.from_filelike(BytesIO(content))
    return {name: workbook.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in workbook.sheet_names}


def _xml_of(content):
    with zipfile.ZipFile(BytesIO(content)) as parts:
        return "".join(parts.read(name).decode() for name in parts.namelist() if "worksheets/sheet" in name)


def formulas_of(content):
    return {unescape(each) for each in re.findall("<f>([^<]*)</f>", _xml_of(content))}


def assert_excel_takes(formulas):
    assert {"IF"} <= set(re.findall(r"([\w.]+)\(", re.sub(r'"[^"]*"', "", " ".join(formulas)))) <= FUNCTIONS
    for formula in (each for each in formulas if len(each) > 255):
        assert len(formula) < 8192
        assert all(len(each) <= 255 + 2 for each in re.findall(r'"(?:[^"]|"")*"', formula))
        arguments = [1]
        for mark in re.findall(r"[(),]", re.sub(r"\"[^\"]*\"|'[^']*'", "", formula)):
            if mark == "(":
                arguments.append(1)
                assert len(arguments) <= 64
            elif mark == ",":
                arguments[-1] += 1
            else:
                assert arguments.pop() <= 255


def named(sheet):
    """A value inside an equation is repeated above its own row, and is indented there; the last row counts."""
    return {row[NAME]: row for row in sheet if row[NAME]}


def places_of(tables, name):
    """The row and column of each item's cell for a name, by the item's number. A table may stand turned."""
    for top, row in ((at, row) for at, row in enumerate(tables) if name in row):
        column = row.index(name)
        if row[0] == "Name":
            for at in takewhile(lambda at: tables[at][0], range(top, len(tables))):
                yield tables[at][0], (at, column)
        else:
            head = next(each for each in reversed(tables[:top]) if each[0] == "Item")
            yield from ((title, (top, at)) for at, title in enumerate(head) if title)


def edited(content, cached, changes):
    """With the entries typed and every cached value removed, so that nothing can pass without being recalculated."""
    result = BytesIO()
    with zipfile.ZipFile(BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            part = source.read(name).decode()
            if number := re.fullmatch(r"xl/worksheets/sheet(\d+)\.xml", name):
                part = re.sub(r'(?: t="\w+")?>(<f>[^<]*</f>)<v>[^<]*</v>', r">\1", part)
                assert "</f><v" not in part
                title = list(cached)[int(number[1]) - 1]
                if member := re.match(r"(\d+)(-?)", title):
                    for key, entry in changes[int(member[1]) - 1].entries.items():
                        if isinstance(key, tuple) == bool(member[2]):
                            part = _typed(part, _address(cached[title], key), entry)
            target.writestr(name, part)
    return result.getvalue()


def _address(sheet, key):
    """Of a row's entry; or of a field's, in the line of this number or in the one after the last."""
    if isinstance(key, str):
        return xl_rowcol_to_cell(next(at for at, cells in enumerate(sheet) if cells[NAME] == key), ENTRY)
    places = dict(reversed([*places_of(sheet, key[0])]))
    if str(key[1]) in places:
        return xl_rowcol_to_cell(*places[str(key[1])])
    row, column = places[str(key[1] - 1)]
    return xl_rowcol_to_cell(row + 1, column)


def _typed(part, address, entry):
    cell = "" if entry is None else f'<c r="{address}"><v>{entry!r}</v></c>'
    if isinstance(entry, Formula):
        cell = f'<c r="{address}"><f>{escape(entry)}</f></c>'
    elif isinstance(entry, str):
        cell = f'<c r="{address}" t="inlineStr"><is><t xml:space="preserve">{escape(entry)}</t></is></c>'
    part, count = re.subn(f'<c r="{address}"[^>]*?(/>|>.*?</c>)', cell, part)
    assert count == 1
    return part


@dataclass
class Recalculated:
    change: Change
    cached: list  # its own sheet, and its tables
    sheet: list
    tables: list
    summary: list
    before: object  # the engine's results for the member as written
    after: object  # and as changed
    content: bytes  # of the whole workbook, as it was written


def recalculate(soffice, folder, book, workbooks):
    """`workbooks` holds a list of changes under each name."""
    cached, runs, contents = {}, {}, {}
    for name, changes in workbooks.items():
        runs[name] = run_of([change.member for change in changes], book)
        with collector_paused():
            contents[name] = workbook_bytes(runs[name], book, "en")
        cached[name] = sheets_of(contents[name])
        (folder / f"{name}.xlsx").write_bytes(edited(contents[name], cached[name], changes))
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    files = [folder / f"{name}.xlsx" for name in workbooks]
    command = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *files]
    subprocess.run(command, check=True, capture_output=True, timeout=1200)
    results = {name: [] for name in workbooks}
    for name, changes in workbooks.items():
        content = (folder / "out" / f"{name}.xlsx").read_bytes()
        sheets = sheets_of(content)
        if not any(isinstance(entry, Formula) for each in changes for entry in each.entries.values()):
            assert re.findall(r'<c r="\w+"[^>]* t="e">.*?</c>', _xml_of(content))[:5] == [], name
        lines = {row[1]: row for row in sheets["Summary"]}
        changed = [{k: v for k, v in (each.member | each.inputs).items() if v is not None} for each in changes]
        again = run_of(changed, book) if any(each.inputs for each in changes) else None
        for number, (change, before) in enumerate(zip(changes, runs[name], strict=True), 1):
            titles = f"{number} M{number}", f"{number}-Tables M{number}"
            after = again.member(number - 1) if again else before
            old, new = ([each.get(title, []) for title in titles] for each in (cached[name], sheets))
            results[name].append(Recalculated(change, old, *new, lines[f"M{number}"], before, after, contents[name]))
    return results


def roots_of(member):
    steps = member.trace.steps.items()
    roots = ((name, step) for name, step in steps if any(isinstance(node, n.Root) for node in n.walk(step.formula)))
    return {name: step.base for name, step in roots if not step.value.per}


def near(value):
    return pytest.approx(value, rel=1e-9, abs=1e-9) if isinstance(value, float) else value


def shown(result, quantity):
    if isinstance(result, bool):
        return "Yes" if result else "No"
    if isinstance(result, n.Option):
        return result.label.en
    return "—" if result is None else date_of(result) if quantity.unit == DATE else near(result)


def flat(result):
    return [each for item in result for each in flat(item)] if isinstance(result, tuple) else [result]


def assert_follows_engine(result):
    """Recompute is right only where the engine finds a root that the workbook was not made with."""
    rows, trace, old_roots = named(result.sheet), result.after.trace, roots_of(result.before)
    assert result.summary[4] == rows["status"][STATE]
    moved = [name for name, root in roots_of(result.after).items() if root and near(root) != old_roots.get(name)]
    if moved:
        assert rows["status"][STATE] == RECOMPUTE, result.change.inputs
        return
    assert rows["status"][STATE] == result.after.standing.label.en, result.change.inputs
    assert rows["status"][VALUE] == result.summary[5] == ("—" if trace.ratio is None else near(trace.ratio))
    assert "do not reach" not in str(result.sheet[:8])
    spoken = {notice.name for notice in trace.notices if notice.kind == "rule"}
    notices = {name[7:] for name, row in rows.items() if name.startswith("notice ") and row[STATE]}
    assert notices - {"small_ratio"} == spoken
    for name, verdict in trace.verdicts.items():
        assert rows[f"check {name}"][STATE] == verdict.status.label.en, (name, result.change.inputs)
        if verdict.ratio is not None:
            assert rows[f"check {name}"][VALUE] == near(verdict.ratio), name
    for name, step in trace.steps.items():
        if step.value.is_scope:
            continue
        if step.value.per or step.value.is_list:
            cells = [result.tables[row][column] for _, (row, column) in places_of(result.tables, name)]
            assert not [
                each for each in flat(step.result) if each is not None and shown(each, step.value) not in cells
            ], name
        else:
            assert rows[name][VALUE] == shown(step.result, step.value), name
            assert rows[name][CODE] == (0 if step.status == Status.OK else step.status), name
            assert any(row[USED] for row in result.sheet if row[NAME] == name) or step.result is None, name


def assert_cache_is_true(result):
    for old, new in zip(result.cached, (result.sheet, result.tables), strict=True):
        for cached, recalculated in zip(old, new, strict=True):
            # A residual is rounding noise, which differs between programs.
            if cached != recalculated and not str(cached[0]).startswith("Residual"):
                assert [(a, b) for a, b in zip(cached, recalculated, strict=True) if a != b and b != near(a)] == [], (
                    cached[:3]
                )


def laid_out(run):
    """The first member of each calculation: its position, its formulas and its entries, without writing a file."""
    choices, firsts = ChoiceSheet("en"), {int(group.positions[0]) for group in run.members.groups}
    for position, entries in entries_of(run, choices):
        if position in firsts:
            with evaluating():
                yield position, Layout(entries.shape(), choices, Cache(entries)), entries
