from itertools import islice

import pytest
from editing.sample_rules import MANIFEST, OFFICE, RULES, edits, sample_book

from kijun.editing.affected_clauses import reach
from kijun.editing.diff import differences
from kijun.editing.draft import Draft, with_file
from kijun.evaluate.examples import run_examples

BOOK = sample_book().checked()
FILES = {"test/a.rule": RULES, "office/a.rule": OFFICE}


def draft_of(old, new, file="test/a.rule"):
    assert FILES[file].count(old) == 1
    return Draft(BOOK, with_file(BOOK, file, FILES[file].replace(old, new)))


@pytest.fixture(scope="module")
def edited_books():
    """Every third of the possible edits, to keep the suite quick."""
    return [with_file(BOOK, file, edited) for file, text in FILES.items() for edited in islice(edits(text), 0, None, 3)]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("most 65", "most 60", ("test:1", "f_a", "number", "f / 3, at most 65 [kgf/cm2]", "f / 3, at most 60 [kgf/cm2]")),
        ("(b^2 + As)", "b^2", ("test:strut", "sigma", "formula", "P / (b^2 + As)", "P / b^2")),
        ("| 1.5 ", "| 2.5 ", ("test:2", "cover", "table", "1.5 cm", "2.5 cm")),
        ("<= 500", "< 400", ("test:1", "f", "range", "> 0, <= 500", "> 0, < 400")),
        ("default 1", "default 2", ("test:2", "layers", "default", "1", "2")),
        ("shared b [cm]", "shared b [mm]", ("test", "b", "unit", "cm", "mm")),
        ("decide phi", "input phi", ("test:1", "phi", "input", "decide", "input")),
        ("sigma <= f_a", "sigma < f_a", ("test:strut", "stress", "check", "sigma <= f_a", "sigma < f_a")),
        ("f >= 50", "f >= 80", ("test:1", "", "scope", "f >= 50 [kgf/cm2] (Not too weak)", "f >= 80 [kgf/cm2] (Not too weak)")),
        ("times 1.5", "times 1.3", ("test:3", "f_a", "amendment", "f_a when seismic: times 1.5", "f_a when seismic: times 1.3")),
        ('"Raised."', '"Higher."', ("test:3", "", "wording", "Raised.", "Higher.")),
        ('"割り増す。"', '"増す。"', ("test:3", "", "wording", "割り増す。", "増す。")),
        ("f = 240 [kgf/cm2], phi", "f = 300 [kgf/cm2], phi", ("test:1", "", "example", "f = 240 [kgf/cm2]", "f = 300 [kgf/cm2]")),
    ],
)  # fmt: skip
def test_a_change_names_its_article_quantity_and_both_sides(old, new, expected):
    (change,) = draft_of(old, new).changes
    assert (change.clause, change.name, change.kind, change.before.en, change.after.en) == expected


def test_a_table_cell_is_named_by_its_keys():
    (change,) = draft_of("| 1.5 ", "| 2.5 ").changes
    assert change.sentence.ja == "試験 2 表2.1、かぶり（cover）、表の欄（member: 桁; t: <= 40 mm）: 1.5 cm → 2.5 cm"


def test_clauses_added_and_removed_show_what_they_hold():
    changes = draft_of("clause 2", "clause 5", "office/a.rule").changes
    assert [change.sentence.en for change in changes] == [
        "Test 2, clause removed: Another clause",
        "Test 2, Factor (k), value removed: k = 2",
        "Test 5, clause added: Another clause",
        "Test 5, Factor (k), value added: k = 2",
    ]


def test_the_order_of_amendments_is_a_change():
    first, second = (line for line in RULES.splitlines(keepends=True) if "amend" in line)
    assert {change.kind for change in draft_of(first + second, second + first).changes} == {"amendment"}


def test_settings_of_the_pack_are_compared():
    (change,) = differences(BOOK, with_file(BOOK, "test/pack.toml", MANIFEST + "# why\nyear = 1931\n"))
    assert change.sentence.en == "Test, pack.toml year added: 1931"


def test_layout_comments_and_the_file_that_holds_a_clause_are_no_change():
    head, tail = RULES.replace("  ", "    ").replace(" * ", "*").replace("Above a", "Over the").split("clause 3")
    moved = with_file(with_file(BOOK, "test/a.rule", head), "test/b.rule", "clause 3" + tail.replace("1.5", "1.50"))
    assert differences(BOOK, moved.checked()) == []


def test_no_edit_that_parses_goes_unreported(edited_books):
    parsed = [book for book in edited_books if not any(pack.syntax_problems() for pack in book.packs.values())]
    assert len(parsed) > 100
    for book in parsed:
        changes = differences(BOOK, book)
        assert changes, [pack.files["a.rule"] for pack in book.packs.values()]
        assert all(change.before.ja != change.after.ja and change.before.en != change.after.en for change in changes), (
            changes
        )


def test_checking_only_what_a_change_reaches_misses_nothing(edited_books):
    def examples(book, block_id):
        return [[p.cause for p in each.problems] for each in run_examples(book, book.block(block_id))]

    failing = 0
    for book in edited_books:
        everything = book.problems(book.packs)
        assert Draft(BOOK, book).problems == everything
        failing += bool(everything)
        if not everything:
            for block_id in {b.id for pack in book.packs.values() for b in pack.blocks()} - set(reach(BOOK, book)):
                assert examples(book, block_id) == examples(BOOK, block_id)
                assert book.calculation(block_id).checks.keys() == BOOK.calculation(block_id).checks.keys()
    assert 15 < failing < len(edited_books) - 15


def test_a_change_does_not_reach_what_is_unrelated():
    assert reach(BOOK, draft_of('"Raised."', '"Higher."').book) == ["test:3"]
    assert not {"office:2", "test:2", "test:bar.1"} & set(reach(BOOK, draft_of("most 65", "most 60").book))


def test_dependents_and_failing_examples_follow_an_amendment_from_another_pack():
    draft = draft_of("most 70", "most 55", "office/a.rule")
    strut = draft.dependents[0]
    assert (strut.calc, strut.values, strut.checks) == ("test.strut", ("f_a",), ("stress",))
    assert [each.block.id for each in draft.examples if each.problems] == ["test:1", "test:strut"]


def test_dependents_follow_a_table_of_bars():
    (strut,) = (each for each in draft_of("/ 400", "/ 500").dependents if each.is_calc)
    assert (strut.inputs, strut.values, strut.checks) == (("As",), ("sigma",), ("stress",))


def test_a_wrong_unit_is_marked_at_its_line_and_the_other_views_are_empty():
    draft = draft_of("most 65 [kgf/cm2]", "most 65 [cm]")
    (problem,) = draft.problems
    assert (problem.file, RULES.split("\n")[problem.line - 1][problem.column - 1 :]) == ("test/a.rule", "65 [kgf/cm2]")
    assert draft.changes == draft.examples == draft.dependents == []
