import html
import posixpath
import re

import pytest

from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook
from kijun.lookup.site import Site, page_of, write_site
from kijun.problems import KijunError

MARKUP = "</title></script><img src=x onerror=document.title=1>{{7*7}}"
MANIFEST = (
    f'format = 1\ntitle = {{ ja = "{MARKUP}", en = "{MARKUP}" }}\nshort = {{ ja = "{MARKUP}", en = "{MARKUP}" }}\n'
)
RULES = """clause 1  "W" / "W"
  source provision, shall, page 1
  summary "W" / "W"
  input kind  "W" / "W"
    option red  "W" / "W"
    option tan  "W" / "W"
  input x > 0  "W" / "W"
  t  "W" / "W"
    symbol "W"
    topic own  "W" / "W"
    table by kind
      | red | x |
      | tan | 2 |
  erratum certain, lines 1
    text "W"
    used "W"
    evidence "W" / "W"
calc slab  "W" / "W"
  summary "W" / "W"
  uses 1
  results t
calc Slab  "W" / "W"
  summary "W" / "W"
  uses 1
  results t
""".replace('"W"', f'"{MARKUP}"')


def own_site(rules=RULES):
    return Site(Rulebook({"office": Pack("office", {"pack.toml": MANIFEST, "a.rule": rules})}).checked())


@pytest.fixture(scope="module")
def site(book, tmp_path_factory):
    from kijun.cli.lookup import site as command

    folder = tmp_path_factory.mktemp("条文 集")
    command(folder)
    return folder


@pytest.fixture
def page(browser):
    """Offline. An error in a script, or a file that does not load, fails the test."""
    context, troubles = browser.new_context(offline=True), []
    opened = context.new_page()
    opened.on("pageerror", lambda error: troubles.append(error))
    opened.on("requestfailed", lambda request: troubles.append(request.url))
    yield opened
    context.close()
    assert troubles == []


def test_every_clause_has_its_pages_and_every_link_stays_in_the_folder(site, book):
    files = {path.relative_to(site).as_posix() for path in site.rglob("*.*")}
    blocks = [block for pack in book.packs.values() for block in pack.blocks()]
    assert files >= {page_of(block.id, lang) for block in blocks for lang in ("ja", "en")}
    for file in (each for each in files if each.endswith(".html")):
        links = re.findall(r'(?:href|src|action)="([^"]*)"', (site / file).read_text(encoding="utf-8"))
        assert {
            posixpath.normpath(posixpath.join(posixpath.dirname(file), html.unescape(each))) for each in links
        } <= files


def test_a_reader_searches_follows_links_both_ways_and_changes_language(site, page):
    page.goto((site / "index.html").as_uri())
    page.get_by_role("searchbox").fill("コンクリートの許容應力")
    page.keyboard.press("Enter")
    page.locator('[data-clause="rc1931:73.1"] a').click()
    assert "モデルが書いた非公式の要約" in page.inner_text(".summary")
    over, whole = (page.locator(part).first.bounding_box() for part in (".frac .over", ".frac"))
    assert over["height"] < 0.6 * whole["height"]
    assert page.evaluate("document.fonts.load('1em \"Kijun Sans\"', '許容').then((faces) => faces.length)")
    page.locator("svg.dependencies a", has_text="rc1931:75").click()
    page.wait_for_url("**/ja/clause-rc1931-75.html")
    page.get_by_role("link", name="English").click()
    page.wait_for_url("**/en/clause-rc1931-75.html")
    assert page.inner_text("h1").startswith("Allowable stresses in earthquakes")
    page.locator('[data-relation="amends"]').get_by_role("link", name="rc1931:73.1").click()
    page.wait_for_url("**/en/clause-rc1931-73.1.html")


def test_a_table_keeps_each_number_under_its_keys(site, page):
    page.goto((site / page_of("steel1956:15", "en")).as_uri())
    rows = [row.split("\t") for row in page.locator("table.grid").first.locator("tr").all_inner_texts()]
    assert rows[1] == ["Soft", "Fairly good", "Good"]
    assert rows[2] == ["Frequent great earthquakes", "0.30", "0.20", "0.15"]


def test_the_browser_ranks_as_the_command_does(site, page, index, questions):
    odd = [
        "第七十三條",
        "Art. 26",
        "ｹﾀ ｾﾝ断",
        "凍害を受けた",
        "constructor __proto__",
        "σ_ca",
        "𠮷桁",
        "İ ß",
        "",
        "桁" * 400,
    ]
    asked = [*questions["tuning"], *questions["held-out"], *odd]
    page.goto((site / "en/search.html").as_uri())
    ranked = page.evaluate("(asked) => asked.map((each) => search(each, 20).map((clause) => clause.id))", asked)
    assert ranked == [[hit.block.id for hit in index.search(each, 20)] for each in asked]
    page.get_by_role("searchbox").fill("zzzzq")
    assert page.locator("#nothing").is_visible()


def test_users_text_stays_text(tmp_path, page):
    write_site(own_site(), tmp_path)
    for path in (*tmp_path.glob("en/*.html"), tmp_path / "index.html"):
        page.goto(f"{path.as_uri()}?q=onerror")
        assert page.locator("img").count() == 0
        assert MARKUP in page.inner_text("main"), path.name
    names = [path.name.lower() for path in tmp_path.glob("en/clause-*")]
    assert len(set(names)) == 3  # slab and Slab stay apart on Windows


def test_other_files_stay_and_pages_of_removed_clauses_go(tmp_path):
    write_site(own_site(), tmp_path)
    stale = tmp_path / page_of("office:slab", "ja")
    theirs = {
        "notes.txt": "a",
        "ja/clause-mine.html": "b",
        "assets/logo.css": "c",
        "ja/写し.html": stale.read_text("utf-8"),
    }
    for name, text in theirs.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    write_site(own_site(RULES.partition("calc slab")[0]), tmp_path)
    assert {name: (tmp_path / name).read_text(encoding="utf-8") for name in theirs} == theirs
    assert not stale.exists()


def test_a_file_in_the_way_stops_it_before_anything_is_written(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(KijunError, match="will not replace it"):
        write_site(own_site(), tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("index.html", "mine")]
    with pytest.raises(KijunError, match="Cannot be written"):
        write_site(own_site(), tmp_path / "index.html")


def test_the_original_wording_is_there_only_when_asked_for(site, book, sources):
    from kijun.lookup.originals import Originals

    path, heading = page_of("rc1931:73.1", "ja"), "第七十三條"
    assert heading not in (site / path).read_text(encoding="utf-8")
    assert heading in Site(book, Originals(book, sources)).page(path).decode()
