"""A changed record or changed pages fail, with the place named."""

import pytest
from audit.reports import Edit
from pypdf.generic import DictionaryObject, NameObject

from kijun.audit.files import PAGES, RECORD, RESULTS


@pytest.fixture
def edit(honest):
    return Edit(honest)


@pytest.fixture
def failure(verify):
    def run(edit):
        ran = verify(edit.content)
        assert ran.code == 1, ran.out + ran.err
        assert ran.out.startswith("FAILED")
        assert ran.out.splitlines()[-1].startswith("Do not rely on this report")
        return ran.out

    return run


def test_a_changed_input(edit, failure):
    said = failure(edit.replace_in(RECORD, "13 t*m", "6.5 t*m"))
    assert "G2, status: the record has ng; recomputing gives ok" in said


def test_a_change_to_the_record_that_moves_no_result(edit, failure):
    said = failure(edit.replace_in(RECORD, '"project":{}', '"project":{"client":"X"}'))
    assert "the record has been changed" in said
    assert f"pages 1-{len(edit.account)}: bears the fingerprint {edit.head['fingerprint'][:4]}" in said


def test_a_changed_rule(edit, failure):
    said = failure(edit.replace_in(RECORD, "sigma_28 / 3, at most", "sigma_28 / 4, at most"))
    assert "rc1931 73.1: the record calls these rules built in, and they are not" in said
    assert "G1, values.sigma_ca: the record has 53.3333; recomputing gives 40" in said


def test_a_record_that_no_longer_runs(edit, failure):
    assert f"{RECORD.name}: it cannot be recomputed" in failure(edit.replace_in(RECORD, '"members":[', '"members":[7,'))


def test_a_rule_that_no_longer_parses(edit, failure):
    said = failure(edit.replace_in(RECORD, "sigma_28 / 3, at most", "sigma_28 / / 3"))
    assert "it cannot be recomputed: rc1931/allowables.rule:" in said


def test_a_changed_result(edit, failure):
    said = failure(edit.replace_in(RESULTS, '"status":"ng"', '"status":"ok"'))
    assert "G2, status: the record has ok; recomputing gives ng" in said
    assert f"{RESULTS.name}: these are not the results that the fingerprint covers" in said


def test_a_result_taken_out(edit, failure):
    said = failure(edit.attach(RESULTS, edit.attached(RESULTS).splitlines(keepends=True)[0]))
    assert "G2: its result is missing" in said


def test_the_account_of_the_pages_taken_out(edit, failure):
    assert f"{PAGES.name}: the account of the pages is missing" in failure(edit.attach(PAGES, b""))


def test_a_changed_word(edit, failure):
    page, index = edit.place_of_text("Width")
    assert f"page {page}: the text “Width” has become “With”" in failure(edit.retype(page, index, "With"))


@pytest.mark.parametrize(
    ("path", "text", "named"),
    [
        ("1/status", "OK", "G2, status: the page says “OK”; recomputing gives ng"),
        ("1/ratio", "0.53", "G2, ratio: the page says “0.53”; recomputing gives 1.53"),
        ("1/values/sigma_ca", "83.33", "G2, values.sigma_ca: the page says “83.33”; recomputing gives 53.33"),
        ("1/inputs/b", "50", "G2, inputs.b: the page says “50”; recomputing gives 30"),
        ("1/id", "G1", "G2, id: the page says “G1”"),
        ("count/standing/ng", "0", "standing.ng: the page says “0”; recomputing gives 1"),
    ],
)
def test_a_changed_result_on_a_page_even_with_its_account(edit, failure, later_release, path, text, named):
    page, index = edit.place_of(path)
    assert f"page {page}, {named}" in failure(edit.retype(page, index, text).with_its_account())


def test_a_changed_word_even_with_its_account(edit, failure, no_pango):
    page, index = edit.place_of_text("Width")
    assert f"page {page}: it reads “" in failure(edit.retype(page, index, "30").with_its_account())


def test_a_changed_number_in_a_formula_even_with_its_account(edit, failure):
    page, index = edit.place_in_formula("55")
    changed = edit.account[page - 1]["text"][index].replace("55", "30")  # both are on the page already
    assert f"page {page}: it reads “" in failure(edit.retype(page, index, changed).with_its_account())


