// Search in the browser. It cuts a question as provenance/tokens.py does and adds up the same points,
// so that it ranks as `kijun search` does; a test holds the two together.
"use strict";

const phrases = new Map(KIJUN_INDEX.phrases);
const postings = new Map(KIJUN_INDEX.postings);
const stopWords = new Set(KIJUN_INDEX.stopWords);
const PIECE = /[a-z]+|[0-9]+(?:\.[0-9]+)?|[α-ω]|[ぁ-ゖァ-ヶ一-鿿々]/g;
const RUN = /[ぁ-ゖァ-ヶ一-鿿々]+/g;
const CODE = /[a-z]+[0-9_][a-z0-9_]*/g;
const ARTICLE = /([0-9]+) ?条|art(?:icle|\.)? ?([0-9]+)/g;
const KANJI = /^[一-鿿々]+$/;
const KATAKANA = /^[ァ-ヶ]+$/;

const hiragana = (text) => text.replace(/[ァ-ヶ]/g, (char) => String.fromCharCode(char.charCodeAt(0) - 0x60));
const all = (pattern, text) => text.match(pattern) || [];

function plain(text) {
  const folded = Array.from(text.normalize("NFKC").toLowerCase(), (char) => KIJUN_INDEX.forms[char] || char);
  return folded.join("").replace(/[ー・]/g, "");
}

function withDigits(text) {
  return text.replace(/[〇一二三四五六七八九十百千]{1,12}/g, (numeral) => {
    let total = 0;
    let pending = 0;
    for (const char of numeral) {
      const power = { 十: 10, 百: 100, 千: 1000 }[char];
      if (power) total += (pending || 1) * power;
      pending = power ? 0 : pending * 10 + "〇一二三四五六七八九".indexOf(char);
    }
    return total + pending;
  });
}

function stem(word) {
  const rule = KIJUN_INDEX.endings.find(([ending]) => word.endsWith(ending) && word.length >= ending.length + 3);
  const cut = rule ? word.slice(0, -rule[0].length) + rule[1] : word;
  return cut.length > 3 && cut.endsWith("e") ? cut.slice(0, -1) : cut;
}

function isInflection(pieces, start, end) {
  return start > 0 && KANJI.test(pieces[start - 1]) && /^[ぁ-ゖ]{1,2}$/.test(pieces.slice(start, end).join(""));
}

function* terms(pieces) {
  for (let start = 0; start < pieces.length; start++) {
    for (let end = start + 1; end <= pieces.length; end++) {
      const meanings = phrases.get(hiragana(pieces.slice(start, end).join(" ")));
      if (!meanings) break;
      if (!isInflection(pieces, start, end)) yield* meanings;
    }
  }
}

function* tokens(question) {
  const text = plain(question);
  const pieces = all(PIECE, text).filter((piece) => !stopWords.has(piece)).map(stem);
  for (const term of terms(pieces)) yield "=" + term;
  for (const piece of [...pieces, ...all(CODE, text)]) if (!all(RUN, piece).length) yield "w" + piece;
  for (const [, ja, en] of withDigits(text).matchAll(ARTICLE)) yield "a" + (ja || en);
  for (const run of all(RUN, text)) {
    for (let at = 0; at < run.length; at++) {
      const pair = run.slice(at, at + 2);
      if (KANJI.test(run[at])) yield "1" + run[at];
      if (pair.length === 2) yield (KANJI.test(pair) || KATAKANA.test(pair) ? "2" : "k") + hiragana(pair);
    }
  }
}

function search(question, limit) {
  const scores = new Map();
  for (const token of new Set(tokens(Array.from(question).slice(0, KIJUN_INDEX.longest).join("")))) {
    const held = postings.get(token) || [];
    for (let at = 0; at < held.length; at += 2) scores.set(held[at], (scores.get(held[at]) || 0) + held[at + 1]);
  }
  const ranked = () => [...scores].sort((a, b) => b[1] - a[1] || a[0] - b[0]);
  const { articles, crowding } = KIJUN_INDEX;
  const seen = new Map();
  for (const [position, score] of ranked()) {
    const earlier = seen.get(articles[position]) || 0;
    scores.set(position, Math.floor((score * crowding) / (crowding + earlier)));
    seen.set(articles[position], earlier + 1);
  }
  const best = ranked().slice(0, limit);
  return best.filter(([, score]) => score >= KIJUN_INDEX.weakest * best[0][1]).map(([position]) => KIJUN_INDEX.clauses[position]);
}

function element(tag, words) {
  return Object.assign(document.createElement(tag), { textContent: words });
}

function show(question) {
  const items = search(question, 20).map((clause) => {
    const [citation, title, summary] = clause[document.documentElement.lang];
    const item = element("li", "");
    item.dataset.clause = clause.id;
    item.append(Object.assign(element("a", title), { href: clause.page }), " ", element("small", citation), element("p", summary));
    return item;
  });
  document.getElementById("hits").replaceChildren(...items);
  document.getElementById("nothing").hidden = items.length > 0 || !question.trim();
  document.getElementById("language").search = new URLSearchParams({ q: question });
}

const box = document.querySelector("input[name=q]");
box.value = new URLSearchParams(location.search).get("q") || "";
box.addEventListener("input", () => show(box.value));
box.focus();
show(box.value);
