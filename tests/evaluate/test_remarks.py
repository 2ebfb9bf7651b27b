"""`require`, `notice`, `omits`, and what else stands between `ok` and a clean OK."""

import pytest

from kijun.evaluate.as_json import member_json
from kijun.evaluate.run import Run
from kijun.members.project import members_from_document
from kijun.problems import KijunError

RULES = """
clause 1  "Stress"
  source mechanics
  summary "Force over area."
  input P [kgf] >= 0  "Force"
  input A [cm2] > 0  "Area"
  input A_g [cm2] > 0  "Gross area"
  sigma [kgf/cm2]  "Stress" = P / A
  require net  "The net area is within the gross": A <= A_g
  notice large  "A very large area" when A > 1000 [cm2]

calc tie  "Tie"
  input loaded yes/no default yes  "Loaded"
  input w [kgf] >= 0  "Swing"
  input swings yes/no default no  "Swings"
  uses 1
  spare  "Spare" = 1000 [kgf/cm2] / sigma
    cites 1
  check stress  "Stress": sigma <= 1000 [kgf/cm2] when loaded
    cites 1
  check swing  "Swing": w <= 5 [kgf] when swings
    cites 1
  results spare when loaded
  omits "Fatigue" when swings
  group "Section": A, A_g
  chapter "Strength": sigma, stress
  per case P
  harms P
  helps A
"""


@pytest.fixture(scope="module")
def rules(make_book):
    return make_book(RULES, 2)


def ran(rules, **inputs):
    member = {"id": "m", "calc": "test.tie", "P": "5 t", "A": "10 cm2"} | inputs
    run = Run(members_from_document({"members": [member]}, rules, "test"))
    found = run.member(0)
    assert run.standings[0] == found.standing
    assert {notice for _, notice in run.results[0].notices()} == set(found.notices)
    return found


def test_a_contradiction_is_an_error_that_names_both(rules):
    member = ran(rules, A_g="8 cm2")
    assert member.status.word == "error"
    assert "Area A = 10 cm², Gross area A_g = 8 cm²" in member.faults[0].cause.en
    assert member_json(member)["values"] == {}


def test_a_requirement_asks_for_no_input_and_holds_only_where_its_clause_is_used(rules):
    assert ran(rules).standing.word == "ok"
    assert ran(rules, A_g="8 cm2", loaded=False).status.word == "ok"


def test_a_member_that_nothing_checks_is_computed(rules):
    member = ran(rules, loaded=False)
    assert (member.standing.word, member_json(member)["checked"]) == ("computed", False)
    assert "spare" not in member_json(member)["values"]


def test_only_a_waived_failure_changes_the_standing(rules):
    waive = {"stress": {"by": "E", "reason": "Tested"}}
    assert ran(rules, waive=waive).standing.word == "ok"
    assert ran(rules, waive=waive, P="50 t").standing.word == "waived"


@pytest.mark.parametrize(
    ("inputs", "notices"),
    [
        ({}, []),
        ({"w": "9 kg"}, [("unused", "w")]),
        ({"P": "5 kg"}, [("small_ratio", "")]),
        ({"A": "2000 cm2", "P": "900 t"}, [("rule", "large")]),
    ],
)
def test_notices(rules, inputs, notices):
    assert [(each.kind, each.name) for each in ran(rules, **inputs).notices] == notices


def test_what_is_left_out_is_said_where_it_matters(rules):
    assert not ran(rules).trace.omitted
    assert [each.en for each in ran(rules, swings=True, w="1 kg").trace.omitted] == ["Fatigue"]


def test_a_calculation_arranges_its_inputs_and_steps(rules):
    tie = rules.calculation("test.tie")
    assert list(tie.inputs)[:2] == ["A", "A_g"]
    assert (tie.chapters[0].values, tie.chapters[0].checks, tie.per_case) == (("sigma",), ("stress",), {"P"})
    assert [(each.input, each.harms) for each in tie.directions] == [("P", True), ("A", False)]


@pytest.mark.parametrize("line", ["harms sigma", 'group "G": Q', 'chapter "C": sigmaa', "per case p"])
def test_a_wrong_name_in_an_arrangement_is_an_error_at_its_line(make_book, line):
    with pytest.raises(KijunError) as caught:
        make_book(f"{RULES}  {line}\n", 2)
    assert caught.value.problems[0].line == RULES.count("\n") + 1


OLD = """
clause 1  "試" / "Test"
  source mechanics
  summary "試" / "Test"
  input where "あ" / "A"
  input special yes/no default no "い" / "B"
  input greatest default 1 "う" / "C"
  group "え" / "D"
    table by where
      | <= 5 | greatest |
  amend group when special: becomes 7
"""


@pytest.mark.parametrize(
    ("inputs", "value"), [({"where": 9, "special": True}, 7), ({"special": True}, 7), ({"where": 2}, 1)]
)
def test_a_replaced_rule_is_not_evaluated_and_format_1_keeps_its_names(make_book, inputs, value):
    run = Run(members_from_document({"members": [{"id": "m", "calc": "test:1"} | inputs]}, make_book(OLD), "test"))
    assert (run.results[0]["group"][0], run.member(0).trace.step("group").result) == (value, value)
    assert run.all_ok


def test_a_later_statement_in_a_format_1_pack_says_which_format_it_needs(make_book):
    with pytest.raises(KijunError, match="Set format = 2"):
        make_book(OLD + "  harms special\n")


@pytest.mark.parametrize(("s_v", "status"), [("25 cm", "error"), ("90 cm", "ok")])
def test_a_number_must_agree_with_the_bars_that_also_give_it(make_book, s_v, status):
    rules = make_book(
        'clause 1 "T"\n  source mechanics\n  summary "T"\n  input A [cm2] "Area"\n    bars sum bar_area of rc1931:bar.1\n'
        '  input s [cm] "Spacing"\n    bars spacing from A\n  check close "Close": s <= 1 [m]\n',
        2,
    )
    member = {"id": "m", "calc": "test:1", "A": "2-φ9@900", "s": s_v}
    assert Run(members_from_document({"members": [member]}, rules, "test")).member(0).status.word == status


def test_what_only_a_requirement_lacks_is_not_asked_for(rules):
    run = Run(members_from_document({"members": [{"id": "m", "calc": "test.tie", "A": "9 cm2"}]}, rules, "test"))
    assert (
        [fault.name for _, fault in run.results[0].faults()] == [fault.name for fault in run.member(0).faults] == ["P"]
    )
