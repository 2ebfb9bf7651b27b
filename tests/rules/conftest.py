import pytest

import kijun


@pytest.fixture(scope="session")
def check():
    """Checks members through the Python interface, repeating any input that is not a list."""
    library = kijun.load()

    def run(calc, columns):
        rows = max((len(v) for v in columns.values() if isinstance(v, list)), default=1)
        return library.check(calc, {k: v if isinstance(v, list) else [v] * rows for k, v in columns.items()})

    return run
