"""The pages of everything that is built in, without a browser."""

import re

import pytest

from kijun.editing.fields import fields_of
from kijun.files import bundled
from kijun.lookup.topics import topics_of
from kijun.members.cells import read_cell
from kijun.members.project import project_document
from kijun.members.read import read_members
from kijun.studio.controls import control_of
from kijun.studio.rule_form import laid_out
from kijun.studio.subjects import subjects_of

EXAMPLES = sorted(bundled("docs/examples").glob("*.toml"))
KANA = re.compile("[ぁ-んァ-ン]")


def post(client, path, **body):
    answer = client.post(f"/api/{path}", json=body)
    assert answer.status_code == 200, (body, answer.text)
    return answer.json()


def test_a_blank_form_of_any_calculation_is_in_english_and_says_what_it_lacks(client, book):
    offered = post(client, "calculations")["html"]
    for calc in book.calc_names():
        document = {"members": [{"id": "M1", "calc": calc}]}
        form, result = post(client, "form", document=document)["html"], post(client, "result", document=document)
        assert f'value="{calc}"' in offered
        assert all(f'id="member-{name}"' in form for name in book.calculation(calc).inputs)
        assert not KANA.search(form), calc
        assert bool(result["lacking"]) == ('class="badge incomplete"' in result["html"]), calc
        assert set(result["lacking"]) <= set(result["needed"]), calc


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_a_box_and_its_unit_mean_what_the_project_says(book, path):
    for entry in project_document(read_members(path, book))["members"]:
        for name, quantity in book.calculation(entry["calc"]).inputs.items():
            cell = entry.get(name)
            control = control_of(quantity, cell)
            cell = cell["value"] if isinstance(cell, dict) else tuple(cell) if isinstance(cell, list) else cell
            shown = read_cell(quantity, control.typed, str(control.unit) if control.unit else None)
            assert shown == read_cell(quantity, cell), (entry["id"], name)


def test_the_form_of_every_clause_has_each_field_once(book):
    for pack in book.packs.values():
        for subject in subjects_of(book, pack):
            shown = []
            for item in (item for items in laid_out(subject.parsed()).values() for item in items):
                cells = [*(pieces for _, pieces in item.formulas), *(cell for row in item.table for cell in row)]
                shown += [each.key for group in (*cells, *item.words) for each in group if not isinstance(each, str)]
            assert sorted(shown) == sorted(each.key for each in fields_of(subject.parsed())), subject.key


def test_every_topic_is_compared(client, book):
    for name, topic in topics_of(book).items():
        assert 'id="comparison"' in post(client, "clauses/page", kind="topic", name=name)["html"]
        table = post(client, "clauses/compare", name=name, settings={})["html"]
        assert all(f"#clauses/clause/{pack}:" in table for pack in topic.packs)


def test_the_english_frame_has_no_japanese(client):
    assert not KANA.search(client.get("/").text)
