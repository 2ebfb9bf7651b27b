// Adding to rules without the language: a clause, and in one an input, a formula, a check, a proviso or a row of a table.

import { clear, converse, fieldsOf } from "./dialogs.js";
import { $, $$, filter, on, put, reporting } from "./dom.js";
import { changeText, edit } from "./draft.js";
import { showEdit } from "./editor.js";
import { rows } from "./project.js";
import { keepDraft } from "./rules.js";
import { Follower, ask } from "./server.js";

const [clause, addition] = [$("#clause-dialog"), $("#addition-dialog")];
let picked = {}; // what each 「label」 in the dialog's formulas stands for
let box = null; // the formula in hand

function showKind(dialog) {
  const { kind } = $("form", dialog).elements;
  const isKnown = kind?.value === "limit" && Boolean($("#quantities :checked")?.value);
  for (const part of $$("[data-kinds]", dialog)) {
    part.hidden = !part.dataset.kinds.split(" ").includes(kind.value) || (isKnown && "new" in part.dataset);
  }
}

const quantities = new Follower({
  request: () => ask("additions/quantities", { calcs: $$("#extended :checked").map((each) => each.value) }),
  show({ html }) {
    const chosen = $("#quantities :checked")?.value;
    put($("#quantities"), html);
    for (const each of $$("#quantities input")) each.checked ||= each.value === chosen;
    filter($("#quantities"), $("#quantities").previousElementSibling.value);
    showKind(clause);
  },
  fail: () => put($("#quantities"), ""),
});

/** It starts with the calculations of the open project ticked. */
async function addClause() {
  await keepDraft();
  clear("clause");
  for (const list of ["#targets", "#quantities"]) put($(list), "");
  put($("#extended"), (await ask("additions/calculations", { ticked: [...new Set(rows().map((row) => row.calc))] })).html);
  quantities.update();
  showKind(clause);
  const added = await converse("clause", (typed) => ask("additions/clause", { edit, typed }));
  if (!added) return;
  edit.subject = added.subject;
  changeText(added.text);
  showEdit();
}

async function addPart({ dataset: { adds: kind }, value: name, title }) {
  await keepDraft();
  put($("#addition"), (await ask("additions/dialog", { edit, kind, name })).html);
  $("#addition-title").textContent = title;
  [picked, box] = [{}, $("[data-formula]", addition)];
  showKind(addition);
  const added = await converse("addition", (typed) => ask("additions/part", { edit, kind, name, typed, picked }));
  if (!added) return;
  changeText(added.text);
  showEdit();
}

function insert(text) {
  box.setRangeText(text, box.selectionStart, box.selectionEnd, "end");
  box.focus();
}

on($("#rules"), "click", "[data-does=add-clause]", reporting(addClause));
on($("#rules"), "click", "[data-adds]", reporting(addPart));
on(clause, "change", "#extended input", () => quantities.update());
on(addition, "focusin", "[data-formula]", (field) => (box = field));
on(addition, "click", "[data-sign]", (button) => insert(` ${button.dataset.sign} `));
on(addition, "click", "#names button", (button) => {
  const { clause: home, name, option } = button.dataset;
  const [meaning, label] = [{ clause: home, name, option }, $("b", button).textContent.replace(/[「」]/g, "")];
  let token = `「${label}」`;
  for (let count = 2; token in picked && JSON.stringify(picked[token]) !== JSON.stringify(meaning); count += 1) token = `「${label} ${count}」`;
  picked[token] = meaning;
  insert(token);
});
fieldsOf("clause").kind.addEventListener("change", reporting(async ({ target }) => {
  if (target.value === "amendment" && !$("#targets").children.length) put($("#targets"), (await ask("additions/targets")).html);
  filter($("#targets"), $("#targets").previousElementSibling.value);
}));
for (const dialog of [clause, addition]) {
  dialog.addEventListener("change", () => showKind(dialog));
  on(dialog, "input", ".picker [type=search]", (finder) => filter(finder.nextElementSibling, finder.value));
  on(dialog, "keydown", ".picker [type=search]", (_, event) => event.key === "Enter" && event.preventDefault());
}
