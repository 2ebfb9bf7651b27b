"""The built-in packs against the transcriptions, and spoilt copies to show that each check can fail."""

import hashlib

import pytest
from lookup import evidence
from lookup.transcripts import read_transcript

from kijun.graph.folders import built_in_packs
from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook

PACKS = sorted(built_in_packs())
TRANSCRIBED = [name for name in PACKS if name != "statics"]


@pytest.fixture(scope="module")
def transcripts(book, sources):
    return {
        name: {key: read_transcript(sources / each.file) for key, each in pack.manifest.sources.items()}
        for name, pack in book.packs.items()
    }


def assert_none(findings):
    if found := list(findings):
        pytest.fail("\n".join(found), pytrace=False)


@pytest.mark.parametrize("name", TRANSCRIBED)
@pytest.mark.parametrize("finder", evidence.FINDERS)
def test_the_pack_agrees_with_its_transcription(book, transcripts, finder, name):
    assert_none(finder(book, book.packs[name], transcripts))


@pytest.mark.parametrize("name", PACKS)
def test_what_computes_has_an_example(book, name):
    assert_none(evidence.computed_without_example(book.packs[name]))


@pytest.mark.parametrize("name", TRANSCRIBED)
def test_the_hashes_match(book, sources, name):
    recorded = {each.file: each.sha256 for each in book.packs[name].manifest.sources.values()}
    assert recorded
    assert recorded == {file: hashlib.sha256((sources / file).read_bytes()).hexdigest() for file in recorded}


def test_every_heading_is_found(transcripts):
    def articles(pack):
        return {name for each in transcripts[pack].values() for name in each.articles}

    assert articles("rc1931") >= {*map(str, range(1, 96)), "app.1", "app.29", "ref", "tab.4"}
    assert articles("steel1956") == set(map(str, (*range(5, 16), *range(24, 31))))
    assert articles("railseismic") == set(map(str, range(11, 18)))
    assert articles("composite1997") >= {"1.1", "2.1.3", "5.3.1", "5.5.5", "6.4"}
    assert set(transcripts["rc1931"]["main"].contents) >= {f"app.{number}" for number in range(1, 40)}


SOUND = """clause 73.1  "許容応力度" / "Allowable stress"
  source provision, shall, lines 1720-1742
  summary "強度から決める。" / "Follows from the strength."
  input sigma_28 [kgf/cm2]  "強度" / "Strength"
  sigma_ca [kgf/cm2]  "許容応力度" / "Allowable stress"
    source lines 1730-1734
    = sigma_28 / 3, at most 65 [kgf/cm2]
"""


@pytest.fixture
def findings(book, transcripts):
    def find(finder, text):
        pack = Pack("rc1931", {"pack.toml": book.packs["rc1931"].files["pack.toml"], "a.rule": text})
        return list(finder(Rulebook({"rc1931": pack}), pack, transcripts))

    return find


@pytest.mark.parametrize(
    ("finder", "sound", "spoilt", "told"),
    [
        (evidence.misplaced_lines, "1720-1742", "1720-1829", "not in 73"),
        (evidence.misplaced_lines, "clause 73.1", "clause 74.1", "not in 74"),
        (evidence.misplaced_lines, "1730-1734", "9000", "do not exist"),
        (evidence.misplaced_lines, ", lines 1720-1742", "", "gives no lines"),
        (evidence.unsourced_numbers, "65 [", "56 [", "56 not in"),
        (evidence.unsourced_numbers, "65 [", "50 [", "50 not in"),  # the cap of the equation before
        (evidence.unsourced_numbers, "/ 3", "/ 2", "2 not in"),  # the number of the equation itself
    ],
)
def test_a_spoilt_clause_is_found(findings, finder, sound, spoilt, told):
    assert findings(finder, SOUND) == []
    found = findings(finder, SOUND.replace(sound, spoilt))
    assert told in found[0]


@pytest.mark.parametrize(
    "cover",
    [
        'derived 56 "理由" / "Reason"',
        'erratum reading, lines 1734\n    text "65"\n    used "56"\n    evidence "a" / "a"',
    ],
)
def test_a_derivation_or_an_erratum_covers_a_number(findings, cover):
    assert findings(evidence.unsourced_numbers, SOUND.replace("65 [", "56 [") + f"  {cover}\n") == []


@pytest.mark.parametrize("line", [571, 1722])
def test_a_copied_sentence_is_found(findings, transcripts, line):
    copied = transcripts["rc1931"]["main"].text(line, line).replace("應", "応")
    assert findings(evidence.repeated_sentences, SOUND) == []
    assert findings(evidence.repeated_sentences, SOUND.replace("強度から決める。", copied))


def test_a_formula_of_the_reference_part_is_held_to_its_number(findings):
    rule = 'clause ref.{}  "式" / "Formula"\n  source commentary, lines 2999-3030\n  summary "式。" / "A formula."\n'
    assert findings(evidence.misplaced_lines, rule.format(11)) == []
    assert findings(evidence.misplaced_lines, rule.format(60))


def test_a_missing_article_and_a_missing_example_are_found(findings):
    missing = findings(evidence.articles_without_clause, SOUND)
    assert "rc1931: article 74 has no clause" in missing
    assert "rc1931: article 73 has no clause" not in missing
    assert list(evidence.computed_without_example(Pack("test", {"a.rule": SOUND})))
