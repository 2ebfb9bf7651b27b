// Modal dialogs. What was typed stays in one until its action succeeds.

import { $, $$, put, putFailure, word } from "./dom.js";

/**
 * `act` gets the form's values and the button that was pressed. Gives what `act` gave, or undefined on cancelling.
 * `failure` is shown from the start.
 */
export function converse(name, act, failure = null) {
  const dialog = $(`#${name}-dialog`);
  const form = $("form", dialog);
  const problems = $(".problems", dialog);
  if (dialog.open) return Promise.resolve();
  if (failure) putFailure(problems, failure);
  else put(problems, "");
  dialog.showModal();
  return new Promise((resolve) => {
    const isWorking = () => dialog.classList.contains("busy");
    const finish = (result) => {
      dialog.close();
      // The focus comes back by itself, but after a click the caret does not, and keys would type nothing.
      const field = document.activeElement;
      if (field.matches("textarea, input:not([type])")) field.setSelectionRange(field.selectionStart, field.selectionEnd);
      resolve(result);
    };
    dialog.oncancel = (event) => (isWorking() ? event.preventDefault() : resolve());
    $("[data-close]", dialog).onclick = () => finish();
    form.onsubmit = async (event) => {
      event.preventDefault();
      if (isWorking()) return;
      const values = Object.fromEntries(new FormData(form));
      setWorking(dialog, true);
      try {
        finish(await act(values, event.submitter));
      } catch (refusal) {
        putFailure(problems, refusal);
      } finally {
        setWorking(dialog, false);
      }
    };
  });
}

function setWorking(dialog, isWorking) {
  dialog.classList.toggle("busy", isWorking);
  for (const button of $$("footer button", dialog)) button.disabled = isWorking;
}

export function confirm(key, more = "") {
  $("#question").textContent = word(key) + more;
  return converse("confirm", () => true);
}

export const fieldsOf = (name) => $(`#${name}-dialog form`).elements;
export const clear = (name) => $(`#${name}-dialog form`).reset();
