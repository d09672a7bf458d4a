// The counts under the crosshair, as a small table and as a sentence.
import { indexBelow, indexNearest } from "./columns.js";
import { element, lineSwatch } from "./dom.js";

const MOST_ROWS = 16;

function figure(value) {
  return String(Number(value.toFixed(value < 100 ? 2 : 1)));
}

export function place(x) {
  return String(Number(x.toPrecision(3)));
}

// With the digits that tell it from others within `span`.
export function valueText(value, span) {
  const digits = 3 + Math.ceil(Math.log10(Math.abs(value) / span));
  return String(Number(value.toPrecision(digits > 3 ? Math.min(digits, 15) : 3)));
}

export function binAt(edges, x) {
  return Math.min(indexBelow(edges, x), edges.length - 2);
}

// The chains that the plots pick out: those marked in the legend, or the one drawn over a cloud.
const isHighlighted = (line, series) => line.leaves || (line.named && series.some(({ named }) => !named));

// At most `most` rows. If some must go, the highlighted chains come first.
export function shortened(rows, series, most = MOST_ROWS) {
  if (rows.length <= most) return rows;
  const first = rows.filter(({ line }) => isHighlighted(line, series));
  return [...new Set([...first, ...rows])].slice(0, most);
}

export function readAt(axis, readout, x, series, isolated) {
  const { edges, counts, expected, lower, upper, outside } = readout;
  const i = edges ? binAt(edges, x) : indexNearest(readout.x, x);
  const heading = edges
    ? `Count from ${place(edges[i])} to ${place(edges[i + 1])}`
    : axis.heading(readout.x[i]);

  // Samples of unequal size each have an expectation and limits of their own.
  const places = counts.length / series.length;
  const hasBandEach = series.length > 1 && expected.length === counts.length;
  const limits = (at) => `${figure(lower[at])} to ${figure(upper[at])}`;
  let rows = series
    .map((line, s) => ({
      line: series.length > 1 ? line : null,
      label: series.length > 1 ? line.label : "observed",
      value: String(counts[s * places + i]) + (hasBandEach ? ` (limits ${limits(s * places + i)})` : ""),
      outside: Boolean(outside?.[s * places + i]),
    }))
    .filter((_, s) => isolated === null || s === isolated);
  if (rows.length > MOST_ROWS) {
    const values = rows.map((row) => parseFloat(row.value));
    const value = `${Math.min(...values)} to ${Math.max(...values)}`;
    const notable = rows.filter((row) => row.outside || isHighlighted(row.line, series));
    rows = [{ label: `${rows.length} chains`, value }, ...shortened(notable, series, MOST_ROWS - 1)];
  }
  if (hasBandEach) return { heading, rows, reference: [] };
  const reference = [{ label: "expected", value: figure(expected[i]) }];
  if (lower) reference.push({ label: "limits", value: limits(i) });
  return { heading, rows, reference };
}

export function readoutSentence({ heading, rows, reference }) {
  const parts = [...rows, ...reference].map(
    (row) => `${row.label} ${row.value}${row.outside ? " (outside)" : ""}`,
  );
  return `${heading}: ${parts.join(", ")}`;
}

export function readoutNodes({ heading, rows, reference }) {
  const line = (row) =>
    element(
      "div",
      row.outside ? "tip-row tip-outside" : "tip-row",
      {},
      element("span", "", {}, ...(row.line ? [lineSwatch(row.line)] : []), `${row.label} `),
      element("span", "", {}, row.outside ? `✕ ${row.value}` : row.value),
    );
  return [
    element("div", "tip-heading", {}, heading),
    element("div", rows.length > 8 ? "tip-rows tip-columns" : "tip-rows", {}, ...rows.map(line)),
    element("div", "tip-reference", {}, ...reference.map(line)),
  ];
}
