// Unsaved work is kept in the working folder, in a note of this tab's own, so that no tab overwrites another's.
// A tab holds a lock of its note's name for as long as it is open: a note whose lock is free has been left behind.

import { confirm } from "./dialogs.js";
import { $, download, element, notify, on, reporting, word } from "./dom.js";
import { commit, commonestUnits, freshState, isDirty, learnAbout, startWith, state, whenChanged } from "./project.js";
import { retrying, whenPulsed } from "./pulse.js";
import { Follower, ask } from "./server.js";

const tab = crypto.randomUUID();
let kept = null; // what the note holds
navigator.locks.request(tab, () => new Promise(() => {}));

const packed = () => ({ document: state.document, units: state.units, ...state.file, saved: undefined });
const due = () => (isDirty() && state.document.members.length ? state.document : null);

export const keeper = retrying(
  new Follower({
    async request() {
      const sent = due();
      await ask("unsaved/keep", { tab, state: sent && packed() });
      kept = sent;
      $("#not-kept").hidden = true;
    },
    fail: () => ($("#not-kept").hidden = !due()),
    delay: 400,
  }),
);

export const isKept = () => kept === due();

/** A state for a document that comes from the server or from a note. */
export async function stateFor({ document, units, name = "", digest = "", comments = [] }, isSaved) {
  const made = freshState(document, { name, digest, comments, ...(isSaved ? {} : { saved: null }) });
  await learnAbout(made.document).catch(() => {}); // rules that do not load must not keep work from opening
  return { ...made, units: units ?? commonestUnits(made.document) };
}

/** Newest first. */
async function leftBehind() {
  const [{ notes }, { held }] = await Promise.all([ask("unsaved/list"), navigator.locks.query()]);
  return notes.filter((note) => !held.some((lock) => lock.name === note.tab));
}

async function adopt(note) {
  const made = await stateFor((await ask("unsaved/take", { note, tab })).state, false);
  kept = made.document;
  return made;
}

/** Goes on where this tab was before reloading; a new tab takes up the newest work that was left behind. */
export async function restore(isOpeningAFile) {
  const before = JSON.parse(sessionStorage.getItem("project"));
  sessionStorage.removeItem("project");
  const left = await leftBehind();
  if (before?.state) {
    startWith(await stateFor(before.state, !before.isDirty));
    await keeper.flush();
    if (isKept() && left.some((note) => note.tab === before.tab)) await ask("unsaved/keep", { tab: before.tab, state: null });
  } else {
    const note = left.find((each) => each.tab === before?.tab) ?? (isOpeningAFile ? null : left.find((each) => !each.problem));
    startWith(note ? await adopt(note.tab) : freshState());
    if (note) notify(word("restored"));
  }
  await offerOthers();
  return Boolean(before?.state?.document.members.length);
}

async function offerOthers() {
  const button = (does, note) => Object.assign(element("button", "quiet", word(does)), { name: does, value: note.tab });
  const lines = (await leftBehind()).map((note) => {
    const about = note.problem || `${note.name || word("untitled")} (${note.members}${word("members")}, ${new Date(note.time * 1000).toLocaleString(document.documentElement.lang)})`;
    return element("p", "", word("left-behind"), element("b", "", about), " ", ...(note.problem ? [] : [button("reopen", note), " "]), button("discard", note));
  });
  $("#left-behind").replaceChildren(...lines);
}

on($("#left-behind"), "click", "button", reporting(async ({ name, value }) => {
  if (name === "discard") {
    if (await confirm("discard-work")) await ask("unsaved/keep", { tab: value, state: null });
  } else {
    // What is open now is set aside in its turn.
    if (due()) await ask("unsaved/keep", { tab: crypto.randomUUID(), state: packed() });
    keeper.cancel();
    await keeper.flush();
    const made = await adopt(value);
    commit(() => made);
  }
  await offerOthers();
}));
on($("#not-kept"), "click", "button", () => download(new Blob([JSON.stringify(state.document, null, 1)]), `${state.file.name || "project"}.json`));

whenChanged(() => {
  if (!isKept() || keeper.isPending) keeper.update();
});
// Another browser cannot see this one's locks, and may have taken the note.
whenPulsed(({ unsaved }) => kept && !unsaved.includes(tab) && !keeper.isPending && keeper.update());
document.addEventListener("visibilitychange", () => document.hidden && keeper.flush());
addEventListener("pagehide", () => {
  try {
    sessionStorage.setItem("project", JSON.stringify({ tab, state: state.document.members.length ? packed() : null, isDirty: isDirty() }));
  } catch {
    sessionStorage.setItem("project", JSON.stringify({ tab })); // too large: the note serves
  }
});
