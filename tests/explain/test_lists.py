"""Lists, named alternatives, searches and dates in an explanation. The rules are those of the evaluator's tests."""

from pathlib import Path
from xml.etree import ElementTree

import pytest
from typeset.calculator import audit, from_text, keyed_in, number_in

from kijun.evaluate.examples import example_members
from kijun.evaluate.run import Run
from kijun.evaluate.trace import Trace
from kijun.explain.member import explain_member
from kijun.explain.references import References
from kijun.explain.why import why
from kijun.lookup.pages import NO_LINKS, Pages
from kijun.members.project import members_from_document
from kijun.typeset.drawing import drawings_of, graph_svg
from kijun.typeset.plain import plain

RULES = (Path(__file__).parents[1] / "evaluate" / "packs" / "lists.rule").read_text(encoding="utf-8")
MORE = """
clause 6 "Strips"
  source provision, shall, page 1
  summary "A test."
  input built date "Built"
  input strips list "Strips"
    field b [cm] "Width"
    field h [cm] "Height"
  for each strips
    r "Aspect" = b / h
    e "Excess" = r - 0.3333
    check stocky "Stocky": h <= 2 * b
  total "Total excess" = sum(strips.e)
  k "Factor"
    = 1 when built < 1981-06-01
    = 2 otherwise
  results total, k
  drawing "Strips"
    for each strips
      outline (0, 0), (b, 0), (b, h), (0, h)
"""
STRIPS = [{"b": "1 cm", "h": "3 cm"}, {"b": "2 cm", "h": "7 cm"}, {"b": "5 cm", "h": "9 cm"}]


@pytest.fixture(scope="module")
def rules(make_book):
    return make_book(RULES + MORE, 2)


@pytest.fixture(scope="module")
def girder(rules):
    return Trace(next(iter(example_members(rules, rules.calculation("test.girder")))), 0)


@pytest.fixture(scope="module")
def strips(rules):
    member = {"id": "S", "calc": "test:6", "built": "1981-05-31", "strips": STRIPS}
    return Run(members_from_document({"format": 2, "members": [member]}, rules, "t")).member(0).trace


def entries(trace, rules):
    return [each for chapter in explain_member(trace, References(rules), "source").chapters for each in chapter.entries]


def said(entry, kind="working"):
    return [plain(line.math, "en") for line in entry.lines if line.kind == kind]


def cells(table):
    return [[plain(cell, "en") for cell in row.cells] for row in table.rows]


def named(found, name, kind="step"):
    return next(each for each in found if (each.name, each.kind) == (name, kind))


def test_each_row_of_a_table_gives_its_results_and_each_column_its_total(strips, rules):
    (listed,) = (each for each in entries(strips, rules) if each.kind == "list")
    assert said(listed) == ["Aspect r = b / h", "Excess e = r - 0.3333"]
    *rows, total = ([number_in(from_text(cell)) for cell in row[1:]] for row in cells(listed.table))
    for (b, _), (h, _), (r, r_digit), (e, e_digit) in rows:
        assert abs(b / h - r) <= r_digit / 2
        assert abs(r - 0.3333 - e) <= e_digit / 2  # 1/3 − 0.3333 needs r to many figures
    assert total[-1][0] == pytest.approx(1 / 3 + 2 / 7 + 5 / 9 - 0.9999, abs=total[-1][1] / 2)
    assert abs(sum(row[-1][0] for row in rows) - total[-1][0]) <= total[-1][1] / 2


def test_a_check_of_items_names_the_worst_and_all_that_fail(strips, rules):
    check = named(entries(strips, rules), "strips.stocky", "check")
    assert said(check) == ["h = 7 > 2 * b = 2 * 2 = 4 cm"]
    assert (said(check, "governs"), said(check, "failing")) == (["Strips, item 2"], ["1, 2"])


def test_a_date_prints_as_one(strips, rules):
    assert said(named(entries(strips, rules), "k"), "branch_taken") == ["built = 1981-05-31 < 1981-06-01"]


def test_a_drawing_has_a_shape_for_each_item(strips):
    (picture,) = drawings_of(strips, "en")
    assert sum(each.get("d", "").endswith("Z") for each in ElementTree.fromstring(picture.svg)) == len(STRIPS)


def test_a_sum_shows_its_terms_and_every_line_can_be_keyed_in(girder, rules):
    found = entries(girder, rules)
    lines = [from_text(line) for each in found for line in said(each)]
    assert [claim for line in lines for claim, holds in audit(line) if not holds] == []
    moment = next(line for line in lines if "sum(" in line and line.startswith("M ="))
    assert keyed_in(moment.split(" = ")[2]) == pytest.approx(10 * 6.5 * 3.5 / 10)


def test_a_search_is_a_table_and_a_plot_of_the_effect_against_the_capacity(girder, rules):
    search = named(entries(girder, rules), "x_M")
    assert [(row[0], row[2]) for row in cells(search.table)] == [
        ("0 – 1", "600.0"),  # 10 × 1 × 9 / 10 on Z = 1500
        ("1 – 6.5", "833.3"),
        ("6.5 – 10", "1517"),
    ]
    assert [row.role for row in search.table.rows] == ["", "", "governing"]
    stress, allowable = ([y for _, y in series.points] for series in search.graph.series)
    assert (max(stress), set(allowable)) == (pytest.approx(1516.67, abs=0.01), {1300})
    assert "1,517" in graph_svg(search.graph)


def test_only_the_item_that_governs_is_worked_in_full(girder, rules):
    found = entries(girder, rules)
    stations = next(each for each in found if each.kind == "list" and each.label.en == "Stations")
    assert [row[-1] for row in cells(stations.table)][1:4] == [
        "625 <= 1300 (0.48)",
        "833.3 <= 1300 (0.64)",
        "1250 <= 1300 (0.96)",
    ]
    headings = [each for each in found if each.kind == "item" and each.label.en.startswith("Stations")]
    assert [(each.label.en, said(each)) for each in headings] == [("Stations, item 4, worked in full", ["x = 7.5 m"])]
    assert (named(found, "at.sigma").depth, said(named(found, "at.sigma"))[0][-12:]) == (1, "1250 kgf/cm²")


def test_no_step_comes_before_a_step_that_it_uses(girder, rules):
    order = [each.name for each in entries(girder, rules) if each.kind == "step" and not each.depth]
    for index, name in enumerate(order):
        step = girder.step(name)
        assert not set(order[index + 1 :]) & set(step.uses) - set(step.value.through)


def test_the_alternative_that_governs_is_named(girder, rules):
    assert said(named(entries(girder, rules), "usage"), "governs") == ["Between them -> x_M = 6.500001 m"]


def test_why_follows_the_item_that_governs(girder):
    root = why(girder, girder.calculation.checks["at.bending"], by_name=True)
    assert (root.children[0].element.name, root.children[0].result) == ("at.sigma", pytest.approx(1250))


def test_show_and_the_site_tell_of_loops_fields_and_requirements(cli, rules):
    out = cli("show", "statics:train.2").out
    assert "for each axles as on_M › for each axles" in out
    assert "e = x - a_0" in out
    page = Pages(rules, "en", NO_LINKS).clause(rules.block("test:1"))
    for words in ("for each plates where present, sorted by y as here", "plates.start", "There is a web", "Σ"):
        assert words in page
