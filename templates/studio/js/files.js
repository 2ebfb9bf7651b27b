// Opening and saving projects, and getting workbooks and reports out.

import { confirm, converse, fieldsOf } from "./dialogs.js";
import { $, download, notify, on, put, reporting, word } from "./dom.js";
import { grid, showAllRows } from "./members.js";
import { solvedFor } from "./outcome.js";
import { announce, canRedo, canUndo, commit, freshState, isDirty, redo, rows, state, undo, whenChanged } from "./project.js";
import { without } from "./rows.js";
import { ask, send } from "./server.js";
import { stateFor } from "./unsaved.js";

const place = $("#check");
const mayLeave = async () => !isDirty() || !rows().length || confirm("leave-project");

export async function adopt(answer, isSaved = true) {
  if (!(await mayLeave())) return;
  const made = await stateFor(answer, isSaved);
  commit(() => made);
  showAllRows();
  grid.focus();
  notify(...answer.notes);
}

async function startAnew() {
  if (await mayLeave()) commit(() => freshState());
}

async function write(name) {
  const { document, file } = state;
  const digest = name === file.name ? file.digest : "";
  Object.assign(file, await ask("projects/save", { document, name, digest, comments: file.comments }), { saved: document });
  announce();
  notify(`${word("saved")}${file.name}.toml`);
}

function saveAs(failure) {
  fieldsOf("save").name.value = state.file.name;
  return converse("save", (values) => write(values.name.trim()), failure);
}

const save = () => (state.file.digest ? write(state.file.name).catch(saveAs) : saveAs());
const BILINGUAL = ["title", "structure", "client", "notes"];
const PLAIN = ["document", "revision", "date"];

function editCover() {
  const [about, fields] = [state.document.project, fieldsOf("cover")];
  for (const key of PLAIN) fields[key].value = about[key] ?? "";
  for (const key of BILINGUAL) {
    const words = typeof about[key] === "object" ? about[key] : { ja: about[key] };
    for (const lang of ["ja", "en"]) fields[`${key}_${lang}`].value = words[lang] ?? "";
  }
  return converse("cover", (values) => {
    const both = (ja, en) => (ja && en ? { ja, en } : ja || en);
    const pairs = BILINGUAL.map((key) => [key, both(values[`${key}_ja`].trim(), values[`${key}_en`].trim())]);
    pairs.push(...PLAIN.map((key) => [key, values[key].trim()]));
    const project = { ...Object.fromEntries(pairs.filter(([, value]) => value)), ...without(about, ...BILINGUAL, ...PLAIN) };
    commit(({ document }) => ({ document: { ...document, project } }));
  });
}

async function fetchFile(path, body, name) {
  const response = await send(path, { ...body, document: state.document });
  download(await response.blob(), name);
  notify(...[decodeURIComponent(response.headers.get("kijun-warnings"))].filter(Boolean));
}

async function makeReport() {
  const { no_pdf: why } = await ask("report/formats");
  Object.assign($("#no-pdf"), { textContent: why, hidden: !why });
  const pdf = $('#report-dialog [value=".pdf"]');
  if (why) pdf?.remove();
  $("#report-dialog footer button").classList.add("primary");
  $("#with-solved").hidden = !solvedFor;
  $("#with-solved code").textContent = solvedFor;
  Object.assign(fieldsOf("report").wanted, { value: solvedFor, checked: Boolean(solvedFor) });
  return converse("report", (values, { value: suffix }) => {
    const wanted = suffix === ".xlsx" ? "" : values.wanted;
    return fetchFile("report", { ...values, wanted, suffix }, (state.file.name || "report") + suffix);
  });
}

const exportSheet = () => fetchFile("export", { units: state.units }, `${state.file.name || "members"}${word("exported")}.xlsx`);

/** Gives what the user chose: {name} of a file in the working folder, or {example}. */
export async function chooseFile() {
  put($("#projects"), (await ask("projects/list")).html);
  return converse("open", (_, button) => ({ [button.name]: button.value }));
}

const BUTTONS = { undo, redo, "new-project": startAnew, "save-project": save, "save-project-as": () => saveAs(), "edit-cover": editCover, "make-report": makeReport, "export-sheet": exportSheet };
on(place, "click", ".toolbar button[data-file]", reporting((button) => BUTTONS[button.dataset.file]()));

document.addEventListener("keydown", (event) => {
  const act = { z: event.shiftKey ? redo : undo, y: redo, s: () => rows().length && save() }[event.key?.toLowerCase()];
  if (!act || !(event.ctrlKey || event.metaKey) || event.altKey || event.isComposing || place.hidden || $("dialog[open]")) return;
  if (event.key.toLowerCase() !== "s" && event.target.closest("#solver, [type=search]")) return;
  event.preventDefault();
  reporting(act)();
});

whenChanged(() => {
  $("#project-name").textContent = state.file.name || word("untitled");
  $("#unsaved").hidden = !isDirty();
  $("[data-file=undo]").disabled = !canUndo();
  $("[data-file=redo]").disabled = !canRedo();
});
