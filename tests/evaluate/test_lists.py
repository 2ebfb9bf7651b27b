"""Lists of records, loops and searches. The rules, with examples worked by hand, are in packs/lists.rule."""

import json
from pathlib import Path

import numpy as np
import pytest

from kijun.evaluate import insight
from kijun.evaluate.as_json import member_json
from kijun.evaluate.examples import example_members, run_examples
from kijun.evaluate.frame import Frame
from kijun.evaluate.results import Results
from kijun.evaluate.run import MemberResult
from kijun.evaluate.trace import Trace, column_of
from kijun.graph.nodes import Option, Ref
from kijun.language.formatter import formatted
from kijun.members.columns import Batch, Column
from kijun.problems import KijunError

RULES = (Path(__file__).parent / "packs" / "lists.rule").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def rules(make_book):
    return make_book(RULES, 2)


def example(rules, name, index=0):
    return Trace(list(example_members(rules, rules.calculation(name)))[index], 0)


def as_json(trace):
    return json.loads(
        json.dumps(member_json(MemberResult(0, "m", "", "c", trace.status, trace.faults, trace)), allow_nan=False)
    )


@pytest.mark.parametrize("number", ["1", "2", "4", "5", "train", "girder"])
def test_examples(rules, number):
    block = rules.block(number, "test")
    assert [problem.render("en") for each in run_examples(rules, block) for problem in each.problems] == []
    for batch in example_members(rules, rules.calculation(block.id)):
        trace = Trace(batch, 0)
        assert as_json(trace)["status"] == Results(batch).status[0]
        assert bool(trace.faults) == (trace.status.word not in ("ok", "ng"))


def test_the_formatter_keeps_their_meaning():
    assert "  for each plates\n    present yes/no" in formatted("a", RULES)


def test_an_error_names_the_item(rules):
    assert "Plates, item 1: 'End' is outside its range" in example(rules, "test:1", 3).faults[0].render("en")


def test_the_worst_item_governs_a_check(rules):
    verdict = example(rules, "test:1", 1).verdicts["here.thick"]
    assert (verdict.item, verdict.demand, verdict.limit, verdict.ratio) == ((0,), 0.5, 1, 2)  # sorted by level


def test_an_item_has_a_trace_of_its_own(rules):
    web = example(rules, "test:1").items("here")[0]
    assert (web.result("plates.part").name, web.result("plates.A"), web.result("y_0")) == ("web", 20, 9)
    assert web.steps["here.I"].result == pytest.approx(2 * 10**3 / 12 + 20 * 4**2)
    assert set(web.steps["here.I"].uses) == {"plates.b", "plates.h", "plates.y", "plates.A", "y_0"}


def test_what_does_not_depend_on_the_item_leaves_the_loop(rules):
    values = rules.calculation("test.girder").values
    assert (values["at.sigma_a"].per, values["at.sigma"].per) == ("", "at")


def test_a_result_says_what_governs_it(rules):
    trace = example(rules, "test.girder")
    alternative, place = as_json(trace)["values"]["usage"]["governed_by"]
    assert (alternative["label"]["en"], place["name"], place["value"]) == ("Between them", "x_M", pytest.approx(6.5))
    stretches = insight.stretches(trace, trace.step("x_M").formula)
    assert [each.place for each in stretches] == pytest.approx([1, 5, 6.5], abs=1e-4)
    assert insight.along(trace, "x_M", np.array([0.5, 5]), Ref("mid.M"))[0] == pytest.approx([4.75, 25])


