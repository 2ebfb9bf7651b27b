"""What a declaration says about itself: its symbol, kind, unit, citations and errata."""

from __future__ import annotations

import unicodedata
from dataclasses import replace
from typing import Any

from kijun.graph.library import Library, Site
from kijun.graph.model import Cite, Kind
from kijun.graph.nodes import Option
from kijun.language.blocks import declared_twice
from kijun.language.source import Span, error_at
from kijun.language.statements import Block, Cited, Declaration, Erratum, Origin
from kijun.problems import KijunError
from kijun.text import NO_TEXT, Text

MECHANICS = Text("構造力学", "Structural mechanics")


def default_symbol(name: str) -> str:
    """sigma_ca is σ_ca, and Delta_t is Δ_t."""
    base, _, subscript = name.partition("_")
    case = "CAPITAL" if base[:1].isupper() else "SMALL"
    try:
        base = unicodedata.lookup(f"GREEK {case} LETTER {base.upper().replace('LAMBDA', 'LAMDA')}")
    except KeyError:
        if not base:
            return name
    return f"{base}_{subscript.replace('_', ',')}" if subscript else base


def kind_of(line: Declaration) -> Kind:
    if sum(map(bool, (line.unit, line.is_flag, line.options))) > 1:
        cause = Text("単位、yes/no、option は1つだけ書けます。", "Only one of a unit, yes/no and options can be given.")
        raise error_at(line.span, cause, Text("余分なものを消してください。", "Remove the others."))
    return "choice" if line.options else "yes/no" if line.is_flag else "number"


def options_of(line: Declaration) -> tuple[Option, ...]:
    options = tuple(Option(option.name, option.label.text) for option in line.options)
    first: dict[float, int] = {}
    for index, option in enumerate(options):
        if first.setdefault(option.code, index) != index:
            raise KijunError(
                declared_twice(option.name, line.options[index].span, line.options[first[option.code]].span)
            )
    return options


def cite(library: Library, block: Block, origin: Origin | None = None) -> Cite:
    """How a block is cited; `origin` narrows the place."""
    manifest = library.packs[block.pack].manifest
    main = block.origins[0] if block.origins else None
    kind = (origin and origin.kind) or (main and main.kind) or "provision"
    place = block.title.text if block.is_calc else manifest.place(block.number)
    label = manifest.short + Text.same(" ") + (block.cited_as.text if block.cited_as else place)
    if kind == "external" and (document := (origin and origin.document) or (main and main.document)):
        return Cite(block.id, block.cited_as.text if block.cited_as else Text.same(document), kind)
    if kind == "commentary" and "解説" not in label.ja:
        label += Text(" 解説", ", commentary")
    narrow = origin or main
    if narrow and narrow.equation and "式" not in label.ja:
        label += Text(f" 式({narrow.equation})", f", eq. ({narrow.equation})")
    if narrow and narrow.table and "表" not in label.ja:
        label += Text(f" 表{narrow.table}", f", table {narrow.table}")
    return Cite(block.id, label, kind)


def cites_of(library: Library, site: Site, line: Cited) -> tuple[Cite, ...]:
    block, own = site.block, []
    if block and (line.origins or not block.is_calc):
        own = [cite(library, block, origin) for origin in line.origins] or [cite(library, block)]
    others = [cite(library, library.named_block(name, site.pack)) for name in line.cites]
    return tuple(dict.fromkeys(_unattributed(library, each) for each in own + others))


def _unattributed(library: Library, cited: Cite) -> Cite:
    """Statics is not cited under the name of the standard whose pack happens to hold it."""
    pack, _, number = cited.clause.partition(":")
    block = library.packs[pack].block(number)
    if cited.kind != "mechanics" or block is None or library.packs[pack].manifest.short == MECHANICS:
        return cited
    return replace(cited, label=MECHANICS + Text.same(" ") + block.cited_as.text if block.cited_as else MECHANICS)


def errata_of(block: Block | None, *names: str) -> tuple[Erratum, ...]:
    errata = block.errata if block else ()
    return tuple(each for each in errata if not each.affects or any(name.name in names for name in each.affects))


def head_fields(
    library: Library, site: Site, line: Declaration, suffix: str = "", group: Text = NO_TEXT
) -> dict[str, Any]:
    """The fields that inputs and values share, except the name. `suffix` joins the symbol's subscript."""
    symbol = line.symbol or default_symbol(line.name.rpartition(".")[2])
    return {
        "label": line.label.text,
        "block": site.block.id if site.block else "",
        "group": group,
        "cites": cites_of(library, site, line),
        "errata": errata_of(site.block, line.name),
        "symbol": f"{symbol}{',' if '_' in symbol else '_'}{suffix}" if suffix else symbol,
        "kind": kind_of(line),
        "unit": line.unit,
        "options": options_of(line),
        "is_list": line.is_list,
    }


def uncited(span: Span) -> KijunError:
    return error_at(
        span,
        Text("この式には根拠の条文がありません。", "This formula cites no clause."),
        Text(
            "下に「cites 条文番号」を加えるか、式を条文に移してください。",
            "Add 'cites CLAUSE' beneath it, or move it into a clause.",
        ),
    )
