import pytest

import kijun
from kijun.evaluate.as_json import member_json
from kijun.evaluate.run import Run
from kijun.members.project import members_from_document


@pytest.fixture(scope="session")
def check():
    """Checks members through the Python interface, repeating any input that is not a list."""
    library = kijun.load()

    def run(calc, columns):
        rows = max((len(v) for v in columns.values() if isinstance(v, list)), default=1)
        return library.check(calc, {k: v if isinstance(v, list) else [v] * rows for k, v in columns.items()})

    return run


@pytest.fixture(scope="session")
def member(book):
    """The JSON of one member written as in a project file, with some inputs changed, or left out by None."""

    def run(inputs, **changes):
        given = {name: value for name, value in ({"id": "m"} | inputs | changes).items() if value is not None}
        return member_json(Run(members_from_document({"members": [given]}, book, "test")).member(0))

    return run
