import platformdirs
import pytest

from kijun.graph.linked_cache import cached, checked_once
from kijun.graph.pack import Pack


@pytest.fixture
def links(book, tmp_path, monkeypatch):
    """Asks for the T-beam, and says whether it had to be linked."""
    beam = book.calculation("rc1931.tee_beam")
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda *_, **__: tmp_path)

    def ask(packs):
        linked = []
        found = cached("beam", packs, lambda: linked.append(True) or beam)
        assert found.checks == beam.checks
        assert {each for value in found.values.values() for each in value.errata} == {
            each for value in beam.values.values() for each in value.errata
        }
        return bool(linked)

    return ask


def test_it_is_linked_once_for_the_same_rules(links):
    first, second = ([Pack("a", {"a.rule": text})] for text in ("# one", "# two"))
    assert [links(packs) for packs in (first, first, second)] == [True, False, True]


def test_a_damaged_file_is_made_again(links, tmp_path):
    links([])
    (path,) = tmp_path.iterdir()
    path.write_bytes(path.read_bytes()[:-9])
    assert [links([]), links([])] == [True, False]


def test_only_a_pass_of_the_same_rules_is_remembered(tmp_path, monkeypatch):
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda *_, **__: tmp_path)
    sound, broken = ([Pack("a", {"a.rule": text})] for text in ("# one", "# two"))

    def fail():
        raise ValueError

    checked_once(sound, lambda: None)
    checked_once(sound, fail)
    for _ in range(2):
        with pytest.raises(ValueError):
            checked_once(broken, fail)
