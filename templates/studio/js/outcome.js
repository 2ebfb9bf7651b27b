// What follows from the current row: its result, why a number is what it is, and solving for an input.

import { $, $$, on, outdate, press, put, putFailure } from "./dom.js";
import { current, showRow, whenMoved } from "./members.js";
import { state } from "./project.js";
import { retrying } from "./pulse.js";
import { layoutOf, needsOf, partOf } from "./rows.js";
import { calculationOf } from "./schemas.js";
import { Follower, ask } from "./server.js";
import { judge } from "./verdicts.js";

const pane = $("#result");
let shown = { needs: [] };
let asked = null;
let inHand = "";
export let solvedFor = "";

/** The current row, and all that it needs. */
function question() {
  const document = partOf(state.document, [current().id]);
  const { at, caseAt } = layoutOf(document).byKey.get(current().key);
  return { document, member: at, case: Math.max(caseAt, 0) };
}

const result = retrying(
  new Follower({
    async request() {
      await judge.flush(); // the grid's verdicts come first
      return current() ? ask("result", question()) : { html: "" };
    },
    show(answer) {
      const { scrollTop } = pane;
      put(pane, answer.html);
      pane.scrollTop = scrollTop;
      for (const step of $$(".entry", pane)) step.tabIndex = 0;
      markInDrawing(inHand);
      for (const control of $$("#member-form .control")) control.classList.toggle("expected", Boolean(answer.expected?.includes(control.dataset.field)));
    },
    fail: (failure) => putFailure(pane, failure),
    delay: 30,
  }),
);

const why = new Follower({
  request: () => ask("why", { ...question(), ...asked }),
  show: (answer) => put($("#reasons"), answer.html),
  fail: (failure) => putFailure($("#reasons"), failure),
});

const solver = new Follower({
  async request() {
    const { input, candidates } = $("#solver").elements;
    const wanted = candidates.value.trim() ? `${input.value}=${candidates.value}` : input.value;
    return { wanted, ...(await ask("solve", { ...question(), wanted })) };
  },
  show(answer) {
    put($("#solved"), answer.html);
    solvedFor = answer.solved ? answer.wanted : "";
  },
  fail: (failure) => putFailure($("#solved"), failure),
});

/** Marks the dimension or label of an input. With `reveal`, a drawing that has it is brought into view. */
export function markInDrawing(name, reveal = false) {
  inHand = name;
  const marks = $$("svg [data-name]", pane);
  for (const mark of marks) mark.classList.toggle("in-hand", mark.dataset.name === name);
  const drawings = marks.filter((mark) => mark.dataset.name === name).map((mark) => mark.closest("svg"));
  if (reveal) drawings[0]?.scrollIntoView({ block: "nearest" });
}

function follow() {
  const row = current();
  const [needs, calculation] = [row ? needsOf(state.document, row.id) : [], row && calculationOf(row.calc)];
  const isSame = needs.length === shown.needs.length && needs.every((each, at) => each === shown.needs[at]);
  if (isSame && row?.key === shown.key && calculation === shown.calculation && state.document.project === shown.about) return;
  if (calculation !== shown.calculation) put($("#solver"), calculation?.solver ?? "");
  if (row?.key !== shown.key) closeWhy();
  if (row?.calc !== shown.calc) put(pane, "");
  shown = { key: row?.key, calc: row?.calc, needs, calculation, about: state.document.project };
  forgetSolution();
  if (!row) return result.cancel();
  outdate(pane);
  result.update();
  if (asked) explain(asked);
}

export function forgetOutcome() {
  shown = { ...shown, needs: [] };
}

function forgetSolution() {
  solver.cancel();
  solvedFor = "";
  put($("#solved"), "");
}

function explain(about) {
  asked = about;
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

function lead(target) {
  const { clause, check, name, member, asks } = target.dataset;
  if (clause) location.hash = `clauses/clause/${encodeURIComponent(clause)}`;
  else if (member) showRow(layoutOf(state.document).rowsById.get(member)?.[0].key);
  else if (asks || (target.closest("svg") && shown.calculation?.inputs.has(name))) {
    document.dispatchEvent(new CustomEvent("ask-input", { detail: asks ?? name }));
  } else if (pane.contains(target) && !target.closest(".key-drawing")) explain({ kind: check ? "check" : "value", name: check ?? name });
}

const LEADING = "[data-clause], [data-check], [data-name], [data-member], [data-asks]";
on($("#outcome"), "click", LEADING, lead);
on($("#outcome"), "keydown", LEADING, (target, event) => event.key === "Enter" && lead(target));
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
whenMoved(follow);
