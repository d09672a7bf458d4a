// The row of views, and what links them: one crosshair and one brush.
import { element } from "./dom.js";
import { PairsPanel } from "./pairs.js";
import { Panel } from "./panel.js";
import { ResidualsPanel } from "./residuals.js";
import { TracePanel } from "./trace.js";
import { ForecastPanel, ObservedPanel, ValuesPanel } from "./values.js";

// By what a view has across. The views themselves come from Python: see charts/views.py.
const PANELS = {
  position: Panel,
  width: Panel,
  draws: TracePanel,
  values: ValuesPanel,
  observed: ObservedPanel,
  forecasts: ForecastPanel,
  pairs: PairsPanel,
  residuals: ResidualsPanel,
};
const PIXELS_OF_TWO_ROWS = [116, 132]; // so that the whole widget fits a laptop's screen
const PIXELS_OF_FOUR = 150; // which mostly wrap into two rows
const LANE_PIXELS = 20;

// Where one row will not do, the views of ranks stay in the first. charts/panel.py does the same.
function inTwoRows(panels) {
  const crowded = panels.length > 4 || panels.some((panel) => panel.wide);
  const isBelow = (panel) => crowded && panel.axis !== "position";
  return [panels.filter((panel) => !isBelow(panel)), panels.filter(isBelow)];
}

const partsOf = (ends) => [ends.slice(0, 2), ends.slice(2)].filter((part) => part.length);

export class Panels {
  #rows = [0, 1].map(() => element("div", "panel-row"));
  node = element("div", "panels", {}, ...this.#rows);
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
    for (const [view, panel] of this.#panels) {
      if (picture.panels.some((content) => content.view === view && panel.kind === content.axis)) continue;
      if (this.cursor?.panel === panel) this.cursor = null;
      this.resizes.unobserve(panel.stage);
      panel.close();
      this.#panels.delete(view);
    }
    inTwoRows(picture.panels).forEach((contents, which) => {
      const row = this.#rows[which];
      contents.forEach((content, i) => {
        if (!this.#panels.has(content.view)) {
          this.#panels.set(content.view, new PANELS[content.axis](content, this));
          this.resizes.observe(this.#panels.get(content.view).stage);
        }
        const panel = this.#panels.get(content.view);
        if (row.children[i] !== panel.node) row.insertBefore(panel.node, row.children[i] ?? null);
        panel.label(content, picture, this.#height(content, picture));
      });
      row.dataset.count = contents.length;
    });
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

  // The ends of the brush in rising order: two, or four if it has a part at each side.
  brush() {
    if (this.#preview !== undefined) return this.#preview;
    const brush = this.store.get("brush");
    return brush && (this.store.get("_brush_parts")?.flat() ?? brush);
  }

  preview(range) {
    this.#preview = range;
    this.#showLinks();
  }

  select(ends) {
    const parts = ends?.length === 4 ? partsOf(ends) : null;
    this.store.set("brush", ends && [ends[0], ends.at(-1)], { _brush_parts: parts });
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
    const [first, second] = inTwoRows(panels);
    const row = first.includes(content) ? first : second;
    const tallest = Math.max(...row.map((panel) => panel.height));
    const lanes = row === first ? LANE_PIXELS * series.filter((line) => line.named).length : 0;
    if (row.length === 4) return Math.max(PIXELS_OF_FOUR, lanes);
    if (!first.length || !second.length) return row.every((panel) => panel.wide) ? 2 * tallest : tallest;
    return Math.min(tallest, Math.max(PIXELS_OF_TWO_ROWS[row === first ? 0 : 1], lanes));
  }

  #showLinks() {
    for (const panel of this.#panels.values()) {
      panel.showBrush(partsOf(this.brush() ?? []));
      panel.showCursor(this.cursor, this.store.get("isolated"));
    }
  }
}
