"""The rules reproduce the tables and the worked example of the reference part."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from rules.random_sections import run


@pytest.fixture(scope="module")
def table(sources):
    lines = (sources / "rc1931.txt").read_text(encoding="utf-8").split("\n")

    def read(first, last):
        return np.array([line.lstrip("▲ ").split("\t") for line in lines[first - 1 : last]], dtype=float)

    return read


def test_the_400_values_of_k_and_j(table):
    steel, k, j = table(3343, 3392).reshape(-1, 3).T
    # The steel ratio has lost its decimal point, so on 100 cm by 100 cm it reads as an area.
    results = run("rect", [{"b": 100, "d": 100, "As": area, "M": 1e6, "sigma_28": 180} for area in steel])
    assert k.size + j.size == 400
    assert_allclose(results["k"], k, atol=0.001, rtol=0)
    assert_allclose(results["j"], j, atol=0.001, rtol=0)


def test_the_table_of_c1_and_c2_differs_only_at_its_misprints(table):
    rows = table(3398, 3443)
    pairs = [(concrete, steel) for concrete in rows[:, 0] for steel in range(1000, 1201, 50)]
    members = [{"sigma_c": concrete, "sigma_s": steel} for concrete, steel in pairs]
    assert len(pairs) == 230
    assert_allclose(run("ref.4", members)["C_2"], rows[:, 2::2].ravel(), atol=1.5e-5, rtol=0)
    off = abs(run("ref.2", members)["C_1"] - rows[:, 1::2].ravel()) > 0.0015
    misprints = [(20, 1000), (33, 1050), (33, 1100), (33, 1150), (33, 1200), (44, 1150), (53, 1100), (53, 1200)]
    assert [pairs[index] for index in np.flatnonzero(off)] == misprints


def test_the_nomogram_example():
    member = {"b": 100, "h": 100, "d_c": 10, "As": 40, "N": 1e5, "M_h": 0.351 * 1e5 * 100}
    assert run("ref.62", [member])["k"][0] == pytest.approx(0.640, abs=0.001)


@pytest.mark.parametrize(
    ("first", "name", "misprints"), [(4196, "bar_area", []), (4224, "bar_perimeter", [(25, 3), (28, 3)])]
)
def test_the_bar_tables_differ_only_at_their_misprints(table, first, name, misprints):
    sizes = table(4196, 4216)[:, 0]
    one_bar = run("bar.1", [{"bar_size": size, "bar_deformed": False} for size in sizes])[name]
    off = abs(np.outer(one_bar, range(2, 21)) - table(first, first + 20)[:, 3:] / 100) > 0.015
    assert [(sizes[row], column + 2) for row, column in np.argwhere(off)] == misprints
