// The verdict of each row. One stands only while the very members that it was worked out from are in the project,
// so an edit takes away just the verdicts that it can reach, and only those members are sent again.

import { state, whenChanged } from "./project.js";
import { retrying } from "./pulse.js";
import { layoutOf, needsOf, partOf } from "./rows.js";
import { Follower, ask } from "./server.js";

const listeners = [];
let known = new Map(); // by id: {needs, about, byRow}
let standing = new Map(); // those of them that hold now
let stale = [];

export const whenJudged = (listener) => listeners.push(listener);
export const verdictOf = (row) => standing.get(row.id)?.byRow.get(row.key) ?? null;

export const judge = retrying(
  new Follower({
    async request() {
      const [{ document }, ids, into] = [state, stale, known];
      const part = partOf(document, ids);
      const answer = await ask("verdicts", { document: part });
      const sent = layoutOf(part).rows;
      const found = new Map(ids.map((id) => [id, { needs: needsOf(document, id), about: document.project, byRow: new Map() }]));
      // Should the server lay a member out in other rows than the grid does, none of its verdicts is shown.
      const byMember = Map.groupBy(answer.rows, (each) => each.member);
      for (const [at, ofMember] of Map.groupBy(sent, (row) => row.at)) {
        const verdicts = byMember.get(at) ?? [];
        const fitting = (index) => (verdicts.length === ofMember.length ? verdicts[index] : verdicts.find((each) => each.standing === "error"));
        ofMember.forEach((row, index) => found.get(row.id)?.byRow.set(row.key, fitting(index)));
      }
      for (const [id, entry] of found) into.set(id, entry);
    },
    show() {
      sift();
      listeners.forEach((listener) => listener());
    },
    fail: (failure) => listeners.forEach((listener) => listener(failure)),
  }),
);

function sift() {
  const { document } = state;
  [standing, stale] = [new Map(), []];
  for (const id of layoutOf(document).byId.keys()) {
    const [entry, needs] = [known.get(id), needsOf(document, id)];
    const holds = entry?.about === document.project && entry.needs.length === needs.length && entry.needs.every((each, at) => each === needs[at]);
    if (holds) standing.set(id, entry);
    else stale.push(id);
  }
}

export function forgetVerdicts() {
  known = new Map();
}

whenChanged(() => {
  sift();
  if (stale.length) judge.update();
  else judge.cancel();
});
