"""The pages of everything that is built in, without a browser."""

import json
import re
import shutil
import tomllib

import pytest

from kijun.editing.fields import fields_of
from kijun.files import bundled
from kijun.lookup.topics import topics_of
from kijun.problems import Problem
from kijun.report.pdf.pango import NoPangoError
from kijun.studio.rule_form import laid_out
from kijun.studio.subjects import subjects_of
from kijun.text import Text

EXAMPLES = sorted(bundled("docs/examples").glob("*.toml"))
KANA = re.compile("[ぁ-んァ-ン]")


def post(client, path, **body):
    answer = client.post(f"/api/{path}", json=body)
    assert answer.status_code == 200, (body, answer.text)
    return answer.json()


def test_a_blank_form_of_any_calculation_is_in_english_and_says_what_it_lacks(client, book):
    offered, calcs = post(client, "calculations")["html"], book.calc_names()
    schemas = dict(post(client, "schemas", calcs=calcs, spellings=[], keys=[])["calcs"])
    verdicts = post(client, "verdicts", document={"members": [{"id": calc, "calc": calc} for calc in calcs]})["rows"]
    for calc, verdict in zip(calcs, verdicts, strict=True):
        assert offered.count(f'value="{calc}"') >= 2  # under a kind of structure, and for searching
        assert all(f'id="member-{each["name"]}"' in schemas[calc]["form"] for each in schemas[calc]["inputs"])
        assert not KANA.search(schemas[calc]["form"]), calc
        assert bool(verdict["lacking"]) == (verdict["standing"] == "incomplete"), calc


def standings(client, document):
    return sorted(
        (each["standing"], round(each["number"] or 0, 9))
        for each in post(client, "verdicts", document=document)["rows"]
    )


def exported_and_read(client, document):
    workbook = client.post("/api/export", json={"document": document, "units": {}}).content
    return post(
        client, "projects/read", name="out.xlsx", **client.post("/api/projects/upload", content=workbook).json()
    )


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_is_saved_whole_and_exported_with_the_same_verdicts(client, folder, path):
    opened, text = post(client, "projects/read", example=path.name), path.read_text(encoding="utf-8")
    post(client, "projects/save", **opened)
    saved = (folder / path.name).read_text(encoding="utf-8")
    as_json = lambda toml: json.loads(json.dumps({"format": 1} | tomllib.loads(toml), default=str))  # noqa: E731
    assert as_json(saved) == as_json(text)
    assert all(comment in saved for comment in re.findall(r"(?m)(?:^|\s)(#[^\"\n]*)$", text))
    if "-bridge" not in path.name:  # a girder has the same kinds of input, and is quicker
        back = exported_and_read(client, opened["document"])["document"]
        assert standings(client, back) == standings(client, opened["document"])


def test_an_export_keeps_errors_waivers_and_remarks_and_no_verdict_comes_back_as_one(client):
    beam = {"calc": "rc1931.rect", "b": "300 mm", "d": "55 cm", "As": "4-φ22", "M": "6.5 t·m", "sigma_28": "160 kg/cm2"}
    waived = {"sigma_28": "100 kg/cm2", "waive": {"concrete": {"by": "係", "reason": "=1+1"}}, "# 担当": "=A1"}
    members = [
        {"id": "007"} | beam | waived,
        {"id": "G2"} | beam | {"d": 55},
        {"id": "G3"} | beam | {"(H)": "隠れた値"},
    ]
    back = exported_and_read(client, {"members": members})
    assert "mapping" in back  # the column that is no input is asked about
    back = exported_and_read(client, {"members": members[:2]})["document"]
    assert [each["standing"] for each in post(client, "verdicts", document=back)["rows"]] == ["waived", "error"]
    assert {key: back["members"][0][key] for key in back["members"][0].keys() - beam} == {
        "id": "007",
        "waive": waived["waive"],
        "# 担当": "=A1",
    }


def test_where_there_is_no_pango_the_page_is_told_why(client, monkeypatch):
    def absent():
        raise NoPangoError(Problem(Text.same("PDF"), Text.same("Pango is not installed.")))

    monkeypatch.setattr("kijun.studio.routes.reports.load_weasyprint", absent)
    assert "Pango is not installed." in post(client, "report/formats")["no_pdf"]


def test_a_clause_is_quoted_from_the_transcription_in_the_working_folder(client, folder, sources):
    page = lambda: post(client, "clauses/page", kind="clause", name="rc1931:73.1")["html"]  # noqa: E731
    assert "If you have the transcription" in page()
    shutil.copytree(sources, folder / "sources")
    assert "彎曲" in page() and "If you have the transcription" not in page()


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
