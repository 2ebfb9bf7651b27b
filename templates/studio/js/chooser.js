// Choosing a calculation: first the kind of structure, or else by a word.

import { converse } from "./dialogs.js";
import { $, $$, filter, on, press, put } from "./dom.js";
import { ask } from "./server.js";

const [list, finder] = [$("#calculations"), $("#find-calculation")];
let kind = null;

function narrow() {
  const isSearching = Boolean(finder.value.trim());
  filter($("#found-calculations"), finder.value);
  $("#found-calculations").hidden = !isSearching;
  $("#none-found").hidden = !isSearching || Boolean($("#found-calculations button:not([hidden])"));
  for (const section of $$("[data-of-kind]", list)) section.hidden = isSearching || section.dataset.ofKind !== kind;
  press($$("[data-structure]", list), isSearching ? null : $$("[data-structure]", list).find((each) => each.dataset.structure === kind));
}

export async function chooseCalculation() {
  put(list, (await ask("calculations")).html);
  kind ??= $("[data-structure]", list).dataset.structure;
  finder.value = "";
  narrow();
  return converse("calculation", (_, button) => button.value);
}

on(list, "click", "[data-structure]", (button) => {
  [kind, finder.value] = [button.dataset.structure, ""];
  narrow();
});
finder.addEventListener("input", narrow);
finder.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault(); // it would press the first button, even a hidden one
  $$("button[value]", list).find((button) => button.offsetParent)?.focus();
});
