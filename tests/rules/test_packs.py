"""What holds for every built-in pack."""

import pytest

from kijun.evaluate.examples import run_examples
from kijun.graph.folders import built_in_packs

PACKS = sorted(built_in_packs())


@pytest.mark.parametrize("pack", PACKS)
def test_the_pack_has_no_errors(book, pack):
    assert [problem.render("en") for problem in book.problems([pack])] == []


@pytest.mark.parametrize("pack", PACKS)
def test_its_examples_pass(book, pack):
    outcomes = [outcome for block in book.packs[pack].blocks() for outcome in run_examples(book, block)]
    assert outcomes
    assert [problem.render("en") for outcome in outcomes for problem in outcome.problems] == []


@pytest.mark.parametrize("pack", PACKS)
def test_every_amendment_is_found_without_parsing_the_whole_pack(book, pack):
    own = book.packs[pack]
    targets = [(block, name.name) for block in own.blocks() for amend in block.amends for name in amend.targets]
    assert targets or not own.manifest.historical
    assert [(block.id, name) for block, name in targets if block not in own.mentioning("amend", name)] == []
