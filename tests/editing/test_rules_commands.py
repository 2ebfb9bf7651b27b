import codecs
import re

import pytest
from editing.sample_rules import MANIFEST, RULES

from kijun.editing import starting, tidying
from kijun.graph.folders import built_in_packs
from kijun.graph.rulebook import Rulebook

STRICTER = """\
clause 4  "上限" / "Cap"
  source provision, shall, page 2
  summary "上限を下げる。" / "A lower cap."
  amend sigma_ca of rc1931:73.1 before rc1931:75: at most 40 [kgf/cm2]
"""
# By equilibrium, G1 has a concrete stress of 40.854 kgf/cm², and G2 half of that.
BEAMS = """\
id,calc,b [cm],d [cm],As [cm2],M [tf*m],sigma_28 [kgf/cm2]
G2,rc1931.rect,30,55,15.205,3.25,160
G1,rc1931.rect,30,55,15.205,6.5,160
G3,rc1931.rect,30,55,15.205,3.25,90
"""


def make_pack(folder, name, text):
    (folder / name).mkdir(parents=True)
    (folder / name / "pack.toml").write_bytes(MANIFEST.encode())
    (folder / name / "a.rule").write_bytes(text.encode())
    return folder / name / "a.rule"


@pytest.fixture
def beams(tmp_path):
    (tmp_path / "beams.csv").write_text(BEAMS, encoding="utf-8")
    return tmp_path / "beams.csv"


def test_init_copies_the_packs_and_never_overwrites(cli, tmp_path):
    folder = tmp_path / "規則"
    assert cli("rules", "init", folder, "--json").json["made"] == list(built_in_packs())
    assert all(pack.built_in for pack in Rulebook.open(folder).packs.values())
    (folder / "rc1931/pack.toml").write_text("mine")
    again = cli("rules", "init", folder, "--lang", "ja")
    assert again.code == 0 and "そのまま" in again.out
    assert (folder / "rc1931/pack.toml").read_text() == "mine"


def test_a_new_pack_loads_and_so_does_its_guide(cli, tmp_path):
    assert cli("rules", "init", tmp_path, "--new", "office").code == 0
    assert [path.name for path in tmp_path.iterdir()] == ["office"]
    assert cli("rules", "check", "--rules", tmp_path).code == cli("rules", "fmt", tmp_path, "--check").code == 0
    guide = tmp_path / "office/clauses.rule"
    guide.write_text(re.sub(r"(?m)^# ", "", guide.read_text(encoding="utf-8")), encoding="utf-8")
    assert cli("rules", "test", "--rules", tmp_path, "--json").json["passed"] == 1
    assert "not overwritten" in cli("rules", "init", tmp_path, "--new", "office").err


@pytest.mark.parametrize("name", ["Office", "../x", "", "rc1931", "con", "社内", "a" * 300])
def test_a_bad_name_makes_nothing(cli, tmp_path, name):
    assert cli("rules", "init", tmp_path / "r", "--new", name).code == 2
    assert not list(tmp_path.iterdir())


def test_init_on_a_file_is_refused(cli, beams):
    assert cli("rules", "init", beams).code == 2


def test_fmt_rewrites_only_what_parses_and_keeps_the_encoding(cli, tmp_path):
    good, bad = make_pack(tmp_path, "good", ""), make_pack(tmp_path, "bad", "clause   1\n")
    messy = codecs.BOM_UTF8 + RULES.replace(" * ", "*").replace("\n", "\r\n").encode()
    good.write_bytes(messy)
    checked = cli("rules", "fmt", good.parent, "--check", "--json")
    assert (checked.code, checked.json["changed"], good.read_bytes()) == (1, [str(good)], messy)
    ran = cli("rules", "fmt", "--rules", tmp_path)
    assert ran.code == 2 and "bad/a.rule:1" in ran.err and bad.read_bytes() == b"clause   1\n"
    assert good.read_bytes() == codecs.BOM_UTF8 + RULES.replace("\n", "\r\n").encode()
    assert cli("rules", "fmt", good, "--check").code == 0
    assert cli("rules", "fmt", tmp_path / "none").code == 2


