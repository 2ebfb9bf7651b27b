// The rule file being edited, and all that follows a change of its text: keeping it, checking it, and its effect.

import { $, notify, outdate, put, putFailure, word } from "./dom.js";
import { state } from "./project.js";
import { retrying } from "./pulse.js";
import { Follower, ask } from "./server.js";
import { colour } from "./source.js";

/** `digest` is that of the file that `text` was made from. `line` is the caret's in the text editor, else 0. */
export const edit = { file: "", text: "", digest: "", subject: "", line: 0 };
let savedText = "";
let reviewed = null; // the text whose effect is on screen
let swept = 0; // how many of the clauses that it reaches have been checked
let hasBadFields = false;
const keptDrafts = new Map(); // by file, as this tab last saw them

export const isDirty = () => edit.text !== savedText;

export const draftKeeper = retrying(
  new Follower({
    async request() {
      const { file, text } = edit;
      const { set_aside: aside } = await ask("drafts/keep", { edit, known: keptDrafts.get(file) });
      keptDrafts.set(file, text);
      if (aside) notify(word("set-aside") + aside);
    },
    fail: (failure) => putFailure($("#findings"), failure),
    delay: 300,
  }),
);

const checker = retrying(
  new Follower({
    request: () => ask("drafts/check", { edit }),
    show(answer) {
      edit.subject = answer.subject;
      document.dispatchEvent(new Event("subject"));
      colour(edit.text, answer.lines, answer.marks);
      put($("#findings"), answer.findings);
      put($("#typeset"), answer.typeset);
      if (!answer.is_sound || !isDirty() || hasBadFields) withdrawReview("");
      else if (reviewed !== edit.text && !reviewer.isPending) reviewer.update();
    },
    fail(failure) {
      putFailure($("#findings"), failure);
      withdrawReview("");
    },
    delay: 80,
  }),
);

const reviewer = retrying(
  new Follower({
    request: () => ask("drafts/review", { edit, document: state.document }),
    show(answer) {
      put($("#review"), answer.html);
      [reviewed, swept] = [edit.text, 0];
      sweeper.update();
    },
    fail: (failure) => putFailure($("#review"), failure),
  }),
);

const sweeper = retrying(
  new Follower({
    request: () => ask("drafts/sweep", { edit, done: swept }),
    show(answer) {
      if (!("html" in answer)) {
        Object.assign($("#swept progress") ?? {}, { max: answer.of, value: answer.done });
        swept = answer.done;
        return sweeper.update();
      }
      colour(edit.text, answer.lines, answer.marks);
      put($("#findings"), answer.findings);
      if (!answer.is_sound) return withdrawReview("");
      put($("#swept"), answer.html);
      $("#save-rules").disabled = false;
    },
    fail: (failure) => putFailure($("#swept"), failure),
  }),
);

/** Saving waits until the effect of this very text has been shown. */
export function withdrawReview(html = null) {
  reviewer.cancel();
  sweeper.cancel();
  reviewed = null;
  $("#save-rules").disabled = true;
  if (html === null) outdate($("#review"));
  else put($("#review"), html);
}

/** For a change that is on its way: nothing that was asked before it may be shown. */
export function holdOn() {
  checker.cancel();
  withdrawReview();
}

export function recheckDraft() {
  withdrawReview(isDirty() ? null : "");
  outdate($("#typeset"));
  $("#draft-state").hidden = !isDirty();
  $("#discard-draft").disabled = !isDirty() && !hasBadFields;
  $("#bad-fields").hidden = !hasBadFields;
  checker.update();
}

export function changeText(text, withBadFields = false) {
  edit.text = text;
  hasBadFields = withBadFields;
  draftKeeper.update();
  recheckDraft();
}

export function moveTo(line) {
  if (line === edit.line) return;
  edit.line = line;
  checker.update();
}

export function adoptFile(file, saved, draft) {
  Object.assign(edit, { file }, draft && draft.text !== saved.text ? draft : saved);
  savedText = saved.text;
  if (draft && !draft.isOwn) keptDrafts.set(file, draft.text);
  hasBadFields = false;
}
