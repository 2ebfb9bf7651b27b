// A grid that is worked like a spreadsheet. It knows nothing of members: its `model` says what cells show and takes what is typed.
// Keys always go to one textarea, which lies unseen over the current cell. An IME therefore composes in it from the
// first key, and no key is ever sent twice.

import { parseRange, putRange } from "./clipboard.js";
import { element } from "./dom.js";

const ROW_HEIGHT = 26;
const SPARE_ROWS = 3;
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const clamp = (number, least, most) => Math.max(least, Math.min(most, number));
const span = (one, other) => Array.from({ length: Math.abs(one - other) + 1 }, (_, at) => Math.min(one, other) + at);
let grids = 0;

/**
 * Rows are {key}, and the last may be {isNew}: typing or pasting there adds rows. Columns are {key, width, isFrozen}.
 * The model has header(column), cell(row, column) → {text, copied, marks, title, hint, isLocked, choices}, and
 * write([{row, column, text} or {row, column, from}]); and perhaps heading(column), open(row, column), moved(),
 * takesPaste(cells) and refused(why).
 */
export class Grid {
  rows = [];
  columns = [];
  #cursor = [0, 0];
  #anchor = [0, 0];
  #editing = null; // {keepsArrows, was}
  #tabbedFrom = null;
  #name = `grid-${++grids}`;
  #head = element("div", "head-row");
  #body = element("div", "rows");
  #editor = element("textarea", "cell-editor");
  #menu = element("div", "cell-menu");

