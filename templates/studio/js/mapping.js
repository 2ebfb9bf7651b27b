// An office's own headers beside the inputs. A guess is shown, marked as one, before anything is read by it.

import { converse } from "./dialogs.js";
import { $, $$, on, put } from "./dom.js";

const table = $("#mapping");

function offerUnits(line, chosen = "") {
  const [input, menu] = [$("[data-part=input]", line).selectedOptions[0], $("[data-part=unit]", line)];
  const units = JSON.parse(input.dataset.units ?? "[]");
  if (chosen && units.length && !units.some(([written]) => written === chosen)) units.push([chosen, chosen]);
  menu.replaceChildren(new Option(menu.dataset.none, ""), ...units.map(([written, pretty]) => new Option(pretty, written, false, written === chosen)));
  menu.hidden = !units.length;
}

/** Says which inputs have no column, and which have two. */
function review() {
  const chosen = $$("[data-part=input]", table).map((menu) => menu.value);
  for (const each of $$("[data-wanted]", table)) each.hidden = chosen.includes(each.dataset.wanted);
  $("#unmatched").hidden = !$("[data-wanted]:not([hidden])", table);
  $$("tbody tr", table).forEach((line, at) => {
    const menu = $("[data-part=unit]", line);
    line.classList.toggle("twice", Boolean(chosen[at]) && chosen.filter((each) => each === chosen[at]).length > 1);
    menu.required = !menu.hidden && "bare" in line.dataset;
  });
}

/** `read` is given the columns as a mapping file has them, and the name to save that under. */
export function matchColumns(html, read) {
  put(table, html);
  for (const line of $$("tbody tr", table)) offerUnits(line, line.dataset.unit);
  review();
  return converse("mapping", (values) => {
    const columns = $$("tbody tr", table).map((line) => {
      const [name, unit] = ["input", "unit"].map((part) => $(`[data-part=${part}]`, line).value);
      return [line.dataset.header, unit ? `${name} [${unit}]` : name];
    });
    return read({ columns: Object.fromEntries(columns), keep_as: values.keep ? values.keep_as : "" });
  });
}

on(table, "change", "tbody select", (menu) => {
  const line = menu.closest("tr");
  line.classList.remove("guess");
  if (menu.dataset.part === "input") offerUnits(line);
  review();
});
