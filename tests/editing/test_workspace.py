import codecs
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from editing.sample_rules import MANIFEST, OFFICE, RULES

from kijun.editing import folder
from kijun.editing.changes import Entry, read_log, recorded_changes, with_entry
from kijun.editing.saving import Conflict, last_save, save, undo
from kijun.editing.workspace import Workspace
from kijun.files import bundled
from kijun.graph.folders import built_in_packs
from kijun.graph.rulebook import Rulebook
from kijun.problems import KijunError, refusal
from kijun.text import Text

FILE = "test/a.rule"


@pytest.fixture
def home(tmp_path):
    pack = tmp_path / "work/rules/test"
    pack.mkdir(parents=True)
    (pack / "pack.toml").write_bytes(MANIFEST.encode())
    (pack / "a.rule").write_bytes(RULES.encode())
    return pack


@pytest.fixture
def workspace(home):
    return Workspace(home.parents[1])


def change(workspace, old="most 65", new="most 60", file=FILE, **others):
    current = workspace.file(file)
    arguments = {"digest": current.digest, "by": "照査担当者", "reason": 'コア試験 "A"\\'} | others
    return save(workspace, file, current.text.replace(old, new, 1), **arguments)


def contents(path):
    return {each.relative_to(path): each.read_bytes() for each in path.rglob("*") if each.is_file()}


def link(path, target):
    try:
        path.symlink_to(target)
    except OSError:
        pytest.skip("links cannot be made here")


def test_a_built_in_pack_is_copied_edited_and_comes_back_exactly(tmp_path):
    workspace, shipped = Workspace(tmp_path), contents(bundled("rules") / "rc1931")
    assert workspace.book().packs == built_in_packs() and not list(tmp_path.iterdir())
    file = workspace.book().block("rc1931:74").span.source.name
    change(workspace, "= 1200 [", "= 1100 [", file)

    pack = Rulebook.open(tmp_path / "rules").packs["rc1931"]
    (entry,) = recorded_changes(pack)
    assert not pack.built_in and pack.digest == workspace.book().packs["rc1931"].digest
    assert (entry.date, entry.by, entry.reason) == (date.today().isoformat(), "照査担当者", 'コア試験 "A"\\')
    assert "第74条" in entry.what[0].ja and entry.what[0].en.endswith("1200 [kgf/cm2] → 1100 [kgf/cm2]")
    assert contents(bundled("rules") / "rc1931") == shipped

    undo(Workspace(tmp_path), "rc1931", 1)
    assert contents(tmp_path / "rules/rc1931") == shipped
    assert workspace.book().packs["rc1931"] is built_in_packs()["rc1931"]


def test_saves_are_undone_last_first_and_only_once(workspace, home):
    states = [contents(home)]
    change(workspace)
    states.append(contents(home))
    save(workspace, "test/more/b.rule", "# later\n", digest="", by="a", reason="b")
    assert [entry.file for entry in recorded_changes(workspace.book().packs["test"])] == ["a.rule", "more/b.rule"]
    with pytest.raises(Conflict):
        undo(workspace, "test", 1)
    for number in (2, 1):
        undo(workspace, "test", number)
        assert contents(home) == states.pop()
    assert last_save(workspace, "test") is None
    change(workspace)
    with pytest.raises(Conflict):
        undo(workspace, "test", 1)


@pytest.mark.parametrize(
    "encode",
    [
        lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
        lambda text: codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"),
        lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
        lambda text: text.replace("\n", "\r\n", 9).rstrip().encode(),
    ],
)
def test_encoding_marks_and_line_ends_stay(workspace, home, encode):
    (home / "a.rule").write_bytes(encode(RULES))
    change(workspace)
    assert (home / "a.rule").read_bytes() == encode(RULES.replace("most 65", "most 60"))


def test_a_browsers_line_ends_do_not_enter_the_file(workspace, home):
    text = RULES.replace("most 65", "most 60")
    save(workspace, FILE, text.replace("\n", "\r\n"), digest=workspace.file(FILE).digest, by="a", reason="b")
    assert (home / "a.rule").read_bytes() == text.encode()


@pytest.mark.parametrize(
    ("new", "others", "message"),
    [("most 60", {"by": " "}, "Who"), ("most 60", {"reason": "\n"}, "Why"), ("most 60 [cm] *", {}, "test/a.rule:31")],
)
def test_a_refused_save_leaves_the_rules_and_keeps_the_draft(workspace, home, new, others, message):
    before = contents(home)
    with pytest.raises(KijunError, match=message):
        change(workspace, new=new, **others)
    assert contents(home) == before
    assert Workspace(home.parents[1]).kept_draft(FILE).text == RULES.replace("most 65", new)
    change(workspace)
    assert workspace.kept_draft(FILE) is None


