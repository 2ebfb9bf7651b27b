// The Rules place: the list, opening a file, and what changes the folder.

import { clear, confirm, converse, fieldsOf } from "./dialogs.js";
import { $, $$, download, filter, notify, on, outdate, put, putFailure, reporting, showFailure, word } from "./dom.js";
import { adoptFile, draftKeeper, edit, holdOn, isDirty, recheckDraft } from "./draft.js";
import { filler, lockEditor, preferForm, showEdit, unlockEditor } from "./editor.js";
import { pulse, retrying, whenRulesChange } from "./pulse.js";
import { Follower, ask } from "./server.js";

const place = $("#rules");
const list = $("#rule-list");
let wanted = null; // what the address asks for
let isListed = false;
let marked = "";

const lister = retrying(
  new Follower({
    request: () => ask("rules/list"),
    show(answer) {
      const open = $$("details[open]", list).map((group) => group.dataset.group);
      put(list, answer.html);
      for (const group of $$("details", list)) group.open = open.includes(group.dataset.group);
      filter(list, $("#find-rule").value);
      markSubject();
    },
    fail: (failure) => putFailure(list, failure),
  }),
);

function markSubject() {
  marked = `${edit.file} ${edit.subject}`;
  for (const link of $$("[data-subject]", list)) {
    link.ariaCurrent = link.dataset.subject === marked ? "true" : null;
  }
  const pack = $$("details", list).find((group) => edit.file.startsWith(`${group.dataset.group}/`));
  if (pack) pack.open = true;
  ($("[aria-current]", list) ?? pack?.firstElementChild)?.scrollIntoView({ block: "nearest" });
}

/** Throws if what was typed could not be kept, so that nothing goes on to replace it. */
export async function keepDraft() {
  for (const follower of [filler, draftKeeper]) {
    if (follower.failure) follower.update();
    await follower.flush();
    if (follower.failure) throw follower.failure;
  }
}

const opener = new Follower({
  async request() {
    await keepDraft();
    return ask("rules/file", { file: wanted.file });
  },
  show({ saved, draft, history }) {
    // This tab's own draft comes first: another tab may have kept a different one since.
    const own = wanted.file === edit.file && isDirty() ? { text: edit.text, digest: edit.digest, isOwn: true } : null;
    if (wanted.file !== edit.file && isDirty()) lister.update(); // it lists the drafts
    adoptFile(wanted.file, saved, own ?? draft);
    edit.subject = wanted.subject;
    put($("#history"), history);
    put($("#rules-problems"), "");
    setEditing(true);
    showEdit(wanted.line);
  },
  fail(failure) {
    if (filler.failure || draftKeeper.failure) {
      unlockEditor(); // what was typed exists only here
      return showFailure(failure);
    }
    putFailure($("#rules-problems"), failure);
    setEditing(false);
  },
});

// After a change of rules elsewhere. A draft stays as typed, and its check then shows any conflict.
const watcher = new Follower({
  request: () => ask("rules/file", { file: edit.file }),
  show({ saved, history }) {
    put($("#history"), history);
    if (filler.isPending) return;
    const differs = isDirty() && edit.text !== saved.text;
    if (differs) draftKeeper.update(); // another tab's saving removes the file's draft
    if (differs || saved.digest === edit.digest) return recheckDraft();
    adoptFile(edit.file, saved, null);
    showEdit();
  },
  fail: (failure) => putFailure($("#findings"), failure),
});

function setEditing(isEditing) {
  $("#rules-welcome").hidden = isEditing;
  $("#editor").hidden = $("#preview").hidden = !isEditing;
}

function open(file, subject = "", line = 0) {
  wanted = { file, subject, line };
  watcher.cancel();
  lockEditor();
  opener.update();
}

export function showRules(file, subject, line) {
  if (!isListed) {
    outdate(list);
    lister.update();
    isListed = true;
  }
  if (file) open(file, subject, Number(line) || 0);
  else if (edit.file) open(edit.file, edit.subject, edit.line); // the project may have changed meanwhile
}

/** Once the draft is saved or discarded. */
function reopen() {
  filler.cancel();
  holdOn();
  adoptFile(edit.file, { text: edit.text, digest: edit.digest }, null);
  open(edit.file, edit.subject, edit.line);
}

async function save() {
  put($("#to-sign"), ($("#gist").innerHTML + ($("#failing")?.outerHTML ?? "")).replaceAll(/ id="(changes|failing)"/g, ""));
  fieldsOf("sign").reason.value = "";
  await keepDraft();
  const isSaved = await converse("sign", async (values) => {
    await draftKeeper.flush();
    return ask("rules/save", { ...edit, ...values });
  });
  if (!isSaved) return recheckDraft();
  notify(word("saved") + edit.file);
  draftKeeper.cancel();
  reopen();
  await pulse();
}

async function discard() {
  if (!(await confirm("discard-draft"))) return;
  for (const follower of [filler, draftKeeper]) {
    follower.cancel();
    await follower.flush();
  }
  await ask("drafts/discard", { file: edit.file });
  reopen();
  lister.update();
}

async function undo(button) {
  if (!(await confirm("undo"))) return;
  await ask("rules/undo", { pack: button.dataset.pack, number: Number(button.value) });
  notify(word("undone"));
  await pulse();
}

async function newPack() {
  clear("pack");
  const made = await converse("pack", (values) => ask("additions/pack", values));
  if (!made) return;
  preferForm();
  $("#find-rule").value = "";
  await pulse();
  location.hash = `rules/${encodeURIComponent(made.file)}`;
}

on(place, "click", "#save-rules", reporting(save));
on(place, "click", "#discard-draft, [data-does=reload]", reporting(discard));
on(place, "click", "[data-does=download-draft]", () => download(new Blob([edit.text]), `${edit.file.split("/").pop()}.txt`));
on(place, "click", "#undo", reporting(undo));
on(place, "click", "#new-pack", reporting(newPack));
on(place, "click", "a[href^='#rules/']", (link) => link.hash === location.hash && dispatchEvent(new Event("hashchange")));
$("#find-rule").addEventListener("input", (event) => filter(list, event.target.value));
document.addEventListener("subject", () => marked === `${edit.file} ${edit.subject}` || markSubject());

whenRulesChange(() => {
  if (isListed) lister.update();
  if (edit.file && !opener.isPending) watcher.update();
});
