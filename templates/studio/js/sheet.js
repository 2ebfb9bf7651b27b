// The columns of the members' grid, and what each of its cells shows.

import { amountOf, isBlank, isSameUnit, isTaken, own, textOf, valueOf } from "./cells.js";
import { agrees, isShared, otherCases } from "./changes.js";
import { element, word } from "./dom.js";
import { state, unitFor } from "./project.js";
import { isInherited } from "./rows.js";
import { calculationOf, inputOf, isRemark, unitOf } from "./schemas.js";
import { verdictOf } from "./verdicts.js";

const OWN_KEYS = ["id", "case", "calc", "like", "waive"];
const everUsed = new Set(); // so that a column does not go while its last cell is being typed again
const widthOf = (text) => [...text].reduce((sum, each) => sum + (each < "\u0300" ? 7.4 : 13), 14);
const within = (width, least, most) => Math.round(Math.max(least, Math.min(most, width)));

/** The keys of a row that are no input of its calculation. */
export function otherKeys(row) {
  const inputs = calculationOf(row.calc)?.inputs;
  return Object.keys(row.cells).filter((key) => !inputs?.has(key) && !OWN_KEYS.includes(key));
}

export function inputColumn(input) {
  const widest = Math.max(Math.min(widthOf(input.label) / 2 + 12, 112), ...input.choices.map((each) => widthOf(each.label) + 14));
  const least = input.kind === "list" ? 140 : input.is_bars ? 104 : input.unit ? widthOf(unitFor(input).pretty) + 58 : 64;
  return { key: input.column, name: input.name, input, label: input.label, width: within(widest, least, Math.max(least, 150)) };
}

