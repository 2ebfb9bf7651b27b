"""Runs what the pages on editing and looking up show.

A block marked `file=NAME` is written to that file, or applied to it if it is a `diff`. In a `console` block each
command must end with the block's `status` (0 unless given), and print the lines below it in order; `…` is any text.
"""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

import pytest

from kijun.editing.changes import read_log
from kijun.graph.pack import Pack
from kijun.lookup.glossary import read_glossary

DOCS = Path(__file__).parents[2] / "docs"


@dataclass
class Snippet:
    kind: str
    marks: dict
    text: str


def snippets(page):
    found = re.findall(r"^```(\w*)(.*)\n((?s:.*?))^```", (DOCS / page).read_text(encoding="utf-8"), re.MULTILINE)
    return [Snippet(kind, dict(mark.split("=") for mark in marks.split()), text) for kind, marks, text in found]


def follow(page, cli, lang):
    for snippet in snippets(page):
        if snippet.kind == "console":
            for command, *shown in (part.splitlines() for part in snippet.text.split("$ kijun ")[1:]):
                run(cli, shlex.split(command), int(snippet.marks.get("status", 0)), shown, lang)
        if "file" not in snippet.marks:
            continue
        file, text = Path(snippet.marks["file"]), snippet.text
        if snippet.kind == "diff":
            old, new = (line[1:] + "\n" for line in text.splitlines())
            text = file.read_text(encoding="utf-8")
            assert text.count(old) == 1
            text = text.replace(old, new)
        file.write_text(text, encoding="utf-8")


def run(cli, arguments, status, shown, lang):
    # The studio would serve until it is stopped; its own tests start it.
    ran = cli(*arguments, *(["--help"] if arguments[0] == "studio" else ["--lang", lang]))
    assert ran.code == status, ran.err
    printed = iter(" ".join(line.split()) for line in (ran.out + ran.err).splitlines())
    for line in shown:
        pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split("…"))
        assert any(re.fullmatch(pattern, each) for each in printed), f"{line}\nis not in\n{ran.out}{ran.err}"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", ["language.md", "language.ja.md"])
def test_the_reference_is_a_pack_whose_examples_pass(cli, page):
    rules, manifest = (
        "\n".join(each.text for each in snippets(page) if each.kind == kind) for kind in ("rule", "toml")
    )
    assert {each.kind for each in snippets(page)} == {"rule", "toml"}
    Path("manual").mkdir()
    Path("manual/pack.toml").write_text(manifest, encoding="utf-8")
    Path("manual/all.rule").write_text(rules, encoding="utf-8")
    ran = cli("rules", "test", "--rules", "manual", "--json")
    assert ran.code == 0, ran.out + ran.err
    assert ran.json["passed"] == rules.count("\n  example ") > 0
    assert cli("rules", "fmt", "manual", "--check").code == 0


@pytest.mark.parametrize(
    ("page", "lang", "cited"), [("tutorial.md", "en", "Art. {}"), ("tutorial.ja.md", "ja", "第{}条")]
)
def test_the_tutorial_can_be_followed(cli, page, lang, cited):
    follow(page, cli, lang)
    report = Path("beams.html").read_text(encoding="utf-8")
    assert f"RC 1931 {cited.format(73)}(1)" in report and f"office {cited.format(1)}" in report


def test_the_page_on_editing_can_be_followed(cli):
    follow("editing.md", cli, "en")
    (entry,) = read_log(Path("changes.toml").read_text(encoding="utf-8"), "changes.toml")
    assert entry.by == "照査担当者"


def test_the_page_on_looking_up_can_be_followed(cli):
    follow("lookup.md", cli, "en")
    terms = read_glossary(Pack("office", {"glossary.toml": Path("glossary.toml").read_text(encoding="utf-8")}))
    assert terms[1].period == ("被厚",)


def test_the_guide_to_bridges_can_be_followed(cli):
    name = "rc1931-tee-bridge.toml"
    Path(name).write_bytes((DOCS / "examples" / name).read_bytes())
    follow("bridges.md", cli, "en")


JAPANESE = sorted(page.name.removesuffix(".ja.md") for page in DOCS.glob("*.ja.md"))
# These translate what a command prints, or a manifest.
WITH_TRANSLATED_BLOCKS = ["bridges", "language", "tutorial"]


@pytest.mark.parametrize("name", sorted(set(JAPANESE) - {*WITH_TRANSLATED_BLOCKS, "windows"}))
def test_a_japanese_page_has_the_examples_of_the_english_one(name):
    assert snippets(f"{name}.ja.md") == snippets(f"{name}.md")


def test_the_japanese_page_on_windows_builds_the_zip_as_the_english_one():
    japanese, english = (
        {line.partition("#")[0].strip() for each in snippets(page) for line in each.text.splitlines()}
        for page in ("windows.ja.md", "windows.md")
    )
    assert "make windows" in japanese and japanese <= english


@pytest.mark.parametrize("name", JAPANESE)
def test_the_two_languages_link_to_each_other(name):
    assert f"({name}.ja.md)" in (DOCS / f"{name}.md").read_text(encoding="utf-8")
    assert f"({name}.md)" in (DOCS / f"{name}.ja.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", WITH_TRANSLATED_BLOCKS)
def test_both_languages_show_the_same(name):
    def shown(page):
        blocks = [each for each in snippets(page) if each.kind != "toml"]
        return [
            (each.marks, re.findall(r"\$ .*", each.text) if each.kind == "console" else each.text) for each in blocks
        ]

    def outline(page):
        prose = re.sub(r"(?s)```.*?```", "", (DOCS / page).read_text(encoding="utf-8"))
        return re.findall(r"^(?:#+|\|)", prose, re.MULTILINE)

    assert shown(f"{name}.ja.md") == shown(f"{name}.md")
    assert outline(f"{name}.ja.md") == outline(f"{name}.md")
