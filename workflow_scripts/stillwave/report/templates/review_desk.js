// Clicks and keys. A button's row is the decision that reverses what the page shows.
const $ = (selector, within = document) => within.querySelector(selector);
const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];
const rowOf = (button) => (button.row ??= JSON.parse(button.dataset.row));
const isOneOfSeveral = (row) => row.kind === "subject" || row.kind === "alpha";
const targetOf = (row) => (isOneOfSeveral(row) ? row.kind : identity({ ...row, decision: "" }));
const lastEdit = (row, pageEdits = edits.onThisPage()) =>
  pageEdits.findLast((edit) => (isOneOfSeveral(row) || !edit.withdraws) && targetOf(edit.row) === targetOf(row));
const reversed = (row) => ({ ...row, decision: row.decision === "keep" ? "remove" : "keep" });

// The decision to keep or exclude the participant that holds once the edits are saved, if any.
function standingDecision() {
  const last = lastEdit({ kind: "subject" });
  if (!last) return EARLIER.find((row) => row.kind === "subject");
  return last.withdraws ? undefined : last.row;
}

const exclusion = () => ({ ...rowOf($("#exclude")), note: oneLine($("#reason").value) });

// A reason may be typed before the participant is excluded, or at any time after.
function changeReason() {
  if (standingDecision()?.decision !== "remove") return;
  const last = lastEdit({ kind: "subject" });
  if (last?.state === "unsaved") edits.annotate(last.id, exclusion().note);
  else edits.add(exclusion());
}

function drawStanding() {
  const standing = standingDecision();
  const wasExcluded = EARLIER.some((row) => row.kind === "subject" && row.decision === "remove");
  const isExcluded = standing?.decision === "remove";
  // An exclusion that a run has read is undone in the list below, by Withdraw.
  $("#exclude").disabled = wasExcluded && isExcluded;
  $("#exclude").textContent = isExcluded && !wasExcluded ? "Undo the exclusion" : "Exclude the participant";
  $("#standing").textContent = standing ? `Your decision for ${inWords(standing)}` : "";
}

function earlierItem(row) {
  const lastOnRow = () => edits.onThisPage().findLast((edit) => identity(edit.row) === identity(row));
  const last = lastOnRow();
  const withdraws = !last?.withdraws;
  const onclick = () => {
    if (last?.state === "unsaved") edits.drop([last.id]);
    if (Boolean(lastOnRow()?.withdraws) !== withdraws) edits.add(row, [], withdraws);
  };
  return element("li", {}, inWords(row), element("button", { onclick }, withdraws ? "Withdraw" : "Restore"));
}

