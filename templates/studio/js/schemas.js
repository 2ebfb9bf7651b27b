// What the server has said of calculations, of the spellings of units, and of which keys are remarks.

import { ask } from "./server.js";

const calculations = new Map(); // each null where there is no such thing
const units = new Map();
const remarks = new Map();

export const calculationOf = (name) => calculations.get(String(name ?? "")) ?? null;
export const inputOf = (calc, name) => calculationOf(calc)?.inputs.get(name) ?? null;
/** {written, pretty, size, dimension}, or null. */
export const unitOf = (spelling) => units.get(spelling) ?? null;
export const isRemark = (key) => key.startsWith("#") || key === "備考" || Boolean(remarks.get(key));

export function noteUnits(pairs = []) {
  for (const [spelling, unit] of pairs) units.set(spelling, unit);
}

/** Asks about those that are new; with `afresh`, about every calculation. Gives whether there was anything to ask. */
export async function learn({ calcs = [], spellings = [], keys = [] }, afresh = false) {
  const unknown = (names, known) => [...new Set(names)].filter((name) => !known.has(name));
  const question = {
    calcs: afresh ? [...new Set([...calcs, ...calculations.keys()])] : unknown(calcs, calculations),
    spellings: unknown(spellings, units),
    keys: unknown(keys, remarks),
  };
  if (!Object.values(question).some((names) => names.length)) return false;
  const answer = await ask("schemas", question);
  for (const [name, found] of answer.calcs) {
    calculations.set(name, found && { ...found, inputs: new Map(found.inputs.map((each) => [each.name, each])) });
  }
  noteUnits(answer.units);
  for (const [key, isOne] of answer.remarks) remarks.set(key, isOne);
  return true;
}
