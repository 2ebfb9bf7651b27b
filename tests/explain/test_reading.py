"""A member reads as an engineer would write it."""

import pytest

from kijun.evaluate.run import Run
from kijun.explain import notation as m
from kijun.explain.member import explain_member
from kijun.explain.references import References
from kijun.files import bundled
from kijun.members.project import members_from_document
from kijun.members.read import read_members
from kijun.typeset.plain import plain

RULES = """clause 1 "Stress"
  source provision, shall, page 1
  summary "A test."
  input M [kN*m] "Moment"
  input Z [cm3] "Modulus"
  input quake yes/no default no "Earthquake"
  scope Z > 1 [cm3] "A real section"
  sigma [MPa] "Stress" = M / Z
  is_high yes/no "The stress is high" = sigma > 50 [MPa]
  sigma_a [MPa] "Allowable"
    = 140 [MPa] when is_high
    = 150 [MPa] otherwise
  check stress "Stress": sigma <= sigma_a
  erratum certain, lines 1, affects sigma
    text "W"
    used "Z"
    evidence "A slip."

clause 2 "Earthquakes"
  source provision, may, page 2
  summary "A test."
  input quake yes/no default no "Earthquake"
  amend sigma_a of 1 when quake: times 1.5

calc beam "Beam"
  summary "A test."
  input span [m] "Span"
  input w [kN/m] "Load"
  input Z [cm3] "Modulus"
  input h [cm] "Depth"
  input quake yes/no default no "Earthquake"
  input kind "Kind"
    option rolled "Rolled section"
    option welded "Welded section"
  confirm braced "It is braced"
    cites 2
  M_0 [kN*m] "Moment at midspan" = w * span^2 / 8
    cites 2
  h_min [cm] "Least depth"
    = span / 20 when kind is rolled
    = span / 15 otherwise
    cites 2
  apply 1 as mid "Midspan" with M = M_0
  checks mid
  check depth "Depth": h >= h_min
    cites 2
  group "Geometry": span, h, Z, kind
  group "Loads": w, quake
  chapter "Forces": M_0
  chapter "Bending": mid
  detailing "Detailing": depth, braced
  omits "Deflection"
"""
BEAM = {"span": "8 m", "w": "10 kN/m", "Z": "1000 cm3", "h": "500 mm", "kind": "rolled", "braced": True}


@pytest.fixture(scope="module")
def explained(make_book):
    book = make_book(RULES, 2)

    def explain(earlier=None, **changes):
        run = Run(members_from_document({"members": [{"id": "B", "calc": "test.beam"} | BEAM | changes]}, book, "t"))
        return explain_member(run.member(0).trace, References(book), "source", run.members.typed(0), earlier=earlier)

    return explain


def said(math):
    return plain(math, "en")


def outline(explanation):
    return {each.label.en: [entry.name for entry in each.entries] for each in explanation.chapters}


def test_chapters_end_in_their_checks_and_have_no_step_for_what_passes_on_or_steers(explained):
    beam = explained()
    assert outline(beam) == {"Forces": ["M_0"], "Bending": ["mid.sigma", "mid.sigma_a", "mid.stress"], "Detailing": []}
    stress, allowable, check = beam.chapters[1].entries
    assert said(stress.lines[0].math) == "σ = M_0 / Z = 80 / 1000 * 1000 = 80 MPa"
    assert said(allowable.lines[0].math) == "The stress is high: yes (σ = 80 > 50 MPa)"
    assert [[note.mark for note in each.notes] for each in (stress, check, beam.checks[0])] == [["E1"], [], ["E1"]]
    assert [each.en for each in beam.omitted] == ["Deflection"]


def test_inputs_are_grouped_and_restated_only_where_they_differ(explained):
    groups = {each.label.en: [(said(row.value), said(row.used)) for row in each.rows] for each in explained().inputs}
    assert groups == {
        "Geometry": [("8 m", ""), ("500 mm", "50 cm"), ("1000 cm³", ""), ("Rolled section", "")],
        "Loads": [("10 kN/m", ""), ("no", "")],
    }


def test_detailing_is_a_row_and_what_else_was_tested_is_one_table(explained):
    beam = explained()
    (row,) = beam.chapters[2].rows
    assert (said(row.value), said(row.limit)) == ("h = 50 cm", ">= h_min = span / 20 = (8 / 20) * 100 = 40 cm")
    assert [(each.kind, said(each.grounds)) for each in beam.provisos] == [
        ("scope", "Z = 1000 > 1 cm³"),
        ("proviso_not_applied", "Earthquake: no"),
        ("confirmed", ""),
    ]


