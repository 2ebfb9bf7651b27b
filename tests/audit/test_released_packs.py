"""The list of released packs is complete, and only grows."""

import shutil
import subprocess

from kijun.graph.folders import built_in_packs, pack_files
from kijun.graph.pack import Pack
from kijun.graph.released import LIST, entries, list_built_in_packs

LISTED = entries(LIST.read_text(encoding="utf-8"))
OF_COMMIT_554039E = {
    ("composite1997", "d1ca74e03f41fc194445114319f4b526923ba5900f27032e0bfa9e797156160c"),
    ("railseismic", "222eb56b42951a5ff44e2f1cb83e95817dfd36712d2402bfef2aad6b816a8ec0"),
    ("rc1931", "9b1559bbe42ef7352d0128252fd21d73e656ef81a40771807ce2a43339832b4d"),
    ("steel1956", "ac181152bba1f57801948af6fc43e4c2fceca967f1eba66adb72403761ffebcf"),
}


def test_every_built_in_pack_is_listed():
    unlisted = [pack.name for pack in built_in_packs().values() if (pack.name, pack.digest) not in LISTED]
    assert unlisted == [], "reports would call these edited; run: make list-packs"


def test_no_pack_has_left_the_list():
    """As far back as this clone's history goes, if it has any."""
    command = ["git", "log", "--patch", "--format=", "--", LIST.name]
    log = subprocess.run(command, cwd=LIST.parent, capture_output=True, text=True).stdout if shutil.which("git") else ""
    added = entries("\n".join(line[1:] for line in log.splitlines() if line.startswith("+") and line[1:2] != "+"))
    assert (OF_COMMIT_554039E | added) - LISTED == set()


def test_listing_appends_once_and_reads_a_list_saved_on_windows(tmp_path):
    (path := tmp_path / "list.txt").write_bytes(b"# note\r\nold 1234\r\n")
    assert (list_built_in_packs(path), list_built_in_packs(path)) == (list(built_in_packs()), [])
    current = {(pack.name, pack.digest) for pack in built_in_packs().values()}
    assert entries(path.read_text()) == {("old", "1234")} | current


def test_a_pack_checked_out_on_windows_has_the_same_digest(tmp_path):
    pack = built_in_packs()["rc1931"]
    for name, text in pack.files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(text.replace("\n", "\r\n").encode("utf-8-sig"))
    assert Pack(pack.name, pack_files(tmp_path)).digest == pack.digest
