import hashlib

import pytest

TRANSCRIPTION = "第1条 厚さ\n\n厚さは 12 cm 以上とすべし。\n<b>別の条</b>\n".encode()
MANIFEST = f'[sources.main]\nfile = "office.txt"\nsha256 = "{hashlib.sha256(TRANSCRIPTION).hexdigest()}"\n'
RULES = """clause 1  "厚さ" / "Thickness"
  source provision, shall, page 2, lines 1-3
  summary "下限を定める。" / "Sets a least value."
  input kind  "種類" / "Kind"
    option thin   "薄い" / "Thin"
    option thick  "厚い" / "Thick"
  t_min [cm]  "最小厚" / "Least thickness"
    table by kind
      | thin  | 12 |
      | thick | 21 |
  erratum reading, lines 3, affects t_min
    text "12"
    used "21"
    evidence "逆である。" / "They are swapped."
clause 2  "図" / "Figure"
  source provision, page 3, lines 3-900
  summary "失われた。" / "It is lost."
  gap "図がない。" / "No figure."
clause 3  "割増し" / "Increase"
  source commentary, page 3
  summary "増す。" / "Raises it."
  amend t_min of 1: times 2
"""


@pytest.fixture
def rules(office):
    return office(RULES, MANIFEST)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "mine").mkdir()
    return tmp_path / "mine"


def test_show_tells_all_that_is_known(cli):
    ran = cli("show", "rc1931", "73(1)")
    for words in (
        "Japan Society of Civil Engineers, 1931",
        "provision, shall, page 62",
        "unofficial and model-written",
        "sigma_28 / 3, at most 65 [kgf/cm2]",
        "Examples",
        "rc1931.rect",
        "Amended by\n  rc1931:75",
        "28日強度",
    ):
        assert words in ran.out
    assert "Original wording" not in ran.out


def test_show_says_how_sure_the_edition_is(cli):
    assert "推定" in cli("show", "表-13", "--lang", "ja").out
    (clause,) = cli("show", "railseismic:17", "--json").json
    assert (clause["standard"]["certainty"], clause["standard"]["year"]) == ("unknown", None)


def test_show_links_both_ways(cli, rules):
    (first,), (third,) = (cli("show", each, "--rules", rules, "--json").json for each in ("office:1", "office 3"))
    assert (first["amended_by"], third["amends"]) == (["office:3"], ["office:1"])
    assert first["rules"][0]["table"] == [["kind", "t_min"], ["thin", "12"], ["thick", "21"]]
    assert first["errata"][0]["used"] == "21"
    assert third["sources"][0]["kind"] == "commentary"


def test_a_users_pack_is_not_passed_off_as_built_in(cli, rules):
    out = cli("show", "office:2", "--rules", rules).out
    assert "not the built-in rules" in out
    assert "model-written" not in out


def test_an_ambiguous_reference_is_bad_usage(cli):
    ran = cli("show", "14条")
    assert (ran.code, ran.out) == (2, "")
    assert "steel1956:14.1" in ran.err


def test_a_transcription_is_found_by_its_hash_under_any_name(cli, rules, folder):
    (folder / "転記 (2).txt").write_bytes(TRANSCRIPTION)
    (folder / "office.txt").write_bytes(b"an older one")
    ran = cli("show", "office:1", "--rules", rules, "--sources", folder)
    assert "3 | 厚さは 12 cm 以上とすべし。" in ran.out
    assert "別の条" not in ran.out
    assert ran.err == ""


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_a_transcription_saved_again_by_notepad_is_still_quoted(cli, rules, folder, encoding):
    (folder / "office.txt").write_bytes(TRANSCRIPTION.decode().strip().replace("\n", "\r\n").encode(encoding))
    ran = cli("show", "office:1", "--rules", rules, "--sources", folder)
    assert "3 | 厚さは 12 cm 以上とすべし。" in ran.out
    assert ran.err == ""


