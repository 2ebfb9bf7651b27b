"""What a clause with `extends` could say that would have no effect, and so let a member pass."""

from __future__ import annotations

from collections.abc import Iterator

from kijun.graph.library import Library, site_of
from kijun.language.formulas import Name
from kijun.language.source import problem_at
from kijun.language.statements import Block, ValueLine
from kijun.problems import Problem, suggest
from kijun.text import Text


def extension_problems(library: Library, block: Block) -> Iterator[Problem]:
    for name in block.extends:
        target = library.named_block(name, block.pack)
        if target.is_calc:
            yield from _redefinitions(library, block, target)
        else:
            yield _not_a_calculation(library, name, target)


def _not_a_calculation(library: Library, name: Name, clause: Block) -> Problem:
    """Calculations take single values and checks from a clause, so checks added to it would miss them."""
    calcs = (library.block(calc, clause.pack) for calc in library.packs[clause.pack].calc_names)
    users = [calc.id for calc in calcs if calc and library.sees(calc, clause)]
    cause = Text(
        f"{clause.id} は条文です。照査を加えられるのは計算だけです。",
        f"{clause.id} is a clause. Checks can be added only to a calculation.",
    )
    example = Text("書き方の例: extends rc1931:rect", "Write it like: extends rc1931:rect")
    return problem_at(name.span, cause, suggest("", users) if users else example)


def _redefinitions(library: Library, block: Block, target: Block) -> Iterator[Problem]:
    for line in block.values:
        if found := library.find(site_of(target), Name(line.span, line.name)):
            cause = Text(
                f"「{line.name}」は {target.public_name} に既にあり、ここで定め直しても変わりません。",
                f"{target.public_name} already has '{line.name}', and defining it again here does not change it.",
            )
            mend = Text("名前を変えてください。", "Rename it.")
            if isinstance(found.line, ValueLine) and found.site.block:
                amend = f"amend {line.name} of {found.site.block.id}: becomes …"
                mend = Text(f"名前を変えるか、次のように改めます: {amend}", f"Rename it, or write: {amend}")
            yield problem_at(line.span, cause, mend, found.line.span)
