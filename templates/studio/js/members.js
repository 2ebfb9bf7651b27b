// The grid of members: which rows it shows and in what order, the counts above it, and what its buttons do.

import { converted, own, signatureOf, signed, valueFrom } from "./cells.js";
import { newIds, unused, withAdded, withCase, withCells, withCopies, withoutRows } from "./changes.js";
import { chooseCalculation } from "./chooser.js";
import { $, $$, element, folded, notify, on, putFailure, reporting, word } from "./dom.js";
import { Grid } from "./grid.js";
import { commit, rowAt, rows, state, unitFor, whenChanged } from "./project.js";
import { identified, identityOf, layoutOf } from "./rows.js";
import { calculationOf, inputOf, isRemark, learn, unitOf } from "./schemas.js";
import { writeCells } from "./sharing.js";
import { cellOf, columnsOf, headerOf, headingOf, otherKeys, sortingValue } from "./sheet.js";
import { verdictOf, whenJudged } from "./verdicts.js";

const NEW_ROW = { key: "new", isNew: true };
const [bar, sheets, finder] = [$("#members"), $("#sheet"), $("#find-member")];
const listeners = [];
const labels = new Map(); // of the standings that have been seen
let wanted = ""; // a standing, or "not-ok"
let met = new Set(); // rows that have passed the filter: one that is mended stays in view
let currentKey = null;

export const current = () => rowAt(currentKey);
export const currentInput = () => grid.column?.input?.name;
export const whenMoved = (listener) => listeners.push(listener);
const tell = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));

