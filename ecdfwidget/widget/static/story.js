// The verdict on a whole report, above the list and the plots.
import { element, setText, statusIcon, whenChanged } from "./dom.js";

const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

export function createStory() {
  const badge = element("span", "story-badge");
  const claim = element("span", "story-claim");
  const [details, advice, scope] = ["details", "advice", "scope"].map((name) =>
    element(name === "advice" ? "div" : "span", `story-${name}`),
  );
  const headline = element("div", "story-top", { role: "status" }, badge, " ", claim);
  const node = element("div", "summary", {}, headline, details, " ", scope, advice);
  const update = whenChanged((story) => {
    node.hidden = !story;
    if (!story) return;
    badge.dataset.status = story.status;
    badge.replaceChildren(statusIcon(story.status), capitalised(story.status));
    setText(claim, `${capitalised(story.claim)}.`);
    setText(details, story.details.join(" "));
    setText(advice, story.advice);
    setText(scope, story.scope);
  });
  return { node, update };
}
