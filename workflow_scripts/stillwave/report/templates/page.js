for (const box of document.querySelectorAll(".table input")) {
  box.addEventListener("input", () => {
    const words = box.value.toLowerCase().split(/\s+/);
    for (const row of box.parentElement.querySelectorAll("tbody tr")) {
      const text = row.textContent.toLowerCase();
      row.hidden = !words.every((word) => text.includes(word));
    }
  });
}

// An address that names a folded section, or a figure in one, opens it.
function unfold(hash) {
  const target = document.getElementById(hash.slice(1));
  target?.closest("details")?.setAttribute("open", "");
  target?.scrollIntoView();
}
addEventListener("hashchange", () => unfold(location.hash));
addEventListener("click", (event) => {
  const link = event.target.closest?.("a[href^='#']");
  if (link) unfold(link.hash);
});
unfold(location.hash);

// Printing shows everything that is folded.
let foldedBeforePrinting = [];
addEventListener("beforeprint", () => {
  foldedBeforePrinting = [...document.querySelectorAll("details:not([open])")];
  for (const details of foldedBeforePrinting) details.open = true;
});
addEventListener("afterprint", () => {
  for (const details of foldedBeforePrinting) details.open = false;
});

// Links to other files come alive only if the page is still in its folder.
if (document.body.dataset.neighbour) {
  const neighbour = new Image();
  neighbour.addEventListener("load", () => {
    for (const link of document.querySelectorAll("a[data-href]")) link.href = link.dataset.href;
    document.body.classList.remove("alone");
  });
  neighbour.src = document.body.dataset.neighbour;
}

function toggleEnlarged(figure) {
  const isEnlarged = figure.classList.toggle("enlarged");
  figure.querySelector(".enlarge").textContent = isEnlarged ? "Close" : "Enlarge";
  const image = figure.querySelector(":scope > img");
  const sharper = figure.querySelector(".files a[href$='.svg']");
  if (image && sharper) image.src = sharper.href;
}
for (const caption of document.querySelectorAll("figure > figcaption")) {
  const figure = caption.parentElement;
  if (figure.querySelector("[data-row]")) continue; // Clicks in it are decisions.
  const button = Object.assign(document.createElement("button"), {
    type: "button",
    className: "enlarge",
    textContent: "Enlarge",
  });
  caption.append(button);
  button.addEventListener("click", () => toggleEnlarged(figure));
  figure.querySelector(":scope > img")?.addEventListener("click", () => toggleEnlarged(figure));
}
addEventListener("keydown", (event) => {
  if (event.key === "Escape") document.querySelectorAll(".enlarged").forEach(toggleEnlarged);
});
