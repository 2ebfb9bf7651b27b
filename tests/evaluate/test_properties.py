import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kijun
from kijun.evaluate.as_json import member_json
from kijun.evaluate.run import Run
from kijun.files import bundled
from kijun.graph.nodes import Convert, Ref
from kijun.members.project import members_from_document, project_document
from kijun.members.read import read_members

G = 9.80665
# How many of each unit make one of the first.
LENGTHS = {"cm": 1, "mm": 10, "m": 0.01}
AREAS = {"cm2": 1, "mm2": 100, "m2": 1e-4}
MOMENTS = {"kgf*cm": 1, "t·m": 1e-5, "kN*m": G * 1e-5, "N*mm": G * 10}
STRESSES = {"kgf/cm2": 1, "MPa": G / 100, "t/m2": 10, "kN/m2": G * 10}
FAMILIES = {"b": LENGTHS, "d": LENGTHS, "As": AREAS, "M": MOMENTS, "sigma_28": STRESSES}

beams = st.fixed_dictionaries(
    {
        "b": st.floats(15, 120),
        "d": st.floats(10, 150),
        "As": st.floats(2, 90),
        "M": st.floats(1e3, 5e6),
        "sigma_28": st.floats(90, 260),
    }
)
units = st.fixed_dictionaries({name: st.sampled_from(list(family)) for name, family in FAMILIES.items()})
OWN_UNITS = {name: next(iter(family)) for name, family in FAMILIES.items()}
LIBRARY = kijun.load()


def checked(beam, unit):
    return LIBRARY.check("rc1931.rect", {f"{n} [{unit[n]}]": [x * FAMILIES[n][unit[n]]] for n, x in beam.items()})


@given(beams, units)
def test_other_units_give_the_same_values_and_verdict(beam, unit):
    own, other = checked(beam, OWN_UNITS), checked(beam, unit)
    assert other.status == own.status
    for name in ("k", "j", "sigma_c", "sigma_s", "sigma_ca"):
        assert other[name] == pytest.approx(own[name], rel=1e-12)


@given(beams, units)
def test_a_member_exactly_on_a_limit_passes_in_any_units(beam, unit):
    b, d, area = beam["b"], beam["d"], beam["As"]
    x = 15 * area / b * (np.sqrt(1 + 2 * b * d / (15 * area)) - 1)
    resistance = min(min(beam["sigma_28"] / 3, 65) * b * x / 2, 1200 * area) * (d - x / 3)
    assert checked(beam | {"M": resistance}, unit).status == "ok"
    assert checked(beam | {"M": resistance * (1 + 1e-7)}, unit).status == "ng"


@pytest.fixture(scope="module")
def example_members(book):
    paths = sorted(bundled("docs/examples").glob("*.toml"))
    return [member for path in paths for member in project_document(read_members(path, book))["members"]]


def altered(member, random):
    """The member with one input dropped, or one scaled: enough to change its branches and its status."""
    name = random.choice([name for name in member if name not in ("id", "case", "calc")])
    number, _, unit = str(member[name]).partition(" ")
    if random.random() < 0.25 or not number.replace(".", "", 1).isdigit():
        return {key: value for key, value in member.items() if key != name}
    return member | {name: f"{float(number) * random.choice([0, -1, 0.1, 0.5, 2, 10])} {unit}".strip()}


def test_a_member_gives_the_same_result_alone_and_among_others(book, example_members):
    random = np.random.default_rng(1931)
    entries = [
        altered(member, random) | {"id": f"{i}-{j}"} for i, member in enumerate(example_members) for j in range(6)
    ]
    together = Run(members_from_document({"members": entries}, book, "all"))
    assert len(set(together.codes.tolist())) >= 4
    for group, results in zip(together.members.groups, together.results, strict=True):
        for row, position in enumerate(group.positions):
            (alone,) = Run(members_from_document({"members": [entries[position]]}, book, "one")).results
            assert alone.status[0] == results.status[row] == results.trace(row).status.word, entries[position]
            assert np.array_equal(alone.ratio, results.ratio[[row]], equal_nan=True)
            for name in results.calculation.results:
                assert np.array_equal(alone.numbers(name), results.numbers(name)[[row]], equal_nan=True), name


def test_every_value_and_check_of_every_example_cites_a_clause(book, example_members):
    entries = [member | {"id": str(index)} for index, member in enumerate(example_members)]
    for member in Run(members_from_document({"members": entries}, book, "all")):
        printed = json.loads(json.dumps(member_json(member), allow_nan=False))
        for name, each in (printed["values"] | printed["checks"]).items():
            formula = member.trace.steps[name].formula if name in member.trace.steps else None
            repeated = formula.operand if isinstance(formula, Convert) else formula
            source = repeated.name if isinstance(repeated, Ref) else name
            is_an_input = source in printed["inputs"] or source in member.trace.calculation.fields
            assert each["cites"] or is_an_input, (member.calc, name)
            assert all(book.block(clause) for clause in each["cites"])
