import json

import pytest
from promises.surface import STORED
from pypdf import PdfReader

from kijun.evaluate.run import Run
from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook
from kijun.members.project import members_from_document
from kijun.probe.run import probe

HEAD = """calc c "試験" / "Test"
  summary "試験。" / "A test."
  input P [tf] >= 0 "荷重" / "Load"
  input l [m] > 0 "長さ" / "Length"
"""
TAIL = """  check strength "強さ" / "Strength": P <= R
    cites rc1931:74
  example "例" / "Example"
    given P = 10 [tf], l = 4 [m]{more}
    expect status is ok
"""
STEP = "= 400 [tf*m] / l when l < 9 [m]\n    = 404 [tf*m] / l otherwise"


def rules(resistance, *lines, more=""):
    statements = "".join(f"  {line}\n" for line in lines)
    return f'{HEAD}{statements}  R [tf] "耐力" / "Resistance"\n    cites rc1931:74\n    {resistance}\n{TAIL.format(more=more)}'


@pytest.fixture
def found(make_book):
    def run(*parts, **more):
        return probe(make_book(rules(*parts, **more), 2), "test.c", count=30).findings

    return run


def statuses(book, calc, finding):
    members = [{"id": str(at), "calc": calc, **each.entry} for at, each in enumerate(finding.pair)]
    return [each.status.word for each in Run(members_from_document({"members": members}, book, "pair"))]


def test_a_sound_rule_is_clean(found):
    assert found("= 400 [tf*m] / l", "harms P, l") == []


def test_a_step_of_one_per_cent_far_from_the_example_is_found(make_book):
    book = make_book(rules(STEP, "harms P, l"), 2)
    (finding,) = probe(book, "test.c", count=10).findings
    shorter, longer = (float(each.entry["l"].removesuffix(" m")) for each in finding.pair)
    assert (finding.kind, finding.input, finding.check) == ("direction", "l", "strength")
    assert 8.9 < shorter < 9 <= longer < 9.1
    assert statuses(book, "test.c", finding) == ["ng", "ok"]


def test_a_notice_excuses_a_step_in_the_inputs_that_it_names(found):
    notice = 'notice step "段差" / "A step" when l >= 9 [m]\n    excuses {}'
    assert found(STEP, "harms P, l", notice.format("l")) == []
    assert [each.input for each in found(STEP, "harms P, l", notice.format("P"))] == ["l"]


def test_a_direction_holds_only_under_its_condition(found):
    assert found(STEP, "harms l when l < 9 [m]") == []


@pytest.mark.parametrize(
    ("declared", "resistance", "given"),
    [
        ("x yes/no default no", "= 400 [tf*m] / l when not x\n    = 300 [tf*m] / l otherwise", ""),
        ("x list > 0", "= 400 [tf*m] / l * min(x) / mean(x)", ", x = (1, 1, 1)"),
        ("x >= 0, default 0", "= 400 [tf*m] / l / (1 + x)", ""),
    ],
)
def test_what_should_help_and_does_not(found, declared, resistance, given):
    findings = found(resistance, f'input {declared} "他" / "Other"', "helps x", more=given)
    assert [(each.kind, each.input) for each in findings] == [("direction", "x")]


def test_bars_are_varied_as_bars(make_book):
    steel = 'input As [cm2] > 0 "鉄筋" / "Bars"\n    bars sum bar_area of rc1931:bar.1'
    book = make_book(rules("= 4000 [tf*m*cm2] / l / As", steel, "helps As", more=', As = "4-φ22"'), 2)
    (finding,) = probe(book, "test.c", count=10).findings
    assert all(each.entry["As"].endswith("-φ22") for each in finding.pair)
    assert statuses(book, "test.c", finding) == ["ng", "ok"]


@pytest.mark.parametrize("resistance", ["= 400 [tf*m] / l", "= 400 [tf*m] / l * (1 + 0 * x)"])
def test_an_input_that_changes_nothing(found, resistance):
    findings = found(resistance, 'input x "他" / "Other"', more=", x = 2")
    assert [(each.kind, each.input) for each in findings] == [("idle", "x")]


def test_an_input_that_no_example_gives_is_tried_all_the_same(found):
    resistance = "= 400 [tf*m] / l when l < 5 [m]\n    = x otherwise"
    assert found(resistance, 'input x [tf] > 0 "他" / "Other"') == []


