import re

import pytest
from editing.sample_rules import RULES, sample_book
from hypothesis import given
from hypothesis import strategies as st

from kijun.editing.diff import differences
from kijun.editing.draft import with_file
from kijun.editing.fields import fields_of
from kijun.editing.filling import filled
from kijun.editing.highlight import highlights
from kijun.editing.new_clause import AmendmentOf, Confirmation, LimitOn, NewClause, with_clause
from kijun.evaluate.results import Results
from kijun.evaluate.trace import column_of
from kijun.members.columns import Batch
from kijun.problems import KijunError
from kijun.text import Text

BOOK = sample_book()
WORDS = Text('見出し "#1"', "Heading \\")


def typed_into(clause, value, typed, book=BOOK):
    fields = fields_of(book.block(clause))
    return filled(fields, {next(field.key for field in fields if field.value == value): typed})


def results(book, calc, **inputs):
    return Results(Batch(book.calculation(calc), 1, {name: column_of(value) for name, value in inputs.items()}))


def test_the_cap_of_article_73_is_a_field_with_its_context_and_unit(book):
    fields = fields_of(book.block("rc1931:73.1"))
    (cap,) = (field for field in fields if field.name == "sigma_ca" and field.caption.en == "cap")
    assert (cap.value, cap.unit, cap.context) == ("65", "kgf/cm²", ("= sigma_28 / 3, at most", ""))
    edited = with_file(book, cap.span.source.name, filled(fields, {cap.key: "６０"}))
    assert results(edited, "rc1931:73.1", sigma_28=240.0)["sigma_ca"][0] == 60


@pytest.mark.parametrize(
    ("clause", "value", "typed", "old", "new"),
    [
        ("test:1", "65", "６２．５", "most 65 [", "most 62.5 ["),
        ("test:1", "500", " 1,200 ", "<= 500", "<= 1200"),
        ("test:1", "3", ".5", "f / 3,", "f / 0.5,"),
        ("test:2", "-2", "+4", "= -2 + 3^2 - t / 100      when", "= 4 + 3^2 - t / 100       when"),
        ("test:2", "3", "－3", "+ 3^2 - t / 100      when", "+ (-3)^2 - t / 100   when"),
        ("test:2", "1.5", "12.25", "| 1.5   |", "| 12.25 |"),
        ("test:2", "out of scope", "３", "| out of scope |", "| 3            |"),
        ("test:3", "Raised.", 'a "b" \\\n# c', '"Raised."', '"a \\"b\\" \\\\ # c"'),
    ],
)
def test_only_what_was_typed_changes(clause, value, typed, old, new):
    assert old in RULES
    assert typed_into(clause, value, typed) == RULES.replace(old, new)


@pytest.mark.parametrize("typed", ["", ".", "10²", "①", "6 5", "1,5", "0,500", "65 [cm]", "1e999", "nan", "1\nclause"])
def test_what_is_not_a_number_is_refused(typed):
    with pytest.raises(KijunError, match=r"(?s)Allowable stress, cap.*not a number"):
        typed_into("test:1", "65", typed)


@pytest.mark.parametrize("typed", ["", "1 | 2", "1 # x", "1\n+ 2", "(1"])
def test_a_cell_takes_one_formula_only(typed):
    with pytest.raises(KijunError, match="cannot stand in a table"):
        typed_into("test:2", "out of scope", typed)


def test_every_bad_field_is_reported_at_once():
    fields = fields_of(BOOK.block("test:1"))
    with pytest.raises(KijunError) as refused:
        filled(fields, {field.key: " " for field in fields} | {"gone": "1"})
    assert len(refused.value.problems) == len(fields) + 1


@given(st.text(min_size=1).filter(lambda words: any(char.isalnum() for char in words)))
def test_typed_words_stay_words(words):
    edited = with_file(BOOK, "test/a.rule", typed_into("test:3", "Raised.", words))
    assert [change.kind for change in differences(BOOK, edited)] == ["wording"]
    read = edited.block("test:3").summary.text.en
    assert [char for char in read if char.isprintable() and char != " "] == [
        c for c in words if c.isprintable() and c != " "
    ]


