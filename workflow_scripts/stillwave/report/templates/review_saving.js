// Saving. A page may be older than the review file, so it always starts from the file as it is now.
const REVIEW_FILES = ["review.tsv", "review.csv", "review.xlsx"];
const EXCEL =
  "The study has review.xlsx, which this page cannot write. Paste the rows below into it, under the same " +
  "columns, and delete any row that they override or that you withdrew. " +
  "Or save it from Excel as review.csv (CSV UTF-8), move review.xlsx out of the study's folder, and save here.";
const STATES = { unsaved: "", downloaded: " (downloaded)", saved: " (saved, and waiting for a run)" };
let studyFolder = null;

// Whether an edit refits components that another decision is about.
function refits({ row }, all) {
  const later = { channel: ["component", "alpha"], stretch: ["component", "alpha"], component: ["alpha"] };
  const others = [...EARLIER, ...all.filter((edit) => !edit.withdraws).map((edit) => edit.row)];
  return others.some((other) => other.subject === row.subject && later[row.kind]?.includes(other.kind));
}

function drawSaving() {
  const all = edits.all();
  const unsaved = all.filter((edit) => edit.state === "unsaved");
  const name = window.reviewFile ?? REVIEW_FILES[0];
  const hasFile = Boolean(window.reviewFile) || EARLIER.length > 0 || all.some((edit) => edit.state === "saved");
  $("#save").textContent = `Save ${name}` + (unsaved.length ? ` (${unsaved.length})` : "");
  $("#edits").replaceChildren(
    ...all.map((edit) => {
      const text = inWords(edit.row) + (edit.withdraws ? ", withdrawn" : "") + STATES[edit.state];
      const undo = element("button", { onclick: () => edits.drop([edit.id]) }, "Undo");
      return element("li", {}, text, edit.state === "unsaved" ? undo : "");
    }),
  );
  $("#advice").textContent =
    name === "review.xlsx" ? EXCEL
    : `Your decisions are added to ${name} in the study's folder. The file is read first, so its rows, ` +
      "notes, format and any columns of your own are kept.";
  const atRisk = new Set(unsaved.filter((edit) => refits(edit, all)).map((edit) => edit.row.subject));
  $("#risk").hidden = !atRisk.size;
  $("#risk").textContent =
    `For ${[...atRisk].join(", ")}, these decisions cause a new ICA fit, and you have also made decisions about ` +
    "components of the old one. If such a component is not found in the new fit, the participant is excluded from that " +
    "step until you withdraw the decision. It is safer to review channels and segments, run, and then review components.";
  $("#into-folder").hidden = !window.showDirectoryPicker;
  $("#from-file").textContent = `Choose the current ${name.replace("xlsx", "csv")}, and download the new one`;
  $("#anew").hidden = hasFile;
  drawRowsToPaste(unsaved.filter((edit) => !edit.withdraws).map((edit) => edit.row));
}

// Notes are added only on request, since a sheet without that column would refuse the extra cell.
function drawRowsToPaste(rows) {
  $("#paste-notes").hidden = !rows.some((row) => row.note);
  const withNotes = !$("#paste-notes").hidden && $("#paste-notes input").checked;
  const columns = withNotes ? [...COLUMNS, NOTE] : COLUMNS;
  const cellsOf = (row) => columns.map((name) => (name === NOTE ? quoted(noteCell(row.note), "\t") : row[name]));
  $("#saving textarea").value = [columns, ...rows.map(cellsOf)].map((cells) => cells.join("\t")).join("\n");
}

