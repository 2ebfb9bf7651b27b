"""Every construct of the language, on a pack that the workbook has never seen."""

import pytest
from workbook.recalculation import (
    RECOMPUTE,
    STATE,
    USED,
    VALUE,
    Change,
    Formula,
    assert_cache_is_true,
    assert_excel_takes,
    assert_follows_engine,
    formulas_of,
    named,
    recalculate,
)

from kijun.evaluate.status import Status


def clause(number, body):
    return f'clause {number} "条" / "Clause"\n  source provision, shall, page 1\n  summary "要約" / "Summary"\n{body}\n'


LONG_SUM = " + ".join(f"x * {number}" for number in range(1, 40))
RULES = (
    clause(1, """
  input x [cm] > 0, < 2 * top "x" / "x"
  input top [cm] > 0, default 100 [cm] "上限" / "Top"
  input n whole >= 1, default 1 "数" / "Number"
  input hot yes/no default no "高温" / "Hot"
  input kind "種類" / "Kind"
    option a "甲" / "A*"
    option A "乙" / "=1+1"
    option c "丙" / "C"
  scope x <= 150 [cm] "短い" / "Short"
  limit [mm] "限度" / "Limit"
    table by kind across n
      |   | <= 2    | > 2 and <= 4 |
      | a | 300     | 200          |
      | A | top / n | 100          |
      | c | 900     | out of scope |
  amend limit when hot: times 0.5
  check size "寸法" / "Size": x <= limit
  check spare "余裕" / "Spare": x < top when n >= 2
  confirm seen "確認した" / "Seen" when hot
""")
    + clause(2, """
  input x "x" / "x"
  input y default 2 "y" / "y"
  quotient "商" / "Quotient"
    = 1 / y when given(y) and y < 5
    = -x^2 - (1 - x) - 2^(-y), at least -50 otherwise
  powers "冪" / "Powers"
    = (x + 9)^(1 / 3) + cbrt(x) + exp(ln(abs(x) + 1)) + log10(100) * pi
  angles "角" / "Angles"
    = sin(x) + cos(x) * tan(0.3) + asin(0.5) + acos(0.5) + atan(x)
  rounded "丸め" / "Rounded"
    = round(x) + 10 * floor(x) + 100 * ceil(x) + figures(x / 7, 2)
  check sign "符号" / "Sign": not (x = 3) or 1 / (y - 2) > 0
""")
    + clause(3, """
  input loads [kgf] list > 0 "荷重" / "Loads"
  input times list >= 0 "回数" / "Times"
  total [tf] "合計" / "Total"
    = sum(loads * times) + mean(loads) + max(loads) - min(loads) * count(times)
  check light "軽い" / "Light": total <= 1 [tf]
""")
    + clause(4, """
  input share > 0 "比" / "Share"
  input other default 1 "他" / "Other"
  phi "角" / "Angle"
    = 0 when share >= 5
    = solve segment = share * pi between 0 and pi otherwise
  segment "切片" / "Segment"
    = phi - sin(phi) * cos(phi)
  check small "小さい" / "Small": segment <= 2 * other
""")
    + clause(5, """
  input b [cm] > 0 "幅" / "Width"
  input As [cm2] > 0 "鉄筋量" / "Steel"
    bars sum bar_area of rc1931:bar.1 over b
  input pieces > 0 "本数" / "Pieces"
    bars count over b from As
  input thickest [mm] > 0 "径" / "Thickest"
    bars max bar_diameter of rc1931:bar.1 from As
  input pitch [cm] > 0 "間隔" / "Pitch"
    bars spacing from As
  check enough "足りる" / "Enough": As >= 10 [cm2]
  check thin "細い" / "Thin": thickest * pieces <= b
  check close "密" / "Close": pitch <= 20 [cm] when b >= 1 [m]
""")
    + clause(6, f"""
  input x >= 0 "x" / "x"
  long "長い" / "Long"
    = max({", ".join(f"x + {number}" for number in range(40))})
  nested "入れ子" / "Nested"
    = round(round(round({LONG_SUM})))
  band "帯" / "Band"
    table by x
{"".join(f"      | >= {at} and < {at + 1} | x * {at} |{chr(10)}" for at in range(300))}
  check many "多い" / "Many": {" and ".join(f"x != {number + 0.5}" for number in range(40))}
""")
)  # fmt: skip

TABLE = {"calc": "test:1", "x": "20 cm", "kind": "a"}
WAIVED = TABLE | {"x": "40 cm", "waive": {"size": {"by": "照査担当者", "reason": "別途検討"}}}
SUMS = {"calc": "test:2", "x": 2.5}
LISTS = {"calc": "test:3", "loads": ["100 kgf", "50 kgf"], "times": [2, 3]}
ROOT = {"calc": "test:4", "share": 0.4}
BARS = {"calc": "test:5", "b": "30 cm", "As": "2-φ22+2-D19"}
SLAB = {"calc": "test:5", "b": "1 m", "As": "φ16@125"}


