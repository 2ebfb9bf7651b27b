// The open project, with all that can be undone. Each state is {document, units, sort, file}, and is never changed.

import { amountOf, isSameUnit, own, spellingsIn } from "./cells.js";
import { identified, layoutOf } from "./rows.js";
import { calculationOf, inputOf, learn, unitOf } from "./schemas.js";

const MOST_UNDONE = 300;
const listeners = [];
const [past, future] = [[], []];
const asked = new WeakSet();
let run = null;

/** `units` are by column. `file` is shared by the states of one project: {name, digest, comments, saved}. */
export function freshState(document = { project: {}, members: [] }, file = {}) {
  const opened = { project: {}, ...document, members: document.members.map(identified) };
  return { document: opened, units: {}, sort: null, file: { name: "", digest: "", comments: [], saved: opened, ...file } };
}

export let state = freshState();
export const rows = () => layoutOf(state.document).rows;
export const rowAt = (key) => layoutOf(state.document).byKey.get(key);
export const isDirty = () => state.document !== state.file.saved;
export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

/** After an undo, listeners get {touched}: the members that it changed. */
export const whenChanged = (listener) => listeners.push(listener);
export const announce = (change = {}) => listeners.forEach((listener) => listener(change));

/**
 * `change` gives the parts of a state that differ. The keys typed into one field share a `typing`: each is then
 * applied to the state before the first, so that they are one step, and a half-typed name or number leaves no mark.
 */
export function commit(change, { typing = null } = {}) {
  const isSameRun = typing !== null && typing === run;
  const before = isSameRun ? past.at(-1) : state;
  const next = { ...before, ...change(before) };
  if (!isSameRun) past.push(before);
  if (past.length > MOST_UNDONE) past.shift();
  [state, run, future.length] = [next, typing, 0];
  announce();
  learnAbout(state.document).then((isNew) => isNew && announce(), () => {}); // the verdicts say if the server is gone
}

export function startWith(first) {
  state = first;
  announce();
}

function travel(from, to) {
  if (!from.length) return;
  const earlier = new Set(state.document.members);
  to.push(state);
  [state, run] = [from.pop(), null];
  announce({ touched: state.document.members.filter((member) => !earlier.has(member)) });
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);

/** Asks the server about the calculations, units and other keys of the members that it has not heard of. */
export async function learnAbout(document, afresh = false) {
  const fresh = layoutOf(document).rows.filter((row) => afresh || !asked.has(row.member));
  const learnt = await learn({ calcs: fresh.map((row) => row.calc) }, afresh);
  const [spellings, keys] = [new Set(), new Set()];
  for (const row of fresh) {
    for (const [key, cell] of Object.entries(row.cells)) {
      if (inputOf(row.calc, key)) for (const spelling of spellingsIn(cell)) spellings.add(spelling);
      else keys.add(key);
    }
  }
  const more = await learn({ spellings: [...spellings], keys: [...keys] });
  for (const row of fresh) asked.add(row.member);
  return learnt || more;
}

/** The unit in which a bare number is typed, and shown, in this input's column. */
export const unitFor = (input) => (input?.unit ? (unitOf(own(state.units, input.column)) ?? unitOf(input.unit)) : null);

/** For each column, the unit that most of its cells are written in. */
export function commonestUnits(document) {
  const counts = new Map();
  const count = (input, cell) => {
    if (input.kind === "records" && Array.isArray(cell)) {
      for (const record of cell) for (const field of input.fields) count(field, record?.[field.name]);
    }
    const unit = amountOf(input, cell)?.unit;
    if (!unit) return;
    const { written } = input.units.map(unitOf).find((each) => isSameUnit(each, unit)) ?? unit;
    const found = counts.get(input.column) ?? new Map();
    counts.set(input.column, found.set(written, (found.get(written) ?? 0) + 1));
  };
  for (const row of layoutOf(document).rows) {
    for (const input of calculationOf(row.calc)?.inputs.values() ?? []) count(input, own(row.cells, input.name));
  }
  return Object.fromEntries([...counts].map(([column, found]) => [column, [...found].sort((a, b) => b[1] - a[1])[0][0]]));
}
