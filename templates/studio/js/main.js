// Starts the page, and shows the place that its address names: #check, #rules/FILE/SUBJECT/LINE or #clauses/KIND/NAME.

import { drawProject } from "./check.js";
import { showClauses } from "./clauses.js";
import { $, $$, notify, reporting } from "./dom.js";
import { draftKeeper, isDirty } from "./draft.js";
import { filler } from "./editor.js";
import "./files.js";
import { keeper, project, restoreProject } from "./project.js";
import { startPulse } from "./pulse.js";
import { keepDraft, showRules } from "./rules.js";

const PLACES = { check: () => {}, rules: showRules, clauses: showClauses };

const route = reporting(() => {
  const [named, ...parts] = location.hash.slice(1).split("/");
  const name = Object.hasOwn(PLACES, named) ? named : "check";
  for (const link of $$("[data-place]")) {
    link.ariaCurrent = link.dataset.place === name ? "page" : null;
    $(`#${link.dataset.place}`).hidden = link.dataset.place !== name;
  }
  PLACES[name](...parts.map(decodeURIComponent));
});

async function switchLanguage(link) {
  await Promise.all([keeper.flush(), keepDraft()]);
  location.href = link.href + location.hash;
}

$("#language").addEventListener("click", (event) => {
  event.preventDefault();
  reporting(switchLanguage)(event.currentTarget);
});
$("#notice > button").addEventListener("click", () => notify());
document.addEventListener("input", () => notify());
// Tabs share the folder's one copy of unsaved work, so the tab in use keeps its own there.
addEventListener("focus", () => {
  if (project.isDirty) keeper.update();
  if (isDirty()) draftKeeper.update();
});
addEventListener("beforeunload", (event) => {
  if ([keeper, filler, draftKeeper].some((each) => each.isPending || each.failure)) event.preventDefault();
});

await startPulse(); // first, so that no change of rules falls between a result and the first pulse
await reporting(restoreProject)();
addEventListener("hashchange", () => {
  notify();
  route();
});
route();
drawProject();