function override(button) {
  const row = button.id === "exclude" ? exclusion() : rowOf(button);
  const last = button.edit ?? lastEdit(row);
  const isSame = Boolean(button.edit) || (last && identity(last.row) === identity(row));
  if (last?.state === "unsaved") {
    edits.drop([last.id]);
    if (isOneOfSeveral(row) && !isSame) edits.add(row);
  } else if (isOneOfSeveral(row)) {
    edits.add(row, [], Boolean(isSame) && !last.withdraws);
  } else {
    edits.add(isSame ? reversed(row) : row, JSON.parse(button.dataset.aliases));
  }
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function mark(className, style) {
  const made = element("div", { className });
  Object.assign(made.style, style);
  return made;
}

// A segment's place in its strip, from 0 to 100, and on its file's clock.
function spanOf(button) {
  const [left, width] = [button.style.left, button.style.width].map(parseFloat);
  const [start, stop] = [rowOf(button).start, rowOf(button).stop].map(Number);
  return {
    left, right: left + width, start, stop,
    timeAt: (place) => start + ((place - left) / width) * (stop - start),
    placeAt: (time) => left + ((time - start) / (stop - start)) * width,
  };
}

// A segment in parts, each with the edit that has the last word on it, if any has.
function partsOf(button, pageEdits) {
  const { start, stop } = spanOf(button);
  let parts = [{ start, stop, edit: null }];
  for (const edit of pageEdits.filter((one) => !one.withdraws && touches(rowOf(button), one))) {
    const [from, to] = [Math.max(start, edit.row.start), Math.min(stop, edit.row.stop)];
    const sides = parts.flatMap((old) => [
      { ...old, stop: Math.min(old.stop, from) },
      { ...old, start: Math.max(old.start, to) },
    ]);
    parts = [...sides, { start: from, stop: to, edit }].filter((part) => part.start < part.stop);
  }
  return parts;
}

function drawMarks(glance, pageEdits) {
  const times = [];
  $$(".part", glance).forEach((part) => part.remove());
  for (const home of $$(".strip [data-row]", glance)) {
    for (const { start, stop, edit } of partsOf(home, pageEdits)) {
      const [left, right] = [start, stop].map(spanOf(home).placeAt);
      const place = { left: `${left}%`, width: `${right - left}%` };
      const isOut = edit ? edit.row.decision === "remove" : home.matches(".out");
      if (isOut) times.push(mark("out", place));
      if (!edit) continue;
      const row = { ...edit.row, start: start.toFixed(4), stop: stop.toFixed(4) };
      const part = element("button", { className: `part edited${isOut ? " out" : ""}`, ariaLabel: inWords(row), edit });
      Object.assign(part.dataset, { row: JSON.stringify(row), aliases: "[]" });
      part.style.cssText = home.style.cssText;
      Object.assign(part.style, place);
      home.after(part);
    }
  }
  const chips = $$(".chips button", glance);
  const [before, after] = $$(".marks", glance);
  const rows = () =>
    chips.flatMap((chip, index) => {
      const place = { top: `${(100 * index) / chips.length}%`, height: `${100 / chips.length}%` };
      const isLit = chip === document.activeElement;
      return isLit || chip.matches(".out") ? [mark(isLit ? "row lit" : "row", place)] : [];
    });
  before.replaceChildren(...rows());
  after.replaceChildren(...times, ...rows());
}

function draw() {
  const pageEdits = edits.onThisPage();
  for (const button of $$("[data-row]:not(.part)")) {
    const row = rowOf(button);
    const last = lastEdit(row, pageEdits);
    // A segment's edits are drawn over it.
    const isEdited = row.kind !== "stretch" && Boolean(last) && !last.withdraws && identity(last.row) === identity(row);
    button.classList.toggle("edited", isEdited);
    button.classList.toggle("out", !isOneOfSeveral(row) && (row.decision === "keep") !== isEdited);
    button.ariaPressed = isEdited;
  }
  $$(".glance").forEach((glance) => drawMarks(glance, pageEdits));
  $("#earlier").replaceChildren(...EARLIER.map(earlierItem));
  drawStanding();
}

function describe(button) {
  if (!button?.ariaLabel) return;
  const change = button.matches(".edited:not(.part)") ? `. You chose to ${rowOf(button).decision} it.` : "";
  $("#readout").value = button.ariaLabel + change;
}

for (const heat of $$(".heat")) {
  const glance = heat.closest(".glance");
  const chips = $$(".chips button", glance);
  const segments = () => $$(".strip [data-row]:not(.part)", glance);
  const within = (value) => Math.max(0, Math.min(99.999, 100 * value));
  const pointed = (event) => {
    const box = heat.getBoundingClientRect();
    const down = within((event.clientY - box.top) / box.height);
    const chip = chips[Math.floor((down * chips.length) / 100)];
    return { place: within((event.clientX - box.left) / box.width), pixel: event.clientX, chip };
  };
  let from = null;
  const dragged = (to) => from && Math.abs(to.pixel - from.pixel) > 4 && [from.place, to.place].sort((a, b) => a - b);

  heat.onpointerdown = (event) => {
    from = event.button === 0 ? pointed(event) : null;
    heat.setPointerCapture(event.pointerId);
  };
  heat.onpointermove = (event) => {
    const to = pointed(event);
    const under = segments().findLast((button) => spanOf(button).left <= to.place);
    const time = spanOf(under).timeAt(to.place).toFixed(1);
    $("#readout").value = `${to.chip.ariaLabel}. At ${time} s of ${baseName(rowOf(under).name)}.`;
    $(".dragged", heat)?.remove();
    const span = dragged(to);
    if (span) $(".marks", heat).append(mark("dragged", { left: `${span[0]}%`, right: `${100 - span[1]}%` }));
  };
  heat.onpointercancel = () => {
    from = null;
    draw();
  };
  heat.onpointerup = (event) => {
    const to = pointed(event);
    const span = dragged(to);
    if (from && !span) {
      override(to.chip);
      describe(to.chip);
    }
    for (const button of span ? segments().filter((one) => !one.matches(".out")) : []) {
      const segment = spanOf(button);
      const [start, stop] = span.map((place) => Number(segment.timeAt(place).toFixed(1)));
      const times = { start: Math.max(start, segment.start), stop: Math.min(stop, segment.stop) };
      if (times.start >= times.stop) continue;
      const cells = { start: times.start.toFixed(4), stop: times.stop.toFixed(4) };
      edits.add({ ...rowOf(button), decision: "remove", ...cells });
    }
    heat.onpointercancel();
  };
}

addEventListener("click", ({ target }) => {
  const button = target.closest("[data-row]");
  if (!button) return;
  override(button);
  describe(button);
});
addEventListener("mouseover", ({ target }) => describe(target.closest("[data-row]")));
addEventListener("focusin", ({ target }) => {
  describe(target.closest("[data-row]"));
  if (target.matches(".chips button")) draw();
});
addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || $("dialog[open]") || event.target.matches("input")) return;
  if (event.key === "s") $("#save").click();
  const buttons = $$("main [data-row]").filter((button) => !button.closest("details:not([open])"));
  if (event.key === "k") buttons.reverse();
  const later = buttons.slice(buttons.indexOf(document.activeElement) + 1);
  if ("jk".includes(event.key)) later[0]?.focus();
  if (event.key === "n") [...later, ...buttons].find((button) => button.matches(".out"))?.focus();
});
addEventListener("edits", draw);
$("#whole").onclick = () => {
  $("#reason").value = standingDecision()?.note ?? "";
  $("#subject").showModal();
};
$("#reason").oninput = changeReason;
draw();
