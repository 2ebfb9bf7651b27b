// Getting members in, and projects and reports out.

import { chooseCalculation, drawProject, rowsChanged } from "./check.js";
import { clear, confirm, converse, fieldsOf } from "./dialogs.js";
import { $, download, notify, on, put, reporting, word } from "./dom.js";
import { solvedFor } from "./outcome.js";
import { project, replaceProject, rows, setDirty } from "./project.js";
import { ask, send } from "./server.js";

const place = $("#check");
const limits = document.body.dataset;
const mayLeave = async () => !project.isDirty || !rows().length || confirm("leave-project");

async function adopt({ document, name, digest, notes }, isDirty = false) {
  if (!(await mayLeave())) return;
  replaceProject({ document, name, digest, isDirty });
  drawProject();
  notify(...notes);
}

/** `read` is given a calculation for a table that names none. */
async function withCalculation(answer, read) {
  if (!answer?.lacks_calc) return answer;
  const calc = await chooseCalculation();
  return calc && read(calc);
}

async function openProject() {
  put($("#projects"), (await ask("projects/list")).html);
  let read;
  const first = await converse("open", (_, button) => {
    read = (calc = "") => ask(`projects/${button.name}`, { name: button.value, calc });
    return read();
  });
  const answer = await withCalculation(first, read);
  if (answer) await adopt(answer);
}

function upload(file, calc = "") {
  if (file.size > Number(limits.mostBytes)) throw new Error(word("too-large"));
  return ask("projects/import", file, { name: file.name, calc });
}

async function takeIn(file, first) {
  const answer = await withCalculation(first, (calc) => upload(file, calc));
  if (!answer) return;
  if (/\.(toml|json)$/i.test(file.name)) return adopt(answer, true);
  const way = rows().length ? await converse("merge", (_, button) => button.value) : "replace";
  if (!way) return;
  const kept = way === "add" ? rows() : [];
  if (kept.length + answer.document.members.length > Number(limits.mostRows)) throw new Error(word("too-many"));
  project.document.members = [...kept, ...answer.document.members];
  if (!project.name && file.name.includes(".")) project.name = answer.name;
  rowsChanged(kept.length);
  notify(word("read") + answer.document.members.length, ...answer.notes);
}

const pastedFile = (text) => new File([text], word("pasted"));
const importFile = reporting(async (file) => takeIn(file, await upload(file)));

async function importByDialog() {
  clear("import");
  let file;
  const first = await converse("import", (values) => {
    file = values.file.name ? values.file : pastedFile(values.rows);
    return upload(file);
  });
  await takeIn(file, first);
}

async function write(name) {
  const sent = JSON.stringify(project.document);
  const digest = name === project.name ? project.digest : "";
  Object.assign(project, await ask("projects/save", { document: project.document, name, digest }));
  setDirty(JSON.stringify(project.document) !== sent);
  notify(`${word("saved")}${project.name}.toml`);
}

function saveAs(failure) {
  fieldsOf("save").name.value = project.name;
  return converse("save", (values) => write(values.name.trim()), failure);
}

const BILINGUAL = ["title", "structure", "client", "notes"];
const PLAIN = ["document", "revision", "date"];

function editCover() {
  const [about, fields] = [project.document.project, fieldsOf("cover")];
  for (const key of PLAIN) fields[key].value = about[key] ?? "";
  for (const key of BILINGUAL) {
    const words = typeof about[key] === "object" ? about[key] : { ja: about[key] };
    for (const lang of ["ja", "en"]) fields[`${key}_${lang}`].value = words[lang] ?? "";
  }
  return converse("cover", (values) => {
    const both = (ja, en) => (ja && en ? { ja, en } : ja || en);
    const pairs = BILINGUAL.map((key) => [key, both(values[`${key}_ja`].trim(), values[`${key}_en`].trim())]);
    pairs.push(...PLAIN.map((key) => [key, values[key].trim()]));
    project.document.project = Object.fromEntries(pairs.filter(([, value]) => value));
    setDirty(true);
  });
}

function makeReport() {
  $("#with-solved").hidden = !solvedFor;
  $("#with-solved code").textContent = solvedFor;
  Object.assign(fieldsOf("report").wanted, { value: solvedFor, checked: Boolean(solvedFor) });
  return converse("report", async (values, button) => {
    const wanted = button.value === ".xlsx" ? "" : values.wanted;
    const response = await send("report", { ...values, wanted, suffix: button.value, document: project.document });
    download(await response.blob(), (project.name || "report") + button.value);
    notify(...[decodeURIComponent(response.headers.get("kijun-warnings"))].filter(Boolean));
  });
}

on(place, "click", "[data-does=open]", reporting(openProject));
on(place, "click", "[data-does=import]", reporting(importByDialog));
on(place, "click", "#new-project", () => adopt({ document: { project: {}, members: [] }, name: "", digest: "", notes: [] }));
on(place, "click", "#save-project", () => (project.digest ? write(project.name).catch(saveAs) : saveAs()));
on(place, "click", "#save-project-as", () => saveAs());
on(place, "click", "#edit-cover", editCover);
on(place, "click", "#make-report", makeReport);

document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  const isTable = /\t.*[\r\n]+./.test(text);
  if (place.hidden || $("dialog[open]") || !text.trim() || (!isTable && event.target.closest?.("input"))) return;
  event.preventDefault();
  importFile(pastedFile(text));
});

// A file dropped anywhere else would take the browser away from the studio.
document.addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  place.classList.add("dropping");
});
document.addEventListener("dragleave", (event) => event.relatedTarget || place.classList.remove("dropping"));
document.addEventListener("drop", async (event) => {
  const files = [...event.dataTransfer.files];
  if (!files.length) return;
  event.preventDefault();
  place.classList.remove("dropping");
  $("#import-dialog[open] [data-close]")?.click();
  if ($("dialog[open]")) return;
  location.hash = "check";
  for (const file of files) await importFile(file);
});