// Adds the edits to the sheet, has `write` put it away, and only then records that.
async function save(sheet, state, write) {
  const all = edits.all();
  const withdrawn = (row) => all.some((edit) => touches(row, edit));
  const absent = EARLIER.filter((row) => !sheet.holds({ row, aliases: [] }) && !withdrawn(row));
  const doubt = `The last run read decisions that this file lacks:\n\n${absent.map(inWords).join("\n")}`;
  if (absent.length && !confirm(`${doubt}\n\nIs it still the right file?`)) {
    throw new Error("Nothing was saved. Choose the file that is in the study's folder.");
  }
  // If the last word on something never reached the file, all that led up to it is repeated.
  const before = all.filter((edit) => edit.state !== "unsaved");
  const isLast = (edit, index) => !before.slice(index + 1).some((later) => touches(edit.row, later));
  const missed = before.filter((edit, index) => isLast(edit, index) && !sheet.holds(edit));
  const lost = before.filter((edit) => missed.some((last) => touches(edit.row, last)));
  const again = `You saved these before, and this file lacks them:\n\n${lost.map((edit) => inWords(edit.row)).join("\n")}`;
  const repeated = lost.length && confirm(`${again}\n\nAdd them?`) ? lost : [];
  const agrees = (old, decided) =>
    confirm(`The file has a decision that the page did not show:\n\n${inWords(old)}\n\nReplace it with this?\n\n${inWords(decided)}`);
  const due = all.filter((edit) => edit.state === "unsaved" || repeated.includes(edit));
  const applied = due.filter((edit) => sheet.apply(edit, agrees)).map((edit) => edit.id);
  await write(String(sheet));

  const dropped = [...due, ...lost].map((edit) => edit.id).filter((id) => !applied.includes(id));
  const settled = (edit) =>
    applied.includes(edit.id) ? { ...edit, state }
    : edit.state === "downloaded" ? { ...edit, state: "saved" }
    : edit;
  edits.set(edits.all().filter((edit) => !dropped.includes(edit.id)).map(settled));
}

async function download(sheet, name) {
  await save(sheet, "downloaded", (text) => {
    const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
    element("a", { href, download: name }).click();
  });
  return `Move the download into the study's folder as ${name}, and run again.`;
}

async function fromFile(file) {
  if (/\.xlsx$/i.test(file.name)) throw new Error(EXCEL);
  const name = /\.csv$/i.test(file.name) ? "review.csv" : "review.tsv";
  return download(Sheet.fromBytes(await file.arrayBuffer()), name);
}

async function intoFolder() {
  const folder = studyFolder ?? (await showDirectoryPicker({ id: "stillwave", mode: "readwrite" }));
  const names = [];
  for await (const name of folder.keys()) names.push(name);
  const studyName = decodeURIComponent(location.pathname.split("/").at(-4));
  const isStudy = folder.name.normalize() === studyName.normalize();
  if (!names.includes("results") || !(isStudy || confirm(`This page belongs to "${studyName}". Save in "${folder.name}"?`))) {
    throw new Error(`Nothing was saved. Choose the study's folder, "${studyName}", which holds results.`);
  }
  const [name = REVIEW_FILES[0], other] = REVIEW_FILES.filter((one) => names.includes(one));
  if (other) throw new Error(`${name} and ${other} both exist. Keep all decisions in one.`);
  if (name === "review.xlsx") throw new Error(EXCEL);
  const handle = await folder.getFileHandle(name, { create: true });
  const sheet = Sheet.fromBytes(await (await handle.getFile()).arrayBuffer());
  await save(sheet, "saved", async (text) => {
    const stream = await handle.createWritable();
    await stream.write(text);
    await stream.close();
  });
  studyFolder = folder;
  return `Saved in ${name}. Run again to apply it.`;
}

async function attempt(work) {
  try {
    $("#outcome").textContent = await work();
  } catch (error) {
    $("#outcome").textContent = error.name === "AbortError" ? "Nothing was saved." : error.message;
  }
}

$("#save").onclick = () => {
  $("#outcome").textContent = "";
  $("#saving").showModal();
  if (studyFolder) attempt(intoFolder);
};
$("#into-folder").onclick = () => attempt(intoFolder);
$("#anew").onclick = () => attempt(() => download(new Sheet(""), REVIEW_FILES[0]));
$("#from-file").onclick = () => $("#ways input").click();
$("#ways input").onchange = async ({ target }) => {
  await attempt(() => fromFile(target.files[0]));
  target.value = "";
};
$("#paste-notes input").onchange = drawSaving;
addEventListener("edits", drawSaving);
drawSaving();
