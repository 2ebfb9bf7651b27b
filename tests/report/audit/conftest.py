import pytest
from report.audit.reports import BEAM, made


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
