"""Every yellow cell of the examples, mistyped and emptied.

There are too many for LibreOffice, so the formulas are worked by the cache, which other tests hold to LibreOffice.
"""

import pytest
from workbook.recalculation import run_of

from kijun.evaluate.frame import evaluating
from kijun.evaluate.status import Status
from kijun.files import bundled
from kijun.members.project import project_document
from kijun.members.read import read_members
from kijun.workbook.cache import Cache
from kijun.workbook.entries import Entries
from kijun.workbook.layout import Layout
from kijun.workbook.lists import Lists

EXAMPLES = {path.stem: path for path in sorted(bundled("docs/examples").glob("*.toml"))}


def sheets(members):
    """The first member of each calculation, its rows, and what is typed in them."""
    lists, written = Lists("en"), project_document(members)["members"]
    for group in members.groups:
        entries = Entries(group.batch, 0, {})
        layout = Layout(entries.shape, lists)
        cells = entries.cells(layout, lists)
        yield written[group.positions[0]], layout, dict(zip(cells, map(Cache(cells), cells), strict=True))


@pytest.mark.parametrize("name", EXAMPLES)
def test_text_is_an_error_and_an_emptied_input_is_ok_only_where_the_engine_says_so(book, name):
    with evaluating():
        for member, layout, cells in sheets(read_members(EXAMPLES[name], book)):
            for row in (row for row in layout.rows if row.entry.is_entry and not row.name.startswith("solve ")):
                assert Cache(cells | {row.entry: "abc"})(layout.verdict.code) >= Status.ERROR, (member["id"], row.name)
            typed = [key for key, row in layout.inputs.items() if cells.get(row.entry) is not None]
            without = [{key: value for key, value in member.items() if key != emptied} for emptied in typed]
            for key, result in zip(typed, run_of(without, book) if typed else (), strict=True):
                code = Cache(cells | {layout.inputs[key].entry: None})(layout.verdict.code)
                assert code > Status.OK or result.status == Status.OK, (member["id"], key)
