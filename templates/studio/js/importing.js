// Getting members in: from the working folder, a dropped file or pasted rows. A dropped PDF is verified.

import { withAdded, withUpdates } from "./changes.js";
import { chooseCalculation } from "./chooser.js";
import { clear, converse, fieldsOf } from "./dialogs.js";
import { $, notify, on, outdate, put, putFailure, reporting, word } from "./dom.js";
import { adopt, chooseFile } from "./files.js";
import { matchColumns } from "./mapping.js";
import { checkSize, grid, showAllRows } from "./members.js";
import { commit, commonestUnits, learnAbout, rows, state } from "./project.js";
import { identified, layoutOf, notesFor, waiversOf, withOnly } from "./rows.js";
import { ask } from "./server.js";

const place = $("#check");
const isProject = (name) => /\.(toml|json)$/i.test(name);
const pastedFile = (text) => new File([text], word("pasted"));

function checked(file) {
  if (file.size > Number(document.body.dataset.mostBytes)) throw new Error(word("too-large"));
  return file;
}

/** `source` names a file of the working folder or an example, or holds an upload. Asks for whatever the server lacks. */
async function read(source) {
  const attempt = (choices) => ask("projects/read", { ...source, ...choices });
  let [answer, calc] = [await attempt({}), ""];
  if (answer.lacks_calc) {
    if (!(calc = await chooseCalculation())) return null;
    answer = await attempt({ calc });
  }
  return answer.mapping ? matchColumns(answer.mapping, (choices) => attempt({ calc, ...choices })) : answer;
}

export async function openFile(source) {
  const answer = await read(source);
  if (answer) await adopt(answer, Boolean(answer.digest || source.example));
}

/** Gives how the rows that were read are to join those that are there. */
function chooseWay() {
  const waivers = rows().reduce((sum, row) => sum + Object.keys(waiversOf(row.cells)).length, 0);
  $("#replaced-rows").textContent = rows().length;
  $("#replaced-waivers").textContent = waivers;
  return converse("merge", (_, button) => button.value);
}

async function takeIn(file) {
  const answer = await read({ name: file.name, ...(await ask("projects/upload", checked(file))) });
  if (!answer || isProject(file.name)) return answer && adopt(answer, false);
  const way = rows().length ? await chooseWay() : "replace";
  if (!way) return;
  const incoming = { ...answer.document, members: answer.document.members.map(identified) };
  await learnAbout(incoming);
  const before = way === "replace" ? withOnly(state.document, [], []) : state.document;
  const joined = (way === "update" ? withUpdates : withAdded)(before, incoming.members);
  const notes = [...(joined.read_notes ?? []), ...notesFor(incoming, joined.members, true)];
  const document = { ...withOnly(joined, joined.members, notes), ...(incoming.format === 2 && { format: 2 }) };
  checkSize(layoutOf(document).rows.length);
  if (!state.file.name && file.name.includes(".")) state.file.name = answer.name;
  commit(({ units }) => ({ document, sort: null, units: { ...units, ...commonestUnits(document) } }));
  showAllRows();
  grid.focus();
  notify(`${word("read")}${layoutOf(incoming).rows.length}${word("undoable")}`, ...answer.notes);
}

async function verify(file) {
  const found = $("#verified");
  $("#verified-name").textContent = file.name;
  put(found, "");
  outdate(found);
  const closed = converse("verify", () => true);
  await (async () => put(found, (await ask("verify", checked(file), { name: file.name })).html))().catch((failure) => putFailure(found, failure));
  await closed;
}

const receive = reporting((file) => {
  if (/\.pdf$/i.test(file.name)) return verify(file);
  location.hash = "check";
  return takeIn(file);
});

async function importByDialog() {
  clear("import");
  const file = await converse("import", (values) => (values.file.name ? values.file : pastedFile(values.rows)));
  if (file) await receive(file);
}

on(place, "click", "[data-does=open]", reporting(async () => {
  const source = await chooseFile();
  if (source) await openFile(source);
}));
on(place, "click", "[data-does=import]", reporting(importByDialog));
fieldsOf("import").file.addEventListener("change", ({ target }) => target.files.length && target.form.requestSubmit());
on(document.body, "click", "[data-does=verify]", () => $("#pdf-file").click());
$("#pdf-file").addEventListener("change", async ({ target }) => {
  const [file] = target.files;
  target.value = "";
  if (file) await reporting(verify)(file);
});

document.addEventListener("paste-table", ({ detail: text }) => receive(pastedFile(text)));
document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  const isTable = /\t.*[\r\n]+./.test(text);
  if (place.hidden || $("dialog[open]") || !text.trim() || (!isTable && event.target.closest?.("input"))) return;
  event.preventDefault();
  receive(pastedFile(text));
});

// A file dropped anywhere else would take the browser away from the studio.
document.addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
document.addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dropping"));
document.addEventListener("drop", async (event) => {
  const files = [...event.dataTransfer.files];
  if (!files.length) return;
  event.preventDefault();
  document.body.classList.remove("dropping");
  $(":is(#import-dialog, #verify-dialog)[open] [data-close]")?.click();
  if ($("dialog[open]")) return;
  for (const file of files) await receive(file);
});
