// Starts the page, and shows the place that its address names: #check, #rules/FILE/SUBJECT/LINE or #clauses/KIND/NAME.

import "./additions.js";
import { showClauses } from "./clauses.js";
import { $, $$, notify, reporting } from "./dom.js";
import { draftKeeper, isDirty } from "./draft.js";
import { filler } from "./editor.js";
import "./form.js";
import { openFile } from "./importing.js";
import { grid } from "./members.js";
import { forgetOutcome } from "./outcome.js";
import { announce, learnAbout, state } from "./project.js";
import { startPulse, whenRulesChange } from "./pulse.js";
import { keepDraft, showRules } from "./rules.js";
import "./splitter.js";
import { isKept, keeper, restore } from "./unsaved.js";
import { forgetVerdicts } from "./verdicts.js";

const PLACES = { check: () => grid.draw(), rules: showRules, clauses: showClauses };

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
document.addEventListener("input", () => notify(), true);
// Tabs share the folder's one draft of a rule file, so the tab in use keeps its own there.
addEventListener("focus", () => isDirty() && draftKeeper.update());
addEventListener("beforeunload", (event) => {
  document.activeElement?.blur(); // a cell that is being typed in
  if (!isKept() || [filler, draftKeeper].some((each) => each.isPending || each.failure)) {
    keeper.flush();
    event.preventDefault();
  }
});
whenRulesChange(async () => {
  forgetVerdicts();
  forgetOutcome();
  announce();
  await learnAbout(state.document, true).then(() => announce(), () => {}); // the verdicts say why rules do not load
});

await startPulse(); // first, so that no change of rules falls between a result and the first pulse
addEventListener("hashchange", () => {
  notify();
  route();
});
route();
await reporting(async () => {
  const name = document.body.dataset.opens;
  if (!(await restore(Boolean(name))) && name) await openFile({ name });
})();
document.body.dataset.ready = "";
