"""Earlier versions and unsaved drafts, in the working folder's `.kijun`."""

from __future__ import annotations

import hashlib
from dataclasses import asdict, dataclass

from kijun.editing.folder import Folder, digest_of
from kijun.problems import refusal
from kijun.text import Text

_HOME = ".kijun"
_SAVE_KEYS = {"file": str, "before": str, "after": str, "log_before": str, "log_after": str}


@dataclass(frozen=True)
class Save:
    """One saving of one file. The rest are digests: of the file and of the pack's log, before and after."""

    number: int
    file: str
    before: str
    after: str
    log_before: str
    log_after: str


@dataclass(frozen=True)
class KeptDraft:
    text: str
    digest: str  # of the file that it was made from


class History:
    """Versions are kept as they were, under their digests, and stay after an undo."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder

    def keep_version(self, content: bytes | None) -> str:
        if content is not None:
            self._folder.write(content, _HOME, "versions", digest_of(content))
        return digest_of(content)

    def version(self, digest: str) -> bytes | None:
        content = self._folder.read(_HOME, "versions", digest) if digest.isalnum() else None
        if digest_of(content) != digest:
            cause = Text("前の版が見つからないか、書き換えられています。", "The earlier version is missing or altered.")
            raise refusal(
                self._folder.root / _HOME, cause, Text("規則を直接直してください。", "Edit the rule back instead.")
            )
        return content

    def last(self, pack: str) -> Save | None:
        number = self._last_number(pack, "*.json")
        note = self._folder.read_note(_SAVE_KEYS, _HOME, "saves", pack, f"{number}.json")
        return Save(number, *(note[key] for key in _SAVE_KEYS)) if note else None

    def next_number(self, pack: str) -> int:
        return self._last_number(pack, "*") + 1

    def add(self, pack: str, save: Save) -> None:
        self._folder.write_note(asdict(save), _HOME, "saves", pack, f"{save.number}.json")

    def withdraw(self, pack: str, save: Save) -> None:
        """Its number is not used again, so that a second click on an old Undo cannot undo something else."""
        self._folder.write_note(asdict(save), _HOME, "saves", pack, f"{save.number}.undone")
        self._folder.write(None, _HOME, "saves", pack, f"{save.number}.json")

    def _last_number(self, pack: str, pattern: str) -> int:
        paths = self._folder.inside(_HOME, "saves", pack).glob(pattern)
        return max((int(path.stem) for path in paths if path.stem.isdecimal()), default=0)

    def keep_draft(self, file: str, draft: KeptDraft) -> None:
        self._folder.write_note({"file": file, **asdict(draft)}, *_draft_path(file))

    def draft(self, file: str) -> KeptDraft | None:
        note = self._folder.read_note({"text": str, "digest": str}, *_draft_path(file))
        return KeptDraft(note["text"], note["digest"]) if note else None

    def discard_draft(self, file: str) -> None:
        self._folder.write(None, *_draft_path(file))


def _draft_path(file: str) -> tuple[str, ...]:
    return _HOME, "drafts", hashlib.sha256(file.encode()).hexdigest()[:24] + ".json"
