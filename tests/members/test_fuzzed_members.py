"""Whatever comes in, there is a result or a proper message. `read` also sees that each result survives storing."""

import contextlib
import io
import math

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from kijun.members import delimited
from kijun.members.bars import parse_bars
from kijun.members.cells import read_cell
from kijun.members.headers import Header, matcher_for
from kijun.members.numerals import CellError, Marks
from kijun.problems import KijunError

PIECES = [
    *"0123456789.,;-+ \t\n\"'()[]/*^@×△²①%°#=?eEφDm本",
    "000",
    "30",
    "cm",
    "kg",
    "ctc",
    "１",
    "㎜",
    "\u00a0",
    "b",
    "waive.",
    ".by",
]
texts = st.lists(st.sampled_from(PIECES), max_size=9).map("".join) | st.text(max_size=12)
meanings = st.sampled_from(["decimal", "thousands", "unsure"])
ROWS = [
    ["id", "calc", "case", "b [cm]", "d [cm]", "As", "M [t*m]", "σ28 [kg/cm2]", "seismic", "note"],
    ["G1", "rc1931.rect", "a", "30", "55", "4-φ22", "6.5", "160", "○", ""],
    ["", "", "b", "1,000", "70", "24 cm2", "19", "160", "", "x"],
]
changes = st.lists(st.tuples(st.integers(0, 2), st.integers(0, 9), texts), min_size=1, max_size=3)


@settings(max_examples=500)
@given(texts, st.none() | texts, st.builds(Marks, meanings, meanings))
def test_quantities(book, text, unit, marks):
    inputs = {**book.calculation("rc1931.shear").inputs, **book.calculation("composite1997.fatigue").inputs}
    for quantity in (*inputs.values(), book.calculation("steel1956.l_load").inputs["bridge_class"]):
        try:
            reading = read_cell(quantity, text, unit, marks)
        except CellError as error:
            assert error.cause.ja
            assert error.cause.en
        else:
            assert not isinstance(reading, float) or math.isfinite(reading)


@given(st.integers(0, 10**12), st.integers(0, 4), st.sampled_from("-−△▲+"), st.booleans())
def test_a_number_reads_back_however_it_is_dressed(book, digits, places, sign, is_wide):
    number = digits / 10**places
    text = f"{number:,.{places}f}"
    text = "".join(chr(ord(char) + 0xFEE0) for char in text) if is_wide else text
    assert read_cell(book.calculation("rc1931.rect").inputs["b"], sign + text, "cm") == (
        number if sign == "+" else -number
    )


@settings(max_examples=500)
@given(texts)
def test_bars(text):
    for group in parse_bars(text) or ():
        assert group.count != 0
        assert group.spacing_mm != 0


@settings(max_examples=300)
@given(st.lists(texts, max_size=3), st.none() | texts)
def test_headers(book, names, unit):
    calculation = book.calculation("rc1931.rect")
    match = matcher_for(calculation).match(Header(tuple(names), unit))
    assert match.kind != "input" or match.name in calculation.inputs


def changed(changes):
    rows = [list(row) for row in ROWS]
    for row, column, text in changes:
        rows[row][column] = text
    return rows


@settings(max_examples=120)
@given(changes, st.sampled_from(",;\t"), st.booleans())
def test_the_two_readers_of_text_agree(read, changes, delimiter, is_quoted):
    def outcome():
        try:
            return read(text).results
        except KijunError as error:
            return str(error)

    rows = [['"' + cell.replace('"', '""') + '"' if is_quoted else cell for cell in row] for row in changed(changes)]
    text = "\n".join(map(delimiter.join, rows))
    small = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "SMALL_CHARACTERS", 0)
        assert outcome() == small


@given(changes)
def test_workbooks(read, changes):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(changed(changes)):
            sheet.write_row(number, 0, row)
    with contextlib.suppress(KijunError):
        assert read(content.getvalue(), "t.xlsx").results


@given(st.binary(max_size=60), st.sampled_from(["csv", "toml", "json", "xlsx", "parquet"]))
def test_bytes(read, content, suffix):
    with pytest.raises(KijunError):
        read(content, f"t.{suffix}")