def typed(member, units=None, **entries):
    return Change(member, entries, {k: f"{v!r} {units[k]}" if k in (units or {}) else v for k, v in entries.items()})


CM = {"x": "cm", "top": "cm", "b": "cm", "As": "cm2"}
CASES = {
    "as written": (Change(TABLE), "OK"),
    "over its limit": (typed(TABLE, CM, x=31), "NG"),
    "within the tolerance": (typed(TABLE, CM, x=30.00000002), "OK"),
    "beyond the tolerance": (typed(TABLE, CM, x=30.00000004), "NG"),
    "strictly less, within the tolerance": (typed(TABLE, CM, x=20, top=20.00000001, n=2), "NG"),
    "blanked": (typed(TABLE, x=None), "Incomplete"),
    "text": (typed(TABLE, x="twenty"), "Error"),
    "a number as text": (Change(TABLE, {"x": "20"}, {"x": "20"}), "Error"),
    "a space": (Change(TABLE, {"x": " "}, {"x": "?"}), "Error"),
    "a space where there is a default": (Change(TABLE, {"top": " "}, {"top": "?"}), "Error"),
    "a formula that fails": (Change(TABLE, {"x": Formula("1/0")}, {"x": "?"}), "Error"),
    "a formula that fails, for a choice": (Change(TABLE, {"hot": Formula("NA()")}, {"hot": "?"}), "Error"),
    "a formula that fails, in a list": (Change(LISTS, {"times[2]": Formula("1/0")}, {"times": [2, "?"]}), "Error"),
    "a formula that fails, in bars": (Change(BARS, {"As[1].size": Formula("1/0")}, {"As": "?"}), "Error"),
    "a formula that gives no text": (Change(TABLE, {"top": Formula('""')}, {"top": "?"}), "Error"),
    "a formula": (Change(TABLE, {"x": Formula("30+1")}, {"x": "31 cm"}), "NG"),
    "zero": (typed(TABLE, CM, x=0), "Error"),
    "outside a range that another input sets": (typed(TABLE, CM, top=9), "Error"),
    "not whole": (typed(TABLE, n=1.5), "Error"),
    "outside the scope": (typed(TABLE, CM, x=160), "Out of scope"),
    "a cell that is out of scope": (typed(TABLE, kind="c", n=3), "Out of scope"),
    "off the table": (typed(TABLE, n=5), "Out of scope"),
    "an option that differs by case": (Change(TABLE, {"kind": "=1+1", "n": 3}, {"kind": "乙", "n": 3}), "NG"),
    "a wildcard is no option": (typed(TABLE, kind="*"), "Error"),
    "no choice": (typed(TABLE, kind=None), "Incomplete"),
    "amended": (typed(TABLE, hot="yes", seen="yes"), "NG"),
    "unconfirmed": (typed(TABLE, hot="yes", kind="c"), "Incomplete"),
    "denied": (typed(TABLE, hot="yes", kind="c", seen="no"), "NG"),
    "a bad input that is not needed": (typed(TABLE, seen="perhaps"), "Error"),
    "a default again": (typed(TABLE | {"hot": True}, hot=None), "OK"),
    "unreadable in the file": (Change(TABLE | {"x": "20 kgf"}), "Error"),
    "unreadable in the file, then mended": (typed(TABLE | {"x": "20 kgf"}, CM, x=20), "OK"),
    "an unknown key in the file": (Change(TABLE | {"xx": 1}), "Error"),
    "waived": (Change(WAIVED), "With waiver"),
    "a waiver withdrawn": (Change(WAIVED, {"waive.size": "No"}, {"waive": None}), "NG"),
    "waived, with a bad input": (typed(WAIVED, CM, x=-1), "Error"),
    "arithmetic": (Change(SUMS), "OK"),
    "negative halves": (typed(SUMS, x=-7.5), "OK"),
    "a hair under a whole number": (typed(SUMS, x=1.9999999999), "OK"),
    "nought": (typed(SUMS, x=0), "OK"),
    "an odd root of a negative number": (typed(SUMS, x=-17), "Error"),
    "a zero divisor": (typed(SUMS, y=0), "Error"),
    "a zero divisor in a condition": (typed(SUMS, x=3), "Error"),
    "given": (typed(SUMS, x=3, y=1), "NG"),
    "lists": (Change(LISTS), "OK"),
    "an item more": (
        Change(
            LISTS, {"loads[3]": 400, "times[3]": 1}, {"loads": ["100 kgf", "50 kgf", "400 kgf"], "times": [2, 3, 1]}
        ),
        "NG",
    ),
    "unequal lists": (Change(LISTS, {"times[2]": None}, {"times": [2]}), "Error"),
    "a gap in a list": (Change(LISTS, {"times[1]": None, "times[3]": 1}, {"times": ["?", 3]}), "Error"),
    "an item out of range": (Change(LISTS, {"times[1]": -1}, {"times": [-1, 3]}), "Error"),
    "an empty list": (Change(LISTS, {"times[1]": None, "times[2]": None}, {"times": None}), "Incomplete"),
    "a root": (Change(ROOT), "OK"),
    "a root that still holds": (typed(ROOT, other=0.1), "NG"),
    "a stale root": (typed(ROOT, share=0.400001), RECOMPUTE),
    "a branch with a root, newly taken": (typed(ROOT | {"share": 6}, share=0.4), RECOMPUTE),
    "a branch with a root, left": (typed(ROOT, share=6), "OK"),
    "no root in the bracket": (typed(ROOT, share=2), "Error"),
    "a root that lacks an input": (typed(ROOT, share=None), "Incomplete"),
    "a root typed anew": (Change(ROOT, {"share": 0.5, "solve phi": 1.5707963267949}, {"share": 0.5}), "OK"),
    "bars": (Change(BARS), "OK"),
    "fewer bars": (Change(BARS, {"As[1].count": 1}, {"As": "1-φ22+2-D19"}), "NG"),
    "no count": (Change(BARS, {"As[1].count": None}, {"As": "φ22+2-D19"}), "Error"),
    "no size": (Change(BARS, {"As[1].size": None}, {"As": "2-φ+2-D19"}), "Error"),
    "no such bar": (Change(BARS, {"As[2].size": 20}, {"As": "2-φ22+2-D20"}), "Error"),
    "an area in place of bars": (typed(BARS, CM, As=12), "Incomplete"),
    "bars at a spacing": (Change(SLAB), "OK"),
    "a wider spacing": (Change(SLAB, {"As[1].spacing_mm": 250}, {"As": "φ16@250"}), "NG"),
    "a spacing and no width": (typed(SLAB, b=None), "Incomplete"),
    "no bars": (Change(SLAB, {"As[1].spacing_mm": None, "As[1].size": None}, {"As": None}), "Incomplete"),
    "bars that overlap": (Change(SLAB, {"As[1].spacing_mm": 16}, {"As": "φ16@16"}), "Error"),
    "a count that agrees with the bars": (typed(BARS, pieces=4), "OK"),
    "a count that does not": (typed(BARS, pieces=3), "Error"),
    "a spacing that does not": (typed(SLAB, {"pitch": "cm"}, pitch=10), "Error"),
    "beyond Excel's limits as one formula": (typed({"calc": "test:6", "x": 1}, x=250.25), "OK"),
}


