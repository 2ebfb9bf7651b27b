"""A small pair of packs that uses every statement of the language, and ways to damage it."""

import re

from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook

MANIFEST = 'format = 1\ntitle = { ja = "試験", en = "Test" }\nshort = { ja = "試験", en = "Test" }\n'

RULES = """\
# A comment at the top, with a "quote and a # sign.

shared b [cm] > 0  "幅" / "Width"
shared As [cm2] >= 0, default 0  "鉄筋" / "Steel"
  bars sum bar_area of bar.1 over b

clause bar.1  "鉄筋表" / "Bars"
  source external "JIS G 3112"
  summary "径から面積。" / "Area from size."

  input bar_size > 0  "径" / "Size"
  input bar_deformed yes/no  "異形" / "Deformed"
  bar_area [cm2]  "面積" / "Area"
    empirical
    = pi * bar_size^2 / 400

clause 1  "許容応力度 #1" / "Allowable | stress"  # beside a heading
  cited as "第一条" / "First article"
  source provision, shall, page 62, lines 10-20
  summary "強度から決める。"
    / "It follows from the \\"strength\\"."

  input f [kgf/cm2] > 0, <= 500  "強度" / "Strength"
  decide phi > 0  "係数" / "Factor"
  scope f >= 50 [kgf/cm2]  "弱すぎない" / "Not too weak"

  f_a [kgf/cm2]  "許容応力度" / "Allowable stress"
    symbol "σ_a"
    source equation 2
    topic bending  "曲げ" / "Bending"
    = f / 3, at most 65 [kgf/cm2]

  erratum reading, lines 12, affects f_a
    text "f/8"
    used "f/3"
    evidence "解説による。" / "By the commentary."
  derived 3  "安全率。" / "The safety factor."

  example "上限" / "The cap"
    given f = 240 [kgf/cm2], phi = 1
    expect f_a = 65 [kgf/cm2] within 0.1 [kgf/cm2]

clause 2  "かぶり" / "Cover"
  source provision, standard, table "2.1"
  summary "表による。" / "By the table."

  input member  "部材" / "Member"
    option slab  "版" / "Slab"
    option 桁    "桁" / "Beam"
  input t [mm] > 0  "厚さ" / "Thickness"
  input loads [tf] list  "荷重" / "Loads"
  input layers whole >= 1, default 1  "段数" / "Layers"

  # Above a table.
  cover [cm]  "かぶり" / "Cover"
    table by member across t [mm]
      |      | <= 40 | > 40         |
      | slab | 1     | out of scope |  # beside a row
      | 桁   | 1.5   | 2 * 1.1 [cm] |
    at least 0.5 [cm]
  factor  "係数" / "Factor"
    empirical t in [mm]
    = -2 + 3^2 - t / 100      when t < 20 and not member is slab
    = max(1, (t - 5) / 50)^2  otherwise
  total [tf]  "合計" / "Total"
    = sum(loads)
      # Inside a statement.
      + 1 [tf]
  x  "根" / "Root"
    = solve x^2 = 2 between 0 and 4

  confirm spacers  "スペーサー" / "Spacers" when member is one of (slab, 桁)

  gap "図がない。" / "The figure is lost."
    source figure 3
    supply z [cm] > 0  "腕" / "Arm"

  example "桁" / "A beam"
    given member = 桁, t = 30 [mm]
    expect cover = 1.5 [cm], spacers is incomplete

clause 3  "地震時" / "Earthquakes"
  source provision, may
  summary "割り増す。" / "Raised."
  uses 1

  input seismic yes/no default no  "地震時" / "Seismic"
  amend f_a when seismic: times 1.5
  amend f_a  "加算" / "Addition" when seismic: plus 2 [kgf/cm2]

calc strut  "圧縮材" / "Strut"
  summary "照査する。" / "Checks it."
  uses 1

  input P [kgf] >= 0  "軸力" / "Force"
  apply 2 as side  "側面" / "Side" with t = b / 2

  sigma [kgf/cm2]  "応力度" / "Stress"
    cites 1
    = P / (b^2 + As)
  check stress  "応力度" / "Stress": sigma <= f_a when P > 0
    cites 1
  checks side when b > 90 [cm]
  results sigma, f_a

  drawing "断面" / "Section"
    outline (0, 0), (b, 0), (b, -b)
    text (0, -b), "下" / "Below"

  example "短い" / "Short"
    given P = 6 [tf], b = 10 [cm], f = 240 [kgf/cm2], As = "2-φ10"
    expect sigma = 59.07 [kgf/cm2], status is ok
"""

OFFICE = """\
clause 1  "社内の上限" / "Office cap"
  source provision, shall, page 3
  summary "下げる。" / "Lower."
  extends test:strut

  amend f_a of test:1 before test:3: at most 70 [kgf/cm2]
  check light  "軸力" / "Force": P <= 50 [tf]

clause 2  "別の条文" / "Another clause"
  source provision, shall, page 4
  summary "無関係。" / "Unrelated."

  k  "係数" / "Factor"
    cites test:2
    = 2

  example "値" / "Its value"
    expect k = 2
"""

_SWAPS = {
    "<=": "<", ">=": ">", ">": ">=", "<": "<=", "+": "-", "-": "+", "*": "/", "/": "*", "most": "least", "least": "most",
    "and": "or", "not": "", "yes": "no", "no": "yes", "times": "becomes", "plus": "at most", "before": "after",
    "shall": "may", "provision": "commentary", "reading": "certain", "decide": "input", "whole": "", "list": "",
    "max": "min", "sum": "max", "[cm]": "[mm]", "[mm]": "[cm]", "[tf]": "[kN]", "[kgf]": "[cm]", "slab": "桁", "ok": "ng",
    "[kgf/cm2]": "[MPa]", "b": "b2", "f_a": "f", "t": "b", "outline": "fill", "calc": "clause",
}  # fmt: skip


def sample_book(rules=RULES, office=OFFICE):
    texts = {"test": rules, "office": office}
    return Rulebook({name: Pack(name, {"pack.toml": MANIFEST, "a.rule": text}) for name, text in texts.items()})


def edits(text):
    """The text with one word, sign, number or string changed, or one line taken out; comments are left alone."""
    for found in re.finditer(r'#.*|"(?:[^"\\\n]|\\.)*"|\[[^\]]*\]|[<>]=?|[^\W\d]\w*|\d+|[-+*/]', text):
        old = found[0]
        new = old[:-1] + 'x"' if old[0] == '"' else str(int(old) + 1) if old.isdecimal() else _SWAPS.get(old)
        if new is not None:
            yield text[: found.start()] + new + text[found.end() :]
    for found in re.finditer(r"^ *[^#\s].*\n", text, re.MULTILINE):
        yield text[: found.start()] + text[found.end() :]
    for found in re.finditer(r"^(?:clause|calc|shared).*\n(?:[ \n].*\n|\n)*?(?=^\S|\Z)", text, re.MULTILINE):
        yield text[: found.start()] + text[found.end() :]
