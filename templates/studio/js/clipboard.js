// Ranges of cells as Excel puts them on the clipboard, and takes them from it.

import { element } from "./dom.js";

/** A cell is quoted if it holds a tab or a line break. A lone quotation mark, which is a ditto, is just text. */
export function parseRange(text) {
  const cell = /"((?:[^"]|"")*[\t\r\n](?:[^"]|"")*)"(?=[\t\r\n]|$)|[^\t\r\n]*/y;
  const rows = [[]];
  for (let at = 0; ; ) {
    cell.lastIndex = at;
    let found = cell.exec(text);
    if (found[1] !== undefined && /^[\t\r\n]|\t/.test(found[1])) found = [/[^\t\r\n]*/.exec(text.slice(at))[0]];
    rows.at(-1).push(found[1]?.replaceAll('""', '"') ?? found[0]);
    at += found[0].length;
    const mark = text.startsWith("\r\n", at) ? "\r\n" : text[at];
    at += mark?.length ?? 0;
    if (!mark || (mark !== "\t" && at >= text.length)) return rows;
    if (mark !== "\t") rows.push([]);
  }
}

/** `cells` are {text, isNumber}. Excel takes the HTML, in which 007, 1-2 and =A1 are marked to stay text. */
export function putRange(clipboard, cells) {
  const plain = ({ text }) => (/[\t\r\n]/.test(text) ? `"${text.replaceAll("\t", " ").replaceAll('"', '""')}"` : text);
  const marked = ({ text, isNumber }) => {
    const escaped = element("td", "", text).innerHTML.replaceAll("\n", '<br style="mso-data-placement:same-cell">');
    return isNumber ? `<td>${escaped}</td>` : `<td style='mso-number-format:"\\@"'>${escaped}</td>`;
  };
  clipboard.setData("text/plain", cells.map((row) => `${row.map(plain).join("\t")}\r\n`).join(""));
  clipboard.setData("text/html", `<table>${cells.map((row) => `<tr>${row.map(marked).join("")}</tr>`).join("")}</table>`);
}
