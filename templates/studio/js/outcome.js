// What follows from the current row: its result, why a number is what it is, and solving for an input.

import { $, $$, on, outdate, press, put, putFailure } from "./dom.js";
import { memberDocument } from "./project.js";
import { retrying } from "./pulse.js";
import { Follower, ask } from "./server.js";

const form = $("#member-form");
let marks = null;
let asked = null;
export let solvedFor = "";

const result = retrying(
  new Follower({
    request: () => ask("result", { document: memberDocument() }),
    show(answer) {
      put($("#result"), answer.html);
      for (const step of $$("#result .entry")) step.tabIndex = 0;
      marks = answer;
      markFields();
    },
    fail: (failure) => putFailure($("#result"), failure),
  }),
);

const why = new Follower({
  request: () => ask("why", { document: memberDocument(), ...asked }),
  show: (answer) => put($("#reasons"), answer.html),
  fail: (failure) => putFailure($("#reasons"), failure),
});

const solver = new Follower({
  async request() {
    const { input, candidates } = $("#solver").elements;
    const wanted = candidates.value.trim() ? `${input.value}=${candidates.value}` : input.value;
    return { wanted, ...(await ask("solve", { document: memberDocument(), wanted })) };
  },
  show(answer) {
    put($("#solved"), answer.html);
    solvedFor = answer.solved ? answer.wanted : "";
  },
  fail: (failure) => putFailure($("#solved"), failure),
});

/** Fields only ever appear, so that none vanishes under the caret. */
export function markFields() {
  for (const control of marks ? $$("[data-field]", form) : []) {
    const name = control.dataset.field;
    const error = Object.hasOwn(marks.errors, name) ? marks.errors[name] : "";
    $(".fault", control).textContent = error;
    control.classList.toggle("bad", Boolean(error));
    control.classList.toggle("lacking", marks.lacking.includes(name));
    if (error || marks.needed.includes(name)) control.classList.remove("extra");
  }
}

export function recheckOutcome() {
  marks = null;
  outdate($("#result"));
  result.update();
  forgetSolution();
  if (asked) explain(asked);
}

export function clearOutcome() {
  result.cancel();
  put($("#result"), "");
  closeWhy();
  forgetSolution();
}

function forgetSolution() {
  solver.cancel();
  solvedFor = "";
  put($("#solved"), "");
}

function explain(question) {
  asked = question;
  $("#why").hidden = false;
  outdate($("#reasons"));
  why.update();
}

function closeWhy() {
  asked = null;
  why.cancel();
  put($("#reasons"), "");
  $("#why").hidden = true;
}

function follow(target) {
  const { clause, check, name } = target.dataset;
  if (clause) location.hash = `clauses/clause/${encodeURIComponent(clause)}`;
  else if ($("#result").contains(target)) explain({ kind: check ? "check" : "value", name: check ?? name });
}

const LEADING = "[data-clause], [data-check], [data-name]";
on($("#outcome"), "click", LEADING, follow);
on($("#outcome"), "keydown", LEADING, (target, event) => event.key === "Enter" && follow(target));
on($("#outcome"), "click", "[data-asks]", (button) => document.getElementById(`member-${button.dataset.asks}`)?.focus());
on($("#outcome"), "click", "[data-tab]", (button) => {
  press($$("[data-tab]"), button);
  for (const tab of ["result", "solving"]) $(`#${tab}`).hidden = tab !== button.dataset.tab;
  closeWhy();
});
$("#why button").addEventListener("click", closeWhy);
$("#solver").addEventListener("input", forgetSolution);
$("#solver").addEventListener("submit", (event) => {
  event.preventDefault();
  forgetSolution();
  outdate($("#solved"));
  solver.update();
});