def test_a_verdict_that_hangs_on_the_last_bit_of_a_conversion(found):
    parts = 'input a [cm] "甲" / "A"', 'input b [cm] "乙" / "B"'
    fragile, sound = (
        "= 400 [tf*m] / l when " + test + "\n    = 1 [tf] otherwise"
        for test in ("a - 2 * b - 1 [cm] = 0", "a = 2 * b + 1 [cm]")
    )
    given = ", a = 57 [cm], b = 28 [cm]"
    assert "units" in [each.kind for each in found(fragile, *parts, more=given)]
    assert found(sound, *parts, more=given) == []


def test_the_command_prints_the_pair_and_fails(cli, tmp_path):
    (pack := tmp_path / "own").mkdir()
    (pack / "pack.toml").write_text('format = 2\ntitle = "試験"\nshort = "試験"\n', encoding="utf-8")
    (pack / "a.rule").write_text(rules(STEP, "harms P, l"), encoding="utf-8")
    ran = cli("rules", "probe", "--rules", tmp_path)
    assert (ran.code, ran.out) == (1, cli("rules", "probe", "own.c", "--rules", tmp_path).out)
    assert "own.c: More l turns NG (check strength) into OK." in ran.out
    assert "Probed 1 calculation(s) in 2 direction(s): 1 finding(s)" in ran.out
    (finding,) = cli("rules", "probe", "--rules", tmp_path, "--json").json["findings"]
    (pair := tmp_path / "pair.json").write_text(json.dumps({"members": finding["members"]}), encoding="utf-8")
    assert [each["status"] for each in cli("check", pair, "--rules", tmp_path, "--json").json["members"]] == [
        "ng",
        "ok",
    ]

    (pack / "a.rule").write_text(rules(STEP, "harms P, l").partition("  example")[0], encoding="utf-8")
    ran = cli("rules", "probe", "--rules", tmp_path)
    assert (ran.code, ran.err) == (0, "No example to start from: own.c\n")
    assert cli("rules", "probe", "--rules", tmp_path, "--members", pair).code == 1


def test_it_catches_the_tall_column_of_the_release():
    """That release's rules are in the record of a report that it made."""
    record = json.loads(PdfReader(STORED / "report.pdf").attachments["kijun-record.json"][0])
    files = record["rules"]["rc1931"]["files"]
    files["pack.toml"] = files["pack.toml"].replace("format = 1", "format = 2")
    head = 'calc column  "柱" / "Column"\n'
    files["member-columns.rule"] = files["member-columns.rule"].replace(head, f"{head}  harms height\n")
    book = Rulebook({"rc1931": Pack("rc1931", files)})
    finding, *_ = probe(book, "rc1931.column", count=20).findings
    assert (finding.input, statuses(book, "rc1931.column", finding)) == ("height", ["ng", "ok"])


AXLES = """input axles list{} "軸" / "Axles"
    field x [m] >= 0 "位置" / "Place"
    field W [tf] > 0 "軸重" / "Weight"
    field tag default 1 "印" / "Tag"
  require tagged "印がある" / "Tagged": all(axles.tag > 0)"""
TRAIN = ", axles = ({x = 0, W = 2 [tf]}, {x = 3 [m], W = 6 [tf]}, {x = 5 [m], W = 4 [tf]})"
SOUND = "= 400 [tf*m] / l - sum(axles.W * axles.x) / l"


@pytest.mark.parametrize(
    ("ordered", "resistance", "declared", "expected"),
    [
        ("", SOUND, "harms axles, axles.W, axles.x", []),
        ("", SOUND, "helps axles.W", [("direction", "axles.W")]),
        ("", "= 400 [tf*m] / l - mean(axles.W * axles.x) / l", "harms axles", [("direction", "axles")]),
        ("", "= 400 [tf*m] / l - sum(axles.W)", "harms axles.W", [("idle", "axles.x")]),
        ("", f"{SOUND} - item(axles.W, 1)", "harms axles.W", [("order", "")]),
        (" ordered", f"{SOUND} - item(axles.W, 1)", "harms axles.W", []),
    ],
)
def test_lists_of_records(found, ordered, resistance, declared, expected):
    findings = found(resistance, AXLES.format(ordered), declared, more=TRAIN)
    assert [(each.kind, each.input) for each in findings] == expected
    for first, second in (each.pair for each in findings if each.pair):
        assert first.entry["axles"] != second.entry["axles"]
        assert {"x", "W"} <= set(first.entry["axles"][0])


def test_a_date(found):
    resistance = "= 400 [tf*m] / l when built < 1956-05-01\n    = 300 [tf*m] / l otherwise"
    (finding,) = found(resistance, 'input built date "竣工" / "Built"', "helps built", more=", built = 1931-04-01")
    assert finding.pair[1].entry["built"] < "1956-05-01" <= finding.pair[0].entry["built"]
