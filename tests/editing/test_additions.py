"""Parts of a clause added without the syntax. Expected numbers are worked by hand."""

import pytest

from kijun.editing.additions import Addition, Picked
from kijun.editing.new_clause import LimitOn, NewClause, with_clause
from kijun.editing.table_rows import TypedKey, with_row
from kijun.editing.typed_formula import formula_text
from kijun.evaluate.results import Results
from kijun.members.frames import batch_from_columns
from kijun.problems import KijunError
from kijun.text import Text
from kijun.units import parse_unit

RULES = """clause 1  "かぶり"
  source provision, shall, page 1
  summary "表による。"

  input kind  "部材"
    option slab  "版"
    option beam  "桁"
  input t [mm] > 0  "厚さ"
  input cover [cm] > 0  "かぶり"

  c_min [cm]  "最小かぶり"
    table by kind, t
      | slab | any        | 1 |
      | beam | <= 40 [mm] | 2 |
      | beam | > 40 [mm]  | 3 |  # thick

  check enough  "かぶり": cover >= c_min

  example "版"
    given kind = slab, t = 10 [mm]
    expect c_min = 1 [cm]

clause 2  "割増し"
  source provision, shall, page 2
  summary "割り増す。"
  amend c_min of 1: times 1

clause 3  "形鋼"
  source provision, shall, page 3
  summary "表による。"
  catalogue shape  "形鋼"
    A [cm2]  "断面積"
    depth [cm]  "高さ"
    |           | depth | A  |
    | I1 "I-20" | 20    | 33 |
    | I2 "I-25" | 25    | 49 |
"""
BEAM = {"b [cm]": 30, "d [cm]": 55, "As": "4-φ22", "M [t*m]": 6.5, "sigma_28 [kgf/cm2]": 160}  # σc is 40.85
LABEL = Text.same("追加")


@pytest.fixture
def results(make_book):
    def of(text, calc, columns):
        return Results(batch_from_columns(make_book(text, 2).calculation(calc), columns))

    return of


@pytest.fixture
def addition(make_book):
    def to(text=RULES, **picked):
        book = make_book(text, 2)
        return Addition(book, book.block("test:1"), {f"「{label}」": each for label, each in picked.items()})

    return to


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("=MIN(b*h/2, 65 cm2)", "min(b * h / 2, 65 [cm2])"),
        ("２ ｃｍ × h ÷ √(σca)", "2 [cm] * h / sqrt(sigma_ca)"),
        ("3 kgf/cm2*b² ≦ 1 t·m かつ b ≠ 0", "3 [kgf/cm2] * b^2 <= 1 [t*m] and b != 0"),
        ("PI()*「幅 (m)」^-2", "pi * b^-2"),
        ("−4.5", "-4.5 [mm]"),
    ],
)
def test_a_formula_is_typed_as_in_a_spreadsheet(typed, written):
    meanings = {"b": "b", "h": "h", "σca": "sigma_ca", "「幅 (m)」": "b"}
    assert formula_text(typed, LABEL, meanings, parse_unit("mm")).replace("- ", "-") == written


@pytest.mark.parametrize("typed", ["", "b +", "b # h", '1\ncheck x "y": no', "「知らない」", "b h"])
def test_what_is_no_formula_is_refused(typed):
    with pytest.raises(KijunError, match="cannot be read as a formula"):
        formula_text(typed, LABEL, {})


def test_a_new_band_cuts_short_the_one_that_had_no_end(addition, results):
    made = addition()
    text = with_row(made.book, made.block, "c_min", [TypedKey(option="beam"), TypedKey(low=(">", "１００"))], ["4.5"])
    found = results(text, "test:1", {"kind": "beam", "t [mm]": [40, 100, 101], "cover [cm]": 4})
    assert list(found["c_min"]) == [2, 3, 4.5] and "| 3 |  # thick\n" in text


def test_a_new_option_comes_with_its_row(addition, results):
    made = addition()
    text = with_row(made.book, made.block, "c_min", [TypedKey(new_option=Text.same("柱")), TypedKey()], ["t / 10"])
    assert list(results(text, "test:1", {"kind": ["柱"], "t [mm]": 500, "cover [cm]": 4})["c_min"]) == [5]
    text = with_row(made.book, made.book.block("test:3"), "A", [TypedKey(new_option=Text.same("I-30"))], ["30", "61"])
    assert list(results(text, "test:3", {"shape": ["I-30"]})["A"]) == [61]


def test_an_input_then_a_proviso_on_it(addition, results):
    text = addition().input("salty", Text.same("海岸"), "yes/no", "", "", "", [])
    picked = {"海岸": Picked("test:1", "salty"), "桁": Picked("test:1", "kind", "beam")}
    text = addition(text, **picked).proviso("c_min", "「海岸」 かつ 「桁」", "plus", "1.5")
    columns = {"kind": ["beam", "beam", "slab"], "salty": [True, False, True], "t [mm]": 30, "cover [cm]": 3}
    assert list(results(text, "test:1", columns)["c_min"]) == [3.5, 2, 1]


def test_a_formula_from_another_clause_and_a_check_of_it(addition, results):
    text = addition().input("k", LABEL, "number", "", "> 0", "2", [])
    text = addition(text, 高さ=Picked("test:3", "depth")).value("c_max", Text.same("上限"), "cm", "「高さ」 / 10 * k")
    text = addition(text).check(LABEL, "cover", "at most", "c_max", "t > 20 mm")
    found = results(text, "test:1", {"kind": "slab", "shape": "I1", "t [mm]": [30, 30, 10], "cover [cm]": [4, 5, 5]})
    assert list(found.status) == ["ok", "ng", "ok"] and found["c_max"][0] == 4


def test_a_limit_on_a_value_of_several_calculations_reaches_their_members(book, make_book, results):
    stress = book.calculation("rc1931.rect").values["sigma_c"]
    limit = LimitOn(name="sigma_c", label=stress.label, unit="kgf/cm2", side="at most", number="40", is_new=False)
    clause = NewClause(number="1", title=LABEL, summary=LABEL, extends=("rc1931.rect", "rc1931.tee"), rule=limit)
    text = with_clause(book, "", clause)
    assert results(text, "rc1931.rect", BEAM | {"b [cm]": [30]}).ratio[0] == pytest.approx(40.85 / 40, abs=1e-3)

    edited = make_book(text, 2)
    text = Addition(edited, edited.block("test:1"), {}).extending(("rc1931.tee",))
    assert text.count("extends") == 1 and results(text, "rc1931.rect", BEAM | {"b [cm]": [30]}).status[0] == "ok"
