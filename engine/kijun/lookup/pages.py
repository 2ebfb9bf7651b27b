"""The knowledge base as pieces of HTML, for the static site and the studio alike. Each escapes what it is given."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

from jinja2 import Environment
from markupsafe import Markup

from kijun.evaluate.run import MemberResult
from kijun.explain.why import Node
from kijun.files import bundled
from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook
from kijun.language.statements import Block
from kijun.lookup import provisions, registers, wording
from kijun.lookup.clause import RELATIONS, describe
from kijun.lookup.compare import Comparison, Row
from kijun.lookup.compare_plot import Plot
from kijun.lookup.originals import Originals
from kijun.lookup.picture import dependency_svg
from kijun.lookup.relations import Relations
from kijun.lookup.topics import topics_of
from kijun.lookup.typeset_clause import ClauseSetter
from kijun.text import Text
from kijun.typeset.definition import definition_html
from kijun.typeset.html import Html
from kijun.typeset.symbols import name_html, symbol_html, unit_html, words_html
from kijun.typeset.templates import environment_for


@dataclass(frozen=True)
class Links:
    """The address of each kind of page, from a clause id, a pack's name or a topic's name. "" gives no link."""

    clause: Callable[[str], str]
    pack: Callable[[str], str]
    topic: Callable[[str], str]


NO_LINKS = Links(lambda _: "", lambda _: "", lambda _: "")


@cache
def _templates() -> Environment:
    environment = environment_for("site")
    environment.globals.update(wording=wording, provisions=provisions, registers=registers, RELATIONS=RELATIONS)
    environment.filters.update(symbol=symbol_html, unit=unit_html)
    return environment


def pages_css() -> str:
    """For the pieces, which stand in `class="kb"`; it leaves the rest of a page alone."""
    folder = bundled("templates")
    return "".join(path.read_text(encoding="utf-8") for path in (folder / "math.css", folder / "site" / "pages.css"))


class Pages:
    def __init__(self, book: Rulebook, lang: str, links: Links, originals: Originals | None = None) -> None:
        """`lang` is ja or en. Keep one for as long as the rules stay the same."""
        self._book, self._lang, self._links, self._originals = book, lang, links, originals

    @cached_property
    def _relations(self) -> Relations:
        return Relations(self._book)

    def clause(self, block: Block) -> Markup:
        clause = describe(self._book, block, self._relations, self._originals)
        picture = dependency_svg(clause, self._lang, self._links.clause)
        return self.render(
            "clause.html", clause=clause, setter=ClauseSetter(self._book, block, self._lang), picture=picture
        )

    def packs(self) -> Markup:
        return self.render("packs.html")

    def pack(self, pack: Pack) -> Markup:
        """Its standard, and its clauses by state."""
        return self.render("pack.html", pack=pack)

    def errata(self, packs: Sequence[Pack]) -> Markup:
        listed = [(pack, registers.defects_of(pack.blocks(), self._originals)) for pack in packs]
        return self.render("errata.html", listed=listed)

    def clause_list(self, blocks: Sequence[Block]) -> Markup:
        """The hits of a search, or the candidates for a reference."""
        return self.render("hits.html", blocks=blocks)

    def topics(self) -> Markup:
        return self.render("topics.html", topics=topics_of(self._book).values())

    def comparison(self, comparison: Comparison, plot: Plot | None = None) -> Markup:
        def formulas(row: Row) -> list[Markup]:
            values = [replace(row.step.value, formula=row.formula), *row.open_values] if row.working else []
            return [definition_html(each, row.whole, self._lang) for each in values]

        return self.render("comparison.html", comparison=comparison, plot=plot, formulas=formulas)

    def explanation(self, member: MemberResult, trees: Sequence[Node]) -> Markup:
        return self.render("explanation.html", member=member, trees=trees, html=Html(self._lang, is_live=True))

    def document(self, title: Text, body: Markup, font_css: str = "") -> str:
        """One piece as a file of its own."""
        return str(self.render("document.html", title=title, body=body, css=Markup(font_css + pages_css())))

    def render(self, template: str, **context: object) -> Markup:
        def words(text: Text | str, en: str = "") -> Markup:
            return words_html(text if isinstance(text, Text) else Text(text, en), self._lang)

        return Markup(
            _templates()
            .get_template(template)
            .render(
                book=self._book,
                lang=self._lang,
                links=self._links,
                t=words,
                name=lambda quantity: name_html(quantity, self._lang),
                citation=lambda block: wording.citation_of(self._book, block),
                **context,
            )
        )
