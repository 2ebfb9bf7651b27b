import numpy as np
import pandas as pd
import polars as pl
import pytest

import kijun
from kijun.members.frames import batch_from_columns

BEAMS = {
    "b [cm]": np.array([30.0, 35.0]),
    "d [mm]": np.array([550, 700]),
    "As [cm2]": np.array([15.205, 24.544]),
    "M [kgf*cm]": np.array([650_000.0, 1_950_000.0]),
    "sigma_28 [kgf/cm2]": np.array([160.0, 160.0]),
}


@pytest.fixture(scope="module")
def rect():
    library = kijun.load()
    return lambda columns: library.check("rc1931.rect", columns)


@pytest.mark.parametrize("kind", [dict, pl.DataFrame, pd.DataFrame])
def test_a_dict_or_a_frame(rect, kind):
    results = rect(kind(BEAMS | {"id": ["G1", "G2"], "As [cm2]": ["4-φ22", "24.544"], "地震時": ["×", None]}))
    assert list(results.status) == ["ok", "ng"]
    assert results["sigma_c"] == pytest.approx([40.85, 63.19], abs=0.005)


def test_float_arrays_are_neither_copied_nor_changed(book, rect):
    batch = batch_from_columns(book.calculation("rc1931.rect"), BEAMS)
    assert np.shares_memory(batch.columns["b"].data, BEAMS["b [cm]"])
    rect(BEAMS)
    assert list(BEAMS["d [mm]"]) == [550, 700]


@pytest.mark.parametrize(
    ("column", "status"),
    [
        (np.array([30, np.nan]), "error"),
        (np.array([30, np.inf]), "error"),
        ([30, float("nan")], "error"),
        ([30, True], "error"),
        ([30, "3O"], "error"),
        ([30, 10**400], "error"),
        (pl.Series([30, np.nan], strict=False), "error"),
        (pd.Series([30, np.nan]), "error"),
        ([30, None], "incomplete"),
        ([30, pd.NA], "incomplete"),
        (np.array([30, None]), "incomplete"),
        (np.ma.array([30, 35], mask=[0, 1]), "incomplete"),
        (pl.Series([30, None]), "incomplete"),
        (pd.Series([30, None], dtype="Float64"), "incomplete"),
        (pd.Series(["30", None]), "incomplete"),
    ],
)
def test_nan_is_an_error_and_null_is_missing(rect, column, status):
    assert list(rect(BEAMS | {"b [cm]": column}).status) == ["ok", status]


def test_a_single_value_stands_for_a_column(rect):
    assert list(rect(BEAMS | {"sigma_28 [kgf/cm2]": 160, "seismic": True}).status) == ["ok", "ok"]
    assert list(rect(BEAMS | {"seismic": "perhaps"}).status) == ["error", "error"]


def test_no_rows(rect):
    assert len(rect({name: column[:0] for name, column in BEAMS.items()} | {"seismic": []}).status) == 0


def test_lists_as_rows_or_as_a_matrix():
    member = {"cycles": [[1, 1], [1, 1]], "m": 2, "delta_F [kgf/cm2]": 660}
    for ranges in ([[1, 7], [5, 5]], np.array([[1.0, 7], [5, 5]]), pl.Series([[1, 7], [5, 5]])):
        results = kijun.load().check("composite1997.fatigue", member | {"delta_f [kgf/cm2]": ranges})
        assert results["delta_f_e"] == pytest.approx([5, 5])


def test_a_flat_list_is_not_split_among_members():
    spectrum = {"delta_f [kgf/cm2]": [500, 300], "cycles": [1e5, 1e6], "m": 3, "delta_F [kgf/cm2]": 800}
    with pytest.raises(kijun.KijunError, match="list of lists"):
        kijun.load().check("composite1997.fatigue", spectrum)


def test_a_row_of_another_calculation_is_an_error(rect):
    assert list(rect(BEAMS | {"calc": ["rc1931.tee", "rc1931.rect"]}).status) == ["error", "ng"]


def test_a_waiver_in_columns(rect):
    waivers = {
        f"waive.{check}.{part}": [None, "照査担当"] for check in ("concrete", "steel") for part in ("by", "reason")
    }
    assert list(rect(BEAMS | waivers).status) == ["ok", "ok"]


@pytest.mark.parametrize(
    ("extra", "said"),
    [
        ({"siesmic": [True, True]}, "Did you mean seismic"),
        ({"N [t]": [1, 2]}, "no input"),
        ({"As_c": np.zeros(2)}, "no unit"),
        ({"As_c [cm]": np.zeros(2)}, "wrong dimension"),
        ({"As_c [cm2]": np.zeros(3)}, "differ in length"),
    ],
)
def test_a_fault_in_a_whole_column_is_raised(rect, extra, said):
    with pytest.raises(kijun.KijunError, match=said):
        rect(BEAMS | extra)


def test_other_columns_are_skipped_with_a_warning(rect):
    with pytest.warns(UserWarning, match="prefecture"):
        assert list(rect(BEAMS | {"prefecture": ["a", "b"]}).status) == ["ok", "ng"]


def test_rows_are_not_columns(rect):
    with pytest.raises(kijun.KijunError, match="dict of columns"):
        rect([{"b [cm]": 30}])
