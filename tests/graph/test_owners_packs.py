"""An owner's rule takes effect or is refused: it is never passed over in silence."""

import pytest

from kijun import KijunError
from kijun.evaluate.examples import run_examples
from kijun.graph.folders import packs_in

HEAD = 'clause 1 "条" / "Article"\n  source provision, shall\n  summary "要約" / "Summary"\n'
LABEL = '"名" / "Label"'
CAP = "  amend sigma_ca of rc1931:73.1 before rc1931:75: at most 55 [kgf/cm2]\n"
MANIFEST = 'format = 1\ntitle = { ja = "社内", en = "Office" }\nshort = { ja = "社内", en = "Office" }\n'


def write_pack(folder, text):
    folder.mkdir(parents=True)
    (folder / "pack.toml").write_text(MANIFEST, encoding="utf-8")
    (folder / "a.rule").write_text(text, encoding="utf-8")


@pytest.mark.parametrize(
    ("body", "line", "words"),
    [
        (f"  extends rc1931:73.1\n  check low {LABEL}: sigma_ca <= 5 [kgf/cm2]", 4, "rc1931:rect,"),
        (f"  extends rc1931:rect\n  sigma_ca [kgf/cm2] {LABEL}\n    = 5 [kgf/cm2]", 5, "amend sigma_ca of rc1931:73.1"),
        (f"  extends rc1931:rect\n  b [cm] {LABEL}\n    = 5 [cm]", 5, "already has 'b'"),
        (f"  extends rc1931:rect\n  check concrete {LABEL}: k <= 0.5", 5, "declared twice"),
        (CAP.replace("73.1", "rect"), 4, "write 'of rc1931:73.1'"),
        (CAP.replace("rc1931:73.1", "73.1"), 4, "Use one of: rc1931:73.1"),
        (CAP.replace(" before rc1931:75", ""), 4, "'before rc1931:75' or 'after rc1931:75'"),
        (CAP.replace("[kgf/cm2]", "kgf/cm2"), 4, "square brackets: 55 [kgf/cm2]"),
        (CAP.replace("55", "1,055"), 4, "thousands separator"),
        (CAP.replace("55", "55\u200b"), 4, "U+200B"),
        (CAP + "  amend sigma_ca of steel1956:26.2: times 0.8", 1, "one clause for each"),
        (CAP + f"  input old yes/no {LABEL}\n  scope old {LABEL}", 4, "'amend … when'"),
        (f"calc mine {LABEL}\n  uses rc1931:rect\n  amend sigma_ca: times 2\n    cites 1", 6, "not only in this one"),
        (f"calc mine {LABEL}\n  x {LABEL}\n    cites 1\n    = 1\n  amend x: times 2", 8, "cites no clause"),
        (CAP + HEAD.partition("\n")[2], 6, "put its 'clause' line back"),
    ],
)
def test_a_mistake_is_shown_in_the_owners_file(make_book, body, line, words):
    with pytest.raises(KijunError) as caught:
        make_book(HEAD + body)
    (problem,) = caught.value.problems
    assert (problem.file, problem.line) == ("test/a.rule", line)
    assert words in problem.render("en")


def test_a_clause_sees_the_shared_inputs_of_a_pack_that_it_uses(make_book):
    book = make_book(
        HEAD + "  uses rc1931:73.1\n  amend sigma_ca before rc1931:75 when not seismic: at most sigma_28 / 4\n"
        f"  example {LABEL}\n    given sigma_28 = 180 [kgf/cm2]\n    expect sigma_ca = 45 [kgf/cm2]\n"
        f"  example {LABEL}\n    given sigma_28 = 180 [kgf/cm2], seismic = yes\n    expect sigma_ca = 90 [kgf/cm2]\n"
    )
    assert [list(outcome.problems) for outcome in run_examples(book, book.block("test:1"))] == [[], []]


def test_an_added_check_reaches_a_copy_whose_checks_are_picked_one_by_one(make_book):
    book = make_book(HEAD + f"  extends rc1931:rect_axial\n  check wide {LABEL}: b >= 50 [cm]")
    checks = book.calculation("rc1931.column").checks
    assert checks["ecc.wide"].when == checks["ecc.concrete"].when
    assert checks["low.wide"].cites[0].clause == "test:1"


def test_rules_check_finds_what_a_pack_breaks_in_a_built_in_one(cli, tmp_path):
    narrow = CAP.replace("75:", "75 when b < 40 [cm]:")
    write_pack(tmp_path / "office", HEAD + f"  input b [cm] > 0 {LABEL}\n" + narrow)
    ran = cli("rules", "check", tmp_path)
    assert (ran.code, "'b' means two things" in ran.err, "office/a.rule:4" in ran.err) == (2, True, True)


@pytest.mark.parametrize("place", ["unzipped/office", "city/office"])
def test_a_pack_one_folder_too_deep_is_refused(tmp_path, place):
    write_pack(tmp_path / "city", "")
    write_pack(tmp_path / place, HEAD + CAP)
    with pytest.raises(KijunError, match="Move it directly into"):
        packs_in(tmp_path)


def test_rules_beside_the_packs_are_refused_but_notes_and_backups_are_not(tmp_path):
    write_pack(tmp_path / "office", HEAD + CAP)
    (tmp_path / "office/notes.txt").write_text("clause 1 is from the contract", encoding="utf-8")
    (tmp_path / "office/a.rule.bak").write_text(HEAD, encoding="utf-8")
    assert list(packs_in(tmp_path)["office"].files) == ["a.rule", "pack.toml"]
    (tmp_path / "b.rule.txt").write_text(HEAD, encoding="utf-8")
    with pytest.raises(KijunError, match="in no pack"):
        packs_in(tmp_path)
