"""Users' text stays text, and an office's templates reach nothing outside their folder."""

import base64
import http.server
import io
import re
import threading

import pytest
from PIL import Image
from pypdf import PdfReader
from report.samples import BEAM, page_texts, texts
from typeset.calculator import of_class, parsed, words_of

from kijun.problems import KijunError
from kijun.report.fonts import Fonts

NAMES = ["=1+1", "<b>", "{{ 7*7 }}", '"><script>x</script>', "</style>{0}", "a&amp;b"]


def png():
    Image.new("RGB", (37, 11), "navy").save(content := io.BytesIO(), "PNG")
    return content.getvalue()


def image_sizes(content):
    return {image.image.size for image in PdfReader(io.BytesIO(content)).pages[0].images}


@pytest.fixture
def server():
    """A web server of our own, and what it was asked for."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as listening:
        threading.Thread(target=listening.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{listening.server_port}", asked
        listening.shutdown()


def test_names_stay_text_in_html(report_on):
    def report(names):
        signed = {"by": names[1], "reason": names[2]}
        members = [BEAM | {"id": name, "case": name, "waive": {"steel": signed}} for name in names]
        broken = [BEAM | {"id": "X", "b": names[3], names[1]: 1}, {"id": "Y", "calc": names[3]}]
        project = dict(zip(("structure", "client", "document", "notes", "title", "date"), names, strict=True))
        return parsed(report_on(*members, *broken, project=project).content.decode())

    page, harmless = report(NAMES), report([f"name{number}" for number in range(len(NAMES))])
    assert [each.tag for each in page.iter()] == [each.tag for each in harmless.iter()]
    for name in NAMES:
        assert f"{name}（{name}）" in texts(page, "contents")[0]
    assert words_of(page.find("head/title")) == NAMES[4]


def test_names_stay_text_in_a_pdf(report_on):
    members = [BEAM | {"id": name} for name in NAMES]
    content = report_on(*members, suffix=".pdf", detail="none", project={"title": " ".join(NAMES[:4])}).content
    summary = page_texts(content)[1].replace(" ", "")
    assert all(name.replace(" ", "") in summary for name in NAMES)
    assert PdfReader(io.BytesIO(content)).metadata.title == " ".join(NAMES[:4])


def test_no_url_is_fetched_and_no_named_file_is_read(report_on, server, tmp_path):
    url, asked = server
    (tmp_path / "private.png").write_bytes(png())
    (tmp_path / "private.css").write_text(".cover::after { content: 'LEAKED' }")
    tags = "".join(
        f'<img src="{base}/private.png"><link rel="stylesheet" href="{base}/private.css">'
        f'<a rel="attachment" href="{base}/private.css">x</a>'
        for base in (url, tmp_path.as_uri())
    )
    (office := tmp_path / "office").mkdir()
    (office / "cover.html").write_text(tags + '<img src="{{ logo }}">{{ title }}')
    (office / "style.css").write_text(f".cover {{ background: url({url}/back.png) }}")
    pictures = f'<image href="{url}/a.png"/><image href="{tmp_path.as_uri()}/private.png"/><text y="20">鷗</text>'
    (office / "logo.svg").write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30">{pictures}</svg>', "utf-8"
    )
    content = report_on(BEAM, suffix=".pdf", detail="none", project={"title": tags}, templates=office).content
    assert asked == []
    assert image_sizes(content) == set()
    assert "鷗" in page_texts(content)[0]
    assert "LEAKED" not in page_texts(content)[0]
    assert "private.css" not in PdfReader(io.BytesIO(content)).attachments


def test_an_office_sets_its_logo_cover_and_styles(report_on, tmp_path):
    (tmp_path / "Logo.PNG").write_bytes(png())
    (tmp_path / "cover.html").write_text('<img src="{{ logo }}">架空設計 {{ title }}{{ seals }}', encoding="cp932")
    (tmp_path / "style.css").write_text("#summary::after { content: '（社内様式）' }", encoding="utf-8-sig")
    content = report_on(BEAM, suffix=".pdf", detail="none", project={"title": "<i>橋"}, templates=tmp_path).content
    cover, summary, *_ = page_texts(content)
    assert image_sizes(content) == {(37, 11)}
    assert "架空設計 <i>橋 Designed Checked Approved" in cover
    assert "（社内様式）" in summary


def test_an_own_cover_keeps_the_notice_of_edited_rules(page_on, make_book, tmp_path):
    (tmp_path / "cover.html").write_text("Ours")
    rules = make_book(
        'clause 1 "板" / "Plate"\n  source mechanics\n  summary "板。" / "Plate."\n  y "y" / "y"\n    = 1\n'
    )
    page = page_on({"id": "P", "calc": "test:1"}, rules=rules, templates=tmp_path)
    assert words_of(of_class(page, "cover")[0]) == "This report uses edited or added rules (test). Ours"


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("cover.html", b"\n{{ title.__class__.__mro__ }}", r"cover.html:2.*unsafe"),
        ("cover.html", b"{% include 'style.css' %}", "cover.html:1"),
        ("cover.html", b"\n\n{{ titel }}", r"(?s)cover.html:3.*titel.*title, structure"),
        ("cover.html", b"{% if %}", "cover.html:1"),
        ("logo.png", b"not a picture", "not an image"),
        ("logo.png", png()[:30], "not an image"),
        ("logo.svg", b"<svg><g></svg>", "not an image"),
        ("style.css", b"\x81\xff\x81", "encoding"),
        ("notes.txt", b"", "holds no template"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_template_is_refused_with_its_place(report_on, tmp_path, name, content, said):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(KijunError) as refusal:
        report_on(BEAM, templates=tmp_path)
    assert re.search(said, refusal.value.render("en"))


def test_another_font_is_never_used_silently(report_on, tmp_path):
    face = base64.b64encode(Fonts(["Contents"]).file(700)).decode()
    own = f"@font-face {{ font-family: Ours; src: url(data:font/otf;base64,{face}) }} .contents h1 {{ font-family: Ours }}"
    (tmp_path / "style.css").write_text(own)
    report = report_on(BEAM, suffix=".pdf", detail="none", templates=tmp_path)
    assert "the PDF uses Ours" in report.warnings[0].en
    assert "Contents" in page_texts(report.content)[1]
