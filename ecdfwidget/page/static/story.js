// The verdict on a whole report, above the list and the plots. A claim may begin with a user's
// name, so it keeps its case.
import { element, setText, statusIcon, whenChanged } from "./dom.js";

export function createStory() {
  const badge = element("span", "story-badge");
  const claim = element("span", "story-claim");
  const [details, advice, part] = ["details", "advice", "part"].map((name) =>
    element(name === "advice" ? "div" : "span", `story-${name}`),
  );
  const headline = element("div", "story-top", { role: "status" }, badge, " ", claim);
  const node = element("div", "summary", {}, headline, details, " ", part, advice);
  const update = whenChanged((story) => {
    node.hidden = !story;
    if (!story) return;
    badge.dataset.status = story.status;
    badge.replaceChildren(statusIcon(story.status), story.status[0].toUpperCase() + story.status.slice(1));
    setText(claim, `${story.claim}.`);
    setText(details, story.details[0]);
    setText(advice, story.advice);
    setText(part, story.part);
  });
  return { node, update };
}
