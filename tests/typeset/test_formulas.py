import re
from xml.etree import ElementTree

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from typeset.calculator import audit, from_text, from_word, keyed_in, number_in, on_one_line, parsed

from kijun.evaluate.run import Run
from kijun.explain.member import explain_member
from kijun.explain.references import References
from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook
from kijun.members.project import members_from_document
from kijun.typeset.definition import formula_html
from kijun.typeset.html import Html
from kijun.typeset.omml import omml
from kijun.typeset.plain import plain

MANIFEST = 'format = 1\ntitle = { ja = "試験", en = "Test" }\nshort = { ja = "試験", en = "Test" }\n'
CLAUSE = """clause 1 "式" / "Formula"
  source mechanics
  summary "試験。" / "A test."
  input a "a" / "a"
  input b "b" / "b"
  input u [cm] "u" / "u"
  input v [m] "v" / "v"
  c "c" / "c"
    = a / 7
  w [mm] "w" / "w"
    = u / 3
  y {unit} "y" / "y"
    = {formula}
"""


def combined(patterns, *parts):
    return st.builds(str.format, st.sampled_from(patterns), *parts)


SUMS = ["({} + {})", "({} - {})", "min({}, {})", "max({}, {})"]
PRODUCTS = ["({} * {})", "({} / {})"]
FUNCTIONS = ["(-{})", "({})^2", "({})^(-1)", "sqrt(abs({}))", "cbrt({})", "sin({})", "ln(1 + abs({}))", "2^cos({})"]
PURE = st.recursive(
    st.sampled_from(["a", "b", "c", "2", "0.05", "1200", "pi"]),
    lambda inner: combined(SUMS + 2 * PRODUCTS, inner, inner) | combined(FUNCTIONS, inner),
    max_leaves=9,
)
LENGTHS = st.recursive(
    st.sampled_from(["u", "v", "w", "25 [mm]", "1.5 [m]"]),
    lambda inner: (
        combined(SUMS, inner, inner)
        | combined(PRODUCTS, inner, PURE)
        | combined(["({} * {} / {})", "sqrt(abs({} * {}) + ({})^2)"], inner, inner, inner)
    ),
    max_leaves=5,
)
NUMBERS = st.builds(lambda digits, power: digits * 10.0**power, st.floats(-9, 9), st.integers(-2, 3)).filter(
    lambda number: abs(number) > 1e-3
)


def worked(formula, unit="", a=2.0, b=3.0, u=5.0, v=7.0):
    """The member, and the lines of the step for y."""
    rule = CLAUSE.format(formula=formula, unit=unit)
    book = Rulebook({"test": Pack("test", {"pack.toml": MANIFEST, "a.rule": rule})}).checked()
    calculation = book.calculation("test:1")
    inputs = {"a": a, "b": b, "u": f"{u!r} cm", "v": f"{v!r} m"}
    given = {name: value for name, value in inputs.items() if name in calculation.inputs}
    member = Run(members_from_document({"members": [{"id": "P", "calc": "test:1", **given}]}, book, "test")).member(0)
    entries = [each for chapter in explain_member(member.trace, References(book)).chapters for each in chapter.entries]
    return member, [line.math for each in entries if each.name == "y" for line in each.lines]


def in_html(math):
    return on_one_line(ElementTree.fromstring(f"<p>{Html('en').math(math)}</p>"))


def in_every_output(math):
    return in_html(math), from_text(plain(math, "en")), from_word(ElementTree.fromstring(omml(math, "en")))


def printed(formula, unit=""):
    return [in_html(math) for math in worked(formula, unit)[1]]


def assert_follows(line, result):
    forms = line.split(" = ")
    shown, last_digit = number_in(forms[-1])
    assert shown == pytest.approx(result, abs=0.5000001 * last_digit if shown else 0, rel=0)
    assert [claim for claim, holds in audit(line) if not holds] == []
    assert len(forms) < 4 or keyed_in(forms[2]) is not None


def is_well_conditioned(member, line):
    """Where terms cancel to the last bits of a float, no number of printed figures can help."""
    result = member.trace.result("y")
    return result is not None and 1e-7 < abs(result) < 1e12 and not re.search(r"\d{13}", line.replace(",", ""))


