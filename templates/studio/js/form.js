// The current row as a form, with every input of its calculation in the declared groups.
// Nothing is ever written into the field that is being typed in, which is what keeps an IME's composition whole.

import { amountOf, isSameUnit, isTable, own, signatureOf, signed, textOf, valueOf } from "./cells.js";
import { agrees, isShared, otherCases } from "./changes.js";
import { readCell, showCell, showSignature, signatureIn } from "./controls.js";
import { converse, fieldsOf } from "./dialogs.js";
import { $, $$, element, on, put, reporting, word } from "./dom.js";
import { changeCalculation, current, currentInput, whenMoved } from "./members.js";
import { markInDrawing } from "./outcome.js";
import { rowAt, rows, state, unitFor, whenChanged } from "./project.js";
import { Records } from "./records.js";
import { isInherited, waiversOf, without } from "./rows.js";
import { calculationOf, inputOf, isRemark, unitOf } from "./schemas.js";
import { ask } from "./server.js";
import { writeCells } from "./sharing.js";
import { otherKeys } from "./sheet.js";
import { verdictOf } from "./verdicts.js";

const form = $("#member-form");
let shown = { html: null, key: null, cells: null, units: null };
let typing = null; // {control}, from the first key until the field is left
let isComposing = false;
let isWriting = false;

function build(html) {
  const focused = form.contains(document.activeElement) ? document.activeElement : null;
  const { scrollTop } = form;
  put(form, html);
  for (const control of $$("[data-kind=records]", form)) {
    const input = inputOf(current().calc, control.dataset.field);
    control.records = new Records(control, input, (records, units) => {
      const cell = signed(records, signatureOf(own(current().cells, input.name)));
      write(control, cell, { prepare: (before) => ({ units: { ...before.units, ...units } }) });
    });
  }
  form.scrollTop = shown.key === current().key ? scrollTop : 0;
  const again = focused?.id && document.getElementById(focused.id);
  if (again) requestAnimationFrame(() => again.focus());
}

function draw() {
  const row = current();
  if (!row) return void (shown = {});
  const html = calculationOf(row.calc)?.form ?? $("#unknown-form").innerHTML;
  const isRebuilt = html !== shown.html && !isComposing;
  if (isRebuilt) build(html);
  if (row.key !== shown.key) {
    typing = null;
    for (const box of $$(".alone input", form)) box.checked = false;
  }
  const isSame = !isRebuilt && row.key === shown.key && row.cells === shown.cells && state.units === shown.units;
  if (!isSame) fill(row, isRebuilt ? null : typing?.control);
  shown = { html: isRebuilt ? html : shown.html, key: row.key, cells: row.cells, units: state.units };
  mark(row);
  if (!form.contains(document.activeElement)) markInDrawing(currentInput());
}

function fill(row, inHand) {
  for (const control of $$(".control", form).filter((each) => each !== inHand)) {
    const name = control.dataset.field;
    const [input, cell] = [inputOf(row.calc, name), own(row.cells, name)];
    if (control.records) control.records.show(cell);
    else showCell(control, input, cell, unitFor(input));
  }
  const waived = waiversOf(row.cells);
  for (const control of $$(".waiver", form).filter((each) => each !== inHand)) {
    $("[type=checkbox]", control).checked = Object.hasOwn(waived, control.dataset.waives);
    showSignature(control, signatureOf(own(waived, control.dataset.waives)));
  }
  if (Object.keys(waived).length && $("#waivers")) $("#waivers").open = true;
  const loose = Object.keys(waived).filter((name) => !$$(".waiver", form).some((each) => each.dataset.waives === name));
  const strays = [
    ...otherKeys(row).filter((key) => !isRemark(key)).map((key) => [key, textOf(null, row.cells[key]), key, undefined]),
    ...loose.map((name) => [`waive.${name}`, "", "waive", without(waived, name)]),
    ...("waive" in row.cells && !isTable(row.cells.waive) ? [["waive", textOf(null, row.cells.waive), "waive", undefined]] : []),
  ];
  $("#strays").hidden = !strays.length;
  $("#strays div").replaceChildren(...strays.map(([name, text, key, cell]) => {
    const remove = Object.assign(element("button", "", word("remove")), { type: "button", onclick: () => writeCells([{ row: row.key, key, cell }]) });
    return element("p", "stray", element("span", "", element("code", "", name), " ", text), remove);
  }));
}

function mark(row) {
  const verdict = verdictOf(row);
  for (const control of $$("[data-field]", form)) {
    const name = control.dataset.field;
    const others = isShared(row.calc, name) ? otherCases(state.document, row, name) : [];
    const differs = others.some((other) => !agrees(row, other, name));
    control.classList.toggle("shared", others.length > 0 && !differs);
    control.classList.toggle("differs", differs);
    control.classList.toggle("inherited", name !== "id" && isInherited(row, name));
    if (!verdict && control.marked === row.key) continue; // so that messages do not flicker between keys
    const error = own(verdict?.errors ?? {}, name) ?? "";
    $(".fault", control).textContent = error;
    control.classList.toggle("bad", Boolean(error));
    control.classList.toggle("lacking", Boolean(verdict?.lacking.includes(name)));
    control.marked = row.key;
  }
}

