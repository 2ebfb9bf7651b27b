import pytest
from typeset.calculator import parsed

from kijun.members.project import members_from_document
from kijun.report.render import Options, make_report


@pytest.fixture(scope="session")
def report_on(book):
    """The report on some members, each a dict as in a project file."""

    def make(*members, suffix=".html", project=None, rules=None, **options):
        own = rules or book
        read = members_from_document({"project": project or {}, "members": list(members)}, own, "test")
        return make_report(read, own, Options(**{"lang": "en"} | options), suffix)

    return make


@pytest.fixture(scope="session")
def page_on(report_on):
    """The same as HTML, parsed."""
    return lambda *members, **options: parsed(report_on(*members, **options).content.decode()).find("body")
