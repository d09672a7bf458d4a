// Assemble one view of the widget, and redraw it from the model's latest state.
import { unpack } from "./columns.js";
import { createControls } from "./controls.js";
import { claimPlainKeys, element, setText } from "./dom.js";
import { createFallback } from "./fallback.js";
import { createKey } from "./key.js";
import { createList } from "./list.js";
import { Panels } from "./panels.js";
import { reviveIfDeaf } from "./revive.js";
import { createSummary } from "./summary.js";
import { loadVega } from "./vega.js";
import { createFold, createVerdict } from "./verdict.js";

const TRAITS = [
  ...["variable", "prob", "method", "thin", "bins", "views", "pointwise", "independent"],
  ...["isolated", "discard", "partner", "brush"],
  ...["_picture", "_summary", "_listing", "_brush_parts", "_brush_counts", "_error"],
];

// Any CSS colour as [red, green, blue], by painting it.
function channelsOf(colour) {
  const context = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  context.fillStyle = colour;
  context.fillRect(0, 0, 1, 1);
  return [...context.getImageData(0, 0, 1, 1).data.slice(0, 3)];
}

// The host's text colour tells a dark theme from a light one, whatever the host.
function followTheme(root) {
  const [red, green, blue] = channelsOf(getComputedStyle(root).color || "black");
  root.dataset.theme = 0.3 * red + 0.6 * green + 0.1 * blue > 140 ? "dark" : "light";
  return `rgba(${red}, ${green}, ${blue}, 0.75)`;
}

export function render({ model, el }) {
  const store = {
    get: (name) => model.get(name) ?? null,
    // Any `others` reach the kernel in the same message.
    set(name, value, others = {}) {
      for (const entry of Object.entries({ ...others, [name]: value })) model.set(...entry);
      model.save_changes();
    },
  };
  const panels = new Panels(store, () => schedule());
  const parts = [createVerdict(store), createKey(store), createControls(store), createFold(store)];
  const [verdict, key, controls, fold] = parts.map((part) => part.node);
  const list = createList(store);
  const summary = createSummary();
  const error = element("div", "error", { role: "alert", hidden: "" });
  const themeProbe = element("span", "theme-probe");
  const fallback = createFallback(model);
  const waiting = element("div", "waiting", {}, "Waiting for the kernel…");
  const plots = element("div", "plots", {}, panels.node, fallback.node, waiting);
  const main = element("div", "main", {}, verdict, plots, key);
  const body = element("div", "body", {}, list.node, main);
  const attributes = { role: "group", "aria-label": "ECDF check" };
  const root = element("div", "root", attributes, summary.node, body, controls, error);
  controls.append(fold);
  root.append(panels.speech, themeProbe);
  root.classList.add("tex2jax_ignore", "mathjax_ignore"); // a name like $x$ is not a formula
  el.append(root);

  const closing = new AbortController();
  claimPlainKeys(root, closing.signal);
  let [dirty, drawing] = [false, false];

  // However many changes arrive during one drawing, they lead to one more.
  function schedule(when = requestAnimationFrame) {
    dirty = true;
    root.setAttribute("aria-busy", true);
    if (drawing) return;
    drawing = true;
    when(drawLatest);
  }
  const redraw = () => schedule();
  // News from the kernel need not wait for a frame before the work on it starts.
  const redrawAtOnce = () => schedule(queueMicrotask);

  async function drawLatest() {
    if (closing.signal.aborted) return;
    dirty = false;
    try {
      await draw();
    } catch (problem) {
      console.error(problem);
      setText(error, `The chart could not be drawn. ${problem}`);
    }
    drawing = false;
    if (dirty) schedule();
    else root.setAttribute("aria-busy", false);
  }

  async function draw() {
    const picture = unpack(store.get("_picture"));
    const font = getComputedStyle(root).fontFamily;
    const signals = { ink: followTheme(root), font, focus: store.get("isolated") ?? -1 };
    const problem = store.get("_error");
    setText(error, problem && `The picture was not updated. ${problem}`);
    summary.update(store.get("_summary"));
    const lags = ([name, value]) => JSON.stringify(store.get(name)) !== JSON.stringify(value);
    root.toggleAttribute("data-waiting", Object.entries(picture.madeFor).some(lags));
    list.update();
    for (const part of parts) part.update(picture);
    panels.arrange(picture);
    try {
      await panels.draw(await loadVega(model), picture, signals);
    } catch (problem) {
      const why = `This page cannot draw the live chart, so it shows a still one. ${problem}`;
      setText(error, why);
      panels.node.hidden = true;
      await fallback.show(picture).catch((second) => setText(error, `${why} ${second}`));
      return;
    }
    [panels.node.hidden, fallback.node.hidden] = [false, true];
  }

  // The probe's colour has a transition, whose end signals that the theme has changed.
  themeProbe.addEventListener("transitionend", redraw);
  // JupyterLab hides the page for a moment as it changes theme, which can cut that short.
  themeProbe.addEventListener("transitioncancel", redraw);
  const themeNames = new MutationObserver(redraw);
  themeNames.observe(document.body, { attributeFilter: ["data-jp-theme-name"] });
  for (const name of TRAITS) model.on(`change:${name}`, redrawAtOnce);
  schedule();

  return () => {
    closing.abort();
    themeNames.disconnect();
    for (const name of TRAITS) model.off(`change:${name}`, redrawAtOnce);
    panels.close();
    list.close();
    root.remove();
  };
}

function initialize({ model }) {
  // Not awaited, and not fatal: a host that cannot look models up does not need it.
  reviveIfDeaf(model).catch(() => {});
}

export default { initialize, render };
