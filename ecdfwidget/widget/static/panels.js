// The row of views, and what links them: one crosshair and one brush.
import { element } from "./dom.js";
import { Panel } from "./panel.js";
import { TracePanel } from "./trace.js";

// By what a view has across. The views themselves come from Python: see charts/views.py.
const PANELS = { position: Panel, width: Panel, draws: TracePanel };
const ROW_PIXELS_ABOVE_TRACE = 128; // so that the whole widget fits a laptop's screen
const LANE_PIXELS = 20;

export class Panels {
  node = element("div", "panels");
  speech = element("div", "speech", { "aria-live": "polite" });
  cursor = null;
  #panels = new Map();
  #preview; // the range under a drag in progress; undefined when there is none

  constructor(store, onResize) {
    this.store = store;
    this.resizes = new ResizeObserver(() => {
      for (const panel of this.#panels.values()) panel.width = panel.stage.clientWidth;
      onResize();
    });
  }

  // The part that needs no Vega, so that the widget has its final size at once.
  arrange(picture) {
    const views = picture.panels.map((panel) => panel.view);
    for (const [view, panel] of this.#panels) {
      if (views.includes(view)) continue;
      if (this.cursor?.panel === panel) this.cursor = null;
      this.resizes.unobserve(panel.stage);
      panel.close();
      this.#panels.delete(view);
    }
    picture.panels.forEach((content, i) => {
      if (!this.#panels.has(content.view)) {
        const panel = new PANELS[content.axis](content, this);
        this.#panels.set(content.view, panel);
        this.node.insertBefore(panel.node, this.node.children[i] ?? null);
        this.resizes.observe(panel.stage);
      }
      this.#panels.get(content.view).label(content, picture, this.#height(content, picture));
    });
    this.node.dataset.count = picture.panels.filter((panel) => !panel.wide).length;
    this.#showLinks();
  }

  async draw(makeView, picture, signals) {
    for (const content of picture.panels) {
      const height = this.#height(content, picture);
      await this.#panels.get(content.view)?.draw(makeView, { ...content, height }, signals);
    }
  }

  point(cursor) {
    this.cursor = cursor;
    this.#showLinks();
  }

  leave(panel) {
    if (this.cursor?.panel === panel) this.point(null);
  }

  brush() {
    return this.#preview === undefined ? this.store.get("brush") : this.#preview;
  }

  preview(range) {
    this.#preview = range;
    this.#showLinks();
  }

  select(range) {
    this.store.set("brush", range);
    this.preview(undefined);
  }

  say(sentence) {
    if (this.speech.textContent !== sentence) this.speech.textContent = sentence;
  }

  close() {
    this.resizes.disconnect();
    for (const panel of this.#panels.values()) panel.close();
    this.#panels.clear();
  }

  #height(content, { panels, series }) {
    const row = panels.filter((panel) => !panel.wide);
    if (content.wide) return row.length ? content.height : 2 * content.height;
    const tallest = Math.max(...row.map((panel) => panel.height));
    if (row.length === panels.length) return tallest;
    return Math.min(tallest, Math.max(ROW_PIXELS_ABOVE_TRACE, LANE_PIXELS * series.filter((line) => line.named).length));
  }

  #showLinks() {
    for (const panel of this.#panels.values()) {
      panel.showBrush(this.brush());
      panel.showCursor(this.cursor, this.store.get("isolated"));
    }
  }
}
