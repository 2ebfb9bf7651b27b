// One input of a form (parts.html): showing a cell in it, and reading it back.

import { amountOf, choiceOf, converted, isBlank, isTaken, signatureOf, signed, takesUnit, textOf, valueFrom, valueOf } from "./cells.js";
import { $ } from "./dom.js";
import { unitOf } from "./schemas.js";
import { offerUnits } from "./sheet.js";

const part = (control, name) => $(`[data-part="${name}"]`, control);

export const signatureIn = (control) => ({ by: part(control, "by")?.value.trim() ?? "", reason: part(control, "reason")?.value.trim() ?? "" });

export function showSignature(control, signature) {
  for (const name of ["by", "reason"]) if (part(control, name)) part(control, name).value = signature[name] ?? "";
  control.classList.toggle("signed", Boolean(signature.by || signature.reason));
}

/** `usual` is the unit of an empty box. */
export function showCell(control, input, cell, usual) {
  const [box, menu, value, amount] = [part(control, "value"), part(control, "unit"), valueOf(cell), amountOf(input, cell)];
  control.cell = cell;
  showSignature(control, signatureOf(cell));
  if (input?.kind === "choice") {
    const text = isBlank(value) ? "" : isTaken(value) ? textOf(input, value) : String(choiceOf(input, value)?.value ?? value);
    if (![...box.options].some((option) => option.value === text)) box.append(new Option(text, text));
    box.value = text;
    return;
  }
  box.value = textOf(input, cell, amount ? amount.unit : usual);
  if (menu) offerUnits(menu, input, amount ? amount.unit : usual);
  showWhetherUnitApplies(control, input);
}

const showWhetherUnitApplies = (control, input) => control.classList.toggle("own-unit", !takesUnit(input, part(control, "value").value));

/** After a change of `field`. Choosing another unit converts the number, and gives a unit to one that had none. */
export function readCell(control, input, field) {
  const unit = unitOf(part(control, "unit")?.value);
  if (field === part(control, "unit") && amountOf(input, control.cell)?.unit) {
    showCell(control, input, converted(input, control.cell, unit), unit);
    return control.cell;
  }
  const isSigning = field.closest(".signature");
  control.cell = signed(isSigning ? valueOf(control.cell) : valueFrom(input, part(control, "value").value, unit), signatureIn(control));
  showWhetherUnitApplies(control, input);
  return control.cell;
}