@settings(max_examples=80)
@given(PURE, NUMBERS, NUMBERS)
def test_a_printed_formula_read_again_gives_the_printed_result(formula, a, b):
    member, lines = worked(formula, a=a, b=b)
    assume(lines)  # or else it only passes another value on
    math = lines[0]
    assume(is_well_conditioned(member, in_html(math)))
    result = member.trace.result("y")
    for line in in_every_output(math):
        assert_follows(line, result)
    in_symbols = formula_html(member.trace.calculation.values["y"].formula, member.trace.calculation, "en")
    assert keyed_in(on_one_line(parsed(in_symbols)), a=a, b=b, c=a / 7) == pytest.approx(result, rel=1e-6)


@given(LENGTHS, st.sampled_from(["[mm]", "[cm]", "[m]"]), NUMBERS, NUMBERS, NUMBERS)
def test_so_does_one_in_mixed_units(formula, unit, a, u, v):
    member, lines = worked(formula, unit, a=a, u=u, v=v)
    assume(lines)
    math = lines[0]
    assume(is_well_conditioned(member, in_html(math)))
    for line in in_every_output(math):
        assert_follows(line, member.trace.result("y"))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("a - (b - 1)", "y = a − (b − 1) = 2 − (3 − 1) = 0"),
        ("(a + b) * a", "y = (a + b)·a = (2 + 3) × 2 = 10"),
        ("(-a)^2", "y = (−a)² = (−2)² = 4"),
        ("a / (b / (2 * a))", "y = ((a)/(b/(2a))) = ((2)/(3/(2 × 2))) = 2.667"),
        ("(-2) * a", "y = (−2)·a = (−2) × 2 = −4"),
        ("sqrt(a * 8)", "y = sqrt(a × 8) = sqrt(2 × 8) = 4"),
        ("0.1 * cbrt(a * 4)", "y = 0.1 × cbrt(a × 4) = 0.1 × cbrt(2 × 4) = 0.2"),
        ("(a / 62500000)^2", "y = (((a)/(62,500,000)))^(2) = (((2)/(62,500,000)))^(2) = 1.024×10^(−15)"),
        ("19810529 + a", "y = 19,810,529 + a = 19,810,529 + 2 = 19,810,531"),
        ("min(a, min(b, 1))", "y = min(a, b, 1) = min(2, 3, 1) = 1"),
        ("a * b, at most 5", "y = min(a·b, 5) = min(2 × 3, 5) = min(6, 5) = 5"),
    ],
)
def test_brackets_follow_the_tree_and_a_cap_shows_both_candidates(formula, expected):
    assert printed(formula) == [expected]


def test_a_change_of_unit_is_shown():
    assert printed("u + v", "[cm]") == ["y = u + v = 5 + 7 × 100 = 705 cm", "m → cm (× 100)"]


def test_a_base_with_a_unit_or_an_exponent_is_bracketed():
    assert in_html(worked("a^2", a=3.2e-8)[1][0]) == "y = a² = (32×10^(−9))² = 1.024×10^(−15)"
    assert printed("3 [m]^2", "[m2]") == ["y = (3 m)² = 3² = 9 m²"]


def test_no_line_can_break_between_a_tall_bracket_and_its_exponent():
    (math,) = worked(" + ".join(f"(1.{digit} * a * c / b + {' + '.join(['a * b'] * 6)})^2" for digit in range(4)))[1]
    html = Html("en").math(math)
    assert html.count('<span class="tall">)</span><sup') == html.count("<sup") == 8


def test_operands_gain_figures_where_terms_nearly_cancel():
    (line,) = printed("c - 0.2857")
    assert line.endswith("= 14.29×10^(−6)")  # 2/7 − 0.2857
    assert [holds for _, holds in audit(line)] == [True]


@pytest.mark.parametrize("line", ["y = 2 × 3.5 = 7.1 cm", "y = ((1)/(3)) = 0.3334", "σ = 65.0 > σ_a = 65.0 MPa"])
def test_the_calculator_notices_a_wrong_line(line):
    assert [holds for _, holds in audit(line)] == [False]
