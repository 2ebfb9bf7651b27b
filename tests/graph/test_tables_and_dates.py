from pathlib import Path

import numpy as np
import pytest

from kijun import KijunError
from kijun.dates import parse_date
from kijun.evaluate.examples import run_examples
from kijun.evaluate.results import Results
from kijun.members.columns import Batch, Column

RULES = (Path(__file__).parents[1] / "evaluate/packs/tables.rule").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def rules(make_book):
    return make_book(RULES, 2)


@pytest.mark.parametrize("number", "1234")
def test_the_examples(rules, number):
    outcomes = run_examples(rules, rules.block(f"test:{number}"))
    assert outcomes and [str(KijunError(*each.problems)) for each in outcomes if each.problems] == []


def test_it_interpolates_as_numpy_does(rules):
    lengths = np.concatenate([np.linspace(1, 50, 197), [10, 20, 40]])
    results = Results(Batch(rules.calculation("test:1"), len(lengths), {"l": Column(lengths)}))
    assert results["k"] == pytest.approx(np.interp(lengths, [10, 20, 40], [1, 0.8, 0.2]))


def test_a_check_of_dates_has_no_ratio(rules):
    results = Results(Batch(rules.calculation("test:4"), 1, {"designed": Column(np.array([parse_date("1981-06-01")]))}))
    assert (results.status[0], np.isnan(results.ratio[0])) == ("ok", True)


def test_an_expected_date_must_be_the_very_day(make_book):
    book = make_book(RULES.replace("due = 1981-07-29", "due = 1981-07-30"), 2)
    assert "gives 1981-07-29" in run_examples(book, book.block("test:4"))[0].problems[0].cause.en


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("l [m] interpolated (held outside)", "l [m] interpolated", "Say what the table gives beyond"),
        ("l [m] interpolated (held outside)", "l [m] interpolated (held below)", "Say what the table gives beyond"),
        ("l [m] interpolated (held outside)", "l [m] interpolated (kept outside)", "Say what the table gives beyond"),
        ("| 40 | 0.2 |", "| 15 | 0.2 |", "out of order"),
        ("| 40 | 0.2 |", "| 20 | 0.2 |", "overlaps"),
        ("| 40 | 0.2 |", "| > 40 | 0.2 |", "one number in each cell"),
        ("| 40 | 0.2 |", "| 40 | 0.2, at most 1 |", "Make it a named value"),
        ("| ribbed | 2 |", "| any | 5 |", "overlaps"),
        ("| ribbed | 1 | 50 | 50 | 50           |\n      | ribbed | 2", "| ribbed | 2", "no other to interpolate with"),
        ("| depth | A   |", "| depth | Ag  |", "Did you mean A?"),
        ("| W14             | 14    | 9   |", "| W14 | 14 |", "3 cells, not 4"),
        ("| W14             | 14    | 9  ", "| W14 | 14 | 9 [kg]", "Dimensions differ"),
        ("| W14             |", "| W8 |", "declared twice"),
        ('gauge [寸]  "Gauge"', 'input g "Gauge"', "Only values and rows"),
        ("designed < 1981-06-01", "designed < 1981", "Write a date like"),
        ("designed < 1981-06-01", "designed < 1981-02-30", "no such day"),
        ("designed < 1981-06-01", "designed < 1981-6-1", "Write a date like"),
        ("date >= 1900-01-01", "date >= 1900", "Write a date like"),
        ("= inspected - designed", "= inspected + designed", "can only be subtracted"),
        ("inspected + 28 [day]", "inspected + 28", "can only be subtracted"),
        ("inspected + 28 [day]", "inspected * 2", "can only be subtracted"),
        ("input designed date", "input designed [m] date", "A date has no unit"),
    ],
)
def test_an_error_is_at_its_line(make_book, old, new, words):
    assert RULES.count(old) == 1
    with pytest.raises(KijunError) as caught:
        make_book(RULES.replace(old, new), 2)
    problem = caught.value.problems[0]
    assert words in problem.render("en")
    assert problem.line == RULES[: RULES.index(old)].count("\n") + 1


def test_a_format_1_pack_is_told_how_to_have_inches(make_book):
    with pytest.raises(KijunError, match=r"Write format = 2 in pack\.toml"):
        make_book('calc c "試" / "Test"\n  input b [in] "幅" / "Width"\n')
