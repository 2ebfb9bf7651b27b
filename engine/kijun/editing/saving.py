"""Saves a rule file of a working folder with who and why, and undoes that."""

from __future__ import annotations

from datetime import date

from kijun.editing.changes import LOG_FILE, Entry, with_entry
from kijun.editing.encoding import encoded_like, with_plain_line_ends
from kijun.editing.folder import digest_of, split_name
from kijun.editing.history import Save
from kijun.editing.starting import copy_built_in
from kijun.editing.typed_text import plain_words
from kijun.editing.workspace import RULES, Workspace
from kijun.graph.folders import decoded_rule_text
from kijun.graph.pack import PACK_NAME
from kijun.problems import KijunError, Problem, refusal
from kijun.text import Text

_LAYOUT_ONLY = Text("体裁かコメントのみ", "Layout or comments only")


class Conflict(KijunError):
    """The file is no longer the one that the edit, or the undo, started from."""

    def __init__(self, file: str) -> None:
        cause = Text(
            "このファイルは、その間にほかで変更されました。", "This file was changed elsewhere in the meantime."
        )
        mend = Text(
            "上書きはしていません。今の内容を開き直して、もう一度変更してください。",
            "Nothing was overwritten. Open it as it is now, and make your change again.",
        )
        super().__init__(Problem(Text.same(file), cause, mend, file=file))


def save(workspace: Workspace, file: str, text: str, *, digest: str, by: str, reason: str) -> Entry:
    """`digest` is the file's when editing began. Whatever stops the saving, the text is kept as the file's draft."""
    pack, inner = split_name(file)
    with workspace.lock:
        workspace.keep_draft(file, text, digest)
        by, reason = plain_words(by, Text("変更者", "Who")), plain_words(reason, Text("変更の理由", "Why"))
        current = workspace.file(file)
        if current.digest != digest:
            raise Conflict(file)
        content = encoded_like(current.content or b"", text.removeprefix("\ufeff"))
        # What is checked is what would be read back.
        text = with_plain_line_ends(decoded_rule_text(content, file))
        if text == current.text:
            workspace.discard_draft(file)
            raise refusal(
                file,
                Text("変更がありません。", "Nothing has changed."),
                Text("保存は不要です。", "There is no need to save."),
            )
        draft = workspace.draft(file, text)
        if draft.problems:
            raise KijunError(*draft.problems)
        what = tuple(change.sentence for change in draft.changes) or (_LAYOUT_ONLY,)
        entry = Entry(date.today().isoformat(), by, reason, inner, what)
        if not workspace.has_copy(pack):
            workspace.folder.inside(RULES, pack)
            copy_built_in(pack, workspace.folder.inside(RULES))
        _write(workspace, file, current.content, content, entry)
        workspace.discard_draft(file)
        return entry


def _write(workspace: Workspace, file: str, before: bytes | None, after: bytes, entry: Entry) -> None:
    pack, _ = split_name(file)
    folder, history, log_file = workspace.folder, workspace.history, f"{pack}/{LOG_FILE}"
    log = folder.read(RULES, log_file)
    earlier = with_plain_line_ends(decoded_rule_text(log or b"", log_file))
    longer = encoded_like(log or b"", with_entry(earlier, entry, log_file))
    decoded_rule_text(longer, log_file)  # refuses a log that has outgrown what a pack may hold
    record = Save(history.next_number(pack), file, *map(history.keep_version, (before, after, log, longer)))
    history.add(pack, record)
    try:
        # The log goes first: after a power cut, a change may be declared and not made, but never the reverse.
        _replace_both(workspace, (log_file, log, longer), (file, before, after))
    except KijunError:
        history.withdraw(pack, record)
        raise


def last_save(workspace: Workspace, pack: str) -> Save | None:
    """What `undo` would take back."""
    return workspace.history.last(pack) if PACK_NAME.fullmatch(pack) else None


def undo(workspace: Workspace, pack: str, number: int) -> str:
    """Takes back the pack's last save, which must have this number, with its entry in the log. Gives the file's name."""
    with workspace.lock:
        last, log_file = last_save(workspace, pack), f"{pack}/{LOG_FILE}"
        if last is None:
            cause = Text("取り消せる保存がありません。", "There is no save to undo.")
            raise refusal(pack, cause, Text("規則を直接直してください。", "Edit the rule instead."))
        if last.number != number:
            raise Conflict(last.file)
        split_name(last.file)
        swaps = []
        for file, before, after in ((last.file, last.before, last.after), (log_file, last.log_before, last.log_after)):
            now = workspace.folder.read(RULES, file)
            if digest_of(now) not in (before, after):  # `before` is what a power cut in mid-save leaves
                raise Conflict(file)
            swaps.append((file, now, workspace.history.version(before)))
        if problems := workspace.draft(last.file, decoded_rule_text(swaps[0][2] or b"", last.file)).problems:
            raise KijunError(*problems)
        _replace_both(workspace, *swaps)
        workspace.history.withdraw(pack, last)
        return last.file


_Swap = tuple[str, bytes | None, bytes | None]  # a file, what it holds now, and what it is to hold


def _replace_both(workspace: Workspace, first: _Swap, second: _Swap) -> None:
    _replace(workspace, *first)
    try:
        _replace(workspace, *second)
    except KijunError:
        _replace(workspace, first[0], first[2], first[1])
        raise


def _replace(workspace: Workspace, file: str, expected: bytes | None, content: bytes | None) -> None:
    # Asked again at the last moment, because checking the rules takes a while.
    if workspace.folder.read(RULES, file) != expected:
        raise Conflict(file)
    workspace.folder.write(content, RULES, file)
