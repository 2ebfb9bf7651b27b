// The list of rows, with the verdict of each.

import { $, $$, element, putFailure } from "./dom.js";
import { project, rows } from "./project.js";
import { retrying } from "./pulse.js";
import { Follower, ask } from "./server.js";

const list = $("#rows");
const tally = $("#tally");
const badge = (status, words) => element("span", `badge ${status}`, words);

const standings = retrying(
  new Follower({
    request: () => ask("standings", { document: project.document }),
    show: (answer) => showStandings(answer.rows),
    fail(failure) {
      rows().forEach((_, at) => drawRow(at));
      putFailure(tally, { message: failure.html ? "—" : failure.message });
    },
    delay: 120,
  }),
);

function drawRow(at, standing) {
  const [entry, row] = [rows()[at], list.children[at]];
  const shown = JSON.stringify([entry.id, entry.case, standing]);
  if (row.shown === shown) return;
  row.shown = shown;
  row.dataset.status = standing?.status ?? "";
  row.replaceChildren(
    element("span", "name", entry.id ?? "", " ", element("small", "", entry.case ?? "")),
    element("span", "ratio", standing?.ratio ?? ""),
    badge(standing?.status ?? "", standing?.label ?? "…"),
    ...(standing?.remark ? [element("small", "remark", standing.remark)] : []),
  );
}

function showStandings(found) {
  const counts = new Map();
  found.forEach((standing, at) => {
    drawRow(at, standing);
    counts.set(standing.status, { label: standing.label, count: (counts.get(standing.status)?.count ?? 0) + 1 });
  });
  tally.replaceChildren(...[...counts].map(([status, { label, count }]) => badge(status, `${label} ${count}`)));
}

/** Takes the verdict off the rows that a change can reach, and asks for new ones. */
export function recheckRows(isReached = () => true) {
  rows().forEach((entry, at) => isReached(entry) && drawRow(at));
  tally.replaceChildren();
  if (rows().length) standings.update();
  else standings.cancel();
}

export function drawRows() {
  list.replaceChildren();
  rows().forEach((_, at) => list.append(Object.assign(element("button", "row"), { value: at })));
  recheckRows();
}

export function markCurrentRow() {
  for (const row of $$("[aria-current]", list)) row.removeAttribute("aria-current");
  list.children[project.row]?.setAttribute("aria-current", "true");
  list.children[project.row]?.scrollIntoView({ block: "nearest" });
}

$("#only-failing").addEventListener("change", (event) => list.classList.toggle("only-failing", event.target.checked));
