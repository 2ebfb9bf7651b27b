// Writing cells into the project. Where the rules do not say whether load cases share an input, the user is asked, once.

import { agrees, isShared, otherCases, setSharing, withCells } from "./changes.js";
import { converse } from "./dialogs.js";
import { $ } from "./dom.js";
import { commit, rowAt, state } from "./project.js";
import { inputOf } from "./schemas.js";

function undecided(edits) {
  const given = new Set(edits.map((edit) => `${edit.row} ${edit.key}`));
  return edits.filter(({ row: key, key: name, isAlone, stays }) => {
    const row = rowAt(key);
    if (isAlone || stays || !row || isShared(row.calc, name) !== undefined) return false;
    return otherCases(state.document, row, name).some((other) => agrees(row, other, name) && !given.has(`${other.key} ${name}`));
  });
}

/** Commits at once, unless it must ask. `prepare` gives the parts of the state that change first. Gives whether it did. */
export async function writeCells(edits, { prepare = () => ({}), ...options } = {}) {
  const doubts = undecided(edits).map(({ row, key }) => [rowAt(row).calc, key]);
  if (doubts.length) {
    $("#shared-inputs").textContent = [...new Set(doubts.map((each) => inputOf(...each).label))].join(", ");
    const answer = await converse("sharing", (_, button) => button.value);
    if (!answer) return false;
    for (const each of doubts) setSharing(...each, answer === "all");
  }
  commit((before) => {
    const parts = prepare(before);
    return { ...parts, document: withCells(parts.document ?? before.document, edits) };
  }, options);
  return true;
}