def test_many_members_agree_with_a_dense_sweep_and_with_their_own_traces(rules):
    random = np.random.default_rng(1)
    span, counts = random.uniform(3, 30, 25), random.integers(1, 6, 25)
    a, load = random.uniform(0, 12, counts.sum()), random.uniform(1, 10, counts.sum())
    axles = Column.of_items(counts, {"a": Column(a), "P": Column(load)})
    results = Results(Batch(rules.calculation("test.train"), 25, {"span": Column(span), "axles": axles}))
    for row, own in enumerate(np.split(np.arange(counts.sum()), np.cumsum(counts)[:-1])):
        at = np.linspace(0, span[row] + 12, 4001)[:, None] - a[own]
        u, x = at[:, :, None], at[:, None, :]
        ordinates = np.maximum(np.minimum(u * (span[row] - x), x * (span[row] - u)), 0) * ((x >= 0) & (x <= span[row]))
        swept = (ordinates / span[row] * load[own, None]).sum(axis=1).max()
        assert swept * (1 - 1e-9) <= results["M_max"][row] <= swept * 1.0001
    assert results.trace(7).result("M_max") == results["M_max"][7]


def test_one_members_bad_item_does_not_touch_the_others(rules):
    web = Option("web", None).code
    fields = {"part": np.full(4, web), "b": np.array([2.0, 2, -2, 2]), "h": np.full(4, 10.0), "y": np.zeros(4)}
    plates = Column.of_items(np.array([1, 2, 0, 1]), {name: Column(data) for name, data in fields.items()})
    results = Results(Batch(rules.calculation("test:1"), 4, {"x": Column(np.ones(4)), "plates": plates}))
    assert list(results.status) == ["ok", "error", "incomplete", "ok"]
    assert [list(each) for each in results["plates.A"]] == [[20], [], [], [20]]


HEAD = """clause 9 "T"
  source mechanics
  summary "T"
  input xs [m] list "Xs"
  input ps list "Ps"
    field b [m] "B"
"""


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ('a [m] "A" = ps.b', "gives a list"),
        ('a [m] "A" = sum(ps.c)', "Unknown name 'c'"),
        ('a [m] "A" = sum(ps)', "list of records"),
        ('a [m] list "A" = 1 [m]', "needs a list"),
        ('a "A" = count(ps.b > 0)', "count every item"),
        ("for each xs", "not a list of records"),
        ("for each ps where b > 0", "needs a name"),
        ('for each ps\n    input c "C"', "cannot stand under 'for each'"),
        ('for each qs as rs\n    c "C" = 1\n  for each rs as qs', "made from itself"),
        ('for each ps where c > 0 as qs\n    c [m] "C" = b', "need each other"),
        ('a [m] "A" = min("One": 1 [m], 2 [m])', "some have none"),
        ('a [m] "A" = greatest a between 0 and a', "need each other"),
        ('input q "Q"\n    field c "C"', "Only a 'list'"),
    ],
)
def test_errors_are_at_their_line(make_book, lines, message):
    with pytest.raises(KijunError, match=message) as caught:
        make_book(f"{HEAD}  {lines}\n", 2)
    assert caught.value.problems[0].line > HEAD.count("\n")


def test_a_requirement_under_a_loop_holds_although_no_value_of_the_loop_is_needed(book):
    lever = {
        "girders": column_of((4.0, 0.0)),
        "girder": column_of(2.0),
        "left": column_of(-1.0),
        "right": column_of(5.0),
    }
    assert Trace(Batch(book.calculation("statics.lever_rule"), 1, lever), 0).status.word == "error"


def test_each_list_numbers_its_own_items(make_book):
    loops = 'for each ps\n    c [m] "C" = b\n  for each ps where c > 1 [m] as big\n    n "N" = position\n'
    example = 'example "E"\n    given ps = ({b = 1 [m]}, {b = 2 [m]}, {b = 3 [m]})\n    expect big.n = (1, 2)\n'
    rules = make_book(f"{HEAD}  {loops}  {example}", 2)
    assert [each.problems for each in run_examples(rules, rules.block("9", "test"))] == [()]


def test_a_member_keeps_its_own_records_when_others_read_theirs_first(make_book):
    rules = make_book(f'{HEAD}  total [m] "T" = sum(ps.b)\n', 2)
    columns = {"ps": Column.of_items(np.array([1, 1]), {"b": Column(np.array([2.0, 5]))})}
    frame = Frame(rules.calculation("test:9"), 2, columns)
    frame.get("ps", np.array([1]), "")
    assert frame.get("total", None, "")[0].tolist() == [2, 5]
