// The Clauses place.

import { readCell, showCell } from "./controls.js";
import { $, $$, on, outdate, put, putFailure } from "./dom.js";
import { retrying, whenRulesChange } from "./pulse.js";
import { noteUnits, unitOf } from "./schemas.js";
import { Follower, ask } from "./server.js";

const page = $("#page");
let wanted = null;

const reader = retrying(
  new Follower({
    request: () => ask("clauses/page", wanted),
    show(answer) {
      put(page, answer.html);
      noteUnits(answer.units);
      $$("#settings .control").forEach((control, at) => {
        control.input = answer.inputs[at];
        showCell(control, control.input, undefined, unitOf(control.input.unit));
      });
      $("#reading").scrollTop = 0;
      if ($("#comparison")) comparer.update();
    },
    fail: (failure) => putFailure(page, failure),
  }),
);

const comparer = new Follower({
  request() {
    const cells = $$("#settings .control").map((control) => [control.dataset.field, [control.cell ?? ""].flat().join("; ")]);
    return ask("clauses/compare", { name: wanted.name, settings: Object.fromEntries(cells.filter(([, cell]) => cell)) });
  },
  show: (answer) => put($("#comparison"), answer.html),
  fail: (failure) => putFailure($("#comparison"), failure),
});

export function showClauses(kind, name = "") {
  if (!kind && wanted) return; // coming back to what was being read
  wanted = { kind: kind ?? "packs", name };
  if (kind === "search") $("#search").elements.words.value = name;
  load();
}

function load() {
  comparer.cancel();
  outdate(page);
  reader.update();
}

on(page, "input", ".control", (control, event) => {
  if (reader.isPending) return;
  readCell(control, control.input, event.target);
  outdate($("#comparison"));
  comparer.update();
});
page.addEventListener("submit", (event) => event.preventDefault());
$("#search").addEventListener("submit", (event) => {
  event.preventDefault();
  location.hash = `clauses/search/${encodeURIComponent(event.target.elements.words.value.trim())}`;
});
whenRulesChange(() => wanted && load());
