// The views of values: of chains and samples, and of observations beside their predictions.
import { indexBelow, indexNearest, interpolate } from "./columns.js";
import { element } from "./dom.js";
import { stretch } from "./frame.js";
import { Panel } from "./panel.js";
import { binAt, place, shortened, valueText } from "./readout.js";

const shareText = (share) => `${Number((100 * share).toPrecision(3))}%`;

class UnitsPanel extends Panel {
  label(panel, picture, height) {
    super.label(panel, picture, height);
    this.content = panel;
  }

  shareAcross(coordinate) {
    const { x_low: low, x_high: high } = this.content.parameters;
    return (coordinate - low) / (high - low);
  }

  // The value at a share of the axis.
  valueAt(share) {
    const { x_low: low, x_high: high } = this.content.parameters;
    const coordinate = low + share * (high - low);
    return this.readout.log[0] ? 10 ** coordinate : coordinate;
  }

  valueText(share) {
    const span = this.readout.log[0] ? this.valueAt(share) : this.valueAt(1) - this.valueAt(0);
    return valueText(this.valueAt(share), span);
  }

  wholeText(bin) {
    const { edges } = this.readout;
    const first = Math.round(this.valueAt(edges[bin]) + 0.5);
    const last = Math.round(this.valueAt(edges[bin + 1]) - 0.5);
    return first === last ? `${first}` : `${first} to ${last}`;
  }
}

// A range of pooled ranks is a range of values.
export class ValuesPanel extends UnitsPanel {
  constructor(content, links) {
    super(content, links);
    const stops = () => this.readout.edges ?? this.readout.x;
    const positionAt = (x) => interpolate(stops(), this.readout.places, x);
    // The rank is constant across a gap in the values, so a range is drawn to exclude gaps at its ends.
    const shareAt = (position) => interpolate(this.readout.places, stops(), position);
    this.axis = {
      positions: (x) => [positionAt(x)],
      fromPosition: shareAt,
      range: (from, to) => [Math.min(from, to), Math.max(from, to)].map(positionAt),
      fromRange: ([low, high]) => [shareAt(low), shareAt(high - 1e-7)],
    };
  }

  read(x, isolated) {
    const { edges, shown, shares } = this.readout;
    const i = edges ? binAt(edges, x) : indexNearest(this.readout.x, x);
    const rows = [...shown]
      .map((series, row) => ({
        series,
        line: this.series[series],
        label: this.series[series].label,
        value: shareText(shares[(row * shares.length) / shown.length + i]),
      }))
      .filter(({ series, line }) => (isolated === null ? line.named : series === isolated));
    const heading = edges ? `at ${this.wholeText(i)}` : `up to ${this.valueText(x)}`;
    return { heading: `Share ${heading}`, rows: shortened(rows, this.series), reference: [] };
  }
}

// Each observation has predictions of its own, so the brush picks out a part of each bar.
export class ObservedPanel extends UnitsPanel {
  #parts = element("div", "veil");
  #shown = [];

  constructor(content, links) {
    super(content, links);
    this.surface.prepend(this.#parts);
    this.axis = {
      positions: () => [],
      fromPosition: () => [],
      range: (from, to) => this.#placesWithin(Math.min(from, to), Math.max(from, to)),
    };
  }

  // The shortest range of the other views' axis that holds the observations in these bars.
  #placesWithin(from, to) {
    const { edges, bins, places, halfStep = [1e-12] } = this.readout;
    const [first, end] = [indexBelow(edges, from), indexBelow(edges, to)];
    const held = places.filter((_, i) => bins[i] >= first && bins[i] < end).sort();
    if (!held.length) return [0, 0];
    return [Math.max(held[0] - halfStep[0], 0), Math.min(held.at(-1) + halfStep[0], 1)];
  }

  // For each bin, how much of its bar the brush holds.
  brushedHeights(ranges) {
    const { bins, places, units } = this.readout;
    const heights = new Float64Array(units.length);
    places.forEach((at, i) => {
      if (ranges.some(([low, high]) => (at > low || !low) && at <= high)) heights[bins[i]] += units[bins[i]];
    });
    return heights;
  }

  highlight(bin, height) {
    const { x, x2 } = this.content.tables.bars ?? this.content.tables.intervals;
    const part = element("div", "part");
    stretch(part, [x[bin], x2[bin]].map((end) => this.shareAcross(end)));
    stretch(part, [0, height / this.content.y_range[1]], "bottom", "height");
    return part;
  }

  showBrush(ranges) {
    if (this.readout === this.#shown[0] && String(ranges) === this.#shown[1]) return;
    this.#shown = [this.readout, String(ranges)];
    const heights = [...this.brushedHeights(ranges)];
    this.#parts.replaceChildren(...heights.flatMap((height, bin) => (height ? this.highlight(bin, height) : [])));
  }

  read(x) {
    const { edges, counts, expected, lower, upper, sizes, whole } = this.readout;
    const i = binAt(edges, x);
    let heading;
    if (sizes) heading = `Events among ${sizes[i]}, predicted at ${shareText(expected[i] / sizes[i])}`;
    else if (whole[0]) heading = `Count of ${this.wholeText(i)}`;
    else heading = `Count from ${this.valueText(edges[i])} to ${this.valueText(edges[i + 1])}`;
    const reference = [
      { label: "predicted", value: place(expected[i]) },
      { label: "replicates", value: `${lower[i]} to ${upper[i]}` },
    ];
    return { heading, rows: [{ label: "observed", value: String(counts[i]) }], reference };
  }
}

// Each bin is one observation, beside its quantiles.
export class ForecastPanel extends ObservedPanel {
  highlight(bin) {
    const { x, y } = this.content.tables.points;
    const [low, high] = this.content.y_range;
    const dot = element("div", "part dot");
    dot.style.cssText = `left: ${100 * this.shareAcross(x[bin])}%; bottom: ${(100 * (y[bin] - low)) / (high - low)}%`;
    return dot;
  }

  read(x) {
    const { edges, rows, observed, quantiles, levels } = this.readout;
    const i = binAt(edges, x);
    const forecast = quantiles.subarray(i * levels.length, (i + 1) * levels.length);
    const text = (value) => valueText(value, forecast.at(-1) - forecast[0] || Math.abs(value));
    const outside = levels.length > 1 && (observed[i] < forecast[0] || observed[i] > forecast.at(-1));
    const reference = [...levels].map((level, k) => ({ label: `${shareText(level)} quantile`, value: text(forecast[k]) }));
    return { heading: `Row ${rows[i]}`, rows: [{ label: "observed", value: text(observed[i]), outside }], reference };
  }
}
