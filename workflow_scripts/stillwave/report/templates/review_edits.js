// The decisions made by clicking, on all of this study's pages. The browser keeps them.
//
// An edit has its `row`, that row's `aliases`, the rows that its page `knows`, and whether it
// `withdraws` the row. Its `state` is "unsaved", then "downloaded" if we cannot know that the file
// reached the study, and "saved" once it has. If its row has a `note`, that replaces the `shownNotes`.
const STORE = `stillwave review ${new URL("../..", location.href)}`;
const edits = {
  inMemory: null, // Only if the browser refuses to store them.

  all() {
    try {
      return this.inMemory ?? JSON.parse(localStorage.getItem(STORE) ?? "[]");
    } catch {
      return (this.inMemory = []);
    }
  },

  set(list) {
    try {
      localStorage.setItem(STORE, JSON.stringify(list));
      this.inMemory = null;
    } catch {
      this.inMemory = list;
    }
    dispatchEvent(new Event("edits"));
  },

  onThisPage() {
    return this.all().filter((edit) => edit.row.subject === SUBJECT);
  },

  add(row, aliases = [], withdraws = false) {
    const saved = this.onThisPage().filter((edit) => edit.state !== "unsaved").map((edit) => edit.row);
    const known = [...EARLIER, ...saved].filter((old) => touches(old, { row, aliases }));
    const knows = known.map(meaning);
    const shownNotes = known.map((old) => old.note ?? "");
    const id = `${Date.now()} ${Math.random()}`;
    this.set([...this.all(), { id, row, aliases, withdraws, knows, shownNotes, state: "unsaved" }]);
  },

  annotate(id, note) {
    this.set(this.all().map((edit) => (edit.id === id ? { ...edit, row: { ...edit.row, note } } : edit)));
  },

  drop(ids) {
    this.set(this.all().filter((edit) => !ids.includes(edit.id)));
  },
};

// An edit is done with once a run has read it, or has read a later one that overrides it.
{
  const left = edits.onThisPage().filter((edit) => edit.state !== "unsaved");
  const isRead = (edit) => {
    const read = EARLIER.find((row) => identity(row) === identity(edit.row));
    return edit.withdraws ? !read : Boolean(read) && !hasOldNote(read, edit);
  };
  const isDone = (edit, index) => left.slice(index).some((later) => isRead(later) && touches(edit.row, later));
  edits.drop(left.filter(isDone).map((edit) => edit.id));
}
addEventListener("storage", () => dispatchEvent(new Event("edits")));
addEventListener("beforeunload", (event) => {
  if (edits.inMemory?.some((edit) => edit.state === "unsaved")) event.preventDefault();
});
