"""Signatures, time stamps and other revisions appended to a report. The certificates are made here."""

import socket
from datetime import UTC, datetime
from io import BytesIO

import pytest
from asn1crypto import keys, x509
from audit.reports import Edit
from cryptography import x509 as building
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers, timestamps
from pyhanko_certvalidator.registry import SimpleCertificateStore
from pypdf.annotations import Text

from kijun.audit.files import RECORD

pytestmark = pytest.mark.usefixtures("later_release")


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    asked = []
    monkeypatch.setattr(socket, "getaddrinfo", lambda *given, **_: asked.append(given))
    yield
    assert asked == []


@pytest.fixture(scope="module")
def office():
    """A signer and a time-stamping service."""
    key = rsa.generate_private_key(65537, 2048)
    name = building.Name([building.NameAttribute(building.NameOID.COMMON_NAME, "試験事務所")])
    made = building.CertificateBuilder(name, name, key.public_key(), 1, datetime(2020, 1, 1), datetime(2120, 1, 1))
    certificate = x509.Certificate.load(made.sign(key, hashes.SHA256()).public_bytes(Encoding.DER))
    private = keys.PrivateKeyInfo.load(key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption()))
    clock = timestamps.DummyTimeStamper(certificate, private, fixed_dt=datetime(2030, 4, 1, 9, 30, tzinfo=UTC))
    return signers.SimpleSigner(certificate, private, SimpleCertificateStore()), clock


def signed(content, signer, clock=None, page=1, box=None):
    return signers.sign_pdf(
        IncrementalPdfFileWriter(BytesIO(content)),
        signers.PdfSignatureMetadata("approval"),
        signer,
        timestamper=clock,
        new_field_spec=fields.SigFieldSpec("approval", on_page=page - 1, box=box),
    ).getvalue()


@pytest.fixture(scope="module")
def approved(honest, office):
    return signed(honest, *office, box=(5, 400, 55, 440))


def test_signed_then_annotated_then_time_stamped(verify, approved, office):
    edit = Edit(approved, appended=True)
    edit.writer.add_annotation(2, Text(rect=(8, 400, 30, 420), text="確認済"))
    stamper = signers.PdfTimeStamper(office[1])
    content = stamper.timestamp_pdf(IncrementalPdfFileWriter(BytesIO(edit.content)), "sha256").getvalue()
    ran = verify(content, "--json")
    assert (ran.code, ran.json["findings"]) == (0, [])
    about = {"state": "covers", "name": "試験事務所", "time": "2030-04-01 09:30 UTC", "is_time_stamped": True}
    assert ran.json["signatures"] == [about | {"kind": "signature"}, about | {"kind": "timestamp"}]
    said = verify(content).out
    assert all(
        words in said for words in ("page 1: a signature's box", "covers the report as made", "NOT checked: who issued")
    )


def test_saving_anew_breaks_the_signature_and_not_the_report(verify, approved):
    ran = verify(Edit(approved).content)
    assert ran.code == 0, ran.out
    assert "covers the report as made" not in ran.out
    assert "A signature in it does NOT cover this report" in ran.out.splitlines()[-1]


def test_a_signature_whose_file_was_changed_in_place_is_broken(verify, approved):
    ran = verify(approved.replace(b"D:20000101000000Z", b"D:20000101000001Z", 1), "--json")
    assert [each["state"] for each in ran.json["signatures"]] == ["broken"]


def test_a_signatures_box_over_a_verdict(verify, honest, office):
    page, index = (edit := Edit(honest)).place_of("1/status")
    left, bottom, right, top = map(int, edit.box_of(page, index))
    ran = verify(signed(honest, office[0], page=page, box=(left - 30, bottom - 6, right + 30, top + 6)))
    assert (ran.code, f"page {page}: a signature's box hides or overprints" in ran.out) == (1, True)


def test_a_page_changed_in_a_later_revision_with_its_account(verify, approved):
    edit = Edit(approved, appended=True)
    page, index = edit.place_of_text("Width")
    ran = verify(edit.retype(page, index, "With").with_its_account().content, "--json")
    assert (ran.code, [each["state"] for each in ran.json["signatures"]]) == (1, ["other_content"])
    assert f"page {page}: changed in a later revision of the file." in [
        each["message"]["en"] for each in ran.json["findings"]
    ]


def test_a_change_that_was_then_signed(verify, honest, office):
    edit = Edit(honest, appended=True)
    ran = verify(signed(edit.cover(*edit.place_of_text("Width")).with_its_account().content, office[0]))
    assert (ran.code, "changed in a later revision" in ran.out) == (1, True)


def test_a_record_changed_in_one_revision_and_put_back_in_the_next(verify, honest):
    changed = Edit(honest, appended=True).replace_in(RECORD, "13 t*m", "6.5 t*m").content
    ran = verify(Edit(changed, appended=True).attach(RECORD, Edit(honest).attached(RECORD)).content)
    assert (ran.code, f"{RECORD.name}: replaced in a later revision" in ran.out) == (1, True)