def test_fmt_writes_built_in_rules_only_when_named_in_a_checkout(cli, tmp_path, monkeypatch):
    file = make_pack(tmp_path / "rules", "test", RULES + "\n\n")
    for module in (starting, tidying):
        monkeypatch.setattr(module, "bundled", lambda name: tmp_path / name)
    assert cli("rules", "fmt").code == cli("rules", "fmt", file).code == 2
    assert file.read_bytes() == (RULES + "\n\n").encode()
    (tmp_path / "pyproject.toml").touch()
    assert cli("rules", "fmt", file).code == 0 and file.read_bytes() == RULES.encode()


def test_a_small_pack_amends_a_built_in_one_and_both_are_cited(cli, tmp_path, beams):
    make_pack(tmp_path / "rules", "owner", STRICTER)
    member = cli("check", beams, "--rules", tmp_path / "rules", "--json").json["members"][1]
    assert (member["status"], member["values"]["sigma_ca"]["value"]) == ("ng", 40)
    assert {"rc1931:73.1", "owner:4"} <= set(member["values"]["sigma_ca"]["cites"])
    assert Rulebook.open(tmp_path / "rules").packs["rc1931"].built_in


def test_diff_lists_whose_ratio_moves_and_whose_verdict_flips(cli, tmp_path, beams):
    make_pack(tmp_path / "rules", "owner", STRICTER)
    ran = cli("rules", "diff", "builtin", tmp_path / "rules", "--members", beams, "--json")
    assert ran.code == 1
    assert [change["kind"] for change in ran.json["changes"]] == ["pack", "clause", "amendment"]
    assert {"calc": "rc1931.rect", "inputs": [], "values": ["sigma_ca"], "checks": ["concrete"]} in ran.json[
        "dependents"
    ]
    assert "rc1931:73.1" in [failure["clause"] for failure in ran.json["examples"]["failures"]]
    first, second = ran.json["members"]
    assert [(each["id"], each["flips"]) for each in (first, second)] == [("G1", True), ("G2", False)]
    assert first["before"] == {"status": "ok", "ratio": pytest.approx(40.854 / (160 / 3), rel=1e-3)}
    assert first["after"] == {"status": "ng", "ratio": pytest.approx(40.854 / 40, rel=1e-3)}
    assert second["checks"]["concrete"]["after"]["ratio"] == pytest.approx(40.854 / 80, rel=1e-3)


def test_diff_in_words_between_two_folders(cli, tmp_path):
    make_pack(tmp_path / "old", "test", RULES)
    make_pack(tmp_path / "new", "test", RULES.replace("| 1.5 ", "| 2.5 ").replace("P / (b^2 + As)", "2 * P / b^2"))
    (tmp_path / "m.csv").write_text("id,P [tf],b [cm],f [kgf/cm2]\nC1,6,10,240\n")
    arguments = (
        "rules",
        "diff",
        tmp_path / "old",
        tmp_path / "new",
        "--members",
        tmp_path / "m.csv",
        "--calc",
        "test.strut",
    )
    ran = cli(*arguments, "--lang", "ja")
    assert re.search(r"かぶり（cover）.*\n +変更前 +1.5 cm\n +変更後 +2.5 cm", ran.out)
    assert re.search(r"! +C1 +OK 0.92 +NG 1.85 .*sigma 60 kgf/cm² → 120 kgf/cm²", ran.out)
    assert "2 of 2 fail" in cli(*arguments).out


def test_diff_of_the_same_rules_and_of_bad_ones(cli, tmp_path):
    cli("rules", "init", tmp_path / "copy")
    ran = cli("rules", "diff", "builtin", tmp_path / "copy")
    assert ran.code == 0 and ran.out.startswith("No differences")
    make_pack(tmp_path / "bad", "test", RULES.replace("most 65 [kgf/cm2]", "most 65 [cm]"))
    ran = cli("rules", "diff", "builtin", tmp_path / "bad")
    assert ran.code == 2 and "test/a.rule:31" in ran.err
    assert cli("rules", "diff", tmp_path / "none", "builtin").code == 2


def test_diff_tells_of_built_in_packs_that_the_change_breaks(cli, tmp_path):
    cli("rules", "init", tmp_path)
    for file in (tmp_path / "rc1931").glob("*.rule"):
        file.write_bytes(file.read_bytes().replace(b"tau_0a", b"tau_bond"))
    ran = cli("rules", "diff", "builtin", tmp_path, "--json")
    assert ran.code == 1 and ran.json["problems"][0]["file"].startswith("railseismic/")
