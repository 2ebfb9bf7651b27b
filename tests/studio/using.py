"""What a user does in the studio, in the words that its Japanese pages use."""

import io
import os
from contextlib import contextmanager
from threading import Thread

from playwright.sync_api import expect
from pypdf import PdfReader

PATIENCE = int(os.environ.get("KIJUN_PATIENCE", 90_000))  # ms
# σc is 40.85 kgf/cm² against 160 / 3, a ratio of 0.766; σs is 898.7 against 1,200.
BEAM = {"b": "30", "d": "55", "As": "4-φ22", "M": "6.5", "sigma_28": "160"}
HEADER = "id\tb [cm]\td [cm]\tAs\tM [t·m]\tsigma_28 [kg/cm2]"
LINKED = """format = 2

# 架空の橋
[[members]]
id = "F1"
calc = "statics.moving_load"
span = "8 m"
axles = [{ x = "0 m", P = "3 t" }]

[[members]]
id = "G1"
calc = "rc1931.rect"
b = "30 cm"
d = "55 cm"
As = "4-φ22"
sigma_28 = "160 kg/cm2"
cases = [
  { case = "常時", M = { member = "F1", take = "M_max" } },
  { case = "地震時", M = "13 t·m", seismic = true },
]

[[members]]
id = "G2"
like = "G1"
As = "5-φ25"  # 増設後
"""
ALLOWABLES = "rc1931/allowables.rule"
OFFICE = """clause 1  "社内の許容応力度" / "The office's allowable stress"
  source provision, shall, page 3
  summary "強度から決める。" / "It follows from the strength."

  input sigma_28 [kgf/cm2] > 0  "強度" / "Strength"
  input sigma_c [kgf/cm2] >= 0  "応力度" / "Stress"

  sigma_ca [kgf/cm2]  "許容曲げ圧縮応力度" / "Allowable compression"
    = sigma_28 / 3, at most 65 [kgf/cm2]

  check concrete  "圧縮" / "Compression": sigma_c <= sigma_ca
"""


@contextmanager
def serving(studio):
    thread = Thread(target=studio.run)
    thread.start()
    try:
        yield studio
    finally:
        studio.stop()
        thread.join()


def pdf_text(path):
    """Without white space, which depends on where lines break."""
    return "".join("".join(page.extract_text() for page in PdfReader(io.BytesIO(path.read_bytes())).pages).split())


class Tab:
    def __init__(self, page, address):
        self.page, self.find = page, page.locator
        self._devtools = page.context.new_cdp_session(page)
        # Reading the bundled font takes longer than most of these tests.
        self._devtools.send("Network.enable")
        self._devtools.send("Network.setBlockedURLs", {"urls": ["*/fonts/*"]})
        page.goto(address)
        self.find("body[data-ready], dialog[open]").first.wait_for()
        self.verdict, self.source = self.find("#verdict .badge"), self.find("#source")
        self.dialog = self.find("dialog[open]")
        self.cap = page.get_by_label("許容曲げ圧縮応力度、上限")

    def press(self, words):
        self.page.get_by_role("button", name=words, exact=True).click()

    def answer(self, words, **typed):
        """Fills in the open dialog and presses one of its buttons."""
        self.dialog.get_by_role("button", name=words, exact=True).wait_for()
        for name, text in typed.items():
            field = self.dialog.locator(f"[name={name}]")
            is_list = field.evaluate("field => field.tagName") == "SELECT"
            (field.select_option if is_list else field.fill)(text)
        self.dialog.get_by_role("button", name=words, exact=True).click()

    def go(self, place):
        self.find("#top").get_by_role("link", name=place).click()

    def choose(self, calc):
        self.dialog.locator("#find-calculation").fill(calc)
        self.dialog.locator(f'#found-calculations [value="{calc}"]').click()

    def add(self, calc, **inputs):
        self.find("[data-rows=add]:visible").click()
        self.choose(calc)
        expect(self.find("#member-form h2 a")).to_have_attribute("title", calc)
        expect(self.find("#member-id")).to_be_focused()
        self.type(**inputs)

    def add_beam(self):
        self.add("rc1931.rect", **BEAM)
        expect(self.verdict).to_have_text("OK")

    def type(self, **inputs):
        for name, text in inputs.items():
            self.find(f"#member-{name}").fill(text)

    def open(self, file):
        self.press("開く")
        self.dialog.locator(f'[value="{file}"]').click()
        expect(self.verdict).to_be_visible()

    def paste_beams(self, rows, header=HEADER):
        self.paste(f"{header}\r\n{rows}")
        self.choose("rc1931.rect")
        expect(self.verdict).to_be_visible()

    def column(self, name):
        return self.find(f"#grid .rows > :not(.new) [data-column='{name}']")

    def cell(self, row, name):
        return self.find(f"#grid .rows > [aria-rowindex='{row + 2}'] [data-column='{name}']")

    def keys(self, *keys):
        """Each is pressed, or typed if it is a list of one text."""
        for key in keys:
            self.page.keyboard.press(key) if isinstance(key, str) else self.page.keyboard.type(key[0])

    def enter(self, row, name, text):
        self.cell(row, name).click(position={"x": 5, "y": 12})
        self.keys([text], "Enter")

    def copied(self):
        self.keys("ControlOrMeta+C")
        return self.page.evaluate("navigator.clipboard.readText()").replace("\r\n", "\n")

    def save(self, name):
        self.press("別名で保存")
        self.answer("保存", name=name)
        expect(self.find("#unsaved")).to_be_hidden()

    def download(self, words, path):
        with self.page.expect_download() as download:
            (self.answer if self.dialog.count() else self.press)(words)
        download.value.save_as(path)
        return path

    def paste(self, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("ControlOrMeta+V")

    def drop(self, path):
        data = {"items": [], "files": [str(path)], "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            self._devtools.send("Input.dispatchDragEvent", {"type": kind, "x": 700, "y": 500, "data": data})

    def compose(self, reading):
        """What an IME shows before the word is settled."""
        caret = {"selectionStart": len(reading), "selectionEnd": len(reading)}
        self._devtools.send("Input.imeSetComposition", {"text": reading, **caret})

    def settle(self, word):
        self._devtools.send("Input.insertText", {"text": word})

    def expect_rows(self, *statuses):
        expect(self.column("standing")).to_have_text(list(statuses))

    def report(self, kind, path):
        self.press("計算書を作る")
        self.dialog.wait_for()
        return self.download(kind, path)

    def open_rule(self, words, heading):
        self.go("規則")
        self.find("#find-rule").fill(words)
        self.find("#rule-list").get_by_role("link", name=heading).first.click()
        expect(self.find("#rule-form h2")).to_contain_text(heading)

    def open_article_73(self):
        self.open_rule("73", "コンクリートの許容応力度")

    def open_office_rule(self):
        self.open_rule("社内", "社内の許容応力度")

    def show_text(self):
        self.press("テキスト")
        expect(self.source).to_be_focused()

    def retype(self, old, new):
        """Selects the first `old` in the text editor, and types over it."""
        start = self.source.input_value().index(old)
        self.source.evaluate("(box, range) => box.setSelectionRange(...range)", [start, start + len(old)])
        self.page.keyboard.insert_text(new)

    def save_rules(self, by="照査担当", reason="コア試験の結果による"):
        self.find("#save-rules").click()
        self.answer("保存", by=by, reason=reason)
        expect(self.find("#history")).to_contain_text(reason)
        expect(self.find("#draft-state")).to_be_hidden()
