// A list of records in a form, as a small grid.

import { converted, isTable, own, valueFrom, valueOf } from "./cells.js";
import { $, notify, on, word } from "./dom.js";
import { Grid } from "./grid.js";
import { unitFor } from "./project.js";
import { without } from "./rows.js";
import { unitOf } from "./schemas.js";
import { headerOf, headingOf, inputCell, inputColumn } from "./sheet.js";

const NUMBER = { key: "#", label: "#", width: 34, isFrozen: true, isResult: true };

export class Records {
  #records = [];

  /** `write` gets the new list, and the units that change with it. */
  constructor(control, input, write) {
    Object.assign(this, { input, write });
    this.grid = new Grid($(".records", control), {
      header: headerOf,
      heading: headingOf,
      refused: (why) => notify(word(why)),
      cell: (row, column) => {
        if (!column.input) return { text: row.isNew ? "＋" : String(row.key + 1), marks: "result number", isLocked: true };
        const shown = inputCell(column.input, row.isNew ? undefined : own(this.#records[row.key], column.name));
        return row.isNew ? { choices: shown.choices } : shown;
      },
      write: (edits) => this.#edit(edits),
      takesPaste: (cells) => void (cells.length > 1 && this.#isHeader(cells[0]) && cells.shift()),
    });
    on(control, "change", "select", (menu) => this.#convert(menu.input, unitOf(menu.value)));
    on(control, "click", "[data-record]", (button) => this.#rearrange(button.dataset.record));
  }

  /** One in other units than the columns' is not taken for a header, and so shows as the error that it is. */
  #isHeader(line) {
    const headings = this.grid.columns.flatMap((column) => [headingOf(column), ...(column.input?.unit ? [] : [column.label])]);
    return line.every((text) => headings.includes(text.trim()));
  }

  show(cell) {
    const value = valueOf(cell);
    this.#records = Array.isArray(value) ? value.map((each) => (isTable(each) ? each : { "?": each })) : [];
    const strays = new Set(this.#records.flatMap(Object.keys).filter((key) => !this.input.fields.some((field) => field.name === key)));
    const stray = (name) => ({ name, column: `? ${name}`, label: name, symbol: "", kind: "text", choices: [] });
    const columns = [NUMBER, ...[...this.input.fields, ...[...strays].map(stray)].map(inputColumn)];
    const look = JSON.stringify(columns.map((column) => [column.key, unitFor(column.input)?.written]));
    const isFirst = !this.grid.columns.length;
    this.grid.show([...this.#records.map((_, key) => ({ key })), { key: "new", isNew: true }], columns, look);
    if (isFirst) this.grid.goTo(this.grid.rows[0].key, columns[1].key);
  }

  #edit(edits) {
    const [records, places] = [[...this.#records], new Map()];
    for (const { row, column, text, from } of edits) {
      if (row.isNew && !places.has(row)) places.set(row, records.push({}) - 1);
      const at = places.get(row) ?? row.key;
      const cell = from ? own(records[from.key], column.name) : valueFrom(column.input, text, unitFor(column.input));
      records[at] = cell === undefined ? without(records[at], column.name) : { ...records[at], [column.name]: cell };
    }
    const filled = records.slice(0, records.findLastIndex((each) => Object.keys(each).length) + 1);
    this.write(filled.length ? filled : undefined);
  }

  #convert(field, unit) {
    const changed = (record) => (Object.hasOwn(record, field.name) ? { ...record, [field.name]: converted(field, record[field.name], unit) } : record);
    this.write(this.#records.length ? this.#records.map(changed) : undefined, { [field.column]: unit.written });
  }

  #rearrange(action) {
    const places = this.grid.selectedRows.map((row) => row.key);
    if (!places.length) return;
    const records = action === "copy"
      ? this.#records.toSpliced(places.at(-1) + 1, 0, ...places.map((at) => this.#records[at]))
      : this.#records.filter((_, at) => !places.includes(at));
    this.write(records.length ? records : undefined);
    this.grid.focus();
  }
}