/** Where rows have several calculations, an input that none of them fills or lacks is left out. */
export function columnsOf(rows) {
  const calculations = [...new Set(rows.map((row) => row.calc))].map(calculationOf).filter(Boolean);
  const [inputs, others, used] = [new Map(), new Set(), new Set()];
  let [idWidth, caseWidth, hasLike] = [0, 0, false];
  for (const row of rows) {
    for (const key of otherKeys(row)) others.add(key);
    if (calculations.length > 1) {
      for (const key of [...Object.keys(row.cells), ...(verdictOf(row)?.lacking ?? [])]) used.add(inputOf(row.calc, key)?.column);
    }
    [idWidth, caseWidth] = [Math.max(idWidth, row.id.length), Math.max(caseWidth, String(row.cells.case ?? "").length)];
    hasLike ||= "like" in row.member;
  }
  for (const input of calculations.flatMap((each) => [...each.inputs.values()])) {
    if (calculations.length === 1 || used.has(input.column) || everUsed.has(input.column)) inputs.set(input.column, input);
  }
  for (const column of used) everUsed.add(column);
  const fixed = (name, width, more) => ({ key: name, name, label: word(`column-${name}`), width, ...more });
  const other = (name, width) => ({ key: `key ${name}`, name, label: name.replace(/^#\s*/, ""), width, isOther: true });
  const remarks = [...others].filter(isRemark);
  return [
    fixed("standing", 108, { isFrozen: true, isResult: true }),
    fixed("ratio", 66, { isFrozen: true, isResult: true }),
    fixed("id", within(idWidth * 11 + 16, 80, 170), { isFrozen: true }),
    fixed("case", within(caseWidth * 13 + 16, 92, 150), { isFrozen: true }),
    ...(hasLike ? [fixed("like", 80)] : []),
    ...[...inputs.values()].map(inputColumn),
    ...[...others].filter((key) => !isRemark(key)).map((key) => other(key, 110)),
    ...(remarks.length ? remarks : ["備考"]).map((key) => ({ ...other(key, 130), ...(key === "備考" && { label: word("column-remarks") }) })),
    fixed("check", 190, { isResult: true }),
    fixed("calc", 200),
  ];
}

/** A column's words, symbol and menu of units. */
export function headerOf({ label, input }) {
  const title = Object.assign(element("span", "title", label), { title: label });
  if (!input || input.kind === "choice") return [title];
  const line = element("span", "under", Object.assign(element("span", "math"), { innerHTML: input.symbol }));
  if (input.unit) line.append(unitMenu(input, unitFor(input)));
  return [title, line];
}

function unitMenu(input, chosen) {
  const menu = Object.assign(element("select", ""), { ariaLabel: `${input.label} ${word("unit")}`, tabIndex: -1, input });
  offerUnits(menu, input, chosen);
  return menu;
}

/** With null, the menu says that the number has no unit. */
export function offerUnits(menu, input, chosen) {
  const offered = input.units.map(unitOf);
  if (chosen && !offered.some((each) => isSameUnit(each, chosen))) offered.push(chosen);
  const options = offered.map((each) => new Option(each.pretty, each.written, false, isSameUnit(each, chosen)));
  menu.replaceChildren(...(chosen ? [] : [new Option(word("no-unit"), "", false, true)]), ...options);
}

/** As the header of a table that the commands read. */
export function headingOf({ name, label, input, isResult }) {
  if (isResult) return `# ${label}`;
  return input?.unit ? `${name} [${unitFor(input).written}]` : name;
}

/** An input's cell, in either kind of grid. */
export function inputCell(input, cell) {
  const [unit, value] = [unitFor(input), valueOf(cell)];
  const text = textOf(input, cell, unit);
  const isNumber = input.kind === "number" && /^[-+]?[\d.,]+(e[-+]?\d+)?$/i.test(text);
  const kind = isTaken(value) ? "taken" : isNumber ? "number" : amountOf(input, value) ? "amount" : input.kind;
  return { text, marks: kind === "records" ? "items" : kind === "number" && !isNumber ? "" : kind, hint: input.default, choices: input.choices.map((each) => each.label) };
}

function resultCell(row, name) {
  const verdict = verdictOf(row);
  if (!verdict) return { text: name === "standing" ? "…" : "", marks: "result", isLocked: true };
  const notices = verdict.notices.length ? " noticed" : "";
  const cells = {
    standing: { text: verdict.label, marks: `standing ${verdict.standing}${notices}`, title: [...Object.values(verdict.errors), ...verdict.waived, ...verdict.notices].join("\n") },
    ratio: { text: verdict.ratio, marks: `result number ${verdict.standing}` },
    check: { text: verdict.check, marks: "result" },
  };
  return { ...cells[name], isLocked: true };
}

export function cellOf(row, column) {
  const { name } = column;
  if (row.isNew) return column.isResult ? { isLocked: true } : { hint: name === "id" ? word("new-row") : "", choices: column.input?.choices.map((each) => each.label) };
  if (column.isResult) return resultCell(row, name);
  const [cell, input, verdict] = [own(row.cells, name), inputOf(row.calc, name), verdictOf(row)];
  if (column.input ? input?.column !== column.key : column.isOther && input) return { marks: "absent", isLocked: true };
  const shown = input ? inputCell(input, cell) : { text: (name === "calc" && calculationOf(cell)?.title) || textOf(null, cell), marks: "" };
  if (name === "calc") shown.copied = row.calc;
  const error = own(verdict?.errors ?? {}, name);
  const others = input && isShared(row.calc, name) ? otherCases(state.document, row, name) : [];
  const differs = others.some((other) => !agrees(row, other, name));
  const marks = {
    bad: error,
    lacking: verdict?.lacking.includes(name),
    inherited: name !== "id" && !isBlank(cell) && isInherited(row, name),
    differs,
    repeated: !differs && others.some((other) => other.at < row.at || (other.at === row.at && other.caseAt < row.caseAt)),
  };
  const found = Object.keys(marks).filter((mark) => marks[mark]);
  const title = error || (found.length ? word(`cell-${found[0]}`) : "");
  return { ...shown, marks: [shown.marks, ...found].join(" "), title, isLocked: input?.kind === "records" };
}

/** What a row is sorted by; null comes last either way. */
export function sortingValue(row, column) {
  const verdict = verdictOf(row);
  if (column.name === "standing" && column.isResult) return verdict?.rank ?? null;
  if (column.name === "ratio" && column.isResult) return verdict?.number ?? null;
  const { text, marks } = cellOf(row, column);
  const amount = text && amountOf(column.input, own(row.cells, column.name));
  if (amount?.unit) return Number(amount.numbers[0].replaceAll(",", "")) * amount.unit.size;
  return marks?.startsWith("number") ? Number(text.replaceAll(",", "")) : text || null;
}
