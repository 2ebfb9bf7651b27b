"""A working folder, whose packs are in FOLDER/rules. Files are named as in messages: `rc1931/allowables.rule`."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from threading import RLock

from kijun.editing.affected_clauses import problems_since, reach
from kijun.editing.draft import Draft, revised, with_file
from kijun.editing.encoding import with_plain_line_ends
from kijun.editing.folder import Folder, digest_of, split_name
from kijun.editing.history import History, KeptDraft
from kijun.editing.starting import FIRST_FILE, start_pack
from kijun.graph.folders import built_in_packs, decoded_rule_text, pack_files, pack_folders
from kijun.graph.rulebook import Rulebook
from kijun.problems import KijunError, Problem, refusal, suggest
from kijun.text import Text

RULES = "rules"
_MOST_DRAFTS = 3


@dataclass(frozen=True)
class RuleFile:
    name: str
    text: str  # "" for a file that is not there yet
    digest: str  # give it back when saving
    content: bytes | None


class Workspace:
    def __init__(self, root: Path) -> None:
        self.folder = Folder(root)
        self.history = History(self.folder)
        self.lock = RLock()
        self._seen = self._sound = Rulebook(built_in_packs())
        self._problems: list[Problem] = []
        self._drafts: dict[tuple[Rulebook, str, str], Draft] = {}  # the last few, with what they have worked out

    def book(self) -> Rulebook:
        """The rules as they are on disk now; the same object while they stay so. Raises if they do not load."""
        with self.lock:
            book = self.unchecked_book()
            if self._problems:
                raise KijunError(*self._problems)
            return book

    def unchecked_book(self) -> Rulebook:
        """The same, even if a text editor has left errors in them: for listing the files to mend."""
        with self.lock:
            own = {
                path.name: revised(path.name, pack_files(path), self._seen.packs.get(path.name))
                for path in self._pack_folders()
            }
            if (packs := built_in_packs() | own) != self._seen.packs:
                self._seen = Rulebook(packs)
                # A draft that has just been saved need not be checked again.
                checked = (each.book for each in self._drafts.values() if each.is_known_to_load)
                sound = next((each for each in checked if not reach(each, self._seen)), self._sound)
                self._problems = problems_since(sound, self._seen)
                self._sound = self._sound if self._problems else self._seen
            return self._seen

    def files(self) -> list[str]:
        """Those that can be edited, of every pack."""
        inner = ((name, path) for name, pack in self.unchecked_book().packs.items() for path in pack.files)
        return [f"{name}/{path}" for name, path in inner if path.endswith(".rule") or path == "pack.toml"]

    def file(self, name: str) -> RuleFile:
        pack, inner = split_name(name)
        if self.has_copy(pack):
            content = self.folder.read(RULES, pack, inner)
        elif pack in built_in_packs():
            shipped = built_in_packs()[pack].files
            content = shipped[inner].encode() if inner in shipped else None
        else:
            cause = Text("そのパックはありません。", "There is no such pack.")
            raise refusal(pack, cause, suggest(pack, self.unchecked_book().packs))
        return RuleFile(
            name, with_plain_line_ends(decoded_rule_text(content or b"", name)), digest_of(content), content
        )

    def has_copy(self, pack: str) -> bool:
        return any(path.name == pack for path in self._pack_folders())

    def draft(self, name: str, text: str) -> Draft:
        """The rules with this text for one file, beside the last rules that loaded. Nothing is written."""
        with self.lock:
            book = self.unchecked_book()
            self.file(name)
            kept = self._drafts.pop((book, name, text), None)
            # A pasted byte order mark would be dropped on reading the file back.
            draft = kept or Draft(self._sound, with_file(book, name, text.removeprefix("\ufeff")))
            self._drafts = dict([*self._drafts.items(), ((book, name, text), draft)][-_MOST_DRAFTS:])
            return draft

    def keep_draft(self, name: str, text: str, digest: str) -> None:
        split_name(name)
        self.history.keep_draft(name, KeptDraft(text, digest))

    def kept_draft(self, name: str) -> KeptDraft | None:
        split_name(name)
        return self.history.draft(name)

    def discard_draft(self, name: str) -> None:
        split_name(name)
        self.history.discard_draft(name)

    def new_pack(self, name: str, title: Text) -> str:
        """Gives the name of its first rule file."""
        with self.lock:
            start_pack(name, self.folder.inside(RULES), title)
        return f"{name}/{FIRST_FILE}"

    def _pack_folders(self) -> list[Path]:
        rules = self.folder.inside(RULES)
        _refuse_packs_beside(rules)
        if not rules.is_dir():
            return []
        if (rules / "pack.toml").exists():
            cause = Text("パックが rules の直下にあります。", "A pack lies directly in 'rules'.")
            raise refusal(rules, cause, Text("rules/パック名 に移してください。", "Move it to rules/NAME."))
        for link in (path for path in rules.rglob("*") if path.is_symlink()):
            if not any(part.startswith(".") for part in link.relative_to(rules).parts):
                self.folder.inside(str(link))
        folders = pack_folders(rules)
        for path in folders:
            self.folder.inside(str(path))  # on Windows, a junction is not a symbolic link
        return folders


def _refuse_packs_beside(rules: Path) -> None:
    """`rules init DIR` and then `studio DIR` would otherwise check members without those packs."""
    home = rules.parent
    for path in (home, *(each for each in sorted(home.glob("*")) if each != rules and not each.is_symlink())):
        if os.path.lexists(path / "pack.toml"):
            cause = Text("スタジオは rules の中のパックだけを使います。", "The studio uses only the packs in 'rules'.")
            if path == home:
                mend = Text("パックの外のフォルダで始めてください。", "Start it in a folder that is not itself a pack.")
            else:
                mend = Text(f"このパックを {rules} の中に移してください。", f"Move this pack into {rules}.")
            raise refusal(path, cause, mend)
