import pytest

from kijun import KijunError
from kijun.files import replacing, write_file


def test_an_interrupted_write_leaves_the_old_file_and_no_scrap(tmp_path):
    path = tmp_path / "out.csv"
    write_file(path, "old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("out.csv", "old")]


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(KijunError, match=r"out\.csv: Cannot be written"):
        write_file(tmp_path / "file" / "out.csv", "text")