@pytest.fixture(scope="module")
def recalculated(soffice, make_book, tmp_path_factory):
    changes = [change for change, _ in CASES.values()]
    results = recalculate(soffice, tmp_path_factory.mktemp("language"), make_book(RULES), {"all": changes})
    return dict(zip(CASES, results["all"], strict=True))


@pytest.mark.parametrize("case", CASES)
def test_the_verdict_follows(recalculated, case):
    result = recalculated[case]
    assert named(result.sheet)["status"][STATE] == CASES[case][1]
    if case == "a root typed anew":
        assert named(result.sheet)["phi"][VALUE] == pytest.approx(result.after.trace.result("phi"))
    else:
        assert_follows_engine(result)
    if not result.change.entries:
        assert_cache_is_true(result)


def test_a_waiver_shows_on_the_summary_with_the_verdict_it_covers(recalculated):
    result = recalculated["waived"]
    assert result.summary[7] == 1
    assert [row[STATE] for row in result.sheet if str(row[0]).startswith("Size")] == ["NG", Status.WAIVED.label.en]
    assert any("照査担当者: 別途検討" in str(row[2]) for row in result.sheet)


def test_no_check_is_blamed_for_a_bad_input(recalculated):
    assert recalculated["text"].summary[6] == "Inputs and scope"
    assert recalculated["over its limit"].summary[6] == "Size"


def test_rows_that_a_member_does_not_need_are_marked(recalculated):
    assert not named(recalculated["as written"].sheet)["seen"][USED]
    assert named(recalculated["unconfirmed"].sheet)["seen"][USED]


def test_excel_takes_every_formula(recalculated):
    assert_excel_takes(formulas_of(recalculated["as written"].content))