  constructor(host, model) {
    Object.assign(this, { host, model });
    Object.assign(host, { role: "grid", ariaMultiSelectable: "true" });
    Object.assign(this.#head, { role: "row", ariaRowIndex: 1 });
    Object.assign(this.#editor, { rows: 1, spellcheck: false, autocomplete: "off" });
    Object.assign(this.#menu, { role: "listbox", popover: "manual" });
    this.#body.role = "rowgroup";
    host.classList.add("grid");
    host.replaceChildren(this.#head, this.#body, this.#editor, this.#menu);
    this.#listen();
  }

  get row() {
    return this.rows[this.#cursor[0]];
  }

  get column() {
    return this.columns[this.#cursor[1]];
  }

  get selectedRows() {
    return this.#selected(0).filter((row) => !row.isNew);
  }

  #selected(axis) {
    return span(this.#cursor[axis], this.#anchor[axis]).map((at) => [this.rows, this.columns][axis][at]).filter(Boolean);
  }

  /** The cursor stays with its row and column, or else in its place. `look` differs whenever the headers do. */
  show(rows, columns, look) {
    const moved = (at, before, after) => {
      const found = before[at]?.isNew ? -1 : after.findIndex((each) => each.key === before[at]?.key);
      return found < 0 ? clamp(at, 0, after.length - (before[at]?.isNew || !after.at(-1)?.isNew ? 1 : 2)) : found;
    };
    const follow = ([row, column]) => [moved(row, this.rows, rows), moved(column, this.columns, columns)];
    [this.#cursor, this.#anchor] = [follow(this.#cursor), follow(this.#anchor)];
    Object.assign(this, { rows, columns });
    Object.assign(this.host, { ariaRowCount: rows.length + 1, ariaColCount: columns.length });
    if (look !== this.look) this.#layOut();
    this.look = look;
    this.#body.style.height = `${rows.length * ROW_HEIGHT}px`;
    this.draw();
  }

  #layOut() {
    const hadFocus = this.#head.contains(document.activeElement);
    let left = 0;
    this.lefts = this.columns.map((column) => (left += column.width) - column.width);
    this.frozenWidth = this.columns.reduce((sum, column) => sum + (column.isFrozen ? column.width : 0), 0);
    this.#head.style.width = this.#body.style.width = `${left}px`;
    this.#head.replaceChildren(...this.columns.map((column, at) => this.#box("columnheader", at, ...this.model.header(column))));
    this.#body.replaceChildren();
    if (hadFocus) this.focus();
  }

  #box(role, at, ...children) {
    const [box, column] = [element("div", "", ...children), this.columns[at]];
    Object.assign(box, { role, ariaColIndex: at + 1 });
    box.dataset.column = column.name ?? column.key;
    box.style.width = `${column.width}px`;
    if (column.isFrozen) Object.assign(box.style, { position: "sticky", left: `${this.lefts[at]}px`, zIndex: 1 });
    if (role === "columnheader" && column.sorted) box.ariaSort = column.sorted;
    return box;
  }

  /** Only the rows in view exist, and only what differs is written to them. */
  draw() {
    const inView = Math.ceil(innerHeight / ROW_HEIGHT);
    const first = clamp(Math.floor(this.host.scrollTop / ROW_HEIGHT) - SPARE_ROWS, 0, Math.max(0, this.rows.length - inView));
    const count = Math.min(this.rows.length - first, inView + SPARE_ROWS);
    const lines = this.#body.children;
    while (lines.length > count) this.#body.lastChild.remove();
    while (lines.length < count) {
      this.#body.append(Object.assign(element("div", "", ...this.columns.map((_, at) => this.#box("gridcell", at))), { role: "row" }));
    }
    for (let index = 0; index < count; index += 1) this.#drawRow(lines[index], first + index);
    this.#placeEditor();
  }

  #drawRow(line, at) {
    const isWithin = (axis, place) => (place - this.#cursor[axis]) * (place - this.#anchor[axis]) <= 0;
    line.ariaRowIndex = at + 2;
    line.style.top = `${at * ROW_HEIGHT}px`;
    line.className = `${this.rows[at].isNew ? "new" : ""} ${at === this.#cursor[0] ? "current" : ""}`;
    this.columns.forEach((column, index) => {
      const [box, { text = "", marks = "", title = "", hint = "", isLocked }] = [line.children[index], this.model.cell(this.rows[at], column)];
      const [isSelected, isCursor] = [isWithin(0, at) && isWithin(1, index), at === this.#cursor[0] && index === this.#cursor[1]];
      const look = [text, marks, title, hint, isLocked, isSelected, isCursor].join("\0");
      if (box.look === look) return;
      Object.assign(box, { look, textContent: text, title: title || text, ariaSelected: isSelected, ariaReadOnly: isLocked || null });
      Object.assign(box, { className: isCursor ? `${marks} cursor` : marks, id: isCursor ? this.#name : "" });
      box.dataset.hint = hint;
    });
  }

  #placeEditor() {
    if (!this.column) return;
    const [row, column] = this.#cursor;
    const left = this.lefts[column] + (this.column.isFrozen ? this.host.scrollLeft : 0);
    Object.assign(this.#editor.style, { top: `${this.#head.offsetHeight + row * ROW_HEIGHT}px`, left: `${left}px`, minWidth: `${this.column.width}px` });
    this.#editor.ariaLabel = this.model.heading?.(this.column) ?? "";
    this.#editor.setAttribute("aria-activedescendant", this.#name);
  }

  focus() {
    this.#editor.focus({ preventScroll: true });
    if (!this.#editing) this.#editor.select();
  }

  goTo(rowKey, columnKey = this.column?.key) {
    const [row, column] = [this.rows.findIndex((each) => each.key === rowKey), this.columns.findIndex((each) => each.key === columnKey)];
    if (row >= 0) this.#moveTo([row, column < 0 ? this.#cursor[1] : column]);
  }

  /** With `extending`, the cursor stays and the far corner of the range moves, as in Excel. */
  #moveTo([row, column], extending = false) {
    this.#anchor = [clamp(row, 0, this.rows.length - 1), clamp(column, 0, this.columns.length - 1)];
    if (!extending) this.#cursor = this.#anchor;
    const [{ host }, top, left] = [this, this.#anchor[0] * ROW_HEIGHT, this.lefts[this.#anchor[1]]];
    const { width, isFrozen } = this.columns[this.#anchor[1]];
    host.scrollTop = clamp(host.scrollTop, top + ROW_HEIGHT + this.#head.offsetHeight - host.clientHeight, top);
    if (!isFrozen) host.scrollLeft = Math.min(left - this.frozenWidth, Math.max(host.scrollLeft, left + width - host.clientWidth));
    this.draw();
    if (!extending) this.model.moved?.();
  }

  #select(cursor, anchor) {
    [this.#cursor, this.#anchor] = [cursor, anchor];
    this.draw();
    this.model.moved?.();
  }

  #listen() {
    const editor = this.#editor;
    this.host.addEventListener("scroll", () => {
      this.draw();
      if (this.#editing) this.#placeMenu();
    });
    this.host.addEventListener("mousedown", (event) => this.#press(event));
    this.host.addEventListener("mouseover", (event) => this.isDragging && event.buttons === 1 && this.#placeOf(event) && this.#moveTo(this.#placeOf(event), true));
    this.host.addEventListener("mouseup", () => (this.isDragging = false));
    this.#body.addEventListener("dblclick", () => this.#open());
    editor.addEventListener("keydown", (event) => {
      if (event.isComposing || event.keyCode === 229) return; // the IME's own Enter, arrows and Escape
      if (this.#editing ? this.#editingKey(event) : this.#movingKey(event)) {
        event.preventDefault();
        event.stopPropagation();
      }
    });
    editor.addEventListener("compositionstart", () => this.#begin());
    editor.addEventListener("input", (event) => {
      event.stopPropagation();
      if (!this.#begin()) editor.value = "";
      else if (event.inputType !== "insertCompositionText") this.#pick(-1);
    });
    editor.addEventListener("blur", () => this.#finish());
    for (const type of ["copy", "cut", "paste"]) {
      editor.addEventListener(type, (event) => {
        event.stopPropagation();
        if (this.#editing) return;
        event.preventDefault();
        if (type === "paste") return this.#paste(event.clipboardData.getData("text/plain"));
        this.#copy(event.clipboardData);
        if (type === "cut") this.#writeAll(() => ({ text: "" }));
      });
    }
  }

  #placeOf({ target }) {
    const box = target.closest("[role=gridcell]");
    return box && [box.parentNode.ariaRowIndex - 2, box.ariaColIndex - 1];
  }

  #press(event) {
    if (event.target === this.#editor || event.target.closest("select, button")) return;
    const [place, header, option] = [this.#placeOf(event), event.target.closest("[role=columnheader]"), event.target.closest("[role=option]")];
    if (event.target === this.host && (event.offsetX >= this.host.clientWidth || event.offsetY >= this.host.clientHeight)) return; // a scroll bar
    event.preventDefault();
    if (option) this.#editor.value = option.textContent;
    else if (event.target === this.#menu) return;
    this.#finish();
    this.focus();
    this.#tabbedFrom = null;
    this.isDragging = Boolean(place);
    if (place) {
      const isOnArrow = event.target.matches(".cursor.choice") && event.offsetX > event.target.offsetWidth - 20;
      this.#moveTo(place, event.shiftKey);
      if (isOnArrow) this.#open();
    } else if (header) {
      this.#select([0, event.shiftKey ? this.#cursor[1] : header.ariaColIndex - 1], [this.#lastRow, header.ariaColIndex - 1]);
    }
  }

  get #lastRow() {
    return Math.max(0, this.rows.findLastIndex((row) => !row.isNew));
  }

  /** Each gives whether it took the key. */
  #movingKey(event) {
    const { key, shiftKey, altKey } = event;
    const isCommand = event.ctrlKey || event.metaKey;
    const [row, column] = shiftKey ? this.#anchor : this.#cursor;
    const page = Math.max(1, Math.floor((this.host.clientHeight - this.#head.offsetHeight) / ROW_HEIGHT));
    const [down, across] = STEPS[key] ?? [];
    const places = {
      Home: [isCommand ? 0 : row, 0],
      End: [isCommand ? this.#lastRow : row, Infinity],
      PageUp: [row - page, column],
      PageDown: [row + page, column],
      [key in STEPS && key]: isCommand ? [down ? Math.max(0, down * this.#lastRow) : row, column + across * 1e6] : [row + down, column + across],
    };
    if (key === "F2" || (altKey && key === "ArrowDown")) this.#open();
    else if (altKey) return false;
    else if (key in places) {
      if (key === "Home" || (isCommand && across < 0)) this.host.scrollLeft = 0;
      this.#tabbedFrom = null;
      this.#moveTo(places[key], shiftKey);
    } else if (key === "Enter" || key === "Tab") return this.#advance(event);
    else if (key === "Delete" || key === "Backspace") this.#writeAll(() => ({ text: "" }));
    else if (isCommand && key.toLowerCase() === "d") this.fillDown();
    else if (isCommand && key.toLowerCase() === "a") this.#select([0, 0], [this.#lastRow, this.columns.length - 1]);
    else if (shiftKey && key === " ") this.#select([this.#cursor[0], 0], [this.#anchor[0], this.columns.length - 1]);
    else return false;
    return true;
  }

  #editingKey(event) {
    const { key } = event;
    if (key === "Escape") this.#finish(false);
    else if (key === "F2") this.#editing.keepsArrows = !this.#editing.keepsArrows;
    else if (this.#menu.children.length && STEPS[key]?.[0]) this.#pick(clamp(this.picked + STEPS[key][0], 0, this.#menu.children.length - 1));
    else if (key === "Enter" && (event.ctrlKey || event.metaKey)) {
      const text = this.#editor.value;
      this.#finish(false);
      this.#writeAll(() => ({ text }));
    } else if (key === "Enter" || key === "Tab" || (key in STEPS && !this.#editing.keepsArrows)) {
      this.#finish();
      return this.#movingKey(event);
    } else {
      event.stopPropagation(); // undoing is the textarea's own meanwhile
      return false;
    }
    return true;
  }

  /** Enter goes down, to the column where the Tabs began. Tab goes on to the next row, and at the very end leaves the grid. */
  #advance({ key, shiftKey }) {
    const [[row, column], step] = [this.#cursor, shiftKey ? -1 : 1];
    if (key === "Enter") {
      this.#moveTo([row + step, this.#tabbedFrom ?? column]);
      this.#tabbedFrom = null;
      return true;
    }
    const next = row * this.columns.length + column + step;
    if (next < 0 || next >= this.rows.length * this.columns.length) return false;
    this.#tabbedFrom = Math.floor(next / this.columns.length) === row ? (this.#tabbedFrom ?? column) : null;
    this.#moveTo([Math.floor(next / this.columns.length), next % this.columns.length]);
    return true;
  }

  #open() {
    if (this.#editing || this.model.open?.(this.row, this.column) || !this.#begin()) return;
    const { text = "", choices = [] } = this.model.cell(this.row, this.column);
    this.#editing = { keepsArrows: true, was: text };
    this.#editor.value = text;
    this.#pick(choices.indexOf(text));
  }

  #begin() {
    if (this.#editing) return true;
    const { isLocked, choices = [] } = this.model.cell(this.row, this.column);
    if (isLocked) return false;
    this.#editing = { keepsArrows: false, was: null };
    this.picked = -1;
    this.host.classList.add("editing");
    this.#menu.replaceChildren(...choices.map((words) => Object.assign(element("div", "", words), { role: "option" })));
    this.#menu.togglePopover(choices.length > 0);
    this.#placeMenu();
    return true;
  }

  #placeMenu() {
    const { left, top, bottom } = this.#editor.getBoundingClientRect();
    const { offsetHeight: height, offsetWidth: width } = this.#menu;
    Object.assign(this.#menu.style, { left: `${Math.min(left, innerWidth - width)}px`, top: `${bottom + height > innerHeight ? top - height : bottom}px` });
  }

  #pick(index) {
    this.picked = index;
    [...this.#menu.children].forEach((option, at) => (option.ariaSelected = at === index));
    if (index < 0) return;
    this.#editor.value = this.#menu.children[index].textContent;
    this.#menu.children[index].scrollIntoView({ block: "nearest" });
  }

  #finish(isKept = true) {
    if (!this.#editing) return;
    const [text, { was }] = [this.#editor.value, this.#editing];
    this.#editing = null;
    this.#editor.value = "";
    this.host.classList.remove("editing");
    this.#menu.replaceChildren();
    this.#menu.togglePopover(false);
    if (isKept && text !== was) this.#write([{ row: this.row, column: this.column, text }]);
  }

  #write(edits) {
    const open = edits.filter(({ row, column }) => !this.model.cell(row, column).isLocked);
    if (open.some(({ row, text }) => !row.isNew || text?.trim())) this.model.write(open);
    if (edits.some((edit) => edit.text?.trim() && !edit.column.isResult && this.model.cell(edit.row, edit.column).isLocked)) this.model.refused?.("locked");
  }

  #writeAll(content, rows = this.selectedRows) {
    this.#write(rows.flatMap((row) => this.#selected(1).map((column) => ({ row, column, ...content() }))));
  }

  /** From the first row of the range; in a single row, from the row above. */
  fillDown() {
    const rows = this.selectedRows;
    const from = rows.length > 1 ? rows.shift() : this.rows[this.#cursor[0] - 1];
    if (from) this.#writeAll(() => ({ from }), rows);
  }

  /** The whole grid is copied with its headers. */
  #copy(clipboard) {
    const [rows, columns] = [this.selectedRows, this.#selected(1)];
    const cell = (row, column) => {
      const { text = "", copied = text, marks = "" } = this.model.cell(row, column);
      return { text: copied, isNumber: marks.split(" ").includes("number") };
    };
    const isWhole = columns.length === this.columns.length && rows.length === this.#lastRow + 1;
    const headers = isWhole && this.model.heading ? [columns.map((column) => ({ text: this.model.heading(column) }))] : [];
    putRange(clipboard, [...headers, ...rows.map((row) => columns.map((column) => cell(row, column)))]);
  }

  /** One cell fills the range. Rows past the end are added. */
  #paste(text) {
    const cells = parseRange(text);
    if (!text || this.model.takesPaste?.(cells, text)) return;
    if (cells.length === 1 && cells[0].length === 1 && !this.row.isNew) return this.#writeAll(() => ({ text: cells[0][0] }));
    const [top, left] = [0, 1].map((axis) => Math.min(this.#cursor[axis], this.#anchor[axis]));
    const width = cells.reduce((most, row) => Math.max(most, row.findLastIndex((each) => each.trim()) + 1), 1);
    if (left + width > this.columns.length) return this.model.refused?.("too-wide");
    const rowAt = (at) => (this.rows[at] && !this.rows[at].isNew ? this.rows[at] : { key: `new ${at}`, isNew: true });
    const edits = cells.flatMap((line, down) => {
      const row = rowAt(top + down);
      if (row.isNew && !line.some((each) => each.trim())) return [];
      return line.slice(0, this.columns.length - left).map((each, across) => ({ row, column: this.columns[left + across], text: each }));
    });
    this.#write(edits);
    this.#select([top, left], [Math.min(top + cells.length - 1, this.#lastRow), Math.min(left + width, this.columns.length) - 1]);
  }
}
