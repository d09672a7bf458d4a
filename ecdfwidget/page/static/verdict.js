// The words on the check that is drawn: above the plots, and in a fold below them.
import { element, setText, statusIcon, whenChanged } from "./dom.js";
import { LINES_OF_DETAILS } from "./summary.js";

// Details are folded away if the report's summary gives them too, or the result is likely chance.
const isAside = (picture) => picture.isSummarised || picture.status === "chance";

// Under a report's summary this is no second verdict, but a line on the variable.
export function createVerdict(store) {
  const [badge, name, headline] = ["badge", "name", "headline"].map((part) => element("span", part));
  const [interpretation, advice, context] = ["interpretation", "advice", "context"].map((part) => element("div", part));
  const [estimates, diagnostics] = ["estimates", "diagnostics"].map((part) => element("span", part));
  const claim = element("div", "claim", { role: "status" }, name, " ", badge, " ", headline);
  const figures = element("div", "figures", {}, estimates, " ", diagnostics);
  const top = element("div", "verdict-line", {}, claim, figures);
  const node = element("div", "verdict", {}, top, interpretation, advice, context);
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
    const underSummary = Boolean(store.get("_summary"));
    node.toggleAttribute("data-under-summary", underSummary);
    drawBadge([picture.status, picture.label]);
    badge.hidden = picture.isSummarised;
    setText(name, picture.name);
    setText(headline, picture.isSummarised ? "" : picture.claim);
    setText(estimates, picture.estimates);
    setText(diagnostics, picture.diagnostics.replace(/\.$/, ""));
    setText(interpretation, isAside(picture) ? "" : picture.details);
    setText(advice, underSummary ? "" : picture.advice);
    setText(context, underSummary ? picture.context : "");
  }
  return { node, update };
}

// `rows` begins with the header, and each row with its name.
function tableParts([header, ...rows]) {
  if (!header) return [];
  const heading = (text, scope) => element("th", "", { scope }, text);
  const line = ([name, ...cells]) =>
    element("tr", "", {}, heading(name, "row"), ...cells.map((text) => element("td", "", {}, text)));
  const top = element("tr", "", {}, ...header.map((text) => heading(text, "col")));
  return [element("thead", "", {}, top), element("tbody", "", {}, ...rows.map(line))];
}

export function createFold(store) {
  const summary = element("summary");
  const [more, notes] = ["more", "notes"].map((part) => element("ul", part));
  notes.setAttribute("aria-label", "Notes");
  const table = element("table", "chain-table", { "aria-label": "The chains compared" });
  const words = element("div", "fold-words", {}, more, notes);
  const node = element("details", "details", {}, summary, element("div", "fold", {}, table, words));
  node.addEventListener("toggle", () => node.open && node.scrollIntoView({ block: "nearest" }));
  const fill = whenChanged(([sentences, noted, chains]) => {
    table.replaceChildren(...tableParts(chains));
    table.hidden = !chains.length;
    for (const [list, texts] of [[more, sentences], [notes, noted]]) {
      list.replaceChildren(...texts.map((text) => element("li", "", {}, text)));
      list.hidden = !texts.length;
    }
    const count = `${noted.length} note${noted.length > 1 ? "s" : ""}`;
    const parts = [sentences.length && "more on this verdict", chains.length && "a table of the chains", noted.length && count];
    const title = parts.filter(Boolean).join(", ").replace(/, (?!.*, )/, ", and ");
    summary.textContent = title.replace(/^./, (letter) => letter.toUpperCase());
    node.hidden = !summary.textContent;
  });

  function update(picture) {
    const report = store.get("_summary");
    const alone = [picture.isSummarised && picture.claim, isAside(picture) && picture.details, picture.advice];
    const verdictAlone = alone.filter(Boolean).join(" ");
    const sentences = report
      ? [...report.details.slice(LINES_OF_DETAILS), verdictAlone && `${picture.name} on its own: ${verdictAlone}`, ...report.scope]
      : [picture.context];
    fill([sentences.filter(Boolean), picture.notes, picture.chainTable]);
  }
  return { node, update };
}
