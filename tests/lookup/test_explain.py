import json
from itertools import islice

import pytest

from kijun.evaluate.run import Run
from kijun.files import bundled
from kijun.lookup.explain import explain
from kijun.lookup.pages import NO_LINKS, Pages
from kijun.members.read import read_members

BEAM = {"calc": "rc1931.rect", "b": "30 cm", "d": "55 cm", "As": "4-φ22", "M": "6.5 t·m", "sigma_28": "240 kg/cm2"}
RULES = """clause 1  "版" / "Slab"
  source provision, shall, page 1
  summary "甲。" / "A."
  input t [cm] > 0  "厚さ" / "Thickness"
  decide f > 0  "係数" / "Factor"
  t_a [cm]  "限度" / "Limit"
    = 10 [cm]      when t < 5 [cm]
    = f * 20 [cm]  otherwise
  check thin  "厚さ" / "Thickness": t <= t_a
  erratum certain, lines 1, affects t_a
    text "200"
    used "20"
    evidence "単位。" / "A slip of units."
"""


@pytest.fixture
def project(tmp_path):
    def write(*members):
        path = tmp_path / "project.json"
        path.write_text(json.dumps({"members": [{"id": "G1"} | each for each in members]}), encoding="utf-8")
        return path

    return write


def walk(node):
    yield node
    for child in node["uses"]:
        yield from walk(child)


def nodes(node):
    return [node, *(each for child in node.children for each in nodes(child))]


def tree(ran):
    (root,) = ran.json["members"][0]["trees"]
    return root


def kinds(node):
    return [reason["kind"] for reason in node["reasons"]]


def test_a_check_is_traced_to_the_inputs(cli, project):
    ran = cli("explain", project(BEAM), "G1", "concrete", "--json")
    nodes = list(walk(tree(ran)))
    assert ran.code == 0
    assert {node["name"] for node in nodes if node["kind"] == "input"} >= {"b", "d", "As", "M", "sigma_28"}
    assert all(node["cites"] for node in nodes if node["kind"] != "input" and not node["repeat"])
    assert kinds(next(node for node in nodes if node["name"] == "As")) == ["bars"]


@pytest.mark.parametrize(
    ("changes", "value", "reasons", "cites"),
    [
        ({"sigma_28": "180 kg/cm2"}, 60, ["limit_not_applied", "proviso_not_applied"], ["rc1931:73.1"]),
        ({}, 65, ["limit_applied", "proviso_not_applied"], ["rc1931:73.1"]),
        ({"seismic": True}, 97.5, ["limit_applied", "proviso_applied"], ["rc1931:73.1", "rc1931:75"]),
    ],
)
def test_caps_and_provisos_are_told_whether_or_not_they_apply(cli, project, changes, value, reasons, cites):
    root = tree(cli("explain", project(BEAM | changes), "G1", "sigma_ca", "--json"))
    assert (root["value"], kinds(root), root["cites"]) == (value, reasons, cites)


def test_the_text_has_the_numbers_and_the_clauses(cli, project):
    out = cli("explain", project(BEAM | {"seismic": True}), "G1", "σca").out
    for words in (
        "= min(240 / 3, 65) = min(80, 65) = 65 kgf/cm²",
        "the formula gives 80 kgf/cm²",
        "65 * 1.5 = 97.5 kgf/cm²",
        "RC 1931 Art. 75",
    ):
        assert words in out


def test_branches_errata_decisions_and_waivers(cli, project, office):
    member = {"calc": "office:1", "t": "30 cm", "f": {"value": 1.2, "by": "照査担当者", "reason": "実測"}}
    member["waive"] = {"thin": {"by": "責任技術者", "reason": "補強済み"}}
    out = cli("explain", project(member), "G1", "thin", "--rules", office(RULES)).out
    for words in (
        "(waived: thin)",
        "30 > 24 cm",
        "Waived: 責任技術者: 補強済み; otherwise it is NG",
        "Case not taken: t < 5 cm (t = 30 >= 5 cm)",
        "Case: otherwise",
        "the text has '200', the rule uses '20' (certain). A slip of units.",
        "Decision: 照査担当者: 実測",
    ):
        assert words in out


def test_a_narrow_failure_is_not_rounded_away(cli, project, office):
    ran = cli(
        "explain", project({"calc": "office:1", "t": "20.00001 cm", "f": 1}), "G1", "status", "--rules", office(RULES)
    )
    assert ran.code == 1
    assert "NG  20.00001 > 20 cm" in ran.out


def test_a_missing_input_is_named(cli, project):
    ran = cli("explain", project({key: value for key, value in BEAM.items() if key != "M"}), "G1", "concrete", "--json")
    missing = next(node for node in walk(tree(ran)) if node["name"] == "M")
    assert (ran.code, tree(ran)["status"], missing["value"], kinds(missing)) == (1, "incomplete", None, ["fault"])


@pytest.mark.parametrize(("changes", "told"), [({"b": "30"}, "no unit"), ({"calc": "rc1931.rekt"}, "rc1931.rect")])
def test_a_refused_member_shows_why_and_no_numbers(cli, project, changes, told):
    ran = cli("explain", project(BEAM | changes), "G1", "sigma_ca")
    assert ran.code == 1
    assert told in ran.out
    assert "65" not in ran.out


def test_each_load_case_is_explained_unless_one_is_named(cli, project):
    path = project(BEAM | {"case": "常時"}, BEAM | {"case": "地震時", "seismic": True})
    assert [each["trees"][0]["value"] for each in cli("explain", path, "G1", "sigma_ca", "--json").json["members"]] == [
        65,
        97.5,
    ]
    assert tree(cli("explain", path, "G1", "sigma_ca", "--case", "地震時", "--json"))["value"] == 97.5


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (("g1", "k"), "Did you mean G1"),
        (("G1", "concrte"), "Did you mean concrete"),
        (("G1", "k", "--case", "x"), "no load case"),
    ],
)
def test_unknown_names_are_refused(cli, project, arguments, told):
    ran = cli("explain", project(BEAM), *arguments)
    assert ran.code == 2
    assert told in ran.err


@pytest.mark.parametrize("example", ["demo", "rc1931-tee-beam", "steel1956-riveted-girder", "composite1997-members"])
def test_every_check_of_an_example_is_explained_with_the_same_results(book, example):
    path = bundled("docs/examples") / f"{example}.toml"
    pages = Pages(book, "ja", NO_LINKS)
    for member in islice(Run(read_members(path, book)), 2):
        for name, verdict in member.trace.verdicts.items():
            root = explain(member, name)[0]
            assert (root.status, root.result) == (verdict.status, verdict.ratio)
            explained = [each.element.name for each in nodes(root) if not each.is_repeat and each.kind != "check"]
            of_member = [each for each in explained if not member.trace.calculation.quantity(each).per]
            assert len(of_member) == len(set(of_member))
            assert verdict.item or set(explained) >= set(verdict.uses)
        assert "<details open>" in pages.explanation(member, explain(member, "status"))


@pytest.mark.parametrize("command", ["explain {} G1 sigma_ca", "rules diff builtin builtin --members {}"])
def test_a_skipped_column_is_named(cli, tmp_path, command):
    path = tmp_path / "beams.csv"
    path.write_text("id,calc,sigma_28 [kgf/cm2],surveyor\nG1,rc1931.rect,210,A\n", encoding="utf-8")
    assert "surveyor" in cli(*(word.format(path) for word in command.split())).err


def test_no_load_case_is_null_as_in_check(cli, project):
    assert cli("explain", project(BEAM), "G1", "sigma_ca", "--json").json["members"][0]["case"] is None
