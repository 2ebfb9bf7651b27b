// Notices when the rules change under the page, and when the server goes or comes back.

import { $ } from "./dom.js";
import { ask } from "./server.js";

const EVERY_MS = 2000;
const changeListeners = [];
const pulseListeners = [];
const retried = [];
let known;

export const whenRulesChange = (listener) => changeListeners.push(listener);
export const whenPulsed = (listener) => pulseListeners.push(listener);

/** A follower that got no answer asks again while the server is there. */
export function retrying(follower) {
  retried.push(follower);
  return follower;
}

export async function pulse() {
  const answer = await ask("pulse").catch(() => null);
  $("#offline").hidden = Boolean(answer);
  if (!answer) return;
  const hasChanged = known !== undefined && known !== answer.rules;
  known = answer.rules;
  if (hasChanged) for (const listener of changeListeners) listener();
  for (const listener of pulseListeners) listener(answer);
  for (const follower of retried) follower.retry();
}

export async function startPulse() {
  if (!document.hidden || known === undefined) await pulse();
  setTimeout(startPulse, EVERY_MS);
}

document.addEventListener("visibilitychange", () => document.hidden || pulse());
