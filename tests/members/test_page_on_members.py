"""Runs what docs/members.md shows."""

import re
import shlex
from pathlib import Path

from kijun.members import limits

PAGE = (Path(__file__).parents[2] / "docs/members.md").read_text(encoding="utf-8")


def test_the_page_can_be_followed(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for kind, mark, text in re.findall(r"^```(\w+) ?(?:\w+=(.*))?\n((?s:.*?))^```", PAGE, re.MULTILINE):
        if kind == "python":
            exec(text, {})
        elif kind == "console":
            command, *shown = text.splitlines()
            ran = cli(*shlex.split(command)[2:])
            assert ran.code == int(mark or 0), ran.err
            for line in shown:
                assert line.split() in map(str.split, ran.out.splitlines())
        else:
            Path(mark).write_text(text, encoding="utf-8")


def test_every_limit_is_stated():
    stated = re.findall(r"[0-9][0-9,]*[0-9]", PAGE.partition("## Limits")[2])
    for name, most in vars(limits).items():
        if name != "MB" and isinstance(most, int):
            assert f"{most:,}" in stated or (most >= limits.MB and f"{most // limits.MB:,}" in stated), name
