import pytest

MANIFEST = 'format = 1\ntitle = { ja = "社内", en = "Office" }\nshort = { ja = "社内", en = "Office" }\n'
RULE = """clause 1 "条" / "Article"
  source provision, shall
  summary "要約" / "Summary"
  input b [cm] "幅" / "Width"
  area [cm2] "面積" / "Area"
    = b * b
  example "正方形" / "A square"
    given b = 3 [cm]
    expect area = 9 [cm2]
"""


@pytest.fixture
def pack(tmp_path):
    folder = tmp_path / "office"
    folder.mkdir()
    (folder / "pack.toml").write_text(MANIFEST, encoding="utf-8")
    (folder / "a.rule").write_text(RULE, encoding="utf-8")
    return folder


def test_calcs_lists_calculations_and_describes_one(cli):
    assert "Rectangular section in bending" in cli("calcs").out
    assert "材齢28日の圧縮強度" in cli("calcs", "rc1931.rect", "--lang", "ja").out
    (described,) = cli("calcs", "rc1931.rect", "--json").json
    assert {"b", "d", "As", "M", "sigma_28"} <= {each["name"] for each in described["inputs"]}
    assert described["checks"] == ["concrete", "steel"]


def test_an_unknown_calculation_gets_a_suggestion(cli):
    ran = cli("calcs", "rect")
    assert (ran.code, "Did you mean rc1931.rect" in ran.err) == (2, True)


def test_good_rules_check_and_pass(cli, pack):
    assert cli("rules", "check", "--rules", pack.parent).code == 0
    assert cli("rules", "test", pack, "--json").json["passed"] == 1


def test_a_failing_example_exits_with_1_and_bad_rules_with_2(cli, pack):
    (pack / "a.rule").write_text(RULE.replace("= 9", "= 8"), encoding="utf-8")
    ran = cli("rules", "test", pack)
    assert (ran.code, "gives 9 cm²" in ran.out) == (1, True)
    (pack / "a.rule").write_text(RULE.replace("b * b", "b"), encoding="utf-8")
    ran = cli("rules", "check", pack, "--json")
    assert (ran.code, [problem["line"] for problem in ran.json["problems"]]) == (2, [6])
    assert cli("calcs", "--rules", pack).code == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_rules_as_notepad_saves_them(cli, pack, encoding):
    (pack / "a.rule").write_bytes(RULE.replace("\n", "\r\n").encode(encoding))
    assert cli("rules", "test", pack, "--json").json["passed"] == 1


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.rule", RULE.encode("cp932"), "Save it again as UTF-8"),
        ("b.rule.txt", b"", "Rename it"),
        ("b.txt", RULE.encode("utf-8-sig"), "Rename it"),
        ("b.rules", RULE.encode("cp932"), "Rename it"),
        ("pack.toml", MANIFEST.replace("= 1", "= 3").encode(), "upgrade kijun"),
    ],
)
def test_a_pack_that_cannot_be_read_whole_is_refused(cli, pack, name, content, words):
    (pack / name).write_bytes(content)
    ran = cli("rules", "check", pack)
    assert (ran.code, words in ran.err) == (2, True)


def test_a_second_folder_of_rules_is_refused_and_not_dropped(cli):
    ran = cli("calcs", "--rules", "office", "--rules=mine")
    assert (ran.code, ran.out) == (2, "")
    assert "--rules: This option is given more than once" in ran.err


def test_calcs_lists_the_fields_of_a_list_of_records(cli):
    assert any(line.split()[:1] == ["axles.P"] for line in cli("calcs", "statics.moving_load").out.splitlines())
    (described,) = cli("calcs", "statics.moving_load", "--json").json
    (axles,) = (each for each in described["inputs"] if each["name"] == "axles")
    assert {"x", "P"} <= {each["name"] for each in axles["fields"]}
