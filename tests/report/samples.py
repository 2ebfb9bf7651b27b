"""Members for the tests of reports, and ways to read the result."""

import pypdfium2
from typeset.calculator import of_class, on_one_line, words_of

# By the standard's equations 5 to 9: σc = 40.85 and σs = 898.7 kgf/cm², against 53.33 and 1,200.
BEAM = {"id": "G1", "calc": "rc1931.rect", "b": "30 cm", "d": "55 cm", "As": "4-φ22", "M": "6.5 t·m"}
BEAM["sigma_28"] = "160 kg/cm2"
FAILING = BEAM | {"id": "G2", "M": "13 t·m"}


MM = 72 / 25.4
LEFT, BOTTOM, RIGHT, TOP = 22 * MM, 18 * MM, (210 - 15) * MM, (297 - 20) * MM


def without(member, name):
    return {key: value for key, value in member.items() if key != name}


def texts(page, kind):
    return [words_of(each) for each in of_class(page, kind)]


def entry(page, label):
    """The first step or check whose heading holds `label`."""
    return next(each for each in of_class(page, "entry") if label in texts(each, "label")[0])


def lines(element):
    return [on_one_line(each) for each in of_class(element, "math")]


def by_id(page, name):
    (found,) = (each for each in page.iter() if each.get("id") == name)
    return found


def text_boxes(page):
    """Those of a PDF page, without the lines of its running head and foot."""
    text = page.get_textpage()
    for box in map(text.get_rect, range(text.count_rects())):
        is_running = TOP + 3 * MM < box[1] < box[3] < TOP + 8 * MM or 7 * MM < box[1] < box[3] < 11 * MM
        if not (is_running and LEFT - 1 < box[0] < box[2] < RIGHT + 1):
            yield box


def outside_the_margins(pdf):
    return [
        (number, page.get_textpage().get_text_bounded(left, bottom, right, top))
        for number, page in enumerate(pypdfium2.PdfDocument(pdf), 1)
        for left, bottom, right, top in text_boxes(page)
        if not (left > LEFT - 1 and right < RIGHT + 1 and bottom > BOTTOM - 1 and top < TOP + 1)
    ]


def page_texts(pdf):
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pypdfium2.PdfDocument(pdf)]
