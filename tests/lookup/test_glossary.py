import re

import pytest

from kijun.graph.folders import built_in_packs
from kijun.graph.pack import Pack
from kijun.lookup.glossary import Term, glossary_of, read_glossary
from kijun.lookup.parts import labels_in
from kijun.lookup.tokens import phrase_of
from kijun.problems import KijunError
from kijun.text import Text


def disagreement(label, terms):
    """The term whose English the label does not use.

    A label that is the term must have a whole rendering. One that has the term as its head must keep a rendering's
    own head: 下側の主鉄筋 may be "bottom bars", but not "bottom rods".
    """
    japanese = re.sub(r"（.*?）", "", label.ja).strip()
    term = max((each for each in terms if japanese.endswith(each.ja)), key=lambda each: len(each.ja), default=None)
    if term is None:
        return None
    needed = (phrase_of(each).split()[0 if japanese == term.ja else -1 :] for each in term.en)
    return None if any(set(phrase_of(label.en).split()) >= set(words) for words in needed) else term


@pytest.mark.parametrize("name", sorted(built_in_packs()))
def test_the_english_of_labels_agrees_with_the_glossary(book, name):
    pack, terms = book.packs[name], glossary_of(book)
    labels = [(block.number, label) for block in pack.blocks() for label in (block.title.text, *labels_in(block))]
    labels += [("shared", pack.shared(each).label.text) for each in pack.shared_names]
    # An option is read under the label of its input, which holds the head: 支持条件, Fixed.
    lines = [
        *(line for block in pack.blocks() for line in (*block.inputs, *block.values)),
        *map(pack.shared, pack.shared_names),
    ]
    options = {option.label.text for line in lines for option in line.options}
    options |= {line.label.text for block in pack.blocks() for line in block.remarks}  # these are sentences
    found = [
        f"{name}:{number} {label.ja} / {label.en}: {term.ja} is {' or '.join(term.en)}"
        for number, label in labels
        if label not in options and (term := disagreement(label, terms))
    ]
    if found:
        pytest.fail("\n".join(found), pytrace=False)


def test_a_label_that_strays_is_found(book):
    terms = glossary_of(book)
    assert disagreement(Text("最小かぶり（海中）", "Least cover in the sea"), terms) is None
    assert disagreement(Text("最小かぶり（海中）", "Least protection in the sea"), terms).ja == "かぶり"
    assert disagreement(Text("スターラップ", "Links"), terms).ja == "スターラップ"
    assert disagreement(Text("有効高さ", "Depth"), terms).ja == "有効高さ"


def read(text):
    return read_glossary(Pack("office", {"glossary.toml": text}))


def test_one_word_needs_no_list():
    assert read('format = 1\n[terms]\n"沓座" = { en = "seat", also = ["台座"] }') == [
        Term("沓座", ("seat",), (), ("台座",))
    ]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("format = ", "Not valid TOML"),
        ("format\u3000= 1", "U.3000"),
        ('format = 1\n[terms]\n"沓" = { en = “shoe” }', "U.201C"),
        ('format = 1\n[terms]\n沓 = { en = "shoe" }', "Put Japanese words in"),
        ("", "format = 1"),
        ("format = 2", "upgrade"),
        ("format = true", "format = 1"),
        ("format = 1\n[term]", "Unknown key 'term'"),
        ("format = 1\nterms = 3", "not a table"),
        ('format = 1\n[terms]\n"沓" = "shoe"', "no English"),
        ('format = 1\n[terms]\n"沓" = { en = "shoe", perod = "靴" }', "Did you mean period"),
        ('format = 1\n[terms]\n"沓" = { en = [1] }', "quotation marks"),
        ('format = 1\n[terms]\n"" = { en = "shoe" }', "quotation marks"),
    ],
)
def test_a_bad_glossary_is_refused_with_its_place(text, told):
    with pytest.raises(KijunError, match=told) as refused:
        read(text)
    assert "office/glossary.toml" in str(refused.value)
