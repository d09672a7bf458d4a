// What a saved page works out for itself, from the pictures that were made ahead.
import { indexBelow, indexNearest, unpack } from "./columns.js";

const ROUNDING = 1e-6; // of single precision

// A page knows the counts at the points of the ECDF and the edges of the histogram.
function knownCounts({ panels, series }) {
  const readoutOf = (view) => panels.find((panel) => panel.view === view)?.readout;
  const column = (counts, i) => series.map((_, s) => counts[(s * counts.length) / series.length + i]);
  const [curve, bars] = [readoutOf("difference") ?? readoutOf("ecdf"), readoutOf("histogram")];
  const known = [...(curve?.x ?? [])].map((x, i) => ({ x, counts: column(curve.counts, i) }));
  let below = series.map(() => 0);
  bars?.edges.forEach((x, i) => {
    known.push({ x, counts: below });
    below = column(bars.counts, i).map((count, s) => count + below[s]);
  });
  return known.sort((a, b) => a.x - b.x);
}

// For ranges that the coverage view has counted: one of its intervals, or one less another.
function coverageCount({ panels }, ranges) {
  const readout = panels.find(({ axis }) => axis === "width")?.readout;
  const within = (low, high) => {
    const i = indexNearest(readout.x, high - low);
    const matches = Math.abs(readout.x[i] - (high - low)) + Math.abs(readout.starts[i] - low) < ROUNDING;
    return matches ? readout.counts[i] : NaN;
  };
  if (!readout) return NaN;
  return within(ranges[0][0], ranges.at(-1)[1]) - (ranges[1] ? within(ranges[0][1], ranges[1][0]) : 0);
}

// As the kernel would send them. An end between known points goes to the nearest, and is named so.
export function countsInBrush(packed, ranges) {
  const picture = unpack(packed);
  const covered = coverageCount(picture, ranges);
  if (!Number.isNaN(covered)) return { ranges, counts: [covered] };
  const known = knownCounts(picture);
  if (!known.length) return null;
  const points = known.map(({ x }) => x);
  const ends = ranges.map(([low, high]) => {
    const [from, to] = [low, high].map((end) => known[indexNearest(points, end)]);
    if (to.x - from.x > ROUNDING) return [from, to];
    const first = indexBelow(points, Math.min(low, 1 - ROUNDING));
    return [known[first], known.find(({ x }) => x > points[first] + ROUNDING)];
  });
  return {
    ranges: ends.map((pair) => pair.map(({ x }) => x)),
    counts: picture.series.map((_, s) => ends.reduce((sum, [from, to]) => sum + to.counts[s] - from.counts[s], 0)),
  };
}

// The pairs panel with the variable of the picture `partner` on its horizontal axis.
export function against(panel, partner, numbers) {
  const column = ({ start, length }) => numbers.subarray(start, start + length);
  const { title, parameters, table } = partner.asPartner;
  const [draws, x, values] = [table.draws, table.x, table.values].map(column);
  const rows = Array.from(column(panel.readout.draws), (draw) => indexBelow(draws, draw));
  const [{ points, divergences }, across] = [panel.tables, rows.map((row) => x[row])];
  return {
    ...panel,
    x_title: title,
    parameters: { ...panel.parameters, ...parameters },
    tables: {
      points: { ...points, x: across.slice(0, points.x.length) },
      divergences: { ...divergences, x: across.slice(points.x.length) },
    },
    readout: {
      ...panel.readout,
      names: [panel.readout.names[0], partner.name],
      partnerValues: rows.map((row) => values[row]),
    },
  };
}
