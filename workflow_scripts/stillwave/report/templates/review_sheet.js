// A review file as rows, and how an edit changes them. A row that no edit touches keeps its text.
const COLUMNS = ["subject", "session", "kind", "name", "decision", "fit", "start", "stop"];
const NOTE = "note"; // A file gets this column only when there is a note to write.
const REQUIRED = ["subject", "kind", "decision"];
const ROUNDING = 0.02; // Seconds by which a run may move a time, to put it on a sample.

function tidy(cell = "") {
  const text = cell.normalize().replace(/[\u200b\ufeff]/g, "").trim().replace(/^="(.*)"$/, "$1");
  return text.toLowerCase() === "n/a" ? "" : text;
}

// A note is written on one line. An apostrophe keeps a spreadsheet from reading it as a formula.
const oneLine = (text) => text.normalize().replace(/[\u200b\ufeff]/g, "").replace(/[\s\p{Cc}]+/gu, " ").trim();
const noteCell = (note = "") => oneLine(note).replace(/^(?='*[=+@-])/, "'");
const noteIn = (cell) => oneLine(tidy(cell)).replace(/^'(?='*[=+@-])/, "");

function quoted(cell, delimiter) {
  return cell.includes(delimiter) || /^"|[\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

function seconds(text) {
  const plain = text.replace(/\s*(s|sec)$/, "").replace(/[.,](?=.*[.,])/g, "").replace(",", ".");
  return plain.split(":").reduce((sum, part) => 60 * sum + Number(part), 0);
}

function parseRows(text, delimiter) {
  const cell = new RegExp(
    ` *(?:"((?:[^"]|"")*)")?([^${delimiter}\\r\\n]*)([${delimiter}]|\\r\\n?|\\n|$)`, "y");
  const rows = [];
  for (let start = 0, cells = []; start < text.length; ) {
    const [, inQuotes = "", plain, end] = cell.exec(text);
    cells.push(inQuotes.replaceAll('""', '"') + plain);
    if (end !== delimiter) {
      rows.push({ cells, text: text.slice(start, cell.lastIndex - end.length) });
      [start, cells] = [cell.lastIndex, []];
    }
  }
  return rows;
}

function columnNames(row) {
  const names = row.cells.map((cell) => tidy(cell).toLowerCase());
  return names.map((name) => (name === "participant_id" && !names.includes("subject") ? "subject" : name));
}

const isHeader = (row) => REQUIRED.every((name) => columnNames(row).includes(name));
const fitName = (row) => row.fit.toLowerCase().split(" ")[0];
const componentName = (row) => `${Number(row.name)} ${fitName(row)}`;
const baseName = (file) => file.split(/[\\/]/).pop();

// What a row decides, however it is spelt. Its session and its file may be left to the run.
function meaning(row) {
  const what = {
    subject: () => "",
    channel: () => row.name.toLowerCase(),
    stretch: () => [row.start, row.stop].map((time) => seconds(time).toFixed(3)).join(" "),
  }[row.kind] ?? (() => componentName(row));
  return [row.subject, row.kind, row.decision, what()].join("|");
}

// The same of a row that names both, as a page's rows do.
const identity = (row) => [meaning(row), row.session, row.kind === "stretch" && row.name].join("|");

// Whether a row of the file is about the same thing as an edit.
function touches(row, { row: decided, aliases }) {
  if (row.subject !== decided.subject || row.kind !== decided.kind) return false;
  if (decided.kind === "subject" || decided.kind === "alpha") return true;
  if (row.session && row.session !== decided.session) return false;
  if (decided.kind === "component") return [componentName(decided), ...aliases].includes(componentName(row));
  if (decided.kind === "channel") {
    return [decided.name, ...aliases].some((name) => name.toLowerCase() === row.name.toLowerCase());
  }
  const file = row.name.replaceAll("\\", "/").replace(/^\.\//, "");
  const overlaps = seconds(row.start) < seconds(decided.stop) && seconds(decided.start) < seconds(row.stop);
  return overlaps && ["", decided.name.normalize(), baseName(decided.name.normalize())].includes(file);
}

// Whether a row still has a note that the edit was to replace.
function hasOldNote({ note = "" }, { row, shownNotes = [] }) {
  return row.note !== undefined && note !== row.note && shownNotes.includes(note);
}

function inWords(row) {
  const what = {
    subject: "the participant",
    stretch: `${seconds(row.start)} to ${seconds(row.stop)} s of ${row.name || "the recording"}`,
    alpha: `alpha component ${row.name}`,
  }[row.kind] ?? `${row.kind} ${row.name}`;
  const note = row.note ? ` (note: ${row.note})` : "";
  return `${row.subject}${row.session ? `, session ${row.session}` : ""}: ${row.decision} ${what}${note}`;
}

class Sheet {
  static fromBytes(buffer) {
    const [first, second] = new Uint8Array(buffer);
    const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[first] ?? (second === 0 ? "utf-16le" : "utf-8");
    let text;
    try {
      text = new TextDecoder(encoding, { fatal: true }).decode(buffer);
    } catch {
      throw new Error("This file is not Unicode text. Save it as UTF-8, and choose it again.");
    }
    return new Sheet(text, first >= 0xef);
  }

  constructor(text, marked = false) {
    text = text.trim() ? text : [...COLUMNS, NOTE].join("\t");
    this.mark = marked ? "\ufeff" : "";
    this.newline = text.includes("\r\n") ? "\r\n" : "\n";
    this.delimiter = [..."\t;,|"].find((mark) => parseRows(text, mark).some(isHeader));
    if (!this.delimiter) {
      throw new Error("This is not a review file: it lacks the columns subject, kind and decision.");
    }
    this.rows = parseRows(text, this.delimiter);
    this.first = this.rows.findIndex(isHeader) + 1;
    this.header = columnNames(this.rows[this.first - 1]);
    this.addColumns(COLUMNS);
  }

  addColumns(names) {
    const lacking = names.filter((name) => !this.header.includes(name));
    if (!lacking.length) return;
    for (const row of this.rows.filter(isHeader)) {
      Object.assign(row, { cells: [...row.cells, ...lacking], text: null });
    }
    this.header.push(...lacking);
  }

  read(row) {
    const cells = COLUMNS.map((name) => [name, tidy(row.cells[this.header.indexOf(name)])]);
    const values = Object.fromEntries(cells);
    const note = noteIn(row.cells[this.header.indexOf(NOTE)]);
    return { ...values, kind: values.kind.toLowerCase(), decision: values.decision.toLowerCase(), note };
  }

  // A copy of the row with these cells. The user's other columns go with it.
  changed(row, values) {
    const cells = this.header.map((name, index) => values[name] ?? row.cells[index] ?? "");
    return { cells, text: null, ours: true };
  }

  about(edit) {
    return this.rows.slice(this.first).filter((row) => touches(this.read(row), edit));
  }

  // The rows that decide the same as the edit, whatever their notes.
  agreeing(edit) {
    return this.about(edit).filter((row) => meaning(this.read(row)) === meaning(edit.row));
  }

  holds(edit) {
    const rows = this.agreeing(edit);
    return edit.withdraws ? !rows.length : rows.length > 0 && !hasOldNote(this.read(rows[0]), edit);
  }

  // `agrees` is asked before a row that the edit's page did not know is overridden. If it says no,
  // nothing is changed, and this gives false.
  apply(edit, agrees) {
    const { note, ...decided } = edit.row;
    if (edit.withdraws) {
      const gone = this.agreeing(edit);
      this.rows = this.rows.filter((row) => !gone.includes(row));
      return true;
    }
    const differs = (row) =>
      decided.kind === "alpha" ? meaning(row) !== meaning(decided) : row.decision !== decided.decision;
    const opposed = this.about(edit).filter((row) => differs(this.read(row)));
    const unknown = opposed.filter((row) => !row.ours && !edit.knows.includes(meaning(this.read(row))));
    if (!unknown.every((row) => agrees(this.read(row), decided))) return false;
    this.rows = this.rows.flatMap((row) => (opposed.includes(row) ? this.overridden(row, decided) : [row]));
    if (!this.agreeing(edit).length) this.rows.push(this.changed({ cells: [] }, decided));
    if (note !== undefined) this.annotate(edit);
    return true;
  }

  // The edit's note replaces those that its page showed, and is added to any that it did not.
  annotate(edit) {
    const rows = this.agreeing(edit);
    const wasShown = (note) => edit.shownNotes?.some((shown) => `; ${oneLine(shown)}; `.includes(`; ${note}; `));
    const unseen = rows.map((row) => this.read(row).note).filter((note) => !wasShown(note));
    const notes = [...new Set([...unseen, oneLine(edit.row.note)])].filter(Boolean);
    for (const [index, row] of rows.entries()) {
      const note = index === 0 ? notes.join("; ") : "";
      if (note === this.read(row).note) continue;
      this.addColumns([NOTE]);
      Object.assign(row, this.changed(row, { note: noteCell(note) }));
    }
  }

  // What becomes of a row. Of a segment, the time before and after the edit's stays as it was.
  overridden(row, decided) {
    const old = this.read(row);
    const sides = decided.kind !== "stretch" ? [] : [
      seconds(old.start) < seconds(decided.start) - ROUNDING && this.changed(row, { stop: decided.start }),
      seconds(old.stop) > seconds(decided.stop) + ROUNDING && this.changed(row, { start: decided.stop }),
    ].filter(Boolean);
    return sides.length ? sides : [this.changed(row, decided)];
  }

  toString() {
    const quote = (cell) => quoted(cell, this.delimiter);
    const lines = this.rows.map((row) => row.text ?? row.cells.map(quote).join(this.delimiter));
    return this.mark + lines.join(this.newline) + this.newline;
  }
}
