// Reads the controls of parts.html as the cells of a project file. The server alone decides what a cell means.

import { $ } from "./dom.js";

// What fails this test goes as typed, and is refused there if it needs a unit and has none.
const BARE_NUMBER = /^[-+△▲−ー‐]? *[.,]?[0-9][0-9.,' ]*([eE][-+−ー]?[0-9]+)?$/;
const isBare = (text) => BARE_NUMBER.test(text.normalize("NFKC"));
const part = (control, name) => $(`[data-part="${name}"]`, control)?.value.trim() ?? "";

function items(control) {
  const typed = part(control, "value");
  return control.dataset.kind === "list" ? typed.split(/\s*(?:[;；、]|[,，]\s)\s*/) : [typed];
}

export function signatureOf(control) {
  return { by: part(control, "by"), reason: part(control, "reason") };
}

/** "" if it is empty. */
export function cellOf(control) {
  const unit = part(control, "unit");
  const suffix = /^[0-9]/.test(unit) ? ` [${unit}]` : ` ${unit}`;
  const value = items(control)
    .map((item) => (unit && isBare(item) ? item + suffix : item))
    .join("; ");
  const signature = signatureOf(control);
  return signature.by || signature.reason ? { value, ...signature } : value;
}

/** The list of units does not apply to bars, or to a number typed with its own unit. */
export function showWhetherUnitApplies(control) {
  control.classList.toggle("own-unit", items(control).every((item) => item && !isBare(item)));
}
