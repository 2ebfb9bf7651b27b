// The text editor: a plain textarea, so that IME, undo and selection are the browser's own, over a coloured copy.

import { $, element } from "./dom.js";

export const source = $("#source");
const coloured = $("#coloured");
let colours = new Map(); // HTML by the text of a line, which is all that its colours depend on

/** A line that the server has not coloured yet is shown plain. */
function paint(marks = {}) {
  const lines = source.value.split("\n");
  while (coloured.children.length > lines.length) coloured.lastChild.remove();
  while (coloured.children.length < lines.length) coloured.append(element("div", ""));
  lines.forEach((text, at) => {
    const [line, html] = [coloured.children[at], colours.get(text)];
    if (line.text !== text || line.html !== html) {
      Object.assign(line, { text, html }, html === undefined ? { textContent: text } : { innerHTML: html });
    }
    line.classList.toggle("short", text.length < 28); // its error then fits beside it
    if (marks[at + 1]) line.dataset.error = marks[at + 1];
    else delete line.dataset.error;
  });
}

export function setText(text) {
  if (source.value !== text) source.value = text;
  paint();
}

export function colour(text, lines, marks) {
  colours = new Map(text.split("\n").map((line, at) => [line, lines[at]]));
  paint(marks);
}

export const caretLine = () => source.value.slice(0, source.selectionStart).split("\n").length;

export function goToLine(number) {
  const start = source.value.split("\n", number - 1).reduce((sum, line) => sum + line.length + 1, 0);
  source.setSelectionRange(start, start);
  source.focus({ preventScroll: true });
  $("#rule-text").scrollTop = (coloured.children[number - 1]?.offsetTop ?? 0) - 80;
}

source.addEventListener("input", () => paint());
// An IME underlines and shades its candidates in the textarea's own text, so that is shown meanwhile.
source.addEventListener("compositionstart", () => $("#rule-text").classList.add("composing"));
source.addEventListener("compositionend", () => $("#rule-text").classList.remove("composing"));