def test_a_file_changed_meanwhile_is_never_overwritten(workspace, home):
    digest, theirs = workspace.file(FILE).digest, (RULES + "# theirs\n").encode()
    (home / "a.rule").write_bytes(theirs)
    with pytest.raises(Conflict):
        change(workspace, digest=digest)
    assert (home / "a.rule").read_bytes() == theirs and "most 60" in workspace.kept_draft(FILE).text
    change(workspace)
    (home / "a.rule").write_bytes(theirs + b"# again\n")
    with pytest.raises(Conflict):
        undo(workspace, "test", 1)
    assert (home / "a.rule").read_bytes().endswith(b"again\n")


def test_a_file_changed_while_the_rules_are_checked_is_a_conflict_too(workspace, home, monkeypatch):
    draft = workspace.draft

    def slow_draft(*arguments):
        (home / "a.rule").write_bytes((RULES + "# theirs\n").encode())
        return draft(*arguments)

    monkeypatch.setattr(workspace, "draft", slow_draft)
    with pytest.raises(Conflict):
        change(workspace)
    assert workspace.file(FILE).text.endswith("theirs\n") and not (home / "changes.toml").exists()


def test_of_two_tabs_that_save_at_once_one_wins(workspace):
    digest = workspace.file(FILE).digest
    with ThreadPoolExecutor(2) as pool:
        saves = [pool.submit(save, workspace, FILE, f"{RULES}# {n}\n", digest=digest, by="a", reason="b") for n in "12"]
    assert {type(each.exception()) for each in saves} == {Conflict, type(None)}
    assert len(recorded_changes(workspace.book().packs["test"])) == 1


def test_a_locked_file_leaves_no_entry_in_the_log(workspace, home, monkeypatch):
    write_file, before = folder.write_file, contents(home)

    def locked(path, content):
        if path.name == "a.rule":
            raise refusal(path, Text.same("locked"))
        write_file(path, content)

    monkeypatch.setattr(folder, "write_file", locked)
    with pytest.raises(KijunError, match="locked"):
        change(workspace)
    assert contents(home) == before and last_save(workspace, "test") is None


def test_rules_broken_in_a_text_editor_can_be_mended(workspace, home):
    (home / "a.rule").write_bytes(RULES.replace("most 65", "most most").encode())
    with pytest.raises(KijunError):
        workspace.book()
    assert FILE in workspace.files()
    change(workspace, "most most", "most 65")
    assert workspace.book() is workspace.book()


def test_an_undo_that_would_break_another_pack_is_refused(workspace):
    change(workspace, "clause 3", "clause 4")
    file = workspace.new_pack("office", Text('社内 "$x"', "Office"))
    assert workspace.book().packs["office"].manifest.title.ja == '社内 "$x"'
    save(workspace, file, OFFICE.replace("test:3", "test:4"), digest=workspace.file(file).digest, by="a", reason="b")
    with pytest.raises(KijunError, match="no clause 'test:4'"):
        undo(workspace, "test", 1)


@pytest.mark.parametrize(
    "name",
    ["../x.rule", "test/../../x.rule", "/tmp/x.rule", "test\\x.rule", "test/C:x.rule", "test/.x.rule", "test/con.rule",
     "test/changes.toml", "test/x.py", "test", "other/x.rule", "test/a\0.rule"],
)  # fmt: skip
def test_only_rule_files_of_packs_can_be_named(workspace, home, name):
    before = contents(home.parent)
    with pytest.raises(KijunError):
        save(workspace, name, "# x\n", digest="", by="a", reason="b")
    assert contents(home.parent) == before


@pytest.mark.parametrize("inner", ["rules", "rules/test", "rules/test/a.rule", "rules/test/changes.toml", ".kijun"])
def test_a_link_out_of_the_folder_is_not_followed(workspace, home, tmp_path, inner):
    digest, path, outside = workspace.file(FILE).digest, home.parents[1] / inner, tmp_path / "outside"
    outside.mkdir()
    if path.exists():
        path.rename(outside / path.name)
    link(path, outside / path.name)
    before = contents(outside)
    with pytest.raises(KijunError, match="outside the working folder"):
        save(workspace, FILE, RULES + "# x\n", digest=digest, by="a", reason="b")
    assert contents(outside) == before


def test_the_built_in_packs_are_not_a_working_folder():
    with pytest.raises(KijunError, match="built-in rules are kept"):
        Workspace(bundled("rules").parent).file("rc1931/pack.toml")


def test_the_log_keeps_any_text_and_refuses_a_later_format():
    entry = Entry("2026-04-01", '"\\\x7f', "理由\n[[changes]]", "a.rule", (Text("𠮷", "'''"),))
    assert read_log(with_entry(with_entry("", entry, "log") + "# note", entry, "log"), "log") == (entry, entry)
    for text in ("format = 2", "format = 1\nchanges = 3", "format = 1\n[[changes]]\nby = 'a'", "["):
        with pytest.raises(KijunError, match="log"):
            read_log(text, "log")


def test_packs_outside_the_rules_folder_are_not_passed_over(home):
    with pytest.raises(KijunError, match="Move this pack into"):
        Workspace(home.parent).book()
    with pytest.raises(KijunError, match="not itself a pack"):
        Workspace(home).book()