def test_cells_know_their_place_and_unit():
    cells = [(f.cell, f.value, f.unit) for f in fields_of(BOOK.block("test:2")) if f.cell]
    assert cells == [
        ((0, 1), "40", "mm"), ((0, 2), "40", "mm"), ((1, 1), "1", "cm"), ((1, 2), "out of scope", ""),
        ((2, 1), "1.5", "cm"), ((2, 2), "2", ""), ((2, 2), "1.1", "cm"),
    ]  # fmt: skip


def test_every_built_in_clause_has_fields_that_do_not_overlap_and_leave_no_number_out(book):
    for block in (block for pack in book.packs.values() for block in pack.blocks()):
        fields = fields_of(block)
        assert len({field.key for field in fields}) == len(fields)
        assert all(first.span.end <= second.span.start for first, second in zip(fields, fields[1:]))  # noqa: B905, RUF007
        assert filled(fields, {field.key: field.value for field in fields}) == block.span.source.text
        for case in (case for value in block.values for case in value.cases):
            code = re.sub(r'"(?:[^"\\]|\\.)*"|\[.*?\]|#.*', "", case.span.text)
            inside = [f for f in fields if f.kind == "number" and case.span.start <= f.span.start < case.span.end]
            assert [f.value.lstrip("-") for f in inside] == re.findall(r"(?<![\w.])\d[\d.]*(?:e-?\d+)?", code)


def with_new(rule, **others):
    clause = NewClause(**{"number": "９.１", "title": WORDS, "summary": WORDS, "page": "３", "rule": rule} | others)
    return with_file(BOOK, "office/new.rule", with_clause(BOOK, "", clause)).checked()


def test_a_limit_from_a_form_checks_members():
    book = with_new(LimitOn(name="ｗ", label=WORDS, unit="㎜", side="at most", number="０．２"))
    assert [results(book, "office:9.1", w=w).status[0] for w in (0.2, 0.21, -1.0)] == ["ok", "ng", "error"]
    assert (book.block("office:9.1").title.text, book.block("office:9.1").origins[0].page) == (WORDS, "3")
    book = with_new(LimitOn(name="w", label=WORDS, unit="", side="at least", number="-2", may_be_negative=True))
    assert [results(book, "office:9.1", w=w).status[0] for w in (-1.0, -3.0)] == ["ok", "ng"]


@pytest.mark.parametrize(("first", "expected"), [(True, 40 * 1.5 + 2), (False, 40)])
def test_an_amendment_from_a_form_settles_its_order(first, expected):
    book = with_new(AmendmentOf(clause="test:1", name="f_a", operation="at most", number="40", first=first))
    assert results(book, "test:1", f=240.0, seismic=True)["f_a"][0] == expected


def test_a_confirmation_from_a_form_must_be_answered():
    book = with_new(Confirmation(name="inspected", label=WORDS), page="付録 2")
    assert [results(book, "office:9.1", **given).status[0] for given in ({}, {"inspected": False})] == [
        "incomplete",
        "ng",
    ]


@pytest.mark.parametrize(
    ("rule", "others"),
    [
        (Confirmation(name="a b", label=WORDS), {}),
        (Confirmation(name="a", label=Text("あ", "")), {}),
        (Confirmation(name="a", label=WORDS), {"number": "1\nclause 2"}),
        (Confirmation(name="a", label=WORDS), {"number": "1"}),
        (Confirmation(name="a", label=WORDS), {"force": "must"}),
        (LimitOn(name="a", label=WORDS, unit="cm] > 0", side="at most", number="1"), {}),
        (AmendmentOf(clause="test:1", name="f", operation="times", number="1"), {}),
    ],
)
def test_a_bad_form_is_refused(rule, others):
    with pytest.raises(KijunError):
        with_new(rule, **others)


def test_highlights_work_on_text_that_does_not_parse():
    text = 'input σ_28 [kgf/cm2] yes/no 1.5 "a # b" # c "d\n when whenever "open'
    assert [(text[start:end], kind) for start, end, kind in highlights(text)] == [
        ("input", "keyword"), ("[kgf/cm2]", "unit"), ("yes/no", "keyword"), ("1.5", "number"), ('"a # b"', "string"),
        ('# c "d', "comment"), ("when", "keyword"), ('"open', "string"),
    ]  # fmt: skip
