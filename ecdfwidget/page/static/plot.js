// One Vega canvas. It is made once; after that only data, size and signals change.
import { rowsOf, sameColumns } from "./columns.js";
import { element } from "./dom.js";

export class Plot {
  node = element("div", "canvas", { "aria-hidden": "true" });
  #shape = null;
  #packed = null;
  #tables = {};
  #closed = false;

  async draw(makeView, { shape, tables, height, parameters, yRange: [low, high] }, width, signals) {
    if (shape !== this.#shape) await this.#embed(makeView, shape);
    const view = this.node.vegaView;
    if (this.#closed) return view.finalize();
    if (tables !== this.#packed) this.#swap(view, tables);
    const { left, right } = view.padding();
    const wanted = { ...signals, ...parameters, low, high, height };
    wanted.width = Math.max(width - left - right, 1);
    for (const [name, value] of Object.entries(wanted)) {
      if (view.signal(name) !== value) view.signal(name, value);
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

  // Only tables that differ go through Vega again: a new level leaves the curves alone.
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
  const [old, rows, changeset] = [view.data(name), rowsOf(columns), view.changeset()];
  // Vega keeps the points of a line in the order in which they came.
  const reusable = name === "marks" || sameColumns({ s: before.series ?? [] }, { s: columns.series ?? [] });
  const kept = reusable ? Math.min(old.length, rows.length) : 0;
  for (const field of Object.keys(columns)) {
    for (let i = 0; i < kept; i++) {
      if (old[i][field] !== rows[i][field]) changeset.modify(old[i], field, rows[i][field]);
    }
  }
  return changeset.remove(old.slice(kept)).insert(rows.slice(kept));
}
