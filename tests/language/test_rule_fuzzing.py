"""Any rule text loads and runs, or is refused with a proper message."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kijun import KijunError
from kijun.evaluate.examples import run_examples
from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook

REFERENCE = Path(__file__).parents[2].joinpath("docs", "language.md").read_text(encoding="utf-8")
RULES = "\n".join(re.findall(r"```rule\n(.*?)```", REFERENCE, re.DOTALL))
MANIFEST = re.findall(r"```toml\n(.*?)```", REFERENCE, re.DOTALL)[0]
TOKENS = re.findall(r'"[^"\n]*"|\[[^\]\n]*\]|[\w.]+|\s+|.', RULES)
WORDS = [index for index, token in enumerate(TOKENS) if not token.isspace()]
HEAD = 'clause 1 "条" / "Article"\n  source provision, shall\n  summary "要約" / "Summary"\n'
LABEL = '"名" / "Label"'


def load_and_run(text, manifest=MANIFEST):
    try:
        book = Rulebook({"test": Pack("test", {"pack.toml": manifest, "a.rule": text})}).checked()
    except KijunError as error:
        assert error.problems
        assert all(problem.place and problem.cause.ja and problem.cause.en for problem in error.problems)
        return False
    for block in book.packs["test"].blocks():
        run_examples(book, block)
    return True


def test_the_text_that_is_mutated_loads():
    assert load_and_run(RULES)


@settings(max_examples=120)
@given(
    st.dictionaries(st.sampled_from(WORDS), st.sampled_from(sorted({"", *TOKENS})) | st.text(max_size=3), max_size=2)
)
def test_rules_with_words_replaced(changes):
    load_and_run("".join(changes.get(index, token) for index, token in enumerate(TOKENS)))


@given(st.text())
def test_any_text(text):
    load_and_run(text)
    load_and_run(HEAD + "  " + text)
    load_and_run(HEAD, text)


def chained(count):
    return HEAD + f"  x0 {LABEL}\n    = 1\n" + "".join(f"  x{i + 1} {LABEL}\n    = x{i} + 1\n" for i in range(count))


def doubling(levels):
    body = "  apply {0} as a\n  apply {0} as b\n  x " + LABEL + "\n    = a.x + b.x\n"
    text = "".join(HEAD.replace(" 1 ", f" {i} ") + body.format(i + 1) for i in range(levels))
    return text + HEAD.replace(" 1 ", f" {levels} ") + f"  x {LABEL}\n    = 1\n"


OVERSIZED = {
    "file": ("# padding\n" * 300_000, "larger than 2 MB"),
    "brackets": (HEAD + f"  x {LABEL}\n    = {'(' * 5000}1{')' * 5000}", "too long or too deeply nested"),
    "sum": (HEAD + f"  x {LABEL}\n    = 1{' + 1' * 4000}", "too long or too deeply nested"),
    "chain": (chained(2000), "too long"),
    "copies": (doubling(30), "nested too deeply"),
    "itself": (HEAD + f"  apply 1 as a\n  x {LABEL}\n    = a.x\n", "nested too deeply"),
    "table": (
        HEAD
        + f"  input t {LABEL}\n  x {LABEL}\n    table by t\n"
        + "".join(f"      | {i} | 1 |\n" for i in range(3000)),
        "more than 2000 cells",
    ),
}


@pytest.mark.parametrize("name", OVERSIZED)
def test_oversized_rules_are_refused_under_a_cap_on_memory_and_time(name, tmp_path):
    resource = pytest.importorskip("resource")
    text, words = OVERSIZED[name]
    pack = tmp_path / "big"
    pack.mkdir()
    (pack / "pack.toml").write_text(MANIFEST, encoding="utf-8")
    (pack / "a.rule").write_text(text, encoding="utf-8")

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    command = [sys.executable, "-m", "kijun", "rules", "check", str(pack), "--lang", "en"]
    ran = subprocess.run(command, capture_output=True, encoding="utf-8", preexec_fn=cap, check=False)
    assert (ran.returncode, words in ran.stderr, "Traceback" in ran.stderr) == (2, True, False)