export const grid = new Grid($("#grid"), {
  cell: cellOf,
  heading: headingOf,
  header: (column) => [...headerOf(column), Object.assign(element("button", "sort"), { column, tabIndex: -1, title: word("sort"), ariaLabel: `${column.label} ${word("sort")}` })],
  write: reporting(write),
  moved,
  refused: (why) => notify(word(why)),
  open(row, column) {
    if (row.isNew) return false;
    if (column.key === "calc") reporting(changeCalculation)();
    else if (column.input?.kind === "records") tell("ask-input", column.name);
    else return false;
    return true;
  },
  /** Words over columns of numbers are a header, and such rows are read as a table. */
  takesPaste(cells, text) {
    const isNumber = (cell) => /^[-+△▲]?[\d.]/.test(cell.normalize("NFKC").trim());
    const isWords = (line) => line.filter((cell) => cell.trim()).length > 1 && !line.some(isNumber);
    const header = cells.slice(0, 4).findIndex(isWords); // perhaps under a title
    if (header < 0 || cells.slice(0, header).some((line) => line.filter((cell) => cell.trim()).length > 1)) return false;
    const heads = cells[header].filter((cell, at) => cell.trim() && cells.slice(header + 1).some((line) => isNumber(line[at] ?? "")));
    return (heads.length > 1 || heads.some((cell) => /[[(（［]/.test(cell))) && tell("paste-table", text);
  },
});

function moved() {
  if (grid.row && !grid.row.isNew) currentKey = grid.row.key;
  else if (!current()) currentKey = grid.rows.findLast((row) => !row.isNew)?.key ?? null;
  listeners.forEach((listener) => listener());
}

function passes(row) {
  const standing = verdictOf(row)?.standing;
  if (wanted && (!standing || (wanted === "not-ok" ? ["ok", "computed"].includes(standing) : standing !== wanted))) return false;
  const words = () => [row.id, row.cells.case, ...otherKeys(row).filter(isRemark).map((key) => row.cells[key])].join(" ");
  return !finder.value || folded(words()).includes(folded(finder.value));
}

function shownRows() {
  let shown = sheets.value ? rows().filter((row) => row.calc === sheets.value) : rows();
  if (wanted || finder.value) {
    for (const row of shown.filter(passes)) met.add(row.key);
    shown = shown.filter((row) => met.has(row.key));
  }
  const place = (row) => state.sort.places.get(row.key) ?? state.sort.places.size;
  return state.sort ? shown.toSorted((one, other) => place(one) - place(other)) : shown;
}

function draw() {
  const calcs = [...new Set(rows().map((row) => row.calc))];
  const chosen = calcs.includes(sheets.value) ? sheets.value : "";
  const options = [["", word("all-calculations")], ...calcs.map((calc) => [calc, calculationOf(calc)?.title ?? calc])];
  if (sheets.look !== (sheets.look = JSON.stringify(options))) sheets.replaceChildren(...options.map(([value, words]) => new Option(words, value)));
  Object.assign(sheets, { value: chosen, hidden: calcs.length < 2 });
  const columns = columnsOf(chosen ? rows().filter((row) => row.calc === chosen) : rows());
  for (const column of columns) if (column.key === state.sort?.column) column.sorted = state.sort.way;
  const look = columns.map(({ key, label, width, sorted, input }) => [key, label, width, sorted, unitFor(input)?.written]);
  grid.show([...shownRows(), NEW_ROW], columns, JSON.stringify(look));
  drawCounts();
  moved();
}

/** Each count is also a filter. */
function drawCounts() {
  const verdicts = rows().map(verdictOf);
  const groups = [...Map.groupBy(verdicts.filter(Boolean), (each) => each.standing).values()].sort((a, b) => b[0].rank - a[0].rank);
  const button = (value, className, words) => Object.assign(element("button", className, words), { value, ariaPressed: value === wanted });
  const [waiting, noticed] = [verdicts.filter((each) => !each).length, verdicts.filter((each) => each?.notices.length).length];
  for (const [first] of groups) labels.set(first.standing, first.label);
  const emptied = groups.every(([first]) => first.standing !== wanted) && labels.get(wanted); // the filter is still on
  $("#tally").replaceChildren(
    button("", "", `${word("all-rows")} ${verdicts.length}`),
    ...groups.map((group) => button(group[0].standing, `badge ${group[0].standing}`, `${group[0].label} ${group.length}`)),
    ...(emptied ? [button(wanted, "", `${emptied} 0`)] : []),
    button("not-ok", "", word("not-ok")),
    ...(noticed ? [element("span", "flag", `${word("noticed")} ${noticed}`)] : []),
    ...(waiting ? [element("span", "waiting", `… ${waiting}`)] : []),
  );
}

function refilter() {
  met = new Set();
  draw();
  grid.goTo(grid.rows.some((row) => row.key === currentKey) ? currentKey : grid.rows[0].key);
}

/** Takes off whatever would hide it. */
export function showRow(key, column) {
  const row = rowAt(key);
  if (!row) return;
  if (sheets.value && sheets.value !== row.calc) sheets.value = row.calc;
  met.add(key);
  draw();
  grid.goTo(key, column);
}

export function showAllRows() {
  [wanted, finder.value, sheets.value, met] = ["", "", "", new Set()];
  draw();
  grid.goTo(grid.rows[0].key, "id");
}

export function checkSize(count) {
  if (count > Number(document.body.dataset.mostRows)) throw new Error(word("too-many"));
}

/** What the grid gives, with a member made for each new row. */
async function write(typed) {
  const ids = newIds(state.document);
  const calc = sheets.value || (grid.rows.findLast((row) => !row.isNew) ?? rows().at(-1)).calc;
  const made = new Map([...new Set(typed.map((each) => each.row).filter((row) => row.isNew))].map((row) => [row, identified({ id: ids.next().value, calc })]));
  checkSize(rows().length + made.size);
  const edits = typed.flatMap(({ row, column, text, from }) => {
    const key = made.has(row) ? `${identityOf(made.get(row))}:0` : row.key;
    met.add(key);
    if (from) return cellOf(from, column).isLocked ? [] : [{ row: key, key: column.name, cell: own(from.cells, column.name) }];
    if (!made.has(row) && text === cellOf(row, column).text) return [{ row: key, key: column.name, stays: true }];
    if (made.has(row) && !text.trim()) return [];
    const input = column.input && (inputOf(row.calc ?? calc, column.name) ?? column.input);
    const value = valueFrom(input, text, unitFor(input));
    return [{ row: key, key: column.name, cell: value === undefined || row.isNew ? value : signed(value, signatureOf(own(row.cells, column.name))) }];
  });
  const prepare = ({ document }) => ({ document: made.size ? withAdded(document, [...made.values()]) : document });
  if (edits.some((edit) => !edit.stays)) await writeCells(edits, { prepare });
}

function convertColumn(input, unit) {
  const edits = rows().filter((row) => inputOf(row.calc, input.name)?.column === input.column).flatMap((row) => {
    const [before, cell] = [own(row.cells, input.name), converted(input, own(row.cells, input.name), unit)];
    const isCopied = "like" in row.member && cellOf(row, { key: input.column, name: input.name, input }).marks.includes("inherited");
    return cell === before || isCopied ? [] : [{ row: row.key, key: input.name, cell }];
  });
  commit(({ document, units }) => ({ document: edits.length ? withCells(document, edits) : document, units: { ...units, [input.column]: unit.written } }));
}

/** Greatest first for a verdict or ratio; then the other way; then as written. The project's own order stays. */
function sortBy(column) {
  const ways = column.isResult ? ["descending", "ascending"] : ["ascending", "descending"];
  const way = state.sort?.column === column.key ? ways[ways.indexOf(state.sort.way) + 1] : ways[0];
  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
  const order = ([one], [other]) => {
    if (one === null || other === null) return (one === null) - (other === null);
    const isNumber = [one, other].map((each) => typeof each === "number");
    const rising = isNumber[0] !== isNumber[1] ? isNumber[1] - isNumber[0] : isNumber[0] ? one - other : collator.compare(one, other);
    return way === "ascending" ? rising : -rising;
  };
  const sorted = rows().map((row) => [sortingValue(row, column), row.key]).sort(order);
  commit(() => ({ sort: way ? { column: column.key, way, places: new Map(sorted.map(([, key], at) => [key, at])) } : null }));
  grid.goTo(grid.rows[0].key);
}

export async function changeCalculation() {
  const chosen = grid.selectedRows.length ? grid.selectedRows : [current()];
  const calc = await chooseCalculation();
  if (!calc) return;
  await learn({ calcs: [calc] });
  await writeCells(chosen.map((row) => ({ row: row.key, key: "calc", cell: calc })));
  showRow(chosen[0].key);
}

function added({ document, key }, column) {
  checkSize(layoutOf(document).rows.length);
  commit(() => ({ document }));
  showRow(key, column);
}

const selection = () => (grid.selectedRows.length ? grid.selectedRows : [current()].filter(Boolean));

const ACTIONS = {
  async add() {
    const calc = await chooseCalculation();
    if (!calc) return;
    await learn({ calcs: [calc] });
    const member = identified({ id: newIds(state.document).next().value, calc });
    added({ document: withAdded(state.document, [member]), key: `${identityOf(member)}:0` }, "id");
    tell("ask-input", "id");
  },
  case(row = current()) {
    const names = layoutOf(state.document).rowsById.get(row.id).map((each) => each.cells.case);
    added(withCase(state.document, row, unused(word("case"), names).next().value), "case");
  },
  copy: () => added(withCopies(state.document, selection()), "id"),
  like: () => added(withCopies(state.document, selection(), true), "id"),
  fill: () => grid.fillDown(),
  remove() {
    const going = selection();
    commit(({ document }) => ({ document: withoutRows(document, going) }));
    if (rows().length) grid.goTo(grid.row.key);
    notify(`${word("removed")}${going.length}${word("undoable")}`);
  },
};

on($("#check"), "click", "[data-rows]", reporting((button) => {
  if (button.dataset.rows !== "add" && !current()) return;
  grid.focus();
  return ACTIONS[button.dataset.rows]();
}));
on(bar, "click", "#tally button", (button) => {
  wanted = button.value === wanted ? "" : button.value;
  refilter();
  grid.focus();
});
on(bar, "click", ".sort", (button) => sortBy(button.column));
on($("#grid"), "change", "select", (menu) => convertColumn(menu.input, unitOf(menu.value)));
for (const control of [finder, sheets]) control.addEventListener("input", refilter);

whenChanged(({ touched }) => {
  $("#welcome").hidden = rows().length > 0;
  $("#bench").hidden = !rows().length;
  for (const button of $$("[data-needs-rows]")) button.disabled = !rows().length;
  draw();
  // What an undo changes is brought into view.
  const isTouched = (row) => touched.includes(row.member);
  if (touched?.length && touched.length < 50 && !(current() && isTouched(current()))) showRow(rows().find(isTouched).key);
});
whenJudged((failure) => {
  if (failure) putFailure($("#grid-problem"), failure);
  else $("#grid-problem").replaceChildren();
  draw();
});
