"""Formulas that would quietly be misread: a warning in a format 1 pack, and an error in format 2."""

import pytest
from editing.sample_rules import MANIFEST

from kijun import KijunError

HEAD = """clause 1 "条" / "Article"
  source mechanics
  summary "要約" / "Summary"
  input phi [deg] "角" / "Angle"
  input p [%] "率" / "Share"
  input N "数" / "Number"
  input a [cm] "甲" / "A"
  input b [cm] "乙" / "B"
"""
DOUBTFUL = [
    ("", "= tan(45 - phi / 2)^2", "write 45 [deg]"),
    ("", "= sin(30)", "write 30 [deg]"),
    ("", "= sin(phi * pi / 180)", "converts it twice"),
    ("", "empirical phi in [deg]\n    = tan(45 - phi / 2)", "read as radians"),
    ("[deg]", "= 15 + sqrt(15 * N), at most 45 [deg]", "write 15 [deg]"),
    ("[deg]", "= sqrt(20 * N)", "write (sqrt(20 * N)) * 1 [deg]"),
    ("[deg]", "= atan(a / b) * 180 / pi", "converts it twice"),
    ("[deg]", "= floor(phi)", "rounded as radians"),
    ("[%]", "= p + 5", "write 5 [%]"),
    ("[%]", "= 100 - p", "write 100 [%]"),
    ("[%]", "= 1 + p", "write 1 [%]"),
    ("[%]", "= round(p)", "round(p / 1 [%]) * 1 [%]"),
    ("[%]", "= 100 * a / b", "converts it twice"),
    ("[%]", "table by N\n      | <= 5 | 5 |\n      | > 5 | 2 + 3 |", "(2 + 3) * 1 [%]"),
    ("[cm]", "= a * p / 100", "converts it twice"),
    ("", "= 1 when N < 1981/06/01\n    = 2 otherwise", "not as a date"),
    ("", "= 1 when N < 1981-06-01\n    = 2 otherwise", "a date"),
]
PLAIN = [
    ("", "= tan(45 [deg] - phi / 2) + sin(pi / 4 - phi) + cos(N) + sin(0)"),
    ("[deg]", "= atan(2 * a / b) + phi"),
    ("[deg]", "= 2 * a / b"),
    ("[deg]", "empirical\n    = 15 + sqrt(15 * N)"),
    ("[cm]", "= a * (1 - p)"),
    ("[%]", "= 1 - a / b"),
    ("[%]", "= round(p / 1 [%]) * 1 [%] + 5 [%]"),
    ("", "= 1981 - 6 - 1"),
]


def rule(unit, formula):
    return f'{HEAD}  y {unit} "値" / "Value"\n    {formula}\n'


@pytest.mark.parametrize(("unit", "formula", "words"), DOUBTFUL)
def test_a_doubtful_formula(make_book, unit, formula, words):
    (warning,) = make_book(rule(unit, formula)).calculation("test:1").warnings
    assert words in warning.render("en")
    assert warning.line > HEAD.count("\n") + 1
    with pytest.raises(KijunError) as caught:
        make_book(rule(unit, formula), 2)
    assert [(each.line, words in each.render("en")) for each in caught.value.problems] == [(warning.line, True)]


@pytest.mark.parametrize(("unit", "formula"), PLAIN)
def test_a_plain_formula(make_book, unit, formula):
    assert make_book(rule(unit, formula)).calculation("test:1").warnings == ()


def test_the_warning_reaches_the_author_and_the_members_results(cli, tmp_path):
    (pack := tmp_path / "own").mkdir()
    (pack / "pack.toml").write_text(MANIFEST, encoding="utf-8")
    (pack / "a.rule").write_text(rule("[%]", "= p + 5"), encoding="utf-8")
    (members := tmp_path / "m.json").write_text('{"members": [{"id": "M", "calc": "own:1", "p": "10 %"}]}')
    ran = cli("rules", "check", "--rules", tmp_path)
    assert (ran.code, ran.err.count("Warning: own/a.rule:10:11"), "1 warning(s)" in ran.out) == (0, 1, True)
    (member,) = cli("check", members, "--rules", tmp_path, "--json").json["members"]
    assert [(each["kind"], "own/a.rule:10:11" in each["message"]["en"]) for each in member["notices"]] == [
        ("warning", True)
    ]