def test_a_detail_or_confirmation_that_fails_is_in_the_table_of_checks(explained):
    beam = explained(h="30 cm", braced=False)
    assert {row.name: row.outcome.status.word for row in beam.checks} == {
        "mid.stress": "ok",
        "depth": "ng",
        "braced": "ng",
    }


def test_a_scope_that_does_not_hold_is_a_step(explained):
    entries = [entry for chapter in explained(Z="0.5 cm3").chapters for entry in chapter.entries]
    (scope,) = (each for each in entries if each.kind == "scope")
    assert said(scope.lines[-1].math) == "Z = 0.5 <= 1 cm³ -> Out of scope"


def test_a_further_load_case_prints_only_what_differs(explained):
    quake = explained(earlier=explained(), quake=True)
    assert outline(quake) == {"Bending": ["mid.sigma_a", "mid.stress"]}
    assert [row.name for group in quake.inputs for row in group.rows] == ["quake"]
    assert [said(line.math) for line in quake.chapters[0].entries[0].lines][1:] == [
        "σ_a_0 = 140 MPa",
        "Earthquakes (Earthquake: yes)",
        "σ_a = σ_a_0 * 1.5 = 140 * 1.5 = 210 MPa",
    ]
    assert (quake.is_abridged, quake.provisos, quake.omitted) == (True, (), ())


def pieces(explanation):
    """What is printed, in order: the names that it gives a number, and its mathematics."""
    for row in (row for group in explanation.inputs for row in group.rows):
        yield {row.name, *(named(each.math) for each in (row.table.headings if row.table else ()))}, []
    for chapter in explanation.chapters:
        for entry in chapter.entries:
            is_worked = entry.outcome is None or entry.outcome.status.word in ("ok", "ng")
            columns = {named(each.math) for each in entry.table.headings} if entry.table else set()
            keys = (leaf for line in entry.lines for leaf in m.leaves(line.math) if entry.kind == "item")
            columns |= {leaf.name for leaf in keys if isinstance(leaf, m.Symbol)}
            yield (
                columns | ({entry.name} if entry.kind != "check" else set()),
                [line.math for line in entry.lines if is_worked],
            )
        for row in chapter.rows:
            worked = [cell for cell in (row.value, row.limit) if m.EQUALS in m.leaves(cell)]
            yield set(map(named, worked)), [row.value, row.limit, *(line.math for line in row.lines if row.value)]
    yield set(), [each.grounds for each in explanation.provisos]


def has_number(result):
    return any(map(has_number, result)) if isinstance(result, tuple) else result is not None


def named(math):
    return next((leaf.name for leaf in m.leaves(math) if isinstance(leaf, m.Symbol)), "")


# Two bridges are left out for their cost; their girders are among the other examples.
EXAMPLES = [
    path
    for path in sorted(bundled("docs/examples").glob("*.toml"))
    if path.stem not in ("steel1956-bridge", "rc1931-tee-bridge")
]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_operand_of_a_printed_step_is_itself_printed(book, path):
    run = Run(read_members(path, book))
    firsts = {calc: position for position, calc in reversed([*enumerate(run.members.calcs)])}
    for member in map(run.member, firsts.values()):
        trace, printed, operands = member.trace, set(), set()
        explanation = explain_member(trace, References(book), "source", run.members.typed(member.position))
        for names, maths in pieces(explanation):
            printed |= names
            leaves = [leaf for math in maths for leaf in m.leaves(math)]
            operands |= {leaf.name for leaf in leaves if isinstance(leaf, m.Symbol | m.Figure) and leaf.name}
        # Within an item, a value may be printed as the one that it passes on there.
        symbols = {name: trace.calculation.quantity(name).symbol for name in operands}
        of_items = {each.symbol for name, each in trace.calculation.values.items() if each.per and name in printed}
        unprinted = (name for name in operands - printed if not name.endswith(".position"))
        assert [name for name in unprinted if has_number(trace.result(name)) and symbols[name] not in of_items] == []
        verdicts = [each for chapter in explanation.chapters for each in (*chapter.entries, *chapter.rows)]
        shown = {each.name for each in (*verdicts, *explanation.provisos) if each.outcome}
        assert shown >= {name for name, verdict in trace.verdicts.items() if verdict.status}
