"""The manual as HTML pages that link to each other, for a machine that cannot show Markdown."""

from __future__ import annotations

import re
from html import escape
from pathlib import Path

from gathering import files_in
from markdown_it import MarkdownIt

_PAGE = """<!doctype html>
<html lang="{lang}"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{title}</title>
<style>
body {{ font: 16px/1.7 "Yu Gothic UI", Meiryo, sans-serif; max-width: 56em; margin: 2em auto; padding: 0 1em; }}
h2 {{ border-bottom: 1px solid #ccc; margin-top: 1.8em; }}
code {{ font-family: Consolas, "BIZ UDGothic", monospace; background: #f3f4f6; }}
pre {{ background: #f3f4f6; padding: .8em; overflow-x: auto; line-height: 1.4; }}
table {{ border-collapse: collapse; }}
th, td {{ border: 1px solid #ccc; padding: .3em .6em; text-align: left; vertical-align: top; }}
img {{ max-width: 100%; }}
</style>
<nav><a href="{home}">kijun</a></nav>
{body}</html>
"""


def manual(root: Path) -> dict[str, bytes]:
    """The READMEs and docs/, with the pictures and examples that they link to."""
    sources = {path.name: path for path in sorted(root.glob("README*.md"))}
    sources |= {f"docs/{name}": path for name, path in files_in(root / "docs").items()}
    pages = {name: path for name, path in sources.items() if path.suffix == ".md"}
    others = {name: path.read_bytes() for name, path in sources.items() if name not in pages}
    return others | {f"{name[:-3]}.html": _page(name, path.read_text(encoding="utf-8")) for name, path in pages.items()}


def _page(name: str, text: str) -> bytes:
    markdown = MarkdownIt("commonmark").enable("table")
    tokens = markdown.parse(text)
    headings = []
    for index, token in enumerate(tokens):
        if token.type == "heading_open":
            headings.append(tokens[index + 1].content)
            token.attrSet("id", re.sub(r"[^\w\- ]", "", headings[-1].lower()).replace(" ", "-"))
        for link in (each for each in token.children or () if each.type == "link_open"):
            link.attrSet("href", re.sub(r"^([^:#]*)\.md(?=#|$)", r"\1.html", str(link.attrGet("href"))))
    is_japanese = name.endswith(".ja.md")
    return _PAGE.format(
        lang="ja" if is_japanese else "en",
        title=escape(headings[0] if headings else name),
        home="../" * name.count("/") + ("README.ja.html" if is_japanese else "README.html"),
        body=markdown.renderer.render(tokens, markdown.options, {}),
    ).encode()
