import re
from dataclasses import fields, is_dataclass

import pytest
from editing.sample_rules import OFFICE, RULES
from hypothesis import given, settings
from hypothesis import strategies as st

from kijun.graph.folders import built_in_packs
from kijun.language.blocks import read_section
from kijun.language.formatter import formatted
from kijun.language.outline import sections
from kijun.language.source import Source, Span
from kijun.problems import KijunError

STRING_OR_COMMENT = r'"(?:[^"\\\n]|\\.)*"|#.*'


def tree(text):
    """Worked out here, and not by the formatter's own guard."""

    def plain(node):
        if is_dataclass(node):
            return (
                None if isinstance(node, Span) else [type(node), *(plain(getattr(node, f.name)) for f in fields(node))]
            )
        return [plain(each) for each in node] if isinstance(node, tuple) else node

    return [plain(found) for section in sections(Source("a", text)) if (found := read_section(section, "a"))]


def assert_same_but_for_layout(text, result):
    assert tree(result) == tree(text)
    assert re.findall(STRING_OR_COMMENT, result) == [each.rstrip() for each in re.findall(STRING_OR_COMMENT, text)]
    assert "".join(result.split()) == "".join(text.split())


@pytest.mark.parametrize("name", built_in_packs())
def test_the_built_in_rules_are_in_the_usual_layout(name):
    files = built_in_packs()[name].files.items()
    untidy = [path for path, text in files if path.endswith(".rule") and formatted(path, text) != text]
    assert untidy == [], "run: kijun rules fmt rules"


@pytest.mark.parametrize("text", [RULES, OFFICE, "", "# only a comment\n"])
def test_the_usual_layout_stays(text):
    assert formatted("a", text) == text


@settings(max_examples=15)
@given(st.randoms(use_true_random=True), st.sampled_from([" ", "    ", "\t", "\u3000"]))
def test_any_spacing_comes_back_to_the_usual_layout(random, step):
    def respaced(found):
        if found[0][0] in '"#[':
            return found[0]
        return (
            random.choice([" ", "   ", "\t", "\u3000"]) if found[0].isspace() else found[0] + random.choice(["", " "])
        )

    lines = []
    for line in RULES.split("\n"):
        depth = (len(line) - len(line.lstrip())) // 2
        code = re.sub(STRING_OR_COMMENT + r"|\[.*?\]| +|[(^]", respaced, line.strip())
        lines.append(step * depth + code + random.choice(["", "  "]) + ("" if line else "\n" * random.randrange(3)))
    messy = "\n".join(lines)
    assert formatted("a", messy) == RULES
    assert_same_but_for_layout(messy, RULES)


@settings(max_examples=15)
@given(st.randoms(use_true_random=True), st.text(st.characters(codec="utf-8", exclude_characters="\r\n"), max_size=8))
def test_comments_and_line_breaks_anywhere_are_kept(random, words):
    lines = []
    for line in RULES.split("\n"):
        if "#" not in line and "|" not in line and '"' not in line and random.random() < 0.3:
            line = re.sub(r", ", ",\n" + " " * random.randrange(2, 12), line, count=1)
        lines += [" " * random.randrange(9) + "#" + words] * (random.random() < 0.2)
        lines.append(line + ("#" + words) * (random.random() < 0.2))
    messy = "\n".join(lines)
    result = formatted("a", messy)
    assert_same_but_for_layout(messy, result)
    assert formatted("a", result) == result


def test_tight_text_is_spaced_and_tables_align_by_display_width():
    head = 'clause 1 "あ"/"A"\n source mechanics\n summary"あ"/"A"\n'
    text = head + ' v[cm]"値"/"V"\n  table by k\n   |鉄筋|-1|\n   |--|--|\n    |ab,c|2*-x^-1|\n' + head
    assert formatted("a", text).split("\n")[3:10] == [
        '  v [cm]  "値" / "V"',
        "    table by k",
        "      | 鉄筋  | -1        |",
        "      |-------|-----------|",
        "      | ab, c | 2 * -x^-1 |",
        "",
        'clause 1  "あ" / "A"',
    ]


def test_text_that_does_not_parse_is_refused_at_its_line():
    with pytest.raises(KijunError) as refused:
        formatted("a.rule", RULES.replace("= f / 3,", "= f / / 3,"))
    assert [problem.line for problem in refused.value.problems] == [RULES[: RULES.index("= f / 3")].count("\n") + 1]
