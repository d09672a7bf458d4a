// Tables arrive as columns: lists of text, or places in one buffer of little-endian doubles.

const unpacked = new WeakMap();

// The picture with its columns in place.
export function unpack(picture) {
  if (unpacked.has(picture)) return unpacked.get(picture);
  // Copied, because a buffer within a message need not be aligned for doubles.
  let { numbers } = picture;
  if (!(numbers instanceof Float64Array)) numbers = new Float64Array(bytesOf(numbers).slice().buffer);
  const each = (object, change) =>
    Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));
  const column = (at) => (Array.isArray(at) ? at : numbers.subarray(at.start, at.start + at.length));
  const panels = picture.panels.map((panel) => ({
    ...panel,
    tables: each(panel.tables, (table) => each(table, column)),
    readout: each(panel.readout, column),
  }));
  return unpacked.set(picture, { ...picture, panels }).get(picture);
}

export function bytesOf(binary) {
  if (typeof binary === "string") return Uint8Array.from(atob(binary), (letter) => letter.charCodeAt(0));
  return ArrayBuffer.isView(binary)
    ? new Uint8Array(binary.buffer, binary.byteOffset, binary.byteLength)
    : new Uint8Array(binary);
}

// From the `first` on, each with its number as `i`.
export function rowsOf(columns, first) {
  const [names, rows] = [Object.keys(columns), []];
  for (let i = first; i < (columns[names[0]]?.length ?? 0); i++) {
    const row = { i };
    for (const name of names) row[name] = columns[name][i];
    rows.push(row);
  }
  return rows;
}

export function sameColumns(a, b) {
  const names = Object.keys(a);
  return (
    names.length === Object.keys(b).length &&
    names.every(
      (name) => a[name].length === b[name]?.length && a[name].every((v, i) => v === b[name][i]),
    )
  );
}

// The index of the last of the rising `points` that is at most x.
export function indexBelow(points, x) {
  let [low, high] = [0, points.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (points[middle] <= x) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function indexNearest(points, x) {
  const below = indexBelow(points, x);
  return points[below + 1] - x < x - points[below] ? below + 1 : below;
}

// The height at x of the line through rising `xs` and their `ys`.
export function interpolate(xs, ys, x) {
  const i = indexBelow(xs, x);
  if (i === xs.length - 1 || x <= xs[i]) return ys[i];
  return ys[i] + ((ys[i + 1] - ys[i]) * (x - xs[i])) / (xs[i + 1] - xs[i]);
}
