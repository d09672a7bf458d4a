// The words: the verdict above the plots, advice and notes below them.
import { element, setText, statusIcon, whenChanged } from "./dom.js";

export function createVerdict() {
  const badge = element("span", "badge");
  const name = element("span", "name");
  const headline = element("span", "headline");
  const reading = element("div", "reading");
  const diagnostics = element("div", "diagnostics");
  const claim = element("div", "claim", { role: "status" }, badge, " ", name, " ", headline);
  const top = element("div", "verdict-line", {}, claim, diagnostics);
  const node = element("div", "verdict", {}, top, reading);
  const drawBadge = whenChanged(([status, label]) => {
    badge.dataset.status = status;
    badge.replaceChildren(statusIcon(status), label);
  });

  // The box grows but does not shrink, or the plots would jump up and down during a drag.
  // Measured when the browser has laid it out anyway, since asking earlier forces a layout.
  let width = 0;
  const sizes = new ResizeObserver(([{ contentRect }]) => {
    const height = contentRect.width === width || !width ? `${contentRect.height}px` : "";
    width = contentRect.width;
    requestAnimationFrame(() => (node.style.minHeight = height));
  });
  sizes.observe(node);

  function update(picture) {
    drawBadge([picture.status, picture.label]);
    setText(name, picture.name);
    setText(headline, picture.claim[0].toUpperCase() + picture.claim.slice(1));
    setText(diagnostics, picture.diagnostics.replace(/\.$/, ""));
    setText(reading, picture.reading);
  }
  return { node, update };
}

export function createNotes() {
  const fields = ["advice", "context"].map((name) => [name, element("div", name)]);
  const notes = element("ul", "notes", { "aria-label": "Notes" });
  const drawNotes = whenChanged((sentences) => {
    notes.replaceChildren(...sentences.map((sentence) => element("li", "", {}, sentence)));
    notes.hidden = !sentences.length;
  });
  function update(picture) {
    for (const [name, node] of fields) setText(node, picture[name]);
    drawNotes(picture.notes);
  }
  return { node: element("div", "details", {}, ...fields.map(([, node]) => node), notes), update };
}
