// One Vega canvas. It is made once; after that only data, size and signals change.
import { rowsOf, sameColumns } from "./columns.js";
import { element } from "./dom.js";

export class Plot {
  node = element("div", "canvas", { "aria-hidden": "true" });
  #shape = null;
  #packed = null;
  #tables = {};
  #closed = false;

  async draw(makeView, { shape, tables, height, xMax, yRange: [low, high] }, width, signals) {
    if (shape !== this.#shape) await this.#embed(makeView, shape);
    const view = this.node.vegaView;
    if (this.#closed) return view.finalize();
    if (tables !== this.#packed) this.#swap(view, tables);
    const { left, right } = view.padding();
    const wanted = { ...signals, low, high, last: xMax, height };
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
  #swap(view, packed) {
    for (const name of new Set([...Object.keys(this.#tables), ...Object.keys(packed)])) {
      const columns = packed[name] ?? {};
      if (!sameColumns(columns, this.#tables[name] ?? {})) view.data(name, rowsOf(columns));
      this.#tables[name] = columns;
    }
    this.#packed = packed;
  }
}
