// Small helpers for the page. Only HTML that the server has escaped is ever put in as HTML.

export const $ = (selector, within = document) => within.querySelector(selector);
export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];
const words = new Map($$("#words [data-word]").map((each) => [each.dataset.word, each.textContent]));
export const word = (key) => words.get(key);
export const folded = (text) => text.normalize("NFKC").toLowerCase().replace(/[\s_]/g, "");

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** Listens for events from whatever matches `selector`, now or later. */
export function on(within, type, selector, handle) {
  within.addEventListener(type, (event) => {
    const found = event.target.closest?.(selector);
    if (found && within.contains(found)) handle(found, event);
  });
}

/** Until `put`, a region is dimmed and shows no verdict. */
export function outdate(region) {
  region.setAttribute("aria-busy", "true");
}

export function put(region, html) {
  region.innerHTML = html;
  region.removeAttribute("aria-busy");
}

export function putFailure(region, failure) {
  put(region, failure.html ?? "");
  if (!failure.html) region.append(element("p", "problem", failure.message));
}

export function notify(...lines) {
  $("#notice > div").replaceChildren(...lines.map((line) => element("p", "", line)));
  $("#notice").hidden = !lines.length;
}

export function showFailure(failure) {
  putFailure($("#notice > div"), failure);
  $("#notice").hidden = false;
}

/** For what a button does. */
export function reporting(act) {
  return async (...given) => {
    try {
      await act(...given);
    } catch (failure) {
      showFailure(failure);
    }
  };
}

export function download(blob, name) {
  const anchor = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}

/** Hides the items of a list that lack a word typed, and the groups that have none left. */
export function filter(list, typed) {
  const wanted = typed.split(/\s+/).filter(Boolean).map(folded);
  for (const item of $$("[data-words]", list)) {
    item.folded ??= folded(`${item.textContent}|${item.dataset.words}`);
    item.hidden = !wanted.every((each) => item.folded.includes(each));
  }
  for (const group of $$("[data-group]", list)) {
    group.hidden = !$("[data-words]:not([hidden])", group);
    if (wanted.length) group.open = true;
  }
}

export function press(buttons, chosen) {
  for (const button of buttons) button.setAttribute("aria-pressed", button === chosen);
}
