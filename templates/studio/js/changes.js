// Every change of a project's members, as a function from one document to the next.

import { isAlike, isBlank, isTable, isTaken, own } from "./cells.js";
import { hasCases, idKey, identified, identityOf, idsNamedBy, inFull, layoutOf, withOnly, without } from "./rows.js";
import { calculationOf, inputOf } from "./schemas.js";

const OF_THE_WHOLE = ["id", "calc", "like"];
const sharing = new Map(); // by calculation and input: what the user said, where the rules say nothing

/** Whether the load cases of a member share this input; undefined where nobody has said. */
export function isShared(calc, key) {
  const input = inputOf(calc, key);
  if (!input) return false;
  return calculationOf(calc).has_cases ? !input.per_case : sharing.get(`${calc} ${key}`);
}

export const setSharing = (calc, key, isOne) => sharing.set(`${calc} ${key}`, isOne);

/** The other load cases of a row's member that have the same input. */
export function otherCases(document, row, key) {
  const column = inputOf(row.calc, key)?.column;
  const rows = column && row.id ? layoutOf(document).rowsById.get(row.id) : [];
  const isOther = (each) => each.key !== row.key && idKey(each.cells.case) !== idKey(row.cells.case);
  return rows.filter((each) => isOther(each) && inputOf(each.calc, key)?.column === column);
}

export const agrees = (row, other, key) => isAlike(inputOf(row.calc, key), own(row.cells, key), own(other.cells, key));

/** Only what is new to format 2 makes a project need it. */
function withMembers(document, members) {
  const isLater = (member) =>
    "like" in member || idsNamedBy(member).length || Object.values(member).some((cell) => Array.isArray(cell) && (!cell.length || cell.some(isTable)));
  return { ...withOnly(document, members), ...(document.format !== 2 && members.some((member, at) => member !== document.members[at] && isLater(member)) && { format: 2 }) };
}

/**
 * `edits` are {row, key, cell, isAlone, stays}, where `row` is a row's key. A member's own input also changes in its
 * other load cases, but for those that had another value already, or are given one here: with `stays`, the one they have.
 */
export function withCells(document, edits) {
  const { byKey, byId, rowsById } = layoutOf(document);
  const wanted = new Map(); // by a member's place, then key, then case
  const want = (row, key, cell) => {
    if (!wanted.has(row.at)) wanted.set(row.at, new Map());
    const ofMember = wanted.get(row.at);
    ofMember.set(key, (ofMember.get(key) ?? new Map()).set(row.caseAt, cell));
  };
  const staying = new Set(edits.filter((edit) => edit.stays).map((edit) => `${edit.row} ${edit.key}`));
  const found = edits.filter((edit) => !edit.stays).map((edit) => ({ ...edit, row: byKey.get(edit.row) })).filter((edit) => edit.row);
  for (const { row, key, cell } of found.filter((edit) => !edit.isAlone && isShared(edit.row.calc, edit.key))) {
    for (const other of otherCases(document, row, key)) {
      if (agrees(row, other, key) && !staying.has(`${other.key} ${key}`)) want(other, key, cell);
    }
  }
  for (const { row, key, cell } of found) want(row, key, cell);

  const renamed = new Map();
  const members = document.members.map((member, at) => {
    let changed = member;
    for (const [key, cells] of wanted.get(at) ?? []) changed = withKey(changed, key, cells, byId);
    const [from, to] = [idKey(member.id), idKey(changed.id)];
    if (from !== to && to && byId.get(from).length === 1 && !rowsById.has(to)) renamed.set(from, changed.id);
    return changed;
  });
  return withMembers(document, renamed.size ? members.map((member) => following(member, renamed)) : members);
}

function withCell(table, key, cell, inherited) {
  if (key === "waive" && isTable(inherited)) return { ...table, waive: { ...Object.fromEntries(Object.keys(inherited).map((name) => [name, ""])), ...cell } };
  if (cell !== undefined) return { ...table, [key]: cell };
  return isBlank(inherited) ? without(table, key) : { ...table, [key]: "" };
}

/** `cells` are by the place of the case. */
function withKey(member, key, cells, byId) {
  const full = inFull(member, byId);
  const model = "like" in member && key !== "id" && key !== "like" ? inFull(without(member, key), byId) : {};
  const last = [...cells.values()].at(-1);
  if (!hasCases(full)) return withCell(member, key, last, own(model, key));
  const isOne = cells.size === full.cases.length && [...cells.values()].every((cell) => JSON.stringify(cell) === JSON.stringify(last));
  if (OF_THE_WHOLE.includes(key) || (isOne && isShared(full.calc, key))) {
    const cases = hasCases(member) && { cases: member.cases.map((each) => without(each, key)) };
    const inherited = own(model, key) ?? model.cases?.map?.((each) => own(each, key)).find((cell) => !isBlank(cell));
    return withCell({ ...member, ...cases }, key, last, inherited);
  }
  // What stood above the cases moves into them, so that one of them can be without it.
  const cases = full.cases.map((each, at) => {
    const kept = key === "waive" && isTable(full.waive) ? { ...full.waive, ...each.waive } : (own(each, key) ?? own(member, key));
    const cell = cells.has(at) ? cells.get(at) : kept;
    return cell === undefined && !cells.has(at) ? each : withCell(each, key, cell, own(model, key));
  });
  return { ...without(member, key), cases };
}

