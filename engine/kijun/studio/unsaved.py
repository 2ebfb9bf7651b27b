"""Work that has not been saved: a note for each tab, in the working folder."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from typing import Any

from kijun.editing.folder import FORMAT, Folder
from kijun.problems import KijunError, refusal
from kijun.text import Text

_HOME = ".kijun"
_FIRST = "first"  # stands for unsaved.json, the one note that earlier releases kept
_TAB = re.compile(r"[0-9a-f-]{36}")


class Unsaved:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder

    def tabs(self) -> list[str]:
        with suppress(KijunError):
            names = [path.stem for path in self._folder.inside(_HOME, "unsaved").glob("*.json")]
            return [*filter(_TAB.fullmatch, names), *[_FIRST] * self._folder.inside(*_place(_FIRST)).is_file()]
        return []

    def listed(self, lang: str) -> list[dict[str, Any]]:
        """Newest first. One that cannot be read says why."""
        notes: list[dict[str, Any]] = []
        for tab in self.tabs():
            try:
                state, time = self.state(tab), self._folder.inside(*_place(tab)).stat().st_mtime
                members = len(state["document"]["members"])
                notes.append({"tab": tab, "name": state.get("name"), "members": members, "time": time})
            except KijunError as error:
                notes.append({"tab": tab, "problem": error.render(lang), "time": 0})
        return sorted(notes, key=lambda note: -note["time"])

    def state(self, tab: str) -> dict[str, Any]:
        state: dict[str, Any] = (self._folder.read_note({"state": dict}, *_place(tab)) or {}).get("state", {})
        members = document.get("members") if isinstance(document := state.get("document"), dict) else None
        if not (isinstance(members, list) and all(isinstance(each, dict) for each in members)):
            cause = Text("この作業は残っていないか、読めません。", "This work is gone, or cannot be read.")
            raise refusal(
                "/".join(_place(tab)), cause, Text("ほかのタブを確かめてください。", "Look in your other tabs.")
            )
        return state

    def keep(self, tab: str, state: dict[str, Any] | None) -> None:
        """With None, there is none any more."""
        if state is None:
            self._folder.write(None, *_place(tab))
        else:
            # Not `write_note`, whose indenting would keep a verdict of a long table waiting.
            self._folder.write(json.dumps({"format": FORMAT, "state": state}).encode(), *_place(tab))

    def hand_over(self, note: str, tab: str) -> dict[str, Any]:
        state = self.state(note)
        self.keep(tab, state)
        if note != tab:
            self.keep(note, None)
        return state


def _place(tab: str) -> tuple[str, ...]:
    if tab != _FIRST and not _TAB.fullmatch(tab):
        raise refusal(tab[:40], Text("タブの名前ではありません。", "This is not the name of a tab."))
    return (_HOME, "unsaved.json") if tab == _FIRST else (_HOME, "unsaved", f"{tab}.json")
