"""The record of a calculation: all that is needed to work it out again, and what it gave."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from kijun.evaluate.as_json import Json, member_json
from kijun.evaluate.run import Run
from kijun.graph.folders import built_in_packs
from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook
from kijun.inverse.as_json import solved_json
from kijun.inverse.solve import Solution, solve
from kijun.members.model import Members
from kijun.members.packs_needed import as_declared, packs_needed
from kijun.members.project import members_from_document, project_document
from kijun.report.versions import versions

FORMAT = 2


@dataclass(frozen=True)
class Computed:
    run: Run
    solution: Solution | None

    def members_json(self) -> Iterator[Json]:
        """Each member as `check --json` or `solve --json` prints it, one at a time."""
        for member in self.run:
            result = member_json(member)
            if self.solution:
                solved = self.solution.solved.get(member.position)
                result["solved"] = solved and solved_json(solved)
            yield result


def read_inputs(inputs: Json, book: Rulebook) -> Members:
    return members_from_document(inputs, book, "record")


def compute(members: Members, book: Rulebook, wanted: str | None, *, plot_lang: str | None = None) -> Computed:
    solution = solve(members, book, wanted, plot_lang=plot_lang) if wanted else None
    return Computed(solution.run if solution else Run(members), solution)


@dataclass(frozen=True)
class Record(Computed):
    """A report is drawn from its record and nothing else, so that it can be drawn again."""

    book: Rulebook
    inputs: Json
    packs: Mapping[str, Pack]
    options: Json
    versions: Mapping[str, str]
    stored_fingerprint: str = ""  # of a record read back from a report; results may differ here in their last bits

    @property
    def edited(self) -> list[str]:
        return [name for name, pack in self.packs.items() if not pack.built_in]

    @cached_property
    def results_file(self) -> bytes:
        return b"".join(json_line(member) for member in self.members_json())

    @cached_property
    def record_file(self) -> bytes:
        return json_line(
            {
                "format": FORMAT,
                "versions": self.versions,
                "options": self.options,
                "results_sha256": hashlib.sha256(self.results_file).hexdigest(),
                "inputs": self.inputs,
                "rules": {name: {"built_in": pack.built_in, "files": pack.files} for name, pack in self.packs.items()},
            }
        )

    @cached_property
    def fingerprint(self) -> str:
        return self.stored_fingerprint or hashlib.sha256(self.record_file).hexdigest()

    @property
    def short(self) -> str:
        return shortened(self.fingerprint)


def make_record(members: Members, book: Rulebook, options: Mapping[str, Any]) -> Record:
    """`options` holds whatever else shapes the report; with `wanted`, the members are solved for that input."""
    packs = packs_needed(members, book)
    own = book if all(pack.built_in for pack in book.packs.values()) else Rulebook(built_in_packs() | packs)
    inputs, members = _settled(members, own)
    computed = compute(members, own, options.get("wanted"), plot_lang=options.get("lang", "both"))
    declared = {name: as_declared(pack) for name, pack in packs.items()}
    return Record(computed.run, computed.solution, own, inputs, declared, dict(sorted(options.items())), versions())


def _settled(members: Members, book: Rulebook) -> tuple[Json, Members]:
    """Inputs that are written back as they are read, so that a report made from them has the same fingerprint."""
    written = json_line(project_document(members, notes=True))
    members = read_inputs(json.loads(written), book)
    if (
        again := json_line(project_document(members, notes=True))
    ) != written:  # a table's bad rows may change their order of keys
        members = read_inputs(json.loads(again), book)
    return json.loads(again), members


def shortened(fingerprint: str) -> str:
    return "-".join(fingerprint[start : start + 4] for start in range(0, 16, 4))


def json_line(document: object) -> bytes:
    text = json.dumps(document, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
    return text.encode(errors="backslashreplace") + b"\n"
