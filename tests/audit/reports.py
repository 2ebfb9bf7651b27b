"""Makes reports, and changes them as a PDF editor would."""

import json
import re
import zlib
from io import BytesIO

from pypdf import PdfReader, PdfWriter
from pypdf.generic import NameObject, StreamObject

from kijun.audit.digests import Digests
from kijun.audit.files import PAGES
from kijun.audit.painting import Painter
from kijun.audit.seal import sealed
from kijun.graph.folders import built_in_packs
from kijun.graph.released import released
from kijun.members.project import members_from_document
from kijun.report.render import Options, make_report

BEAM = {"calc": "rc1931.rect", "b": "30 cm", "d": "55 cm", "As": "4-φ22", "M": "6.5 t*m", "sigma_28": "160 kg/cm2"}


def made(book, members, **options):
    read = members_from_document({"members": members}, book, "test")
    return sealed(make_report(read, book, Options(**options), ".pdf")).content


def stricter_files():
    """The 1931 pack, allowing a fifth of the strength in bending in place of a third."""
    files = built_in_packs()["rc1931"].files
    changed = {path: text.replace("sigma_28 / 3, at most", "sigma_28 / 5, at most") for path, text in files.items()}
    assert changed != files
    return changed


def release(monkeypatch, pack):
    """Builds a pack in, and lists it as released."""
    monkeypatch.setitem(built_in_packs(), pack.name, pack)
    listed = released() | {(pack.name, pack.digest)}
    monkeypatch.setattr("kijun.graph.released.released", lambda: listed)


class Edit:
    """Pages are numbered from 1."""

    def __init__(self, content, appended=False):
        """`appended` saves the changes as a later revision, after the file as it was."""
        self.writer = (
            PdfWriter(BytesIO(content), incremental=True) if appended else PdfWriter(clone_from=BytesIO(content))
        )
        self.head, *self.account = map(json.loads, self.attached(PAGES).splitlines())

    @property
    def content(self):
        self.writer.write(saved := BytesIO())
        return saved.getvalue()

    def _stream(self, attachment):
        names = self.writer.root_object["/Names"]["/EmbeddedFiles"]["/Names"]
        return names[names.index(attachment.name) + 1].get_object()["/EF"]["/F"]

    def attached(self, attachment):
        return zlib.decompress(StreamObject.get_data(self._stream(attachment)))

    def attach(self, attachment, content):
        StreamObject.set_data(self._stream(attachment), zlib.compress(content, 1))
        return self

    def replace_in(self, attachment, old, new):
        assert old.encode() in self.attached(attachment)
        return self.attach(attachment, self.attached(attachment).replace(old.encode(), new.encode(), 1))

    def place_of(self, path):
        """The page that first prints a result, and the position of its text there."""
        marks = ((number, mark) for number, page in enumerate(self.account, 1) for mark in page["marks"])
        return next((number, pieces[0]) for number, (marked, _, pieces) in marks if marked == path)

    def place_of_text(self, text):
        pages = enumerate(self.account, 1)
        return next((number, page["text"].index(text)) for number, page in pages if text in page["text"])

    def place_in_formula(self, text):
        """Where a number is an operand: it is no result, and the page has results before it."""
        for number, page in enumerate(self.account, 1):
            results = [pieces[0] for path, _, pieces in page["marks"] if "/values/" in path]
            marked = {index for _, _, pieces in page["marks"] for index in pieces}
            order = [index for index in page["reading"] if index in results or index not in marked]
            after = order[min(map(order.index, results), default=len(order)) :]
            for index in (index for index in after if index not in marked and text in page["text"][index]):
                return number, index
        raise LookupError(text)

    def box_of(self, number, index):
        return self._piece(number, index).box

    def _piece(self, number, index):
        return Painter().read(self.writer.pages[number - 1]).pieces[index]

    def _drawing(self, number):
        return self.writer.pages[number - 1]["/Contents"].get_data()

    def _draw(self, number, operators):
        stream = StreamObject()
        stream.set_data(operators)
        self.writer.pages[number - 1][NameObject("/Contents")] = self.writer._add_object(stream)
        return self

    def retype(self, number, index, text):
        drawing, origin = self._drawing(number), self._piece(number, index).origin
        shown = re.finditer(rb"(\S+) (\S+) Tm\s[^\[]*\[(.*?)\] TJ", drawing)
        found = next(each for each in shown if (float(each[1]), float(each[2])) == origin)
        name = re.findall(rb"(/\S+) \S+ Tf", drawing[: found.end()])[-1].decode()
        table = self.writer.pages[number - 1]["/Resources"]["/Font"][name]["/ToUnicode"].get_data()
        codes = {int(char, 16): code for code, char in re.findall(rb"<(\w+)> <(\w+)>", table)}
        glyphs = b"<" + b"".join(codes[ord(char)] for char in text) + b">"
        return self._draw(number, drawing[: found.start(3)] + glyphs + drawing[found.end(3) :])

    def cover(self, number, index):
        x, y = self._piece(number, index).point
        patch = f"\nQ 1 g {x - 5:.2f} {y - 5:.2f} 25 12 re f".encode()
        return self._draw(number, b"q\n" + self._drawing(number) + patch)

    def move(self, number, index, down):
        x, y = self._piece(number, index).origin
        drawing = self._drawing(number)
        found = next(
            each for each in re.finditer(rb"(\S+) (\S+) Tm", drawing) if (float(each[1]), float(each[2])) == (x, y)
        )
        return self._draw(number, drawing[: found.start(2)] + b"%.2f" % (y + down) + drawing[found.end(2) :])

    def with_its_account(self):
        """Brings the record's account of the pages into line with them."""
        reader = PdfReader(BytesIO(self.content))
        digests = Digests(reader)
        for page, stored in zip(reader.pages, self.account, strict=True):
            stored |= {"digests": digests.of_page(page), "text": [each.text for each in Painter().read(page).pieces]}
        return self.attach(PAGES, "\n".join(map(json.dumps, [self.head, *self.account])).encode())
