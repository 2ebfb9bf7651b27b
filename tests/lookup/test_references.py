import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kijun.graph.heads import cite
from kijun.lookup.parts import cited_lines
from kijun.lookup.references import candidates, find_clauses
from kijun.lookup.spelling import with_digits
from kijun.problems import KijunError

WHOLE_73 = ["rc1931:73.1", "rc1931:73.2"]


def ids(book, written):
    return [block.id for block in find_clauses(book, written)]


@pytest.mark.parametrize(
    "written",
    [
        *(
            "rc1931:73.1",
            "rc1931 73(1)",
            "RC1931：７３．１",
            "73.1",
            "第73条(1)",
            "第七十三條（一）",
            "73条1項",
            "73条の1",
        ),
        *(
            "第 七 十 三 條 (1)",
            "Art. 73(1)",
            "article 73 paragraph 1",
            "RC 1931 第73条(1) 式(2)",
            "第73条 式(2)",
            "73条①",
        ),
    ],
)
def test_one_paragraph(book, written):
    assert ids(book, written) == ["rc1931:73.1"]


@pytest.mark.parametrize(
    "written", ["第七十三條", "73条", "第七三条", "rc1931:73", "73", "第十七章 第七十三條", "73条 解説"]
)
def test_a_whole_article(book, written):
    assert ids(book, written) == WHOLE_73


@pytest.mark.parametrize(
    ("written", "clause"),
    [
        ("表-13", "steel1956:30"),
        ("表－１３", "steel1956:30"),
        ("Table 13", "steel1956:30"),
        ("表 5.1", "composite1997:5.3.1"),
        ("§5.3.1", "composite1997:5.3.1"),
        ("合成 5.3.1", "composite1997:5.3.1"),
        ("鋼道示 26条4", "steel1956:26.4"),
        ("steel1956:26.4", "steel1956:26.4"),
        ("附錄第八條", "rc1931:app.8"),
        ("付録8条", "rc1931:app.8"),
        ("參考篇 式(8)", "rc1931:ref.8"),
        ("rc1931 ref.8", "rc1931:ref.8"),
        ("第80条(ハ)", "rc1931:80.3"),
        ("rc1931.rect", "rc1931:rect"),
    ],
)
def test_other_forms(book, written, clause):
    first, *others = ids(book, written)
    assert first == clause
    assert all(each.startswith(f"{clause}.") for each in others)  # rows of its table may be clauses of their own


def test_an_ambiguous_reference_lists_its_candidates(book):
    with pytest.raises(KijunError) as refused:
        find_clauses(book, "第14条")
    assert all(each in str(refused.value) for each in ("rc1931:14", "steel1956:14.1", "railseismic:14"))


def test_an_article_is_not_a_chapter(book):
    assert {block.pack for block in candidates(book, "第5条")} == {"rc1931", "steel1956"}
    assert {block.pack for block in candidates(book, "第5章")} == {"composite1997"}


@pytest.mark.parametrize(
    "written",
    [
        "",
        " ",
        "第条",
        "96条",
        "rc1931:73.9",
        "73条(9)",
        "rc1931",
        "nopack:73.1",
        "表-99",
        "表",
        "9" * 5000,
        "鋼道示 73条",
    ],
)
def test_what_does_not_exist_is_not_guessed(book, written):
    with pytest.raises(KijunError, match="no such clause"):
        find_clauses(book, written)


def test_every_citation_in_a_report_leads_back_to_its_clause(book):
    astray = []
    for block in (block for pack in book.packs.values() for block in pack.blocks() if not block.is_calc):
        cites = {
            cite(book, block, origin) for origin in (None, *(o for line in cited_lines(block) for o in line.origins))
        }
        written = (words for each in cites if each.kind != "external" for words in (each.label.ja, each.label.en))
        astray += [words for words in written if block not in candidates(book, words)]
    assert astray == []


def in_kanji(number):
    digits = " 一二三四五六七八九"
    tens, ones = divmod(number, 10)
    return ((digits[tens] if tens > 1 else "") + "十" * (tens > 0) + digits[ones]).strip()


def test_kanji_numerals():
    assert [with_digits(in_kanji(number)) for number in range(1, 100)] == [str(number) for number in range(1, 100)]
    assert with_digits("第百三式、二〇五") == "第103式、205"


@given(
    st.integers(1, 95),
    st.sampled_from(["rc1931:", "rc1931 ", "RC 1931 ", "ＲＣ１９３１　"]),
    st.sampled_from(["{}", "第{}条", "第 {} 條", "{}条", "Art. {}", "art{}", "Article {}"]),
    st.sampled_from([str, in_kanji, lambda number: "".join(chr(ord(digit) + 0xFEE0) for digit in str(number))]),
)
def test_any_spelling_of_an_article_finds_that_article_alone(book, number, pack, form, numeral):
    assert {each.split(".")[0] for each in ids(book, pack + form.format(numeral(number)))} == {f"rc1931:{number}"}


FRAGMENTS = [
    *"第条條項表式図章()（）:.-_§ 〇一十百²①٣\x00\ud800",
    "rc1931",
    "73",
    "1",
    "art",
    "解説",
    "附録",
    "ref",
    "00",
]


@settings(max_examples=400)
@given(st.one_of(st.text(max_size=30), st.lists(st.sampled_from(FRAGMENTS), max_size=8).map("".join)))
def test_any_text_gives_clauses_or_a_refusal(book, written):
    try:
        found = find_clauses(book, written)
    except KijunError as error:
        assert error.problems[0].cause and error.problems[0].mend
    else:
        assert len({block.pack for block in found}) == 1