/** References follow a member to its new id. */
function following(member, renamed) {
  if (!idsNamedBy(member).some((id) => renamed.has(id))) return member;
  const newId = (id) => renamed.get(idKey(id)) ?? id;
  const followed = (cell) => {
    if (isTaken(cell)) return { ...cell, member: newId(cell.member) };
    if (Array.isArray(cell)) return cell.map(followed);
    return isTable(cell) ? { ...cell, ...Object.fromEntries(Object.entries(cell).map(([key, each]) => [key, followed(each)])) } : cell;
  };
  return { ...followed(member), ...("like" in member ? { like: newId(member.like) } : {}) };
}

/** Names that nothing has yet: M4, M5 … */
export function* unused(prefix, taken) {
  const known = new Set(taken);
  for (let number = known.size + 1; ; number += 1) if (!known.has(prefix + number)) yield prefix + number;
}

export const newIds = (document) => unused("M", layoutOf(document).byId.keys());
export const withAdded = (document, members, at = document.members.length) =>
  withMembers(document, document.members.toSpliced(at, 0, ...members));

/** The new case has the member's own inputs, and none of the forces or waivers. */
export function withCase(document, row, name) {
  const calculation = calculationOf(row.calc);
  const ofCase = ["case", "waive", ...[...(calculation?.inputs.values() ?? [])].filter((each) => each.per_case).map((each) => each.name)];
  const only = (cells) => Object.fromEntries(Object.entries(cells).filter(([key]) => ofCase.includes(key)));
  if (row.caseAt < 0 && layoutOf(document).byId.get(row.id).length > 1) {
    const member = identified({ ...without(row.full, "like", ...ofCase), case: name });
    return { document: withAdded(document, [member], row.at + 1), key: `${identityOf(member)}:0` };
  }
  const earlier = (row.caseAt < 0 ? [{}] : row.full.cases).map((each) => ({ ...only(row.full), ...each }));
  const added = { case: name, ...without(row.full.cases?.[row.caseAt] ?? {}, ...ofCase) };
  const member = { ...without(row.member, ...ofCase), cases: [...earlier, added] };
  return { document: withMembers(document, document.members.with(row.at, member)), key: `${identityOf(member)}:${earlier.length}` };
}

/** Whole members, each with all its load cases, under new ids and without waivers. With `asLike`, they follow their models. */
export function withCopies(document, rows, asLike = false) {
  const [ids, { byId }] = [newIds(document), layoutOf(document)];
  const copies = [...new Set(rows.map((row) => row.id))].flatMap((id) => {
    const name = ids.next().value;
    if (asLike && id) return [identified({ id: name, like: byId.get(id)[0].id })];
    return byId.get(id).map((member) => identified({ ...member, id: name }));
  });
  const after = Math.max(...rows.map((row) => document.members.lastIndexOf(byId.get(row.id).at(-1))));
  const added = withAdded(document, copies, after + 1);
  const waived = layoutOf(added).rows.filter((row) => copies.includes(row.member) && "waive" in row.cells);
  return { document: withCells(added, waived.map((row) => ({ row: row.key, key: "waive" }))), key: `${identityOf(copies[0])}:0` };
}

/** A member that was like one that goes keeps all that it had from it. */
export function withoutRows(document, rows) {
  const going = Map.groupBy(rows, (row) => row.at);
  const { byId } = layoutOf(document);
  const isOrphan = (member) => "like" in member && rows.some((row) => row.id === idKey(member.like));
  const members = document.members.flatMap((member, at) => {
    const kept = isOrphan(member) ? { id: member.id, ...without(inFull(member, byId), "like") } : member;
    if (!going.has(at)) return [kept];
    const [{ full }, places] = [going.get(at)[0], going.get(at).map((row) => row.caseAt)];
    const cases = hasCases(full) ? full.cases.filter((_, index) => !places.includes(index)) : [];
    return cases.length ? [{ ...kept, cases }] : [];
  });
  return withMembers(document, members);
}

/** Rows of the same id and case take the columns that were read, and keep the rest. Other rows are added. */
export function withUpdates(document, members) {
  const place = (cells) => JSON.stringify([idKey(cells.id), idKey(cells.case)]);
  const known = new Map(layoutOf(document).rows.map((row) => [place(row.cells), row]));
  const columns = new Set(members.flatMap(Object.keys).filter((key) => !["id", "case", "waive"].includes(key)));
  const [edits, added] = [[], []];
  for (const member of members) {
    const row = known.get(place(member));
    known.delete(place(member)); // a second one is added, and so shows as repeated
    if (!row) added.push(member);
    for (const key of row ? [...columns, ...("waive" in member ? ["waive"] : [])] : []) {
      const [before, cell] = [own(row.cells, key), own(member, key)];
      edits.push({ row: row.key, key, cell, stays: !isTable(cell) && isAlike(inputOf(row.calc, key), before, cell) });
    }
  }
  return withAdded(withCells(document, edits), added);
}
