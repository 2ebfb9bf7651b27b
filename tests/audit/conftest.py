import pytest
from audit.reports import BEAM, made, release, stricter_files

from kijun.graph.pack import Pack
from kijun.report.versions import versions


@pytest.fixture(scope="session")
def honest(book):
    """G1 passes. G2 has twice the moment, and fails."""
    return made(book, [BEAM | {"id": "G1"}, BEAM | {"id": "G2", "M": "13 t*m"}], detail="failing", lang="en")


@pytest.fixture
def verify(cli, tmp_path):
    def run(content, *flags):
        (tmp_path / "report.pdf").write_bytes(content)
        return cli("verify", tmp_path / "report.pdf", *flags)

    return run


@pytest.fixture
def later_release(monkeypatch):
    """It has other templates, so it cannot draw the report again."""
    monkeypatch.setitem(versions(), "build", "later")
    monkeypatch.setattr("kijun.audit.redraw.printed_html", lambda *_: ["<p>Other templates</p>"])


@pytest.fixture
def no_pango(monkeypatch):
    """Nothing can be laid out, so whatever is found is found the quick way."""
    monkeypatch.setattr("kijun.audit.redraw.layout_engine", lambda: None)


@pytest.fixture
def corrected(monkeypatch, later_release):
    """This is a later release, whose article 73 is stricter."""
    release(monkeypatch, Pack("rc1931", stricter_files(), built_in=True))
