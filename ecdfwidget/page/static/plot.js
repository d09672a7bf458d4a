// One Vega canvas. It is made once; after that only data, size and signals change.
import { rowsOf, sameColumns } from "./columns.js";
import { element } from "./dom.js";

export class Plot {
  node = element("div", "canvas", { "aria-hidden": "true" });
  #shape = null;
  #packed = null;
  #tables = {};
  #closed = false;

  async draw(makeView, { shape, tables, height, parameters, y_range: [low, high] }, width, signals) {
    if (shape !== this.#shape) await this.#embed(makeView, shape);
    const view = this.node.vegaView;
    if (this.#closed) return view.finalize();
    if (tables !== this.#packed) this.#swap(view, tables);
    const { left, right } = view.padding();
    const wanted = { ...signals, ...parameters, low, high, height };
    wanted.width = Math.max(width - left - right, 1);
    for (const [name, value] of Object.entries(wanted)) {
      if (String(view.signal(name)) !== String(value)) view.signal(name, value);
    }
    await view.runAsync();
  }

  get padding() {
    return this.node.vegaView.padding();
  }

  close() {
    this.#closed = true;
    this.node.vegaView?.finalize();
  }

  async #embed(makeView, shape) {
    const container = element("div");
    const view = await makeView(container, shape);
    this.node.vegaView?.finalize();
    this.node.replaceChildren(container);
    this.node.vegaView = view; // on the element, where a browser's console can reach it
    [this.#shape, this.#packed, this.#tables] = [shape, null, {}];
  }

  // Only tables that differ go through Vega again: a new confidence level leaves the curves alone.
  #swap(view, tables) {
    for (const name of new Set([...Object.keys(this.#tables), ...Object.keys(tables)])) {
      const [before, columns] = [this.#tables[name] ?? {}, tables[name] ?? {}];
      if (!sameColumns(columns, before)) view.change(name, changes(view, name, before, columns));
      this.#tables[name] = columns;
    }
    this.#packed = tables;
  }
}

// Rows are changed in place where they can be, which costs Vega a third of making new ones.
function changes(view, name, before, columns) {
  const [old, changeset] = [view.data(name), view.changeset()];
  // Vega keeps the points of a line in the order in which they came.
  const isLine = "series" in columns && !("size" in columns);
  const reusable = !isLine || sameColumns({ s: before.series ?? [] }, { s: columns.series });
  const kept = reusable ? Math.min(old.length, columns.y?.length ?? 0) : 0;
  for (const [field, column] of Object.entries(columns)) {
    if (sameColumns({ c: column }, { c: before[field] ?? [] })) continue;
    changeset.modify((row) => row.i < kept, field, (row) => column[row.i]);
  }
  return changeset.remove(old.slice(kept)).insert(rowsOf(columns, kept));
}
