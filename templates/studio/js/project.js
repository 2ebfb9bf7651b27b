// The open project. It lives in this tab; unsaved work is also kept in the working folder.

import { $, notify, word } from "./dom.js";
import { retrying } from "./pulse.js";
import { Follower, ask } from "./server.js";

const empty = () => ({ document: { project: {}, members: [] }, name: "", digest: "", row: 0, isDirty: false });
export const project = empty();
export const rows = () => project.document.members;
export const current = () => rows()[project.row];

/** The current row first, then the other rows of its member: a repeated id and case is an error in each. */
export function memberDocument() {
  const entry = current();
  const key = (each) => String(each.id ?? "").normalize("NFKC").trim();
  return { members: [entry, ...rows().filter((each) => each !== entry && key(each) === key(entry))] };
}

export const keeper = retrying(
  new Follower({
    request: () => ask("projects/keep", { state: project.isDirty ? project : null }),
    fail: () => {}, // leaving the page then asks first
    delay: 800,
  }),
);

export function setDirty(isDirty) {
  if (isDirty || project.isDirty) keeper.update();
  project.isDirty = isDirty;
  $("#project-name").textContent = project.name || word("untitled");
  $("#unsaved").hidden = !isDirty;
}

export function replaceProject({ isDirty = false, ...parts } = {}) {
  Object.assign(project, empty(), { isDirty: project.isDirty }, parts);
  setDirty(isDirty);
}

export async function restoreProject() {
  const own = JSON.parse(sessionStorage.getItem("project"));
  const kept = own ? null : (await ask("projects/kept")).state;
  replaceProject(own ?? kept ?? {});
  if (kept) notify(word("restored"));
}

addEventListener("pagehide", () => {
  try {
    sessionStorage.setItem("project", JSON.stringify(project));
  } catch {
    sessionStorage.removeItem("project"); // too large: the folder's copy serves
  }
});
