import json
import tomllib

import pytest

from kijun.files import bundled
from kijun.members.project import project_document, project_toml
from kijun.problems import KijunError
from kijun.text import Text

G2 = """
[[members]]
id = "主桁"
calc = "rc1931.rect"
b = "35 cm"
d = "700 mm"
As = "5-φ25"
M = "19.5 t・m"
sigma_28 = "160 kg/cm2"
"""
SIGNED = '{ by = "照査担当者", reason = "補強済み" }'


@pytest.mark.parametrize("path", sorted(bundled("docs/examples").glob("*.toml")), ids=lambda path: path.stem)
def test_the_examples_read(read, path):
    assert set(read(path.read_bytes(), path.name).statuses) <= {"ok", "ng", "incomplete"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "euc_jp", "utf-16"])
@pytest.mark.parametrize("suffix", ["toml", "json"])
def test_encodings(read, encoding, suffix):
    text = G2 if suffix == "toml" else json.dumps(tomllib.loads(G2), ensure_ascii=False, indent=1)
    project = read(text.replace("\n", "\r\n").encode(encoding), f"p.{suffix}")
    assert (project.ids, project.statuses) == (["主桁"], ["ng"])


def test_what_a_project_says_of_itself_is_kept(read):
    head = '[project]\ntitle = { ja = "橋\\n\\"甲\\"\\u007f", en = "Bridge" }\nclient = "発注者"\ndate = 2024-01-02\nrevision = 2\n'
    members = read(head + G2, "p.toml").members
    assert (members.project.title, members.project.date) == (Text('橋\n"甲"\x7f', "Bridge"), "2024-01-02")
    assert read(project_toml(project_document(members)), "q.toml").members.project == members.project


def test_a_waiver_takes_its_check_out_of_the_status(read):
    assert read(f"{G2}waive.concrete = {SIGNED}", "p.toml").statuses == ["ng"]
    project = read(f"{G2}waive.concrete = {SIGNED}\nwaive.steel = {SIGNED}", "p.toml")
    assert (project.statuses, project.results[0]["waived"]) == (["ok"], ["concrete", "steel"])


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("siesmic = true", "Did you mean seismic"),
        ('colour = "red"', "no input 'colour'"),
        ("As_c = 5", "no unit"),
        ("As_c = nan", "no unit"),
        ('"As_c [cm2]" = nan', "not a number"),
        ('As_c = "5 cm"', "wrong dimension"),
        ('As_c = ["5 cm2"]', "one value"),
        ("As_c = 2024-01-02", "is a date"),
        ('As_c = { value = 5, unit = "cm2" }', "no input 'As_c.unit'"),
        ('As_c = { value = "0 cm2", by = "担当者" }', "who made it and why"),
        ('"幅" = "35 cm"', "given twice"),
        ('"部材名" = "G9"', "no input"),
        ("waive.concrete = true", "who made it and why"),
        ('waive.concrete = { by = "担当者", reason = " " }', "who made it and why"),
        ('waive = ["concrete"]', "no check"),
        (f"waive.concret = {SIGNED}", "Did you mean concrete"),
    ],
)
def test_a_bad_member_is_named_and_the_others_are_checked(read, line, said):
    project = read(G2 + line + G2.replace("主桁", "G3"), "p.toml")
    assert project.statuses == ["error", "ng"]
    assert said in project.said()


def test_members_may_spell_one_input_in_different_ways(read):
    other = G2.replace("主桁", "G3").replace('As = "5-φ25"', '"A_s [mm2]" = 2000').replace("b = ", '"幅" = ')
    third = G2.replace("主桁", "G4").replace('As = "5-φ25"', '"鉄筋の断面積" = "4-φ22"')
    assert read(G2 + other + third, "p.toml").given("As") == pytest.approx([24.54, 20, 15.205], rel=1e-3)


def test_calc_fills_in_only_where_a_member_names_none(read):
    text = G2 + G2.replace("主桁", "G3").replace('calc = "rc1931.rect"', "")
    assert read(text, "p.toml").statuses == ["ng", "error"]
    assert [member["calc"] for member in read(text, "p.toml", "rc1931.tee").results] == ["rc1931.rect", "rc1931.tee"]


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("p.toml", "format = 3\nfuture = 1" + G2, "newer format"),
        ("p.toml", 'format = "1"' + G2, "must be the number"),
        ("p.toml", "", "no members"),
        ("p.toml", G2.replace("members", "member"), "Did you mean members"),
        ("p.toml", G2.replace("[[members]]", "[members]"), "list of members"),
        ("p.toml", '[project]\ntitel = "x"' + G2, "Did you mean title"),
        ("p.toml", "[project]\ntitle = [1]" + G2, "must be text"),
        ("p.toml", G2.replace('"35 cm"', "35 cm"), "line 5, column"),
        ("p.toml", G2.replace("b = ", "b　= "), "full-width"),
        ("p.toml", G2 + 'b = "1 m"\n', "comes twice"),
        ("p.toml", G2.replace("b = ", "b\u00a0= "), "no-break"),
        ("p.json", "\n", "no members"),
        ("p.json", '{"members": [],}', "no comma after the last"),
        ("p.json", "[]", "holds 'project' and 'members'"),
        ("p.json", '{"members": [1]}', "list of members"),
        ("p.json", '{"members": [{"id": "G1", "b": "1 m", "b": "2 m"}]}', "G1: The key 'b' is written twice"),
        ("p.json", '{"members": [{"id": "\\ud800"}]}', "not valid JSON"),
        ("p.json", '{"members":\n[,]}', "line 2"),
    ],
)
def test_files_that_are_not_projects(read, name, text, said):
    with pytest.raises(KijunError, match=said):
        read(text, name)