def test_a_changed_number_that_the_account_does_not_own_to(edit, failure, no_pango):
    page, index = edit.place_in_formula("55")
    edit.account[page - 1]["reading"].remove(index)
    assert f"page {page}: it reads “" in failure(edit.retype(page, index, "30").with_its_account())


def test_a_covered_formula_even_with_its_account(edit, failure, no_pango):
    page, index = edit.place_in_formula("55")
    assert "” is hidden" in failure(edit.cover(page, index).with_its_account())


def test_an_account_that_gives_no_order_of_reading(edit, failure):
    del edit.account[-1]["reading"]
    assert "not as it comes out when made afresh" in failure(edit.with_its_account())


def test_moved_text_with_its_account_takes_the_deep_comparison(edit, verify):
    page, index = edit.place_of_text("Width")
    content = edit.move(page, index, 2).with_its_account().content
    assert "position and colour of text, and the lines of drawings (--deep" in verify(content).out.splitlines()[-1]
    ran = verify(content, "--deep")
    assert (ran.code, f"page {page}: not as it comes out when made afresh" in ran.out) == (1, True)


def test_covered_text(edit, failure):
    page, index = edit.place_of_text("Width")
    assert f"page {page}: what is drawn has changed" in failure(edit.cover(page, index))


def test_a_covered_verdict_even_with_its_account(edit, failure, later_release):
    page, index = edit.place_of("1/status")
    assert f"page {page}, 1/status: this result is hidden" in failure(edit.cover(page, index).with_its_account())


def test_a_verdict_that_the_account_leaves_out(edit, failure, later_release):
    for page in edit.account:
        page["marks"] = [mark for mark in page["marks"] if mark[0] != "1/status"]
    assert "G2: no page prints its verdict" in failure(edit.with_its_account())


def test_a_link_removed(edit, failure):
    del edit.writer.pages[1]["/Annots"][0]
    assert "page 2: a link is changed or removed" in failure(edit)


def test_a_script_added(edit, failure):
    edit.writer.root_object[NameObject("/OpenAction")] = DictionaryObject({NameObject("/S"): NameObject("/JavaScript")})
    assert "/OpenAction: bookmarks, link targets, scripts" in failure(edit)


def test_a_page_cropped(edit, failure):
    edit.writer.pages[2].cropbox.right = 400
    assert "page 3: the size, rotation or another setting" in failure(edit)


@pytest.mark.parametrize("index", [0, 3, -1])
def test_a_page_dropped(edit, failure, index):
    del edit.writer.pages[index]
    assert f"page {index % len(edit.account) + 1}: removed" in failure(edit)


def test_a_page_added(edit, failure):
    edit.writer.insert_blank_page(index=2)
    assert "page 3: added: the record has no such page" in failure(edit)


def test_a_page_repeated(edit, failure):
    edit.writer.add_page(edit.writer.pages[2])
    assert f"page {len(edit.account) + 1}: out of order: in the record it is page 3" in failure(edit)


def test_pages_reordered(edit, failure):
    kids = edit.writer.root_object["/Pages"]["/Kids"]
    kids[2], kids[3] = kids[3], kids[2]
    said = failure(edit)
    assert "page 3: out of order: in the record it is page 4" in said
    assert "page 4: out of order: in the record it is page 3" in said


def test_a_file_attached(edit, failure):
    edit.writer.add_attachment("notes.txt", b"x")
    assert "notes.txt: this file was attached afterwards" in failure(edit)


def test_the_json_names_the_place_in_both_languages(edit, verify):
    page, index = edit.place_of("1/status")
    ran = verify(edit.retype(page, index, "OK").content, "--json")
    assert (ran.code, ran.json["verified"]) == (1, False)
    finding = next(each for each in ran.json["findings"] if each["member"])
    assert (finding["kind"], finding["pages"], finding["member"], finding["field"]) == ("page", [page], "G2", "status")
    assert f"{page} ページ" in finding["message"]["ja"]
