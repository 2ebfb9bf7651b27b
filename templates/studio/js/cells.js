// A cell of a project file as the text of a box, and back. The server alone decides what a cell means:
// whatever is not understood here is shown, and sent, just as it was typed.

import { folded, word } from "./dom.js";
import { unitOf } from "./schemas.js";

const AMOUNT = /^([-+]?(?:[1-9]\d{0,2}(?:,\d{3})+|\d+|(?=\.\d))(?:\.\d*)?(?:[eE][-+]?\d+)?)\s*(.*)$/;
const BARE_NUMBER = /^[-+△▲−ー‐]? *[.,]?[0-9][0-9.,' ]*([eE][-+−ー]?[0-9]+)?$/;
const BETWEEN_ITEMS = /\s*(?:[;、\n]|,\s)\s*/;
const REFERENCE = /^[=←]\s*([^!]+)!(?:([^!]*)!)?([^!]+)$/;

// Not NFKC, which would read 10² as 102.
const narrowed = (text) => text.replace(/[！-～]/g, (each) => each.normalize("NFKC")).replace(/\u3000/g, " ").trim();

export const isTable = (cell) => typeof cell === "object" && cell !== null && !Array.isArray(cell);
export const isTaken = (cell) => isTable(cell) && "take" in cell;
export const own = (table, key) => (Object.hasOwn(table, key) ? table[key] : undefined);

/** Without who decided it and why. */
export function valueOf(cell) {
  if (!isTable(cell)) return cell;
  const { by, reason, ...rest } = cell;
  return "value" in rest || !Object.keys(rest).length ? rest.value : rest;
}

export const signatureOf = (cell) => (isTable(cell) ? { by: cell.by ?? "", reason: cell.reason ?? "" } : {});

export function signed(value, { by, reason }) {
  if (!by && !reason) return value;
  return isTaken(value) ? { ...value, by, reason } : { value: value ?? "", by, reason };
}

export const isBlank = (cell) => (valueOf(cell) ?? "") === "";

function itemsOf(input, value) {
  if (Array.isArray(value)) return value.map(String);
  return input?.kind === "list" ? narrowed(String(value)).split(BETWEEN_ITEMS) : [String(value)];
}

/** A number and what follows it. */
function parted(item) {
  const [, number, rest] = AMOUNT.exec(narrowed(item).replace(/^[△▲−]\s*/, "-")) ?? [];
  return number ? { number, spelling: rest.replace(/^\[(.*)\]$/, "$1") } : null;
}

/** The numbers of a cell, if all have one unit. `unit` is null where none is written. */
export function amountOf(input, cell) {
  const value = valueOf(cell);
  if (!input?.unit || isBlank(value) || isTable(value)) return null;
  const parts = itemsOf(input, value).map(parted);
  if (!parts.length || parts.some((each) => !each || each.spelling !== parts[0].spelling)) return null;
  const unit = parts[0].spelling ? unitOf(parts[0].spelling) : null;
  if (parts[0].spelling && unit?.dimension !== unitOf(input.unit).dimension) return null;
  return { numbers: parts.map((each) => each.number), unit };
}

/** Whatever may be a unit in a cell, to ask the server about. */
export function* spellingsIn(cell) {
  if (typeof cell === "object") for (const each of Object.values(cell ?? {})) yield* spellingsIn(each);
  else if (typeof cell === "string") {
    for (const item of cell.split(BETWEEN_ITEMS)) {
      const spelling = parted(item)?.spelling;
      if (spelling && spelling.length <= 20 && !/^[-×本]/.test(spelling)) yield spelling;
    }
  }
}

export const isSameUnit = (one, other) => one?.size === other?.size && one?.dimension === other?.dimension;
const withUnit = (number, unit) => `${number} ${/^\d/.test(unit.written) ? `[${unit.written}]` : unit.written}`;
const inUnit = (number, from, to) => Number(((Number(number.replaceAll(",", "")) * from.size) / to.size).toPrecision(12));

/** The same quantity in another unit. Bars, and whatever else is no plain amount, stay as they are. */
export function converted(input, cell, unit) {
  const amount = amountOf(input, cell);
  if (!amount?.unit || isSameUnit(amount.unit, unit)) return cell;
  const items = amount.numbers.map((number) => withUnit(inUnit(number, amount.unit, unit), unit));
  return signed(input.kind === "list" ? items : items[0], signatureOf(cell));
}

export const choiceOf = (input, value) => input.choices.find((each) => each.value === value) ??
  input.choices.find((each) => each.words.some((spelling) => folded(spelling) === folded(String(value))));

/** Whether two cells say the same, perhaps in other units or words. */
export function isAlike(input, one, other) {
  if (one === other || (isBlank(one) && isBlank(other))) return true;
  const plain = (cell) => {
    const amount = amountOf(input, cell);
    if (amount?.unit) return amount.numbers.map((number) => inUnit(number, amount.unit, { size: 1 }));
    const value = valueOf(cell);
    return input?.kind === "choice" ? (choiceOf(input, value)?.value ?? value) : typeof value === "number" ? String(value) : value;
  };
  return JSON.stringify(plain(one)) === JSON.stringify(plain(other));
}

/** `unit` is the one that is shown beside the box. */
export function textOf(input, cell, unit) {
  const value = valueOf(cell);
  if (isBlank(value)) return "";
  if (isTaken(value)) return `←${[value.member, value.case, value.take].filter(Boolean).join("!")}`;
  if (input?.kind === "records" && Array.isArray(value)) return `${value.length}${word("items")}`;
  if (isTable(value) || (Array.isArray(value) && value.some(isTable))) return JSON.stringify(value);
  if (input?.kind === "choice") return choiceOf(input, value)?.label ?? String(value);
  const amount = amountOf(input, value);
  if (amount && !amount.unit && unit) return `${amount.numbers.join("; ")} ${word("no-unit")}`;
  return (amount && isSameUnit(amount.unit, unit) ? amount.numbers : itemsOf(input, value)).join("; ");
}

/** Whether the unit beside a box says anything about this text. Bars, and a number with its own unit, need none. */
export const takesUnit = (input, text) => !text.trim() || itemsOf(input, narrowed(text)).some((item) => BARE_NUMBER.test(item));

/** What is typed, as a value; undefined if it is nothing. */
export function valueFrom(input, typed, unit) {
  if (!typed.trim()) return undefined;
  if (!input) return typed.trim();
  const reference = REFERENCE.exec(typed.trim().replace(/^＝/, "=").replaceAll("！", "!"));
  if (reference) return { member: reference[1].trim(), ...(reference[2] ? { case: reference[2] } : {}), take: narrowed(reference[3]) };
  if (input.kind === "choice") return choiceOf(input, typed.trim())?.value ?? typed.trim();
  const items = itemsOf(input, narrowed(typed)).map((item) => {
    if (unit) return BARE_NUMBER.test(item) ? withUnit(item, unit) : item;
    return String(Number(item)) === item && Number.isFinite(Number(item)) ? Number(item) : item;
  });
  // As text, a single item is refused if it could be several, as 900,600 could.
  return input.kind === "list" && items.length > 1 ? items : items[0];
}
