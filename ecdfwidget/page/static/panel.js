// A view of the counts: the histogram, an ECDF, or coverage.
import { indexNearest, interpolate } from "./columns.js";
import { clamp, consume, element } from "./dom.js";
import { Frame, keyMove, stretch } from "./frame.js";
import { binAt, place, readAt } from "./readout.js";

const KEY_HELP =
  "Arrow keys move the crosshair, Shift with an arrow selects a range, Escape clears it.";

const ascending = (a, b) => a - b;

// The views share one axis, the position in [0, 1].
const BY_POSITION = {
  heading: (x) => `Count up to ${place(x)}`,
  positions: (x) => [x],
  fromPosition: (position) => position,
  range: (from, to) => [from, to].sort(ascending),
  fromRange: (range) => range,
};

// Coverage is drawn against the width of nested intervals, each of which has two ends on that axis.
function byWidth(panel) {
  const positions = (width) => {
    const start = interpolate(panel.readout.x, panel.readout.starts, width);
    return [start, Math.min(start + width, 1)];
  };
  const fromPosition = (position) => {
    const { x, starts } = panel.readout;
    if (position < starts[0]) return interpolate(starts.map((start) => -start), x, -position);
    return interpolate(starts.map((start, i) => start + x[i]), x, position);
  };
  return {
    positions,
    fromPosition,
    heading(width) {
      const [low, high] = positions(width).map((end) => place(100 * end));
      const isCentral = Math.abs(Number(low) + Number(high) - 100) < 0.1;
      return isCentral ? `Count in the central ${place(100 * width)}%` : `Count from ${low}% to ${high}%`;
    },
    // What the wider interval holds and the narrower does not.
    range: (from, to) => (from === to ? [] : [from, to].filter(Boolean).flatMap(positions).sort(ascending)),
    fromRange(range) {
      const [widths, [centre]] = [range.map(fromPosition), panel.readout.starts];
      return [range[0] < centre && range[1] > centre ? 0 : Math.min(...widths), Math.max(...widths)];
    },
  };
}

export class Panel extends Frame {
  #brushes = [0, 1].map(() => element("div", "brush", { hidden: "" }));
  #bin = element("div", "bin", { hidden: "" });
  #hairs = [0, 1].map(() => element("div", "crosshair", { hidden: "" }));
  #anchor = null; // where a selection began

  constructor(content, links) {
    super(content, links, KEY_HELP);
    this.axis = content.axis === "width" ? byWidth(this) : BY_POSITION;
    this.surface.prepend(...this.#brushes, this.#bin, ...this.#hairs);
    const point = ([x]) => links.point({ panel: this, x: this.readout.edges ? x : this.#snap(x) });
    this.selectByDrag("clientX", ([from], [to]) => this.#range(from, to), point);
    this.on("keydown", (event) => this.#key(event));
  }

  showBrush(parts) {
    // Against the width, the parts at the two sides coincide.
    const shown = this.kind === "width" ? parts.slice(-1) : parts;
    this.#brushes.forEach((brush, i) => stretch(brush, shown[i] && this.axis.fromRange(shown[i])));
  }

  showCursor(cursor, isolated) {
    const isHere = cursor?.panel === this;
    let places = [];
    if (isHere) places = [cursor.x];
    else if (cursor) places = cursor.panel.axis.positions(cursor.x).flatMap(this.axis.fromPosition);
    this.#hairs.forEach((hair, i) => stretch(hair, i < places.length && [places[i], places[i]]));

    const edges = this.readout.edges;
    const bin = edges && places.length === 1 ? binAt(edges, places[0]) : null;
    stretch(this.#bin, bin !== null && [edges[bin], edges[bin + 1]]);

    this.showTip(isHere && this.read(cursor.x, isolated), cursor?.x, cursor?.spoken);
  }

  read(x, isolated) {
    return readAt(this.axis, this.readout, x, this.series, isolated);
  }

  // The places where a selection may begin or end: bin edges, or where the ECDF was evaluated.
  get #stops() {
    return this.readout.edges ?? this.readout.x;
  }

  #snap(x) {
    return this.#stops[indexNearest(this.#stops, x)];
  }

  #range(from, to) {
    const ends = this.axis.range(this.#snap(from), this.#snap(to));
    return ends[0] < ends.at(-1) ? ends : null;
  }

  #key(event) {
    const cursor = this.links.cursor?.panel === this ? this.links.cursor : null;
    if (event.key === "Escape" && (cursor || this.links.brush())) {
      consume(event);
      this.#anchor = null;
      this.links.select(null);
      return this.links.point(null);
    }
    const edges = this.readout.edges;
    // In the histogram the crosshair visits the middle of each bin.
    const places = edges ? edges.slice(1).map((edge, i) => (edges[i] + edge) / 2) : this.#stops;
    const move = keyMove(event, places.length);
    if (!move) return;
    consume(event);
    const from = indexNearest(places, cursor?.x ?? 0.5);
    const to = clamp(from + move, 0, places.length - 1);
    this.links.point({ panel: this, x: places[to], spoken: true });
    this.#anchor = event.shiftKey ? (cursor && this.#anchor) ?? from : null;
    if (this.#anchor === null) return;
    const [first, last] = BY_POSITION.range(this.#anchor, to);
    this.links.select(this.#range(this.#stops[first], this.#stops[edges ? last + 1 : last]));
  }
}
