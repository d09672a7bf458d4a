// The trace: draws across and values upwards, so the other views' axis is its vertical one.
import { indexBelow, indexNearest } from "./columns.js";
import { clamp, consume, element } from "./dom.js";
import { Frame, keyMove, stretch } from "./frame.js";
import { shortened, valueText } from "./readout.js";
import { createStartMarker } from "./start.js";

const TRACE_HELP = "Arrow keys move along the draws, Escape clears the range.";

export class TracePanel extends Frame {
  axis = { positions: (position) => (position === null ? [] : [position]) };
  #strip = element("div", "strip", { hidden: "" });
  #hair = element("div", "crosshair", { hidden: "" });
  #rules = [0, 1].map(() => element("div", "rule", { hidden: "" }));
  #start;
  #panel = null;
  #lines = null;

  constructor(content, links) {
    super(content, links, TRACE_HELP);
    this.#start = createStartMarker(links.store, (event) => this.shares(event)[0]);
    this.surface.prepend(element("div", "veil", {}, this.#strip), this.#hair, ...this.#rules);
    if (!links.store.get("_offline")) this.stage.append(this.#start.node);
    const rangeOf = ([, from], [, to]) => {
      const [low, high] = [from, to].map((share) => this.#position(share)).sort((a, b) => a - b);
      return low < high ? [low, high] : null;
    };
    this.selectByDrag("clientY", rangeOf, ([across, up]) => {
      const draw = Math.round(across * this.#panel.parameters.x_high);
      links.point({ panel: this, x: this.#position(up), draw });
    });
    this.on("keydown", (event) => this.#key(event));
  }

  label(panel, picture, height) {
    super.label(panel, picture, height);
    if (panel !== this.#panel) this.#lines = null;
    this.#panel = panel;
    this.#start.update(panel.parameters.x_high, picture.offer.maxDiscard);
  }

  showBrush([range]) {
    stretch(this.#strip, range?.map((position) => this.#share(position)), "bottom", "height");
  }

  showCursor(cursor, isolated) {
    const isHere = cursor?.panel === this;
    const heights = (cursor?.panel.axis.positions(cursor.x) ?? []).map((at) => this.#share(at));
    this.#rules.forEach((rule, i) => {
      stretch(rule, i < heights.length && [heights[i], heights[i]], "bottom", "height");
    });
    const across = isHere && cursor.draw / this.#panel.parameters.x_high;
    stretch(this.#hair, isHere && [across, across]);
    this.showTip(isHere && this.#read(cursor.draw, isolated), across, cursor?.spoken);
  }

  // From a place in the pool to a share of the plot's height, and back.
  #share(position) {
    const { quantiles } = this.readout;
    const [low, high] = this.#panel.y_range;
    return (quantiles[Math.round(position * (quantiles.length - 1))] - low) / (high - low);
  }

  #position(share) {
    const { quantiles } = this.readout;
    const [low, high] = this.#panel.y_range;
    return indexBelow(quantiles, low + share * (high - low)) / (quantiles.length - 1);
  }

  #read(draw, isolated) {
    const [low, high] = this.#panel.y_range;
    // A lone chain is drawn as its two halves, and only one of them holds the draw.
    const slack = this.#panel.parameters.x_high / 40;
    this.#lines ??= linesOf(this.readout);
    const points = this.#lines
      .map(({ x, y }, series) => {
        const i = indexNearest(x, draw);
        return { series, at: x[i], value: y[i] };
      })
      .filter(({ series, at }) => Math.abs(at - draw) <= slack && (isolated ?? series) === series);
    const rows = points.map(({ series, value }) => {
      const line = this.series[series];
      return { line, label: line.label, value: valueText(value, high - low) };
    });
    return {
      heading: `${points.every(({ at }) => at === draw) ? "Draw" : "Extremes near draw"} ${draw}`,
      rows: shortened(rows, this.series),
      reference: [],
    };
  }

  #key(event) {
    const cursor = this.links.cursor?.panel === this ? this.links.cursor : null;
    if (event.key === "Escape" && (cursor || this.links.brush())) {
      consume(event);
      this.links.select(null);
      return this.links.point(null);
    }
    const last = this.#panel.parameters.x_high;
    const move = keyMove(event, last);
    if (!move) return;
    consume(event);
    const draw = clamp((cursor?.draw ?? Math.round(last / 2)) + move, 0, last);
    this.links.point({ panel: this, x: null, draw, spoken: true });
  }
}

function linesOf({ x, y, series }) {
  const lines = [];
  series.forEach((which, i) => {
    lines[which] ??= { x: [], y: [] };
    lines[which].x.push(x[i]);
    lines[which].y.push(y[i]);
  });
  return lines;
}
