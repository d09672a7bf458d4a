// One variable against another. The other views' axis is its vertical one, as in the trace.
import { interpolate } from "./columns.js";
import { clamp, consume, element } from "./dom.js";
import { Frame, keyMove, stretch } from "./frame.js";
import { valueText } from "./readout.js";

const PAIRS_HELP =
  "Arrow keys move through the points from low to high, Shift selects a range, Escape clears it.";

export class PairsPanel extends Frame {
  axis = { positions: (position) => [position] };
  #strip = element("div", "strip", { hidden: "" });
  #rules = [0, 1].map(() => element("div", "rule", { hidden: "" }));
  #ring = element("div", "ring", { hidden: "" });
  #content = null;
  #points = null;
  #anchor = null;

  constructor(content, links) {
    super(content, links, PAIRS_HELP);
    this.surface.prepend(element("div", "veil", {}, this.#strip), ...this.#rules, this.#ring);
    const pointAt = ([across, up]) => {
      const aspect = this.surface.clientWidth / this.surface.clientHeight;
      const distance = (point) => Math.hypot(aspect * (point.across - across), point.up - up);
      const nearest = this.#shown().reduce((a, b) => (distance(b) < distance(a) ? b : a));
      links.point({ panel: this, x: this.#position(up), point: nearest });
    };
    this.selectByDrag("clientY", ([, from], [, to]) => this.#range(from, to), pointAt);
    this.on("keydown", (event) => this.#key(event));
  }

  label(panel, picture, height) {
    super.label(panel, picture, height);
    if (panel !== this.#content) this.#points = null;
    this.#content = panel;
  }

  showBrush([range]) {
    const shares = range && [this.#share(range[0]), this.#share(range[1] - 1e-7)];
    stretch(this.#strip, shares, "bottom", "height");
  }

  showCursor(cursor) {
    const point = cursor?.panel === this && this.#points?.includes(cursor.point) && cursor.point;
    const positions = cursor?.panel === this ? [] : cursor?.panel.axis.positions(cursor.x);
    const heights = (positions ?? []).map((position) => this.#share(position));
    this.#rules.forEach((rule, i) => {
      stretch(rule, i < heights.length && [heights[i], heights[i]], "bottom", "height");
    });
    this.#ring.hidden = !point;
    if (point) this.#ring.style.cssText = `left: ${100 * point.across}%; bottom: ${100 * point.up}%`;
    this.showTip(point && this.read(point), point.across, cursor?.spoken);
  }

  // The place in the pool at even steps of the height.
  get places() {
    return this.readout.places;
  }

  get #steps() {
    return this.places.map((_, i, all) => i / (all.length - 1));
  }

  #share(position) {
    return interpolate(this.places, this.#steps, position);
  }

  #position(share) {
    return interpolate(this.#steps, this.places, share);
  }

  #range(from, to) {
    const [low, high] = [Math.min(from, to), Math.max(from, to)].map((up) => this.#position(up));
    return low < high ? [low, high] : null;
  }

  // From low to high, and only those of an isolated chain.
  #shown() {
    const { tables, parameters, y_range } = this.#content;
    const within = (value, [low, high]) => (value - low) / (high - low);
    this.#points ??= [tables.points, tables.divergences]
      .filter(Boolean)
      .flatMap((table) =>
        Array.from(table.x, (x, i) => ({
          x,
          across: within(x, [parameters.x_low, parameters.x_high]),
          up: within(table.y[i], y_range),
          series: table.series?.[i],
          diverged: table === tables.divergences,
        })),
      )
      .map((point, row) => ({ ...point, row }))
      .sort((a, b) => a.up - b.up);
    const isolated = this.#points.filter(({ series }) => series === this.links.store.get("isolated"));
    return isolated.length ? isolated : this.#points;
  }

  read({ row, series, diverged }) {
    const { names, values: up, partnerValues: across } = this.readout;
    const rows = [up, across].map((values, i) => {
      const span = Math.min(Math.abs(values[row]), Math.max(...values) - Math.min(...values));
      return { label: names[i], value: valueText(values[row], span) };
    });
    const heading = `${this.series[series].label}${diverged ? ", diverged" : ""}`;
    return { heading, rows, reference: [] };
  }

  #key(event) {
    const cursor = this.links.cursor?.panel === this ? this.links.cursor : null;
    if (event.key === "Escape" && (cursor || this.links.brush())) {
      consume(event);
      this.links.select(null);
      return this.links.point(null);
    }
    const points = this.#shown();
    const steps = { ArrowUp: 1, ArrowDown: -1 }[event.key] ?? keyMove(event, 100);
    if (!steps) return;
    consume(event);
    const at = points.indexOf(cursor?.point);
    const from = at < 0 ? points.length >> 1 : at;
    const point = points[clamp(from + steps * Math.ceil(points.length / 100), 0, points.length - 1)];
    this.links.point({ panel: this, x: this.#position(point.up), point, spoken: true });
    this.#anchor = event.shiftKey ? ((cursor && this.#anchor) ?? points[from].up) : null;
    if (this.#anchor !== null) this.links.select(this.#range(this.#anchor, point.up));
  }
}
