"""Every statement of pack format 2 through the formatter, differences and forms."""

import re
from itertools import islice, pairwise
from pathlib import Path

import pytest
from editing.sample_rules import edits

from kijun.editing.diff import differences
from kijun.editing.draft import Draft, with_file
from kijun.editing.fields import fields_of
from kijun.editing.filling import filled
from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook
from kijun.language.formatter import formatted
from kijun.problems import KijunError

PACKS = Path(__file__).parents[1] / "evaluate/packs"
TIE = """\
calc tie  "Tie"
  input P [tf] >= 0  "Force"
  input parts list ordered  "Parts"
    field A [cm2] > 0, default 4  "Area"
  for each parts where A > 2 [cm2], sorted by 3 * A as stout  "Stout parts"
    check slim  "Slim": A <= 90 [cm2]
      cites 1
  R [tf]  "Resistance" = min("Yield": sum(stout.A) * 1.2 [tf/cm2], "Joint": 50 [tf] when P > 5 [tf])
    cites 1
  check strength  "Strength": P <= R
    cites 1
  require few  "There are few": count(parts) <= 6 when P > 7 [tf]
  notice heavy  "It is heavy" when P > 40 [tf]
    excuses P
  omits "Fatigue" when P > 8 [tf]
  harms P when P < 99 [tf]
  per case P
  group "Loads": P
  chapter "Strength": R, strength
  results R when P > 9 [tf]
"""
FILES = {"tie.rule": TIE, "tables.rule": (PACKS / "tables.rule").read_text(encoding="utf-8")}
BOOK = Rulebook({"test": Pack("test", {"pack.toml": 'format = 2\ntitle = "T"\nshort = "T"\n', **FILES})}).checked()


def draft_of(old, new):
    ((file, text),) = ((file, text) for file, text in FILES.items() if old in text)
    return Draft(BOOK, with_file(BOOK, f"test/{file}", text.replace(old, new, 1)))


@pytest.mark.parametrize("text", [*FILES.values(), (PACKS / "lists.rule").read_text(encoding="utf-8")], ids="abc")
def test_any_spacing_comes_back_to_the_usual_layout(text):
    usual = formatted("a.rule", text)
    loose = re.sub(r'(?m)^ +|"[^"]*"|#.*|( +)', lambda found: "   " if found[1] else found[0], usual)
    assert formatted("a.rule", loose) == usual != loose
    assert usual == text or text not in FILES.values()


@pytest.mark.parametrize(
    ("old", "new", "name", "kind", "reaches"),
    [
        ("default 4", "default 5", "parts.A", "default", "strength"),
        ("A > 2 [cm2]", "A > 3 [cm2]", "stout", "number", "stout.slim"),
        ("<= 6", "<= 5", "few", "check", "few"),
        ("harms P", "helps P", "", "direction", None),
        ("| 7.5 |", "| 7.6 |", "A", "table", "P"),
        ("[m] interpolated (held", "[m] interpolated (extended", "k", "table", "k"),
        ("< 1981-06-01", "< 1981-07-01", "k", "number", "k"),
    ],
)
def test_a_change_is_named_and_followed(old, new, name, kind, reaches):
    draft = draft_of(old, new)
    assert [(each.name, each.kind) for each in draft.changes] == [(name, kind)]
    reached = [name for each in draft.dependents for name in (*each.values, *each.checks)]
    assert reaches in reached or (reaches, reached) == (None, [])


def test_no_edit_that_parses_goes_unreported():
    books = [with_file(BOOK, "test/tie.rule", edited) for edited in edits(TIE)]
    books += [with_file(BOOK, "test/tables.rule", edited) for edited in islice(edits(FILES["tables.rule"]), 0, None, 9)]
    parsed = [book for book in books if not book.packs["test"].syntax_problems()]
    assert len(parsed) > 80
    for book in parsed:
        changes = differences(BOOK, book)
        assert changes and all(each.before != each.after for each in changes), changes


def test_every_number_and_label_is_one_field():
    for block in BOOK.packs["test"].blocks():
        fields = fields_of(block)
        assert len({field.key for field in fields}) == len(fields)
        assert all(first.span.end <= second.span.start for first, second in pairwise(fields))
        code = re.sub(r'"[^"]*"|\[.*?\]|#.*|^clause \d|cites 1', "", block.extent.text)
        numbers = re.findall(r"(?<![\w.])(?:\d{4}-\d\d-\d\d|\d[\d.]*)", code)
        assert [field.value.lstrip("-") for field in fields if field.kind == "number"] == numbers
        assert [field.span.text for field in fields if field.kind == "words"] == re.findall(
            r'(?<!symbol )"[^"\n]*"', re.sub(r"symbol .*", "", block.extent.text)
        )


def test_a_date_field_takes_a_date():
    fields = fields_of(BOOK.block("test:4"))
    key = next(field.key for field in fields if field.value == "1956-05-01")
    assert "| < 1956-06-01  |" in filled(fields, {key: "昭和31年6月1日"})
    with pytest.raises(KijunError, match="not a date"):
        filled(fields, {key: "1956"})
