import re
from xml.etree import ElementTree

import pytest

from kijun.lookup.compare import compare
from kijun.lookup.compare_plot import plot
from kijun.lookup.topics import topics_of


def values(book, topic, **settings):
    found = {}
    for row in compare(book, topic, settings).rows:
        found.setdefault(row.block.pack, set()).add(row.step.result and round(row.step.result, 9))
    return found


# The figures are those of articles 73 and 71 of 1931, 29, 25 and table 6 of 1956, and section 2.1.3 of 1997.
@pytest.mark.parametrize(
    ("topic", "settings", "expected"),
    [
        ("concrete_bending", {"sigma_28": "180 kg/cm2"}, {"rc1931": {60}, "steel1956": {60}}),
        ("concrete_bending", {"sigma_28": "240 kg/cm2"}, {"rc1931": {65}, "steel1956": {70}}),
        (
            "concrete_bending",
            {"sigma_28": "24 N/mm2", "seismic": "yes", "combination": "seismic"},
            {"rc1931": {97.5}, "steel1956": {105}},
        ),
        ("concrete_axial", {"sigma_28": "240 kg/cm2"}, {"rc1931": {50}, "steel1956": {55}}),
        ("concrete_shear", {}, {"rc1931": {4.5}, "steel1956": {5.5, 8, 16}}),
        ("concrete_bond", {}, {"rc1931": {5.5}, "steel1956": {6.5}}),
        ("young_steel", {}, {"rc1931": {2.1e6}, "steel1956": {2.1e6}, "composite1997": {2.1e6}}),
        (
            "seismic_coefficient",
            {"region": "frequent", "ground": "軟弱地盤"},
            {"rc1931": {0.2}, "steel1956": {0.3, 0.35}, "railseismic": {0.2}},
        ),
    ],
)
def test_what_the_standards_say(book, topic, settings, expected):
    assert values(book, topic, **settings) == expected


def test_the_seismic_increase_in_all_three_packs(book):
    assert values(book, "seismic_increase") == {
        "rc1931": {1.5},
        "steel1956": {1.5, 1.8},
        "railseismic": {1.5, 1.6, 1.75},
    }


def test_temperatures_are_compared_like_with_like(book):
    assert values(book, "temperature_range", thickness="30 cm") == {"rc1931": {30}, "steel1956": {60, 80}}
    assert values(book, "temperature_change", thickness="30 cm") == {"rc1931": {15}, "steel1956": {35, 45}}


def test_each_topic_joins_several_packs_in_one_dimension(book):
    for name, topic in topics_of(book).items():
        assert len(topic.packs) > 1, name
        assert len({line.unit.dimension for _, line in topic.values}) == 1, name


def test_what_could_not_be_decided_is_said(cli):
    old, new = cli("compare", "concrete_bond", "--set", "seismic=yes", "--json").json["values"]
    assert (old["value"], old["cites"]) == (8.25, ["rc1931:73.1", "rc1931:75"])
    assert new["value"] == 6.5
    assert "set combination to apply it" in str(new["notes"])
    assert "160" in str(new["notes"])


def test_an_open_input_gives_the_formula_and_a_scope_gives_no_number(cli):
    out = cli("compare", "concrete_bending").out
    assert all(words in out for words in ("depends on sigma_28", "sigma_28 / 3, at most 70", "RC 1931 Art. 73(1)"))
    weak = cli("compare", "concrete_bending", "--set", "sigma_28=120 kg/cm2", "--json").json["values"]
    assert [(each["status"], each["value"]) for each in weak] == [("ok", 40), ("out_of_scope", None)]


def test_topics_are_listed_and_found_by_their_labels(cli):
    assert {"topic": "concrete_bond", "packs": ["rc1931", "steel1956"]}.items() <= next(
        each for each in cli("compare", "--json").json if each["topic"] == "concrete_bond"
    ).items()
    assert cli("compare", "線膨張", "--json").json["topic"] == "thermal_expansion"


def test_a_users_pack_joins_a_topic(cli, office):
    rules = office(
        'clause 1  "社内" / "Office"\n  source provision, shall, page 1\n  summary "甲。" / "A."\n'
        '  tau [N/mm2]  "<i>付着</i>" / "<i>Bond</i>"\n    topic concrete_bond\n    = 0.5 [N/mm2]\n'
    )
    ran = cli("compare", "concrete_bond", "--rules", rules, "-o", rules.parent / "a.html")
    assert "0.5 N/mm²" in ran.out
    assert "office: not the built-in rules" in ran.out
    assert "&lt;i&gt;Bond" in (rules.parent / "a.html").read_text(encoding="utf-8")


def test_the_plot_has_each_curve_ending_at_its_cap(cli, tmp_path):
    path = tmp_path / "plot.svg"
    assert cli("compare", "concrete_bending", "-o", path, "--from", "100 kg/cm2", "--to", "300 kg/cm2").code == 0
    svg = ElementTree.parse(path).getroot()
    drawn = (
        [tuple(map(float, point.split())) for point in re.split("[ML]", each.get("d"))[1:]]
        for each in svg
        if each.get("d", "").count("L") > 50
    )
    old, new = drawn
    assert new[-1][1] / old[-1][1] == pytest.approx(70 / 65, rel=1e-3)
    assert new[0][0] / new[-1][0] == pytest.approx((160 - 100) / (300 - 100), abs=0.005)  # where its scope begins
    assert "Steel 1956 Art. 29(2)" in "".join(svg.itertext())


def test_fixed_numbers_are_bars_in_proportion(cli, tmp_path):
    path = tmp_path / "plot.svg"
    assert cli("compare", "concrete_bond", "-o", path).code == 0
    svg = ElementTree.parse(path).getroot()
    old, new = (float(each.get("d").split("L")[1].split()[0]) for each in svg if each.get("d", "").endswith("Z"))
    assert new / old == pytest.approx(6.5 / 5.5, rel=1e-3)


@pytest.mark.parametrize("lang", ["ja", "en"])
def test_every_topic_has_a_plot_that_names_each_standard(book, lang):
    for name, topic in topics_of(book).items():
        svg = plot(compare(book, name), lang).svg
        assert all(book.packs[pack].manifest.short.get(lang) in svg for pack in topic.packs), name


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (("concrete_bendng",), "Did you mean concrete_bending"),
        (("elastic constants",), "young_steel"),
        (("seismic",), "seismic_increase"),
        (("concrete_bending", "--set", "sigma_28"), "lacks a name or a value"),
        (("concrete_bending", "--set", "sigma28=1 MPa"), "Did you mean sigma_28"),
        (("concrete_bending", "--set", "sigma_28=240"), "no unit"),
        (("concrete_bending", "--set", "sigma_28=-3 MPa"), "sigma_28"),
        (("concrete_bending", "--set", "sigma_28=3 cm"), "sigma_28"),
        (("concrete_bending", "-o", "a.png"), ".svg or .html"),
        (("concrete_bending", "-o", "a.svg", "--from", "9 MPa", "--to", "3 MPa"), "does not start below"),
        (("concrete_bending", "-o", "a.svg", "--to", " "), "sigma_28"),
        (("concrete_bending", "--to", "3 MPa"), "only for a plot"),
        (("young_steel", "-o", "a.svg", "--to", "3 MPa"), "No input is left open"),
        (("--set", "a=1"), "No topic"),
    ],
)
def test_bad_usage_is_refused_and_writes_nothing(cli, tmp_path, monkeypatch, arguments, told):
    monkeypatch.chdir(tmp_path)
    ran = cli("compare", *arguments)
    assert (ran.code, list(tmp_path.iterdir())) == (2, [])
    assert told in ran.err
