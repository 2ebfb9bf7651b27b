// The Check place: the current row's form, and changes to the list of rows.
// Nothing is ever written into a field that is being typed in, which is what keeps an IME's composition whole.

import { cellOf, showWhetherUnitApplies, signatureOf } from "./controls.js";
import { confirm, converse } from "./dialogs.js";
import { $, $$, filter, on, put, putFailure, reporting, word } from "./dom.js";
import { drawRows, markCurrentRow, recheckRows } from "./members.js";
import { clearOutcome, markFields, recheckOutcome } from "./outcome.js";
import { current, memberDocument, project, rows, setDirty } from "./project.js";
import { retrying, whenRulesChange } from "./pulse.js";
import { Follower, ask } from "./server.js";

const form = $("#member-form");
let isComposing = false;
let isFormDue = false;

const formMaker = retrying(
  new Follower({
    request: () => ask("form", { document: memberDocument() }),
    show(answer) {
      isFormDue = isComposing;
      if (isComposing) return;
      const focused = form.contains(document.activeElement) ? document.activeElement : null;
      put(form, answer.html);
      put($("#solver"), answer.solver);
      form.inert = false;
      $$(".control", form).forEach(showWhetherUnitApplies);
      markFields();
      const again = focused?.id && document.getElementById(focused.id);
      again?.focus?.();
      again?.setSelectionRange?.(focused.selectionStart, focused.selectionEnd);
    },
    fail(failure) {
      putFailure(form, failure);
      form.inert = false;
    },
  }),
);

function selectRow(at) {
  project.row = Math.min(at, Math.max(rows().length - 1, 0));
  markCurrentRow();
  clearOutcome();
  formMaker.cancel();
  form.inert = true; // it still shows another row
  if (!current()) return;
  formMaker.update();
  recheckOutcome();
}

export function drawProject(at = project.row) {
  const isEmpty = !rows().length;
  $("#welcome").hidden = !isEmpty;
  $("#bench").hidden = isEmpty;
  for (const button of $$("[data-needs-rows]")) button.disabled = isEmpty;
  form.scrollTop = 0;
  drawRows();
  selectRow(at);
}

export function rowsChanged(at) {
  setDirty(true);
  drawProject(at);
}

function edited(control) {
  const entry = current();
  const { field, waives } = control.dataset;
  const set = (table, key, cell) => (cell ? (table[key] = cell) : delete table[key]);
  if (waives) {
    const waivers = { ...entry.waive };
    set(waivers, waives, $("[type=checkbox]", control).checked && signatureOf(control));
    set(entry, "waive", Object.keys(waivers).length && waivers);
  } else {
    set(entry, field, cellOf(control));
    showWhetherUnitApplies(control);
  }
  setDirty(true);
  recheckOutcome();
  const reached = new Set(memberDocument().members);
  recheckRows((each) => reached.has(each));
  if (formMaker.isPending) formMaker.update();
}

export async function chooseCalculation() {
  put($("#calculations"), (await ask("calculations")).html);
  $("#find-calculation").value = "";
  return converse("calculation", (_, button) => button.value);
}

function unused(prefix, taken) {
  let number = taken.length + 1;
  while (taken.includes(prefix + number)) number += 1;
  return prefix + number;
}

const newId = () => unused("M", [...new Set(rows().map((each) => each.id))]);

function insert(entry, at) {
  rows().splice(at, 0, entry);
  rowsChanged(at);
}

const ROW_ACTIONS = {
  async calc(entry) {
    const calc = await chooseCalculation();
    if (!calc) return;
    entry.calc = calc;
    rowsChanged();
  },
  stray(entry, key) {
    delete entry[key];
    rowsChanged();
  },
  case(entry) {
    const cases = memberDocument().members.map((each) => each.case);
    insert({ ...structuredClone(entry), case: unused(word("case"), cases) }, project.row + 1);
  },
  copy: (entry) => insert({ ...structuredClone(entry), id: newId() }, project.row + 1),
  async remove(entry) {
    if (!(await confirm("remove-row", `${entry.id ?? ""} ${entry.case ?? ""}`))) return;
    rows().splice(project.row, 1);
    rowsChanged();
  },
};

async function addRow() {
  const calc = await chooseCalculation();
  if (calc) insert({ id: newId(), calc }, rows().length);
}

on(form, "input", "[data-field]", edited);
on(form, "click", "[data-row]", reporting((button) => ROW_ACTIONS[button.dataset.row](current(), button.value)));
on($("#rows"), "click", ".row", (row) => selectRow(Number(row.value)));
on($("#check"), "click", "[data-does=add]", reporting(addRow));
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("compositionstart", () => (isComposing = true));
form.addEventListener("compositionend", () => {
  isComposing = false;
  if (isFormDue) formMaker.update();
});
$("#find-calculation").addEventListener("input", (event) => filter($("#calculations"), event.target.value));
$("#find-calculation").addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault(); // it would press the first button, even a hidden one
  $("#calculations button:not([hidden])")?.focus();
});

whenRulesChange(() => {
  if (!current()) return;
  recheckRows();
  recheckOutcome();
  formMaker.update();
});