def test_lines_that_have_moved_are_not_quoted(cli, rules, folder):
    (folder / "office.txt").write_bytes(b"\n" + TRANSCRIPTION)
    assert "This file differs" in cli("show", "office:1", "--rules", rules, "--sources", folder).err


@pytest.mark.parametrize(
    ("name", "told"),
    [("pack.toml.txt", "Rename it to pack.toml"), ("PACK.TOML", "Rename it to pack.toml"), ("x", "has no pack.toml")],
)
def test_a_misnamed_manifest_is_pointed_out(cli, rules, name, told):
    (rules / "office" / "pack.toml").rename(rules / "office" / name)
    ran = cli("show", "office:1", "--rules", rules)
    assert (ran.code, told in ran.err) == (2, True)


def test_the_shared_inputs_that_a_clause_reads_are_listed(cli):
    assert [each["name"] for each in cli("show", "rc1931:73.1", "--json").json[0]["inputs"]] == ["sigma_28", "sigma_c"]


@pytest.mark.parametrize("command", [("show", "office:1"), ("errata", "office"), ("coverage", "office", "--json")])
def test_a_transcription_that_differs_is_reported_and_not_quoted(cli, rules, folder, command):
    (folder / "office.txt").write_bytes(TRANSCRIPTION.replace(b"12", b"13"))
    ran = cli(*command, "--rules", rules, "--sources", folder)
    assert ran.code == 0
    assert "office.txt: This file differs" in ran.err
    assert "とすべし" not in ran.out


def test_a_missing_transcription_or_folder_is_reported(cli, folder):
    assert "rc1931.txt was not found" in cli("show", "73条", "--sources", folder).err
    assert cli("show", "73条", "--sources", folder / "none").code == 2


def test_lines_past_the_end_are_left_out(cli, rules, folder):
    (folder / "office.txt").write_bytes(TRANSCRIPTION)
    (clause,) = cli("show", "office:2", "--rules", rules, "--sources", folder, "--json").json
    assert [each["line"] for each in clause["original"]] == [3, 4]


def test_the_second_transcription_of_a_pack_is_quoted(cli, sources):
    assert "合成許容応力度 30 条" in cli("show", "表-13", "--sources", sources).out


def test_errata_lists_corrections_and_gaps_with_evidence(cli, rules):
    listed = cli("errata", "office", "--rules", rules, "--json").json
    assert [(each["clause"], each["kind"]) for each in listed] == [("office:1", "erratum"), ("office:2", "gap")]
    out = cli("errata", "office", "--rules", rules).out
    assert all(words in out for words in ("a reading", "They are swapped.", "No figure.", "Errata: 1. Gaps: 1."))


def test_errata_holds_every_one_of_the_built_in_packs(cli, book):
    texts = [text for pack in book.packs.values() for name, text in pack.files.items() if name.endswith(".rule")]
    assert len(cli("errata", "--json").json) == sum(
        text.count("\n  erratum ") + text.count("\n  gap ") for text in texts
    )


def test_coverage_gives_each_clause_its_state(cli, rules):
    listed = cli("coverage", "office", "--rules", rules, "--json").json
    assert [(each["clause"], each["state"]) for each in listed] == [
        ("office:1", "computed"),
        ("office:2", "gap"),
        ("office:3", "computed"),
    ]
    states = {each["clause"]: each["state"] for each in cli("coverage", "--json").json}
    assert (states["rc1931:16"], states["rc1931:2"]) == ("confirmed", "informative")
    assert "rc1931:rect" not in states
    assert "人が確認する" in cli("coverage", "railseismic", "--lang", "ja").out


@pytest.mark.parametrize("command", ["errata", "coverage"])
def test_an_unknown_pack_is_refused(cli, command):
    ran = cli(command, "rc1932")
    assert ran.code == 2
    assert "Did you mean rc1931?" in ran.err
