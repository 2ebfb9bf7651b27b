"""How long the studio keeps its user waiting, timed in Chromium from the key to the frame that shows the answer."""

from __future__ import annotations

import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright
from timing import print_table, seconds

from kijun.files import bundled

ROWS = 5_000
# Gives the seconds from the next event of a type until each selector matches, in turn.
WATCH = """([type, selectors]) => void (window.taken = new Promise((resolve, reject) => addEventListener(type, async (event) => {
  const frame = () => new Promise(requestAnimationFrame), times = [];
  await frame();
  for (const selector of selectors) {
    while (!document.querySelector(selector)) {
      if (performance.now() - event.timeStamp > 120000) return reject(new Error(`${selector} never came`));
      await frame();
    }
    times.push((performance.now() - event.timeStamp) / 1000);
  }
  resolve(times);
}, { once: true, capture: true })))"""


@contextmanager
def studio(file: Path) -> Iterator[Page]:
    command = [sys.executable, "-m", "kijun", "studio", str(file), "--no-browser", "--lang", "ja"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process,
        sync_playwright() as playwright,
    ):
        try:
            assert process.stdout
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(300_000)
            page.goto(process.stdout.readline().strip())
            page.wait_for_selector("#verdict")
            page.evaluate("fetch('/api/rules/list', {method: 'POST'}).then(() => {})")  # once the rules are parsed
            yield page
        finally:
            process.terminate()


def edits(page: Page, column: str, numbers: list[float]) -> list[float]:
    """The median times of the row's verdict, and of its drawing and steps."""
    taken = []
    page.click(f"#grid [aria-rowindex='2'] [data-column={column}]")
    for number in numbers:
        page.keyboard.type(str(number))
        page.evaluate(WATCH, ["keydown", ["#tally:not(:has(.waiting))", "#result:not([aria-busy]) svg"]])
        page.keyboard.press("Tab")
        taken.append(page.evaluate("taken"))
        page.keyboard.press("Shift+Tab")
        page.wait_for_timeout(600)
    return [statistics.median(each) for each in zip(*taken, strict=True)]


def previews(page: Page) -> list[float]:
    """The median times until a lower cap in article 73 shows whose verdict flips, and until it can be saved."""
    page.evaluate("location.hash = 'rules/rc1931%2Fallowables.rule/73.1'")
    taken = []
    for cap in ("40", "39", "38"):
        field = page.get_by_label("許容曲げ圧縮応力度、上限")
        field.wait_for()
        page.wait_for_selector("#typeset:not([aria-busy]) .formula")
        page.evaluate(WATCH, ["input", ["#review:not([aria-busy]) .flips", "#save-rules:enabled"]])
        field.fill(cap)
        taken.append(page.evaluate("taken"))
    return [statistics.median(each) for each in zip(*taken, strict=True)]


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for count in (ROWS, 120):
            table = Path(folder, str(count), "beams.csv")
            table.parent.mkdir()
            lines = (f"G{n},rc1931.rect,30,{55 + n % 20},4-φ22,{5 + n % 37 / 10},210\n" for n in range(count))
            header = "id,calc,b [cm],d [cm],As,M [t*m],sigma_28 [kgf/cm2]\n"
            table.write_text(header + "".join(lines), encoding="utf-8")
            with studio(table) as page:
                if count == ROWS:
                    verdict, steps = edits(page, "M", [6 + n / 10 for n in range(9)])
                    rows += [(f"an edit's verdict, among {ROWS:,} rows", verdict, "≤ 200 ms"), ("its steps", steps, "")]
                else:
                    flips, whole = previews(page)
                    rows += [(f"article 73: whose verdict flips, of {count} rows", flips, "≤ 1 s")]
                    rows += [("every clause that it reaches, with their examples", whole, "")]
        for example, column in (("rc1931-tee-beam.toml", "h"), ("steel1956-bridge.toml", "span")):
            Path(folder, example[:-5]).mkdir()
            with studio(Path(shutil.copy(bundled("docs/examples") / example, Path(folder, example[:-5])))) as page:
                text = page.inner_text(f"#grid [aria-rowindex='2'] [data-column={column}]")
                verdict, steps = edits(page, column, [float(text) * (1 + n / 1e4) for n in (1, 2, 3)])
                rows += [(f"an edit's verdict, in {example}", verdict, ""), ("its steps", steps, "")]
    print_table((f"studio, {what}", seconds(taken), "", "", target) for what, taken, target in rows)


if __name__ == "__main__":
    main()
