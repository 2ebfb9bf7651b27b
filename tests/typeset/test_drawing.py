import re
from xml.etree import ElementTree

import pytest

from kijun.evaluate.run import Run
from kijun.files import bundled
from kijun.members.project import members_from_document
from kijun.members.read import read_members
from kijun.typeset.drawing import drawings_of

RULE = """calc plate "板" / "Plate"
  input b [cm] > 0 "幅" / "Width"
  input h [m] > 0 "高さ" / "Depth"
  input hole [cm] > 0 "穴" / "Hole"
  results b
  drawing "平面" / "Plan"
    outline (0, 0), (b, 0), (b, h), (0, h)
    dimension (0, 0), (b, 0), b
    circle (b / 2, h / 2), hole / 2
    text (0, h), "<b>&" / "<b>&"
"""


def drawn(make_book, **inputs):
    book = make_book(RULE)
    members = members_from_document({"members": [{"id": "P", "calc": "test.plate", **inputs}]}, book, "test")
    (picture,) = drawings_of(Run(members).member(0).trace, "en")
    return ElementTree.fromstring(picture.svg)


def named(svg, tag):
    return [element for element in svg.iter() if element.tag.endswith(tag)]


def test_a_users_own_drawing_is_to_scale_with_its_dimension(make_book):
    svg = drawn(make_book, b="30 cm", h="0.6 m", hole="10 cm")
    numbers = [float(each) for each in re.findall(r"-?[\d.]+", named(svg, "path")[0].get("d"))]
    width, height = (max(axis) - min(axis) for axis in (numbers[::2], numbers[1::2]))
    assert height / width == pytest.approx(2, rel=0.01)
    assert float(named(svg, "circle")[0].get("r")) / width == pytest.approx(1 / 6, rel=0.01)
    assert "b = 30 cm" in "".join(svg.itertext()).replace("\xa0", " ")


def test_a_shape_that_lacks_an_input_is_left_out_and_words_stay_words(make_book):
    svg = drawn(make_book, b="30 cm", h="0.6 m")
    assert named(svg, "circle") == []
    assert "<b>&" in "".join(svg.itertext())


def test_in_a_thin_slab_no_caption_lies_on_a_line(book):
    slab = {"id": "S", "calc": "rc1931.rect", "b": "1 m", "d": "16 cm", "As": "φ16@125", "M": "2 t·m"}
    members = members_from_document({"members": [slab | {"sigma_28": "180 kg/cm2"}]}, book, "test")
    (picture,) = drawings_of(Run(members).member(0).trace, "en")
    svg = ElementTree.fromstring(picture.svg)
    assert len(named(svg, "text")) == 6
    assert named(svg, "rect") == []  # one that must lie on a line gets a white ground


@pytest.mark.parametrize("example", ["rc1931-sections", "rc1931-beam", "steel1956-girder", "steel1956-truss"])
def test_the_examples_are_drawn(book, example):
    run = Run(read_members(bundled("docs/examples") / f"{example}.toml", book))
    pictures = [picture for member in run for picture in drawings_of(member.trace, "both")]
    assert pictures
    for picture in pictures:
        assert named(ElementTree.fromstring(picture.svg), "path")
        assert not re.search(r"\b(nan|inf)\b", picture.svg)
