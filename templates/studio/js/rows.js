// A project's members as rows, one for each member and load case. A document is never changed in place.

import { isTable, isTaken, own } from "./cells.js";

const IDENTITY = Symbol("identity"); // spreading a member copies it, and JSON leaves it out
let members = 0;
const rowsByDocument = new WeakMap();
const rowsByMember = new WeakMap(); // so that an edit of a long table lays out only the member that changed
const namedByMember = new WeakMap();

/** A member that is new to the grid. */
export const identified = (member) => ({ ...member, [IDENTITY]: ++members });
export const identityOf = (member) => member[IDENTITY];
export const idKey = (id) => String(id ?? "").normalize("NFKC").trim();
export const hasCases = (member) => Array.isArray(member.cases) && member.cases.length > 0 && member.cases.every(isTable);

export function without(table, ...keys) {
  const rest = { ...table };
  for (const key of keys) delete rest[key];
  return rest;
}

/** Waivers are laid over each other check by check, and "" takes one off. */
function overlaid(under, over) {
  return { ...under, ...over, ...(isTable(under.waive) && isTable(over.waive) && { waive: { ...under.waive, ...over.waive } }) };
}

export const waiversOf = (cells) => Object.fromEntries(Object.entries(isTable(cells.waive) ? cells.waive : {}).filter(([, each]) => each !== ""));
const rowsIn = (full) => (hasCases(full) ? full.cases.map((each) => overlaid(without(full, "cases"), each)) : [full]);

/** An id that comes once for each load case. */
function asOne(fulls) {
  if (fulls.length === 1) return fulls[0];
  const rows = fulls.flatMap(rowsIn);
  const shared = Object.keys(rows[0]).filter((key) => rows.every((row) => JSON.stringify(own(row, key)) === JSON.stringify(rows[0][key])));
  return { ...Object.fromEntries(shared.map((key) => [key, rows[0][key]])), cases: rows.map((row) => without(row, ...shared, "id", "like")) };
}

/** With all that `like` brings, as members/spelled_out.py reads it. */
export function inFull(member, byId, seen = []) {
  const models = member.like && !seen.includes(member) && byId.get(idKey(member.like));
  if (!models) return member;
  const model = without(asOne(models.map((each) => inFull(each, byId, [...seen, member]))), "id");
  if (hasCases(member)) return overlaid(without(model, "case"), member);
  const given = Object.keys(without(member, "waive", "case"));
  return overlaid({ ...model, ...(hasCases(model) && { cases: model.cases.map((each) => without(each, ...given)) }) }, member);
}

/**
 * `rows` are {key, at, caseAt, member, full, cells, id, calc}: `member` is as written, `full` has what it inherits,
 * and `cells` has the case's too. `caseAt` is -1 in a member without `cases`.
 */
export function layoutOf(document) {
  if (!rowsByDocument.has(document)) {
    const byId = Map.groupBy(document.members, (member) => rowsByMember.get(member)?.[0].id ?? idKey(member.id));
    const rows = document.members.flatMap((member, at) => {
      if (!member.like && rowsByMember.get(member)?.[0].at === at) return rowsByMember.get(member);
      const full = inFull(member, byId);
      const row = (cells, caseAt) => {
        const key = `${member[IDENTITY]}:${Math.max(caseAt, 0)}`;
        return { key, at, caseAt, member, full, cells, id: idKey(member.id), calc: String(cells.calc ?? "") };
      };
      return rowsByMember.set(member, rowsIn(full).map((cells, index) => row(cells, hasCases(full) ? index : -1))).get(member);
    });
    const [byKey, rowsById] = [new Map(rows.map((row) => [row.key, row])), Map.groupBy(rows, (row) => row.id)];
    rowsByDocument.set(document, { rows, byKey, byId, rowsById });
  }
  return rowsByDocument.get(document);
}

/** Whether a row has this cell only through `like`. */
export function isInherited(row, key) {
  return "like" in row.member && !Object.hasOwn(row.member, key) && own(row.member.cases?.[row.caseAt] ?? {}, key) === undefined;
}

function* referencesIn(cell) {
  if (isTaken(cell)) yield cell;
  else if (typeof cell === "object") for (const each of Object.values(cell ?? {})) yield* referencesIn(each);
}

/** The ids that a member is like, or takes values from. */
export function idsNamedBy(member) {
  if (!namedByMember.has(member)) {
    const taken = [...referencesIn(member)].map((each) => each.member);
    namedByMember.set(member, [...("like" in member ? [member.like] : []), ...taken].map(idKey));
  }
  return namedByMember.get(member);
}

/** The members that the results of one id depend on: its own, since a repeated case is an error, and those that they name. */
export function needsOf(document, id) {
  const { byId } = layoutOf(document);
  if (byId.get(id)?.every((member) => !idsNamedBy(member).length)) return byId.get(id);
  const ids = new Set([id]);
  for (const each of ids) for (const member of byId.get(each) ?? []) for (const named of idsNamedBy(member)) ids.add(named);
  return [...ids].flatMap((each) => byId.get(each) ?? []);
}

/** The least project in which these ids have the results that they have in the whole. */
export function partOf(document, ids) {
  const needed = new Set(ids.flatMap((id) => needsOf(document, id)));
  return withOnly(document, document.members.filter((member) => needed.has(member)));
}

/** A reader's notes name members by their places. Each follows its members to `members`, and goes with the last of them. */
export function notesFor(document, members, mayGoById = false) {
  if (!document.read_notes?.some?.((note) => note.members)) return document.read_notes ?? [];
  const places = new Map(members.flatMap((member, at) => [[idKey(member.id), at], [member[IDENTITY], at]]));
  const place = (member) => places.get(member?.[IDENTITY]) ?? (mayGoById ? places.get(idKey(member?.id)) : null) ?? [];
  const moved = (note) => (note.members ? { ...note, members: note.members.flatMap((at) => place(document.members[at])) } : note);
  return document.read_notes.map(moved).filter((note) => note.members?.length !== 0);
}

/** The same project with these members. */
export function withOnly(document, members, notes = notesFor(document, members)) {
  return { ...without(document, "read_notes"), members, ...(notes.length && { read_notes: notes }) };
}
