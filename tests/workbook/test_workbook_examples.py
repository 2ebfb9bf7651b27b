import random

import pytest
from workbook.recalculation import (
    Change,
    assert_cache_is_true,
    assert_follows_engine,
    changes_of,
    recalculate,
    run_of,
)

from kijun.files import bundled
from kijun.members.project import project_document
from kijun.members.read import read_members

EXAMPLES = {path.stem: path for path in sorted(bundled("docs/examples").glob("*.toml"))}


@pytest.fixture(scope="module")
def recalculated(soffice, book, tmp_path_factory):
    workbooks = {}
    for name, path in EXAMPLES.items():
        members = project_document(read_members(path, book))["members"]
        results = zip(members, run_of(members, book), strict=True)
        changes = [change for member, result in results for change in changes_of(member, result)]
        numbers = [each for each in changes if all(isinstance(n, int | float) and n > 0 for n in each.entries.values())]
        chance = random.Random(name)
        workbooks[name] = [*map(Change, members), chance.choice(numbers), chance.choice(changes)]
    return recalculate(soffice, tmp_path_factory.mktemp("workbooks"), book, workbooks)


@pytest.mark.parametrize("name", EXAMPLES)
def test_libreoffice_agrees_with_the_engine_as_written_and_with_an_input_changed(recalculated, name):
    for result in recalculated[name]:
        assert_follows_engine(result)


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_cached_value_is_what_libreoffice_gives(recalculated, name):
    for result in recalculated[name]:
        if not result.change.entries:
            assert_cache_is_true(result)


def test_the_changes_reach_more_than_one_verdict(recalculated):
    changed = [result for results in recalculated.values() for result in results if result.change.entries]
    assert len({result.summary[4] for result in changed}) >= 3
