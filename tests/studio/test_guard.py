"""Who is let in, and what can be reached. Every request goes to the test's own studio."""

import signal
import socket
import subprocess
import sys

import httpx
import pytest
from studio.using import ALLOWABLES, serving

from kijun.files import bundled
from kijun.studio.guard import MOST_BYTES
from kijun.studio.server import Studio

PACK = {"name": "office", "title_ja": "社内", "title_en": ""}
ROW = {"document": {"members": [{"id": "G1", "calc": "rc1931.rect"}]}}


def test_the_command_prints_an_address_on_loopback_and_stops_on_an_interrupt(tmp_path):
    command = [sys.executable, "-m", "kijun", "studio", tmp_path / "new", "--no-browser", "--lang", "en"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            with httpx.Client(trust_env=False, follow_redirects=True, timeout=60) as visitor:
                page = visitor.get(address)
            assert "Start a check" in page.text and "token" not in str(page.url)
        finally:
            process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0 and "Traceback" not in process.stderr.read()
    assert list((tmp_path / "new").iterdir()) == []


def test_a_named_file_is_opened_in_its_own_folder(tmp_path, cli, monkeypatch):
    started = []
    monkeypatch.setattr(Studio, "run", lambda studio: started.append(studio.desk))
    assert cli("studio", tmp_path / "beams.csv", "--no-browser").code == 2 and not list(tmp_path.iterdir())
    (tmp_path / "beams.csv").touch()
    assert cli("studio", tmp_path / "beams.csv", "--no-browser").code == 0
    assert [(desk.workspace.folder.root, desk.opens) for desk in started] == [(tmp_path, "beams.csv")]


def test_a_port_in_use_or_a_file_for_a_folder_is_a_message(tmp_path, cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ran = cli("studio", tmp_path, "--port", taken.getsockname()[1], "--no-browser")
    assert ran.code == 2 and "--port" in ran.err
    (tmp_path / "file").touch()
    ran = cli("studio", tmp_path / "file", "--no-browser")
    assert ran.code == 2 and "Cannot be a working folder" in ran.err


def test_nothing_is_served_without_the_token(studio):
    with httpx.Client(base_url=studio.origin, trust_env=False) as stranger:
        for path in ("/", "/?token=", "/?token=wrong", "/?token=鍵", "/assets/main.js", "/fonts/400"):
            assert stranger.get(path).status_code == 403
        assert stranger.post("/api/pulse").status_code == 403
        cookie = stranger.get(studio.address).headers["set-cookie"]
        assert "HttpOnly" in cookie
        assert stranger.post("/api/pulse").status_code == 200
        wrong = {"cookie": cookie.partition("=")[0] + "=wrong"}
        assert stranger.post("/api/pulse", headers=wrong).status_code == 403


def test_other_origins_and_hosts_are_refused_even_with_the_token(client, studio, folder):
    port = studio.origin.rpartition(":")[2]
    for headers in (
        {"origin": "https://elsewhere.invalid"},
        {"origin": "http://127.0.0.1:1"},
        {"origin": "null"},
        {"host": f"elsewhere.invalid:{port}"},
        {"host": f"elsewhere.invalid:{port}", "origin": f"http://elsewhere.invalid:{port}"},
        {"sec-fetch-site": "cross-site"},
        {"sec-fetch-site": "same-site"},
    ):
        assert client.post("/api/additions/pack", json=PACK, headers=headers).status_code == 403, headers
    assert list(folder.iterdir()) == []
    assert client.post("/api/additions/pack", json=PACK, headers={"origin": studio.origin}).status_code == 200


def test_pages_may_load_nothing_from_elsewhere_and_have_their_font(client):
    policy = client.get("/").headers["content-security-policy"]
    assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
    assert client.get("/fonts/400").content.startswith(b"OTTO")
    assert client.get("/assets/..%2Fpage.html").status_code == client.get("/docs").status_code == 404


def test_a_request_that_is_too_large_or_malformed_gets_a_message(client):
    assert client.post("/api/projects/upload", content=bytes(MOST_BYTES + 1)).status_code == 413
    for path in ("result", "verdicts", "export", "drafts/check", "rules/save", "report"):
        for content in (
            b"{",
            b"[]",
            b'{"document": {"members": []}}',
            b'{"document": {"members": [{"id": "\\ud800"}]}}',
        ):
            answer = client.post(f"/api/{path}", content=content, headers={"content-type": "application/json"})
            assert answer.status_code == 422 and "problem" in answer.json()["html"], (path, content)


def test_no_name_leads_out_of_the_folder(client, folder):
    outside = folder.parent / "outside.toml"
    outside.write_text('[[members]]\nid = "SECRET"\ncalc = "rc1931.rect"\n', encoding="utf-8")
    (folder / "link.toml").symlink_to(outside)
    before = {path: path.read_bytes() for path in folder.parent.rglob("*") if path.is_file()}
    signed = {"text": "#", "digest": "", "by": "a", "reason": "b"}
    for name in ("../outside.toml", str(outside), "..\\outside.toml", "link.toml", "rc1931/../../../outside.rule"):
        for path, body in {
            "projects/read": {"name": name},
            "projects/read?example": {"example": name},
            "unsaved/keep": {"tab": name, "state": {}},
            "unsaved/take": {"note": name, "tab": name},
            "projects/save": ROW | {"name": name, "digest": ""},
            "rules/file": {"file": name},
            "rules/save": signed | {"file": name},
            "rules/undo": {"pack": name, "number": 1},
            "drafts/keep": {"edit": signed | {"file": name}},
            "additions/pack": PACK | {"name": name},
        }.items():
            answer = client.post(f"/api/{path}", json=body)
            assert answer.status_code == 422 and "SECRET" not in answer.text, (path, name)
    assert {path: path.read_bytes() for path in folder.parent.rglob("*") if path.is_file()} == before


def test_rules_that_do_not_load_or_are_unsigned_are_not_saved(client, folder):
    saved = client.post("/api/rules/file", json={"file": ALLOWABLES}).json()["saved"]
    order = {"file": ALLOWABLES, "digest": saved["digest"], "by": "a", "reason": "b"}
    for text, change in ((saved["text"] + "clause\n", {}), (saved["text"] + "#\n", {"reason": " "})):
        assert client.post("/api/rules/save", json=order | change | {"text": text}).status_code == 422
        assert client.post("/api/rules/file", json={"file": ALLOWABLES}).json()["draft"]["text"] == text
    assert not (folder / "rules").exists()


def test_the_built_in_packs_cannot_be_a_working_folder(tmp_path):
    (tmp_path / "rules").symlink_to(bundled("rules"))
    with serving(Studio(tmp_path, "en")) as studio, httpx.Client(trust_env=False) as visitor:
        visitor.get(studio.address)
        answer = visitor.post(f"{studio.origin}/api/additions/pack", json=PACK)
    assert answer.status_code == 422 and not (bundled("rules") / "office").exists()


@pytest.mark.parametrize("row", [{}, {"id": "G1", "calc": "nothing"}, {"id": 1, "calc": "rc1931.rect", "waive": 3}])
def test_a_row_that_makes_no_sense_is_an_error(client, row):
    body = {"document": {"members": [row]}}
    assert client.post("/api/verdicts", json=body).json()["rows"][0]["standing"] == "error"
    assert 'class="badge error"' in client.post("/api/result", json=body).json()["html"]