async function write(control, cell, options = {}) {
  const key = control.dataset.waives ? "waive" : control.dataset.field;
  isWriting = true;
  const done = writeCells([{ row: current().key, key, cell, isAlone: $(".alone input", control)?.checked }], options);
  isWriting = false;
  if (!(await done)) fill(current());
}

function edited(control, field) {
  if (control.records || field.closest(".alone")) return;
  const [row, { field: name, waives }] = [current(), control.dataset];
  if (typing?.field !== field || field.tagName === "SELECT" || field.type === "checkbox") typing = { control, field };
  if (waives) {
    const others = without(waiversOf(row.cells), waives);
    const waivers = $("[type=checkbox]", control).checked ? { ...others, [waives]: signatureIn(control) } : others;
    return write(control, Object.keys(waivers).length ? waivers : undefined, { typing });
  }
  const input = inputOf(row.calc, name);
  const [cell, unit] = [readCell(control, input, field), field.dataset.part === "unit" && unitOf(field.value)];
  // The grid's column follows, unless another member has a number there in some other unit.
  const isOwnColumn = () => rows().every((each) => {
    const amount = each.id !== row.id && inputOf(each.calc, name)?.column === input.column && amountOf(input, own(each.cells, name));
    return !amount || isSameUnit(amount.unit, unit);
  });
  const prepare = ({ units }) => (unit && isOwnColumn() ? { units: { ...units, [input.column]: unit.written } } : {});
  return write(control, cell, { typing, prepare });
}

/** Another member's value in place of a number. */
async function take(control) {
  const [row, name, { source, value }] = [current(), control.dataset.field, fieldsOf("take")];
  const sources = rows().filter((each) => each.id !== row.id && calculationOf(each.calc));
  source.replaceChildren(...sources.map((each) => new Option(`${each.member.id} ${each.cells.case ?? ""} (${calculationOf(each.calc).title})`, each.key)));
  source.onchange = reporting(async () => {
    put(value, "");
    if (source.value) put(value, (await ask("takeable", { calc: rowAt(source.value).calc, into: row.calc, name })).html);
  });
  await source.onchange();
  const cell = await converse("take", (values) => {
    const from = rowAt(values.source);
    const hasSeveral = rows().some((each) => each.id === from.id && each !== from);
    return { member: from.member.id, ...(hasSeveral ? { case: from.cells.case ?? "" } : {}), take: values.value };
  });
  if (cell) await write(control, signed(cell, signatureOf(own(row.cells, name))));
}

on(form, "input", "[data-field]", (control, event) => edited(control, event.target));
on(form, "focusin", "[data-field]", (control) => markInDrawing(control.dataset.field, true));
on(form, "click", "[data-does=take]", reporting((button) => take(button.closest(".control"))));
on(form, "click", "[data-does=change-calculation]", reporting(changeCalculation));
on(form, "click", "[data-does=share]", (button) => {
  const [row, key] = [current(), button.closest(".control").dataset.field];
  const cell = valueOf(own(row.cells, key)) === undefined ? undefined : own(row.cells, key);
  writeCells([row, ...otherCases(state.document, row, key)].map((each) => ({ row: each.key, key, cell })));
});
form.addEventListener("focusout", () => $("dialog[open]") || (typing = null));
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing || event.keyCode === 229 || !event.target.matches("[data-part]")) return;
  event.preventDefault();
  const boxes = $$("[data-part=value], [data-part=by], [data-part=reason], .cell-editor", form).filter((each) => each.offsetParent);
  const later = (box) => event.target.compareDocumentPosition(box) & Node.DOCUMENT_POSITION_FOLLOWING;
  const next = event.shiftKey ? boxes.findLast((box) => box !== event.target && !later(box)) : boxes.find(later);
  next?.focus();
  next?.select?.();
});
form.addEventListener("compositionstart", () => (isComposing = true));
form.addEventListener("compositionend", () => {
  isComposing = false;
  setTimeout(draw);
});
document.addEventListener("ask-input", ({ detail: name }) => {
  const box = $("[data-part=value], .cell-editor", $$(".control", form).find((each) => each.dataset.field === name) ?? form);
  box?.focus();
  box?.select?.();
  box?.closest(".control").scrollIntoView({ block: "nearest" });
});

whenMoved(draw);
whenChanged(({ touched }) => {
  if (isWriting || !current() || (typing && !touched)) return;
  typing = null; // an undo, or what the server has said of a unit
  fill(current());
});
