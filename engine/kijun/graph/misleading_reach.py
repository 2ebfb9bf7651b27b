"""What `amend` and `extends` could seem to say but would not do, so that a member would pass wrongly."""

from __future__ import annotations

from collections.abc import Iterator

from kijun.graph.library import Library, site_of
from kijun.language.formulas import Name
from kijun.language.source import problem_at
from kijun.language.statements import Amend, Block, ValueLine
from kijun.problems import Problem, suggest
from kijun.text import Text


def outreach_problems(library: Library, block: Block) -> Iterator[Problem]:
    for amend in block.amends:
        if {library.amended(block, amend, target).site.block for target in amend.targets} != {block}:
            yield from _unconfined(block, amend)
    for name in block.extends:
        target = library.named_block(name, block.pack)
        if target.is_calc:
            yield from _redefinitions(library, block, target)
        else:
            yield _not_a_calculation(library, name, target)


def _unconfined(block: Block, amend: Amend) -> Iterator[Problem]:
    """An amendment of another block's value acts everywhere, whatever stands around it."""
    if block.is_calc:
        cause = Text(
            "この修正はこの計算だけでなく、その値を使うすべての計算に効いてしまいます。",
            "This would change the value in every calculation that uses it, not only in this one.",
        )
        mend = Text(
            "それでよければ条文に移します。この計算だけなら apply … with で値を与えます。",
            "If you mean that, move it into a clause. For this calculation alone, give the value in 'apply … with'.",
        )
        yield problem_at(amend.span, cause, mend)
    elif block.scopes:
        cause = Text("scope は、ほかの条文の値の修正には及びません。", "A scope does not limit this amendment.")
        mend = Text(
            "条件は amend … when に書きます。scope が要るものは別の条文に分けてください。",
            "Write the condition in 'amend … when', and keep what needs the scope in another clause.",
        )
        yield problem_at(amend.span, cause, mend, block.scopes[0].span)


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
