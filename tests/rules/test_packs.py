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
