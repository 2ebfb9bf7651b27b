"""One member of each calculation in the examples.

LibreOffice recalculates a few, which holds the cache to it. The cache works out the others, and the changes.
"""

import random

import pytest
from workbook.recalculation import (
    Change,
    assert_cache_is_true,
    assert_excel_takes,
    assert_follows_engine,
    laid_out,
    near,
    recalculate,
    run_of,
)

from kijun.evaluate.frame import evaluating
from kijun.evaluate.status import Standing
from kijun.explain.member import explain_member
from kijun.explain.references import References
from kijun.files import bundled
from kijun.members.project import project_document
from kijun.members.read import read_members
from kijun.report.garbage_collection import collector_paused
from kijun.units import DATE
from kijun.workbook.addresses import SHEET_MARKS
from kijun.workbook.cache import Cache
from kijun.workbook.origins import Typed
from kijun.workbook.rows import RECOMPUTE
from kijun.workbook.sheet import Sheets

CHANGES, MISTYPINGS = 5, 4  # for each member
RECALCULATED = (
    "rc1931.column",
    "rc1931.rect_axial",
    "rc1931.site_inspection",
    "steel1956.girder",
    "composite1997.fatigue",
)


@pytest.fixture(scope="module")
def members(book):
    found = {}
    for path in sorted(bundled("docs/examples").glob("*.toml")):
        for member in project_document(read_members(path, book))["members"]:
            if "take" not in str(member):
                found.setdefault(member["calc"], member)
    return found


@pytest.fixture(scope="module")
def examples(members, book):
    """Each member as written, with the engine's results, its layout and its entries."""
    run, written = run_of(members.values(), book), list(members.values())
    with collector_paused():
        return [(written[at], run.member(at), layout, entries) for at, layout, entries in laid_out(run)]


def verdict_with(layout, entries, source, entry):
    """With one entry changed, but not the copy of it that a search is held to."""
    (changed,) = (
        cell
        for cell in layout.work.entries[source.path[0][0] if source.path else source.quantity.name]
        if cell.source is source
    )
    as_written = Cache(entries)
    with evaluating():
        return Cache(lambda cell, _: entry if cell is changed else as_written(cell))(layout.verdict.code)


def test_libreoffice_agrees_with_the_engine_and_with_every_cached_value(members, soffice, book, tmp_path):
    for result in recalculate(soffice, tmp_path, book, {"all": [Change(members[name]) for name in RECALCULATED]})[
        "all"
    ]:
        assert_follows_engine(result)
        assert_cache_is_true(result)


def test_the_formulas_give_the_engines_verdict_and_ratios(examples):
    for _, result, layout, entries in examples:
        cache, rows = Cache(entries), {row.name: row for row in layout.rows}
        with evaluating():
            assert cache(layout.verdict.code) == result.standing, result.calc
        for name, verdict in result.trace.verdicts.items():
            row, ratio = rows[f"check {name}"], verdict.ratio
            assert cache(row.code) == verdict.status, (result.calc, name)
            assert ratio is None or cache(row.value) == near(ratio), (result.calc, name)


def test_excel_takes_every_formula(examples):
    longest_names = dict.fromkeys(map(ord, SHEET_MARKS), f"'{'x' * 31}'!")
    with collector_paused():
        texts = (text for _, _, layout, _ in examples for text in Sheets(layout, "en").formulas.values())
        assert_excel_takes({text.translate(longest_names) for text in texts})


def test_chapters_and_their_checks_are_in_the_order_of_the_report(examples, book):
    for _, result, layout, _ in (
        each for each in examples if each[2].calculation.chapters and not each[2].work.searches
    ):
        rows, at = [row.name or row.label.en for row in layout.rows], 0
        for chapter in explain_member(result.trace, References(book)).chapters:
            checks = [f"check {each.name}" for each in chapter.entries if each.kind == "check"]
            for name in (chapter.label.en, *checks):
                assert name in rows[at:], (result.calc, name)
                at = rows.index(name, at)


def test_text_in_any_yellow_cell_is_an_error(examples):
    for _, _, layout, entries in examples:
        cells = [cell for each in layout.work.entries.values() for cell in each]
        for cell in random.Random(0).sample(cells, min(MISTYPINGS, len(cells))):
            assert verdict_with(layout, entries, cell.source, "abc") == Standing.ERROR, cell.source


def test_a_changed_number_gives_the_engines_verdict_or_asks_for_a_new_run(examples, book):
    reached = set()
    for member, _, layout, entries in examples:
        as_written, chance = Cache(entries), random.Random(layout.calculation.name)
        cells = [row.entry for row in layout.record.rows.values() if isinstance(row.entry.source, Typed)]
        numbers = [cell for cell in cells if isinstance(as_written(cell), float) and cell.source.quantity.unit != DATE]
        for cell in chance.sample(numbers, min(1 if layout.work.searches else CHANGES, len(numbers))):
            quantity, factor = cell.source.quantity, chance.choice((None, 0.1, 0.7, 1.5, 10))
            number = factor and as_written(cell) * factor
            verdict = verdict_with(layout, entries, cell.source, number)
            reached.add(verdict)
            if verdict != RECOMPUTE:
                changed = member | {quantity.name: "" if number is None else f"{number!r} {quantity.unit}"}
                assert verdict == run_of([changed], book).standings[0], (member["calc"], quantity.name, number)
    assert reached >= {Standing.OK, Standing.NG, Standing.ERROR, Standing.INCOMPLETE, RECOMPUTE}
