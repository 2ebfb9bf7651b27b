from pathlib import Path

import pytest

from kijun.lookup.search import SearchIndex

OFFICE_MANIFEST = 'format = 1\ntitle = { ja = "社内", en = "Office" }\nshort = { ja = "社内", en = "Office" }\n'


@pytest.fixture(scope="session")
def index(book):
    return SearchIndex(book)


@pytest.fixture(scope="session")
def questions():
    """Each set's questions, with the articles that answer them."""

    def read(name):
        lines = Path(__file__).with_name(f"questions-{name}.tsv").read_text(encoding="utf-8").splitlines()
        rows = (line.split("\t") for line in lines if not line.startswith("#"))
        return {question: articles.split() for question, articles in rows}

    return {name: read(name) for name in ("tuning", "held-out")}


@pytest.fixture
def office(tmp_path):
    """Writes a user's own pack, and gives the folder for --rules."""

    def write(rules, manifest="", **others):
        folder = tmp_path / "rules" / "office"
        folder.mkdir(parents=True, exist_ok=True)
        files = {"pack.toml": OFFICE_MANIFEST + manifest, "a.rule": rules}
        for name, text in (files | {f"{name}.toml": text for name, text in others.items()}).items():
            (folder / name).write_text(text, encoding="utf-8")
        return folder.parent

    return write
