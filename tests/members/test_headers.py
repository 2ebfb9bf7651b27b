import pytest

from kijun.members.headers import Header, matcher_for, role_of

TWO_LOADS = """
calc loads  "荷重" / "Loads"
  summary "荷重" / "Loads"
  input P [kgf]  "集中荷重" / "Point load"
  input p [kgf/m]  "分布荷重" / "Line load"
  input Ab [cm2]  "面積甲" / "One area"
  input aB [cm2]  "面積乙" / "Another area"
  input Q [kgf]  "せん断力" / "Shear"
  q [kgf]  "合計" / "Total"
    = P + Q + p * 1 [m] * Ab / aB
    cites rc1931:74
  results q
"""


@pytest.mark.parametrize(
    ("written", "name", "unit"),
    [
        ("b [cm]", "b", "cm"),
        ("b(cm)", "b", "cm"),
        ("ｂ（ｍｍ）", "b", "mm"),
        (" B 〔㎜〕 ", "b", "mm"),
        ("b mm", "b", "mm"),
        ("幅\n(cm)", "b", "cm"),
        ("幅 b (cm)", "b", "cm"),
        ("幅(b) [cm]", "b", "cm"),
        ("幅 / Width [cm]", "b", "cm"),
        ("effective depth (m)", "d", "m"),
        ("σ28（㎏/㎝2）", "sigma_28", "kg/cm2"),
        ("σ₂₈ [MPa]", "sigma_28", "MPa"),
        ("SIGMA28 [N/mm²]", "sigma_28", "N/mm2"),
        ("As'", "As_c", None),
        ("d′ (cm)", "d_c", "cm"),
        ("地震時", "seismic", None),
    ],
)
def test_by_name_symbol_or_label(book, written, name, unit):
    match = matcher_for(book.calculation("rc1931.rect")).match(Header((written,)))
    assert (match.kind, match.name, match.unit) == ("input", name, unit)


@pytest.mark.parametrize(
    ("written", "near"), [("siesmic", "seismic"), ("As_cc", "As_c"), ("sigma_82", "sigma_28"), ("地震", "seismic")]
)
def test_near_misses(book, written, near):
    match = matcher_for(book.calculation("rc1931.rect")).match(Header((written,)))
    assert match.kind == "unknown"
    assert near in match.near


def test_letter_case_is_forgiven_only_where_it_is_unambiguous(make_book):
    matcher = matcher_for(make_book(TWO_LOADS).calculation("test.loads"))
    names = {written: matcher.match(Header((written,))).name for written in ("P", "p", "Ab", "ab", "q", "POINT LOAD")}
    assert names == {"P": "P", "p": "p", "Ab": "Ab", "ab": "", "q": "", "POINT LOAD": "P"}


def test_roles():
    written = ["ID", "部材", "部材名", "ｉｄ", "部材名 / Member ID", "照査", " Calc ", "荷重ケース", "ｹｰｽ", "idx", 1.0]
    assert [role_of(each) for each in written] == ["id"] * 5 + ["calc"] * 2 + ["case"] * 2 + [None] * 2


def test_every_input_of_every_calculation_is_found_by_its_name(book):
    for calculation in map(book.calculation, book.calc_names()):
        for name in calculation.inputs:
            assert role_of(name) is None
            assert matcher_for(calculation).match(Header((name,))).name == name
