// The two views of a rule file: the form of one clause, and the text.

import { $, $$, on, outdate, press, put, putFailure } from "./dom.js";
import { changeText, edit, holdOn, moveTo, recheckDraft } from "./draft.js";
import { retrying } from "./pulse.js";
import { Follower, ask } from "./server.js";
import { caretLine, goToLine, setText, source } from "./source.js";

const form = $("#rule-form");
let mode = "form";
let basis = null; // the edit as it was when the form was made

export const filler = retrying(
  new Follower({
    request() {
      const changed = $$("[data-was]", form).filter((field) => field.value !== field.dataset.was);
      return ask("drafts/fill", { edit: basis, typed: Object.fromEntries(changed.map((each) => [each.name, each.value])) });
    },
    show({ text, errors }) {
      for (const fault of $$("[data-for]", form)) fault.textContent = errors[fault.dataset.for] ?? "";
      for (const field of $$("[data-was]", form)) field.setAttribute("aria-invalid", field.name in errors);
      setText(text);
      changeText(text, Object.keys(errors).length > 0);
    },
    fail: (failure) => putFailure($("#review"), failure),
    delay: 100,
  }),
);

const viewMaker = retrying(
  new Follower({
    request: () => ask("drafts/form", { edit }),
    show(answer) {
      edit.subject = answer.subject;
      basis = { ...edit };
      put(form, answer.html);
      form.scrollTop = 0;
      unlockEditor();
      if (mode === "text") goToLine((edit.line ||= answer.line));
      recheckDraft();
    },
    fail(failure) {
      putFailure(form, failure);
      unlockEditor();
    },
  }),
);

/** Takes no typing until `showEdit` or `unlockEditor`. */
export function lockEditor() {
  viewMaker.cancel();
  $("#editor").inert = true;
  outdate(form);
}

export function unlockEditor() {
  $("#editor").inert = false;
  form.removeAttribute("aria-busy");
}

/** With a line, the text is shown there. */
export function showEdit(line = 0) {
  if (line) mode = "text";
  press($$("[data-mode]"), $(`[data-mode=${mode}]`));
  form.hidden = mode !== "form";
  $("#rule-text").hidden = mode !== "text";
  $("#file-name").textContent = edit.file;
  edit.line = line;
  filler.cancel();
  lockEditor();
  holdOn();
  setText(edit.text);
  viewMaker.update();
}

export function preferForm() {
  mode = "form";
}

on(form, "input", "[data-was]", (field) => {
  field.classList.toggle("changed", field.value !== field.dataset.was);
  holdOn();
  filler.update();
});
form.addEventListener("submit", (event) => event.preventDefault());
on($("#editor"), "click", "[data-mode]", async (button) => {
  await filler.flush();
  if (filler.failure) return;
  mode = button.dataset.mode;
  changeText(edit.text);
  showEdit();
});
source.addEventListener("input", () => {
  edit.line = caretLine();
  changeText(source.value);
});
for (const type of ["keyup", "pointerup"]) source.addEventListener(type, () => moveTo(caretLine()));
