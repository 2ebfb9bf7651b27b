import pytest

from kijun.members.cells import read_cell
from kijun.members.columns import BarGroup
from kijun.members.numerals import CellError, Marks

G = 9.80665


@pytest.fixture
def cell(book):
    def cell(name, written, unit=None, calc="rc1931.rect", **marks):
        return read_cell(book.calculation(calc).inputs[name], written, unit, Marks(**marks))

    return cell


@pytest.mark.parametrize(
    ("name", "written", "unit", "expected"),
    [
        ("b", "30", "cm", 30),
        ("b", "300 mm", "cm", 30),
        ("b", "　３００㎜ ", None, 30),
        ("b", "３０．５", "㎝", 30.5),
        ("b", "1,000", "mm", 100),
        ("b", "1，000 (mm)", None, 100),
        ("b", ".3m", None, 30),
        ("As", "15.2㎠", None, 15.2),
        ("As", "1520 mm²", None, 15.2),
        ("M", "6.5 t·m", None, 650_000),
        ("M", "6.5t-m", None, 650_000),
        ("M", "1,950,000.5 kg-cm", None, 1_950_000.5),
        ("M", "1\u00a0950\u00a0000", "kgf*cm", 1_950_000),
        ("M", "6.5E+05", "kg・cm", 650_000),
        ("M", "98.0665 kN・m", None, 1e6),
        ("sigma_28", "160 kg/cm2", None, 160),
        ("sigma_28", "16 MPa", None, 1600 / G),
        *(("M", f"{minus}2", "t*m", -200_000) for minus in "-−△▲－"),
    ],
)
def test_numbers_as_they_are_typed(cell, name, written, unit, expected):
    assert cell(name, written, unit) == pytest.approx(expected, rel=1e-14)


def test_a_change_of_unit_adds_no_noise(cell):
    assert cell("b", "3 mm") == 0.3


@pytest.mark.parametrize("written", [None, "", " ", "　", "-", "―", "－", "—", "ー", "--", ()])
def test_empty_cells(cell, written):
    assert cell("b", written, "cm") is None


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("3O", "Unknown unit 'O'"),
        ("10²", "as a number"),
        ("①", "as a number"),
        ("30-", "as a number"),
        ("30 1", "separators"),
        ("30~40", "as a number"),
        ("(30)", "as a number"),
        ("1/2", "as a number"),
        ("--30", "as a number"),
        ("約30", "as a number"),
        ("30cm以上", "Unknown unit"),
        ("6,5", "separators"),
        ("1,20,000", "separators"),
        ("0,300", "separators"),
        ("1.2.3", "separators"),
        ("1_000", "as a number"),
        ("nan", "as a number"),
        ("inf", "as a number"),
        ("1e999", "too large"),
        ("30 kg", "wrong dimension"),
        ("30%", "wrong dimension"),
        ("4-φ22", "as a number"),
        (True, "as a number"),
        (("30", "40"), "one value"),
        ("#DIV/0!", "holds the error"),
        ("#####", "holds the error"),
        ("=B2*2", "no saved result"),
        ("1月2日", "is a date"),
        pytest.param("3" * 40_000, "32,767 characters", id="long"),
    ],
)
def test_what_is_not_a_width_is_refused(cell, written, cause):
    with pytest.raises(CellError, match=cause):
        cell("b", written, "cm")


@pytest.mark.parametrize("written", ["30", 30, 0.0])
def test_a_number_needs_a_unit(cell, written):
    with pytest.raises(CellError, match="no unit"):
        cell("b", written)


def test_an_angle_is_not_a_pure_number(cell):
    assert cell("alpha_b", "45°", calc="rc1931.shear") == 45
    for written in ("45", "45 %"):
        with pytest.raises(CellError):
            cell("alpha_b", written, calc="rc1931.shear")
    assert cell("phi_t", "92%", calc="composite1997.tension") == 0.92


def test_a_mark_that_could_be_either(cell):
    assert cell("b", "1,200", "cm", comma="decimal") == 1.2
    assert cell("b", "1.200,5", "cm", comma="decimal") == 1200.5
    with pytest.raises(CellError, match=r"could be 1200 or the decimal 1\.200"):
        cell("b", "1,200", "cm", comma="unsure")


def test_yes_and_no(cell):
    assert {cell("seismic", each) for each in ("○", "〇", "有", "TRUE", "ｙｅｓ", True, 1.0)} == {1}
    assert {cell("seismic", each) for each in ("×", "無", "False", "no", False, 0)} == {0}
    for each in ("△", "2", "不明", float("nan")):
        with pytest.raises(CellError):
            cell("seismic", each)


def test_choices_by_name_or_label(cell):
    first = cell("bridge_class", "first", calc="steel1956.l_load")
    assert {cell("bridge_class", each, calc="steel1956.l_load") for each in ("一等橋", " ＦＩＲＳＴ ")} == {first}
    assert cell("bridge_class", "second", calc="steel1956.l_load") != first
    with pytest.raises(CellError) as error:
        cell("bridge_class", "frist", calc="steel1956.l_load")
    assert "first" in error.value.mend.en


@pytest.mark.parametrize(
    ("written", "bars"),
    [
        *((each, BarGroup(4, 22, False)) for each in ("4-φ22", "4本-Φ22", "4×22φ", "４－φ２２")),
        ("φ16@125", BarGroup(None, 16, False, 125)),
        ("D19ctc150", BarGroup(None, 19, True, 150)),
    ],
)
def test_bars(cell, written, bars):
    assert cell("As", written, "cm2") == (bars,)


def test_lists(cell):
    def ranges(written, unit=None):
        return cell("delta_f", written, unit, "composite1997.fatigue")

    for written in ("1,200; 600", "1200, 600", "1200、600", "[1200;600]", "1200\n600", (1200, 600.0)):
        assert ranges(written, "kgf/cm2") == [1200, 600]
    assert ranges(("1.2 tf/cm2", "600 kg/cm2")) == [1200, 600]
    for written in ("900,600", "900 600", "900;;600", "90; 60 MPa", (900, None), ((900, 600),)):
        with pytest.raises(CellError):
            ranges(written, "kgf/cm2")
