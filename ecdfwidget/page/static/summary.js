// The verdict on a whole report, above the list and the plots. A claim may begin with a user's
// name, so it keeps its case.
import { element, setText, statusIcon, whenChanged } from "./dom.js";

export const LINES_OF_DETAILS = 2; // any others are folded away

export function createSummary() {
  const badge = element("span", "summary-badge");
  const claim = element("span", "summary-claim");
  const [details, advice, part] = ["details", "advice", "part"].map((name) =>
    element(name === "advice" ? "div" : "span", `summary-${name}`),
  );
  const headline = element("div", "summary-top", { role: "status" }, badge, " ", claim);
  const node = element("div", "summary", {}, headline, details, " ", part, advice);
  const update = whenChanged((summary) => {
    node.hidden = !summary;
    if (!summary) return;
    badge.dataset.status = summary.status;
    badge.replaceChildren(statusIcon(summary.status), summary.status[0].toUpperCase() + summary.status.slice(1));
    setText(claim, `${summary.claim}.`);
    setText(details, summary.details.slice(0, LINES_OF_DETAILS).join(" "));
    setText(advice, summary.advice);
    setText(part, summary.part);
  });
  return { node, update };
}
