"""Each file in bad/ marks the lines that must be reported, with words that the message must hold."""

import re
from pathlib import Path

import pytest

from kijun import KijunError

BAD = sorted(Path(__file__).with_name("bad").glob("*.rule"))
HEAD = 'clause 1 "条" / "Article"\n  source provision, shall\n  summary "要約" / "Summary"\n'


@pytest.mark.parametrize("path", BAD, ids=lambda path: path.stem)
def test_every_error_is_reported_at_once_at_its_line(path, make_book):
    lines = path.read_text(encoding="utf-8").splitlines()
    marked = {number: line.partition("# error: ")[2] for number, line in enumerate(lines, 1) if "# error: " in line}
    with pytest.raises(KijunError) as caught:
        make_book("\n".join(line.partition("  # error")[0] for line in lines))
    problems = {problem.line: problem for problem in caught.value.problems}
    assert sorted(problems) == sorted(marked)
    for number, words in marked.items():
        problem = problems[number]
        assert words in problem.render("en")
        assert re.fullmatch(rf"test/a\.rule:{number}:\d+ \((clause|calc) \w+\)", problem.place.en)
        assert "^" in problem.excerpt
        assert problem.mend.ja and problem.mend.en


def test_the_caret_stands_under_the_mistake_after_wide_characters(make_book):
    with pytest.raises(KijunError) as caught:
        make_book(HEAD + '  check c "照査" / "Check": nothing > 0')
    text, carets = caught.value.problems[0].excerpt.splitlines()
    assert carets.index("^") == text.index("nothing") + len("照査")
    assert carets.count("^") == len("nothing")


def test_colliding_amendments_show_both_places(make_book):
    with pytest.raises(KijunError) as caught:
        make_book(Path(__file__).with_name("bad").joinpath("amendments.rule").read_text(encoding="utf-8"))
    assert "times 2" in str(caught.value)
    assert "plus 1" in str(caught.value)
